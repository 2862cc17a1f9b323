//! Graph families, and the paper's four reductions from satisfiability.

mod by_size;
mod by_treewidth;
pub mod families;
mod reduced;
mod refusal;
#[cfg(test)]
mod tests;

use crate::model::Formula;
use reduced::{Numbers, Reduced};
use refusal::{Refusal, allow};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    LdsTreewidth,
    LdsSize,
    TcTreewidth,
    TcSize,
}

impl Reduction {
    pub fn apply(self, formula: &Formula) -> Result<Reduced, Refusal> {
        match self {
            Reduction::LdsTreewidth => by_treewidth::locating_dominating_set(formula),
            Reduction::TcTreewidth => by_treewidth::test_cover(formula),
            Reduction::LdsSize => by_size::locating_dominating_set(formula),
            Reduction::TcSize => by_size::test_cover(formula),
        }
    }
}
