//! A changing choice of columns, with the pairs of rows that it separates no more often than is asked.

use super::scan::Scan;
use crate::model::probe::reached;
use crate::model::{Budget, Column, Item, Planes, Sensor, Table, for_each_bit};
use std::ops::ControlFlow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Close {
    /// Rising.
    pub rows: [Item; 2],
    /// The chosen and the given columns that separate them, and how many must.
    count: u32,
    need: u32,
}

impl Close {
    pub fn is_short(&self) -> bool {
        self.count < self.need
    }
}

pub struct Panel {
    table: Arc<Table>,
    by_column: Planes,
    chosen: Vec<Sensor>,
    /// The chosen columns in their places, and then the given columns.
    cells: Planes,
    /// Without those that only given columns separate, if those are fewer than is asked.
    close: Vec<Close>,
    most_close: usize,
    scan: Scan,
    /// What it took to find all close pairs afresh.
    search_work: u64,
}

fn in_use(table: &Table, chosen: &[Sensor]) -> Vec<Sensor> {
    chosen.iter().copied().chain(table.given_columns()).collect()
}

impl Panel {
    /// `None` if the budget is stopped or there are more close pairs than `most_close`, here and below.
    pub fn new(table: Arc<Table>, chosen: Vec<Sensor>, most_close: usize, budget: &mut Budget) -> Option<Panel> {
        let cells = table.planes().with_columns(&in_use(&table, &chosen));
        let scan = Scan::new(&table);
        let mut panel = Panel {
            by_column: table.planes().transposed(),
            table,
            chosen,
            cells,
            close: Vec::new(),
            most_close,
            scan,
            search_work: 0,
        };
        panel.search_afresh(budget)?;
        Some(panel)
    }

    pub fn chosen(&self) -> &[Sensor] {
        &self.chosen
    }

    pub fn close(&self) -> &[Close] {
        &self.close
    }

    #[inline]
    pub fn for_each_separating_place(&self, [a, b]: [Item; 2], mut visit: impl FnMut(usize)) {
        for word in 0..self.chosen.len().div_ceil(64) {
            for_each_bit(&[self.cells.difference(a, b, word)], |bit| {
                if 64 * word + bit < self.chosen.len() {
                    visit(64 * word + bit);
                }
            });
        }
    }

    fn search_afresh(&mut self, budget: &mut Budget) -> Option<()> {
        let before = budget.spent();
        let table = self.table.clone();
        let asked = table.differences();
        let mut close = Vec::new();
        let search = table.close_pairs(&self.chosen, asked, budget, |rows @ [a, b], count, budget| {
            let need = if count == asked { asked } else { table.planes().count_up_to(a, b, asked, budget) };
            let mut may_change = count < need || need == asked;
            self.for_each_separating_place(rows, |_| may_change = true);
            if may_change {
                close.push(Close { rows, count, need });
            }
            if close.len() > self.most_close { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        self.close = close;
        self.search_work = budget.spent() - before;
        search.continue_value()
    }

    pub fn add(&mut self, column: Sensor, budget: &mut Budget) {
        budget.spend(8 * self.table.row_count() * self.cells.plane_count() + 5 * self.close.len());
        self.chosen.push(column);
        self.cells = self.table.planes().with_columns(&in_use(&self.table, &self.chosen));
        let (gained, asked) = (self.by_column.column(column), self.table.differences());
        self.close.retain_mut(|close| {
            close.count += u32::from(gained.separates(close.rows));
            close.count <= asked
        });
    }

    /// Drops the column at this place, and puts another there or else the last one.
    pub fn replace(&mut self, place: usize, added: Option<Sensor>, budget: &mut Budget) -> Option<()> {
        let rows = self.table.row_count();
        budget.spend(8 * rows * self.cells.plane_count() + 5 * self.close.len());
        let lost = self.by_column.column(self.chosen[place]);
        let gained = added.map_or_else(|| Column::unknown(rows), |column| self.by_column.column(column));
        if let Some(added) = added {
            self.chosen[place] = added;
            self.cells.set_column(place as u32, &gained);
        } else {
            self.chosen.swap_remove(place);
            self.cells = self.table.planes().with_columns(&in_use(&self.table, &self.chosen));
        }
        if Scan::expected_work(rows) > self.search_work {
            reached("close pairs found afresh");
            return self.search_afresh(budget);
        }

        reached("close pairs kept up to date");
        let asked = self.table.differences();
        self.close.retain_mut(|close| {
            close.count = close.count + u32::from(gained.separates(close.rows)) - u32::from(lost.separates(close.rows));
            close.count <= asked
        });
        // A pair that was not close has come so only by losing a column, and then has just enough.
        let Panel { table, cells, close, scan, .. } = self;
        scan.losing_pairs(cells, &lost, &gained, budget, |rows| {
            if cells.difference_count(rows[0], rows[1]) == asked && table.is_pair(rows[0], rows[1]) {
                close.push(Close { rows, count: asked, need: asked });
            }
        })?;
        (self.close.len() <= self.most_close).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Vectors;
    use crate::testing::{for_seeds, reached_if, table_with_gaps, with_noise};

    fn plainly_close(table: &Table, chosen: &[Sensor]) -> Vec<Close> {
        let asked = table.differences();
        let close = table.pairs().filter_map(|(a, b)| {
            let all = table.separators(a, b);
            let is_given = |column: &&Sensor| table.given_columns().contains(column);
            let count = all.iter().filter(|column| is_given(column) || chosen.contains(column)).count() as u32;
            let need = asked.min(all.len() as u32);
            let is_settled = need < asked && all.iter().all(|column| is_given(&column));
            (count <= asked && !is_settled).then_some(Close { rows: [a, b], count, need })
        });
        let mut close: Vec<Close> = close.collect();
        close.sort_unstable();
        close
    }

    #[test]
    fn the_close_pairs_are_those_of_a_plain_count_after_any_swaps() {
        for_seeds(300, |rng| {
            let (rows, columns) = (rng.usize(2..70), rng.choice([6, 20, 90]).unwrap());
            let table = table_with_gaps(rows, columns, rng.f64(), rng);
            let all: Vec<Sensor> = (0..columns as u32).collect();
            let table = with_noise(table, &all, rng);
            let (free, given) = all.split_at(columns - rng.usize(..3));
            let table = Arc::new(table.restricted(free, given).with_differences(rng.u32(1..6)));
            let budget = &mut Budget::of(0);
            for vectors in Vectors::available() {
                let chosen = free.iter().copied().filter(|&column| column == 0 || rng.u8(..5) > 0).collect();
                let mut panel = Panel::new(table.clone(), chosen, usize::MAX, budget).unwrap();
                panel.scan.vectors = vectors;
                for _ in 0..panel.chosen.len().min(8) {
                    let added = Some(rng.u32(..free.len() as u32)).filter(|column| !panel.chosen.contains(column));
                    panel.search_work = if rng.u8(..8) == 0 { 0 } else { u64::MAX };
                    match added.filter(|_| rng.u8(..4) == 0) {
                        Some(column) => panel.add(column, budget),
                        None => panel.replace(rng.usize(..panel.chosen.len()), added, budget).unwrap(),
                    }
                    let mut close = panel.close.clone();
                    close.sort_unstable();
                    assert_eq!(close, plainly_close(&table, &panel.chosen));
                    reached_if(panel.chosen.len() > 64 && !close.is_empty(), "close pairs of a long panel");
                }
            }
        })
        .demand(&[
            ("close pairs kept up to date", 250),
            ("close pairs found afresh", 100),
            ("close pairs of a long panel", 15),
        ]);
    }
}
