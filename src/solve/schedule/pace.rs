//! What an engine's work is expected to be worth.
//!
//! An engine's *pace* is that worth for each unit of work. It is expected to gain, in as much work again, what it gained in the
//! latter half of its work so far, and to close its part after the work that it estimates, if it gives an estimate.

use crate::model::{Bounds, Cost};
use crate::solve::profile::Gains;
use crate::solve::settings::{Engine, Mode, Settings};

/// A guess at the size of a tree is often far too high, and a plan's estimate seldom is.
const GUESSED_PROOF: f64 = 20.0;
const PLANNED_PROOF: f64 = 12.0;
/// A run is expected to last for this much work, and for as long again as it has lasted. On a large part that grows with the
/// sensors, or a proof in linear time would wait ever longer.
const PATIENCE: f64 = 5e9;
const PATIENCE_PER_SENSOR: f64 = 5e4;
/// The worth of a bound that meets the set. It falls with the square of the share of the way that it is expected to go.
const MEETING_BOUND: f64 = 6.0;
/// It also falls with this power of how far the bound lags behind another.
const LAG_POWER: i32 = 2;
/// Gains in the set are worth at most 1, and half of that at so many sensors or so large a share, or at the whole gap if that is less.
const TELLING_GAIN: f64 = 10.0;
const TELLING_SHARE: f64 = 0.003;
/// The worth of an engine that has shown nothing yet, and of one that would gain all at once.
const UNTRIED: f64 = 0.35;
const UNTRIED_WHOLE: f64 = 1.0;
/// An engine stays untried after its first bound, until it has a second or has had so many times the work.
const SECOND_BOUND_WITHIN: f64 = 2.5;
/// The sensors that a search counts as gaining once it has stopped.
const STALLED_SET_GAIN: f64 = 0.5;
/// What is left of a search's worth when another has found a better set.
const OUTDONE: f64 = 0.3;
/// What is left of the worth of sets, or of bounds, in a run that is about the other.
const SIDE_SETS: f64 = 0.3;
const SIDE_BOUNDS: f64 = 0.02;

/// What the run is after.
#[derive(Clone, Copy)]
pub struct Aims {
    sets: f64,
    bounds: f64,
}

impl Aims {
    pub fn of(settings: &Settings) -> Aims {
        match settings.mode {
            Mode::Heuristic => Aims { sets: 1.0, bounds: SIDE_BOUNDS },
            Mode::Balanced if settings.engine == Engine::Auto => Aims { sets: 1.0, bounds: 1.0 },
            Mode::Balanced | Mode::Exact => Aims { sets: SIDE_SETS, bounds: 1.0 },
        }
    }
}

/// Gains, by the work at which they were made.
#[derive(Default)]
struct History(Vec<(u64, f64)>);

impl History {
    fn add(&mut self, at: u64, gain: f64) {
        if gain > 0.0 {
            self.0.push((at, self.before(u64::MAX) + gain));
        }
    }

    fn before(&self, work: u64) -> f64 {
        self.0[..self.0.partition_point(|&(at, _)| at < work)].last().map_or(0.0, |&(_, total)| total)
    }

    fn since(&self, work: u64) -> f64 {
        self.before(u64::MAX) - self.before(work)
    }
}

/// What an engine has done on its part so far.
#[derive(Default)]
pub struct Record {
    pub spent: u64,
    savings: History,
    rises: History,
    /// The part's best solution, when this engine began or last improved it.
    own_upper: Option<Cost>,
    own_lower: f64,
    /// The work at which that was first known.
    first_bound_at: u64,
    pub outlook: Option<f64>,
}

impl Record {
    /// Notes a slice during which the part's best solution became so much cheaper.
    pub fn add(&mut self, work: u64, saved: Cost, own_lower: Option<f64>, bounds: &Bounds) {
        self.spent += work;
        self.savings.add(self.spent, saved.real());
        if saved > Cost::ZERO || self.own_upper.is_none() {
            self.own_upper = Some(bounds.upper());
        }
        let rise = own_lower.map_or(0.0, |own| (own - self.own_lower).max(0.0));
        if self.own_lower == 0.0 {
            // A first bound says nothing of how fast the next will come.
            self.first_bound_at = self.spent;
        } else {
            self.rises.add(self.spent, rise);
        }
        self.own_lower += rise;
    }

    /// Until the engine has done `first_work`, that counts as its work. `run_work` is that of all engines.
    pub fn pace(&self, gains: Gains, bounds: &Bounds, aims: Aims, first_work: u64, run_work: u64) -> f64 {
        let stepwise = match gains {
            Gains::Sets if self.spent < first_work || bounds.has_no_set_yet() => aims.sets * UNTRIED,
            Gains::Sets => aims.sets * self.worth_of_sets(bounds),
            Gains::Bounds | Gains::AllOrNothing if self.outlook.is_some() => 0.0,
            Gains::Bounds => aims.bounds * self.worth_of_bounds(bounds),
            Gains::Both => aims.sets * self.worth_of_sets(bounds) + aims.bounds * self.worth_of_bounds(bounds),
            Gains::AllOrNothing => UNTRIED_WHOLE,
        };
        stepwise / self.spent.max(first_work) as f64
            + self.outlook.map_or(0.0, |outlook| self.pace_of_proof(gains, outlook, bounds, run_work))
    }

