//! Hands out slices of work to the engines of all parts, the one with the highest pace first.
//!
//! With one thread, the order depends on counted work alone.

use super::board::status;
use super::engines::Workshop;
use super::task::{Slice, Task, Worked};
use super::{Board, Settings, Status, memory, portfolio};
use crate::model::probe::reached_if;
use crate::model::{Bounds, Instance, Progress};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Condvar, Mutex};

/// A task is logged once it has done this much.
const LOGGED_WORK: u64 = 3_000_000;
/// Work between two readings of the process's memory.
const MEMORY_POLL: u64 = 10_000_000;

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

/// A task in the queue. Of two with one pace, the earlier goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The bits of a positive float, which sort as it does.
    pace: u64,
    task: Reverse<usize>,
}

struct Queue<'a> {
    tasks: Vec<Task<'a>>,
    waiting: BinaryHeap<Entry>,
    running: usize,
    work: u64,
    /// Each part's bounds as last seen, and the sums over the kernel.
    seen: Vec<Range>,
    total: Range,
    /// The bytes that were free when last looked at.
    room: usize,
    next_memory_poll: u64,
}

struct Scheduler<'a> {
    instance: &'a Instance,
    workshop: Workshop<'a>,
    bounds: &'a [Bounds],
    settings: &'a Settings,
    board: &'a Board,
    stop: &'a (dyn Fn() -> bool + Sync),
    /// What was known before any engine ran.
    opening: Range,
    changed: Condvar,
    is_over: AtomicBool,
}

pub fn run<'a>(
    instance: &'a Instance,
    workshop: Workshop<'a>,
    bounds: &'a [Bounds],
    settings: &'a Settings,
    board: &'a Board,
    stop: &'a (dyn Fn() -> bool + Sync),
) {
    let kernel = workshop.kernel;
    board.catch_up(instance, stop);
    let is_over = board.is_settled(settings).into();
    let opening = Range { lower: board.lower(), upper: board.upper().expect("the opening found a set") };
    let scheduler =
        Scheduler { instance, workshop, bounds, settings, board, stop, opening, changed: Condvar::new(), is_over };
    let mut tasks = Vec::new();
    for (index, part) in kernel.parts.iter().enumerate() {
        tasks.extend(
            portfolio::entrants(kernel, part, instance, settings).into_iter().map(|kind| Task::new(index, kind)),
        );
    }
    let seen: Vec<Range> = bounds.iter().map(Range::of).collect();
    let total = Range {
        lower: kernel.forced.len() + seen.iter().map(|part| part.lower).sum::<usize>(),
        upper: kernel.forced.len() + seen.iter().map(|part| part.upper).sum::<usize>(),
    };
    let mut queue =
        Queue { tasks, waiting: BinaryHeap::new(), running: 0, work: 0, seen, total, room: 0, next_memory_poll: 0 };
    for task in 0..queue.tasks.len() {
        scheduler.enqueue(&mut queue, task);
    }
    let queue = Mutex::new(queue);
    std::thread::scope(|scope| {
        for _ in 1..settings.threads {
            // Where the system refuses a thread, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, || scheduler.work(&queue));
        }
        scheduler.work(&queue);
    });
}

impl<'a> Scheduler<'a> {
    fn should_stop(&self) -> bool {
        self.is_over.load(Relaxed) || (self.stop)()
    }

    fn entry(&self, queue: &Queue, index: usize) -> Entry {
        let task = &queue.tasks[index];
        let slice = task.next_slice(&self.workshop.kernel.parts[task.part]);
        let pace = task.record.pace(task.kind, &self.bounds[task.part], self.settings.mode, slice, queue.work);
        Entry { pace: pace.to_bits(), task: Reverse(index) }
    }

    fn enqueue(&self, queue: &mut Queue, index: usize) {
        if !std::mem::replace(&mut queue.tasks[index].is_queued, true) {
            queue.waiting.push(self.entry(queue, index));
        }
    }

    /// The task with the highest pace, among those whose parts are still open.
    fn dequeue(&self, queue: &mut Queue) -> Option<usize> {
        loop {
            let Reverse(index) = queue.waiting.pop()?.task;
            let part = queue.tasks[index].part;
            let bounds = &self.bounds[part];
            if let Some(size) = self.settings.at_most {
                bounds.want_below(size.saturating_add(1).saturating_sub(queue.total.lower - queue.seen[part].lower));
            }
            reached_if(self.bounds.len() > 1 && bounds.ceiling() < bounds.upper(), "a ceiling from other parts");
            if bounds.is_closed() || queue.tasks[index].is_done {
                queue.tasks[index].idle.clear();
                continue;
            }
            // Its pace has fallen if the gap has narrowed since it was queued.
            let entry = self.entry(queue, index);
            if queue.waiting.peek().is_none_or(|next| *next < entry) {
                queue.tasks[index].is_queued = false;
                return Some(index);
            }
            queue.waiting.push(entry);
        }
    }

