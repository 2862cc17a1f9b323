//! Connected regions of a cover, small enough to be solved exactly.

use crate::model::{Budget, Cover, Lists, NONE, Sensor};
use fastrand::Rng;

/// Solves a cover exactly within this much work, or gives up. It charges its work to the budget.
pub type ExactSolver = fn(Cover, u64, &mut Rng, &mut Budget) -> Option<Vec<Sensor>>;

/// A set longer than this joins sensors that have little to do with each other, so regions do not grow along it.
const LINKING_SET: usize = 24;

pub struct Regions<'a> {
    pub cover: &'a Cover,
    pub sets_of: Lists,
    /// The present region.
    pub sensors: Vec<Sensor>,
    /// The sets that hold a sensor of it.
    pub sets: Vec<u32>,
    /// For each sensor, its place in `sensors`.
    place: Vec<u32>,
    is_touched: Vec<bool>,
}

impl<'a> Regions<'a> {
    pub fn new(cover: &'a Cover) -> Self {
        Regions {
            cover,
            sets_of: cover.sets.transposed(cover.sensor_count),
            sensors: Vec::new(),
            sets: Vec::new(),
            place: vec![NONE; cover.sensor_count],
            is_touched: vec![false; cover.sets.len()],
        }
    }

    /// Grows a ball of up to `size` allowed sensors around `centre`, and numbers them at random.
    pub fn grow(
        &mut self,
        centre: Sensor,
        size: usize,
        allowed: impl Fn(Sensor) -> bool,
        rng: &mut Rng,
        budget: &mut Budget,
    ) {
        self.sensors.drain(..).for_each(|sensor| self.place[sensor as usize] = NONE);
        self.sets.drain(..).for_each(|set| self.is_touched[set as usize] = false);
        self.sensors.push(centre);
        self.place[centre as usize] = 0;
        let mut next = 0;
        while let Some(&sensor) = self.sensors.get(next) {
            next += 1;
            budget.spend(20 * self.sets_of[sensor].len());
            for &set in
                self.sets_of[sensor].iter().filter(|&&set| !std::mem::replace(&mut self.is_touched[set as usize], true))
            {
                self.sets.push(set);
                let members = &self.cover.sets[set];
                if members.len() > LINKING_SET {
                    continue;
                }
                for &other in members {
                    if self.sensors.len() < size && self.place[other as usize] == NONE && allowed(other) {
                        self.place[other as usize] = 0;
                        self.sensors.push(other);
                    }
                }
            }
        }
        rng.shuffle(&mut self.sensors);
        (0..).zip(&self.sensors).for_each(|(place, &sensor)| self.place[sensor as usize] = place);
    }

    /// The set's sensors in the region, by their numbers there, in no order.
    pub fn inside(&self, set: u32) -> impl Iterator<Item = Sensor> {
        self.cover.sets[set].iter().map(|&sensor| self.place[sensor as usize]).filter(|&place| place != NONE)
    }

    /// The hard sets that lie wholly in the region.
    pub fn induced(&self) -> Cover {
        let mut cover = Cover::new(self.sensors.len());
        for &set in self.sets.iter().filter(|&&set| self.cover.group_of[set as usize] == crate::model::HARD) {
            if self.inside(set).count() == self.cover.sets[set].len() {
                cover.push(self.inside(set), crate::model::HARD);
            }
        }
        cover.sets = cover.sets.normalised();
        cover
    }
}

/// The size of regions, steered so that solving one takes about a given work for each of its sensors.
pub struct RegionSize {
    size: f64,
    pub work_per_sensor: u64,
}

impl RegionSize {
    const SMALLEST: f64 = 12.0;
    /// A region may take this many times the usual work before it is given up.
    const PATIENCE: u64 = 4;

    pub fn new(work_per_sensor: u64) -> RegionSize {
        RegionSize { size: 60.0, work_per_sensor }
    }

    pub fn get(&self) -> usize {
        self.size as usize
    }

    /// Solves a region, and learns from how that went.
    pub fn solve(
        &mut self,
        cover: Cover,
        solver: ExactSolver,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Vec<Sensor>> {
        let (before, sensors) = (budget.spent(), cover.sensor_count);
        let usual = self.work_per_sensor * self.size as u64;
        let solution = solver(cover, Self::PATIENCE * usual, rng, budget);
        if budget.spent() - before > usual {
            self.size = (self.size * if solution.is_some() { 0.97 } else { 0.9 }).max(Self::SMALLEST);
        } else if sensors >= self.get() {
            self.size *= 1.03;
        }
        solution
    }
}
