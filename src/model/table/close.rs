//! Finds the pairs of rows that few columns separate.
//!
//! The columns are dealt into one hand more than may differ, so such a pair is alike in some hand. Where the hands are too
//! short to tell most rows apart, all pairs are compared instead.

use super::planes::Glance;
use super::{Asked, Planes};
use crate::model::probe::{Threshold, reached};
use crate::model::{Budget, Item, Vectors};
use fastrand::Rng;
use std::ops::ControlFlow;

/// So many random pairs show how often a pair is alike in a hand.
const DRAWS: Threshold = Threshold { usual: 200, lowered: 1 };
/// Following up such a pair takes as long as comparing so many words directly.
const WORDS_PER_FOLLOW_UP: usize = 30;

impl Planes {
    /// Visits each pair of `rows` that is asked for and that at most so many columns separate, once, with their number. It breaks
    /// when `visit` does or the budget is stopped.
    pub fn close_pairs(
        &self,
        rows: &[Item],
        asked: Asked,
        most: u32,
        budget: &mut Budget,
        mut visit: impl FnMut([Item; 2], u32, &mut Budget) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let hand_count = 1 + self.column_count().min(most as usize);
        let hand = |first: usize| Vec::from_iter((first as u32..self.column_count() as u32).step_by(hand_count));
        budget.spend(self.row_count() * self.plane_count() * self.column_count());
        let hands = Vec::from_iter((0..hand_count).map(|first| self.with_columns(&hand(first))));
        if self.are_too_short(&hands, rows) {
            return self.compare_all(rows, asked, most, budget, visit);
        }
        reached("close pairs found by hands");
        for (at, hand) in hands.iter().enumerate() {
            hand.alike_pairs(rows.to_vec(), asked, budget, |a, b, budget| {
                budget.spend(10);
                let found = self.count_up_to(a, b, most.saturating_add(1), budget);
                let is_new = || hands[..at].iter().all(|earlier| earlier.first_difference(a, b, 0).is_some());
                if found <= most && is_new() { visit([a, b], found, budget) } else { ControlFlow::Continue(()) }
            })?;
        }
        ControlFlow::Continue(())
    }

    fn are_too_short(&self, hands: &[Planes], rows: &[Item]) -> bool {
        let mut rng = Rng::with_seed(0);
        let draws = (0..DRAWS.get()).filter_map(|_| Some([*rng.choice(rows)?, *rng.choice(rows)?]));
        let alike_hands =
            |[a, b]: [Item; 2]| hands.iter().filter(|hand| hand.first_difference(a, b, 0).is_none()).count();
        let follow_ups: usize = draws.filter(|[a, b]| a != b).map(alike_hands).sum();
        WORDS_PER_FOLLOW_UP * follow_ups > DRAWS.get() * (1 + self.word_count())
    }

    /// Safe: a glance shows only columns in which the rows differ for sure, so it never counts too many.
    fn compare_all(
        &self,
        rows: &[Item],
        asked: Asked,
        most: u32,
        budget: &mut Budget,
        mut visit: impl FnMut([Item; 2], u32, &mut Budget) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        reached("close pairs found among all");
        let of_word = |word: usize| Vec::from_iter(rows.iter().map(|&row| self.glance(row, word)));
        let glances: Vec<Vec<Glance>> = (0..self.word_count()).map(of_word).collect();
        let (vectors, mut counts) = (Vectors::widest(), vec![0; rows.len()]);
        for (at, &a) in rows.iter().enumerate() {
            let counts = &mut counts[..at];
            counts.fill(0);
            vectors.run(
                #[inline(always)]
                || {
                    for word in &glances {
                        let own = word[at];
                        for (count, &other) in counts.iter_mut().zip(word) {
                            *count += own.differences(other).count_ones();
                        }
                    }
                },
            );
            budget.spend(20 + at * (1 + glances.len()) / 2);
            for (&b, _) in rows.iter().zip(&*counts).filter(|&(_, &count)| count <= most) {
                let found = self.count_up_to(a, b, most.saturating_add(1), budget);
                if found <= most && asked.holds(a, b, budget) {
                    visit([a.min(b), a.max(b)], found, budget)?;
                }
            }
            if budget.is_stopped() {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Sensor;
    use crate::testing::{for_seeds, table_with_gaps, with_noise};

    #[test]
    fn the_close_pairs_are_those_of_a_plain_count() {
        for_seeds(400, |rng| {
            let (rows, columns) = (rng.usize(1..50), rng.choice([3, 20, 70, 140]).unwrap());
            let table = table_with_gaps(rows, columns, 0.0, rng);
            let all = Vec::from_iter(0..columns as Sensor);
            let table = with_noise(table, &all, rng);
            let most = if rng.bool() { rng.u32(1..4) } else { rng.u32(1..columns as u32 + 2) };
            let mut found = Vec::new();
            let _ = table.close_pairs(&all, most, &mut Budget::of(0), |pair, count, _| {
                found.push((pair, count as usize));
                ControlFlow::Continue(())
            });
            let counted = table.pairs().map(|(a, b)| ([a, b], table.separators(a, b).len()));
            let mut close = Vec::from_iter(counted.filter(|&(_, count)| count <= most as usize));
            found.sort_unstable();
            close.sort_unstable();
            assert_eq!(found, close);
        })
        .demand(&[("close pairs found by hands", 30), ("close pairs found among all", 100)]);
    }
}
