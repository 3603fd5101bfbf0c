//! Ordinary notation: `eliminate exists x: x^2 + b x + c = 0`.

mod elaborate;
pub mod lexer;
mod library;
mod lines;
mod parse;
mod reader;
mod script;
mod statements;
pub mod syntax;
#[cfg(test)]
mod tests;

pub use lines::{is_unfinished, statements};
pub use reader::{Passage, Reader};
pub use script::run_infix;
