//! The SMT-LIB language: from bytes to commands, their execution, and the replies.

mod algebraic;
pub mod ast;
mod declarations;
mod decode;
pub mod dialects;
mod display;
mod elaborate;
pub mod infix;
mod interpreter;
pub mod lexer;
mod model;
mod overdue_stop;
mod parse;
pub mod print;
mod problem;
mod queries;
mod reader;
mod session;
mod settings;
mod solving;
pub mod span;
mod symbols;
mod tactics;
pub mod token;
mod values;
pub mod vocabulary;

pub use interpreter::{Interpreter, Mode, Reply};
pub use parse::parse;
pub use problem::Problem;
pub use reader::{Oversized, Position, Reader, Splitter};
pub use session::{Session, run_infix, run_script};
pub use settings::{Choice, Notation, Settings, gap};
