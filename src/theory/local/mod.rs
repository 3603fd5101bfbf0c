//! Local search for models of a quantifier-free formula. It works in floating point, and checks
//! what it finds exactly.

mod clauses;
mod descent;
mod exact;
mod floats;
mod hops;
mod jumps;
mod polish;
mod problem;
mod turns;

pub use turns::LocalSearch;

#[inline(always)]
fn tune(_name: &str, default: f64) -> f64 {
    default
}

#[cfg(test)]
mod tests;
