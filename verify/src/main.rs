//! An independent validator for the contest formats and plain tables. It shares no code with the solver.

mod certificate;
mod claims;
mod decomposition;
mod demands;
mod instance;
mod options;
mod solution;
mod table;
mod text;

use demands::Demands;
use options::{Options, USAGE};
use std::io::{Read, Write};
use std::process::ExitCode;

/// The reason for a rejection.
type Verdict<T> = Result<T, String>;

enum Failure {
    Invalid(String),
    /// Nothing is wrong, but the certificate's bound is too low.
    Unproved(String),
    /// There is no verdict.
    Unusable(String),
}

impl From<String> for Failure {
    fn from(cause: String) -> Failure {
        Failure::Invalid(cause)
    }
}

fn read(path: &str) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Failure::Unusable(format!("{path}: {error}")))?;
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect());
    if text.contains('\0') {
        return Err(Failure::Unusable(format!("{path}: not plain text; unpack it, or save it as UTF-8")));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// A verdict on a file that was misread would be worthless.
fn not_read(what: &str) -> Failure {
    Failure::Unusable(format!("locdom-verify does not read {what}; `locdom check` reads all that locdom does"))
}

fn judge(options: &Options) -> Result<String, Failure> {
    let text = read(&options.instance)?;
    let solution = options.solution.as_deref().map(read).transpose()?;
    let decomposition = options.decomposition.as_deref().map(read).transpose()?;
    if solution.as_ref().is_some_and(|text| text.trim_start().starts_with('{')) {
        return Err(not_read("solutions in JSON"));
    }
    let instance = if instance::is_contest_file(&text) {
        instance::parse(&text).map_err(|cause| format!("instance: {cause}"))?
    } else {
        let table =
            table::Table::parse(&text).map_err(|cause| not_read(&format!("this form of instance ({cause})")))?;
        instance::Instance::Table(table)
    };
    let mut findings = Vec::new();
    if let Some(text) = &decomposition {
        findings.push(format!("width {}", decomposition::check(text, &instance)?));
    }
    if solution.is_none() && options.proof.is_none() {
        return Ok(format!("valid: {}", findings.join(", ")));
    }
    let demands = Demands::new(&instance, options)?;
    // A `no` comes with no set.
    let size = solution
        .filter(|_| options.refuted_size.is_none())
        .map(|text| solution::check(&text, &demands, options.differences))
        .transpose()?;
    findings.extend(size.map(|size| format!("size {size}")));
    let Some(folder) = &options.proof else { return Ok(format!("valid: {}", findings.join(", "))) };
    let bound = certificate::check(folder.as_ref(), &demands)?;
    match (size, options.refuted_size) {
        (Some(size), _) if bound == size => Ok(format!("optimal: {}", findings.join(", "))),
        (Some(size), _) => {
            Err(Failure::Unproved(format!("the set of {size} is valid, but the certified bound is {bound}")))
        }
        (_, Some(size)) if bound > size => Ok(format!("no: every set has more than {size} sensors")),
        (_, Some(size)) => Err(Failure::Unproved(format!("the certified bound of {bound} allows a set of {size}"))),
        (None, None) => Ok(format!("certified: lower bound {bound}")),
    }
}

fn main() -> ExitCode {
    let arguments = || std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let (status, message) = if arguments().any(|argument| argument == "--help" || argument == "-h") {
        (0, USAGE.into())
    } else {
        match options::parse(arguments()).map_or(Err(Failure::Unusable(USAGE.into())), |options| judge(&options)) {
            Ok(verdict) => (0, verdict),
            Err(Failure::Invalid(witness)) => (1, format!("invalid: {witness}")),
            Err(Failure::Unproved(gap)) => (1, format!("not proved: {gap}")),
            Err(Failure::Unusable(cause)) => (2, cause),
        }
    };
    // The status carries the verdict even if nobody reads the message.
    let _ =
        if status == 2 { writeln!(std::io::stderr(), "{message}") } else { writeln!(std::io::stdout(), "{message}") };
    ExitCode::from(status)
}
