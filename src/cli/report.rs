//! Prints an answer.

use super::arguments::{Output, View};
use super::deadline::Deadline;
use super::failure::{Exit, Failure, Outcome};
use super::solutions::JSON_VERSION;
use crate::format::answer::solution;
use crate::format::{Input, Naming};
use crate::kernel::Rule;
use crate::model::check::{Alike, Short};
use crate::model::{Sensor, curve};
use crate::solve::{Answer, GROUPS_NOT_FOUND, Settings, Status};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde_json::{Value, json};
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

/// Inseparable groups that warnings list; JSON has them all.
const WARNED_GROUPS: usize = 20;

pub struct Run {
    pub input: Arc<Input>,
    pub answer: Answer,
    /// The bound of the certificate, if one was written.
    pub certified: Result<Option<usize>, Failure>,
    pub settings: Settings,
    pub deadline: Deadline,
}

pub fn warn_of_inseparable(input: &Input, groups: &[Alike]) {
    for group in groups.iter().take(WARNED_GROUPS) {
        log::warn!("{}", input.labels.hopeless(&input.instance, group));
    }
    if groups.len() > WARNED_GROUPS {
        log::warn!("and {} more such groups, which --json lists", groups.len() - WARNED_GROUPS);
    }
}

pub fn warn_of_short(input: &Input, short: &[Short]) {
    for one in short.iter().take(WARNED_GROUPS) {
        log::warn!("{}, which falls short of {}", input.labels.short(&input.instance, one, ""), one.needed);
    }
    if short.len() > WARNED_GROUPS {
        log::warn!("and {} more fall short, which --json lists", short.len() - WARNED_GROUPS);
    }
}

pub fn infeasible(input: &Input, obstacle: &Alike) -> Failure {
    let cause = input.labels.hopeless(&input.instance, obstacle);
    Failure::new(Exit::Infeasible, format!("infeasible: {cause} (--allow-twins separates all the rest)"))
}

/// Why a run has no set to show.
pub fn failure_without_set(Run { input, answer, settings, .. }: &Run) -> Failure {
    let limit = settings.memory >> 20;
    match (&answer.obstacle, answer.statistics.too_wide) {
        (Some(obstacle), _) => infeasible(input, obstacle),
        (_, Some(width)) => Failure::new(
            Exit::Unanswered,
            format!("tables at width {width} or more would pass the memory limit of {limit} MB"),
        ),
        _ if answer.status == Status::No => Failure::new(Exit::Unanswered, "no set is that small"),
        _ => Failure::new(Exit::Unanswered, "stopped without a proof"),
    }
}

/// What goes to standard error before any answer.
pub fn warn(Run { input, answer, .. }: &Run) {
    log_engines(answer);
    match &answer.inseparable {
        Some(groups) if answer.obstacle.is_none() => warn_of_inseparable(input, groups),
        Some(_) => {}
        None => log::warn!("{GROUPS_NOT_FOUND}"),
    }
    warn_of_short(input, &answer.falling_short);
}

pub fn write_table(out: &mut dyn Write, input: &Input, chosen: &[Sensor], view: &View) -> std::io::Result<()> {
    let write = if view.curve { solution::write_curve } else { solution::write_signatures };
    write(out, &input.instance, &input.labels, chosen)
}

impl Run {
    fn certified_bound(&self) -> Option<usize> {
        self.certified.as_ref().ok().copied().flatten()
    }

    pub fn write_certified_bound(&self, out: &mut dyn Write) -> std::io::Result<()> {
        self.certified_bound().map_or(Ok(()), |bound| writeln!(out, "c certified-bound {bound}"))
    }

    pub fn to_json(&self, view: &View) -> Value {
        let Run { input, answer, .. } = self;
        let mut object = to_json(input, answer, self.deadline.elapsed());
        if let Some(bound) = self.certified_bound() {
            object["certified_bound"] = bound.into();
        }
        if let Some(chosen) = answer.chosen.as_ref().filter(|_| view.curve) {
            let points = curve::curve(&input.instance, chosen).into_iter();
            object["curve"] = points
                .map(|point| json!({ "sensor": json_id(&input.labels.sensors, point.sensor), "pairs": point.pairs }))
                .collect();
        }
        object
    }

    pub fn exit(self) -> Outcome {
        let failure =
            matches!(self.answer.status, Status::Infeasible | Status::Unknown).then(|| failure_without_set(&self));
        self.certified.err().or(failure).map_or(Ok(Exit::Answered), Err)
    }
}

