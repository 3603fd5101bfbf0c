//! The assertion stack with its checks, models, cores and elimination, and the public API over it.

pub mod api;
mod backend;
mod context;
mod cores;
mod elimination;
mod objectives;
mod options;
mod values;
mod views;

pub use context::{Answer, Context, Level, Outcome, within_work};
pub use cores::Core;
pub use objectives::{Direction, Objective, Optimum};
pub use options::Options;
pub use values::Value;
