//! Instances, the forms that engines see them in, and the check from the definitions.

mod bits;
mod budget;
pub mod check;
mod cover;
pub mod hash;
mod instance;
mod lists;
mod network;
mod partition;
mod table;
mod union_find;

pub use bits::{Bits, for_each_bit};
pub use budget::{Bounds, Budget, Engine, Progress};
pub use cover::{Cover, HARD};
pub use instance::{Data, Graph, Instance, Problem, SetSystem};
pub use lists::Lists;
pub use network::{Network, NetworkItem, Role};
pub use partition::Partition;
pub use table::{Table, UNKNOWN};
pub use union_find::UnionFind;

/// Something that can be chosen: a vertex, a test or a column. Counted from 0.
pub type Sensor = u32;
/// Something that must be told apart: a vertex, an item or a row. Counted from 0.
pub type Item = u32;
/// A vertex of a graph that is decomposed. Counted from 0.
pub type Vertex = u32;

/// Stands for a missing index in arrays too hot or too large for `Option`.
pub const NONE: u32 = u32::MAX;

/// The members of a subset of `0..len`, as a bit for each.
pub fn bitset(len: usize, members: &[u32]) -> bitvec::vec::BitVec {
    let mut bits = bitvec::bitvec![0; len];
    members.iter().for_each(|&member| bits.set(member as usize, true));
    bits
}

/// Whether every entry of the sorted list `small` is in the sorted list `large`.
pub fn is_sublist(small: &[u32], large: &[u32]) -> bool {
    if large.len() > 16 * small.len() {
        return small.iter().all(|entry| large.binary_search(entry).is_ok());
    }
    let mut rest = large.iter();
    small.iter().all(|entry| rest.find(|&other| other >= entry) == Some(entry))
}

/// Constraints that are too many to list, and are produced on demand.
#[derive(Clone, Copy)]
pub enum Implicit<'a> {
    Network(&'a Network),
    Table(&'a Table),
}

impl Implicit<'_> {
    /// Up to about `limit` sets of sensors that every solution meets and `chosen` misses; none if it is a solution.
    pub fn missed_sets(self, chosen: &[Sensor], limit: usize) -> Vec<Vec<Sensor>> {
        match self {
            Implicit::Network(network) => network.missed_sets(chosen, limit),
            Implicit::Table(table) => table.missed_sets(chosen, limit),
        }
    }

    /// Roughly the work of one call to [`Self::missed_sets`].
    pub fn work(self, chosen: usize) -> usize {
        match self {
            Implicit::Network(network) => 20 * network.item_count() + 2 * network.sees.entry_count(),
            Implicit::Table(table) => table.search_work(chosen),
        }
    }
}
