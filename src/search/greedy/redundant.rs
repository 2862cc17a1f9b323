//! Adds to a set until each constraint has as many differences as it needs.

use crate::model::{Budget, Lists, Redundant, Sensor, bitset};

/// Sets that a round looks at, beyond one for each sensor.
const BATCH: usize = 1_000;

/// `None` if the budget is stopped.
pub fn completed(rest: &Redundant, mut chosen: Vec<Sensor>, budget: &mut Budget) -> Option<Vec<Sensor>> {
    let count = rest.own.len();
    let mut picked = bitset(count, &chosen);
    loop {
        let missed = rest.missed_sets(&chosen, BATCH + count, budget)?;
        if missed.is_empty() {
            return Some(chosen);
        }
        let sets: Lists = missed.iter().map(|set| set.sensors.iter().copied()).collect();
        let sets_of = sets.transposed(count);
        budget.spend(10 * sets.entry_count());
        let held = |set: &[Sensor]| set.iter().filter(|&&sensor| picked[sensor as usize]).count() as u32;
        let mut lacking: Vec<u32> = missed.iter().map(|set| set.need - held(&set.sensors)).collect();
        let mut gains: Vec<usize> = sets_of.iter().map(<[u32]>::len).collect();
        // The shortest sets come first, and each takes its best sensors.
        for set in sets.ids() {
            while lacking[set as usize] > 0 {
                let unchosen = sets[set].iter().copied().filter(|&sensor| !picked[sensor as usize]);
                let best = unchosen.max_by_key(|&sensor| gains[sensor as usize]).expect("a set can be met");
                picked.set(best as usize, true);
                chosen.push(best);
                for &other in &sets_of[best] {
                    if lacking[other as usize] == 1 {
                        for &sensor in &sets[other] {
                            gains[sensor as usize] -= 1;
                        }
                    }
                    lacking[other as usize] = lacking[other as usize].saturating_sub(1);
                }
            }
        }
    }
}
