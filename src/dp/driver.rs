//! Runs a dynamic program while it keeps looking for a better decomposition.
//!
//! Predictions of work rank decompositions well but miss the scale by orders of magnitude. So planning gets a
//! share of the work that the tables really take, and the run starts over when a plan beats what is left of it.

use crate::decompose::{Elimination, Planner};
use crate::model::probe::reached;
use crate::model::{Bounds, Budget, Engine, Progress, Sensor, Vertex};

/// Planning gets one unit of work for this many spent on tables.
const TABLE_WORK_PER_PLANNING: u64 = 4;
/// Work beyond this for each predicted entry is the fixed cost of small nodes, which no plan saves.
const MOST_WORK_PER_ENTRY: f64 = 30.0;

/// A new plan must be predicted to take at most this share of what is left of the old one.
const RESTART_SHARE: f64 = 0.6;
/// Before the first table, the opening attempts may take this much work for each predicted entry.
const OPENING_WORK_PER_ENTRY: f64 = 2.0;
/// When memory runs out, this many more attempts look for a plan that needs less.
const ATTEMPTS_AFTER_OVERFLOW: usize = 30;

/// The work of a predicted entry, until bags predicted to have this many entries have shown better.
const USUAL_WORK_PER_ENTRY: f64 = 10.0;
const TELLING_ENTRIES: f64 = 3e3;
/// A smaller bag that takes this much work has far more states than any prediction allows for.
const SURPRISING_WORK: f64 = 3e6;

/// On a small graph the tables are still filling up for most of the run, so the work so far promises too much.
const SMALL_GRAPH: usize = 300;
const SMALL_GRAPH_CAUTION: f64 = 5.0;

/// Planning goes on paying until it has had this part of the work. Until then, the work that is expected falls with
/// this power of the planning still to come.
const PLANNED_SHARE: f64 = 0.1;
const PLANNING_HOPE: f64 = 0.35;
/// While plans still improve, an estimate within this many times the planning so far may yet fall to the second.
const GREATEST_FALL: f64 = 1e4;
const FALLEN: f64 = 30.0;

pub enum Outcome {
    Stepped {
        forgot: Option<Vertex>,
    },
    Solved(Vec<Sensor>),
    /// The budget was stopped, and the step is still to do.
    Stopped,
    OutOfMemory,
}

/// One pass of a dynamic program over one decomposition.
pub trait Run: Send {
    /// A guess at the work of the next step.
    fn next_work(&self) -> u64;
    fn step(&mut self, budget: &mut Budget) -> Outcome;
    fn memory(&self) -> usize;
}

/// Starts a run, unless its states would be too long to hold.
pub type Start = Box<dyn Fn(&Elimination, &mut Budget) -> Option<Box<dyn Run>> + Send>;

/// The work done, and the entries predicted, in the steps so far that were large enough to tell.
struct Measured {
    work: f64,
    entries: f64,
}

struct Running {
    run: Box<dyn Run>,
    work: Vec<f64>,
    total: f64,
    remaining: f64,
    measured: Measured,
    /// The work of bags that were predicted to be small and were not.
    unforeseen: f64,
    since_forget: u64,
}

pub struct Driver {
    planner: Planner,
    start: Start,
    running: Option<Running>,
    /// The user's decomposition is used as it is.
    is_fixed: bool,
    width: usize,
    planning_work: u64,
    table_work: u64,
    /// Allowance put aside for a step that no single budget could pay for.
    saved: u64,
}

impl Driver {
    pub(super) fn new(mut planner: Planner, order: Option<Vec<Vertex>>, largest_bag: usize, start: Start) -> Self {
        let is_fixed = order.is_some();
        let too_large = order.and_then(|order| planner.consider(order, &mut Budget::of(0)).err());
        let width = too_large.map_or(largest_bag, |bag| bag - 1);
        Driver { planner, start, running: None, is_fixed, width, planning_work: 0, table_work: 0, saved: 0 }
    }

    fn plan(&mut self, budget: &mut Budget) {
        let before = budget.spent();
        self.planner.attempt(budget);
        self.planning_work += budget.spent() - before;
    }

    fn wants_planning(&self) -> bool {
        let opening =
            |total: f64| self.planner.is_improving() && (self.planning_work as f64) < OPENING_WORK_PER_ENTRY * total;
        !self.is_fixed
            && match (self.planner.best(), &self.running) {
                // If neither a greedy order nor a sweep stays within the limit, the others will not either.
                (None, _) => self.planner.attempts() < 2,
                (Some(best), None) => opening(best.total),
                (Some(best), Some(_)) => {
                    let savable = self.table_work.min((MOST_WORK_PER_ENTRY * best.total) as u64);
                    self.planning_work < savable / TABLE_WORK_PER_PLANNING
                }
            }
    }

