//! Builds the table of one node, group by group, so that it can pause, and share the groups among threads.

use super::group::{Finds, Scene, Worker};
use super::node::{Course, Node};
use super::sieve::Origin;
use super::table::{Index, Table, Tag};
use crate::dp::driver::Halt;
use crate::dp::trail::{Choices, Trail};
use crate::dp::{Slots, subsets_of};
use crate::model::probe::{Threshold, reached, reached_if};
use crate::model::{Budget, LaneJob, Lanes, Vectors};
use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// The work that a builder counts takes about so many units of a budget: fewer with AVX-512, and more with narrow vectors.
const UNITS_PER_COUNT: usize = 2;
/// The work of stating a node's rules, and of putting a group and a state into the table.
const NODE_WORK: usize = 1_500;
const GROUP_WORK: usize = 60;
const STATE_WORK: usize = 10;
/// Groups are found for this much work before they are put into the table. Where threads are started for it, they do more each.
const TURN: Threshold = Threshold { usual: 100_000, lowered: 1 };
const SHARED_TURN: Threshold = Threshold { usual: 3_000_000, lowered: 500 };

/// What a builder works on. With one input, both are that one.
pub struct Bench<'b> {
    pub inputs: [&'b Table; 2],
    pub table: &'b mut Table,
    pub trail: &'b mut Trail,
    pub reach: u16,
    /// Bytes that the run holds besides the table and the trail.
    pub held: usize,
}

pub trait Build: Send {
    fn begin(&mut self, course: &Course, bench: &mut Bench, budget: &mut Budget) -> Result<(), Halt>;
    fn resume(&mut self, bench: &mut Bench, budget: &mut Budget) -> Result<(), Halt>;
    fn share_built(&self) -> f64;
    fn memory(&self) -> usize;
}

/// The numbers of words for which the rules are compiled.
pub const LENGTHS: [usize; 5] = [1, 2, 4, 8, 160];

pub fn builder(words: usize) -> Box<dyn Build> {
    match words {
        1 => Builder::<1>::boxed("states of one word"),
        2 => Builder::<2>::boxed("states of two words"),
        4 => Builder::<4>::boxed("states of four words"),
        8 => Builder::<8>::boxed("states of eight words"),
        _ => Builder::<160>::boxed("longer states"),
    }
}

struct Builder<const W: usize> {
    node: Node<W>,
    /// For the inputs, and for the table.
    indexes: [Index; 3],
    /// The `Y` that the table may get, those with most sensors first, and how many of them are done.
    wanted: Vec<Slots>,
    done: usize,
    work_so_far: usize,
    ghosts: Table,
    /// For each case, the forgotten sensors that it chooses, once some state has needed them.
    choices: Vec<Option<Choices>>,
    workers: Vec<Worker<W>>,
    vectors: Vectors,
}

/// What one thread does between two times that the table grows.
struct Turn<'t, const W: usize> {
    worker: &'t mut Worker<W>,
    scene: &'t Scene<'t, W>,
    wanted: &'t [Slots],
    next: &'t AtomicUsize,
    /// The groups that it takes at a time.
    stride: usize,
    /// Of all threads together, so that a quick one does not wait for a slow one.
    work: &'t AtomicUsize,
    most_work: usize,
}

impl<const W: usize> LaneJob for Turn<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        while self.work.load(Relaxed) < self.most_work {
            let first = self.next.fetch_add(self.stride, Relaxed);
            let Some(rest) = self.wanted.get(first..).filter(|rest| !rest.is_empty()) else { break };
            let before = self.worker.finds.work;
            for &chosen in rest.iter().take(self.stride) {
                self.worker.find::<L>(self.scene, chosen);
            }
            self.work.fetch_add(self.worker.finds.work - before, Relaxed);
        }
    }
}

impl<const W: usize> Turn<'_, W> {
    fn take(self, vectors: Vectors) {
        // Longer states would only fill the stack with their lanes.
        if const { W > 8 } { self.run::<u64>() } else { vectors.with_lanes(self) }
    }
}

impl<const W: usize> Builder<W> {
    fn boxed(place: &'static str) -> Box<dyn Build> {
        reached(place);
        Box::new(Builder::<W> {
            node: Node::new(),
            indexes: Default::default(),
            wanted: Vec::new(),
            done: 0,
            work_so_far: 0,
            ghosts: Table::default(),
            choices: Vec::new(),
            workers: vec![Worker::new()],
            vectors: Vectors::widest(),
        })
    }

    /// Finds some of the groups that have as many sensors as the next.
    fn take_turns(&mut self, bench: &Bench, threads: usize) {
        let rest = &self.wanted[self.done..];
        let wanted = &rest[..rest.partition_point(|chosen| chosen.count_ones() == rest[0].count_ones())];
        let work_per_group = self.work_so_far / self.done.max(1) + 1;
        let is_shared = threads > 1 && wanted.len() > 1 && wanted.len() * work_per_group > SHARED_TURN.get() / 8;
        reached_if(is_shared, "groups shared among threads");
        let threads = if is_shared { threads } else { 1 };
        self.workers.resize_with(self.workers.len().max(threads), Worker::new);
        let [left, right, index] = &self.indexes;
        let inputs = [(bench.inputs[0], left), (bench.inputs[1], right)];
        let scene =
            &Scene { node: &self.node, inputs, table: bench.table, ghosts: &self.ghosts, index, reach: bench.reach };
        let (next, work, vectors) = (&AtomicUsize::new(0), &AtomicUsize::new(0), self.vectors);
        let most_work = if is_shared { threads * SHARED_TURN.get() } else { TURN.get() };
        let stride = (TURN.get() / 4 / work_per_group).clamp(1, 16);
        let mut turns = self.workers[..threads].iter_mut().map(|worker| Turn {
            worker,
            scene,
            wanted,
            next,
            stride,
            work,
            most_work,
        });
        let own = turns.next().expect("there is one worker");
        if is_shared {
            std::thread::scope(|scope| {
                // Where the system refuses a thread, the others do its share.
                turns.for_each(|turn| _ = std::thread::Builder::new().spawn_scoped(scope, move || turn.take(vectors)));
                own.take(vectors);
            });
        } else {
            own.take(vectors);
        }
        self.done += next.load(Relaxed).min(wanted.len());
    }

