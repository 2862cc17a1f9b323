//! Reads and solves on a second thread, so that a signal or a limit is honoured whatever an engine is doing.

use super::arguments::{Search, Source};
use super::deadline::Deadline;
use super::failure::{Exit, Failure};
use super::files::read_text;
use super::loading::Loader;
use super::progress::LiveLine;
use super::report::Run;
use super::stream::Stream;
use super::{allocator, stalls};
use crate::format::graph::td;
use crate::format::{self, Input};
use crate::solve::{self, Board, Phase, Settings, memory};
use std::io::IsTerminal;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const LOOK_EVERY: Duration = Duration::from_millis(10);
/// Once the time is up, an instance is still awaited while its reading takes less than this...
const READING_PATIENCE: Duration = Duration::from_secs(2);
/// ...and less than this is spent waiting for its bytes.
const STALL_PATIENCE: Duration = Duration::from_millis(300);
/// The opening is awaited for this long, since its set and its bound are far better than what comes before them.
const OPENING_PATIENCE: Duration = Duration::from_millis(250);
/// Address space held back for printing the answer once the system refuses more. It is never touched.
const RESERVE_BYTES: usize = 48 << 20;

pub enum Solved {
    One(Box<Run>),
    /// Graphs that are still to be solved, one after another.
    Stream(Box<Stream>),
}

#[derive(Default)]
struct Shared {
    job: OnceLock<(Arc<Input>, Settings)>,
    board: Board,
    is_over: AtomicBool,
}

/// How long the reading and the opening have gone on past the deadline.
#[derive(Default)]
struct Overtime {
    reading_since: Option<Instant>,
    opening_since: Option<Instant>,
    stalled: Duration,
}

impl Overtime {
    fn awaits(&mut self, board: &Board) -> bool {
        let is_opening = matches!(board.phase(), Phase::Reading | Phase::Opening);
        is_opening && self.opening_since.get_or_insert_with(Instant::now).elapsed() < OPENING_PATIENCE
    }

    /// To be called at each look.
    fn keep_reading(&mut self) -> Result<(), Failure> {
        if stalls::INPUT.is_waiting() {
            self.stalled += LOOK_EVERY;
        }
        if self.stalled >= STALL_PATIENCE {
            Err(Failure::new(Exit::Unanswered, "stopped while waiting for input, with no instance read"))
        } else if self.reading_since.get_or_insert_with(Instant::now).elapsed() >= READING_PATIENCE {
            Err(Failure::new(Exit::Unanswered, "stopped before the whole instance was read"))
        } else {
            Ok(())
        }
    }
}

/// How the solving thread ended: with the lines of a stream, or with the board filled in.
type Ending = Result<Option<(format::Stream, Loader)>, Failure>;

fn work(source: &Source, search: &Search, takes_streams: bool, shared: &Shared) -> Ending {
    let loader = Loader::new(source)?;
    let opened = loader.open()?;
    if takes_streams && search.td.is_none() && format::is_stream(&opened, &loader.options) {
        return Ok(Some((opened.lines(), loader)));
    }
    let mut input = loader.read(opened)?;
    let mut settings = Settings { decomposition: input.decomposition.take(), ..search.settings() };
    if let Some(path) = &search.td {
        let given = td::read(&read_text(path)?, &input.instance).map_err(|error| Failure::in_file(path, error))?;
        if settings.decomposition.replace(given).is_some() {
            return Err(Failure::usage("there is a decomposition in the input and another in --td"));
        }
    }
    log::info!("read {} items and {} sensors", input.instance.item_count(), input.instance.sensor_count());
    let (input, settings) = shared.job.get_or_init(|| (Arc::new(input), settings));
    solve::solve(&input.instance, settings, &shared.board, &|| shared.is_over.load(Relaxed));
    Ok(None)
}

pub fn solve(source: Source, search: Search) -> Result<Solved, Failure> {
    supervise(source, search, true)
}

pub fn solve_one(source: Source, search: Search) -> Result<Run, Failure> {
    match supervise(source, search, false)? {
        Solved::One(run) => Ok(*run),
        Solved::Stream(_) => unreachable!("no stream was asked for"),
    }
}

fn spawn(
    source: Source,
    search: Search,
    takes_streams: bool,
    shared: Arc<Shared>,
    done: Sender<Ending>,
) -> Result<(), Failure> {
    let thread =
        std::thread::Builder::new().spawn(move || drop(done.send(work(&source, &search, takes_streams, &shared))));
    thread.map(drop).map_err(Failure::no_thread)
}

fn supervise(source: Source, search: Search, takes_streams: bool) -> Result<Solved, Failure> {
    let deadline = Deadline::start(search.time_limit);
    let (shared, (done, ending)) = (Arc::new(Shared::default()), mpsc::channel());
    let (reserve, settings) = (
        std::hint::black_box(Vec::<u8>::with_capacity(RESERVE_BYTES.min(memory::default_limit() / 8))),
        search.settings(),
    );
    let is_typed = source.instance.as_os_str() == "-" && std::io::stdin().is_terminal();
    stalls::watch_output(deadline.clone());
    allocator::supervise_from_this_thread();
    spawn(source, search, takes_streams, shared.clone(), done)?;

    let mut line = LiveLine::new();
    let mut overtime = Overtime::default();
    let is_short_of_memory = loop {
        match ending.recv_timeout(LOOK_EVERY) {
            Ok(Ok(Some((lines, loader)))) => {
                return Ok(Solved::Stream(Box::new(Stream { lines, loader, settings, deadline, reserve })));
            }
            Ok(ending) => break ending.map(|_| false)?,
            Err(_) if allocator::has_run_out() => break true,
            // An engine that is alone reports its own want of memory, with more to say.
            Err(_)
                if shared.board.has_answer() && settings.engines.len() > 1 && memory::resident() > settings.memory =>
            {
                break true;
            }
            Err(_) if shared.job.get().is_some() && deadline.has_passed() && !overtime.awaits(&shared.board) => {
                break false;
            }
            Err(_) if shared.job.get().is_none() && deadline.has_passed() => overtime.keep_reading()?,
            Err(_) if is_typed && shared.job.get().is_none() => {}
            Err(_) => line.update(&shared.board, deadline.elapsed()),
        }
    };
    drop((reserve, line));
    shared.is_over.store(true, Relaxed);
    let Some((input, settings)) = shared.job.get().filter(|_| shared.board.has_answer() || !is_short_of_memory) else {
        return Err(Failure::new(Exit::Unanswered, "out of memory before any solution was found"));
    };
    if is_short_of_memory {
        log::warn!("stopped at the memory limit of {} MB", settings.memory >> 20);
    }
    let answer = shared.board.answer(&input.instance, settings)?;
    let run = Run { input: input.clone(), answer, memory_limit: settings.memory, elapsed: deadline.elapsed() };
    // Freeing a large kernel piece by piece would only delay the exit.
    std::mem::forget(shared);
    Ok(Solved::One(Box::new(run)))
}
