//! Finds the two columns of a table that hold the ends of edges, by their titles or by their cells.

use super::spelling::{number, plain};
use crate::model::hash::Set;

pub const SAMPLED_ROWS: usize = 200;
pub const SEARCHED_COLUMNS: usize = 12;

/// As [`plain`] words.
const TITLES: [[&str; 2]; 11] = [
    ["source", "target"],
    ["source", "destination"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["start", "end"],
    ["tail", "head"],
    ["node1", "node2"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["fromnodeid", "tonodeid"],
];

/// Whether the two are, in this order, titles that programs give to the ends of edges.
pub fn are_usual_titles(a: &str, b: &str) -> bool {
    let plain = |title: &str| title.to_lowercase().replace([' ', '_', '"'], "");
    TITLES.contains(&[&plain(a), &plain(b)])
}

/// The columns that have such titles.
pub fn titled_ends(cells: &[&str]) -> Option<[usize; 2]> {
    let columns = cells.len().min(SEARCHED_COLUMNS);
    let mut pairs = (0..columns).flat_map(|b| (0..b).map(move |a| [a, b]));
    pairs.find(|&[a, b]| are_usual_titles(cells[a], cells[b]) || are_usual_titles(cells[b], cells[a]))
}

/// Whether the two differ as the titles of a pair do: `FROM_NODE` and `TO_NODE`, `V1` and `V2`, `u` and `v`.
pub fn look_paired(a: &str, b: &str) -> bool {
    const ENDINGS: [[&str; 2]; 4] = [["1", "2"], ["a", "b"], ["i", "j"], ["u", "v"]];
    let (a, b) = (plain(a), plain(b));
    let around = |[x, y]: [&str; 2]| a.contains(x) && a.replacen(x, y, 1) == b;
    let ending = |[x, y]: [&str; 2]| a.strip_suffix(x).is_some_and(|stem| Some(stem) == b.strip_suffix(y));
    TITLES.into_iter().any(around) || ENDINGS.into_iter().any(ending)
}

/// Whether two columns draw on one stock of names, as the ends of edges do and two traits seldom do.
pub fn share_names(rows: &[Vec<&str>], [a, b]: [usize; 2]) -> bool {
    fn cell<'a>(row: &[&'a str], at: usize) -> &'a str {
        row.get(at).copied().unwrap_or_default()
    }
    let [left, right]: [Set<&str>; 2] = [a, b].map(|at| rows.iter().map(|row| cell(row, at)).collect());
    let shared = left.intersection(&right).count();
    let loops = rows.iter().filter(|row| cell(row, a) == cell(row, b)).count();
    let is_amount = |name: &&str| name.is_empty() || name.contains('.') && number(name).is_some();
    4 * shared >= left.len().min(right.len()).max(1)
        && left.len() + right.len() - shared >= (rows.len() / 4).max(5)
        && 20 * loops <= rows.len()
        && !left.union(&right).any(is_amount)
}

/// The only two columns that share names, if they are the only two.
pub fn likely_ends(rows: &[Vec<&str>]) -> Option<[usize; 2]> {
    let columns = rows.first()?.len().min(SEARCHED_COLUMNS);
    // Row numbers run through the same numbers as vertices do, and so does one end of a tree's edges.
    let is_counter = |at: usize| {
        at == 0 && columns > 2 && rows.iter().map(|row| row.first()).collect::<Set<_>>().len() == rows.len()
    };
    let pairs = (0..columns).flat_map(|b| (0..b).map(move |a| [a, b])).filter(|&[a, _]| !is_counter(a));
    let mut sharing = pairs.filter(|&pair| share_names(rows, pair));
    sharing.next().filter(|_| sharing.next().is_none())
}
