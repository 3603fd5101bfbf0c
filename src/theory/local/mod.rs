//! Local search for models of a quantifier-free formula. It works in floating point, and checks
//! what it finds exactly.

mod clauses;
mod descent;
mod exact;
mod floats;
mod hops;
mod jumps;
mod polish;
mod position;
mod problem;
mod sweep;
mod turns;

pub use turns::LocalSearch;

#[cfg(test)]
mod tests;
