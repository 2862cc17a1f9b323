//! Tree decompositions in the PACE 2017 format.

use crate::decompose::{Flaw, TreeDecomposition};
use crate::format::text::lines::{Line, lines, quote, write_numbers};
use crate::format::{ReadError, Result};
use crate::model::hash::Set;
use crate::model::{Instance, Lists, MAX_COUNT};
use std::io::{self, Write};

/// A decomposition that is well formed, but not yet held against its graph.
pub struct Section {
    decomposition: TreeDecomposition,
    header_line: usize,
    edge_lines: Vec<usize>,
}

/// Reads a file that holds just a decomposition of `instance`.
pub fn read(text: &str, instance: &Instance) -> Result<TreeDecomposition> {
    let mut lines = lines(text, b"c");
    let header = lines.next().ok_or_else(|| ReadError::Whole("no `s td` line: the decomposition is empty".into()))?;
    read_section(header, lines)?.validated(instance)
}

pub fn read_section<'a>(header: Line, body: impl Iterator<Item = Line<'a>>) -> Result<Section> {
    let ["s", "td", bags, size, vertices] = header.words().take(6).collect::<Vec<_>>()[..] else {
        return Err(header.error(format!("expected `s td BAGS SIZE N`, found {}", quote(header.text))));
    };
    let bag_count = header.count(bags, "number of bags", 4 * MAX_COUNT)?;
    let size = header.count(size, "bag size", 2 * MAX_COUNT)?;
    let vertex_count = header.count(vertices, "number of vertices", 2 * MAX_COUNT)?;

    let mut listed = Set::default();
    let mut members = Vec::new();
    let mut edges = Vec::new();
    let mut edge_lines = Vec::new();
    let mut largest = 0;
    for line in body {
        if line.starts_with("s") {
            return Err(line.error("a second `s` line"));
        } else if !line.starts_with("b") {
            edges.push(line.pair(line.words(), "bag", bag_count)?);
            edge_lines.push(line.number);
            continue;
        }
        let mut words = line.words().skip(1);
        let bag = line.index(words.next().ok_or_else(|| line.error("a bag without a number"))?, "bag", bag_count)?;
        if !listed.insert(bag) {
            return Err(line.error(format!("bag {} is listed twice", bag + 1)));
        }
        let mut vertices = words.map(|word| line.index(word, "vertex", vertex_count)).collect::<Result<Vec<_>>>()?;
        vertices.sort_unstable();
        if let Some(twice) = vertices.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(line.error(format!("vertex {} is in this bag twice", twice[0] + 1)));
        } else if vertices.len() > size {
            return Err(line.error(format!("the bag has {} vertices, but the header allows {size}", vertices.len())));
        }
        largest = largest.max(vertices.len());
        members.extend(vertices.into_iter().map(|vertex| (bag, vertex)));
    }
    if listed.len() != bag_count {
        return Err(header.error(format!("the header promises {bag_count} bags, but {} follow", listed.len())));
    } else if largest != size {
        return Err(header.error(format!("the header gives {size} as the largest bag size, but it is {largest}")));
    }
    let bags = Lists::grouped(bag_count, members.iter().copied());
    Ok(Section {
        decomposition: TreeDecomposition { vertex_count, bags, edges },
        header_line: header.number,
        edge_lines,
    })
}

impl Section {
    pub fn validated(self, instance: &Instance) -> Result<TreeDecomposition> {
        let graph = instance.graph().ok_or_else(|| ReadError::Whole("a table has no graph to decompose".into()))?;
        let Err(flaw) = self.decomposition.validate(&graph) else { return Ok(self.decomposition) };
        let cause = match flaw {
            Flaw::VertexCount => {
                format!(
                    "it is for {} vertices, but the graph has {}",
                    self.decomposition.vertex_count,
                    graph.vertex_count()
                )
            }
            Flaw::Cycle { .. } => "this edge closes a cycle, so the bags form no tree".into(),
            Flaw::Detached { bag } => format!("bag {} is not connected to bag 1, so the bags form no tree", bag + 1),
            Flaw::VertexInNoBag(vertex) => format!("vertex {} is in no bag", vertex + 1),
            Flaw::VertexScattered(vertex) => format!("the bags that hold vertex {} are not connected", vertex + 1),
            Flaw::EdgeInNoBag(u, v) => format!("no bag holds the edge {} {}", u + 1, v + 1),
        };
        let line = if let Flaw::Cycle { edge } = flaw { self.edge_lines[edge] } else { self.header_line };
        Err(ReadError::At(line, format!("invalid decomposition: {cause}")))
    }
}

pub fn write(out: &mut dyn Write, decomposition: &TreeDecomposition) -> io::Result<()> {
    let TreeDecomposition { vertex_count, bags, edges } = decomposition;
    writeln!(out, "s td {} {} {vertex_count}", bags.len(), decomposition.largest_bag())?;
    bags.iter().zip(1..).try_for_each(|(bag, number)| write_numbers(out, &format!("b {number}"), bag))?;
    edges.iter().try_for_each(|&(a, b)| write_numbers(out, "", &[a, b]))
}
