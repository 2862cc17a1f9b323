//! The largest instances that are taken, so that every index fits 32 bits.

/// The most vertices, items, tests or bags that an instance may have.
pub const MAX_COUNT: usize = 50_000_000;
/// The most edges that an instance may have.
pub const MAX_EDGES: usize = 1_000_000_000;