pub fn write(out: &mut dyn Write, run: Run, output: &Output) -> Outcome {
    let Run { input, answer, .. } = &run;
    warn(&run);
    if output.json {
        writeln!(out, "{}", run.to_json(&output.view))?;
    } else if output.view.is_table() {
        write_table(out, input, answer.chosen.as_ref().ok_or_else(|| failure_without_set(&run))?, &output.view)?;
    } else {
        writeln!(out, "c status {}", answer.status.name())?;
        match &answer.obstacle {
            Some(obstacle) => writeln!(out, "c {}", input.labels.hopeless(&input.instance, obstacle))?,
            None => writeln!(out, "c lower-bound {}", answer.lower)?,
        }
        run.write_certified_bound(out)?;
        if let Some(chosen) = &answer.chosen {
            solution::write(out, &input.labels.sensors, chosen)?;
        }
    }
    run.exit()
}

fn log_engines(answer: &Answer) {
    for (kind, done) in answer.statistics.engines_that_worked() {
        log::info!("{}: {:.1e} work, {} parts closed", kind.title(), done.work as f64, done.parts_closed);
    }
    if let Some(width) = answer.statistics.width {
        log::info!("largest width {width}");
    }
}

/// A string where things are known by name alone, else a number.
pub fn json_id(naming: &Naming, index: u32) -> Value {
    let id = naming.id(index);
    id.parse::<u64>().ok().filter(|_| !matches!(naming, Naming::Names(_))).map_or(Value::String(id), Value::from)
}

fn input_to_json(input: &Input) -> Value {
    let Input { instance, account, .. } = input;
    let cells = account.cells.as_ref();
    let value = |(value, share): &(String, f64)| json!({ "value": value, "share": share });
    json!({
        "summary": input.summary(),
        "format": account.format.to_possible_value().as_ref().map(PossibleValue::get_name),
        "items": instance.item_count(),
        "sensors": instance.sensor_count() - account.dropped.len(),
        "named_by": account.named_by,
        "commonest": cells.map(|cells| cells.commonest.iter().map(value).collect::<Vec<_>>()),
        "unknown_share": cells.map(|cells| cells.unknown),
        "assumptions": account.assumptions,
        "warnings": account.warnings,
    })
}

pub fn to_json(input: &Input, answer: &Answer, elapsed: Duration) -> Value {
    let labels = &input.labels;
    let ids =
        |naming: &Naming, indices: &[u32]| indices.iter().map(|&index| json_id(naming, index)).collect::<Vec<_>>();
    let names = |naming: &Naming, indices: &[u32]| {
        (!matches!(naming, Naming::Numbers { .. }))
            .then(|| indices.iter().map(|&index| naming.name(index)).collect::<Vec<_>>())
    };
    let group = |group: &Alike| json!({ "items": ids(&labels.items, &group.items), "names": names(&labels.items, &group.items), "unseen": group.unseen });
    let short = |short: &Short| json!({ "items": ids(&labels.items, &short.items), "names": names(&labels.items, &short.items), "sensors": short.found });
    let statistics = &answer.statistics;
    let rules: Value = Rule::ALL.iter().map(|&rule| (rule.name(), statistics.rules.of(rule))).collect();
    let engines: Value = statistics
        .engines_that_worked()
        .map(|(kind, done)| (kind.name(), json!({ "work": done.work, "parts_closed": done.parts_closed })))
        .collect();
    json!({
        "version": JSON_VERSION,
        "status": answer.status.name(),
        "size": answer.chosen.as_ref().map(Vec::len),
        "lower_bound": answer.obstacle.is_none().then_some(answer.lower),
        "sensors": answer.chosen.as_ref().map(|chosen| ids(&labels.sensors, chosen)),
        "names": answer.chosen.as_ref().and_then(|chosen| names(&labels.sensors, chosen)),
        "inseparable": answer.inseparable.iter().flatten().map(group).collect::<Vec<_>>(),
        "falling_short": answer.falling_short.iter().map(short).collect::<Vec<_>>(),
        "input": input_to_json(input),
        "statistics": {
            "kernel": { "forced": statistics.forced, "sensors": statistics.kernel_sensors, "parts": statistics.parts, "rules": rules },
            "width": statistics.width,
            "engines": engines,
            "seconds": elapsed.as_secs_f64(),
        },
    })
}
