//! Instances, the forms that engines see them in, and the check from the definitions.

mod bits;
mod budget;
pub mod check;
mod constraints;
mod cover;
mod crowds;
mod formula;
pub mod hash;
mod indices;
mod instance;
mod limits;
mod lists;
mod network;
mod partition;
pub mod priced;
pub mod probe;
mod readings;
pub mod sketch;
mod table;
mod union_find;

pub use bits::{Bits, for_each_bit};
pub use budget::{Bounds, Budget, Engine, Progress};
pub use constraints::{Constraints, Implicit};
pub use cover::{Cover, Expansion, HARD, Missed};
pub use crowds::Crowds;
pub use formula::{Formula, Literal};
pub use indices::{Item, NONE, Sensor, Vertex, bitset, is_sublist};
pub use instance::{Data, Graph, Instance, Problem, SetSystem};
pub use limits::{MAX_COUNT, MAX_EDGES};
pub use lists::Lists;
pub use network::{Network, NetworkItem, Role};
pub use partition::Partition;
pub use readings::Readings;
pub use table::{ByColumns, ByRows, Table, UNKNOWN};
pub use union_find::UnionFind;
