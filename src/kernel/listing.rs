//! Lists the constraints of a network or a table, where they are few enough.

use super::hubs::Hubs;
use super::journal::{Journal, Reason};
use crate::model::hash::Map;
use crate::model::probe::{reached, reached_if};
use crate::model::{Budget, Cover, Crowds, HARD, Item, Lists, NONE, Network, Sensor, Table, UnionFind};
use bitvec::bitvec;
use bitvec::vec::BitVec;
use std::ops::ControlFlow;

/// What a listed entry takes while the rules run on it.
const BYTES_PER_ENTRY: u64 = 32;

/// The entries that the budget has memory for.
pub(super) fn affordable_entries(budget: &Budget) -> u64 {
    budget.memory as u64 / BYTES_PER_ENTRY
}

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
pub struct Listed {
    pub cover: Cover,
    pub pinned: BitVec,
    /// The sensors of the components whose hubs have groups.
    pub near_hubs: BitVec,
    pub unlisted_entries: u64,
}

impl Listed {
    /// With no sensor pinned.
    pub(super) fn new(cover: Cover) -> Listed {
        let none = bitvec![0; cover.sensor_count];
        Listed { cover, pinned: none.clone(), near_hubs: none, unlisted_entries: 0 }
    }
}

fn mark_helpers(marks: &mut BitVec, network: &Network, items: &[Item]) {
    for sensor in items.iter().flat_map(|&item| network.helpers(item)) {
        marks.set(sensor as usize, true);
    }
}

/// What listing each component in full would take.
struct Estimate {
    /// For each item.
    component_of: Vec<u32>,
    /// For each component.
    entries: Vec<u64>,
    incidences: Vec<u64>,
}

fn estimate(network: &Network, crowds: &Crowds) -> Estimate {
    let mut components = UnionFind::new(network.sensor_count());
    for item in network.seen_by.ids() {
        components.union_all(network.helpers(item));
    }
    let component_of: Vec<u32> = (network.seen_by.ids())
        .map(|item| components.find(network.helpers(item).next().expect("restricted items have a helper")))
        .collect();
    let length = |item: Item| network.seen_by[item].len() as u64 + 1;
    let mut entries = vec![0u64; network.sensor_count()];
    let mut incidences = vec![0; network.sensor_count()];
    let mut members = vec![0u64; network.sensor_count()];
    for (item, &component) in (0..).zip(&component_of) {
        incidences[component as usize] += length(item);
        members[component as usize] += 1;
    }
    for crowd in crowds.members.iter() {
        let sum: u64 = crowd.iter().map(|&item| length(item)).sum();
        let total = &mut entries[component_of[crowd[0] as usize] as usize];
        *total = total.saturating_add((crowd.len() as u64 - 1) * sum);
    }
    // A pair was counted once for each common sensor, which in dense inputs passes all pairs.
    for ((entries, members), &incidences) in entries.iter_mut().zip(members).zip(&incidences) {
        *entries = (*entries).min(members.saturating_mul(incidences));
    }
    Estimate { component_of, entries, incidences }
}

