//! Settles what each token means where it stands, so that one small grammar reads many ways of writing.
//!
//! Each pass takes time linear in the statement, and changes, drops or inserts tokens.

mod bars;
mod binders;
mod calls;
mod doubts;
mod headings;
mod latex;
mod sets;
mod tokens;
mod words;

pub use tokens::Lexeme;
pub use words::{QUESTIONS, continues_a_line};

use super::lexer::STATEMENTS;
use super::style::Style;
use crate::frontend::names::spelling::look_up;
use crate::frontend::names::symbols::Symbols;
use crate::frontend::span::{Error, Note};
use crate::term::Terms;
use tokens::Tokens;

/// What the parser gets.
pub struct Phrased {
    pub tokens: Vec<Lexeme>,
    pub style: Style,
    pub notes: Vec<Note>,
}

/// The tokens of a statement, or else of a term by itself.
pub fn phrase(
    text: &str,
    symbols: &Symbols,
    terms: &Terms,
    is_statement: bool,
) -> Result<Phrased, Error> {
    let mut tokens = Tokens::read(text, symbols)?;
    if is_statement && let Some(first) = look_up(STATEMENTS, tokens.written(0)) {
        tokens.set(0, first);
    }
    tokens.drop_fonts();
    tokens.join_indices();
    tokens.find_operands();
    tokens.mark_words(is_statement);
    tokens.drop_headings();
    tokens.mark_conditionals();
    tokens.read_latex()?;
    tokens.mark_sets()?;
    tokens.mark_binders()?;
    tokens.share_comparisons(terms);
    tokens.mark_calls()?;
    tokens.pair_bars();
    tokens.tighten_signs();
    tokens.note_doubts()?;
    Ok(Phrased { tokens: tokens.list, style: tokens.style, notes: tokens.notes })
}
