//! The flags that say what the instance is.

use crate::format::{Format, ReadOptions};
use crate::model::Problem;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum ProblemName {
    Lds,
    TestCover,
    IdentifyingCode,
    DiscriminatingCode,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Input")]
pub struct Source {
    /// The instance, plain, gzip or xz; - is standard input
    #[arg(default_value = "-", help_heading = None)]
    pub instance: PathBuf,
    /// What to solve [default: lds for graphs, test-cover for set systems and tables]
    #[arg(long, value_enum)]
    problem: Option<ProblemName>,
    /// The form of the input [default: told from its content]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The table's rows are tests and its columns are items
    #[arg(long)]
    transpose: bool,
    /// Cells that mean "unknown", besides empty ones [default: ?,NA]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Option<Vec<String>>,
    /// The table's first column is data, not names
    #[arg(long)]
    no_names: bool,
    /// Cells that differ in letter case or number spelling are different (AA, Aa, aa)
    #[arg(long)]
    exact_cells: bool,
    /// Sensors that must be chosen: numbers or names, separated by commas
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub require: Vec<String>,
    /// Sensors that must not be chosen
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub forbid: Vec<String>,
    /// Separate all that can be separated, and list the groups that cannot
    #[arg(long)]
    pub allow_twins: bool,
}

impl Source {
    pub fn read_options(&self) -> ReadOptions {
        let problem = self.problem.map(|name| match name {
            ProblemName::Lds => Problem::LocatingDominatingSet,
            ProblemName::TestCover => Problem::TestCover,
            ProblemName::IdentifyingCode => Problem::IdentifyingCode,
            ProblemName::DiscriminatingCode => Problem::DiscriminatingCode,
        });
        let Source { format, transpose, no_names, exact_cells, .. } = *self;
        ReadOptions { format, problem, transpose, missing: self.missing.clone(), no_names, exact_cells }
    }
}
