//! Outputs that a generator will not make.

/// The most vertices plus edges that a generator makes, and the most vertices, which is what the readers take.
const MOST_ENTRIES: f64 = 2e8;
const MOST_VERTICES: f64 = crate::model::MAX_COUNT as f64;

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the output would have about {} vertices and edges; the limits are {MOST_VERTICES:e} vertices and {MOST_ENTRIES:e} in all", power_of_ten(*.log10))]
    TooLarge { log10: f64 },
    #[error("{0}")]
    Impossible(&'static str),
}

fn power_of_ten(log10: f64) -> String {
    format!("{:.1}e{}", 10f64.powf(log10.fract()), log10.trunc())
}

/// Sizes come as factors of `2^exponent`, since they may pass what a float holds.
pub fn allow(exponent: usize, vertices: f64, edges: f64) -> Result<(), Refusal> {
    let scale = (exponent as f64).exp2();
    if scale * vertices > MOST_VERTICES || scale * (vertices + edges) > MOST_ENTRIES {
        return Err(Refusal::TooLarge { log10: exponent as f64 * 2f64.log10() + (vertices + edges).log10() });
    }
    Ok(())
}
