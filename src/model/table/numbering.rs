//! Builds a table from cells under any numbers, a row or a column at a time.

use super::{Planes, Table, UNKNOWN};
use crate::model::Lists;
use crate::model::hash::{Map, number_of};
use crate::model::probe::reached;

/// Most columns have a handful of values, which a scan finds faster than a hash.
const SCANNED: usize = 4;
/// With at most so many columns, each can afford an array with the numbers of the values below the limit.
const FEW_COLUMNS: usize = 64;
const LISTED_VALUES: u32 = 1 << 16;

/// Numbers the values of one column from 1, in order of first appearance.
#[derive(Clone, Default)]
struct Numbering {
    first: [u32; SCANNED],
    #[allow(clippy::box_collection, reason = "few columns have one, and all of them should fit the cache")]
    later: Option<Box<Map<u32, u32>>>,
}

impl Numbering {
    #[inline]
    fn of(&mut self, value: u32) -> u32 {
        // Which value comes next is a coin's toss, so this does not branch on it.
        let number: u32 = (1..).zip(self.first).map(|(number, first)| number * u32::from(first == value)).sum();
        let is_known = value != UNKNOWN;
        if (number == 0) & is_known { self.of_rare(value) } else { number * u32::from(is_known) }
    }

    fn of_rare(&mut self, value: u32) -> u32 {
        if let Some(free) = self.first.iter().position(|&first| first == UNKNOWN) {
            self.first[free] = value;
            return 1 + free as u32;
        }
        reached("a number from the map");
        1 + SCANNED as u32 + number_of(self.later.get_or_insert_default(), value)
    }

    fn noted_in(&mut self, numbers: &mut Vec<u32>, value: u32) -> u32 {
        let number = self.of(value);
        if value < LISTED_VALUES {
            numbers.resize(numbers.len().max(1 + value as usize), UNKNOWN);
            numbers[value as usize] = number;
        }
        number
    }

    fn values(self) -> impl Iterator<Item = u32> {
        let mut later: Vec<(u32, u32)> = self.later.into_iter().flat_map(|later| *later).collect();
        later.sort_unstable_by_key(|&(_, number)| number);
        self.first.into_iter().filter(|&value| value != UNKNOWN).chain(later.into_iter().map(|(value, _)| value))
    }
}

pub struct ByRows {
    planes: Planes,
    numberings: Vec<Numbering>,
    /// For each column of a narrow table, the number of each value that it has met, and else zero.
    numbers: Vec<Vec<u32>>,
}

impl ByRows {
    pub fn new(columns: usize) -> ByRows {
        let numbers = vec![Vec::new(); if columns <= FEW_COLUMNS { columns } else { 0 }];
        ByRows { planes: Planes::new(columns), numberings: vec![Numbering::default(); columns], numbers }
    }

    /// The cells are used up.
    pub fn push(&mut self, row: &mut [u32]) {
        let cells = row.iter_mut().zip(&mut self.numberings);
        if self.numbers.is_empty() {
            cells.for_each(|(cell, numbering)| *cell = numbering.of(*cell));
        } else {
            for ((cell, numbering), numbers) in cells.zip(&mut self.numbers) {
                *cell = match numbers.get(*cell as usize) {
                    Some(&number) if number != UNKNOWN => {
                        reached("a number read from the array");
                        number
                    }
                    _ => numbering.noted_in(numbers, *cell),
                };
            }
        }
        self.planes.push(row);
    }

    /// The table, and for each column what its values 1, 2 and so on were given as.
    pub fn finish(self) -> (Table, Lists) {
        (Table::of(self.planes), self.numberings.into_iter().map(Numbering::values).collect())
    }
}

pub struct ByColumns {
    transposed: Planes,
    values: Lists,
}

impl ByColumns {
    pub fn new(rows: usize) -> ByColumns {
        ByColumns { transposed: Planes::new(rows), values: Lists::default() }
    }

    /// The cells are used up.
    pub fn push(&mut self, column: &mut [u32]) {
        let mut numbering = Numbering::default();
        for cell in column.iter_mut() {
            *cell = numbering.of(*cell);
        }
        self.transposed.push(column);
        self.values.push(numbering.values());
    }

    /// As [`ByRows::finish`].
    pub fn finish(self) -> (Table, Lists) {
        (Table::of(self.transposed.transposed()), self.values)
    }
}

impl Table {
    /// The table with value `v` of each column replaced by entry `v − 1` of its list. Also as [`ByRows::finish`].
    pub fn replaced(&self, values: &Lists) -> (Table, Lists) {
        let mut table = ByRows::new(self.column_count());
        for mut row in self.rows().map(|row| self.row(row)) {
            for (cell, values) in row.iter_mut().zip(values.iter()).filter(|(cell, _)| **cell != UNKNOWN) {
                *cell = values[*cell as usize - 1];
            }
            table.push(&mut row);
        }
        table.finish()
    }

    /// `cells` holds row after row, with any numbers for the values.
    pub fn new(rows: usize, columns: usize, mut cells: Vec<u32>) -> Table {
        let mut table = ByRows::new(columns);
        for row in 0..rows {
            table.push(&mut cells[row * columns..][..columns]);
        }
        table.finish().0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::for_seeds;

    #[test]
    fn rows_and_columns_are_numbered_alike() {
        for_seeds(60, |rng| {
            let (rows, width) = (rng.usize(1..60), rng.choice([1, FEW_COLUMNS, FEW_COLUMNS + 1]).unwrap());
            let values: Vec<u32> = (0..12).map(|_| rng.u32(..2 * LISTED_VALUES)).chain([UNKNOWN]).collect();
            let cells: Vec<u32> = (0..rows * width).map(|_| *rng.choice(&values).unwrap()).collect();
            let (mut by_rows, mut by_columns) = (ByRows::new(width), ByColumns::new(rows));
            cells.chunks(width).for_each(|row| by_rows.push(&mut row.to_vec()));
            for column in 0..width {
                by_columns.push(&mut cells[column..].iter().copied().step_by(width).collect::<Vec<_>>());
            }
            assert_eq!(by_rows.finish(), by_columns.finish());
        })
        .demand(&[("a number read from the array", 20), ("a number from the map", 40)]);
    }
}
