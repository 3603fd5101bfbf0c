//! The state that a script works on, and where its replies go. Each language adds its commands to it.

pub mod dialects;
mod interpreter;
mod output;
mod overdue_stop;
mod settings;

pub use interpreter::{Interpreter, Mode, Reply, Written};
pub use output::Session;
pub use overdue_stop::Watched;
pub use settings::{Choice, Settings, Support, gap};
