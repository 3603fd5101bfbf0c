//! The SMT-LIB language: from bytes to commands, their execution, and the replies.

mod abstract_values;
pub mod ast;
mod cases;
mod cells;
pub mod commands;
mod declarations;
mod elaborate;
mod execute;
mod interpolants;
pub mod lexer;
mod model;
mod parse;
mod proofs;
mod queries;
mod reader;
mod script;
mod solving;
mod tactics;
pub mod token;
mod values;

pub use parse::parse;
pub use reader::{Reader, Splitter};
pub use script::run_script;
