//! What a run is asked to do, and what it may use.

use super::{Kind, memory};
use crate::decompose::TreeDecomposition;
use crate::kernel::Rules;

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
