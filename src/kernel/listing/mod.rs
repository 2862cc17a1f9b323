//! Lists the constraints of a network or a table: all of them where they are few enough, and else the short ones.

mod hubs;
mod nearest;
mod network;
mod table;

use super::journal::Journal;
use crate::model::probe::Threshold;
use crate::model::{Budget, Cover, Implicit};
use bitvec::bitvec;
use bitvec::vec::BitVec;

/// What a listed entry takes while the rules run on it.
const BYTES_PER_ENTRY: u64 = 32;

/// The entries that the budget has memory for.
fn affordable_entries(budget: &Budget) -> u64 {
    budget.memory as u64 / BYTES_PER_ENTRY
}

/// Limits on the entries, summed over all listed sets.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// A component is listed if it takes no more than this...
    pub always: u64,
    /// ...or no more than this many for each of its items. Beyond that, rounds on its short pairs are faster.
    pub per_item: u64,
    pub total: u64,
}

impl Listing {
    /// About a gigabyte, in memory or as text.
    pub const WHERE_IT_FITS: Listing = Listing { always: 150_000_000, per_item: 0, total: 150_000_000 };

    /// Beyond some thousands of items, the listing alone takes seconds, so further items count for less.
    fn allowance(&self, items: u64) -> u64 {
        const FULLY_COUNTED: u64 = 6_000;
        const FURTHER_ONE_IN: u64 = 3;
        self.always
            .max(self.per_item * (items.min(FULLY_COUNTED) + items.saturating_sub(FULLY_COUNTED) / FURTHER_ONE_IN))
    }

    /// In a graph without hubs, short pairs are hardly shorter than the others, so they stand for them less well than elsewhere.
    fn allowance_in_even_graph(&self, vertices: u64) -> u64 {
        const FACTOR: u64 = 4;
        const MOST: u64 = 14_000_000;
        self.allowance(vertices).max(MOST.min(FACTOR * self.per_item * vertices))
    }

    pub fn where_it_pays() -> Listing {
        const ALWAYS: Threshold = Threshold { usual: 300_000, lowered: 400 };
        const PER_ITEM: Threshold = Threshold { usual: 1_000, lowered: 0 };
        Listing { always: ALWAYS.get() as u64, per_item: PER_ITEM.get() as u64, ..Listing::WHERE_IT_FITS }
    }
}

/// Constraints over numbered sensors, some of which also stand in constraints that are not listed.
pub struct Listed {
    pub cover: Cover,
    pub pinned: BitVec,
    /// The sensors of the components whose hubs have groups.
    pub near_hubs: BitVec,
    pub unlisted_entries: u64,
}

impl Listed {
    /// With no sensor pinned.
    fn new(cover: Cover) -> Listed {
        let none = bitvec![0; cover.sensor_count];
        Listed { cover, pinned: none.clone(), near_hubs: none, unlisted_entries: 0 }
    }
}

pub fn list(implicit: &Implicit, listing: Listing, budget: &mut Budget, journal: &mut impl Journal) -> Listed {
    match implicit {
        Implicit::Network(network) => network::list(network, listing, budget, journal),
        Implicit::Table(table) => table::list(table, listing, budget, journal),
    }
}
