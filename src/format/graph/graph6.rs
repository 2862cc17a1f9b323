//! McKay's graph6: the upper triangle of the adjacency matrix, six bits to a character.

use crate::format::text::lines::{Line, lines};
use crate::format::{ReadError, Result};
use crate::model::Graph;

const HEADER: &str = ">>graph6<<";

/// The number of vertices, and the characters that hold the edges.
fn split(code: &str) -> std::result::Result<(usize, &[u8]), String> {
    if code.starts_with([':', ';', '&']) {
        return Err("sparse6 and digraph6 are not read: convert them with nauty's `copyg -g`".into());
    } else if !code.bytes().all(|byte| (63..=126).contains(&byte)) {
        return Err("graph6 uses only the characters from `?` to `~`".into());
    }
    let (size, edges) = match code.as_bytes() {
        [126, 126, rest @ ..] => rest.split_at_checked(6),
        [126, rest @ ..] => rest.split_at_checked(3),
        all => all.split_at_checked(1),
    }
    .ok_or("the graph6 line ends inside its size")?;
    let size = size.iter().fold(0, |size, byte| size << 6 | u128::from(byte - 63));
    let needed = (size * size.saturating_sub(1) / 2).div_ceil(6);
    if needed != edges.len() as u128 {
        return Err(format!(
            "graph6 for {size} vertices needs {needed} characters of edges, but {} follow",
            edges.len()
        ));
    }
    Ok((size as usize, edges))
}

pub fn opens_stream(line: &str) -> bool {
    line.starts_with(HEADER) || line.starts_with(">>sparse6<<") || line.starts_with([':', '&']) || split(line).is_ok()
}

/// The code of each graph of a stream, all of them well formed.
pub fn codes(text: &str) -> Result<Vec<&str>> {
    let codes = lines(text, b"").map(|line| Line { text: line.text.strip_prefix(HEADER).unwrap_or(line.text), ..line });
    let checked = |line: Line<'_>| split(line.text).map(drop).map_err(|cause| line.error(cause));
    codes.filter(|line| !line.text.is_empty()).map(|line| checked(line).map(|()| line.text)).collect()
}

pub fn read_one(text: &str) -> Result<Graph> {
    let [code] = codes(text)?[..] else {
        return Err(ReadError::Whole("this command needs a graph6 input with exactly one graph".into()));
    };
    let (size, bits) = split(code).map_err(ReadError::Whole)?;
    let pairs = (0..size as u32).flat_map(|v| (0..v).map(move |u| (u, v)));
    let present = pairs.enumerate().filter(|(at, _)| (bits[at / 6] - 63) >> (5 - at % 6) & 1 == 1);
    Ok(Graph::new(size, &present.map(|(_, edge)| edge).collect::<Vec<_>>()))
}

/// Writes the result line of one graph: its code, the status, and then the size and the vertices if there is a set.
pub fn write_result(
    out: &mut dyn std::io::Write,
    code: &str,
    status: &str,
    chosen: Option<&[u32]>,
) -> std::io::Result<()> {
    let size = chosen.map_or(String::new(), |chosen| format!(" {}", chosen.len()));
    crate::format::text::lines::write_numbers(out, &format!("{code} {status}{size}"), chosen.unwrap_or_default())
}

/// Reads such lines back as each graph's code and its solution in the usual form; `None` for other text.
pub fn read_results(text: &str) -> Option<Vec<(&str, String)>> {
    let mut results = Vec::new();
    for line in lines(text, b"") {
        let mut words = line.words();
        results.push((words.next().filter(|code| split(code).is_ok())?, words.skip(1).collect::<Vec<_>>().join("\n")));
    }
    Some(results)
}
