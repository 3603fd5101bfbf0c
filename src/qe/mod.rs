//! Quantified formulas: their truth, and quantifier-free equivalents.

mod decompose;
mod plan;

pub use decompose::QeForm;
pub use plan::{decide, eliminate};
