//! Builds the table of one node by the rules in `transitions`.
//!
//! An introduce node gets no table. Its rules are applied on the way into the next forget or join.

use super::candidates::{Candidate, Candidates};
use super::frame::Frame;
use super::table::{Index, State, Table};
use super::transitions::{Join, Pruning, Rewrite, Rules};
use crate::dp::driver::Outcome;
use crate::dp::trail::{Choices, Trail};
use crate::dp::{Slots, subsets_of};
use crate::model::Budget;

/// A product of more states than this is hashed before it is sorted.
const HASHED_PRODUCT: usize = 128;
/// The work of looking at one `Y`, and of passing one word of a state through the rules.
pub const GROUP_WORK: usize = 150;
pub const WORD_WORK: usize = 12;

/// A table, seen with the vertices that were introduced since it was built.
pub struct Widened<'t, const W: usize> {
    pub table: &'t Table<W>,
    pub frame: Frame,
    /// The slots of the introduced sensors.
    pub introduced: Slots,
    pub rules: Rules<W>,
}

/// The vertex of a forget node.
pub struct Forgotten {
    pub slot: usize,
    pub price: u32,
    pub choice: Choices,
}

pub struct Builder<'r, 'b, const W: usize> {
    pub frame: &'r Frame,
    pub table: Table<W>,
    pub pruning: Pruning<W>,
    /// Loaded with the table that was built last.
    pub index: &'r Index,
    pub candidates: &'r mut Candidates<W>,
    pub trail: &'r mut Trail,
    /// Bytes held by the tables on the stack.
    pub held: usize,
    pub budget: &'r mut Budget<'b>,
}

/// One side of a join, made ready for one `Y` at a time.
struct Side<'s, const W: usize> {
    widened: &'s Widened<'s, W>,
    carry: Rules<W>,
    introduce: Rewrite<W>,
    into_frame: Rewrite<W>,
    /// In the widened frame.
    states: Vec<State<W>>,
}

impl<'s, const W: usize> Side<'s, W> {
    fn new(widened: &'s Widened<'s, W>, frame: &Frame) -> Self {
        let carry = Rules::carry(&widened.frame, frame);
        Side { widened, carry, introduce: Rewrite::new(), into_frame: Rewrite::new(), states: Vec::new() }
    }

    #[inline]
    fn load(&mut self, chosen: Slots, states: &[State<W>]) {
        self.introduce.load(&self.widened.rules, chosen);
        self.into_frame.load(&self.carry, chosen);
        self.states.clear();
        self.states.extend(states.iter().map(|state| State { bits: self.introduce.apply(state.bits), ..*state }));
    }
}

impl<const W: usize> Builder<'_, '_, W> {
    pub fn forget(&mut self, old: &Widened<W>, vertex: Forgotten) -> Result<(), Outcome> {
        let rules = Rules::forget(&old.frame, self.frame, vertex.slot);
        let own: Slots = 1 << vertex.slot;
        let mut introduce = Rewrite::new();
        let mut forget = Rewrite::new();
        for (stored, states) in old.table.groups() {
            let (unchosen, chosen) = if old.introduced & own != 0 {
                (states, states)
            } else if stored & own == 0 {
                (states, old.table.states(self.index, stored | own))
            } else if old.table.states(self.index, stored & !own).is_empty() {
                (&[][..], states)
            } else {
                continue;
            };
            for added in subsets_of(old.introduced & !own) {
                let others = stored & !own | added;
                self.pruning.load(others);
                self.budget.spend(2 * GROUP_WORK + WORD_WORK * W * (unchosen.len() + chosen.len()));
                let cases =
                    [(unchosen, others, 0, Choices::EMPTY), (chosen, others | own, vertex.price, vertex.choice)];
                for (states, all, price, added) in cases.into_iter().filter(|(states, ..)| !states.is_empty()) {
                    introduce.load(&old.rules, all);
                    forget.load(&rules, all);
                    for state in states {
                        let bits = introduce.apply(state.bits);
                        if !bits.meets(rules.reject)
                            && let Some(bits) = self.pruning.apply(forget.apply(bits))
                        {
                            let state = State { bits, cost: state.cost + price, ..*state };
                            self.candidates.push(Candidate { state, added });
                        }
                    }
                }
                self.finish_group(others)?;
            }
        }
        Ok(())
    }

    pub fn join(&mut self, left: &Widened<W>, right: &Widened<W>) -> Result<(), Outcome> {
        let contest_rules = Rules::contest(&left.frame, &right.frame);
        let mut contest = Rewrite::new();
        let join = Join::new(self.frame);
        let [mut left_side, mut right_side] = [left, right].map(|side| Side::new(side, self.frame));
        let mut carried = Vec::new();
        for (stored, left_states) in left.table.groups() {
            for chosen in subsets_of(left.introduced).map(|added| stored | added) {
                let right_states = right.table.states(self.index, chosen & !right.introduced);
                self.budget.spend(WORD_WORK);
                if right_states.is_empty() {
                    continue;
                }
                self.budget.spend(2 * GROUP_WORK);
                self.pruning.load(chosen);
                contest.load(&contest_rules, chosen);
                left_side.load(chosen, left_states);
                right_side.load(chosen, right_states);
                let is_large = left_states.len() * right_states.len() > HASHED_PRODUCT;
                if is_large {
                    self.thin_out(&mut left_side);
                    self.thin_out(&mut right_side);
                }
                carried.clear();
                carried.extend(left_side.states.iter().map(|state| left_side.into_frame.apply(state.bits)));
                for b in &right_side.states {
                    let b_bits = right_side.into_frame.apply(b.bits);
                    let contested = contest.apply(b.bits);
                    for (a, &a_bits) in left_side.states.iter().zip(&carried).filter(|(a, _)| !a.bits.meets(contested))
                    {
                        let Some(bits) = self.pruning.apply(join.apply(a_bits, b_bits)) else { continue };
                        let candidate =
                            Candidate { state: State { bits, cost: a.cost + b.cost, ..*a }, added: b.choices };
                        if is_large {
                            self.candidates.push_hashed(candidate, self.trail);
                        } else {
                            self.candidates.push(candidate);
                        }
                    }
                    self.budget.spend(WORD_WORK * W * carried.len());
                    if is_large {
                        self.check_limits()?;
                    }
                }
                self.finish_group(chosen)?;
            }
        }
        Ok(())
    }

    /// Introduced sensors clear bits, which lets more states dominate others.
    fn thin_out(&mut self, side: &mut Side<W>) {
        if side.widened.introduced != 0 {
            for state in side.states.drain(..) {
                self.candidates.push(Candidate { state, added: Choices::EMPTY });
            }
            self.budget.spend(self.candidates.prune(self.trail));
            side.states.extend(self.candidates.settled(self.trail));
            self.candidates.clear();
        }
    }

    #[inline]
    fn finish_group(&mut self, chosen: Slots) -> Result<(), Outcome> {
        self.check_limits()?;
        self.budget.spend(self.candidates.prune(self.trail));
        self.candidates.move_into(&mut self.table, chosen, self.trail);
        Ok(())
    }

    #[inline]
    fn check_limits(&mut self) -> Result<(), Outcome> {
        // The table doubles its arena when that fills, so room for that must be there first.
        let needed = self.held + 2 * self.table.memory() + self.candidates.memory() + self.trail.memory();
        if needed > self.budget.memory.min(usize::MAX / 8) {
            return Err(Outcome::OutOfMemory);
        }
        if self.budget.is_stopped() { Err(Outcome::Stopped) } else { Ok(()) }
    }
}
