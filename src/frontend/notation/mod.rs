//! Ordinary notation: `eliminate exists x: x^2 + b x + c = 0`.

mod cases;
mod elaborate;
mod explanation;
mod functions;
pub mod help;
mod languages;
pub mod lexer;
mod library;
mod lines;
mod names;
mod operations;
mod parse;
mod phrasing;
mod questions;
mod reader;
mod replies;
mod script;
mod seeking;
mod statements;
mod style;
pub mod syntax;
#[cfg(test)]
mod tests;

pub use lines::{Layout, first_statement, is_unfinished, statements};
pub use reader::{Passage, Reader, with_positions};
pub use replies::written_out;
