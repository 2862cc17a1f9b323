//! `--engine local`: constraint-weighting local search, on listed sets, hashed signatures or a table's planes.

mod blend;
mod columns;
mod hashed;
mod multiple;
mod scores;
mod subset;
mod weighting;

pub use columns::ColumnSwaps;
pub use hashed::Hashed;
pub use multiple::Multiple;
pub use weighting::Weighting;
