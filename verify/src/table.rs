//! Plain CSV tables: a header, then a name and the cells of each item. Empty, `?` and `NA` cells are unknown, and
//! letter case and trailing zeros do not count.

use crate::Verdict;
use std::collections::{BTreeMap, HashMap, HashSet};

const UNKNOWN: u32 = 0;

pub struct Table {
    tests: usize,
    rows: Vec<(String, Vec<u32>)>,
}

fn differ(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).any(|(&x, &y)| x != y && x != UNKNOWN && y != UNKNOWN)
}

impl Table {
    pub fn parse(text: &str) -> Verdict<Table> {
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let tests = reader.headers().map_err(|error| error.to_string())?.len() - 1;
        let mut values: HashMap<String, u32> = ["", "?", "na"].map(|word| (word.into(), UNKNOWN)).into();
        let mut value = |cell: &str| {
            let is_decimal = cell.contains('.') && cell.parse::<f64>().is_ok() && !cell.contains(['e', 'E']);
            let next = values.len() as u32;
            *values
                .entry(if is_decimal { cell.trim_end_matches('0').trim_end_matches('.') } else { cell }.to_lowercase())
                .or_insert(next)
        };
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            rows.push((record[0].to_owned(), record.iter().skip(1).map(&mut value).collect()));
        }
        Ok(Table { tests, rows })
    }

    pub fn test_count(&self) -> usize {
        self.tests
    }

    /// Every two rows that some test separates must be separated by a chosen one.
    pub fn check(&self, chosen: &[usize]) -> Verdict<()> {
        let (mut groups, mut distinct) = (BTreeMap::<Vec<u32>, Vec<usize>>::new(), HashSet::new());
        for (at, (_, cells)) in self.rows.iter().enumerate().filter(|(_, row)| distinct.insert(&row.1)) {
            groups.entry(chosen.iter().map(|&test| cells[test]).collect()).or_default().push(at);
        }
        for (reading, group) in &groups {
            // A reading without unknowns can be mistaken for another only if that one has some.
            let others = groups.iter().take(if reading.contains(&UNKNOWN) { groups.len() } else { 0 });
            let alike = others.filter(|(other, _)| !differ(reading, other)).flat_map(|(_, rows)| rows);
            for &a in group.iter().chain(alike) {
                if let Some(&b) = group.iter().find(|&&b| differ(&self.rows[a].1, &self.rows[b].1)) {
                    let [a, b] = [a.min(b), a.max(b)].map(|row| format!("item {} ({})", row + 1, self.rows[row].0));
                    return Err(format!("{a} and {b} look alike"));
                }
            }
        }
        Ok(())
    }
}
