//! Counts, for every column of a table at once, the pairs of rows that it separates.
//!
//! The counters are bit planes. Each level keeps one addend back until it has two, so an addition costs about one
//! full adder for each 64 columns, however high the counts are.

use crate::model::{Budget, Item, Sensor, Table};

struct Level {
    sum: Vec<u64>,
    addend: Vec<u64>,
    has_addend: bool,
}

#[derive(Default)]
pub struct Tally {
    /// Level `i` counts `2^i`.
    levels: Vec<Level>,
    carry: Vec<u64>,
}

impl Tally {
    pub fn clear(&mut self) {
        for level in &mut self.levels {
            level.sum.fill(0);
            level.has_addend = false;
        }
    }

    /// Credits each column that separates the rows with `2^level`.
    pub fn add(&mut self, table: &Table, [a, b]: [Item; 2], level: usize, budget: &mut Budget) {
        budget.spend(30 + 2 * table.planes().word_count());
        table.planes().differences(a, b, &mut self.carry);
        self.carry_into(level);
    }

    fn carry_into(&mut self, first: usize) {
        let words = self.carry.len();
        for at in first.. {
            while self.levels.len() <= at {
                self.levels.push(Level { sum: vec![0; words], addend: vec![0; words], has_addend: false });
            }
            let level = &mut self.levels[at];
            level.has_addend = !level.has_addend;
            if level.has_addend {
                return std::mem::swap(&mut level.addend, &mut self.carry);
            }
            for ((sum, &addend), carry) in level.sum.iter_mut().zip(&level.addend).zip(&mut self.carry) {
                let odd = *sum ^ addend;
                (*sum, *carry) = (odd ^ *carry, *sum & addend | odd & *carry);
            }
        }
    }

    /// Narrows a bitset of columns down to those with the highest count, and returns that count.
    pub fn keep_best(&mut self, columns: &mut [u64], budget: &mut Budget) -> u64 {
        let mut at = 0;
        while at < self.levels.len() {
            if self.levels[at].has_addend {
                self.carry.fill(0);
                self.carry_into(at);
            }
            at += 1;
            // What the top level carries out is mostly nothing, and would otherwise add levels for ever.
            if at + 1 == self.levels.len() && self.levels[at].addend.iter().all(|&word| word == 0) {
                self.levels[at].has_addend = false;
            }
        }
        budget.spend(3 * self.levels.len() * columns.len());
        let mut count = 0;
        for Level { sum, .. } in self.levels.iter().rev() {
            let is_reached = columns.iter().zip(sum).any(|(columns, sum)| columns & sum != 0);
            if is_reached {
                for (columns, sum) in columns.iter_mut().zip(sum) {
                    *columns &= sum;
                }
            }
            count = 2 * count + u64::from(is_reached);
        }
        count
    }
}

/// The table's sensors as a bitset, less the excepted ones.
pub fn sensor_bits(table: &Table, excepted: &[Sensor]) -> Vec<u64> {
    let mut bits = vec![0; table.planes().word_count()];
    let sensors = table.sensor_count();
    bits[..sensors / 64].fill(u64::MAX);
    if !sensors.is_multiple_of(64) {
        bits[sensors / 64] = (1 << (sensors % 64)) - 1;
    }
    for &sensor in excepted {
        bits[sensor as usize / 64] &= !(1 << (sensor % 64));
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::for_each_bit;
    use crate::testing::{for_seeds, reached_if};

    #[test]
    fn the_best_columns_are_those_of_a_plain_count() {
        for_seeds(300, |rng| {
            let columns = rng.usize(1..200);
            let table = Table::new(12, columns, (0..12 * columns).map(|_| rng.u32(..4)).collect());
            let (mut tally, budget) = (Tally::default(), &mut Budget::of(0));
            for _ in 0..3 {
                let mut counts = vec![0; columns];
                tally.clear();
                for _ in 0..rng.usize(..70) {
                    let ([a, b], level) = ([rng.u32(..12), rng.u32(..12)], rng.usize(..3));
                    tally.add(&table, [a, b], level, budget);
                    for column in table.separators(a, b) {
                        counts[column as usize] += 1 << level;
                    }
                }
                let mut bits = sensor_bits(&table, &[]);
                let most = tally.keep_best(&mut bits, budget);
                assert_eq!(counts.iter().max(), Some(&most));
                let mut best = Vec::new();
                for_each_bit(&bits, |column| best.push(column));
                assert!(best.into_iter().eq((0..columns).filter(|&column| counts[column] == most)));
                reached_if(most > 64, "high counts");
            }
        })
        .demand(&[("high counts", 50)]);
    }
}
