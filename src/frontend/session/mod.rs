//! The state that a script works on, and where its replies go. Each language adds its commands to it.

pub mod decode;
pub mod dialects;
pub mod input;
mod interpreter;
pub mod journal;
mod labelled;
mod output;
mod overdue_stop;
mod settings;

pub use interpreter::{Interpreter, Mode, Reply, Written};
pub use labelled::Labelled;
pub use output::Session;
pub use overdue_stop::Watched;
pub use settings::{Choice, Settings, Support, gap, order, order_text};
