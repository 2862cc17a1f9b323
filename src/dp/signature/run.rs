//! Builds the tables, one node at a time, by the rules in `transitions`.

use super::frame::Frame;
use super::plan::{Plan, inputs};
use super::table::{Candidate, Candidates, State, Table};
use super::transitions::{Join, Pruning, Rewrite, Rules};
use crate::decompose::Step;
use crate::dp::Slots;
use crate::dp::driver::{Outcome, Run};
use crate::dp::trail::{Choices, Trail};
use crate::model::probe::reached;
use crate::model::{Bits, Budget, Vertex};

/// A product of more states than this is hashed before it is sorted.
const HASHED_PRODUCT: usize = 128;
/// A spare table that is larger is freed, as clearing it for small nodes would cost more than they do.
const SPARE_BYTES: usize = 1 << 14;

type Node<const W: usize> = (Frame, Table<W>);

pub struct SignatureRun<'a, const W: usize> {
    plan: Plan<'a>,
    next: usize,
    stack: Vec<Node<W>>,
    spare: Table<W>,
    candidates: Candidates<W>,
    trail: Trail,
}

/// The table under construction.
struct Builder<'r, 'b, const W: usize> {
    frame: &'r Frame,
    table: Table<W>,
    pruning: Pruning<W>,
    candidates: &'r mut Candidates<W>,
    trail: &'r mut Trail,
    /// Bytes held by the tables on the stack.
    held: usize,
    budget: &'r mut Budget<'b>,
}

impl<'a, const W: usize> SignatureRun<'a, W> {
    pub fn new(plan: Plan<'a>) -> Self {
        reached(match W {
            1 => "states of one word",
            2 => "states of two words",
            8 => "states of eight words",
            _ => "longer states",
        });
        SignatureRun {
            plan,
            next: 0,
            stack: Vec::new(),
            spare: Table::default(),
            candidates: Candidates::new(),
            trail: Trail::default(),
        }
    }
}

impl<const W: usize> Run for SignatureRun<'_, W> {
    fn next_work(&self) -> u64 {
        (match (self.plan.steps[self.next], &self.stack[..]) {
            (Step::Join, [.., (_, left), (_, right)]) => {
                left.groups().map(|(chosen, states)| 4 * W * states.len() * right.states(chosen).len()).sum()
            }
            (Step::Introduce(_) | Step::Forget(_), [.., (_, table)]) => 2 * table.work(),
            _ => 0,
        }) as u64
    }

    fn step(&mut self, budget: &mut Budget) -> Outcome {
        let step = self.plan.steps[self.next];
        let frame = Frame::after(&self.plan, self.next, self.stack.iter().map(|node| &node.0));
        let held = self.stack.iter().map(|node| node.1.memory()).sum();
        self.candidates.clear();
        budget.spend(1_500);
        let mut builder = Builder {
            frame: &frame,
            table: std::mem::take(&mut self.spare),
            pruning: Pruning::new(&frame, self.plan.outside(self.next)),
            candidates: &mut self.candidates,
            trail: &mut self.trail,
            held,
            budget,
        };
        let slot = |vertex: Vertex| usize::from(self.plan.slot_of[vertex as usize]);
        let built = match (step, &self.stack[..]) {
            (Step::Introduce(vertex), [.., old]) => {
                // The next forget prunes anyway; only a table that waits for a join is worth pruning now.
                let prune = matches!(self.plan.steps.get(self.next + 1), Some(Step::Leaf | Step::Join));
                builder.introduce(old, slot(vertex), self.plan.vertices.is_sensor(vertex), prune)
            }
            (Step::Forget(vertex), [.., old]) => builder.forget(old, vertex, slot(vertex)),
            (Step::Join, [.., left, right]) => builder.join(left, right),
            _ => {
                builder.table.insert(0, [State { bits: Bits::EMPTY, cost: 0, choices: Choices::EMPTY }].into_iter());
                Ok(())
            }
        };
        if let Err(outcome) = built {
            return outcome;
        }
        let mut table = builder.table;
        if matches!(step, Step::Forget(_) | Step::Join) {
            budget.spend(table.prune_across(frame.bag.sensor_slots(), &mut self.candidates.kept));
        }

        for (_, mut used) in self.stack.drain(self.stack.len() - inputs(step)..) {
            if used.memory() <= SPARE_BYTES.max(2 * table.memory()) && used.memory() <= SPARE_BYTES + 8 * table.work() {
                used.clear();
                self.spare = used;
            }
        }
        self.stack.push((frame, table));
        self.next += 1;
        if self.next == self.plan.steps.len() {
            let best =
                self.stack[0].1.states(0).iter().min_by_key(|state| state.cost).expect("the network is feasible");
            return Outcome::Solved(self.trail.sensors(best.choices));
        }
        self.trail.collect(|visit| {
            self.stack.iter_mut().flat_map(|node| node.1.states_mut()).for_each(|state| visit(&mut state.choices))
        });
        Outcome::Stepped { forgot: if let Step::Forget(vertex) = step { Some(vertex) } else { None } }
    }

    fn memory(&self) -> usize {
        self.stack.iter().map(|node| node.1.memory()).sum::<usize>() + self.spare.memory() + self.trail.memory()
    }
}

