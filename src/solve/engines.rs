//! The kinds of engine, and how each is built for a part.

use crate::dp::signature::Ranks;
use crate::dp::{contraction, signature};
use crate::kernel::{Kernel, Part};
use crate::model::probe::{Threshold, reached};
use crate::model::{Bounds, Budget, Constraints, Engine, Implicit, Network, Progress, Readings};
use crate::search::branch::{Relaxation, refinement};
use crate::search::cores::Cores;
use crate::search::local::{ColumnSwaps, Hashed, Multiple, Weighting};
use crate::search::regions::Regions;
use crate::search::{counting, greedy};
use std::borrow::Cow;

/// Where a sensor stands in more listed sets than this on average, hashing signatures is the faster local search.
const HASHED_FROM_SETS_PER_SENSOR: Threshold = Threshold { usual: 3_000, lowered: 20 };
/// The same among hubs, by the items for each sensor.
const HASHED_FROM_ITEMS_PER_SENSOR: usize = 8;
/// Hashing tries each pair of a sensor's readings, so it is for sensors with few.
const HASHED_ARITY: usize = 16;
/// An unlisted table with more columns is searched on its planes.
const SWAPPED_FROM_COLUMNS: Threshold = Threshold { usual: 1_000, lowered: 8 };
/// Where it stands in more than this, the long sets slow each step and are seldom missed, so they are added lazily.
const LAZY_FROM_SETS_PER_SENSOR: Threshold = Threshold { usual: 600, lowered: 4 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Dp,
    Contraction,
    Cores,
    Refinement,
    Relaxation,
    Weighting,
    Regions,
    Counting,
}

impl Kind {
    pub const ALL: [Kind; 8] = [
        Kind::Dp,
        Kind::Contraction,
        Kind::Cores,
        Kind::Refinement,
        Kind::Relaxation,
        Kind::Weighting,
        Kind::Regions,
        Kind::Counting,
    ];

    pub fn name(self) -> &'static str {
        ["dp", "contraction", "cores", "refinement", "relaxation", "weighting", "regions", "counting"][self as usize]
    }

    /// Whether it can take sets that need several sensors. The others rest on one being enough.
    pub fn counts_differences(self) -> bool {
        matches!(self, Kind::Cores | Kind::Relaxation | Kind::Weighting)
    }

    /// Its name in the log: the value of `--engine` that runs it, and its own where that runs several.
    pub fn title(self) -> String {
        match self {
            Kind::Refinement | Kind::Relaxation => format!("branch ({})", self.name()),
            Kind::Weighting => "local".into(),
            _ => self.name().into(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Workshop<'a> {
    pub kernel: &'a Kernel,
    pub ranks: Option<Ranks<'a>>,
    pub seed: u64,
}

impl<'a> Workshop<'a> {
    /// A handle for each thread that can work on the engine at once; none if this kind cannot take this part.
    pub fn build(self, kind: Kind, part: &'a Part, threads: usize) -> Vec<Box<dyn Engine + 'a>> {
        if self.kernel.is_redundant() && !kind.counts_differences() {
            return Vec::new();
        } else if kind == Kind::Regions
            && let Implicit::Network(network) = self.kernel.implicit(part)
        {
            let regions = Regions::new(network, signature::priced::plan, self.seed);
            return (0..threads).map(|_| Box::new(regions.clone()) as Box<dyn Engine>).collect();
        }
        self.build_for_one_thread(kind, part).into_iter().collect()
    }

    fn build_for_one_thread(self, kind: Kind, part: &'a Part) -> Option<Box<dyn Engine + 'a>> {
        let cover = &part.cover;
        let seed = self.seed;
        let implicit = || self.kernel.implicit(part);
        let constraints = || self.constraints(part);
        Some(match kind {
            Kind::Dp => {
                let network = match implicit() {
                    Implicit::Network(network) => Cow::Borrowed(network),
                    Implicit::Table(_) if part.is_listed => {
                        Cow::Owned(Network::hitting(part.sensors.clone(), cover.sets.clone()))
                    }
                    Implicit::Table(_) | Implicit::Redundant(_) => return None,
                };
                Box::new(signature::engine(network, self.ranks, seed))
            }
            Kind::Contraction if part.is_listed => Box::new(contraction::engine(Cow::Borrowed(cover), seed)?),
            Kind::Cores => Box::new(Cores::new(constraints(), seed, None)),
            Kind::Refinement => refinement::engine(&Readings::new(implicit())?)?,
            Kind::Relaxation => Box::new(Relaxation::new(
                constraints(),
                (!part.is_listed || !self.kernel.is_redundant()).then(implicit),
            )),
            Kind::Weighting if self.kernel.is_redundant() => Box::new(Multiple::new(constraints(), seed)),
            Kind::Weighting => self.local_search(part),
            Kind::Counting => Box::new(Counting(implicit())),
            Kind::Contraction | Kind::Regions => return None,
        })
    }

    pub fn constraints(self, part: &'a Part) -> Constraints<'a> {
        let unlisted = (!part.is_listed).then(|| self.kernel.implicit(part));
        Constraints { cover: &part.cover, unlisted, has_hubs: part.has_hubs }
    }

    fn local_search(self, part: &'a Part) -> Box<dyn Engine + 'a> {
        let sensors = part.sensors.len();
        let sets_per_sensor = part.cover.sets.entry_count() / sensors;
        let implicit = || self.kernel.implicit(part);
        if let Implicit::Table(table) = implicit()
            && !part.is_listed
            && sensors > SWAPPED_FROM_COLUMNS.get()
        {
            return Box::new(ColumnSwaps::new(table, self.seed));
        }
        let is_crowded = part.has_hubs
            && matches!(implicit(), Implicit::Network(network) if network.item_count() > HASHED_FROM_ITEMS_PER_SENSOR * sensors);
        if (!part.is_listed || is_crowded || sets_per_sensor > HASHED_FROM_SETS_PER_SENSOR.get())
            && let Some(readings) = Readings::new(implicit()).filter(|readings| readings.arity() <= HASHED_ARITY)
        {
            // On dense inputs, swaps from a worse start seldom catch up with the greedy set.
            return Box::new(Hashed::new(readings, &greedy::first_set(implicit()), self.seed));
        }
        let mut constraints = self.constraints(part);
        if sets_per_sensor > LAZY_FROM_SETS_PER_SENSOR.get() && part.short_sets().sets.len() >= sensors {
            reached("local search on the short sets");
            constraints = Constraints { cover: part.short_sets(), unlisted: Some(implicit()), ..constraints };
        }
        Box::new(Weighting::new(constraints, self.seed))
    }
}

struct Counting<'a>(Implicit<'a>);

impl Engine for Counting<'_> {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        bounds.prove(counting::lower_bound(self.0, budget));
        Progress::Done
    }
}
