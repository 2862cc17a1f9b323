//! Lists the constraints of a network or a table, where they are few enough.

use crate::model::hash::Set;
use crate::model::probe::reached_if;
use crate::model::{Budget, Cover, HARD, Item, Lists, NONE, Network, Sensor, Table, UnionFind, bitset};
use bitvec::bitvec;
use bitvec::vec::BitVec;
use std::ops::ControlFlow;

/// Limits on the entries, summed over all listed sets.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// A component is listed if it takes no more than this...
    pub always: u64,
    /// ...or no more than this many for each of its incidences. Beyond that the implicit engines are faster.
    pub per_incidence: u64,
    pub total: u64,
}

impl Listing {
    pub const WHERE_IT_PAYS: Listing = Listing { always: 3_000_000, per_incidence: 150, total: 150_000_000 };
    /// About a gigabyte, in memory or as text.
    pub const WHERE_IT_FITS: Listing = Listing { always: 150_000_000, per_incidence: 0, total: 150_000_000 };
}

/// Constraints over numbered sensors, some of which also stand in constraints that are not listed.
pub(super) struct Listed {
    pub cover: Cover,
    pub pinned: BitVec,
    pub unlisted_entries: u64,
}

/// For each sensor and class, the items of that class that the sensor sees, where they are several.
fn crowds(network: &Network) -> Lists {
    let mut crowds = Lists::default();
    network.for_each_crowd(|_, crowd| {
        if crowd.len() > 1 {
            crowds.push(crowd.iter().copied());
        }
    });
    crowds
}

/// Two items of a class look alike either with a common chosen sensor, or with none at all. So the constraints
/// are one set for each pair with a common sensor, and one group (or hard sets, if all must be seen) for each class.
pub(super) fn of_network(network: &Network, listing: Listing, budget: &mut Budget) -> Listed {
    let crowds = crowds(network);
    let mut components = UnionFind::new(network.sensor_count());
    network.seen_by.ids().for_each(|item| components.union_all(network.helpers(item)));
    let component_of: Vec<u32> = (network.seen_by.ids())
        .map(|item| components.find(network.helpers(item).next().expect("restricted items have a helper")))
        .collect();
    let length = |item: Item| network.seen_by[item].len() as u64 + 1;
    let (mut entries, mut incidences) = (vec![0u64; network.sensor_count()], vec![0; network.sensor_count()]);
    let mut members = vec![0u64; network.sensor_count()];
    for (item, &component) in (0..).zip(&component_of) {
        incidences[component as usize] += length(item);
        members[component as usize] += 1;
    }
    for crowd in crowds.iter() {
        let sum: u64 = crowd.iter().map(|&item| length(item)).sum();
        let total = &mut entries[component_of[crowd[0] as usize] as usize];
        *total = total.saturating_add((crowd.len() as u64 - 1) * sum);
    }
    let (mut room, mut unlisted_entries) = (listing.total.min(budget.memory as u64 / 32), 0u64);
    let is_listed: Vec<bool> = (0..entries.len())
        .map(|at| {
            // A pair is counted once for each common sensor, which in dense inputs passes all pairs.
            let entries = entries[at].min(members[at].saturating_mul(incidences[at]));
            let listed = entries <= listing.always.max(listing.per_incidence * incidences[at]).min(room);
            if listed {
                room -= entries;
            } else {
                unlisted_entries = unlisted_entries.saturating_add(entries);
            }
            listed
        })
        .collect();

    let mut cover = Cover::new(network.sensor_count());
    let mut pinned = bitvec![0; network.sensor_count()];
    let crowds_of = crowds.transposed(network.item_count());
    let (mut set, mut paired_with) = (Vec::new(), vec![NONE; network.item_count()]);
    for (item, &component) in (0..).zip(&component_of) {
        let class = network.class_of(item);
        network.separators(item, None, &mut set);
        cover.push(set.iter().copied(), if network.must_be_seen[class as usize] { HARD } else { class });
        if !is_listed[component as usize] || budget.is_stopped() {
            reached_if(is_listed[component as usize], "a network listing cut short");
            // The sets that this item's later partners would give hold only sensors of pinned items.
            set.iter().for_each(|&sensor| pinned.set(sensor as usize, true));
            continue;
        }
        for &other in crowds_of[item].iter().flat_map(|&crowd| &crowds[crowd]) {
            if other > item && std::mem::replace(&mut paired_with[other as usize], item) != item {
                network.separators(item, Some(other), &mut set);
                budget.spend(5 * set.len());
                cover.push(set.iter().copied(), HARD);
            }
        }
    }
    Listed { cover, pinned, unlisted_entries }
}

/// One set for each pair of rows, less repeats and the supersets of a few short ones.
pub(super) fn of_table(table: &Table, listing: Listing, budget: &mut Budget) -> Listed {
    /// Comparing two cells costs about this many times less than listing and reducing an entry.
    const CELLS_PER_ENTRY: u64 = 10;
    const SHORT_SETS: usize = 32;
    let (rows, columns) = (table.row_count() as u64, table.sensor_count());
    let cells = (rows * rows.saturating_sub(1) / 2).saturating_mul(columns as u64);
    let room = listing.always.min(budget.memory as u64 / 32);
    let mut sets: Set<Vec<Sensor>> = Set::default();
    let mut short: Vec<Vec<Sensor>> = Vec::new();
    let mut entries = 0;
    let mut compared = 0;
    let given: Vec<Sensor> = table.given_columns().collect();
    let complete = cells <= CELLS_PER_ENTRY * listing.always
        && table
            .alike_pairs((0..rows as u32).collect(), &given, |a, b| {
                budget.spend(columns);
                compared += columns as u64;
                if !short.iter().any(|set| set.iter().all(|&column| table.separates(column, a, b))) {
                    let set = table.separators(a, b);
                    if !set.is_empty() && sets.insert(set.clone()) {
                        entries += set.len() as u64;
                        short.insert(short.partition_point(|other| other.len() <= set.len()), set);
                        short.truncate(SHORT_SETS);
                    }
                }
                if entries > room || budget.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
            .is_continue();
    let mut cover = Cover::new(columns);
    if !complete {
        reached_if(budget.is_stopped(), "a table listing cut short");
        let density = if compared == 0 { 0.5 } else { entries as f64 / compared as f64 };
        return Listed { cover, pinned: bitvec![1; columns], unlisted_entries: (cells as f64 * density) as u64 };
    }
    let mut sets: Vec<_> = sets.into_iter().collect();
    sets.sort_unstable();
    sets.into_iter().for_each(|set| cover.push(set, HARD));
    Listed { cover, pinned: bitset(columns, &[]), unlisted_entries: 0 }
}