impl<const W: usize> Builder<'_, '_, W> {
    fn introduce(
        &mut self,
        (frame, table): &Node<W>,
        slot: usize,
        is_sensor: bool,
        prune: bool,
    ) -> Result<(), Outcome> {
        let (rules, mut rewrite) = (Rules::introduce(frame, self.frame, slot), Rewrite::new());
        for (chosen, states) in table.groups() {
            for chosen in [chosen, chosen | 1 << slot].into_iter().take(1 + usize::from(is_sensor)) {
                rewrite.load(&rules, chosen);
                self.pruning.load(chosen);
                self.add(states, &rewrite, Choices::EMPTY);
                self.finish_group(chosen, prune)?;
            }
        }
        Ok(())
    }

    fn forget(&mut self, (frame, table): &Node<W>, vertex: Vertex, slot: usize) -> Result<(), Outcome> {
        let (rules, mut rewrite) = (Rules::forget(frame, self.frame, slot), Rewrite::new());
        for (chosen, _) in table.groups() {
            let (without, with) = (chosen & !(1 << slot), chosen | 1 << slot);
            if chosen == with && !table.states(without).is_empty() {
                continue;
            }
            self.pruning.load(without);
            for (old, added) in [(without, Choices::EMPTY), (with, Choices::single(vertex))] {
                rewrite.load(&rules, old);
                self.add(table.states(old), &rewrite, added);
            }
            self.finish_group(without, true)?;
        }
        Ok(())
    }

    fn join(&mut self, (left_frame, left): &Node<W>, (right_frame, right): &Node<W>) -> Result<(), Outcome> {
        let rules = [
            Rules::carry(left_frame, self.frame),
            Rules::carry(right_frame, self.frame),
            Rules::contest(left_frame, right_frame),
        ];
        let (mut rewrites, join) = ([(); 3].map(|()| Rewrite::new()), Join::new(self.frame));
        let mut carried = Vec::new();
        for (chosen, right_states) in right.groups() {
            let left_states = left.states(chosen);
            rewrites.iter_mut().zip(&rules).for_each(|(rewrite, rules)| rewrite.load(rules, chosen));
            let [carry_left, carry_right, contest] = &rewrites;
            self.pruning.load(chosen);
            carried.clear();
            carried.extend(left_states.iter().map(|state| carry_left.apply(state.bits)));
            let hashed = left_states.len() * right_states.len() > HASHED_PRODUCT;
            for b in right_states {
                let (b_bits, contested) = (carry_right.apply(b.bits), contest.apply(b.bits));
                for (a, &a_bits) in left_states.iter().zip(&carried).filter(|(a, _)| !a.bits.meets(contested)) {
                    if let Some(bits) = self.pruning.apply(join.apply(a_bits, b_bits)) {
                        let candidate =
                            Candidate { state: State { bits, cost: a.cost + b.cost, ..*a }, added: b.choices };
                        if hashed { self.candidates.push_hashed(candidate) } else { self.candidates.push(candidate) }
                    }
                }
                self.budget.spend(15 * W * left_states.len());
                if hashed {
                    self.check_limits()?;
                }
            }
            self.finish_group(chosen, true)?;
        }
        Ok(())
    }

    fn add(&mut self, states: &[State<W>], rewrite: &Rewrite<W>, added: Choices) {
        self.budget.spend(15 * W * states.len());
        let price = u32::from(added != Choices::EMPTY);
        for state in states {
            if let Some(bits) = self.pruning.apply(rewrite.apply(state.bits)) {
                self.candidates.push(Candidate { state: State { bits, cost: state.cost + price, ..*state }, added });
            }
        }
    }

    fn finish_group(&mut self, chosen: Slots, prune: bool) -> Result<(), Outcome> {
        self.budget.spend(200 + if prune { self.candidates.prune() } else { 0 });
        self.candidates.move_into(&mut self.table, chosen, self.trail);
        self.check_limits()
    }

    fn check_limits(&mut self) -> Result<(), Outcome> {
        // The table doubles its arena and its index when they fill, so room for that must be there first.
        let needed = self.held + 2 * self.table.memory() + self.candidates.memory() + self.trail.memory();
        if needed > self.budget.memory {
            return Err(Outcome::OutOfMemory);
        }
        if self.budget.is_stopped() { Err(Outcome::Stopped) } else { Ok(()) }
    }
}
