//! Readers and writers: the only place that knows text or 1-based numbers.

pub mod answer;
pub mod cnf;
mod detect;
mod error;
pub mod graph;
mod input;
mod labels;
mod options;
mod read;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use detect::detect;
pub use error::{ReadError, Result};
pub use input::Input;
pub use labels::{Labels, Naming};
pub use options::{Format, ReadOptions};
pub use read::read;
pub use text::decode::NOT_UTF_8;
pub use text::source::{Source, Stream};
