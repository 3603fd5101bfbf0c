//! The assertion stack with its checks, models, cores and elimination, and the public API over it.

pub mod api;
mod bisection;
mod branch_and_bound;
mod cases;
mod certificates;
mod context;
mod cores;
mod elimination;
mod interpolation;
mod methods;
mod objective;
mod objectives;
mod optimum;
mod options;
mod parameters;
mod partition;
pub mod picture;
mod pruning;
mod readable;
mod simplification;
mod solutions;
mod solved_forms;
mod spare_names;
mod study;
mod tuning;
mod values;
mod views;

pub use cases::Counted;
pub use context::{Answer, Context, Core, Level, Outcome};
pub use methods::{methods, select_methods, selected_names};
pub use objective::{Direction, Optimum};
pub use options::{Options, Order, Priority};
pub use solutions::{Demand, shares_places};
pub use spare_names::{SpareNames, spare_name};
pub use values::{Elements, Value};
