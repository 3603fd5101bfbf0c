//! Gröbner bases and the solutions of equations. F4 modulo one prime shows which reductions matter, other primes repeat
//! them, and bounds on the lifted numbers prove the result.
//!
//! The *elements* of a run are its generators, and then the polynomials that it has made. A *round* reduces one matrix,
//! whose rows are multiples of elements. Each row that does not vanish is a *source*, and leaves a new element as its
//! *result*. An *image* has the coefficients of the elements modulo a *batch* of eight primes. A *member* is a polynomial
//! that is proved to lie in the ideal over the rationals.
//!
//! | step | files |
//! |---|---|
//! | learn a trace modulo one prime | `f4`, with `pairs` and `macaulay`; `trace` |
//! | repeat it, and prove its rounds | `replay`, `membership` |
//! | take another prime after bad luck | `ideal` |
//! | find and prove the solutions | `krylov`, `univariate`, `system` |
//! | compute exactly modulo the members | `reduction`, `quotient`, `horner` |

mod element;
mod f4;
mod horner;
mod ideal;
mod krylov;
mod macaulay;
mod membership;
mod order;
mod pairs;
mod quotient;
mod reduction;
mod replay;
mod system;
mod trace;
mod univariate;

pub use ideal::{Ideal, Variety};
pub use quotient::Quotient;
pub use system::System;
