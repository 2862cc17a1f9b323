//! What the rules leave: the forced sensors, and parts that can be solved on their own.

use super::Counts;
use super::components::Splitter;
use crate::model::probe::Threshold;
use crate::model::{Cover, Implicit, Network, Redundant, Sensor, Table};
use std::sync::OnceLock;

/// A good solution of a dense graph seldom misses a longer set.
const SHORT_SET: Threshold = Threshold { usual: 24, lowered: 4 };

/// A piece that can be solved on its own. Its sensors are numbered from 0.
pub struct Part {
    /// For each sensor, which sensor of the instance it is.
    pub sensors: Vec<Sensor>,
    /// The same, by their numbers in what is left of the instance. Rising.
    places: Vec<Sensor>,
    pub cover: Cover,
    /// Whether `cover` holds every constraint. If not, only the implicit form tells what a solution is.
    pub is_listed: bool,
    /// Whether some of its groups stand for the pairs of a hub.
    pub has_hubs: bool,
    short_sets: OnceLock<Cover>,
    network: OnceLock<Network>,
    table: OnceLock<Table>,
    redundant: OnceLock<Redundant>,
}

impl Part {
    pub(super) fn new(
        sensors: Vec<Sensor>,
        places: Vec<Sensor>,
        cover: Cover,
        is_listed: bool,
        has_hubs: bool,
    ) -> Part {
        Part {
            sensors,
            places,
            cover,
            is_listed,
            has_hubs,
            short_sets: OnceLock::new(),
            network: OnceLock::new(),
            table: OnceLock::new(),
            redundant: OnceLock::new(),
        }
    }

    /// The cover without its long sets.
    pub fn short_sets(&self) -> &Cover {
        self.short_sets.get_or_init(|| {
            let mut short = Cover::new(self.sensors.len());
            for (set, group) in self.cover.iter().filter(|(set, _)| set.len() <= SHORT_SET.get()) {
                short.push(set.iter().copied(), group);
            }
            short
        })
    }
}

/// What is left of the instance once the decided sensors are taken out.
pub(super) enum Rest {
    Network(Network, OnceLock<Splitter>),
    Table(Table),
    Redundant(Redundant),
}

pub struct Kernel {
    pub forced: Vec<Sensor>,
    pub parts: Vec<Part>,
    pub counts: Counts,
    /// About how many entries the constraints that were not listed would take.
    pub unlisted_entries: u64,
    pub(super) rest: Rest,
}

impl Kernel {
    /// The part as a network or table in which the sensors of all other parts count as chosen. No constraint
    /// spans two parts, so this has the same solutions as the part.
    pub fn implicit<'a>(&'a self, part: &'a Part) -> Implicit<'a> {
        match &self.rest {
            Rest::Network(network, _) if self.parts.len() == 1 => Implicit::Network(network),
            Rest::Table(table) if self.parts.len() == 1 => Implicit::Table(table),
            Rest::Redundant(rest) => Implicit::Redundant(part.redundant.get_or_init(|| {
                let own: Vec<Sensor> = part.places.iter().map(|&place| rest.own[place as usize]).collect();
                let mut given: Vec<Sensor> =
                    rest.own.iter().copied().filter(|sensor| own.binary_search(sensor).is_err()).collect();
                given.extend(&rest.given);
                given.sort_unstable();
                Redundant { whole: rest.whole.clone(), own, given }
            })),
            Rest::Network(network, splitter) => Implicit::Network(
                part.network
                    .get_or_init(|| splitter.get_or_init(|| Splitter::new(network)).piece(network, &part.places)),
            ),
            Rest::Table(table) => Implicit::Table(part.table.get_or_init(|| {
                let own = &part.places;
                let others = (0..table.column_count() as u32).filter(|column| own.binary_search(column).is_err());
                table.restricted(own, &others.collect::<Vec<_>>())
            })),
        }
    }

    /// The solution of the instance made of one solution for each part. Rising.
    pub fn lift(&self, solutions: impl Iterator<Item = Vec<Sensor>>) -> Vec<Sensor> {
        let mut chosen = self.forced.clone();
        for (part, solution) in self.parts.iter().zip(solutions) {
            chosen.extend(solution.iter().map(|&sensor| part.sensors[sensor as usize]));
        }
        chosen.sort_unstable();
        chosen
    }

    /// Whether the instance asks for several differences.
    pub fn is_redundant(&self) -> bool {
        matches!(self.rest, Rest::Redundant(_))
    }

    pub fn sensor_count(&self) -> usize {
        self.parts.iter().map(|part| part.sensors.len()).sum()
    }
}
