//! Hands an input to the reader for its form.

use super::detect::{self, detect};
use super::graph::{epanet, graph6, matrix_market, named, pace};
use super::{Account, Format, Input, Labels, NOT_UTF_8, ReadOptions, Result, Source, table};
use crate::model::Data;

/// Whether the input is graph6 or sparse6, which is known without waiting for more of it.
pub fn is_stream(source: &Source, options: &ReadOptions) -> bool {
    let opens_stream = || graph6::opens_stream(&source.arrived());
    options.format.map_or_else(opens_stream, |format| format == Format::Graph6) && options.suit(Format::Graph6).is_ok()
}

/// Reads one instance.
pub fn read(mut source: Source, options: &ReadOptions) -> Result<Input> {
    let mut account = match options.format {
        Some(format) => Account::new(format),
        None => detect(&source.head()?, options)?,
    };
    options.suit(account.format)?;
    if account.format.is_table() {
        return table::read(source, options, account);
    } else if account.format == Format::Graph6 {
        return graph6::read(&graph6::only_code(&mut source.lines())?, options.problem);
    }
    let decoded = source.whole()?;
    let text = &decoded.text;
    if decoded.is_guessed {
        account.warn(NOT_UTF_8);
    }
    let (graph, labels) = match account.format {
        Format::Epanet => return epanet::read(text, options, account),
        Format::Mtx => (matrix_market::read(text)?, Labels::default()),
        format if format == Format::Pace || options.format.is_none() && detect::has_header(text) => {
            return pace::read(text, options.problem);
        }
        _ => named::read(text, options, &mut account)?,
    };
    Input::new(Data::Graph(graph), options.problem, labels, account)
}
