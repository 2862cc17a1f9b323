//! A lower bound from pieces: cut the part into regions, and add up their exact optima.
//!
//! Safe: the regions share no sensor, and each keeps only the hard sets that lie wholly inside it, so a solution
//! restricted to a region solves that region. Each pass cuts larger pieces, which drop fewer sets.

use super::region::{ExactSolver, RegionSize, Regions};
use crate::model::{Bounds, Budget, Cover, Engine, Progress};
use fastrand::Rng;

const FIRST_WORK_PER_SENSOR: u64 = 10_000;
const MOST_WORK_PER_SENSOR: u64 = 3_000_000;

pub struct Pieces<'a> {
    regions: Regions<'a>,
    solver: ExactSolver,
    size: RegionSize,
    used: Vec<bool>,
    cursor: usize,
    sum: usize,
    rng: Rng,
}

impl<'a> Pieces<'a> {
    pub fn new(cover: &'a Cover, solver: ExactSolver, seed: u64) -> Self {
        let (size, used) = (RegionSize::new(FIRST_WORK_PER_SENSOR), vec![false; cover.sensor_count]);
        Pieces { regions: Regions::new(cover), solver, size, used, cursor: 0, sum: 0, rng: Rng::with_seed(seed) }
    }

    /// Takes the largest piece around the sensor that can be solved.
    fn cut(&mut self, centre: u32, budget: &mut Budget) {
        let mut size = self.size.get();
        while !budget.is_stopped() {
            self.regions.grow(centre, size, |sensor| !self.used[sensor as usize], &mut self.rng, budget);
            let optimum = self.size.solve(self.regions.induced(), self.solver, &mut self.rng, budget);
            if optimum.is_some() || size == 1 {
                self.sum += optimum.map_or(0, |solution| solution.len());
                return self.regions.sensors.iter().for_each(|&sensor| self.used[sensor as usize] = true);
            }
            size = size.div_ceil(2);
        }
    }
}

impl Engine for Pieces<'_> {
    fn run(&mut self, budget: &mut Budget, bounds: &Bounds) -> Progress {
        while !budget.is_exhausted() {
            if let Some(skipped) = self.used[self.cursor..].iter().position(|used| !used) {
                self.cursor += skipped;
                self.cut(self.cursor as u32, budget);
                bounds.prove(self.sum);
            } else if self.size.work_per_sensor < MOST_WORK_PER_SENSOR {
                self.size.work_per_sensor *= 2;
                self.used.fill(false);
                (self.cursor, self.sum) = (0, 0);
            } else {
                return Progress::Done;
            }
        }
        Progress::Paused
    }
}
