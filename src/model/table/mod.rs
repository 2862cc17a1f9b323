//! A table of many-valued cells: rows are items, columns are tests.

mod blocks;
mod cells;
mod numbering;
mod pairs;
mod planes;

pub use blocks::Block;
pub use cells::Table;
pub use numbering::{ByColumns, ByRows};
pub use planes::{Planes, UNKNOWN};
