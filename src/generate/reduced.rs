//! What a reduction builds.

use crate::decompose::TreeDecomposition;
use crate::model::Data;

/// An instance with a solution of at most `budget` sensors exactly when the formula is satisfiable.
pub struct Reduced {
    pub data: Data,
    pub budget: usize,
    /// Of logarithmic width, from the treewidth reductions.
    pub decomposition: Option<TreeDecomposition>,
}

/// Hands out consecutive numbers.
#[derive(Default)]
pub struct Numbers(pub u32);

impl Numbers {
    pub fn take<const N: usize>(&mut self) -> [u32; N] {
        self.0 += N as u32;
        std::array::from_fn(|at| self.0 - (N - at) as u32)
    }
}
