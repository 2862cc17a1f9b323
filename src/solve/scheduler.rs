//! Hands out slices of work to the engines of all parts, in proportion to their shares.
//!
//! The task that has had least for its share runs next, so an engine that needs work `w` at share `s` is done after
//! about `w / s` in all: a wrong guess costs a bounded factor. With one thread, the order depends on work alone.

use super::board::status;
use super::engines::Workshop;
use super::portfolio::{self, Record};
use super::{Board, Kind, Settings, Status, memory};
use crate::model::probe::reached_if;
use crate::model::{Bounds, Budget, Engine, Instance, Progress};
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};

/// The first slice is this much, and as much again for each [`ENTRIES_PER_BASE`] entries of the part.
const BASE_SLICE: u64 = 300_000;
const ENTRIES_PER_BASE: u64 = 5_000;
/// Slices grow with a task's work up to this, so that bounds are still shared several times a second.
const LONG_SLICE: u64 = 100_000_000;
/// The work of building an engine, and the bytes that it may need, for each entry of the part.
const BUILD_WORK: u64 = 25;
const BUILD_BYTES: usize = 24;
/// A task is logged once it has done this much.
const LOGGED_WORK: u64 = 3_000_000;
/// Work between two readings of the process's memory.
const MEMORY_POLL: u64 = 10_000_000;

struct Task<'a> {
    part: usize,
    kind: Kind,
    record: Record,
    /// When its last slice ended, if all tasks ran side by side at their shares.
    clock: f64,
    /// When its next slice would end.
    due: f64,
    engine: Option<Box<dyn Engine + 'a>>,
}

impl Ord for Task<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        other.due.total_cmp(&self.due).then((other.part, other.kind).cmp(&(self.part, self.kind)))
    }
}

impl PartialOrd for Task<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Task<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Task<'_> {}

/// A lower and an upper bound.
#[derive(Clone, Copy, PartialEq)]
struct Range {
    lower: usize,
    upper: usize,
}

impl Range {
    fn of(bounds: &Bounds) -> Range {
        Range { lower: bounds.lower(), upper: bounds.upper() }
    }
}

struct Queue<'a> {
    waiting: BinaryHeap<Task<'a>>,
    running: usize,
    /// Each part's bounds as last seen, and the sums over the kernel.
    seen: Vec<Range>,
    total: Range,
    /// The bytes that were free when last looked at.
    room: usize,
    work_since_room: u64,
}

struct Scheduler<'a> {
    workshop: Workshop<'a>,
    bounds: &'a [Bounds],
    settings: &'a Settings,
    board: &'a Board,
    stop: &'a (dyn Fn() -> bool + Sync),
    queue: Mutex<Queue<'a>>,
    changed: Condvar,
    is_over: AtomicBool,
}

pub fn run<'a>(
    instance: &Instance,
    workshop: Workshop<'a>,
    bounds: &'a [Bounds],
    settings: &'a Settings,
    board: &'a Board,
    stop: &'a (dyn Fn() -> bool + Sync),
) {
    let kernel = workshop.kernel;
    let seen: Vec<Range> = bounds.iter().map(Range::of).collect();
    let total = Range {
        lower: kernel.forced.len() + seen.iter().map(|part| part.lower).sum::<usize>(),
        upper: kernel.forced.len() + seen.iter().map(|part| part.upper).sum::<usize>(),
    };
    let queue = Queue { waiting: BinaryHeap::new(), running: 0, seen, total, room: 0, work_since_room: MEMORY_POLL };
    let is_over = board.is_settled(settings).into();
    let scheduler = Scheduler {
        workshop,
        bounds,
        settings,
        board,
        stop,
        queue: Mutex::new(queue),
        changed: Condvar::new(),
        is_over,
    };
    let mut tasks = Vec::new();
    for (index, part) in kernel.parts.iter().enumerate() {
        for kind in portfolio::entrants(part, instance, settings) {
            let record = Record { spent: 0, spent_at_gain: 0, outlook: None };
            let mut task = Task { part: index, kind, record, clock: 0.0, due: 0.0, engine: None };
            scheduler.reschedule(&mut task, 0);
            tasks.push(task);
        }
    }
    scheduler.queue.lock().expect("no holder panics").waiting = tasks.into();
    std::thread::scope(|scope| {
        (1..settings.threads).for_each(|_| drop(scope.spawn(|| scheduler.work())));
        scheduler.work();
    });
}

impl<'a> Scheduler<'a> {
    fn entries(&self, task: &Task) -> u64 {
        self.workshop.kernel.parts[task.part].cover.sets.entry_count() as u64
    }

    fn slice(&self, task: &Task) -> u64 {
        let first = BASE_SLICE + BASE_SLICE * self.entries(task) / ENTRIES_PER_BASE;
        // Building an engine for a huge part is work too, so its first slice is not cut short.
        if task.record.spent == 0 { first } else { first.max(task.record.spent / 4).min(LONG_SLICE) }
    }