    /// Puts what the workers have found into the table, and their choices on the trail. Returns the work of both.
    fn settle(&mut self, Bench { table, trail, .. }: &mut Bench) -> Result<usize, Halt> {
        let mut total = 0;
        for worker in &mut self.workers {
            let Finds { groups, kept, ghosts, near_misses, work, has_overflowed } = &mut worker.finds;
            if *has_overflowed {
                return Err(Halt::OutOfMemory);
            }
            total += std::mem::take(work)
                + GROUP_WORK * groups.len()
                + STATE_WORK * (kept.len() + ghosts.len() + 3 * near_misses.len());
            let mut on_trail = |Origin { inputs: [left, right], case }: Origin, trail: &mut Trail| {
                let added = *self.choices[case as usize].get_or_insert_with(|| {
                    let chosen = self.node.forgotten.iter().enumerate().filter(|(at, _)| case >> at & 1 == 1);
                    chosen.fold(Choices::EMPTY, |all, (_, sensor)| trail.union(all, sensor.choice))
                });
                let both = trail.union(left, right);
                trail.union(both, added)
            };
            let (mut first_kept, mut first_ghost) = (0, 0);
            let mut misses = &near_misses[..];
            for found in groups.drain(..) {
                let mut own_misses;
                (own_misses, misses) = misses.split_at(misses.partition_point(|miss| miss.kept < found.kept_end));
                let state = |place: usize| {
                    let mut choices = on_trail(kept[place].origin, trail);
                    while let [earlier @ .., miss] = own_misses
                        && miss.kept == place
                    {
                        let rival = on_trail(miss.origin, trail);
                        (choices, own_misses) = (trail.either(choices, rival, miss.extra), earlier);
                    }
                    (kept[place].bits, Tag::new(kept[place].cost, choices))
                };
                self.indexes[2].set(found.chosen, table.group_count());
                table.insert(found.chosen, (first_kept..found.kept_end).rev().map(state));
                self.ghosts.insert(found.chosen, ghosts[first_ghost..found.ghosts_end].iter().copied());
                (first_kept, first_ghost) = (found.kept_end, found.ghosts_end);
            }
            kept.clear();
            ghosts.clear();
            near_misses.clear();
        }
        Ok(total)
    }
}

impl<const W: usize> Build for Builder<W> {
    fn begin(&mut self, course: &Course, bench: &mut Bench, budget: &mut Budget) -> Result<(), Halt> {
        self.node.state(course);
        let staying = course.last().bag.sensor_slots();
        let new = staying & !self.node.entrances[0].stored;
        let wanted = &mut self.wanted;
        wanted.clear();
        wanted.extend(bench.inputs[0].groups().map(|(chosen, _)| chosen & staying));
        wanted.sort_unstable();
        wanted.dedup();
        let stored = wanted.len();
        if (2 * size_of::<Slots>() * stored) as f64 * f64::from(new.count_ones()).exp2()
            > budget.memory.min(1 << 40) as f64
        {
            return Err(Halt::OutOfMemory);
        }
        for added in subsets_of(new).skip(1) {
            (0..stored).for_each(|at| wanted.push(wanted[at] | added));
        }
        wanted.sort_unstable_by_key(|&chosen| (Reverse(chosen.count_ones()), chosen));
        (self.done, self.work_so_far) = (0, 0);
        self.choices.clear();
        self.choices.resize(1 << course.forgotten.len(), None);
        bench.table.reset(course.last().words());
        self.ghosts.reset(bench.table.words());
        for side in 0..1 + usize::from(course.right.is_some()) {
            let input = bench.inputs[side];
            self.indexes[side].load(input, input.group_count(), self.node.entrances[side].stored);
        }
        self.indexes[2].load(bench.table, wanted.len(), staying);
        budget.spend(UNITS_PER_COUNT * (NODE_WORK + 20 * (wanted.len() + bench.inputs[0].group_count())));
        Ok(())
    }

    fn resume(&mut self, bench: &mut Bench, budget: &mut Budget) -> Result<(), Halt> {
        while self.done < self.wanted.len() {
            self.take_turns(bench, budget.threads);
            let work = self.settle(bench)?;
            self.work_so_far += work;
            budget.spend(UNITS_PER_COUNT * work);
            // A table doubles its arena when that fills, but pages that are not touched take no memory.
            if bench.held + self.memory() + bench.table.memory() + bench.trail.memory()
                > budget.memory.min(usize::MAX / 8)
            {
                return Err(Halt::OutOfMemory);
            } else if self.done < self.wanted.len() && budget.is_exhausted() {
                reached(if self.node.join.is_some() { "a paused join" } else { "a paused forget" });
                return Err(Halt::Paused);
            }
        }
        Ok(())
    }

    fn share_built(&self) -> f64 {
        self.done as f64 / self.wanted.len().max(1) as f64
    }

    fn memory(&self) -> usize {
        let scratch: usize = self.indexes.iter().map(Index::memory).chain(self.workers.iter().map(Worker::bytes)).sum();
        scratch + self.ghosts.memory() + size_of::<Slots>() * self.wanted.capacity()
    }
}
