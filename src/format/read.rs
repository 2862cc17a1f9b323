//! Hands an input to the reader for its form.

use super::graph::{edges, graph6, matrix_market, pace};
use super::{Format, Input, Labels, ReadError, ReadOptions, Result, Source, table};
use crate::model::Data;

/// Reads one instance from decoded text.
pub fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Input> {
    if format != Format::Table && options.speaks_of_tables() {
        let flags = "--transpose, --missing, --no-names and --exact-cells";
        return Err(ReadError::Whole(format!(
            "{flags} apply to tables, and the input was not read as one (see --format)"
        )));
    }
    let (data, labels) = match format {
        Format::Pace => return pace::read(text, options.problem),
        Format::Edges => edges::read(text).map(|(graph, labels)| (Data::Graph(graph), labels))?,
        Format::Mtx => (Data::Graph(matrix_market::read(text)?), Labels::default()),
        Format::Graph6 => return graph6::read(&graph6::only_code(&mut Source::of(text)?.lines())?, options.problem),
        Format::Table => table::read(text, options).map(|(table, labels)| (Data::Table(table), labels))?,
    };
    Input::new(data, options.problem, labels)
}
