//! A square Matrix Market matrix as a graph: each stored entry off the diagonal is an edge.

use crate::format::text::lines::{lines, quote, read_counted};
use crate::format::{ReadError, Result};
use crate::model::{Graph, MAX_COUNT, MAX_EDGES};

pub fn has_banner(line: &str) -> bool {
    line.starts_with('%') && line.trim_start_matches('%').to_ascii_lowercase().starts_with("matrixmarket")
}

pub fn read(text: &str) -> Result<Graph> {
    if let Some(banner) = lines(text, b"").next().filter(|line| has_banner(line.text))
        && !banner.words().any(|word| word.eq_ignore_ascii_case("coordinate"))
    {
        return Err(banner.error("only `matrix coordinate` files are read as graphs"));
    }
    let mut lines = lines(text, b"%");
    let header = lines.next().ok_or_else(|| ReadError::Whole("no `ROWS COLUMNS ENTRIES` line".into()))?;
    let [rows, columns, entries] = header.words().take(4).collect::<Vec<_>>()[..] else {
        return Err(header.error(format!("expected `ROWS COLUMNS ENTRIES`, found {}", quote(header.text))));
    };
    let size = header.count(rows, "number of rows", MAX_COUNT)?;
    if header.count(columns, "number of columns", MAX_COUNT)? != size {
        return Err(header.error(format!("a graph needs a square matrix, but this one is {rows} by {columns}")));
    }
    let mut edges = Vec::new();
    read_counted(header, header.count(entries, "number of entries", MAX_EDGES)?, "entries", lines, |line| {
        edges.push(line.pair(line.words().take(2), "vertex", size)?);
        Ok(())
    })?;
    Ok(Graph::new(size, &edges))
}
