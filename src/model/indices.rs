//! The numbers that stand for sensors, items and vertices, and sets of them.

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
    for &member in members {
        bits.set(member as usize, true);
    }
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
