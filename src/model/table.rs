//! A table of many-valued cells: rows are items, columns are tests.

use super::hash::{Map, Set, number_of};
use super::{Item, Sensor};
use std::ops::ControlFlow;

/// The cell that differs from nothing.
pub const UNKNOWN: u32 = 0;

/// Sides with at most this many pairs between them are compared directly rather than split further.
const DIRECT_PAIRS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    rows: usize,
    columns: usize,
    /// Row after row. Each column numbers its values from 1 in order of first appearance.
    cells: Vec<u32>,
    /// This many columns, the last ones, count as chosen already and are no sensors.
    given: usize,
}

/// Pairs of rows that the first `depth` chosen columns do not separate: within `left`, or across the two.
struct Pending {
    left: Vec<Item>,
    right: Option<Vec<Item>>,
    depth: usize,
}

fn differ(a: u32, b: u32) -> bool {
    (a != b) & (a != UNKNOWN) & (b != UNKNOWN)
}

impl Table {
    /// `cells` holds row after row, with any numbers for the values.
    pub fn new(rows: usize, columns: usize, mut cells: Vec<u32>) -> Table {
        // Most columns have a handful of values, which a scan finds faster than a hash.
        const SCANNED: usize = 8;
        let mut first_values = vec![[UNKNOWN; SCANNED]; columns];
        let mut later_values: Vec<Map<u32, u32>> = vec![Map::default(); columns];
        for row in cells.chunks_mut(columns.max(1)) {
            for (column, cell) in row.iter_mut().enumerate().filter(|(_, cell)| **cell != UNKNOWN) {
                let known = &mut first_values[column];
                *cell = 1 + match known.iter().position(|&value| value == *cell || value == UNKNOWN) {
                    Some(at) => {
                        known[at] = *cell;
                        at as u32
                    }
                    None => SCANNED as u32 + number_of(&mut later_values[column], *cell),
                };
            }
        }
        Table { rows, columns, cells, given: 0 }
    }

    pub fn row_count(&self) -> usize {
        self.rows
    }

    pub fn column_count(&self) -> usize {
        self.columns
    }

    pub fn sensor_count(&self) -> usize {
        self.columns - self.given
    }

    pub fn given_columns(&self) -> std::ops::Range<Sensor> {
        self.sensor_count() as u32..self.columns as u32
    }

    pub fn row(&self, row: Item) -> &[u32] {
        &self.cells[row as usize * self.columns..][..self.columns]
    }

    pub fn cell(&self, row: Item, column: Sensor) -> u32 {
        self.cells[row as usize * self.columns + column as usize]
    }

    pub fn has_unknowns(&self) -> bool {
        self.cells.contains(&UNKNOWN)
    }

    /// The cells column after column.
    pub fn by_column(&self) -> Vec<Vec<u32>> {
        let mut columns = vec![Vec::with_capacity(self.rows); self.columns];
        // A band of columns at a time stays in the cache.
        for (band, columns) in columns.chunks_mut(64).enumerate() {
            for row in 0..self.rows as u32 {
                columns.iter_mut().zip(&self.row(row)[64 * band..]).for_each(|(column, &cell)| column.push(cell));
            }
        }
        columns
    }

    /// The distinct rows of the `free` and the `given` columns.
    pub fn restricted(&self, free: &[Sensor], given: &[Sensor]) -> Table {
        let columns = [free, given].concat();
        let cells = (0..self.rows as u32).flat_map(|row| columns.iter().map(move |&column| self.cell(row, column)));
        let narrow = Table { rows: self.rows, columns: columns.len(), cells: cells.collect(), given: 0 };
        let rows = narrow.distinct_rows();
        let cells = rows.iter().flat_map(|&row| narrow.row(row)).copied().collect();
        Table { rows: rows.len(), columns: narrow.columns, cells, given: given.len() }
    }

    /// The first of each kind of identical rows.
    pub fn distinct_rows(&self) -> Vec<Item> {
        let mut seen = Set::default();
        (0..self.rows as u32).filter(|&row| seen.insert(self.row(row))).collect()
    }

    pub fn separates(&self, column: Sensor, a: Item, b: Item) -> bool {
        differ(self.cell(a, column), self.cell(b, column))
    }

