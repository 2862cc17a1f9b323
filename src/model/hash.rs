//! Hash tables with fixed seeds, so that runs repeat.

use super::bitset;
use bitvec::vec::BitVec;
use std::hash::{BuildHasher, Hash};

#[derive(Clone, Copy, Default)]
pub struct Seeded;

// Digits of pi: any fixed words will do.
const STATE: ahash::RandomState = ahash::RandomState::with_seeds(
    0x243f_6a88_85a3_08d3,
    0x1319_8a2e_0370_7344,
    0xa409_3822_299f_31d0,
    0x082e_fa98_ec4e_6c89,
);

impl BuildHasher for Seeded {
    type Hasher = ahash::AHasher;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        STATE.build_hasher()
    }
}

pub type Map<K, V> = std::collections::HashMap<K, V, Seeded>;
pub type Set<K> = std::collections::HashSet<K, Seeded>;

/// Numbers distinct keys from 0 in order of first appearance.
pub fn number_of<K: Hash + Eq>(numbers: &mut Map<K, u32>, key: K) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}

/// Knows each hash that a list holds more than once, and takes about one in sixteen of the others for such.
pub struct Repeats(BitVec);

impl Repeats {
    pub fn among(hashes: &[u64]) -> Repeats {
        const BITS_PER_HASH: usize = 16;
        let slots = (BITS_PER_HASH * hashes.len()).next_power_of_two();
        let [mut is_taken, mut is_shared] = [(); 2].map(|()| bitset(slots, &[]));
        for slot in hashes.iter().map(|&hash| hash as usize & (slots - 1)) {
            if is_taken.replace(slot, true) {
                is_shared.set(slot, true);
            }
        }
        Repeats(is_shared)
    }

    #[inline]
    pub fn may_hold(&self, hash: u64) -> bool {
        self.0[hash as usize & (self.0.len() - 1)]
    }
}
