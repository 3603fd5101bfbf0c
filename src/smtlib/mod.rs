//! The SMT-LIB language: from bytes to commands, their execution, and the replies.

mod algebraic;
pub mod ast;
mod decode;
mod display;
mod elaborate;
mod interpreter;
pub mod lexer;
mod parse;
mod print;
mod queries;
mod reader;
mod session;
mod settings;
mod symbols;
pub mod vocabulary;

pub use interpreter::{Interpreter, Mode, Reply};
pub use parse::parse;
pub use reader::{Position, Reader, Splitter};
pub use session::{Session, run_script};
pub use settings::{Choice, Notation, Settings};
