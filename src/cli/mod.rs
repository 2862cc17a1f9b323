//! The command line: arguments, signals, progress and exit statuses.

mod allocator;
mod arguments;
mod certifying;
mod checking;
mod deadline;
mod failure;
mod files;
mod generating;
mod kernel_files;
mod loading;
mod migration;
mod optima;
mod overtime;
mod progress;
mod report;
mod solutions;
mod stalls;
mod stream;
mod supervisor;
mod system;

use crate::format::graph::{dot, td};
pub use allocator::Allocator;
use arguments::{Arguments, Command, Search, Source};
use clap::CommandFactory;
use failure::{Exit, Failure, Outcome};
use stalls::Watched;
use std::io::Write;
use std::process::ExitCode;

/// Runs `locdom` with the process's arguments.
pub fn run_command_line() -> ExitCode {
    forget_cadical_settings();
    let arguments = arguments::parse();
    progress::start_logging(arguments.verbose, arguments.quiet);
    std::panic::set_hook(Box::new(|panic| {
        let _ = writeln!(std::io::stderr(), "locdom: internal error: {}", panic.to_string().replace('\n', " "));
        std::process::exit(Exit::Internal as i32);
    }));
    let mut out = std::io::BufWriter::with_capacity(1 << 16, Watched(std::io::stdout().lock()));
    let outcome = run(arguments, &mut out);
    let flushed = out.flush();
    let exit = outcome.and_then(|exit| Ok(flushed.map(|()| exit)?)).unwrap_or_else(|Failure { exit, message }| {
        if let Some(message) = message {
            let _ = writeln!(Watched(std::io::stderr()), "locdom: {message}");
        }
        exit
    });
    ExitCode::from(exit as u8)
}

/// CaDiCaL reads hundreds of options, and the paths of files to write, from the environment. A run depends on its
/// arguments alone.
fn forget_cadical_settings() {
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"CADICAL")) {
        // SAFETY: no other thread runs yet.
        unsafe { std::env::remove_var(name) };
    }
}

fn run(arguments: Arguments, out: &mut dyn Write) -> Outcome {
    arguments.refuse_misfits()?;
    match arguments.command {
        None => match supervisor::solve(arguments.source, arguments.search, &arguments.output)? {
            supervisor::Solved::One(run) if arguments.output.solutions.is_some() => {
                optima::write(out, *run, &arguments.output)
            }
            supervisor::Solved::One(run) => report::write(out, *run, &arguments.output),
            supervisor::Solved::Stream(stream) => stream::solve(out, *stream, &arguments.output),
        },
        Some(Command::Check { source, solution, view }) => checking::check(out, &source, &solution, &view),
        Some(Command::Decompose { source, seed }) => {
            let input = loading::load(&source)?;
            let graph = input.instance.graph().ok_or_else(|| Failure::usage("a table has no graph to decompose"))?;
            td::write(out, &crate::decompose::decompose(&graph, crate::dp::signature::GROWTH, seed))?;
            Ok(Exit::Answered)
        }
        Some(Command::Kernelize { source, files }) => kernel_files::kernelize(out, &source, &files),
        Some(Command::Lift { source, solution, files }) => {
            kernel_files::lift(out, &source, solution.as_deref(), &files)
        }
        Some(Command::Export { source, to }) => kernel_files::export(out, &source, to),
        Some(Command::Generate(request)) => generating::generate(out, &request),
        Some(Command::Draw { source, solution, search }) => draw(out, source, solution, search),
        Some(Command::Completions { shell }) => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "locdom", &mut script);
            out.write_all(&script)?;
            Ok(Exit::Answered)
        }
    }
}

fn draw(out: &mut dyn Write, source: Source, solution: Option<std::path::PathBuf>, search: Search) -> Outcome {
    let (input, chosen) = if let Some(path) = solution {
        let input = loading::load(&source)?;
        let chosen =
            solutions::read(&files::read_text(&path)?, &input).map_err(|error| solutions::rejected(&path, error))?;
        (input.into(), chosen)
    } else {
        let run = supervisor::solve_one(source, search)?;
        let chosen = run.answer.chosen.clone().ok_or_else(|| report::failure_without_set(&run))?;
        (run.input, chosen)
    };
    let graph = input.instance.graph().ok_or_else(|| Failure::usage("a table has no graph to draw"))?;
    dot::write(out, &input.instance, &graph, &input.labels, &chosen)?;
    Ok(Exit::Answered)
}
