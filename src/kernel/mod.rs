//! Reduction rules and components.
//!
//! Every rule only decides sensors, in a way that keeps some optimum. So a solution lifts by adding the forced
//! sensors, and what is left can be stated both as listed constraints and as a smaller network or table.

mod components;
mod explicit;
mod graph_rules;
mod listing;
mod locality;
mod reduce;
mod repeats;
mod rules;
#[cfg(test)]
mod tests;

pub use components::split;
pub use explicit::joined;
pub use listing::Listing;
pub use reduce::reduce;
pub use rules::{Counts, Rule, Rules};

use crate::model::{Budget, Cover, Data, Implicit, Instance, Network, Problem, Role, Sensor, Table};
use bitvec::vec::BitVec;
use components::Splitter;
use std::sync::OnceLock;

/// How often a network whose pairs were too many is listed again after more sensors were decided.
const RELISTINGS: usize = 3;

/// A piece that can be solved on its own. Its sensors are numbered from 0.
pub struct Part {
    /// For each sensor, which sensor of the instance it is.
    pub sensors: Vec<Sensor>,
    /// The same, by their numbers in what is left of the instance. Rising.
    places: Vec<Sensor>,
    pub cover: Cover,
    /// Whether `cover` holds every constraint. If not, only the implicit form tells what a solution is.
    pub is_listed: bool,
    network: OnceLock<Network>,
    table: OnceLock<Table>,
}

/// What is left of the instance once the decided sensors are taken out.
enum Rest {
    Network(Network, OnceLock<Splitter>),
    Table(Table),
}

pub struct Kernel {
    pub forced: Vec<Sensor>,
    pub parts: Vec<Part>,
    pub counts: Counts,
    /// About how many entries the constraints that were not listed would take.
    pub unlisted_entries: u64,
    rest: Rest,
}

/// Constraints over numbered sensors, some of which also stand in constraints that are not listed.
struct Listed {
    cover: Cover,
    pinned: BitVec,
    unlisted_entries: u64,
}

impl Kernel {
    /// The instance must be feasible. When the budget is stopped, the kernel is still right, only larger.
    pub fn new(instance: &Instance, rules: Rules, listing: Listing, budget: &mut Budget) -> Kernel {
        let (mut roles, mut counts) = (instance.roles(), Counts::default());
        let apply_rules =
            |mut listed: Listed, origins: &[Sensor], roles: &mut [Role], counts: &mut Counts, budget: &mut Budget| {
                let decided;
                (decided, listed.cover) = reduce(listed.cover, &listed.pinned, rules, counts, budget);
                origins.iter().zip(&decided).for_each(|(&origin, &role)| roles[origin as usize] = role);
                (listed, decided)
            };
        let (listed, decided, origins, rest);
        if let Data::Table(table) = &instance.data {
            repeats::exclude_columns(table, &mut roles, rules, &mut counts);
            origins = with_role(&roles, Role::Free);
            let all = listing::of_table(&table.restricted(&origins, &with_role(&roles, Role::Chosen)), listing, budget);
            (listed, decided) = apply_rules(all, &origins, &mut roles, &mut counts, budget);
            rest = Rest::Table(table.restricted(&with_role(&roles, Role::Free), &with_role(&roles, Role::Chosen)));
        } else {
            match (&instance.data, instance.problem) {
                (Data::Graph(graph), Problem::LocatingDominatingSet) => {
                    graph_rules::apply(graph, &mut roles, rules, &mut counts)
                }
                (Data::Sets(system), Problem::TestCover | Problem::DiscriminatingCode) => {
                    repeats::exclude_tests(system, &mut roles, rules, &mut counts)
                }
                _ => {}
            }
            let mut network = locality::localised(
                Network::of(instance).expect("not a table").restricted(|sensor| roles[sensor as usize]),
            );
            let mut round = 0;
            (listed, decided, origins) = loop {
                let all = listing::of_network(&network, listing, budget);
                let (listed, decided) = apply_rules(all, &network.origins, &mut roles, &mut counts, budget);
                let smaller = network.restricted(|sensor| decided[sensor as usize]);
                let origins = std::mem::replace(&mut network, smaller).origins;
                round += 1;
                if listed.pinned.not_any() || !decided.contains(&Role::Chosen) || round > RELISTINGS {
                    break (listed, decided, origins);
                }
            };
            rest = Rest::Network(network, OnceLock::new());
        }
        let pieces = split(&listed.cover, &decided, &listed.pinned, rules.has(Rule::Components));
        let free = with_role(&decided, Role::Free);
        let place = |sensor: &Sensor| free.binary_search(sensor).expect("parts hold free sensors") as u32;
        let parts: Vec<Part> = (pieces.into_iter())
            .map(|(sensors, cover)| Part {
                is_listed: sensors.iter().all(|&sensor| !listed.pinned[sensor as usize]),
                sensors: sensors.iter().map(|&sensor| origins[sensor as usize]).collect(),
                places: sensors.iter().map(place).collect(),
                cover,
                network: OnceLock::new(),
                table: OnceLock::new(),
            })
            .collect();
        counts.add(Rule::Components, parts.len());
        Kernel {
            forced: with_role(&roles, Role::Chosen),
            parts,
            counts,
            unlisted_entries: listed.unlisted_entries,
            rest,
        }
    }

    /// The part as a network or table in which the sensors of all other parts count as chosen. No constraint
    /// spans two parts, so this has the same solutions as the part.
    pub fn implicit<'a>(&'a self, part: &'a Part) -> Implicit<'a> {
        match &self.rest {
            Rest::Network(network, _) if self.parts.len() == 1 => Implicit::Network(network),
            Rest::Table(table) if self.parts.len() == 1 => Implicit::Table(table),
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

    pub fn sensor_count(&self) -> usize {
        self.parts.iter().map(|part| part.sensors.len()).sum()
    }
}

fn with_role(roles: &[Role], wanted: Role) -> Vec<Sensor> {
    (0..).zip(roles).filter(|&(_, &role)| role == wanted).map(|(sensor, _)| sensor).collect()
}
