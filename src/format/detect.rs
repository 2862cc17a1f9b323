//! Tells the form of an input from its content, and refuses to guess between two plausible readings.

use super::graph::{edges, graph6, matrix_market, pace};
use super::text::delimited;
use super::text::lines::{Line, is_integer, lines};
use super::{Format, ReadError, ReadOptions, Result};
use crate::model::Problem;
use crate::model::hash::Set;

/// Rows that are looked at to tell a table from an edge list.
const SAMPLE: usize = 200;

pub fn detect(text: &str, options: &ReadOptions) -> Result<Format> {
    if let Some(format) = options.format {
        return Ok(format);
    }
    let first = lines(text, b"").next().ok_or_else(|| ReadError::Whole("the input is empty".into()))?;
    if matrix_market::has_banner(first.text) {
        return Ok(Format::Mtx);
    } else if lines(text, b"c#%").any(resembles_header) || lacks_header(text) {
        return Ok(Format::Pace);
    } else if graph6::opens_stream(text) {
        return Ok(Format::Graph6);
    } else if options.speaks_of_tables() {
        return Ok(Format::Table);
    }
    let Some(delimiter) = delimited::delimiter(text) else { return Ok(Format::Edges) };
    match options.problem {
        Some(Problem::LocatingDominatingSet | Problem::IdentifyingCode) => Ok(Format::Edges),
        Some(_) => Ok(Format::Table),
        None => table_or_edges(text, delimiter),
    }
}

/// A `p` or `s td` line, even a damaged one, which must never pass for an edge.
fn resembles_header(line: Line) -> bool {
    if !line.text.as_bytes()[0].is_ascii_alphabetic() {
        return false;
    }
    let words = line.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).take(6);
    let words: Vec<String> = words.map(str::to_lowercase).collect();
    let is_kind = |word: &str| pace::KINDS.contains(&word) || ["tc", "hs", "cnf"].contains(&word);
    let spaced = !line.text.contains(['\t', ',', ';']);
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["p", kind, ..] if is_kind(kind) => true,
        ["s", "td", _, ..] => true,
        [first, .., n, m] if spaced && is_integer(n) && is_integer(m) => {
            *first == "p" || is_kind(first.strip_prefix('p').unwrap_or(first)) || words.len() == 4 && is_kind(&words[1])
        }
        _ => false,
    }
}

/// `c` comments or `e u v` lines over plain numbers: a PACE or DIMACS file that has lost its `p` line.
fn lacks_header(text: &str) -> bool {
    let numeric = |line: Line| line.words().skip(usize::from(line.starts_with("e"))).all(is_integer);
    let marked = |line: Line| line.starts_with("c") || line.starts_with("e") && line.words().count() == 3;
    let prose = |line: Line| line.starts_with("c") && line.words().count() != 2;
    lines(text, b"").all(|line| line.starts_with("c") || numeric(line))
        && lines(text, b"").any(marked)
        && lines(text, b"").any(|line| prose(line) || !line.starts_with("c"))
}

fn table_or_edges(text: &str, delimiter: u8) -> Result<Format> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    let head = text.split_inclusive('\n').take(SAMPLE).map(str::len).sum();
    // A fault here is the chosen reader's to report.
    let _ = edges::for_each_row(&text[..head], |_, cells| {
        let reach = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        rows.push(cells[..reach].iter().take(6).map(|&cell| cell.to_owned()).collect());
        Ok(())
    });
    let weighted = |row: &Vec<String>| {
        (2..=4).contains(&row.len()) && edges::are_spare(&row[2..].iter().map(String::as_str).collect::<Vec<_>>())
    };
    let Some((first, rest)) = rows.split_first() else { return Ok(Format::Table) };
    if edges::header_line(text).is_some() || edges::has_dictionaries(text) {
        return Ok(Format::Edges);
    } else if !rest.iter().all(weighted) || rest.is_empty() && !weighted(first) {
        return Ok(Format::Table);
    }
    let sources: Set<&String> = rest.iter().map(|row| &row[0]).collect();
    let chained = rest.iter().filter(|row| sources.contains(&row[1])).count();
    let pairs_only = rest.iter().all(|row| row.len() == 2);
    if weighted(first) && (is_integer(&first[0]) && is_integer(&first[1]) || delimiter == b'\t' && chained > 0) {
        if delimiter != b'\t' || !is_integer(&first[0]) {
            log::warn!("the input is read as an edge list; if it is a table, pass --format table");
        }
        Ok(Format::Edges)
    } else if weighted(first)
        || pairs_only
        || 2 * chained > rest.len() && rest.iter().any(|row| !is_integer(&row[1]) || sources.len() < rest.len())
    {
        Err(ReadError::Whole("this could be an edge list or a table: pass --format edges or --format table".into()))
    } else {
        Ok(Format::Table)
    }
}
