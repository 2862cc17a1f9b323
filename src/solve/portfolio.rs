//! How a part's work is shared among the engines.

use super::{Kind, Mode, Settings};
use crate::kernel::Part;

pub fn shares(part: &Part, settings: &Settings) -> Vec<(Kind, f64)> {
    let _ = (part, Mode::Exact);
    settings.engines.iter().map(|&kind| (kind, 1.0)).collect()
}