/// Two items of a class look alike either with a common chosen sensor, or with none at all. So the constraints
/// are one set for each pair with a common sensor, and one group (or hard sets, if all must be seen) for each class.
/// A component whose pairs are too many gets a group for each hub instead, if that is enough.
pub fn of_network(network: &Network, listing: Listing, budget: &mut Budget, journal: &mut impl Journal) -> Listed {
    let crowds = Crowds::of_sensors(network);
    let Estimate { component_of, entries, incidences } = estimate(network, &crowds);
    let mut room = listing.total.min(affordable_entries(budget));
    let allowance = |component: usize| listing.always.max(listing.per_incidence * incidences[component]);
    let mut has_pairs = vec![false; entries.len()];
    for (component, &entries) in entries.iter().enumerate() {
        has_pairs[component] = entries <= allowance(component).min(room);
        if has_pairs[component] {
            room -= entries;
        }
    }

    let mut listed = Listed::new(Cover::new(network.sensor_count()));
    let mut set = Vec::new();
    let mut paired_with = vec![NONE; network.item_count()];
    for (item, &component) in (0..).zip(&component_of) {
        let class = network.class_of(item);
        network.separators(item, None, &mut set);
        journal.list(listed.cover.sets.len(), Reason::Alone(item));
        listed.cover.push(set.iter().copied(), if network.must_be_seen[class as usize] { HARD } else { class });
        if !has_pairs[component as usize] {
            continue;
        } else if budget.is_stopped() {
            reached("a network listing cut short");
            // The sets that this item's later partners would give hold only sensors of pinned items.
            mark_helpers(&mut listed.pinned, network, &[item]);
            continue;
        }
        for &other in crowds.of_item[item].iter().flat_map(|&crowd| &crowds.members[crowd]) {
            if other > item && std::mem::replace(&mut paired_with[other as usize], item) != item {
                network.separators(item, Some(other), &mut set);
                budget.spend(5 * set.len());
                journal.list(listed.cover.sets.len(), Reason::Pair(item, other));
                listed.cover.push(set.iter().copied(), HARD);
            }
        }
    }

    let left = (0..).zip(&component_of).filter(|&(_, &component)| !has_pairs[component as usize]);
    let left = Lists::grouped(entries.len(), left.map(|(item, &component)| (component, item)));
    let mut hubs = None;
    for (component, items) in left.iter().enumerate().filter(|(_, items)| !items.is_empty()) {
        let before = listed.cover.sets.entry_count();
        let hubs = hubs.get_or_insert_with(|| Hubs::new(network, &crowds));
        if hubs.list(items, allowance(component).min(room) as usize, &mut listed.cover, budget, journal) {
            mark_helpers(&mut listed.near_hubs, network, items);
        } else {
            mark_helpers(&mut listed.pinned, network, items);
            listed.unlisted_entries = listed.unlisted_entries.saturating_add(entries[component]);
        }
        room = room.saturating_sub((listed.cover.sets.entry_count() - before) as u64);
    }
    listed
}

/// One set for each pair of rows, less repeats and the supersets of a few short ones.
pub fn of_table(table: &Table, listing: Listing, budget: &mut Budget, journal: &mut impl Journal) -> Listed {
    /// Comparing two cells costs about this many times less than listing and reducing an entry.
    const CELLS_PER_ENTRY: u64 = 10;
    const SHORT_SETS: usize = 32;
    let (rows, columns) = (table.row_count() as u64, table.sensor_count());
    let cells = (rows * rows.saturating_sub(1) / 2).saturating_mul(columns as u64);
    let room = listing.always.min(affordable_entries(budget));
    let mut sets: Map<Vec<Sensor>, [Item; 2]> = Map::default();
    let mut short: Vec<Vec<Sensor>> = Vec::new();
    let mut entries = 0;
    let mut compared = 0;
    let mut differences = Vec::new();
    let complete = cells <= CELLS_PER_ENTRY * listing.always
        && table
            .missed_pairs(&[], budget, |a, b, budget| {
                budget.spend(columns);
                compared += columns as u64;
                table.planes().differences(a, b, &mut differences);
                let differs = |&column: &Sensor| differences[column as usize / 64] >> (column % 64) & 1 == 1;
                if !short.iter().any(|set| set.iter().all(differs)) {
                    let set = table.separators(a, b);
                    if sets.insert(set.clone(), [a, b]).is_none() {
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
        return Listed {
            pinned: bitvec![1; columns],
            unlisted_entries: (cells as f64 * density) as u64,
            ..Listed::new(cover)
        };
    }
    let mut sets: Vec<_> = sets.into_iter().collect();
    sets.sort_unstable();
    for (set, [a, b]) in sets {
        journal.list(cover.sets.len(), Reason::Pair(a, b));
        cover.push(set, HARD);
    }
    Listed::new(cover)
}
