//! The states of one node, grouped by `Y`.

use crate::dp::Slots;
use crate::dp::subsets::Subsets;
use crate::dp::trail::Choices;
use crate::model::Bits;
use crate::model::hash::Map;
use bumpalo::Bump;
use std::ptr::NonNull;

/// With up to this many slots, a group is found by its `Y` as an array index.
const DIRECT_SLOTS: usize = 20;

#[derive(Clone, Copy)]
pub struct State<const W: usize> {
    pub bits: Bits<W>,
    /// The price of the forgotten vertices that are chosen.
    pub cost: u32,
    pub choices: Choices,
}

/// The states of one `Y`, the cheapest first.
#[derive(Clone, Copy)]
struct Group<const W: usize> {
    chosen: Slots,
    states: NonNull<[State<W>]>,
}

/// All states live in one arena, which is freed at once when the node is done.
#[derive(Default)]
pub struct Table<const W: usize> {
    arena: Bump,
    groups: Vec<Group<W>>,
    state_count: usize,
}

// SAFETY: the pointers lead only into the table's own arena, which moves with it.
unsafe impl<const W: usize> Send for Table<W> {}

/// Finds the groups of the table that it was last loaded with.
pub enum Index {
    /// Never cleared: an entry counts only if the group that it points to has that `Y`.
    Direct(Vec<u32>),
    Hashed(Map<Slots, u32>),
}

impl Index {
    pub fn new(slot_count: usize) -> Index {
        if slot_count <= DIRECT_SLOTS { Index::Direct(vec![0; 1 << slot_count]) } else { Index::Hashed(Map::default()) }
    }

    pub fn load<const W: usize>(&mut self, table: &Table<W>) {
        let places = table.groups.iter().map(|group| group.chosen).zip(0..);
        match self {
            Index::Direct(direct) => {
                for (chosen, place) in places {
                    direct[chosen as usize] = place;
                }
            }
            Index::Hashed(hashed) => {
                hashed.clear();
                hashed.shrink_to(4 * table.groups.len());
                hashed.extend(places);
            }
        }
    }

    pub fn memory(&self) -> usize {
        match self {
            Index::Direct(direct) => 4 * direct.len(),
            Index::Hashed(hashed) => 40 * hashed.capacity(),
        }
    }
}

/// A bag sensor, and the saving for which a state that has it stands in for one that has not.
#[derive(Clone, Copy)]
pub struct Exchange {
    pub slot: Slots,
    pub saving: u32,
}

/// The states of a group with one more sensor that are not yet among the rivals.
struct Source<const W: usize> {
    rest: NonNull<[State<W>]>,
    saving: u32,
}

impl<const W: usize> Table<W> {
    /// Empties the table and keeps its memory.
    pub fn clear(&mut self) {
        self.groups.clear();
        self.arena.reset();
        self.state_count = 0;
    }

    #[inline]
    pub fn insert(&mut self, chosen: Slots, states: impl ExactSizeIterator<Item = State<W>>) {
        if states.len() > 0 {
            self.state_count += states.len();
            self.groups.push(Group { chosen, states: NonNull::from(self.arena.alloc_slice_fill_iter(states)) });
        }
    }

    pub fn groups(&self) -> impl Iterator<Item = (Slots, &[State<W>])> {
        // SAFETY: the arena is reset only in `clear`, which drops these pointers and needs `&mut self`.
        self.groups
            .iter()
            .map(|group| (group.chosen, unsafe { group.states.as_ref() }))
            .filter(|(_, states)| !states.is_empty())
    }

    #[inline]
    pub fn states(&self, index: &Index, chosen: Slots) -> &[State<W>] {
        let place = match index {
            Index::Direct(direct) => direct[chosen as usize],
            Index::Hashed(hashed) => hashed.get(&chosen).copied().unwrap_or(u32::MAX),
        };
        match self.groups.get(place as usize) {
            // SAFETY: as in `groups`.
            Some(group) if group.chosen == chosen => unsafe { group.states.as_ref() },
            _ => &[],
        }
    }

    pub fn states_mut(&mut self) -> impl Iterator<Item = &mut State<W>> {
        // SAFETY: as in `groups`, and no two groups overlap.
        self.groups.iter_mut().flat_map(|group| unsafe { group.states.as_mut() })
    }

    /// Drops each state for which one with one more bag sensor is cheaper by at least that sensor's price, and has
    /// a subset of its bits. Returns the work done.
    ///
    /// Safe: the saving pays for that sensor, and a sensor more never adds a conflict, here or in another table.
    /// Each such exchange moves a chosen sensor towards the root, so ties cannot go round in a circle.
    pub fn prune_across(&mut self, index: &Index, exchanges: &[Exchange], rivals: &mut Subsets<W>) -> usize {
        let mut work = 0;
        let mut sources = Vec::with_capacity(exchanges.len());
        for at in 0..self.groups.len() {
            let Group { chosen, states: mut own } = self.groups[at];
            // SAFETY: as in `groups`; the rivals are other groups, and no two overlap.
            let states = unsafe { own.as_mut() };
            let dearest = states[states.len() - 1].cost;
            sources.clear();
            for &Exchange { slot, saving } in exchanges.iter().filter(|exchange| chosen & exchange.slot == 0) {
                let rest = self.states(index, chosen | slot);
                if rest.first().is_some_and(|cheapest| cheapest.cost + saving <= dearest) {
                    sources.push(Source { rest: rest.into(), saving });
                }
            }
            work += 8 * exchanges.len() + 10 * sources.len() * states.len().isqrt();
            if !sources.is_empty() {
                let kept = drop_dominated(states, &mut sources, rivals);
                self.state_count -= states.len() - kept;
                self.groups[at].states = NonNull::from(&mut states[..kept]);
            }
        }
        work + rivals.take_work()
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub fn state_count(&self) -> usize {
        self.state_count
    }

    pub fn memory(&self) -> usize {
        self.arena.allocated_bytes() + 32 * self.groups.capacity()
    }
}

/// Moves the states that no source dominates to the front, and says how many they are.
#[inline]
fn drop_dominated<const W: usize>(
    states: &mut [State<W>],
    sources: &mut [Source<W>],
    rivals: &mut Subsets<W>,
) -> usize {
    let mut kept = 0;
    rivals.clear();
    for next in 0..states.len() {
        let state = states[next];
        if next == 0 || states[next - 1].cost != state.cost {
            for source in &mut *sources {
                // SAFETY: the sources point into groups of a table that is borrowed for as long as they live.
                let mut rest = unsafe { source.rest.as_ref() };
                while let Some((rival, later)) = rest.split_first()
                    && rival.cost + source.saving <= state.cost
                {
                    rivals.push(rival.bits);
                    rest = later;
                }
                source.rest = rest.into();
            }
        }
        states[kept] = state;
        kept += usize::from(rivals.first_subset_of(state.bits).is_none());
    }
    kept
}
