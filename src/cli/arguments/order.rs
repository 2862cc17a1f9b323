//! Takes the arguments in the orders that people type them.

use super::Arguments;
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::path::Path;

/// Solving needs no subcommand, but takes this one.
const SOLVE: &str = "solve";

/// Flags may stand before a subcommand, unless the line as it is names a file to solve.
pub fn parse() -> Arguments {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let as_typed = Arguments::try_parse_from(&words);
    let is_command = |word: &OsString| word == SOLVE || Arguments::command().find_subcommand(word).is_some();
    let is_misplaced = |instance: &Path| !instance.exists() && is_command(&instance.into());
    let error = match as_typed {
        Ok(arguments) if arguments.command.is_some() || !is_misplaced(&arguments.source.instance) => return arguments,
        as_typed => as_typed.err(),
    };
    let Some(at) = (1..words.len()).find(|&at| is_command(&words[at])) else { error.expect("it was refused").exit() };
    let command = words.remove(at);
    if command != SOLVE {
        words.insert(1, command);
    }
    Arguments::parse_from(words)
}
