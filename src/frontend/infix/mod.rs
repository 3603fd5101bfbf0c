//! Ordinary notation: `eliminate exists x: x^2 + b x + c = 0`. It shares the state of the interpreter.

mod elaborate;
pub mod lexer;
mod lines;
mod parse;
pub mod print;
mod statements;
pub mod syntax;
#[cfg(test)]
mod tests;

pub use elaborate::read_term;
pub use lines::{is_question, is_smtlib, is_unfinished, statements};
