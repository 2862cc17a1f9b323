//! Local search for tables with so many columns that even one listed pair is long.
//!
//! It holds one column fewer than its best solution. A step takes one column out, counts on the bit planes how much
//! of what is then missed each other column would separate, and swaps the best one in unless that is worse. When no
//! column can be improved on, the missed pairs get heavier.

use crate::model::hash::Map;
use crate::model::probe::reached;
use crate::model::{Bounds, Budget, Engine, Item, Progress, Sensor, Table, for_each_bit};
use crate::search::greedy::{self, Effort};
use crate::search::tally::{Tally, sensor_bits};
use fastrand::Rng;
use std::ops::ControlFlow;

/// Weights are forgotten when so many pairs have one.
const MOST_WEIGHTS: usize = 1_000_000;

pub struct ColumnSwaps<'a> {
    table: &'a Table,
    /// Empty until the first run. The longest untried comes first.
    chosen: Vec<Sensor>,
    extra_weight: Map<[Item; 2], u32>,
    /// Steps since the last that gained.
    idle_steps: usize,
    tally: Tally,
    rng: Rng,
}

impl<'a> ColumnSwaps<'a> {
    pub fn new(table: &'a Table, seed: u64) -> Self {
        let rng = Rng::with_seed(seed);
        ColumnSwaps {
            table,
            chosen: Vec::new(),
            extra_weight: Map::default(),
            idle_steps: 0,
            tally: Tally::default(),
            rng,
        }
    }

    fn weight(&self, pair: &[Item; 2]) -> u64 {
        1 + self.extra_weight.get(pair).map_or(0, |&extra| u64::from(extra))
    }

    /// `None` if the budget is stopped.
    fn missed(&self, budget: &mut Budget) -> Option<Vec<[Item; 2]>> {
        let mut pairs = Vec::new();
        let search = self.table.missed_pairs(&self.chosen, budget, |a, b, _| {
            pairs.push([a, b]);
            ControlFlow::Continue(())
        });
        search.is_continue().then_some(pairs)
    }

    /// A column besides `dropped` that separates the most weight, with that weight.
    fn best_for(&mut self, pairs: &[[Item; 2]], dropped: Sensor, budget: &mut Budget) -> Option<(Sensor, u64)> {
        self.tally.clear();
        for &pair in pairs {
            for_each_bit(&[self.weight(&pair)], |level| self.tally.add(self.table, pair, level, budget));
        }
        let mut best = sensor_bits(self.table, &[dropped]);
        let weight = self.tally.keep_best(&mut best, budget);
        let mut columns = Vec::new();
        for_each_bit(&best, |column| columns.push(column as Sensor));
        self.rng.choice(columns).filter(|_| weight > 0).map(|column| (column, weight))
    }

    fn step(&mut self, budget: &mut Budget, bounds: &Bounds) {
        let dropped = self.chosen.remove(0);
        let Some(mut pairs) = self.missed(budget) else { return self.chosen.insert(0, dropped) };
        if pairs.is_empty() {
            return bounds.offer(&self.chosen);
        }
        let table = self.table;
        let own = pairs.iter().filter(|&&[a, b]| table.separates(dropped, a, b)).map(|pair| self.weight(pair)).sum();
        let best = self.best_for(&pairs, dropped, budget).filter(|&(_, weight)| weight >= own);
        let (added, weight) = best.unwrap_or((dropped, own));
        self.chosen.push(added);
        pairs.retain(|&[a, b]| !table.separates(added, a, b));
        self.idle_steps = if weight > own { 0 } else { self.idle_steps + 1 };
        if pairs.is_empty() {
            reached("a solution by swapping columns");
            bounds.offer(&self.chosen);
            self.chosen.swap_remove(self.rng.usize(..self.chosen.len()));
            self.extra_weight.clear();
        } else if self.idle_steps >= self.chosen.len() {
            self.idle_steps = 0;
            if self.extra_weight.len() > MOST_WEIGHTS {
                self.extra_weight.clear();
            }
            for pair in pairs {
                *self.extra_weight.entry(pair).or_default() += 1;
            }
        }
    }
}

impl Engine for ColumnSwaps<'_> {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        if self.chosen.is_empty() {
            let Some(first) = greedy::columns(self.table, Effort::Quick, budget) else { return Progress::Paused };
            bounds.offer(&first);
            self.chosen = first;
        }
        while !bounds.is_closed() && !self.chosen.is_empty() {
            if budget.is_exhausted() {
                return Progress::Paused;
            }
            self.step(budget, bounds);
        }
        Progress::Done
    }
}
