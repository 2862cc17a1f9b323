//! How a part's work is shared among its engines. Shares are relative, and are set anew after each slice.
//!
//! Engines that can estimate their remaining work get more the nearer they are to the end. Engines that only
//! improve a bound get less the longer they have not. None falls to zero, so a wrong guess only costs time.

use super::{Kind, Mode, Settings};
use crate::dp::contraction;
use crate::kernel::Part;
use crate::model::probe::{Threshold, reached};
use crate::model::{Bounds, Budget, Data, Instance, Problem};
use crate::search::regions::Regions;

/// An engine that expects this much more work gets a share of one. The share grows as the root of the ratio.
const EVEN_WORK: f64 = 4e9;
const LEAST_SHARE: f64 = 0.03;
const MOST_SHARE: f64 = 12.0;
/// A part with more sensors is large: a proof is out of reach unless it is narrow, and bounds are what counts.
const LARGE: Threshold = Threshold { usual: 20_000, lowered: 8 };
/// A large part is wide if the sets within a ball of so many sensors need larger bags than this.
const BALL: usize = 4_000;
const NARROW_BAG: Threshold = Threshold { usual: 64, lowered: 7 };
/// Beyond this gap between the bounds, cores that have stopped coming will not close it.
const FAR_GAP: usize = 4;

/// What an engine has done on its part so far.
pub struct Record {
    pub spent: u64,
    /// What it had spent when it last improved a bound.
    pub spent_at_gain: u64,
    /// Its own estimate of the work that it still needs.
    pub outlook: Option<f64>,
}

/// The engines worth starting on a part.
pub fn entrants(part: &Part, instance: &Instance, settings: &Settings) -> Vec<Kind> {
    let sensors = part.sensors.len();
    let is_wide = !settings.all_engines_run && sensors > LARGE.get() && has_wide_ball(part);
    if is_wide {
        reached("a wide part");
    }
    let is_worth_it = |kind: &Kind| match kind {
        _ if settings.all_engines_run => true,
        Kind::Dp => !is_wide || settings.decomposition.is_some(),
        // Where items have signatures, the program that tracks those is the faster one.
        Kind::Contraction => {
            !is_wide && (instance.problem == Problem::HittingSet || matches!(instance.data, Data::Table(_)))
        }
        Kind::Cores => !is_wide || settings.mode == Mode::Exact,
        // Cores give better bounds wherever they can keep up with the size.
        Kind::Pieces => sensors > LARGE.get() && !is_wide,
        Kind::Refinement => sensors <= LARGE.get(),
        Kind::Relaxation | Kind::Weighting | Kind::Counting => true,
    };
    settings.engines.iter().copied().filter(is_worth_it).collect()
}

/// Planning a whole large part takes seconds, and a ball of it shows in milliseconds whether that is in vain. Hubs
/// make the listed sets look wide where the signature program is not, so balls with long sets do not count.
fn has_wide_ball(part: &Part) -> bool {
    const HUB_SET: usize = 30;
    let mut regions = Regions::new(&part.cover);
    regions.grow(part.sensors.len() as u32 / 2, BALL, |_| true, &mut fastrand::Rng::with_seed(0), &mut Budget::of(0));
    part.is_listed
        && regions.sets.iter().all(|&set| part.cover.sets[set].len() <= HUB_SET)
        && !contraction::fits_width(&regions.induced(), NARROW_BAG.get())
}

pub fn share(kind: Kind, part: &Part, bounds: &Bounds, mode: Mode, record: &Record) -> f64 {
    let is_large = part.sensors.len() > LARGE.get();
    let is_far = bounds.ceiling() > bounds.lower() + FAR_GAP;
    let by_outlook =
        |unknown: f64| record.outlook.map_or(unknown, |work| (EVEN_WORK / work).sqrt().clamp(LEAST_SHARE, MOST_SHARE));
    let freshness =
        |least: f64| (2.0 * (record.spent_at_gain + 1) as f64 / (record.spent + 1) as f64).clamp(least, 1.0);
    let (for_proof, for_bound, for_size) = match mode {
        Mode::Balanced => (1.0, 1.0, 1.0),
        Mode::Exact => (1.0, 0.2, 0.5),
        Mode::Heuristic => (0.1, 0.15, 3.0),
    };
    match kind {
        // A finished table is also the best solution, so these two keep their shares in every mode.
        Kind::Dp if is_large => 12.0 * by_outlook(1.0),
        // Tables gain nothing from bounds that have nearly met, and the searches do.
        Kind::Dp if bounds.ceiling() <= bounds.lower() + 2 => by_outlook(MOST_SHARE) / 4.0,
        Kind::Dp => by_outlook(MOST_SHARE),
        Kind::Contraction => by_outlook(4.0),
        Kind::Cores if is_large => for_proof * 0.2,
        Kind::Cores if is_far => for_proof * 3.0 * freshness(0.4).powi(3),
        Kind::Cores => for_proof * 5.0,
        Kind::Refinement => for_proof * by_outlook(1.0),
        Kind::Relaxation if is_large => for_bound * 1.3 * freshness(0.1),
        Kind::Relaxation => for_proof * by_outlook(1.0),
        Kind::Weighting => for_size * 2.0 * freshness(0.4),
        Kind::Pieces => for_bound * 0.8,
        Kind::Counting if is_large && part.is_listed => 0.01,
        Kind::Counting => 1.0,
    }
}