    fn worth_of_sets(&self, bounds: &Bounds) -> f64 {
        let gain = (self.savings.since(self.spent / 2) / bounds.grain()).max(STALLED_SET_GAIN);
        let standing = if self.own_upper == Some(bounds.upper()) { 1.0 } else { OUTDONE };
        let gap = bounds.ceiling().above(bounds.lower()).real() / bounds.grain();
        let telling = TELLING_GAIN.max(TELLING_SHARE * bounds.best_size() as f64);
        standing * gain / (gain + telling.min(gap))
    }

    fn worth_of_bounds(&self, bounds: &Bounds) -> f64 {
        let latest = self.rises.since(self.spent / 2);
        // Its next step is yet to show.
        let gain = latest + bounds.grain();
        let share_of = |way: f64| gain / (gain + way.max(0.0));
        let (ceiling, lower) = (bounds.ceiling().real(), bounds.lower().real());
        let standing = share_of(ceiling - lower.min(self.own_lower.ceil())) / share_of(ceiling - lower);
        let worth = MEETING_BOUND * share_of(ceiling - self.own_lower).powi(2) * standing.powi(LAG_POWER);
        // However far behind, a bound whose gains are not dying down is worth the share of its way that it has just gone.
        let keeps_climbing = 3.0 * latest > self.rises.since(self.spent / 4);
        let worth = if keeps_climbing { worth.max(share_of(ceiling - self.own_lower)) } else { worth };
        let awaits_second = self.spent as f64 <= SECOND_BOUND_WITHIN * self.first_bound_at as f64;
        let is_untried = self.own_lower == 0.0 || self.rises.0.is_empty() && awaits_second;
        if is_untried { worth.max(UNTRIED) } else { worth }
    }

    fn pace_of_proof(&self, gains: Gains, outlook: f64, bounds: &Bounds, run_work: u64) -> f64 {
        let worth = if gains == Gains::AllOrNothing { PLANNED_PROOF } else { GUESSED_PROOF };
        // An engine that has needed much will need half as much again, whatever it says.
        let needed = outlook + self.spent as f64 / 2.0;
        let expected_run = run_work as f64 + PATIENCE.max(PATIENCE_PER_SENSOR * bounds.sensor_count() as f64);
        worth * (expected_run / (expected_run + needed)).powi(2) / needed.max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Costs;

    fn pace(record: &Record, gains: Gains, bounds: &Bounds) -> f64 {
        record.pace(gains, bounds, Aims::of(&Settings::default()), 1, 3_000)
    }

    #[test]
    fn local_search_keeps_its_turn_until_it_has_a_first_set() {
        let bounds = Bounds::new(1_000, Costs::UNIT);
        let after = |work: u64| Record { spent: work, ..Record::default() };
        assert!(pace(&after(1_000), Gains::Sets, &bounds) > pace(&after(2_000), Gains::Bounds, &bounds));
        bounds.offer(&Vec::from_iter(0..500));
        assert!(pace(&after(1_000), Gains::Sets, &bounds) < pace(&after(2_000), Gains::Bounds, &bounds));
    }

    #[test]
    fn a_first_bound_that_nearly_meets_the_set_earns_a_second() {
        let after_first = |set: u32| {
            let (bounds, mut record) = (Bounds::new(100, Costs::UNIT), Record::default());
            bounds.offer(&Vec::from_iter(0..set));
            [0.0, 38.5].into_iter().for_each(|own| record.add(100, Cost::ZERO, Some(own), &bounds));
            pace(&record, Gains::Bounds, &bounds)
        };
        assert!(after_first(40) > 2.0 * after_first(60));
    }

    #[test]
    fn a_proof_in_linear_time_stands_as_well_on_a_part_ten_times_as_large() {
        let beside_an_untried_search = |sensors: u64| {
            let (bounds, aims) = (Bounds::new(sensors as usize, Costs::UNIT), Aims::of(&Settings::default()));
            let pace = |record: Record, gains| record.pace(gains, &bounds, aims, 1_000 * sensors, 2_000 * sensors);
            let planned = Record { outlook: Some(2e4 * sensors as f64), ..Record::default() };
            pace(planned, Gains::AllOrNothing) / pace(Record::default(), Gains::Sets)
        };
        assert!(beside_an_untried_search(1_000_000) > 0.99 * beside_an_untried_search(100_000));
    }

    #[test]
    fn a_bound_that_lags_and_is_not_catching_up_is_worth_next_to_nothing() {
        let bounds = Bounds::new(1_000, Costs::UNIT);
        bounds.prove(Cost(995));
        let climbing = |own_bounds: [f64; 3]| {
            let mut record = Record::default();
            for (work, own) in [100, 300, 600].into_iter().zip(own_bounds) {
                record.add(work, Cost::ZERO, Some(own), &bounds);
            }
            pace(&record, Gains::Bounds, &bounds)
        };
        let level = climbing([994.0, 994.2, 994.9]);
        assert!(climbing([900.0, 969.0, 970.0]) < level / 50.0 && climbing([969.0, 970.0, 970.0]) < level / 50.0);
        assert!(climbing([100.0, 500.0, 970.0]) > level && climbing([100.0, 140.0, 220.0]) > level / 10.0);
    }
}