    /// Moves the task's clock on by work just done. Larger parts have more to gain, so they get more.
    fn reschedule(&self, task: &mut Task, work: u64) {
        let part = &self.workshop.kernel.parts[task.part];
        let share = portfolio::share(task.kind, part, &self.bounds[task.part], self.settings.mode, &task.record)
            * part.sensors.len() as f64;
        task.clock += work as f64 / share;
        task.due = task.clock + self.slice(task) as f64 / share;
    }

    fn should_stop(&self) -> bool {
        self.is_over.load(Relaxed) || (self.stop)()
    }

    fn work(&self) {
        let mut queue = self.queue.lock().expect("no holder panics");
        while !self.should_stop() {
            let Some(mut task) = queue.waiting.pop() else {
                if queue.running == 0 {
                    break;
                }
                queue = self.changed.wait(queue).expect("no holder panics");
                continue;
            };
            let bounds = &self.bounds[task.part];
            if let Some(size) = self.settings.at_most {
                bounds
                    .want_below(size.saturating_add(1).saturating_sub(queue.total.lower - queue.seen[task.part].lower));
            }
            reached_if(self.bounds.len() > 1 && bounds.ceiling() < bounds.upper(), "a ceiling from other parts");
            if bounds.is_closed() {
                continue;
            }
            if queue.work_since_room >= MEMORY_POLL {
                queue.room = memory::room(self.settings.memory);
                queue.work_since_room = 0;
            }
            let (room, before) = (queue.room, task.record.spent);
            queue.running += 1;
            drop(queue);
            let progress = self.run_slice(&mut task, room);
            queue = self.queue.lock().expect("no holder panics");
            queue.running -= 1;
            queue.work_since_room += task.record.spent - before;
            self.account(&mut queue, &task, task.record.spent - before, progress);
            if progress == Progress::Paused && !bounds.is_closed() {
                queue.waiting.push(task);
            }
            self.changed.notify_all();
        }
        self.changed.notify_all();
    }

    fn run_slice(&self, task: &mut Task<'a>, room: usize) -> Progress {
        let (bounds, slice, before) = (&self.bounds[task.part], self.slice(task), task.record.spent);
        // An engine that is alone has none to give way to, and reports its own want of memory.
        if task.engine.is_none()
            && (BUILD_BYTES * self.entries(task) as usize <= room || self.settings.engines.len() == 1)
        {
            task.engine = self.workshop.build(task.kind, &self.workshop.kernel.parts[task.part]);
            task.record.spent += BUILD_WORK * self.entries(task);
        }
        let Some(engine) = &mut task.engine else { return Progress::Done };
        // An engine's own count of its memory may fall short, so the process is watched as well.
        let (polls, is_short) = (AtomicU64::new(0), AtomicBool::new(false));
        let stop = || {
            if polls.fetch_add(1, Relaxed) % 16 == 15 && memory::room(self.settings.memory) == 0 {
                is_short.store(true, Relaxed);
            }
            is_short.load(Relaxed) || self.should_stop() || bounds.is_closed()
        };
        let mut budget = Budget::new(slice, room / self.settings.threads + engine.memory(), &stop);
        let known = Range::of(bounds);
        let mut progress = engine.run(&mut budget, bounds);
        if is_short.load(Relaxed) && progress == Progress::Paused {
            progress = engine.width().map_or(Progress::Done, |width| Progress::TooWide { width });
        }
        task.record.spent += budget.spent();
        if Range::of(bounds) != known {
            task.record.spent_at_gain = task.record.spent;
        }
        task.record.outlook = engine.outlook(bounds);
        self.reschedule(task, (task.record.spent - before).max(1));
        progress
    }

    fn account(&self, queue: &mut Queue, task: &Task, work: u64, progress: Progress) {
        let bounds = &self.bounds[task.part];
        let now = Range::of(bounds);
        let before = std::mem::replace(&mut queue.seen[task.part], now);
        queue.total.lower += now.lower - before.lower;
        queue.total.upper -= before.upper - now.upper;
        let closed_it = before != now && bounds.is_closed();
        if task.record.spent > LOGGED_WORK
            && (before != now || progress != Progress::Paused || log::log_enabled!(log::Level::Trace))
        {
            let (name, sensors) = (task.kind.title(), self.workshop.kernel.parts[task.part].sensors.len());
            let outlook = task.record.outlook.map_or(String::new(), |work| format!(", expects {work:.0e} more"));
            log::debug!(
                "part of {sensors}: {} to {}; {name} has done {:.1e} work{outlook}",
                now.lower,
                now.upper,
                task.record.spent as f64
            );
        }
        let stuck = match progress {
            Progress::TooWide { width } if self.settings.engines.len() == 1 => Some(width),
            _ => None,
        };
        self.board.record(|statistics| {
            let (spent, closed) = &mut statistics.engines[task.kind as usize];
            (*spent, *closed) = (*spent + work, *closed + usize::from(closed_it));
            statistics.width =
                statistics.width.max(task.engine.as_ref().and_then(|engine| engine.width()).filter(|_| closed_it));
            statistics.too_wide = statistics.too_wide.or(stuck);
        });
        if stuck.is_some()
            || !matches!(
                status(queue.total.upper, queue.total.lower, self.settings),
                Status::Feasible | Status::Unknown
            )
        {
            self.is_over.store(true, Relaxed);
        }
    }
}
