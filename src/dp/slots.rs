//! Sets of bag vertices as bit masks.

/// A set of vertices of one bag. Each vertex keeps one slot for as long as it is in any bag.
pub type Slots = u128;

/// The set bits of `mask`, rising.
pub fn slots_in(mut mask: Slots) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        slot
    })
}

/// The subsets of `mask`, rising from the empty one.
pub fn subsets_of(mask: Slots) -> impl Iterator<Item = Slots> {
    std::iter::successors(Some(0), move |&subset: &Slots| (subset != mask).then(|| subset.wrapping_sub(mask) & mask))
}
