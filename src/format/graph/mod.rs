//! Graphs, set systems and their decompositions.

pub mod dot;
pub(super) mod edges;
pub mod graph6;
pub(super) mod matrix_market;
pub mod pace;
pub mod td;
