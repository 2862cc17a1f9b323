//! Tables of items and tests.

mod csv;

pub use csv::read;
