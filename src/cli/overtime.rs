//! What is still waited for once the time is up.

use super::failure::{Exit, Failure};
use super::stalls;
use crate::solve::{Board, Phase};
use std::time::{Duration, Instant};

pub const LOOK_EVERY: Duration = Duration::from_millis(10);
/// Once the time is up, an instance is still awaited while its reading takes less than this...
const READING_PATIENCE: Duration = Duration::from_secs(2);
/// ...and less than this is spent waiting for its bytes.
const STALL_PATIENCE: Duration = Duration::from_millis(300);
/// The opening is awaited for this long, since its set and its bound are far better than what comes before them.
const OPENING_PATIENCE: Duration = Duration::from_millis(250);

/// How long the reading and the opening have gone on past the deadline.
#[derive(Default)]
pub struct Overtime {
    reading_since: Option<Instant>,
    opening_since: Option<Instant>,
    stalled: Duration,
}

impl Overtime {
    pub fn awaits(&mut self, board: &Board) -> bool {
        let is_opening = matches!(board.phase(), Phase::Reading | Phase::Opening);
        is_opening && self.opening_since.get_or_insert_with(Instant::now).elapsed() < OPENING_PATIENCE
    }

    /// To be called at each look.
    pub fn keep_reading(&mut self) -> Result<(), Failure> {
        if stalls::INPUT.is_waiting() {
            self.stalled += LOOK_EVERY;
        }
        if self.stalled >= STALL_PATIENCE {
            Err(Failure::new(Exit::Unanswered, "stopped while waiting for input, with no instance read"))
        } else if self.reading_since.get_or_insert_with(Instant::now).elapsed() >= READING_PATIENCE {
            Err(Failure::new(Exit::Unanswered, "stopped before the whole instance was read"))
        } else {
            Ok(())
        }
    }
}
