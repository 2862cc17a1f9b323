//! Lower bounds from regions that are solved exactly.

mod pieces;
mod region;

pub use pieces::Pieces;
pub use region::Regions;
