//! The states of one node, grouped by `Y`, and the dominance pruning that keeps them few.

use crate::dp::subsets::Subsets;
use crate::dp::trail::{Choices, Trail};
use crate::dp::{Slots, slots_in};
use crate::model::Bits;
use crate::model::hash::Map;
use bumpalo::Bump;
use std::ptr::NonNull;

#[derive(Clone, Copy)]
pub struct State<const W: usize> {
    pub bits: Bits<W>,
    /// The forgotten vertices that are chosen.
    pub cost: u32,
    pub choices: Choices,
}

/// All states live in one arena, which is freed at once when the node is done.
#[derive(Default)]
pub struct Table<const W: usize> {
    arena: Bump,
    groups: Vec<(Slots, NonNull<[State<W>]>)>,
    index: Map<Slots, u32>,
    state_count: usize,
}

// SAFETY: the pointers lead only into the table's own arena, which moves with it.
unsafe impl<const W: usize> Send for Table<W> {}

impl<const W: usize> Table<W> {
    /// Empties the table and keeps its memory.
    pub fn clear(&mut self) {
        self.groups.clear();
        self.index.clear();
        self.arena.reset();
        self.state_count = 0;
    }

    pub fn insert(&mut self, chosen: Slots, states: impl ExactSizeIterator<Item = State<W>>) {
        if states.len() > 0 {
            self.state_count += states.len();
            self.index.insert(chosen, self.groups.len() as u32);
            self.groups.push((chosen, NonNull::from(self.arena.alloc_slice_fill_iter(states))));
        }
    }

    pub fn groups(&self) -> impl Iterator<Item = (Slots, &[State<W>])> {
        // SAFETY: the arena is reset only in `clear`, which drops these pointers and needs `&mut self`.
        self.groups
            .iter()
            .map(|(chosen, states)| (*chosen, unsafe { states.as_ref() }))
            .filter(|group| !group.1.is_empty())
    }

