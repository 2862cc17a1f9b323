//! How a part's work is shared among its engines. Shares are relative, and are set anew after each slice.
//!
//! Engines that can estimate their remaining work get more the nearer they are to the end. Engines that only
//! improve a bound get less the longer they have not. None falls to zero, so a wrong guess only costs time.

use super::{Kind, Mode, Settings};
use crate::dp::contraction;
use crate::kernel::Part;
use crate::model::{Bounds, Budget, Engine};
use crate::search::Regions;

/// An engine that expects this much more work gets a share of one. The share grows as the root of the ratio.
const EVEN_WORK: f64 = 2e10;
const LEAST_SHARE: f64 = 0.03;
const MOST_SHARE: f64 = 12.0;
/// A part with more sensors is large: a proof is out of reach unless it is narrow, and bounds are what counts.
const LARGE: usize = 20_000;
/// A large part is wide if contraction expects more work than this on a ball of so many sensors.
const BALL: usize = 3_000;
const HOPELESS_WORK: f64 = 1e13;
/// A part with no more sensors is one region, so cutting it into regions adds nothing.
const ONE_REGION: usize = 200;

/// What an engine has done on its part so far.
pub struct Record {
    pub spent: u64,
    /// What it had spent when it last improved a bound.
    pub spent_at_gain: u64,
    /// Its own estimate of the work that it still needs.
    pub outlook: Option<f64>,
}

/// The engines worth starting on a part.
pub fn entrants(part: &Part, settings: &Settings) -> Vec<Kind> {
    let sensors = part.sensors.len();
    let is_wide = !settings.all_engines_run && sensors > LARGE && has_wide_ball(part);
    let is_worth_it = |kind: &Kind| match kind {
        _ if settings.all_engines_run => true,
        Kind::Signature => !is_wide || settings.decomposition.is_some(),
        Kind::Contraction => !is_wide,
        Kind::Cores => !is_wide || settings.mode == Mode::Exact,
        Kind::Neighbourhoods => sensors > ONE_REGION,
        Kind::Pieces => sensors > ONE_REGION && !is_wide,
        Kind::Refinement => sensors <= LARGE,
        Kind::Relaxation | Kind::Weighting | Kind::Counting => true,
    };
    settings.engines.iter().copied().filter(is_worth_it).collect()
}

/// Planning a whole large part takes seconds, and a ball of it shows in milliseconds whether that is in vain. Hubs
/// make the listed sets look wide where the signature program is not, so balls with long sets do not count.
fn has_wide_ball(part: &Part) -> bool {
    const HUB_SET: usize = 30;
    let (mut regions, mut budget) = (Regions::new(&part.cover), Budget::of(1));
    regions.grow(part.sensors.len() as u32 / 2, BALL, |_| true, &mut fastrand::Rng::with_seed(0), &mut Budget::of(0));
    if !part.is_listed || regions.sets.iter().any(|&set| part.cover.sets[set].len() > HUB_SET) {
        return false;
    }
    let bounds = Bounds::new(BALL);
    contraction::engine(std::borrow::Cow::Owned(regions.induced()), 0).is_some_and(|mut engine| {
        engine.run(&mut budget, &bounds);
        engine.outlook(&bounds).is_none_or(|work| work > HOPELESS_WORK)
    })
}

pub fn share(kind: Kind, part: &Part, mode: Mode, record: &Record) -> f64 {
    let is_large = part.sensors.len() > LARGE;
    let by_outlook =
        |unknown: f64| record.outlook.map_or(unknown, |work| (EVEN_WORK / work).sqrt().clamp(LEAST_SHARE, MOST_SHARE));
    let freshness = |least: f64| (3.0 * record.spent_at_gain as f64 / record.spent as f64).clamp(least, 1.0);
    let freshness = |least: f64| if record.spent == 0 { 1.0 } else { freshness(least) };
    let (for_proof, for_bound, for_size) = match mode {
        Mode::Balanced => (1.0, 1.0, 1.0),
        Mode::Exact => (1.0, 0.2, 0.5),
        Mode::Heuristic => (0.1, 0.03, 3.0),
    };
    match kind {
        // A finished table is also the best solution, so these two keep their shares in every mode.
        Kind::Signature => by_outlook(MOST_SHARE),
        Kind::Contraction => by_outlook(2.0) / 3.0,
        Kind::Cores => for_proof * if is_large { 0.2 } else { 4.0 },
        Kind::Refinement => for_proof * by_outlook(1.0),
        Kind::Relaxation if is_large => for_bound * freshness(0.1),
        Kind::Relaxation => for_proof * by_outlook(1.0),
        Kind::Weighting => for_size * 2.0 * freshness(0.4),
        Kind::Neighbourhoods => for_size * 0.5 * freshness(0.3),
        Kind::Pieces => for_bound * 0.3 * freshness(0.3),
        Kind::Counting => 1.0,
    }
}
