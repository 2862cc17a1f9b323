//! Large-neighbourhood search: free a region, fix the rest, and solve the region exactly.
//!
//! Regions are numbered at random, so an equally good solution is usually another one, and the search drifts along
//! plateaus. They are centred where none has been for longest, and grow when a whole pass gains little.

use super::region::{ExactSolver, RegionSize, Regions};
use super::subset::Subset;
use crate::model::{Bounds, Budget, Cover, Engine, HARD, NONE, Progress, Sensor};
use fastrand::Rng;

const FIRST_WORK_PER_SENSOR: u64 = 15_000;
const MOST_WORK_PER_SENSOR: u64 = 100_000;
/// A pass has stalled if it saves less than one sensor in this many.
const STALLED: usize = 5_000;

pub struct Neighbourhoods<'a> {
    regions: Regions<'a>,
    solver: ExactSolver,
    size: RegionSize,
    chosen: Subset,
    /// For each set, how many chosen sensors meet it.
    counts: Vec<u32>,
    /// For each group, its set that is missed.
    missed: Vec<u32>,
    /// The sensors that this pass has freed, and where it has got to.
    freed: Vec<bool>,
    cursor: usize,
    size_before_pass: usize,
    rng: Rng,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(cover: &'a Cover, solver: ExactSolver, seed: u64) -> Self {
        Neighbourhoods {
            regions: Regions::new(cover),
            solver,
            size: RegionSize::new(FIRST_WORK_PER_SENSOR),
            chosen: Subset::new(cover.sensor_count),
            counts: vec![0; cover.sets.len()],
            missed: vec![NONE; cover.group_count],
            freed: vec![false; cover.sensor_count],
            cursor: 0,
            size_before_pass: usize::MAX,
            rng: Rng::with_seed(seed),
        }
    }

    fn set(&mut self, sensor: Sensor, chosen: bool) {
        if self.chosen.has(sensor) != chosen {
            if chosen {
                self.chosen.insert(sensor)
            } else {
                self.chosen.remove(sensor)
            }
            for &set in &self.regions.sets_of[sensor] {
                self.counts[set as usize] = self.counts[set as usize].wrapping_add_signed(if chosen { 1 } else { -1 });
            }
        }
    }

    fn note_missed(&mut self, sets: impl Iterator<Item = u32>) {
        for set in sets.filter(|&set| self.counts[set as usize] == 0) {
            self.missed[self.regions.cover.group_of[set as usize] as usize] = set;
        }
    }

    fn adopt(&mut self, solution: &[Sensor], budget: &mut Budget) {
        let cover = self.regions.cover;
        budget.spend(cover.sets.entry_count());
        let wanted = crate::model::bitset(cover.sensor_count, solution);
        (0..cover.sensor_count).for_each(|sensor| self.set(sensor as u32, wanted[sensor]));
        self.note_missed(cover.sets.ids());
    }

    fn next_centre(&mut self) -> Sensor {
        let count = self.freed.len();
        loop {
            if self.cursor >= count {
                if (self.size_before_pass - self.chosen.len()).saturating_mul(STALLED) < self.chosen.len() {
                    self.size.work_per_sensor = (self.size.work_per_sensor * 11 / 10).min(MOST_WORK_PER_SENSOR);
                }
                (self.cursor, self.size_before_pass) = (0, self.chosen.len());
                self.freed.fill(false);
            }
            // Random strides shift the borders from pass to pass, and neighbouring numbers share the cache.
            let centre = self.cursor + self.rng.usize(..self.size.get().min(count - self.cursor));
            self.cursor = centre + 1;
            if !self.freed[centre] {
                return centre as u32;
            }
        }
    }

    fn improve(&mut self, budget: &mut Budget) {
        let centre = self.next_centre();
        self.regions.grow(centre, self.size.get(), |_| true, &mut self.rng, budget);
        let sensors = self.regions.sensors.clone();
        let old: Vec<Sensor> = (0..sensors.len() as u32).filter(|&at| self.chosen.has(sensors[at as usize])).collect();
        // A group's miss is the region's to use unless a set out of its reach holds it.
        let out_of_reach = |search: &Self, group: u32| {
            let set = search.missed[group as usize];
            set != NONE && search.counts[set as usize] == 0 && search.regions.inside(set).next().is_none()
        };
        sensors.iter().for_each(|&sensor| self.freed[sensor as usize] = true);
        old.iter().for_each(|&at| self.set(sensors[at as usize], false));
        let (mut cover, mut groups) = (Cover::new(sensors.len()), crate::model::hash::Map::default());
        for &set in self.regions.sets.iter().filter(|&&set| self.counts[set as usize] == 0) {
            let group = self.regions.cover.group_of[set as usize];
            let is_hard = group == HARD || out_of_reach(self, group);
            cover.push(
                self.regions.inside(set),
                if is_hard { HARD } else { crate::model::hash::number_of(&mut groups, group) },
            );
        }
        cover.sets = cover.sets.normalised();
        budget.spend(10 * cover.sets.entry_count());
        let new = self.size.solve(cover, self.solver, &mut self.rng, budget).unwrap_or(old);
        new.iter().for_each(|&at| self.set(sensors[at as usize], true));
        if !self.missed.is_empty() {
            self.note_missed(self.regions.sets.clone().into_iter());
        }
    }
}

impl Engine for Neighbourhoods<'_> {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        if self.chosen.is_empty() || bounds.upper() < self.chosen.len() {
            self.adopt(&bounds.best(), budget);
        }
        while !budget.is_exhausted() && self.chosen.len() > bounds.lower() {
            self.improve(budget);
        }
        bounds.offer(&self.chosen);
        if bounds.is_closed() { Progress::Done } else { Progress::Paused }
    }
}
