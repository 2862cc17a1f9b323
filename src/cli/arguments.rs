//! The flags and subcommands.

use super::generating::Request;
use crate::format::{Format, ReadOptions};
use crate::kernel::{Rule, Rules};
use crate::model::Problem;
use crate::solve::{Kind, MOST_THREADS, Mode, Settings};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  locdom < graph.gr                        the fewest sensors, with proof
  locdom --time-limit 60 roads.edges.gz    the best set found in a minute, and a lower bound
  locdom --transpose genotypes.csv         the fewest markers that tell all samples apart
  locdom -k 12 graph.gr                    do 12 sensors suffice?
  locdom check graph.gr graph.sol          what a given set fails to tell apart
  geng -c 7 | locdom                       one result line for each graph";

const EXIT_STATUS: &str = "\
Exit status: 0 answered, 1 solution rejected, 2 bad input or usage,
3 stopped without the answer asked for, 4 infeasible, 70 internal error.";

/// The mode when no flag names one. A contest build sets it, since judges pass no arguments.
const BUILT_IN_MODE: Mode = match option_env!("LOCDOM_TRACK") {
    None => Mode::Balanced,
    Some(track) => match track.as_bytes() {
        b"exact" => Mode::Exact,
        b"heuristic" => Mode::Heuristic,
        _ => panic!("LOCDOM_TRACK must be `exact` or `heuristic`"),
    },
};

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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum EngineName {
    /// All of them, sharing the work and their bounds
    Auto,
    /// The paper's dynamic program over a tree decomposition
    Dp,
    /// A dynamic program on the kernel's constraints
    Contraction,
    /// Core-guided search
    Cores,
    /// Branch and bound
    Branch,
    /// Local search, which runs until it is stopped or meets a counting bound
    Local,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// Print a set only if it is proven minimum
    #[arg(long, conflicts_with = "heuristic")]
    exact: bool,
    /// Spend the time on the smallest set rather than on proof
    #[arg(long)]
    heuristic: bool,
    /// Only decide whether K sensors suffice
    #[arg(short, value_name = "K")]
    k: Option<usize>,
    /// Stop with the best answer after this long, as on SIGTERM or SIGINT
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Engines give way rather than pass this [default: below what the machine allows, at most 14336]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: Option<u32>,
    /// Use just one engine
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// A tree decomposition for the paper's dynamic program
    #[arg(long, value_name = "FILE")]
    pub td: Option<PathBuf>,
    /// Apply no reduction rule
    #[arg(long)]
    no_kernel: bool,
    /// Switch off reduction rules or engines, to measure what they earn
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = switch_names())]
    disable: Vec<String>,
    /// Seed for every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Run parts and engines side by side
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS as i64))]
    threads: u16,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, not negative")
}

/// `--disable` accepts these, so that older scripts keep working.
const RETIRED_ENGINES: [&str; 1] = ["neighbourhoods"];

fn switch_names() -> PossibleValuesParser {
    let current = Rule::ALL.map(Rule::name).into_iter().chain(Kind::ALL.map(Kind::name)).map(PossibleValue::new);
    PossibleValuesParser::new(current.chain(RETIRED_ENGINES.map(|name| PossibleValue::new(name).hide(true))))
}

impl Search {
    pub fn settings(&self) -> Settings {
        let is_on = |name: &str| !self.disable.iter().any(|off| off == name);
        let engines: &[Kind] = match self.engine {
            EngineName::Auto => &Kind::ALL,
            EngineName::Dp => &[Kind::Signature],
            EngineName::Contraction => &[Kind::Contraction],
            EngineName::Cores => &[Kind::Cores, Kind::Weighting],
            EngineName::Branch => &[Kind::Refinement, Kind::Relaxation, Kind::Counting, Kind::Weighting],
            EngineName::Local => &[Kind::Weighting, Kind::Counting],
        };
        let usual = Settings::default();
        Settings {
            mode: if self.exact {
                Mode::Exact
            } else if self.heuristic {
                Mode::Heuristic
            } else {
                BUILT_IN_MODE
            },
            engines: engines.iter().copied().filter(|kind| is_on(kind.name())).collect(),
            all_engines_run: self.engine != EngineName::Auto,
            rules: Rules::such_that(|rule| !self.no_kernel && is_on(rule.name())),
            at_most: self.k,
            seed: self.seed,
            threads: self.threads.into(),
            memory: self.memory_limit.map_or(usual.memory, |megabytes| (megabytes as usize) << 20),
            ..usual
        }
    }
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
}
