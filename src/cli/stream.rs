//! graph6 streams: one result line for each graph.

use super::arguments::{Output, Source};
use super::deadline::Deadline;
use super::failure::{Exit, Failure, Outcome};
use super::{loading, report};
use crate::format::Format;
use crate::format::graph::graph6;
use crate::solve::{self, Board, Settings, Status};
use std::io::Write;
use std::time::Instant;

pub struct Stream {
    pub text: String,
    pub source: Source,
    pub settings: Settings,
    pub deadline: Deadline,
}

pub fn solve(out: &mut dyn Write, Stream { text, source, settings, deadline }: &Stream, output: &Output) -> Outcome {
    if output.signatures {
        return Err(Failure::usage("for graph6, use `locdom check --signatures` on one graph"));
    }
    let codes = graph6::codes(text).map_err(|error| Failure::in_file(&source.instance, error))?;
    let mut exit = Exit::Answered;
    for (done, code) in codes.iter().enumerate() {
        if done > 0 && deadline.has_passed() {
            return Err(Failure::new(Exit::Unanswered, format!("stopped after {done} of {} graphs", codes.len())));
        }
        let (input, board, start) = (loading::parse(code, Format::Graph6, source)?, Board::default(), Instant::now());
        solve::solve(&input.instance, settings, &board, &|| deadline.has_passed());
        let answer = board.answer(&input.instance, settings)?;
        if answer.status == Status::Unknown {
            exit = Exit::Unanswered;
        }
        if output.json {
            let mut object = report::to_json(&input, &answer, start.elapsed());
            object["graph"] = (*code).into();
            writeln!(out, "{object}")?;
        } else {
            graph6::write_result(out, code, report::status_name(answer.status), answer.chosen.as_deref())?;
        }
        // Where graphs take a while, each line should be seen as it comes.
        if start.elapsed().as_millis() > 10 {
            out.flush()?;
        }
    }
    Ok(exit)
}
