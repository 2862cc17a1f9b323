//! McKay's graph6 and sparse6: one graph a line, six bits to a character.
//!
//! graph6 holds the upper triangle of the adjacency matrix. sparse6 starts with a colon, and holds a list of edges.

use crate::format::text::lines::lines;
use crate::format::{Account, Format, Input, Labels, ReadError, Result, Stream};
use crate::model::{Data, Graph, MAX_COUNT, Problem};

const HEADERS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];

/// A well-formed line.
struct Code<'a> {
    vertices: usize,
    is_sparse: bool,
    edges: &'a [u8],
}

impl<'a> Code<'a> {
    fn new(line: &'a str) -> std::result::Result<Code<'a>, String> {
        if line.starts_with([';', '&']) || line.starts_with(">>digraph6<<") {
            return Err("digraph6 and incremental sparse6 are not read: convert them with nauty's `copyg -g`".into());
        }
        let code = line.strip_prefix(':').unwrap_or(line);
        if !code.bytes().all(|byte| (63..=126).contains(&byte)) {
            return Err("graph6 and sparse6 use only the characters from `?` to `~`".into());
        }
        let (size, edges) = match code.as_bytes() {
            [126, 126, rest @ ..] => rest.split_at_checked(6),
            [126, rest @ ..] => rest.split_at_checked(3),
            all => all.split_at_checked(1),
        }
        .ok_or("the graph6 line ends inside its size")?;
        let size = size.iter().fold(0, |size, byte| size << 6 | u128::from(byte - 63));
        let needed = (size * size.saturating_sub(1) / 2).div_ceil(6);
        let is_sparse = code.len() < line.len();
        if !is_sparse && needed != edges.len() as u128 {
            let found = edges.len();
            return Err(format!("graph6 for {size} vertices needs {needed} characters of edges, but {found} follow"));
        } else if size > MAX_COUNT as u128 {
            return Err(format!("the number of vertices {size} passes the limit of {MAX_COUNT}"));
        }
        Ok(Code { vertices: size as usize, is_sparse, edges })
    }

    fn bit(&self, at: usize) -> u32 {
        u32::from((self.edges[at / 6] - 63) >> (5 - at % 6) & 1)
    }

    fn graph(&self) -> Graph {
        let size = self.vertices as u32;
        if !self.is_sparse {
            let pairs = (0..size).flat_map(|v| (0..v).map(move |u| (u, v)));
            let present = pairs.enumerate().filter(|&(at, _)| self.bit(at) == 1);
            return Graph::new(self.vertices, &present.map(|(_, edge)| edge).collect::<Vec<_>>());
        }
        // Each entry is a bit that moves on to the next vertex, and a number: a neighbour, or a vertex to jump to.
        let width = (u32::BITS - size.saturating_sub(1).leading_zeros()) as usize;
        let mut edges = Vec::new();
        let mut vertex = 0;
        for start in (0..6 * self.edges.len() / (1 + width)).map(|entry| entry * (1 + width)) {
            vertex += self.bit(start);
            let other = (start + 1..=start + width).fold(0, |number, at| 2 * number + self.bit(at));
            if vertex.max(other) >= size {
                break;
            } else if other > vertex {
                vertex = other;
            } else {
                edges.push((other, vertex));
            }
        }
        Graph::new(self.vertices, &edges)
    }
}

fn without_header(line: &str) -> &str {
    HEADERS.iter().fold(line.trim_ascii(), |line, header| line.strip_prefix(header).unwrap_or(line))
}

/// Whether these first lines are those of a stream. A title above a table may be well-formed graph6 by chance, and a
/// stream may have a bad line, so most lines decide.
pub fn opens_stream(text: &str) -> bool {
    const SAMPLE: usize = 200;
    let Some(first) = lines(text, b"").next().map(|line| line.text) else { return false };
    let is_one_word = |line: &str| !line.contains([' ', '\t', ',', ';']);
    let sample = || lines(text, b"").take(SAMPLE);
    first.starts_with(">>") && first.contains("6<<")
        || (Code::new(first).is_ok() || first.starts_with([':', '&']) && is_one_word(first))
            && 2 * sample().filter(|line| is_one_word(line.text)).count() >= sample().count()
}

/// The next graph's line, checked.
pub fn next_code(stream: &mut Stream) -> Result<Option<String>> {
    while let Some((number, line)) = stream.next_line()? {
        let code = without_header(line);
        if !code.is_empty() {
            Code::new(code).map_err(|cause| ReadError::At(number, cause))?;
            return Ok(Some(code.into()));
        }
    }
    Ok(None)
}

pub fn only_code(stream: &mut Stream) -> Result<String> {
    match (next_code(stream)?, next_code(stream)?) {
        (Some(code), None) => Ok(code),
        _ => Err(ReadError::Whole("this command needs a graph6 input with exactly one graph".into())),
    }
}

pub fn read(code: &str, problem: Option<Problem>) -> Result<Input> {
    Input::new(
        Data::Graph(Code::new(code).map_err(ReadError::Whole)?.graph()),
        problem,
        Labels::default(),
        Account::new(Format::Graph6),
    )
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
        results
            .push((words.next().filter(|code| Code::new(code).is_ok())?, words.skip(1).collect::<Vec<_>>().join("\n")));
    }
    Some(results)
}
