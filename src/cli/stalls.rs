//! Notices when a pipe keeps the run waiting, so that it cannot outlast a signal or the time limit.

use super::deadline::Deadline;
use super::failure::Exit;
use super::system;
use std::io::{self, Read, Write};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// Once the time is up, a reader that takes nothing for this long is given up on.
const OUTPUT_PATIENCE: Duration = Duration::from_millis(500);
const LOOK_EVERY: Duration = Duration::from_millis(50);
/// Short writes show that a slow reader is still reading.
const LONGEST_WRITE: usize = 8 << 10;
const STACK_BYTES: usize = 64 << 10;

pub static INPUT: Calls = Calls::new();
static OUTPUT: Calls = Calls::new();

/// Counts calls that may block.
pub struct Calls {
    begun: AtomicUsize,
    ended: AtomicUsize,
}

impl Calls {
    const fn new() -> Calls {
        Calls { begun: AtomicUsize::new(0), ended: AtomicUsize::new(0) }
    }

    pub fn watch<T>(&self, call: impl FnOnce() -> T) -> T {
        self.begun.fetch_add(1, Relaxed);
        let result = call();
        self.ended.fetch_add(1, Relaxed);
        result
    }

    pub fn is_waiting(&self) -> bool {
        self.ended.load(Relaxed) < self.begun.load(Relaxed)
    }
}

/// A reader or a writer whose calls are counted.
pub struct Watched<T>(pub T);

impl<T: Read> Read for Watched<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        INPUT.watch(|| self.0.read(buffer))
    }
}

impl<T: Write> Write for Watched<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        OUTPUT.watch(|| self.0.write(&bytes[..bytes.len().min(LONGEST_WRITE)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        OUTPUT.watch(|| self.0.flush())
    }
}

/// Starts a thread that ends the process if the output is blocked after the deadline.
pub fn watch_output(deadline: Deadline) {
    let watch = move || {
        let mut ended = 0;
        let mut stalled_since = Instant::now();
        loop {
            std::thread::sleep(LOOK_EVERY);
            let has_moved = std::mem::replace(&mut ended, OUTPUT.ended.load(Relaxed)) != ended;
            if has_moved || !OUTPUT.is_waiting() || !deadline.has_passed() {
                stalled_since = Instant::now();
            } else if stalled_since.elapsed() >= OUTPUT_PATIENCE {
                system::leave(Exit::Unanswered as i32, "locdom: stopped while nothing was reading the output\n");
            }
        }
    };
    // Without the thread, a second signal still ends the process.
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(watch);
}
