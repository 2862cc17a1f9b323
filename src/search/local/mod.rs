//! `--engine local`: constraint-weighting local search, on listed sets, hashed signatures or a table's planes.

mod blend;
mod columns;
mod hashed;
mod scores;
mod subset;
mod weighting;

pub use columns::ColumnSwaps;
pub use hashed::Hashed;
pub use weighting::Weighting;
