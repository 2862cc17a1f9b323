//! The states proposed for one `Y`, and the dominance pruning that keeps them few.

use super::table::{State, Table};
use crate::dp::Slots;
use crate::dp::subsets::Subsets;
use crate::dp::trail::{Choices, Trail};
use crate::model::Bits;
use crate::model::hash::Map;

/// A sort key holds a candidate's cost, then its number of bits, then its place in so many bits.
const PLACE_BITS: u32 = 24;

/// A state that may yet be pruned, so that its last choices are not on the trail yet.
#[derive(Clone, Copy)]
pub struct Candidate<const W: usize> {
    pub state: State<W>,
    pub added: Choices,
}

impl<const W: usize> Candidate<W> {
    /// Remembers a rival with the same bits, if it costs less than `reach` more.
    #[inline]
    fn absorb(&mut self, rival: &Candidate<W>, reach: u16, trail: &mut Trail) {
        let extra = rival.state.cost - self.state.cost;
        if extra < reach.into() && (self.state.choices, self.added) != (rival.state.choices, rival.added) {
            let [own, other] = [&*self, rival].map(|one| trail.union(one.state.choices, one.added));
            self.state.choices = trail.either(own, other, extra as u16);
            self.added = Choices::EMPTY;
        }
    }
}

pub struct Candidates<const W: usize> {
    list: Vec<Candidate<W>>,
    place_of: Map<Bits<W>, u32>,
    /// See [`crate::model::priced::Prices::reach`].
    reach: u16,
    /// Scratch for pruning.
    keys: Vec<u64>,
    kept: Vec<Candidate<W>>,
    pub kept_bits: Subsets<W>,
}

impl<const W: usize> Candidates<W> {
    pub fn new(reach: u16) -> Self {
        Candidates {
            list: Vec::new(),
            place_of: Map::default(),
            reach,
            keys: Vec::new(),
            kept: Vec::new(),
            kept_bits: Subsets::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, candidate: Candidate<W>) {
        self.list.push(candidate);
    }

    /// Keeps only the cheapest candidate with these bits: products repeat themselves a great deal.
    #[inline]
    pub fn push_hashed(&mut self, mut candidate: Candidate<W>, trail: &mut Trail) {
        let at = *self.place_of.entry(candidate.state.bits).or_insert(self.list.len() as u32) as usize;
        let Some(known) = self.list.get_mut(at) else { return self.list.push(candidate) };
        if candidate.state.cost < known.state.cost {
            std::mem::swap(known, &mut candidate);
        }
        known.absorb(&candidate, self.reach, trail);
    }

    /// More than any limit once there are too many for the sort keys.
    pub fn memory(&self) -> usize {
        if self.list.len() >= 1 << (PLACE_BITS - 1) {
            return usize::MAX / 4;
        }
        4 * size_of::<Candidate<W>>() * self.list.capacity()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();
        if !self.place_of.is_empty() {
            self.place_of.clear();
        }
    }

    /// Drops each candidate for which another costs no more and has a subset of its bits, and puts the cheapest
    /// first. Returns the work done.
    ///
    /// Safe: every rule maps fewer bits to fewer bits, and rejects only for bits that are set.
    #[inline]
    pub fn prune(&mut self, trail: &mut Trail) -> usize {
        if self.list.len() < 2 {
            return 0;
        }
        // By cost and then by number of bits, a dominating state comes first, so each is held only against those
        // already kept.
        let key = |(place, candidate): (u64, &Candidate<W>)| {
            u64::from(candidate.state.cost) << 32
                | u64::from(candidate.state.bits.count().min(255)) << PLACE_BITS
                | place
        };
        self.keys.clear();
        self.keys.extend((0..).zip(&self.list).map(key));
        self.keys.sort_unstable();
        self.kept_bits.clear();
        self.kept.clear();
        for key in &self.keys {
            let candidate = &self.list[(key % (1 << PLACE_BITS)) as usize];
            match self.kept_bits.first_subset_of(candidate.state.bits) {
                None => {
                    self.kept_bits.push(candidate.state.bits);
                    self.kept.push(*candidate);
                }
                // One with the very same bits would come first, as those with fewer were kept for costing more.
                Some(at) if self.reach > 0 && self.kept[at].state.bits == candidate.state.bits => {
                    self.kept[at].absorb(candidate, self.reach, trail);
                }
                Some(_) => {}
            }
        }
        std::mem::swap(&mut self.list, &mut self.kept);
        25 * self.keys.len() + self.kept_bits.take_work()
    }

    /// The candidates as states, with their last choices put on the trail.
    #[inline]
    pub fn settled<'s>(&'s self, trail: &'s mut Trail) -> impl ExactSizeIterator<Item = State<W>> + 's {
        self.list
            .iter()
            .map(|&Candidate { state, added }| State { choices: trail.union(state.choices, added), ..state })
    }

    #[inline]
    pub fn move_into(&mut self, table: &mut Table<W>, chosen: Slots, trail: &mut Trail) {
        table.insert(chosen, self.settled(trail));
        self.clear();
    }
}
