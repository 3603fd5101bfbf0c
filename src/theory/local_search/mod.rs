//! Local search for models of a quantifier-free formula. It works in floating point, and checks
//! what it finds exactly.

mod basin_hopping;
mod cell_jumps;
mod clauses;
mod descent;
mod exact;
mod floats;
mod polish;
mod position;
mod problem;
mod search;
mod sweep;

pub use exact::point_near;
pub use polish::model_near;
pub use search::LocalSearch;

#[cfg(test)]
mod tests;