    /// Starts on the best plan, and says whether that was possible.
    fn restart(&mut self, budget: &mut Budget) -> bool {
        self.running = None;
        let Some(best) = self.planner.best() else { return false };
        self.width = best.elimination.width();

        let run = (self.start)(&best.elimination, budget);
        self.running = run.map(|run| Running {
            run,
            work: best.work.clone(),
            total: best.total,
            remaining: best.total,
            measured: Measured { work: USUAL_WORK_PER_ENTRY * TELLING_ENTRIES, entries: TELLING_ENTRIES },
            unforeseen: 0.0,
            since_forget: 0,
        });
        self.running.is_some()
    }

    fn expected_work(&self) -> Option<f64> {
        let best = self.planner.best().filter(|_| self.running.is_some() || self.planner.attempts() > 2)?.total;
        Some(self.running.as_ref().map_or(USUAL_WORK_PER_ENTRY * best, |running| {
            // Predictions run low towards the root, and the work so far is a guard against trusting them for too long.
            running.remaining.clamp(1.0, best.max(1.0)) * running.measured.work / running.measured.entries
                + running.measured.work
                + running.unforeseen
        }))
    }

    fn has_better_plan(&self, than: f64) -> bool {
        self.planner.best().is_some_and(|best| best.total < RESTART_SHARE * than)
    }
}

impl Engine for Driver {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        while !budget.is_exhausted() {
            if self.wants_planning() {
                self.plan(budget);
                continue;
            }
            if self.running.as_ref().is_none_or(|running| self.has_better_plan(running.remaining))
                && !self.restart(budget)
            {
                return Progress::TooWide { width: self.width };
            }
            let running = self.running.as_mut().expect("it was just started");
            let needed = running.run.next_work();
            if needed > self.saved.saturating_add(budget.left()) {
                // Waiting lets other engines spend as much first, and the planner look for a way round.
                let put_aside = budget.left().min(needed / 16 + 1);
                self.saved += put_aside;
                self.table_work += put_aside;
                budget.spend(put_aside as usize);
                continue;
            }
            let before = budget.spent();
            let outcome = running.run.step(budget);
            let work = budget.spent() - before;
            let paid_ahead = self.saved.min(work);
            budget.refund(paid_ahead);
            self.saved -= paid_ahead;
            self.table_work += budget.spent() - before;
            match outcome {
                Outcome::Stepped { forgot } => {
                    running.since_forget += work;
                    if let Some(predicted) = forgot.map(|vertex| running.work[vertex as usize]) {
                        let work = std::mem::take(&mut running.since_forget) as f64;
                        running.remaining -= predicted;
                        if predicted > TELLING_ENTRIES {
                            running.measured.work += work;
                            running.measured.entries += predicted;
                        } else if work > SURPRISING_WORK {
                            running.unforeseen += work;
                        }
                    }
                }
                Outcome::Stopped => {
                    reached("a step cut short");
                    break;
                }
                Outcome::Solved(solution) => {
                    bounds.offer_optimum(&solution);
                    return Progress::Done;
                }
                Outcome::OutOfMemory => {
                    let failed = running.total;
                    self.running = None;
                    if !self.is_fixed {
                        for _ in 0..ATTEMPTS_AFTER_OVERFLOW {
                            self.plan(budget);
                        }
                    }
                    if !self.has_better_plan(failed) {
                        return Progress::TooWide { width: self.width };
                    }
                }
            }
        }
        Progress::Paused
    }

    fn memory(&self) -> usize {
        self.running.as_ref().map_or(0, |running| running.run.memory())
    }

    fn outlook(&self, _: &Bounds) -> Option<f64> {
        let work =
            self.expected_work()? * if self.planner.vertex_count() < SMALL_GRAPH { SMALL_GRAPH_CAUTION } else { 1.0 };
        let planned = if self.is_fixed { 1.0 } else { self.planning_work as f64 / (PLANNED_SHARE * work) };
        let hoped = work * planned.min(1.0).powf(PLANNING_HOPE);
        let planning = self.planning_work as f64;
        let may_fall = !self.is_fixed && self.planner.may_improve() && hoped < GREATEST_FALL * planning;
        Some(if may_fall { hoped.min(FALLEN * planning) } else { hoped })
    }

    fn width(&self) -> Option<usize> {
        Some(self.width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dp::signature::GROWTH;
    use crate::generate::families;

    /// Forgets one vertex after another, each at a great cost.
    struct Costly(Vertex);

    impl Run for Costly {
        fn next_work(&self) -> u64 {
            0
        }

        fn step(&mut self, budget: &mut Budget) -> Outcome {
            budget.spend(10_000_000);
            self.0 += 1;
            Outcome::Stepped { forgot: Some(self.0 - 1) }
        }

        fn memory(&self) -> usize {
            0
        }
    }

    #[test]
    fn small_bags_that_prove_costly_raise_the_estimate() {
        let planner = Planner::new(families::path(400).unwrap().neighbours, GROWTH, 0);
        let start: Start = Box::new(|_, _| Some(Box::new(Costly(0))));
        let mut driver = Driver::new(planner, Some((0..400).collect()), GROWTH.largest_bag, start);
        let bounds = Bounds::new(400);
        assert_eq!(driver.run(&mut Budget::of(1_000_000_000), &bounds), Progress::Paused);
        assert!(driver.outlook(&bounds).unwrap() >= 1e9);
    }
}
