//! `locdom generate`.

use super::failure::{Exit, Failure, Outcome};
use super::{kernel_files, loading};
use crate::format::cnf;
use crate::format::graph::{pace, td};
use crate::generate::{Reduction, families};
use crate::model::Data;
use clap::{Args, Subcommand};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Request {
    #[command(subcommand)]
    family: Family,
    /// Seed for the random families and for --shuffle
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// Number the vertices of a graph family at random
    #[arg(long, global = true)]
    shuffle: bool,
}

#[derive(Args)]
struct Cnf {
    /// A DIMACS CNF formula; - is standard input
    #[arg(default_value = "-")]
    formula: PathBuf,
}

#[derive(Args)]
struct CnfWithTd {
    #[command(flatten)]
    cnf: Cnf,
    /// Also write the decomposition of logarithmic width to this file
    #[arg(long, value_name = "FILE")]
    td: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Family {
    /// A path
    Path { vertices: u32 },
    /// A cycle
    Cycle { vertices: u32 },
    /// A square grid
    Grid { rows: u32, columns: u32 },
    /// A grid with diagonals
    King { rows: u32, columns: u32 },
    /// A hypercube
    Hypercube { dimension: u32 },
    /// A random partial k-tree
    Ktree {
        vertices: u32,
        width: u32,
        /// The chance that an edge is kept
        #[arg(long, default_value_t = 0.7, value_parser = probability)]
        keep: f64,
    },
    /// A uniform random graph
    RandomGraph { vertices: u32, edges: u64 },
    /// A random set system, which may hold items that no test separates
    RandomSets {
        items: u32,
        tests: u32,
        /// The chance that a test holds an item
        #[arg(long, default_value_t = 0.25, value_parser = probability)]
        density: f64,
    },
    /// The reduction to Locating-Dominating Set at logarithmic treewidth
    LdsTreewidth(CnfWithTd),
    /// The reduction to Locating-Dominating Set with a small solution
    LdsSize(Cnf),
    /// The reduction to Test Cover at logarithmic treewidth
    TcTreewidth(CnfWithTd),
    /// The reduction to Test Cover with a small solution
    TcSize(Cnf),
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|chance| (0.0..=1.0).contains(chance)).ok_or("expected a number from 0 to 1")
}

pub fn generate(out: &mut dyn Write, request: &Request) -> Outcome {
    let rng = &mut fastrand::Rng::with_seed(request.seed);
    let graph = match request.family {
        Family::Path { vertices } => families::path(vertices),
        Family::Cycle { vertices } => families::cycle(vertices),
        Family::Grid { rows, columns } => families::grid(rows, columns, false),
        Family::King { rows, columns } => families::grid(rows, columns, true),
        Family::Hypercube { dimension } => families::hypercube(dimension),
        Family::Ktree { vertices, width, keep } => families::partial_k_tree(vertices, width, keep, rng),
        Family::RandomGraph { vertices, edges } => families::random_graph(vertices, edges, rng),
        _ if request.shuffle => return Err(Failure::usage("--shuffle applies to the graph families only")),
        Family::RandomSets { items, tests, density } => {
            return write(out, &Data::Sets(families::random_sets(items, tests, density, rng).map_err(Failure::usage)?));
        }
        Family::LdsTreewidth(ref files) => {
            return reduce(out, Reduction::LdsTreewidth, &files.cnf, files.td.as_deref());
        }
        Family::TcTreewidth(ref files) => return reduce(out, Reduction::TcTreewidth, &files.cnf, files.td.as_deref()),
        Family::LdsSize(ref cnf) => return reduce(out, Reduction::LdsSize, cnf, None),
        Family::TcSize(ref cnf) => return reduce(out, Reduction::TcSize, cnf, None),
    };
    let graph = graph.map_err(Failure::usage)?;
    write(out, &Data::Graph(if request.shuffle { families::shuffled(&graph, rng) } else { graph }))
}

fn reduce(out: &mut dyn Write, reduction: Reduction, Cnf { formula }: &Cnf, td_path: Option<&Path>) -> Outcome {
    let formula = cnf::read(&loading::read_text(formula)?).map_err(|error| Failure::in_file(formula, error))?;
    let reduced = reduction.apply(&formula).map_err(Failure::usage)?;
    if let Some((path, decomposition)) = td_path.zip(reduced.decomposition) {
        kernel_files::write_file(path, |file| td::write(file, &decomposition))?;
    }
    writeln!(out, "c budget {}", reduced.budget)?;
    write(out, &reduced.data)
}

fn write(out: &mut dyn Write, data: &Data) -> Outcome {
    match data {
        Data::Graph(graph) => pace::write_graph(out, graph)?,
        Data::Sets(system) => pace::write_tests(out, system)?,
        Data::Table(_) => unreachable!("no generator makes tables"),
    }
    Ok(Exit::Answered)
}
