//! Core-guided search, branch and bound, and local search.

mod blend;
pub mod cores;
pub mod counting;
pub mod hashed;
pub mod pieces;
mod readings;
pub mod refinement;
mod region;
pub mod relaxation;
mod sat;
mod scores;
mod subset;
mod sums;
pub mod weighting;

pub use readings::Readings;
pub use region::Regions;

use crate::model::{Cover, Implicit};

/// The constraints of a part: those listed, and where to get the others if there are any.
#[derive(Clone, Copy)]
pub struct Constraints<'a> {
    pub cover: &'a Cover,
    pub unlisted: Option<Implicit<'a>>,
}
