//! Runs a property over many seeds, and counts what it reached on the way.

use crate::model::probe::state::{COUNTS, IS_LOWERED};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// For each place, the seeds that reached it.
#[must_use = "a property test must say what it is meant to reach"]
pub struct Tally {
    seeds: u64,
    reached: BTreeMap<&'static str, usize>,
}

impl Tally {
    /// Shows the counts of these places, and fails if one was reached by fewer seeds than it asks for.
    #[track_caller]
    pub fn demand(&self, places: &[(&str, usize)]) {
        let count = |place: &str| self.reached.get(place).copied().unwrap_or(0);
        let counts: Vec<String> = places.iter().map(|(place, _)| format!("{place} {}", count(place))).collect();
        let line = format!("{}: of {} seeds, {}\n", std::panic::Location::caller(), self.seeds, counts.join(", "));
        // Written past the harness's capture, so that passing tests show their counts too.
        std::io::stderr().write_all(line.as_bytes()).unwrap();
        for &(place, least) in places {
            assert!(count(place) >= least, "{} seeds reached `{place}`, and {least} should", count(place));
        }
    }
}

/// Runs `test` once for each seed, and names the seed if it fails. Odd seeds run with the thresholds lowered.
pub fn for_seeds(seeds: u64, test: impl Fn(&mut Rng)) -> Tally {
    let mut reached = BTreeMap::new();
    for seed in 0..seeds {
        COUNTS.take();
        IS_LOWERED.set(seed % 2 == 1);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed))));
        IS_LOWERED.set(false);
        assert!(outcome.is_ok(), "failed for seed {seed}");
        for place in COUNTS.take().into_keys() {
            *reached.entry(place).or_default() += 1;
        }
    }
    Tally { seeds, reached }
}

/// A stop condition that holds once it has been asked so many times.
pub fn stop_after(polls: usize) -> impl Fn() -> bool + Sync {
    let asked = AtomicUsize::new(0);
    move || asked.fetch_add(1, Relaxed) >= polls
}
