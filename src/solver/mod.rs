//! The assertion stack with its checks, models, cores and elimination, and the public API over it.

pub mod api;
mod backend;
mod context;
mod cores;
mod elimination;
mod options;
mod values;

pub use context::{Answer, Context, Level, Outcome, within_work};
pub use cores::Core;
pub use options::Options;
pub use values::Value;
