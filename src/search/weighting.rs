//! Constraint-weighting local search on listed sets, in the line of RWLS (Gao, Yao, Weise and Li).
//!
//! It holds one sensor fewer than the best solution, swaps one at a time, and makes each set that stays missed
//! heavier until the swaps go its way. A group's one allowed miss is a waiver that moves to its heaviest missed set.

use super::Constraints;
use super::subset::Subset;
use crate::model::{Bounds, Budget, Engine, HARD, Lists, NONE, Progress, Sensor};
use fastrand::Rng;
use std::collections::BinaryHeap;

/// A larger solution is sampled for the sensor to drop, not scanned.
const SAMPLE: usize = 128;
const LAZY_BATCH: usize = 100;
/// Once this many entries were added lazily, the search starts over from the best solution.
const LAZY_ENTRIES: usize = 30_000_000;

#[derive(Clone, Copy)]
struct SetState {
    /// How many chosen sensors or waivers meet it, and the XOR of their numbers.
    count: u32,
    xor: u32,
    weight: i64,
}

pub struct Weighting<'a> {
    constraints: Constraints<'a>,
    lazy: Lists,
    sets_of: Vec<Vec<u32>>,
    states: Vec<SetState>,
    /// The weight that flipping a sensor would gain; negative for a chosen one. The last entry is the waivers'.
    score: Vec<i64>,
    flipped_at: Vec<u64>,
    /// Cleared when a sensor is dropped and set when one of its sets changes, so that a drop is not just undone.
    may_add: Vec<bool>,
    chosen: Subset,
    missed: Subset,
    waived: Vec<u32>,
    /// Chosen sensors that the last addition relieved: the likeliest to drop next.
    relieved: Vec<Sensor>,
    last_added: Sensor,
    step: u64,
    rng: Rng,
}

impl<'a> Weighting<'a> {
    pub fn new(constraints: Constraints<'a>, seed: u64) -> Self {
        let cover = constraints.cover;
        let sets_of: Vec<Vec<u32>> = cover.sets.transposed(cover.sensor_count).iter().map(<[u32]>::to_vec).collect();
        let mut missed = Subset::new(cover.sets.len());
        cover.sets.ids().for_each(|set| missed.insert(set));
        Weighting {
            constraints,
            lazy: Lists::default(),
            states: vec![SetState { count: 0, xor: 0, weight: 1 }; cover.sets.len()],
            score: sets_of.iter().map(|sets| sets.len() as i64).chain([0]).collect(),
            flipped_at: vec![0; cover.sensor_count],
            may_add: vec![true; cover.sensor_count],
            chosen: Subset::new(cover.sensor_count),
            waived: vec![NONE; cover.group_count],
            relieved: Vec::new(),
            last_added: NONE,
            step: 0,
            rng: Rng::with_seed(seed),
            sets_of,
            missed,
        }
    }

    /// Adds `change` to the score of each sensor of the set.
    #[inline]
    fn credit(&mut self, set: u32, change: i64) -> usize {
        let sensors = set_in(self.constraints, &self.lazy, set);
        for &sensor in sensors {
            self.score[sensor as usize] += change;
            self.may_add[sensor as usize] = true;
        }
        10 + sensors.len()
    }

    #[inline]
    fn meet(&mut self, set: u32, by: u32) -> usize {
        let state = &mut self.states[set as usize];
        let SetState { count, xor, weight } = *state;
        (state.count, state.xor) = (count + 1, xor ^ by);
        if count == 1 {
            self.score[xor as usize] += weight;
            self.relieved.push(xor);
        } else if count == 0 {
            self.missed.remove(set);
            return self.credit(set, -weight);
        }
        3
    }

    #[inline]
    fn leave(&mut self, set: u32, by: u32) -> usize {
        let state = &mut self.states[set as usize];
        (state.count, state.xor) = (state.count - 1, state.xor ^ by);
        let SetState { count, xor, weight } = *state;
        if count == 1 {
            self.score[xor as usize] -= weight;
        } else if count == 0 {
            self.missed.insert(set);
            return self.credit(set, weight);
        }
        3
    }

    fn flip(&mut self, sensor: Sensor, budget: &mut Budget) {
        let (score, sets) = (self.score[sensor as usize], std::mem::take(&mut self.sets_of[sensor as usize]));
        if self.chosen.has(sensor) {
            self.chosen.remove(sensor);
            budget.spend(sets.iter().map(|&set| self.leave(set, sensor)).sum());
            self.may_add[sensor as usize] = false;
        } else {
            self.chosen.insert(sensor);
            self.relieved.clear();
            budget.spend(sets.iter().map(|&set| self.meet(set, sensor)).sum());
        }
        (self.score[sensor as usize], self.sets_of[sensor as usize]) = (-score, sets);
        self.flipped_at[sensor as usize] = self.step;
    }

    /// Higher is better to flip; the longest untouched wins a tie.
    #[inline]
    fn merit(&self, sensor: Sensor) -> (i64, u64) {
        (self.score[sensor as usize], !self.flipped_at[sensor as usize])
    }

