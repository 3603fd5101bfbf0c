//! Single cylindrical cells, and everything else that CAlC and NuCAD share.

mod coordinate;
mod exploration;
mod implicant;
mod interval;
mod manner;
mod matrix;
mod memory;
mod order;
mod projections;
mod propagation;
mod requirements;
mod rules;
mod sample;
mod sides;
mod slice;
mod subproblem;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tree;

pub use coordinate::Coordinate;
pub use exploration::{Block, Enclosure, Exploration, Oracle, Prefix, Quantifier};
pub use implicant::Implicants;
pub use interval::{Bound, Endpoint, IndexedRoot, SymbolicInterval};
pub use manner::Manner;
pub use matrix::Matrix;
pub use memory::{Knowledge, KnownCell};
pub use order::{Orders, VariableOrder};
pub use projections::{Factor, Level, Projections};
pub use requirements::{Requirements, Strength};
pub use rules::Purpose;
pub use sample::{PointCache, Sample};
pub use sides::{Side, Sides, describe_cell};
pub use slice::Slice;
pub use subproblem::{Decider, Subproblem};
pub use tree::{Between, CellTree, Cut, Label, LabelledPoint, TreeId, TreeNode};
