//! `locdom check`.

use super::arguments::Source;
use super::failure::{Exit, Failure, Outcome};
use super::files::read_text;
use super::{loading, report};
use crate::format::answer::solution;
use crate::format::graph::graph6;
use crate::format::{Format, Input};
use crate::model::{Sensor, check};
use std::io::Write;
use std::path::Path;

pub fn check(out: &mut dyn Write, source: &Source, path: &Path, signatures: bool) -> Outcome {
    let (text, format) = loading::sniff(super::files::open(&source.instance)?, source)?;
    let solutions = read_text(path)?;
    let check_one = |out: &mut dyn Write, text: &str, solution: &str, prefix: &str| {
        let input = loading::parse(text, format, source)?;
        let stored = solution::read(solution, &input.labels.sensors, input.instance.sensor_count());
        let stored = stored.map_err(|error| Failure { exit: Exit::Rejected, ..Failure::in_file(path, error) })?;
        judge(out, &input, &stored.chosen, prefix, signatures)
    };
    let Some(results) = graph6::read_results(&solutions).filter(|_| format == Format::Graph6) else {
        return check_one(out, &text, &solutions, "");
    };
    let mut stream = crate::format::Source::of(text)?.lines();
    let codes: Vec<String> =
        std::iter::from_fn(|| graph6::next_code(&mut stream).transpose()).collect::<Result<_, _>>()?;
    if !codes.iter().eq(results.iter().map(|result| result.0)) {
        return Err(Failure::new(Exit::Rejected, "the result lines are not for the graphs of this stream"));
    }
    let mut exit = Exit::Answered;
    for (code, solution) in results {
        if solution.is_empty() {
            writeln!(out, "{code} has no set to check")?;
        } else if check_one(out, code, &solution, &format!("{code} "))? == Exit::Rejected {
            exit = Exit::Rejected;
        }
    }
    Ok(exit)
}

fn judge(out: &mut dyn Write, input: &Input, chosen: &[Sensor], prefix: &str, signatures: bool) -> Outcome {
    let Input { instance, labels, .. } = input;
    let faults: Vec<String> =
        check::faults(instance, chosen).iter().map(|fault| labels.fault(instance, fault)).collect();
    if faults.is_empty() {
        report::warn_of_inseparable(input, &crate::solve::obstacles(instance).0);
    }
    let mut print = || {
        if signatures {
            faults.iter().for_each(|fault| log::warn!("invalid: {fault}"));
            solution::write_signatures(out, instance, labels, chosen)
        } else if faults.is_empty() {
            writeln!(out, "{prefix}valid: size {}", chosen.len())
        } else {
            faults.iter().try_for_each(|fault| writeln!(out, "{prefix}invalid: {fault}"))
        }
    };
    // A closed pipe must not turn a rejection into success.
    match (print().and_then(|()| out.flush()), faults.is_empty()) {
        (printed, true) => Ok(printed.map(|()| Exit::Answered)?),
        (Ok(()), false) => Ok(Exit::Rejected),
        (Err(error), false) => Err(Failure { exit: Exit::Rejected, ..error.into() }),
    }
}