    /// For each column, whether it separates the two rows.
    pub fn differences(&self, a: Item, b: Item) -> impl Iterator<Item = bool> {
        self.row(a).iter().zip(self.row(b)).map(|(&x, &y)| differ(x, y))
    }

    pub fn separators(&self, a: Item, b: Item) -> Vec<Sensor> {
        let mut columns = vec![0; self.columns + 1];
        let mut count = 0;
        for (column, differs) in (0..).zip(self.differences(a, b)) {
            columns[count] = column;
            count += usize::from(differs);
        }
        columns[..count].to_vec()
    }

    /// Visits each pair of `rows` that no `chosen` column separates, once, until `visit` breaks.
    ///
    /// Rows are split by one column after another, so the time is near linear in the cells read plus the pairs
    /// found, unless most cells are unknown.
    pub fn alike_pairs(
        &self,
        rows: Vec<Item>,
        chosen: &[Sensor],
        mut visit: impl FnMut(Item, Item) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut stack = vec![Pending { left: rows, right: None, depth: 0 }];
        while let Some(Pending { mut left, right, depth }) = stack.pop() {
            if depth == chosen.len() || left.len() * right.as_ref().unwrap_or(&left).len() <= DIRECT_PAIRS {
                for (at, &a) in left.iter().enumerate() {
                    for &b in right.as_deref().unwrap_or(&left[..at]) {
                        if !chosen[depth..].iter().any(|&column| self.separates(column, a, b)) {
                            visit(a.min(b), a.max(b))?;
                        }
                    }
                }
                continue;
            }
            let value = |row: &Item| self.cell(*row, chosen[depth]);
            let mut defer = |left: &[Item], right: Option<&[Item]>| {
                if right.map_or(left.len() > 1, |right| !left.is_empty() && !right.is_empty()) {
                    stack.push(Pending { left: left.to_vec(), right: right.map(<[Item]>::to_vec), depth: depth + 1 });
                }
            };
            left.sort_by_key(value);
            let (unknown, known) = left.split_at(left.partition_point(|row| value(row) == UNKNOWN));
            let runs = known.chunk_by(|a, b| value(a) == value(b));
            if let Some(mut right) = right {
                right.sort_by_key(value);
                let holding = |wanted: u32| {
                    &right[right.partition_point(|row| value(row) < wanted)
                        ..right.partition_point(|row| value(row) <= wanted)]
                };
                defer(unknown, Some(&right));
                defer(known, Some(holding(UNKNOWN)));
                runs.for_each(|run| defer(run, Some(holding(value(&run[0])))));
            } else {
                defer(unknown, None);
                defer(unknown, Some(known));
                runs.for_each(|run| defer(run, None));
            }
        }
        ControlFlow::Continue(())
    }

    /// Roughly the work of [`Self::missed_sets`]. Unknown cells send a row down every branch, and a few rows tell
    /// how common they are.
    pub fn search_work(&self, chosen: usize) -> usize {
        let sample = &self.cells[..self.cells.len().min(2_000)];
        let unknown = sample.iter().filter(|&&cell| cell == UNKNOWN).count() as f64 / sample.len().max(1) as f64;
        let rows = (self.rows as f64).powf(1.0 + unknown.sqrt()) as usize;
        10 * rows * (chosen + 1) + 200 * self.columns
    }

    /// See [`super::Implicit::missed_sets`]. Gives the shortest sets of a larger sample.
    pub fn missed_sets(&self, chosen: &[Sensor], limit: usize) -> Vec<Vec<Sensor>> {
        let sample = (4 * limit).max(2_000_000 / (self.columns + 16));
        let mut pairs = Vec::new();
        let chosen: Vec<Sensor> = self.given_columns().chain(chosen.iter().copied()).collect();
        let _ = self.alike_pairs((0..self.rows as u32).collect(), &chosen, |a, b| {
            let length: u32 = self.differences(a, b).map(u32::from).sum();
            if length > 0 {
                pairs.push((length, a, b));
            }
            if pairs.len() < sample { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        pairs.sort_unstable();
        let mut seen = Set::default();
        let sets = pairs.iter().map(|&(_, a, b)| self.separators(a, b));
        sets.filter(|set| seen.insert(set.clone())).take(limit).collect()
    }
}
