//! Cylindrical coverings with quantifiers (CAlC), by the plain projection that the checker repeats.

mod coverings;
mod factors;
mod halt;
mod line;
mod order;
mod projection;
mod sample;
mod search;

pub use coverings::{Covering, Coverings};
