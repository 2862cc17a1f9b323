//! `--engine branch`: branch and bound, on bitsets of items or on a linear relaxation.

mod groups;
mod linear;
pub mod refinement;
mod relaxation;
mod shares;

pub use relaxation::Relaxation;
