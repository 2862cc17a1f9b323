//! Signals and the time limit.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// Tells whether a signal has come or the time is up.
#[derive(Clone)]
pub struct Deadline {
    start: Instant,
    limit: Option<Duration>,
    signalled: Arc<AtomicBool>,
}

impl Deadline {
    pub fn start(limit: Option<Duration>) -> Deadline {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGTERM, SIGINT] {
            signal_hook::flag::register(signal, signalled.clone()).expect("these signals can be caught");
        }
        Deadline { start: Instant::now(), limit, signalled }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn has_passed(&self) -> bool {
        self.signalled.load(Relaxed) || self.limit.is_some_and(|limit| self.start.elapsed() >= limit)
    }
}