    fn drop_one(&mut self, budget: &mut Budget) {
        let mut best = None;
        let mut consider = |search: &Self, sensor: Sensor| {
            if sensor != search.last_added {
                best = best.max(Some((search.merit(sensor), sensor)));
            }
        };
        if self.chosen.len() <= SAMPLE {
            self.chosen.iter().for_each(|&sensor| consider(self, sensor));
        } else {
            let from = self.rng.usize(..=self.chosen.len() - SAMPLE / 2);
            self.chosen[from..from + SAMPLE / 2].iter().for_each(|&sensor| consider(self, sensor));
            let is_chosen = |&&sensor: &&Sensor| (sensor as usize) < self.sets_of.len() && self.chosen.has(sensor);
            self.relieved.iter().filter(is_chosen).for_each(|&sensor| consider(self, sensor));
        }
        budget.spend(2 * self.chosen.len().min(SAMPLE));
        if let Some(sensor) = best.map(|best| best.1).or(self.chosen.first().copied()) {
            self.flip(sensor, budget);
        }
    }

    fn add_one(&mut self, budget: &mut Budget) {
        let sensors = set_in(self.constraints, &self.lazy, self.missed.random(&mut self.rng));
        budget.spend(50 + 2 * sensors.len());
        self.last_added = *sensors
            .iter()
            .max_by_key(|&&sensor| (self.may_add[sensor as usize], self.merit(sensor)))
            .expect("no set is empty");
        self.flip(self.last_added, budget);
    }

    fn raise_weights(&mut self, budget: &mut Budget) {
        for &set in self.missed.iter() {
            self.states[set as usize].weight += 1;
            let sensors = set_in(self.constraints, &self.lazy, set);
            budget.spend(4 + sensors.len());
            sensors.iter().for_each(|&sensor| self.score[sensor as usize] += 1);
        }
    }

    fn move_waivers(&mut self) {
        let waiver = self.sets_of.len() as u32;
        for at in (0..if self.waived.is_empty() { 0 } else { self.missed.len() }).rev() {
            let set = self.missed[at];
            let Some(&group) = self.constraints.cover.group_of.get(set as usize).filter(|&&group| group != HARD) else {
                continue;
            };
            let holder = self.waived[group as usize];
            let held = self.states.get(holder as usize);
            if held.is_none_or(|held| held.count > 1 || held.weight < self.states[set as usize].weight) {
                self.meet(set, waiver);
                if holder != NONE {
                    self.leave(holder, waiver);
                }
                self.waived[group as usize] = set;
            }
        }
    }

    /// Adds the sensor that gains most until no set is missed, then drops those that became spare.
    fn complete_greedily(&mut self, budget: &mut Budget) {
        let unchosen = (0..self.sets_of.len() as u32).filter(|&sensor| self.score[sensor as usize] > 0);
        let mut queue: BinaryHeap<_> = unchosen.map(|sensor| (self.score[sensor as usize], sensor)).collect();
        while let Some((listed, sensor)) = queue.pop().filter(|_| !self.missed.is_empty()) {
            budget.spend(60);
            match self.score[sensor as usize] {
                score if score == listed => self.flip(sensor, budget),
                score if score > 0 => queue.push((score, sensor)),
                _ => {}
            }
        }
        for at in (0..self.chosen.len()).rev() {
            if self.score[self.chosen[at] as usize] == 0 {
                self.flip(self.chosen[at], budget);
            }
        }
    }

    /// Lists constraints that the chosen sensors miss, and says whether there were any.
    fn load_missed(&mut self, budget: &mut Budget) -> bool {
        let Some(unlisted) = self.constraints.unlisted else { return false };
        budget.spend(unlisted.work(self.chosen.len()));
        let missed = unlisted.missed_sets(&self.chosen, LAZY_BATCH + self.chosen.len());
        for sensors in &missed {
            let set = self.states.len() as u32;
            sensors.iter().for_each(|&sensor| self.sets_of[sensor as usize].push(set));
            self.lazy.push(sensors.iter().copied());
            self.states.push(SetState { count: 0, xor: 0, weight: 1 });
            self.missed.grow();
            self.missed.insert(set);
            budget.spend(10 * self.credit(set, 1));
        }
        !missed.is_empty()
    }

    fn adopt(&mut self, solution: &[Sensor], budget: &mut Budget) {
        let wanted = crate::model::bitset(self.sets_of.len(), solution);
        for sensor in 0..self.sets_of.len() as u32 {
            if wanted[sensor as usize] != self.chosen.has(sensor) {
                self.flip(sensor, budget);
            }
        }
        self.move_waivers();
    }
}

#[inline]
fn set_in<'s>(constraints: Constraints<'s>, lazy: &'s Lists, set: u32) -> &'s [Sensor] {
    let listed = &constraints.cover.sets;
    set.checked_sub(listed.len() as u32).map_or_else(|| &listed[set], |at| &lazy[at])
}

impl Engine for Weighting<'_> {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        if self.lazy.entry_count() > LAZY_ENTRIES.min(budget.memory / 16) {
            *self = Weighting::new(self.constraints, self.rng.u64(..));
        }
        while self.step == 0 && !budget.is_stopped() {
            self.complete_greedily(budget);
            if !self.load_missed(budget) {
                bounds.offer(&self.chosen);
                self.step = 1;
            }
        }
        if bounds.upper() < self.chosen.len() {
            self.adopt(&bounds.best(), budget);
        }
        while !bounds.is_closed() {
            if budget.is_exhausted() {
                return Progress::Paused;
            }
            self.step += 1;
            if self.missed.is_empty() && !self.load_missed(budget) {
                budget.spend(self.chosen.len() / 4);
                bounds.offer(&self.chosen);
                if self.chosen.is_empty() {
                    break;
                }
                self.drop_one(budget);
            } else {
                self.drop_one(budget);
                self.add_one(budget);
                self.raise_weights(budget);
            }
            self.move_waivers();
        }
        Progress::Done
    }
}
