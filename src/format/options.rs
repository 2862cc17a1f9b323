//! What the user says about an input.

use crate::model::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// A `p` line and its body: .gr, .hgr or DIMACS .col
    #[cfg_attr(feature = "cli", value(aliases = ["gr", "hgr", "col", "dimacs"]))]
    Pace,
    /// Two vertex names on each line
    #[cfg_attr(feature = "cli", value(aliases = ["edgelist", "edge-list"]))]
    Edges,
    /// A square Matrix Market coordinate matrix
    #[cfg_attr(feature = "cli", value(alias = "matrix-market"))]
    Mtx,
    /// One graph on each line, in graph6 or sparse6
    #[cfg_attr(feature = "cli", value(aliases = ["g6", "sparse6", "s6"]))]
    Graph6,
    /// A CSV or TSV table with a header row
    #[cfg_attr(feature = "cli", value(aliases = ["csv", "tsv"]))]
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
    pub(super) fn speaks_of_tables(&self) -> bool {
        self.transpose || self.missing.is_some() || self.no_names || self.exact_cells
    }
}