    fn work(&self, shared: &Mutex<Queue<'a>>) {
        let mut queue = shared.lock().expect("no holder panics");
        while !self.should_stop() {
            let Some(index) = self.dequeue(&mut queue) else {
                if queue.running == 0 {
                    break;
                }
                queue = self.changed.wait(queue).expect("no holder panics");
                continue;
            };
            let slice = self.cut_slice(&mut queue, index);
            drop(queue);
            let worked = slice.run(self.workshop, self.settings, &|| self.should_stop());
            self.board.catch_up(self.instance, self.stop);
            queue = shared.lock().expect("no holder panics");
            self.account(&mut queue, index, worked);
            self.changed.notify_all();
        }
        self.changed.notify_all();
    }

    fn cut_slice(&self, queue: &mut Queue<'a>, index: usize) -> Slice<'a> {
        if queue.work >= queue.next_memory_poll {
            queue.room = memory::room(self.settings.memory);
            queue.next_memory_poll = queue.work + MEMORY_POLL;
        }
        queue.running += 1;
        let task = &mut queue.tasks[index];
        task.running += 1;
        let part = &self.workshop.kernel.parts[task.part];
        let slice = Slice {
            kind: task.kind,
            part,
            bounds: &self.bounds[task.part],
            handle: task.idle.pop(),
            work: task.next_slice(part),
            room: queue.room,
        };
        if !task.idle.is_empty() {
            self.enqueue(queue, index);
        }
        slice
    }

    fn account(&self, queue: &mut Queue<'a>, index: usize, Worked { handles, work, progress }: Worked<'a>) {
        queue.running -= 1;
        queue.work += work;
        let task = &mut queue.tasks[index];
        task.running -= 1;
        let bounds = &self.bounds[task.part];
        let now = Range::of(bounds);
        let before = std::mem::replace(&mut queue.seen[task.part], now);
        queue.total.lower += now.lower - before.lower;
        queue.total.upper -= before.upper - now.upper;

        let engine = handles.first();
        let own_lower = engine.and_then(|engine| engine.own_lower()).max(task.record.own_lower);
        let gain = own_lower.map_or(before.upper - now.upper, |own| own - task.record.own_lower.unwrap_or(0));
        task.record.add(work, gain);
        task.record.own_lower = own_lower;
        task.record.outlook = engine.and_then(|engine| engine.outlook(bounds));
        let closed_it = before != now && bounds.is_closed();
        let width = engine.and_then(|engine| engine.width()).filter(|_| closed_it);
        let stuck = match progress {
            Progress::TooWide { width } if self.settings.engines.len() == 1 => Some(width),
            _ => None,
        };
        self.board.record(|statistics| {
            let done = &mut statistics.engines[task.kind as usize];
            done.work += work;
            done.parts_closed += usize::from(closed_it);
            statistics.width = statistics.width.max(width);
            statistics.too_wide = statistics.too_wide.or(stuck);
        });
        task.is_done |= bounds.is_closed() || !matches!(progress, Progress::Paused | Progress::Waiting);
        if before != now || task.is_done || log::log_enabled!(log::Level::Trace) {
            self.log(task, now);
        }

        if task.is_done {
            task.idle.clear();
        } else {
            task.idle.extend(handles);
            // One that waits is queued again when the thread that it waits for comes back.
            if progress == Progress::Paused || task.running == 0 {
                self.enqueue(queue, index);
            }
        }
        let Range { lower, upper } = self.opening;
        let status = status(queue.total.upper.min(upper), queue.total.lower.max(lower), self.settings);
        if stuck.is_some() || !matches!(status, Status::Feasible | Status::Unknown) {
            self.is_over.store(true, Relaxed);
        }
    }

    fn log(&self, task: &Task, Range { lower, upper }: Range) {
        if task.record.spent > LOGGED_WORK {
            let sensors = self.workshop.kernel.parts[task.part].sensors.len();
            let outlook = task.record.outlook.map_or(String::new(), |work| format!(", expects {work:.0e} more"));
            let name = task.kind.title();
            let work = task.record.spent as f64;
            log::debug!("part of {sensors}: {lower} to {upper}; {name} has done {work:.1e} work{outlook}");
        }
    }
}
