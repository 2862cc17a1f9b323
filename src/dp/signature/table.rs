//! The states of one node, grouped by `Y`, and the dominance pruning that keeps them few.

use crate::dp::Slots;
use crate::dp::subsets::{self, Scan};
use crate::dp::trail::{Choices, Trail};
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
        self.groups.iter().map(|(chosen, states)| (*chosen, unsafe { states.as_ref() }))
    }

    pub fn states(&self, chosen: Slots) -> &[State<W>] {
        // SAFETY: as in `groups`.
        self.index.get(&chosen).map_or(&[], |&at| unsafe { self.groups[at as usize].1.as_ref() })
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut State<W>> {
        // SAFETY: as in `groups`, and no two groups overlap.
        self.groups.iter_mut().flat_map(|(_, states)| unsafe { states.as_mut() })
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
    folded: Vec<u64>,
    scan: Scan,
}

impl<const W: usize> Candidates<W> {
    pub fn new() -> Self {
        Candidates { list: Vec::new(), cheapest: Map::default(), folded: Vec::new(), scan: subsets::fastest() }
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
        2 * size_of::<Candidate<W>>() * self.list.capacity()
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
        // A dominating state sorts first, so each is held only against those already kept.
        self.list.sort_unstable_by_key(|candidate| (candidate.state.cost, candidate.state.bits));
        self.folded.clear();
        let mut work = 20 * self.list.len();
        for at in 0..self.list.len() {
            let bits = self.list[at].state.bits;
            let mut from = 0;
            let dominated = loop {
                match (self.scan)(&self.folded[from..], bits.folded()) {
                    None => break false,
                    Some(hit) if W == 1 || self.list[from + hit].state.bits.is_subset(bits) => break true,
                    Some(hit) => from += hit + 1,
                }
                work += 5;
            };
            work += self.folded.len() / 16;
            if !dominated {
                self.list[self.folded.len()] = self.list[at];
                self.folded.push(bits.folded());
            }
        }
        self.list.truncate(self.folded.len());
        work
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
