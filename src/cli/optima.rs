//! `--solutions`: prints minimum sets while another thread finds them.

use super::allocator;
use super::arguments::Output;
use super::failure::{Failure, Outcome};
use super::overtime::LOOK_EVERY;
use super::report::{self, Run};
use crate::format::answer::solution;
use crate::model::Sensor;
use crate::solve::{Status, WrongAnswer, memory, optima};
use serde_json::Value;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// The count stands above the sets if it is known within this time, and otherwise below them.
const HELD_BACK: Duration = Duration::from_secs(2);
const HELD_SENSORS: usize = 10_000_000;
/// Sets that may wait between the two threads.
const QUEUED: usize = 256;

enum Message {
    Set(Vec<Sensor>),
    End(Result<bool, WrongAnswer>),
}

/// The sets as they are found.
struct Finds<'a> {
    run: &'a Run,
    messages: Receiver<Message>,
    /// Whether there are no others; `None` while more may come.
    is_complete: Option<bool>,
}

impl<'a> Finds<'a> {
    fn start(run: &'a Run, first: Vec<Sensor>, most: usize) -> Result<Self, Failure> {
        let (sender, messages) = mpsc::sync_channel(QUEUED);
        let input = run.input.clone();
        let settings = run.settings.clone();
        let list = move || {
            let send = |set| sender.send(Message::Set(set)).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            let ending = optima::list(&input.instance, &first, most, &settings, &|| false, send);
            drop(sender.send(Message::End(ending)));
        };
        std::thread::Builder::new().spawn(list).map_err(Failure::no_thread)?;
        Ok(Finds { run, messages, is_complete: None })
    }

    /// The next set, if it comes soon.
    fn next(&mut self, has_one: bool) -> Result<Option<Vec<Sensor>>, Failure> {
        if has_one && self.run.deadline.has_passed() {
            self.is_complete = Some(false);
            return Ok(None);
        }
        match self.messages.recv_timeout(LOOK_EVERY) {
            Ok(Message::Set(set)) => return Ok(Some(set)),
            Ok(Message::End(ending)) => self.is_complete = Some(ending?),
            Err(_) if allocator::has_run_out() || memory::resident() > self.run.settings.memory => {
                log::warn!("stopped at the memory limit of {} MB", self.run.settings.memory >> 20);
                self.is_complete = Some(false);
            }
            Err(_) => {}
        }
        Ok(None)
    }
}

pub fn write(out: &mut dyn Write, mut run: Run, output: &Output) -> Outcome {
    let answer = &mut run.answer;
    answer.status = match (answer.status, run.settings.at_most) {
        (Status::Infeasible, _) => Status::Infeasible,
        (_, Some(size)) if answer.lower > size => Status::No,
        (Status::Optimal, _) => Status::Optimal,
        _ => Status::Unknown,
    };
    answer.chosen.take_if(|_| answer.status != Status::Optimal);
    let Some(first) = answer.chosen.clone() else { return report::write(out, run, output) };
    report::warn(&run);
    let mut finds = Finds::start(&run, first, output.solutions.expect("a list was asked for"))?;
    let mut held: Vec<Vec<Sensor>> = Vec::new();
    let since = Instant::now();
    let may_hold = |held: &[Vec<Sensor>]| {
        since.elapsed() < HELD_BACK && held.len() * held.first().map_or(0, Vec::len) < HELD_SENSORS
    };
    while finds.is_complete.is_none() && (output.json || may_hold(&held)) {
        held.extend(finds.next(!held.is_empty())?);
    }
    if output.json {
        let ids = |set: &Vec<Sensor>| {
            set.iter().map(|&sensor| report::json_id(&run.input.labels.sensors, sensor)).collect::<Value>()
        };
        let mut object = run.to_json(&output.view);
        object["solutions"] = held.iter().map(ids).collect();
        object["complete"] = finds.is_complete.into();
        writeln!(out, "{object}")?;
    } else {
        write_sets(out, held, &mut finds, output)?;
    }
    run.exit()
}

fn write_sets(out: &mut dyn Write, held: Vec<Vec<Sensor>>, finds: &mut Finds, output: &Output) -> Result<(), Failure> {
    let run = finds.run;
    let is_table = output.view.is_table();
    let write_count = |out: &mut dyn Write, count: usize, is_complete: bool| {
        let complete = if is_complete { "yes" } else { "no" };
        if is_table {
            log::warn!(target: super::loading::NOTICE, "solutions {count}, complete {complete}");
            return Ok(());
        }
        writeln!(out, "c solutions {count}\nc complete {complete}")
    };
    let write_set = |out: &mut dyn Write, set: &[Sensor]| match is_table {
        true => report::write_table(out, &run.input, set, &output.view).and_then(|()| writeln!(out)),
        false => solution::write_line(out, &run.input.labels.sensors, set),
    };
    if !is_table {
        writeln!(out, "c status optimal")?;
        run.write_certified_bound(out)?;
    }
    let mut count = held.len();
    if let Some(is_complete) = finds.is_complete {
        write_count(out, count, is_complete)?;
        return Ok(held.iter().try_for_each(|set| write_set(out, set))?);
    }
    held.into_iter().try_for_each(|set| write_set(out, &set))?;
    loop {
        match (finds.next(count > 0)?, finds.is_complete) {
            (_, Some(is_complete)) => return Ok(write_count(out, count, is_complete)?),
            (Some(set), _) => {
                write_set(out, &set)?;
                count += 1;
            }
            (None, _) => out.flush()?,
        }
    }
}
