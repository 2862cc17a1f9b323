//! `locdom check`.

use super::arguments::{Source, View};
use super::failure::{Exit, Failure, Outcome};
use super::files::read_text;
use super::loading::Loader;
use super::{report, solutions};
use crate::format::graph::graph6;
use crate::format::{self, Input};
use crate::model::check::{self, Alike, Short};
use crate::model::{Budget, Sensor};
use std::cell::OnceCell;
use std::io::Write;
use std::path::Path;

pub fn check(out: &mut dyn Write, source: &Source, path: &Path, view: &View) -> Outcome {
    let loader = Loader::new(source)?;
    let opened = loader.open()?;
    let check_one = |out: &mut dyn Write, input: &Input, solution: &str, prefix: &str| {
        let mut exit = Exit::Answered;
        let excused = OnceCell::new();
        for chosen in solutions::read_all(solution, input).map_err(|error| solutions::rejected(path, error))? {
            if judge(out, input, &excused, &chosen, prefix, view)? == Exit::Rejected {
                exit = Exit::Rejected;
            }
        }
        Ok::<_, Failure>(exit)
    };
    if !format::is_stream(&opened, &loader.options) {
        let input = loader.read(opened)?;
        return check_one(out, &input, &read_text(path)?, "");
    }
    let text = read_text(path)?;
    let Some(results) = graph6::read_results(&text) else { return check_one(out, &loader.read(opened)?, &text, "") };
    let mut stream = opened.lines();
    let codes: Vec<String> =
        std::iter::from_fn(|| graph6::next_code(&mut stream).transpose()).collect::<Result<_, _>>()?;
    if !codes.iter().eq(results.iter().map(|result| result.0)) {
        return Err(Failure::new(Exit::Rejected, "the result lines are not for the graphs of this stream"));
    }
    let mut exit = Exit::Answered;
    for (code, solution) in results {
        if solution.is_empty() {
            writeln!(out, "{code} has no set to check")?;
        } else if check_one(out, &loader.graph6(code)?, &solution, &format!("{code} "))? == Exit::Rejected {
            exit = Exit::Rejected;
        }
    }
    Ok(exit)
}

/// What no set can mend. It is found once for all the sets of a list.
struct Excused {
    inseparable: Vec<Alike>,
    falling_short: Vec<Short>,
}

fn judge(
    out: &mut dyn Write,
    input: &Input,
    excused: &OnceCell<Excused>,
    chosen: &[Sensor],
    prefix: &str,
    view: &View,
) -> Outcome {
    let Input { instance, labels, .. } = input;
    let faults: Vec<String> =
        check::faults(instance, chosen).iter().map(|fault| labels.fault(instance, fault)).collect();
    if faults.is_empty() {
        let Excused { inseparable, falling_short } = excused.get_or_init(|| Excused {
            inseparable: crate::solve::obstacles(instance).0,
            falling_short: check::falling_short(instance, &mut Budget::of(u64::MAX)).unwrap_or_default(),
        });
        report::warn_of_inseparable(input, inseparable);
        report::warn_of_short(input, falling_short);
    }
    let mut print = || {
        if view.is_table() {
            for fault in faults.iter() {
                log::warn!("invalid: {fault}");
            }
            report::write_table(out, input, chosen, view)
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
