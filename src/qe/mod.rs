//! Quantified formulas: their truth, quantifier-free equivalents, and what follows from those.

mod decompose;
mod optimum;
mod partition;
mod picture;
mod plan;
mod roots;

pub use decompose::{QeForm, outline};
pub use optimum::{Supremum, maximize};
pub use partition::partition;
pub use picture::{Picture, Spot, Window};
pub use plan::{decide, eliminate};
