//! Graph families, and the paper's four reductions from satisfiability.

mod by_size;
mod by_treewidth;
pub mod families;
#[cfg(test)]
mod tests;

use crate::decompose::TreeDecomposition;
use crate::model::{Data, Formula};

/// The most vertices plus edges that a generator makes, and the most vertices, which is what the readers take.
const MOST_ENTRIES: f64 = 2e8;
const MOST_VERTICES: f64 = 5e7;

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the output would have about {} vertices and edges; the limits are {MOST_VERTICES:e} vertices and {MOST_ENTRIES:e} in all", power_of_ten(*.log10))]
    TooLarge { log10: f64 },
    #[error("{0}")]
    Impossible(&'static str),
}

fn power_of_ten(log10: f64) -> String {
    format!("{:.1}e{}", 10f64.powf(log10.fract()), log10.trunc())
}

/// Sizes come as factors of `2^exponent`, since they may pass what a float holds.
fn allow(exponent: usize, vertices: f64, edges: f64) -> Result<(), Refusal> {
    let scale = (exponent as f64).exp2();
    if scale * vertices > MOST_VERTICES || scale * (vertices + edges) > MOST_ENTRIES {
        return Err(Refusal::TooLarge { log10: exponent as f64 * 2f64.log10() + (vertices + edges).log10() });
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    LdsTreewidth,
    LdsSize,
    TcTreewidth,
    TcSize,
}

/// An instance with a solution of at most `budget` sensors exactly when the formula is satisfiable.
pub struct Reduced {
    pub data: Data,
    pub budget: usize,
    /// Of logarithmic width, from the treewidth reductions.
    pub decomposition: Option<TreeDecomposition>,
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

/// Hands out consecutive numbers.
#[derive(Default)]
struct Numbers(u32);

impl Numbers {
    fn take<const N: usize>(&mut self) -> [u32; N] {
        self.0 += N as u32;
        std::array::from_fn(|at| self.0 - (N - at) as u32)
    }
}
