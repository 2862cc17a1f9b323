//! The flags and subcommands.

pub mod generate;
mod order;
mod search;
mod source;

use super::failure::Failure;
use clap::{Args, Parser, Subcommand, ValueEnum};
use generate::Request;
pub use order::parse;
pub use search::Search;
pub use source::Source;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  locdom < graph.gr                        the fewest sensors, with proof
  locdom --time-limit 60 roads.edges.gz    the best set found in a minute, and a lower bound
  locdom --time-limit 60 samples.vcf.gz    few markers that tell all samples apart
  locdom --transpose --missing=-1 snps.csv the same for a table with a row for each marker
  locdom -k 12 graph.gr                    do 12 sensors suffice?
  locdom check graph.gr graph.sol          what a given set fails to tell apart
  geng -c 7 | locdom                       one result line for each graph";

const NO_COUNTING: &str = "this engine cannot count --differences: use --engine auto, cores, branch or local";

const EXIT_STATUS: &str = "\
Exit status: 0 answered, 1 solution rejected, 2 bad input or usage,
3 stopped without the answer asked for, 4 infeasible, 70 internal error.";

/// Solves Locating-Dominating Set and Test Cover: the fewest sensors that tell all items apart.
#[derive(Parser)]
#[command(name = "locdom", version, before_help = EXAMPLES, after_help = EXIT_STATUS, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub output: Output,
    /// Log the kernel and the engines to standard error; repeat for more
    #[arg(short, long, action = clap::ArgAction::Count, global = true, help_heading = "Output")]
    pub verbose: u8,
    /// Print no warnings and no progress line
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Output")]
    pub quiet: bool,
}

impl Arguments {
    /// Fails where a flag asks for a model that another cannot express.
    pub fn refuse_misfits(&self) -> Result<(), Failure> {
        let counts = |source: &Source| source.differences > 1;
        let misfit = match &self.command {
            None if self.output.proof.is_some() && counts(&self.source) => {
                "--proof cannot certify a run with --differences"
            }
            None if self.output.proof.is_some() && self.source.classes.is_some() => {
                "--proof cannot certify a run with --classes"
            }
            None if counts(&self.source) && !self.search.counts_differences() => NO_COUNTING,
            Some(Command::Draw { source, search, .. }) if counts(source) && !search.counts_differences() => NO_COUNTING,
            Some(
                Command::Kernelize { source, .. }
                | Command::Lift { source, .. }
                | Command::Export { source, to: Target::Wcnf | Target::Hgr },
            ) if counts(source) => "a hitting set cannot express --differences; only `export --to lp` can",
            _ => return Ok(()),
        };
        Err(Failure::usage(misfit))
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Check a solution, and list what it fails to tell apart
    Check {
        #[command(flatten)]
        source: Source,
        /// The solution; - is standard input
        #[arg(default_value = "-", help_heading = None)]
        solution: PathBuf,
        /// Print the look-up table from signature to item as CSV
        #[arg(long)]
        signatures: bool,
    },
    /// Print a tree decomposition in the PACE .td format
    Decompose {
        #[command(flatten)]
        source: Source,
        /// Seed for tie-breaking
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Write the reduced instance as a PACE 2025 hitting set, and the map that lifts its solutions
    Kernelize {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        files: KernelFiles,
    },
    /// Turn a solution of the kernel into a checked solution of the instance
    Lift {
        #[command(flatten)]
        source: Source,
        /// The kernel's solution [default: standard input]
        #[arg(conflicts_with = "split", help_heading = None)]
        solution: Option<PathBuf>,
        #[command(flatten)]
        files: KernelFiles,
    },
    /// Make an instance: a graph family, or one of the paper's reductions from DIMACS CNF
    Generate(Request),
    /// Write the instance for a MaxSAT, MIP or hitting-set solver; variable i is the i-th sensor
    Export {
        #[command(flatten)]
        source: Source,
        /// The format to write
        #[arg(long, value_enum)]
        to: Target,
    },
    /// Write Graphviz DOT of a graph with its solution
    Draw {
        #[command(flatten)]
        source: Source,
        /// The solution to show [default: solve the instance]
        #[arg(help_heading = None)]
        solution: Option<PathBuf>,
        #[command(flatten)]
        search: Search,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct KernelFiles {
    /// The map between the kernel and the instance
    #[arg(long, value_name = "FILE", help_heading = "Kernel")]
    pub map: Option<PathBuf>,
    /// A folder with the map, part-N.hgr for each independent part, and their solutions part-N.sol
    #[arg(long, value_name = "DIR", help_heading = "Kernel")]
    pub split: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Target {
    Wcnf,
    Lp,
    Hgr,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print the answer and statistics as JSON
    #[arg(long)]
    pub json: bool,
    /// Print the solution as a CSV look-up table from signature to item
    #[arg(long, conflicts_with = "json")]
    pub signatures: bool,
    /// Also write a certificate of the lower bound, which locdom-verify checks
    #[arg(long, value_name = "FOLDER")]
    pub proof: Option<PathBuf>,
}
