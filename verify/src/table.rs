//! Plain CSV tables: a header, then a name and the cells of each item. Empty cells and [`GAPS`] are unknown. Letter
//! case, trailing zeros and the order of a genotype's alleles do not count.

use crate::Verdict;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

const UNKNOWN: u32 = 0;
const GAPS: [&str; 11] = ["", "?", "na", "nan", "n/a", "#n/a", "null", "<na>", "./.", ".|.", "nocall"];
const TITLES_OF_EDGES: [&str; 8] = ["target", "to", "dst", "dest", "destination", "node2", "vertex2", "id2"];

pub struct Table {
    tests: Vec<String>,
    rows: Vec<(String, Vec<u32>)>,
}

fn differ(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).any(|(&x, &y)| x != y && x != UNKNOWN && y != UNKNOWN)
}

/// One spelling for each value.
fn value(cell: &str) -> String {
    let cell = cell.to_lowercase();
    let is_allele = |allele: &&str| allele.len() == 1 && "acgtb0123456789".contains(*allele);
    let is_pair = cell.len() == 2 && cell.chars().all(|base| "acgtb".contains(base));
    let mut alleles: Vec<&str> = if is_pair { vec![&cell[..1], &cell[1..]] } else { cell.split(['/', '|']).collect() };
    if alleles.len() > 1 && alleles.iter().all(is_allele) {
        alleles.sort_unstable();
        alleles.join("/")
    } else if cell.contains('.') && cell.parse::<f64>().is_ok() && !cell.contains('e') {
        cell.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        cell
    }
}

impl Table {
    /// Fails on whatever is more than a plain table.
    pub fn parse(text: &str) -> Verdict<Table> {
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let header = reader.headers().map_err(|error| error.to_string())?.clone();
        let is_of_edges = header.iter().any(|title| TITLES_OF_EDGES.contains(&&title.to_lowercase()[..]));
        let is_number = |cell: &str| cell.parse::<f64>().is_ok();
        if header.len() < 2 || text.starts_with(['#', '%', '@', '>', '<']) || is_of_edges || is_number(&header[0]) {
            return Err("it is neither a contest file nor a CSV table with a header".into());
        }
        let mut values: HashMap<String, u32> = GAPS.map(|word| (word.into(), UNKNOWN)).into();
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|_| "its rows differ in length")?;
            if is_number(&record[0]) && (header[0].is_empty() || header[0].starts_with("Unnamed")) {
                return Err("its first column is an index".into());
            }
            let mut number = |cell: &str| {
                let next = values.len() as u32;
                *values.entry(value(cell)).or_insert(next)
            };
            rows.push((record[0].to_owned(), record.iter().skip(1).map(&mut number).collect()));
        }
        Ok(Table { tests: header.iter().skip(1).map(String::from).collect(), rows })
    }

    pub fn test_count(&self) -> usize {
        self.tests.len()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Counted from 1, as are the rows and the tests below.
    pub fn test_called(&self, name: &str) -> Option<usize> {
        self.tests.iter().position(|test| test == name).map(|at| at + 1)
    }

    pub fn separators(&self, a: usize, b: usize) -> Vec<usize> {
        let (a, b) = (&self.rows[a - 1].1, &self.rows[b - 1].1);
        (1..=self.tests.len()).filter(|test| differ(&a[test - 1..*test], &b[test - 1..*test])).collect()
    }

    /// Every two rows that must differ are separated by a chosen test.
    pub fn check(&self, chosen: &BTreeSet<usize>, must_differ: impl Fn(usize, usize) -> bool) -> Verdict<()> {
        let mut groups = BTreeMap::<Vec<u32>, Vec<usize>>::new();
        let mut distinct = HashSet::new();
        for (at, (_, cells)) in self.rows.iter().enumerate().filter(|(_, row)| distinct.insert(&row.1)) {
            groups.entry(chosen.iter().map(|&test| cells[test - 1]).collect()).or_default().push(at);
        }
        for (reading, group) in &groups {
            // A reading without unknowns can be mistaken for another only if that one has some.
            let others = groups.iter().take(if reading.contains(&UNKNOWN) { groups.len() } else { 0 });
            let alike = others.filter(|(other, _)| !differ(reading, other)).flat_map(|(_, rows)| rows);
            for &a in group.iter().chain(alike) {
                if let Some(&b) = group.iter().find(|&&b| a != b && must_differ(a + 1, b + 1)) {
                    let [a, b] = [a.min(b), a.max(b)].map(|row| format!("item {} ({})", row + 1, self.rows[row].0));
                    return Err(format!("{a} and {b} look alike"));
                }
            }
        }
        Ok(())
    }
}