    pub fn states(&self, chosen: Slots) -> &[State<W>] {
        // SAFETY: as in `groups`.
        self.index.get(&chosen).map_or(&[], |&at| unsafe { self.groups[at as usize].1.as_ref() })
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut State<W>> {
        // SAFETY: as in `groups`, and no two groups overlap.
        self.groups.iter_mut().flat_map(|(_, states)| unsafe { states.as_mut() })
    }

    /// Drops each state for which one with one more bag sensor is cheaper and has a subset of its bits. The groups
    /// must be sorted by cost. Returns the work done.
    ///
    /// Safe: the saving pays for that sensor, and a sensor more never adds a conflict, here or in another table.
    /// Each such exchange moves a chosen sensor towards the root, so ties cannot go round in a circle.
    pub fn prune_across(&mut self, sensors: Slots, rivals: &mut Subsets<W>) -> usize {
        let mut work = 0;
        let mut sources = Vec::new();
        for at in 0..self.groups.len() {
            let (chosen, mut own) = self.groups[at];
            sources.clear();
            sources.extend(
                slots_in(sensors & !chosen)
                    .filter_map(|slot| self.index.get(&(chosen | 1 << slot)))
                    .map(|&other| (self.groups[other as usize].1, 0)),
            );
            rivals.clear();
            // SAFETY: as in `groups`; the rivals are other groups, and no two overlap.
            let (states, mut kept, mut level) = (unsafe { own.as_mut() }, 0, 0);
            for next in 0..states.len() {
                let state = states[next];
                if std::mem::replace(&mut level, state.cost) < state.cost {
                    for (source, taken) in &mut sources {
                        // SAFETY: as above.
                        for rival in unsafe { &source.as_ref()[*taken..] }.iter().take_while(|rival| rival.cost < level)
                        {
                            rivals.push(rival.bits);
                            *taken += 1;
                        }
                    }
                }
                states[kept] = state;
                kept += usize::from(!rivals.has_subset_of(state.bits));
            }
            self.state_count -= states.len() - kept;
            work += 60 * sources.len() + 20 * states.len();
            self.groups[at].1 = NonNull::from(&mut states[..kept]);
        }
        work + rivals.take_work()
    }

    /// The work of reading it once.
    pub fn work(&self) -> usize {
        100 * self.groups.len() + 10 * W * self.state_count
    }

    pub fn memory(&self) -> usize {
        self.arena.allocated_bytes() + 32 * self.groups.capacity() + 40 * self.index.capacity()
    }
}

/// A state that may yet be pruned, so that its last choices are not on the trail yet.
#[derive(Clone, Copy)]
pub struct Candidate<const W: usize> {
    pub state: State<W>,
    pub added: Choices,
}

/// The candidates for one `Y`.
pub struct Candidates<const W: usize> {
    list: Vec<Candidate<W>>,
    cheapest: Map<Bits<W>, u32>,
    pub kept: Subsets<W>,
    /// Scratch for sorting.
    ranks: Vec<usize>,
    starts: Vec<usize>,
    sorted: Vec<Candidate<W>>,
}

impl<const W: usize> Candidates<W> {
    pub fn new() -> Self {
        Candidates {
            list: Vec::new(),
            cheapest: Map::default(),
            kept: Subsets::new(),
            ranks: Vec::new(),
            starts: Vec::new(),
            sorted: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, candidate: Candidate<W>) {
        self.list.push(candidate);
    }

    /// Keeps only the cheapest candidate with these bits: products repeat themselves a great deal.
    #[inline]
    pub fn push_hashed(&mut self, candidate: Candidate<W>) {
        let at = *self.cheapest.entry(candidate.state.bits).or_insert(self.list.len() as u32) as usize;
        match self.list.get_mut(at) {
            Some(known) if candidate.state.cost < known.state.cost => *known = candidate,
            Some(_) => {}
            None => self.list.push(candidate),
        }
    }

    pub fn memory(&self) -> usize {
        4 * size_of::<Candidate<W>>() * self.list.capacity()
    }

    pub fn clear(&mut self) {
        self.list.clear();
        if !self.cheapest.is_empty() {
            self.cheapest.clear();
        }
    }

    /// Drops each candidate for which another costs no more and has a subset of its bits. Returns the work done.
    ///
    /// Safe: every rule maps fewer bits to fewer bits, and rejects only for bits that are set.
    pub fn prune(&mut self) -> usize {
        // By cost and then by number of bits, a dominating state comes first, so each is held only against those
        // already kept. Both ranges are short, which suits a counting sort.
        let cheapest = self.list.iter().map(|candidate| candidate.state.cost).min().unwrap_or(0);
        self.ranks.clear();
        self.ranks.extend(self.list.iter().map(|candidate| candidate.state.bits.count() as usize));
        let fewest = self.ranks.iter().copied().min().unwrap_or(0);
        let stride = self.ranks.iter().max().map_or(0, |most| most - fewest + 1);
        self.ranks
            .iter_mut()
            .zip(&self.list)
            .for_each(|(rank, candidate)| *rank += (candidate.state.cost - cheapest) as usize * stride);
        self.ranks.iter_mut().for_each(|rank| *rank -= fewest);
        self.starts.clear();
        self.starts.resize(self.ranks.iter().max().map_or(0, |last| last + 2), 0);
        self.ranks.iter().for_each(|rank| self.starts[rank + 1] += 1);
        (1..self.starts.len()).for_each(|rank| self.starts[rank] += self.starts[rank - 1]);
        self.sorted.clone_from(&self.list);
        for (&rank, &candidate) in self.ranks.iter().zip(&self.list) {
            self.sorted[self.starts[rank]] = candidate;
            self.starts[rank] += 1;
        }
        self.kept.clear();
        self.list.clear();
        for &candidate in &self.sorted {
            if !self.kept.has_subset_of(candidate.state.bits) {
                self.kept.push(candidate.state.bits);
                self.list.push(candidate);
            }
        }
        30 * self.sorted.len() + self.starts.len() + self.kept.take_work()
    }

    pub fn move_into(&mut self, table: &mut Table<W>, chosen: Slots, trail: &mut Trail) {
        let settled = self
            .list
            .iter()
            .map(|&Candidate { state, added }| State { choices: trail.union(state.choices, added), ..state });
        table.insert(chosen, settled);
        self.clear();
    }
}
