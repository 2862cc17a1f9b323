//! Where each conflict bit sits in the states of one table.
//!
//! `bare` and `clash` sit side by side at their item's slot. A `taken` bit stands for one outside trace, and is
//! set when that trace's part of `Y` is taken. A pair has a `tie` bit only once a forgotten sensor sees both; until
//! then they are tied exactly when both are bare with equal σ. Bits keep their places from one table to the next.

use super::bag::{Bag, BagItem, Trace};
use super::plan::{Plan, inputs};
use crate::decompose::Step;

pub fn bare(item: &BagItem) -> usize {
    2 * item.slot
}

pub fn clash(item: &BagItem) -> usize {
    2 * item.slot + 1
}

#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// Rising.
    pub slots: [usize; 2],
    pub bit: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Taken {
    pub trace: Trace,
    pub bit: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub bag: Bag,
    pub ties: Vec<Tie>,
    /// Sorted by trace.
    pub taken: Vec<Taken>,
    free_bits: Vec<usize>,
    next_bit: usize,
}

impl Frame {
    /// The frame after step `at`, given the frames on the stack before it.
    pub fn after<'a>(plan: &Plan, at: usize, mut stack: impl DoubleEndedIterator<Item = &'a Frame>) -> Frame {
        let step = plan.steps[at];
        let right = if step == Step::Join { stack.next_back() } else { None };
        let Some(old) = stack.next_back().filter(|_| step != Step::Leaf) else {
            return Frame { next_bit: 2 * plan.slot_count, ..Frame::default() };
        };
        let mut new = old.clone();
        match step {
            Step::Leaf => {}
            Step::Introduce(vertex) => new.bag.add(&plan.vertices, vertex, plan.slot_of[vertex as usize].into()),
            Step::Forget(vertex) => {
                let slot = plan.slot_of[vertex as usize].into();
                new.bag.remove(slot);
                new.free_bits.extend(new.ties.extract_if(.., |tie| tie.slots.contains(&slot)).map(|tie| tie.bit));
                let seen = old.bag.items.iter().filter(|item| item.trace.sensors >> slot & 1 == 1);
                for (a, b) in seen.clone().flat_map(|a| seen.clone().map(move |b| (a, b))) {
                    if a.slot < b.slot && a.trace.class == b.trace.class {
                        new.ensure_tie([a.slot, b.slot]);
                    }
                }
            }
            Step::Join => {
                let right = right.expect("a join has two tables");
                new.bag.join(&right.bag, &plan.vertices);
                right.ties.iter().for_each(|tie| new.ensure_tie(tie.slots));
            }
        }
        let contested = plan.outside(at).iter().filter(|outside| outside.is_contested).map(|outside| outside.trace);
        new.carry_taken(old, contested);
        new
    }

    /// Gives each contested trace its old bit, or a free one.
    fn carry_taken(&mut self, old: &Frame, contested: impl Iterator<Item = Trace>) {
        const UNPLACED: usize = usize::MAX;
        let mut unclaimed = std::mem::take(&mut self.taken);
        for trace in contested {
            let source = old.taken_index(trace);
            let bit = source.map_or(UNPLACED, |at| std::mem::replace(&mut unclaimed[at].bit, UNPLACED));
            self.taken.push(Taken { trace, bit });
        }
        self.free_bits.extend(unclaimed.iter().map(|taken| taken.bit).filter(|&bit| bit != UNPLACED));
        for at in 0..self.taken.len() {
            if self.taken[at].bit == UNPLACED {
                self.taken[at].bit = self.fresh_bit();
            }
        }
    }

    fn fresh_bit(&mut self) -> usize {
        self.free_bits.pop().unwrap_or_else(|| {
            self.next_bit += 1;
            self.next_bit - 1
        })
    }

    fn ensure_tie(&mut self, slots: [usize; 2]) {
        if self.tie_bit(slots).is_none() {
            let bit = self.fresh_bit();
            self.ties.push(Tie { slots, bit });
        }
    }

    pub fn tie_bit(&self, [a, b]: [usize; 2]) -> Option<usize> {
        self.ties.iter().find(|tie| tie.slots == [a.min(b), a.max(b)]).map(|tie| tie.bit)
    }

    fn taken_index(&self, trace: Trace) -> Option<usize> {
        self.taken.binary_search_by_key(&trace, |taken| taken.trace).ok()
    }

    pub fn taken_bit(&self, trace: Trace) -> Option<usize> {
        self.taken_index(trace).map(|at| self.taken[at].bit)
    }

    pub fn tied_items(&self, tie: &Tie) -> [&BagItem; 2] {
        tie.slots.map(|slot| self.bag.item_in(slot).expect("ties are between bag items"))
    }
}

/// The most bits that any state of the plan needs.
pub fn most_bits(plan: &Plan) -> usize {
    let mut frames = Vec::new();
    let mut most = 0;
    for (at, &step) in plan.steps.iter().enumerate() {
        let frame = Frame::after(plan, at, frames.iter());
        most = most.max(frame.next_bit);
        frames.truncate(frames.len() - inputs(step));
        frames.push(frame);
    }
    most
}
