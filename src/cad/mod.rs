//! The paper: single cylindrical cells, the two explorations over them, and their driver.

pub mod arrangement;
mod calc;
pub mod cell;
pub mod decompose;
mod nucad;
mod tuning;
