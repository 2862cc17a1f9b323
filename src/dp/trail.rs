//! Back-pointers: which sensors each state has chosen, shared between states.
//!
//! A table can be freed as soon as the next is built, since its states' choices live here.

use crate::model::Sensor;
use crate::model::probe::{Threshold, reached};

/// A set of chosen sensors: empty, one sensor, or an index into the trail's unions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choices(u32);

const SINGLE: u32 = 1 << 31;
/// Collecting is not worth it below this many unions.
const SMALL: Threshold = Threshold { usual: 1 << 20, lowered: 4 };

impl Choices {
    pub const EMPTY: Choices = Choices(u32::MAX);

    pub fn single(sensor: Sensor) -> Choices {
        Choices(SINGLE | sensor)
    }

    fn union_index(self) -> Option<usize> {
        (self.0 < SINGLE).then_some(self.0 as usize)
    }
}

#[derive(Default)]
pub struct Trail {
    /// Each refers only to earlier ones.
    unions: Vec<[Choices; 2]>,
    kept_last_time: usize,
}

impl Trail {
    #[inline]
    pub fn union(&mut self, a: Choices, b: Choices) -> Choices {
        match (a, b) {
            (Choices::EMPTY, only) | (only, Choices::EMPTY) => only,
            _ => {
                self.unions.push([a, b]);
                Choices(self.unions.len() as u32 - 1)
            }
        }
    }

    pub fn sensors(&self, choices: Choices) -> Vec<Sensor> {
        let (mut sensors, mut stack) = (Vec::new(), vec![choices]);
        while let Some(choices) = stack.pop() {
            match choices.union_index() {
                Some(at) => stack.extend(self.unions[at]),
                None if choices == Choices::EMPTY => {}
                None => sensors.push(choices.0 & !SINGLE),
            }
        }
        sensors
    }

    /// More than any limit once the indices are about to run out.
    pub fn memory(&self) -> usize {
        if self.unions.len() > SINGLE as usize / 2 { usize::MAX / 2 } else { 12 * self.unions.capacity() }
    }

    /// Drops the unions that no state refers to, once they may be most. `states` must visit every live state.
    pub fn collect(&mut self, mut states: impl FnMut(&mut dyn FnMut(&mut Choices))) {
        if self.unions.len() < SMALL.get().max(3 * self.kept_last_time) {
            return;
        }
        reached("trail collection");
        self.compact(&mut states);
    }

    fn compact(&mut self, states: &mut impl FnMut(&mut dyn FnMut(&mut Choices))) {
        const DEAD: u32 = u32::MAX;
        let mut moved_to = vec![DEAD; self.unions.len()];
        states(&mut |choices| choices.union_index().into_iter().for_each(|at| moved_to[at] = 0));
        for at in (0..self.unions.len()).rev() {
            if moved_to[at] != DEAD {
                self.unions[at].iter().filter_map(|part| part.union_index()).for_each(|part| moved_to[part] = 0);
            }
        }
        let renamed =
            |moved_to: &[u32], choices: Choices| choices.union_index().map_or(choices, |at| Choices(moved_to[at]));
        let mut kept = 0;
        for at in 0..self.unions.len() {
            if moved_to[at] != DEAD {
                self.unions[kept] = self.unions[at].map(|part| renamed(&moved_to, part));
                moved_to[at] = kept as u32;
                kept += 1;
            }
        }
        self.unions.truncate(kept);
        self.kept_last_time = kept;
        states(&mut |choices| *choices = renamed(&moved_to, *choices));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compacting_keeps_what_live_states_chose() {
        let (mut trail, mut rng) = (Trail::default(), fastrand::Rng::with_seed(1));
        let mut states = [Choices::EMPTY; 20];
        for sensor in 0..2_000 {
            states[rng.usize(..20)] = trail.union(states[rng.usize(..20)], Choices::single(sensor));
        }
        let before: Vec<_> = states.iter().map(|&choices| trail.sensors(choices)).collect();
        trail.compact(&mut |visit| states.iter_mut().for_each(visit));
        assert!(trail.unions.len() < 1_000);
        assert_eq!(before, states.iter().map(|&choices| trail.sensors(choices)).collect::<Vec<_>>());
    }
}
