//! Readers and writers: the only place that knows text or 1-based numbers.

pub mod cnf;
mod decode;
mod delimited;
mod detect;
pub mod dot;
mod edges;
pub mod export;
pub mod graph6;
pub mod kernel_map;
mod labels;
mod lines;
mod matrix_market;
pub mod pace;
pub mod solution;
mod spelling;
mod table;
pub mod td;
#[cfg(test)]
mod tests;

pub use decode::decode;
pub use detect::detect;
pub use labels::{Labels, Naming};

use crate::decompose::TreeDecomposition;
use crate::model::{Data, Instance, Problem};

/// The most vertices, items, tests or bags that a header may promise.
pub const MAX_COUNT: usize = 50_000_000;
/// The most edges that a header may promise.
pub const MAX_EDGES: usize = 1_000_000_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("line {0}: {1}")]
    At(usize, String),
    #[error("{0}")]
    Whole(String),
}

pub type Result<T> = std::result::Result<T, ReadError>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A `p` line and its body: .gr, .hgr or DIMACS .col
    #[value(aliases = ["gr", "hgr", "col", "dimacs"])]
    Pace,
    /// Two vertex names on each line
    #[value(aliases = ["edgelist", "edge-list"])]
    Edges,
    /// A square Matrix Market coordinate matrix
    #[value(alias = "matrix-market")]
    Mtx,
    /// One graph on each line, as nauty writes them
    #[value(alias = "g6")]
    Graph6,
    /// A CSV or TSV table with a header row
    #[value(aliases = ["csv", "tsv"])]
    Table,
}

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    pub problem: Option<Problem>,
    pub transpose: bool,
    /// Cells that mean "unknown" besides the empty one, if not the usual `?` and `NA`.
    pub missing: Option<Vec<String>>,
    /// The first column of a table is data.
    pub no_names: bool,
    /// Cells are equal only when they are spelled alike.
    pub exact_cells: bool,
}

impl ReadOptions {
    fn speaks_of_tables(&self) -> bool {
        self.transpose || self.missing.is_some() || self.no_names || self.exact_cells
    }
}

pub struct Input {
    pub instance: Instance,
    pub labels: Labels,
    /// A decomposition that came in the same stream, already validated.
    pub decomposition: Option<TreeDecomposition>,
}

impl Input {
    fn new(data: Data, problem: Option<Problem>, labels: Labels) -> Result<Input> {
        let (usual, kind, choices) = match data {
            Data::Graph(_) => (Problem::LocatingDominatingSet, "a graph", "lds or identifying-code"),
            Data::Sets(_) => (Problem::TestCover, "a set system", "test-cover or discriminating-code"),
            Data::Table(_) => (Problem::TestCover, "a table", "test-cover"),
        };
        let instance = Instance::new(problem.unwrap_or(usual), data)
            .ok_or_else(|| ReadError::Whole(format!("the input is {kind}, so --problem must be {choices}")))?;
        Ok(Input { instance, labels, decomposition: None })
    }
}

/// Reads one instance from decoded text.
pub fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Input> {
    if format != Format::Table && options.speaks_of_tables() {
        let flags = "--transpose, --missing, --no-names and --exact-cells";
        return Err(ReadError::Whole(format!(
            "{flags} apply to tables, and the input was not read as one (see --format)"
        )));
    }
    let (data, labels) = match format {
        Format::Pace => return pace::read(text, options.problem),
        Format::Edges => edges::read(text).map(|(graph, labels)| (Data::Graph(graph), labels))?,
        Format::Mtx => (Data::Graph(matrix_market::read(text)?), Labels::default()),
        Format::Graph6 => (Data::Graph(graph6::read_one(text)?), Labels::default()),
        Format::Table => table::read(text, options).map(|(table, labels)| (Data::Table(table), labels))?,
    };
    Input::new(data, options.problem, labels)
}
