//! Reads and solves on a second thread, so that a signal or a limit is honoured whatever an engine is doing.

use super::arguments::{Output, Search, Source};
use super::certifying::Certifier;
use super::deadline::Deadline;
use super::failure::{Exit, Failure};
use super::files::{self, read_text};
use super::loading::Loader;
use super::overtime::{LOOK_EVERY, Overtime};
use super::progress::LiveLine;
use super::report::Run;
use super::stream::Stream;
use super::{allocator, stalls};
use crate::format::graph::td;
use crate::format::{self, Format, Input};
use crate::proof::Folder;
use crate::solve::{self, Board, Settings, memory};
use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};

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

/// How the solving thread ended: with the lines of a stream, or with the board filled in.
type Ending = Result<Option<Box<(format::Stream, Loader)>>, Failure>;

enum Verdict {
    Stream(Box<(format::Stream, Loader)>),
    Answer,
    ShortOfMemory,
}

pub fn solve(source: Source, mut search: Search, output: &Output) -> Result<Solved, Failure> {
    // A list is of minimum sets, so the size that was asked about is looked at afterwards.
    let at_most = search.k.filter(|_| output.solutions.is_some());
    search.k = search.k.filter(|_| output.solutions.is_none());
    let takes_streams = output.proof.is_none() && output.solutions.is_none();
    let folder =
        output.proof.as_deref().map(|path| Folder::prepare(path).map_err(|error| Failure::in_file(path, error)));
    supervise(source, search, takes_streams, at_most, folder.transpose()?)
}

pub fn solve_one(source: Source, search: Search) -> Result<Run, Failure> {
    match supervise(source, search, false, None, None)? {
        Solved::One(run) => Ok(*run),
        Solved::Stream(_) => unreachable!("no stream was asked for"),
    }
}

impl Shared {
    fn read_and_solve(&self, source: &Source, search: &Search, takes_streams: bool) -> Ending {
        let loader = Loader::new(source)?;
        let opened = loader.open()?;
        if takes_streams && search.td.is_none() && format::is_stream(&opened, &loader.options) {
            return Ok(Some(Box::new((opened.lines(), loader))));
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
        let (input, settings) = self.job.get_or_init(|| (Arc::new(input), settings));
        solve::solve(&input.instance, settings, &self.board, &|| self.is_over.load(Relaxed));
        Ok(None)
    }

    /// Starts once the instance is known to be feasible, and ends when the bound answers the question.
    fn certify(&self, folder: &Folder) -> Option<io::Result<usize>> {
        let stop = || self.is_over.load(Relaxed);
        self.board.await_answer(&stop);
        let (input, settings) = self.job.get().filter(|_| self.board.upper().is_some())?;
        if !matches!(input.account.format, Format::Pace | Format::Table) {
            log::warn!(
                "locdom-verify reads only contest files and plain CSV tables, so it cannot check this certificate"
            );
        }
        Some(solve::certify(&input.instance, settings, &self.board, folder, &stop))
    }
}

fn supervise(
    source: Source,
    search: Search,
    takes_streams: bool,
    listed_up_to: Option<usize>,
    proof: Option<Folder>,
) -> Result<Solved, Failure> {
    let deadline = Deadline::start(search.time_limit);
    let reserve = std::hint::black_box(Vec::<u8>::with_capacity(RESERVE_BYTES.min(memory::default_limit() / 8)));
    let settings = search.settings();
    let is_typed = files::is_stdin(&source.instance) && io::stdin().is_terminal();
    stalls::watch_output(deadline.clone());
    allocator::supervise_from_this_thread();

    let shared = Arc::new(Shared::default());
    let (done, endings) = mpsc::channel();
    let solver = shared.clone();
    let solve = move || drop(done.send(solver.read_and_solve(&source, &search, takes_streams)));
    std::thread::Builder::new().spawn(solve).map_err(Failure::no_thread)?;
    let certifier = proof.map(|folder| {
        let shared = shared.clone();
        let own = folder.clone();
        let thread = std::thread::Builder::new().spawn(move || shared.certify(&own));
        thread.map(|thread| Certifier { folder, thread }).map_err(Failure::no_thread)
    });
    let certifier = certifier.transpose()?;

    let watch = Watch {
        shared: &shared,
        settings: &settings,
        deadline: &deadline,
        certifier: certifier.as_ref(),
        listed_up_to,
        is_typed,
    };
    let is_short_of_memory = match watch.until_verdict(&endings)? {
        Verdict::Stream(stream) => {
            let (lines, loader) = *stream;
            return Ok(Solved::Stream(Box::new(Stream { lines, loader, settings, deadline, reserve })));
        }
        Verdict::Answer => false,
        Verdict::ShortOfMemory => true,
    };
    drop(reserve);
    shared.is_over.store(true, Relaxed);
    let Some((input, settings)) = shared.job.get().filter(|_| shared.board.has_answer() || !is_short_of_memory) else {
        return Err(Failure::new(Exit::Unanswered, "out of memory before any solution was found"));
    };
    if is_short_of_memory {
        log::warn!("stopped at the memory limit of {} MB", settings.memory >> 20);
    }
    let certified = certifier.map_or(Ok(None), |certifier| certifier.finish(&input.instance));
    let answer = shared.board.answer(&input.instance, settings)?;
    let run = Run {
        input: input.clone(),
        answer,
        certified,
        settings: Settings { at_most: settings.at_most.or(listed_up_to), ..settings.clone() },
        deadline,
    };
    // Freeing a large kernel piece by piece would only delay the exit.
    std::mem::forget(shared);
    Ok(Solved::One(Box::new(run)))
}

struct Watch<'a> {
    shared: &'a Shared,
    settings: &'a Settings,
    deadline: &'a Deadline,
    certifier: Option<&'a Certifier>,
    /// Larger sets will not be listed, so a bound above this is an answer.
    listed_up_to: Option<usize>,
    /// A live line would write over what the user is typing.
    is_typed: bool,
}

impl Watch<'_> {
    fn until_verdict(&self, endings: &Receiver<Ending>) -> Result<Verdict, Failure> {
        let Shared { job, board, .. } = self.shared;
        let mut line = LiveLine::new();
        let mut overtime = Overtime::default();
        let mut is_solving = true;
        loop {
            if !is_solving {
                std::thread::sleep(LOOK_EVERY / 4);
            } else if let Ok(ending) = endings.recv_timeout(LOOK_EVERY) {
                match ending? {
                    Some(stream) => return Ok(Verdict::Stream(stream)),
                    None => is_solving = false,
                }
            }
            let is_done = match self.certifier {
                None => !is_solving || self.listed_up_to.is_some_and(|size| board.lower() > size),
                Some(certifier) => certifier.thread.is_finished() && (!is_solving || board.is_settled(self.settings)),
            };
            // An engine that is alone reports its own want of memory, with more to say.
            let is_over_limit =
                || board.has_answer() && self.settings.engines.len() > 1 && memory::resident() > self.settings.memory;
            if is_done {
                return Ok(Verdict::Answer);
            } else if allocator::has_run_out() || is_over_limit() {
                return Ok(Verdict::ShortOfMemory);
            } else if self.deadline.has_passed() {
                match job.get() {
                    None => overtime.keep_reading()?,
                    Some(_) if overtime.awaits(board) => {}
                    Some(_) => return Ok(Verdict::Answer),
                }
            } else if job.get().is_some() || !self.is_typed {
                line.update(board, self.deadline.elapsed());
            }
        }
    }
}
