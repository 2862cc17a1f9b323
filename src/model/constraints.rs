//! What a solution of a part must meet, whether or not it is listed.

use super::{Budget, Cover, Missed, Network, Redundant, Sensor, Table};

/// The constraints of a part: those listed, and where to get the others if there are any.
#[derive(Clone, Copy)]
pub struct Constraints<'a> {
    pub cover: &'a Cover,
    pub unlisted: Option<Implicit<'a>>,
    /// Whether some of the cover's groups stand for the pairs of a hub.
    pub has_hubs: bool,
}

/// Constraints that are too many to list, and are produced on demand.
#[derive(Clone, Copy)]
pub enum Implicit<'a> {
    Network(&'a Network),
    Table(&'a Table),
    /// Sets may need several sensors. Only the engines that count them take such a part.
    Redundant(&'a Redundant),
}

impl Implicit<'_> {
    /// Up to about `limit` sets of sensors that every solution meets and `chosen` misses; none if it is a solution.
    /// `None` if the budget was stopped before that was known.
    pub fn missed_sets(self, chosen: &[Sensor], limit: usize, budget: &mut Budget) -> Option<Vec<Missed>> {
        match self {
            Implicit::Network(network) => {
                budget.spend(20 * network.item_count() + 2 * network.sees.entry_count());
                Some(network.missed_sets(chosen, limit))
            }
            Implicit::Table(table) => table.missed_sets(chosen, limit, budget),
            Implicit::Redundant(redundant) => redundant.missed_sets(chosen, limit, budget),
        }
    }
}
