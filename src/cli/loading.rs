//! From paths and flags to an instance.

use super::arguments::Source;
use super::failure::{Exit, Failure};
use super::files::{open, read_text};
use crate::format::answer::solution::{self, Stored};
use crate::format::graph::graph6;
use crate::format::{self, Format, Input, Naming};
use crate::model::{Instance, Sensor};
use std::path::Path;

/// The text of the instance, and its form.
pub fn sniff(opened: format::Source, source: &Source) -> Result<(String, Format), Failure> {
    let in_file = |error| Failure::in_file(&source.instance, error);
    let decoded = opened.whole().map_err(in_file)?;
    if decoded.is_guessed {
        log::warn!("{}", format::NOT_UTF_8);
    }
    let format = format::detect(&decoded.text, &source.read_options()).map_err(in_file)?;
    Ok((decoded.text, format))
}

pub fn is_stream(opened: &format::Source, source: &Source) -> bool {
    let given = source.read_options().format;
    given
        .map_or_else(|| opened.arrived().is_ok_and(|text| graph6::opens_stream(&text)), |given| given == Format::Graph6)
}

/// One graph of a stream.
pub fn graph6(code: &str, source: &Source) -> Result<Input, Failure> {
    let mut input = graph6::read(code, source.read_options().problem)?;
    apply_flags(&mut input.instance, &input.labels.sensors, source)?;
    Ok(input)
}

pub fn parse(text: &str, format: Format, source: &Source) -> Result<Input, Failure> {
    let mut input = format::read(text, format, &source.read_options())
        .map_err(|error| Failure::in_file(&source.instance, error))?;
    apply_flags(&mut input.instance, &input.labels.sensors, source)?;
    Ok(input)
}

pub fn load(source: &Source) -> Result<Input, Failure> {
    let (text, format) = sniff(open(&source.instance)?, source)?;
    parse(&text, format, source)
}

fn apply_flags(instance: &mut Instance, naming: &Naming, source: &Source) -> Result<(), Failure> {
    instance.allow_twins = source.allow_twins;
    if source.require.is_empty() && source.forbid.is_empty() {
        return Ok(());
    }
    let find = naming.finder(instance.sensor_count());
    let sensors = |flag: &str, lists: &[String]| -> Result<Vec<Sensor>, Failure> {
        // A name may hold commas, so the whole value is tried first.
        let words = lists.iter().flat_map(|list| {
            if find(list).is_ok() { vec![&list[..]] } else { list.split(',').map(str::trim).collect() }
        });
        let found = words.filter(|word| !word.is_empty()).map(|word| {
            let sensor = find(word).map_err(|cause| Failure::usage(format!("{flag}: {cause}")))?;
            if naming.name(sensor) != word
                && matches!(naming, Naming::Captions(names) if names.iter().any(|name| name == word))
            {
                log::warn!("{flag}: {word} is taken as a position, not as the test of that name");
            }
            Ok(sensor)
        });
        found.collect()
    };
    let fixed = instance.fix(&sensors("--require", &source.require)?, &sensors("--forbid", &source.forbid)?);
    fixed.map_err(|sensor| Failure::usage(format!("sensor {} is both required and forbidden", naming.describe(sensor))))
}

/// A file that can be read but is no solution counts as rejected.
pub fn read_solution(path: &Path, naming: &Naming, sensor_count: usize) -> Result<Stored, Failure> {
    let stored = solution::read(&read_text(path)?, naming, sensor_count);
    stored.map_err(|error| Failure { exit: Exit::Rejected, ..Failure::in_file(path, error) })
}
