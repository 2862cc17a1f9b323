//! `--engine local`: constraint-weighting local search, on listed sets or on hashed signatures.

mod blend;
mod hashed;
mod scores;
mod subset;
mod weighting;

pub use hashed::Hashed;
pub use weighting::Weighting;
