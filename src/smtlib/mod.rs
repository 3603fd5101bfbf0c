//! The SMT-LIB language: from bytes to commands, their execution, and the replies.

mod algebraic;
pub mod ast;
mod decode;
mod display;
mod elaborate;
mod infix;
mod interpreter;
pub mod lexer;
mod parse;
pub mod print;
mod problem;
mod punctual;
mod queries;
mod reader;
mod session;
mod settings;
mod symbols;
pub mod vocabulary;

pub use interpreter::{Interpreter, Mode, Reply};
pub use parse::parse;
pub use problem::Problem;
pub use reader::{Position, Reader, Splitter};
pub use session::{Session, run_script};
pub use settings::{Choice, Notation, Settings};
