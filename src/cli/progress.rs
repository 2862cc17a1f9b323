//! What goes to standard error: the log, and the bounds as they move.

use super::loading::NOTICE;
use super::stalls::Watched;
use crate::solve::{Board, Phase};
use indicatif::{ProgressBar, ProgressStyle};
use log::{Level, LevelFilter};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// Short runs show no line, and warnings about the input come before it.
const SHOWN_AFTER: Duration = Duration::from_millis(300);
const REDRAWN_EVERY: Duration = Duration::from_millis(100);

pub fn start_logging(verbose: u8, quiet: bool) {
    let levels = [LevelFilter::Warn, LevelFilter::Info, LevelFilter::Debug, LevelFilter::Trace];
    let start = Instant::now();
    let mut logger = env_logger::Builder::new();
    logger.filter_level(if quiet { LevelFilter::Off } else { levels[usize::from(verbose).min(3)] });
    logger.format(move |out, record| match record.level() {
        _ if record.target() == NOTICE => writeln!(out, "locdom: {}", record.args()),
        Level::Error | Level::Warn => writeln!(out, "locdom: warning: {}", record.args()),
        _ => writeln!(out, "[{:7.3}] {}", start.elapsed().as_secs_f64(), record.args()),
    });
    logger.target(env_logger::Target::Pipe(Box::new(Watched(std::io::stderr()))));
    logger.init();
}

/// Shows the bounds: in the log under `-v`, and otherwise on a line of the terminal, if there is one.
pub struct LiveLine {
    bar: Option<ProgressBar>,
    logged: String,
    next_at: Duration,
}

impl LiveLine {
    pub fn new() -> LiveLine {
        let is_wanted = std::io::stderr().is_terminal() && log::max_level() == LevelFilter::Warn;
        let style = || ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        let bar = is_wanted.then(|| ProgressBar::new_spinner().with_style(style()));
        LiveLine { bar, logged: String::new(), next_at: if is_wanted { SHOWN_AFTER } else { Duration::ZERO } }
    }

    pub fn update(&mut self, board: &Board, elapsed: Duration) {
        if elapsed < self.next_at || self.bar.is_none() && !log::log_enabled!(Level::Info) {
            return;
        }
        self.next_at = elapsed + REDRAWN_EVERY;
        let phase = match board.phase() {
            Phase::Reading => "reading",
            Phase::Opening => "opening",
            Phase::Kernelizing => "kernelizing",
            Phase::Searching => "searching",
        };
        let best = board.upper().map_or("-".into(), |size| size.to_string());
        let line = format!("{phase}  best {best}  lower bound {}", board.lower());
        if let Some(bar) = &self.bar {
            bar.set_message(format!("{line}  {:.1} s", elapsed.as_secs_f64()));
        } else if line != self.logged {
            log::info!("{line}");
            self.logged = line;
        }
    }
}

impl Drop for LiveLine {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
