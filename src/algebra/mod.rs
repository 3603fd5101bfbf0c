//! Exact arithmetic: integers, polynomials and real algebraic numbers.

mod dense;
mod factor;
mod gcd;
mod groebner;
mod matrix;
mod modular;
mod monomial;
mod number;
mod packing;
mod parametrisation;
mod poly;
mod product;
mod real;
mod resultant;
mod sign;
mod substitution;
mod sum;
#[cfg(test)]
mod tests;
mod tuning;

pub use factor::Factorization;
pub use groebner::{Ideal, Quotient, System, Variety};
pub use matrix::{Eigenvalues, Minors};
pub use monomial::{Monomial, Power, Var};
pub use number::{
    Int, Rat, announce_denominator, content, exact_root, exact_square_root, integers, power,
    scaled_float, square_part,
};
pub use poly::{Poly, Term};
pub use real::{
    MinimalRoot, NamedRoot, Point, Real, compare_lists, distinct_roots, gaps, insert_distinct,
    search_sorted, simplest_between,
};
pub use resultant::determinant;
pub use sign::{Sign, SignSet};
pub use sum::Sum;
