//! Exact arithmetic: integers, polynomials and real algebraic numbers.

mod monomial;
mod number;
mod pending;
mod poly;
mod sign;

pub use monomial::{Monomial, Power, Var};
pub use number::{Int, Rat};
pub use pending::*;
pub use poly::{Poly, Term};
pub use sign::{Sign, SignSet};
