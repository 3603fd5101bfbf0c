//! The assertion stack with its checks, models, cores and elimination, and the public API over it.

pub mod api;
mod backend;
mod bisection;
mod context;
mod cores;
mod elimination;
mod instantiation;
mod interpolation;
mod methods;
mod objectives;
mod optimum;
mod options;
mod partition;
pub mod picture;
mod pruning;
mod solutions;
mod values;
mod views;

pub use context::{Answer, Context, Level, Outcome};
pub use cores::Core;
pub use methods::{methods, select_methods, selected_names};
pub use objectives::{Direction, Objective, Optimum, Priority};
pub use options::Options;
pub use values::{Elements, Value};
