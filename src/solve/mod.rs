//! From an instance to an answer: which engine gets which part for how long, and the best answer so far.

mod board;
mod engines;
pub mod memory;
mod opening;
mod portfolio;
mod scheduler;
#[cfg(test)]
mod tests;

pub use board::{Answer, Board, Phase, Status, WrongAnswer};
pub use engines::Kind;
pub use opening::obstacles;

use crate::decompose::TreeDecomposition;
use crate::kernel::{Kernel, Listing, Rule, Rules};
use crate::model::{Budget, Instance};

pub const MOST_THREADS: usize = 1024;

/// What a run is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Seeks both a small set and a proof; when stopped, gives the best set and a proven lower bound.
    #[default]
    Balanced,
    /// Gives a set only if it is proven minimum.
    Exact,
    /// Like `Balanced`, but spends its time on the smallest set rather than on proof.
    Heuristic,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub mode: Mode,
    /// The engines that may run. The portfolio picks among them unless `all_engines_run`.
    pub engines: Vec<Kind>,
    pub all_engines_run: bool,
    pub rules: Rules,
    /// Asks whether this many sensors suffice, rather than for the fewest.
    pub at_most: Option<usize>,
    pub decomposition: Option<TreeDecomposition>,
    pub seed: u64,
    pub threads: usize,
    /// Bytes that the process may hold.
    pub memory: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            mode: Mode::default(),
            engines: Kind::ALL.to_vec(),
            all_engines_run: false,
            rules: Rules::ALL,
            at_most: None,
            decomposition: None,
            seed: 0,
            threads: 1,
            memory: memory::default_limit(),
        }
    }
}

/// Works until the question is settled, no engine can go on, or `stop` says so. The board has the answer.
pub fn solve(instance: &Instance, settings: &Settings, board: &Board, stop: &(dyn Fn() -> bool + Sync)) {
    opening::open(instance, settings, board);
    if board.is_settled(settings) || stop() {
        return;
    }
    board.enter(Phase::Kernelizing);
    let needs_all_sets =
        settings.engines == [Kind::Contraction] || settings.engines == [Kind::Signature] && instance.sight().is_none();
    let listing = if needs_all_sets { Listing::WHERE_IT_FITS } else { Listing::WHERE_IT_PAYS };
    let kernel =
        Kernel::new(instance, settings.rules, listing, &mut Budget::new(u64::MAX, memory::room(settings.memory), stop));
    let counts: Vec<String> =
        Rule::ALL.iter().map(|&rule| format!("{} {}", rule.name(), kernel.counts.of(rule))).collect();
    log::info!("rules: {}", counts.join(", "));
    log::info!(
        "kernel: {} forced, {} free sensors in {} parts, the largest with {}",
        kernel.forced.len(),
        kernel.sensor_count(),
        kernel.parts.len(),
        kernel.parts.iter().map(|part| part.sensors.len()).max().unwrap_or(0)
    );
    let (kernel, bounds) = board.set_kernel(kernel);
    board.enter(Phase::Searching);
    let ranks = settings.decomposition.as_ref().map(TreeDecomposition::ranks);
    let (first_sensor, first_item) = instance.first_vertices();
    let ranks = ranks.as_ref().map(|ranks| crate::dp::signature::Ranks {
        of_sensor: &ranks[first_sensor as usize..],
        of_item: &ranks[first_item as usize..],
    });
    scheduler::run(instance, engines::Workshop { kernel, ranks, seed: settings.seed }, bounds, settings, board, stop);
    if !board.is_settled(settings) && !stop() && !board.is_too_wide() {
        log::warn!("no engine in use can go further on this input within the memory limit");
    }
}
