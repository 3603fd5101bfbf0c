//! Quantifier elimination: rewrites first, and decomposes last.

mod blocks;
mod closure;
mod context;
mod exact;
mod generic;
mod leaves;
mod methods;
mod planner;
mod points;
mod polyhedra;
mod products;
mod prune;
mod quantifiers;
mod shorten;
mod spot_check;
mod strict;
#[cfg(test)]
mod tests;

pub(super) use context::project_context;
pub use exact::eliminate;
pub(super) use exact::shorten;
pub use generic::eliminate_generic;
pub use methods::Elimination;
pub use planner::{Planner, Progress, try_eliminate};
pub use polyhedra::Polyhedra;
pub use quantifiers::{
    Reach, drop_trivial_quantifiers, has_root, replace_nodes, strip_existentials,
};
pub(super) use spot_check::{Claim, survives_spot_check};
pub(super) use strict::none_vanishes;
