//! An independent validator for the contest formats. It shares no code with the solver, and checks validity, not
//! optimality.

mod decomposition;
mod instance;
mod solution;
mod table;
mod text;

use std::io::{Read, Write};
use std::process::ExitCode;

const USAGE: &str = "\
usage: locdom-verify INSTANCE SOLUTION [--problem lds|test-cover|identifying-code|discriminating-code]
       locdom-verify INSTANCE --td FILE
Exit status: 0 valid, 1 invalid, 2 bad usage, or a file in a form that is not read. A file named - is standard input.";

/// The reason for a rejection.
type Verdict<T> = Result<T, String>;

#[derive(Clone, Copy, PartialEq)]
enum Problem {
    Lds,
    TestCover,
    IdentifyingCode,
    DiscriminatingCode,
}

struct Job {
    instance: String,
    solution: Option<String>,
    decomposition: Option<String>,
    problem: Option<Problem>,
}

fn read(path: &str) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| format!("{path}: {error}"))?;
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect());
    if text.contains('\0') {
        return Err(format!("{path}: not plain text; unpack it, or save it as UTF-8"));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn job(mut arguments: impl Iterator<Item = String>) -> Result<Job, String> {
    let (mut files, mut decomposition, mut problem) = (Vec::new(), None, None);
    while let Some(argument) = arguments.next() {
        let (flag, attached) =
            argument.split_once('=').map_or((&argument[..], None), |(flag, value)| (flag, Some(value)));
        let mut value = || attached.map(String::from).or_else(|| arguments.next()).ok_or(USAGE);
        match flag {
            "--td" => decomposition = Some(read(&value()?)?),
            "--problem" => {
                problem = Some(match &value()?[..] {
                    "lds" => Problem::Lds,
                    "test-cover" => Problem::TestCover,
                    "identifying-code" => Problem::IdentifyingCode,
                    "discriminating-code" => Problem::DiscriminatingCode,
                    _ => return Err(USAGE.into()),
                });
            }
            _ if flag.starts_with("--") => return Err(USAGE.into()),
            _ => files.push(read(&argument)?),
        }
    }
    let mut files = files.into_iter();
    match (files.next(), files.next(), files.next()) {
        (Some(instance), solution, None) if solution.is_some() || decomposition.is_some() => {
            Ok(Job { instance, solution, decomposition, problem })
        }
        _ => Err(USAGE.into()),
    }
}

/// A verdict on a file that was misread would be worthless, so only the contest formats and plain tables get one.
fn refuse_other_forms(job: &Job) -> Result<(), String> {
    let is_json = |text: &String| text.trim_start().starts_with('{');
    let cause = if job.solution.as_ref().is_some_and(is_json) {
        "solutions in JSON".into()
    } else if instance::is_contest_file(&job.instance) {
        return Ok(());
    } else if let Err(cause) = table::Table::parse(&job.instance) {
        format!("this form of instance ({cause})")
    } else {
        return Ok(());
    };
    Err(format!("locdom-verify does not read {cause}; `locdom check` reads all that locdom does"))
}

fn judge(job: &Job) -> Verdict<String> {
    let instance = instance::parse(&job.instance).map_err(|cause| format!("instance: {cause}"))?;
    let mut findings = Vec::new();
    if let Some(text) = &job.decomposition {
        findings.push(format!("width {}", decomposition::check(text, &instance)?));
    }
    if let Some(text) = &job.solution {
        findings.push(format!("size {}", solution::check(text, &instance, job.problem)?));
    }
    Ok(findings.join(", "))
}

fn main() -> ExitCode {
    let arguments = || std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let (status, message) = if arguments().any(|argument| argument == "--help" || argument == "-h") {
        (0, USAGE.into())
    } else {
        match job(arguments()).and_then(|job| refuse_other_forms(&job).map(|()| judge(&job))) {
            Ok(Ok(findings)) => (0, format!("valid: {findings}")),
            Ok(Err(witness)) => (1, format!("invalid: {witness}")),
            Err(usage) => (2, usage),
        }
    };
    // The status carries the verdict even if nobody reads the message.
    let _ =
        if status == 2 { writeln!(std::io::stderr(), "{message}") } else { writeln!(std::io::stdout(), "{message}") };
    ExitCode::from(status)
}
