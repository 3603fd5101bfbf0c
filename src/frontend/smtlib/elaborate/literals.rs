//! Numbers, and the literals of other theories.

use super::Elaborator;
use crate::frontend::numbers::parse_number;
use crate::frontend::span::{Error, Span};
use crate::term::{Sort, TermId};

impl Elaborator<'_, '_> {
    pub(super) fn number(&mut self, span: Span) -> Result<TermId, Error> {
        let word = span.of(self.source.text);
        let number = parse_number(word).map_err(|fault| span.error(fault))?;
        let sort = if word.contains(['.', 'e', 'E']) { Sort::Real } else { Sort::Numeral };
        Ok(self.terms.number_of_sort(number, sort))
    }

    /// A string, a bit-vector, or cvc5's element of a finite field. Only its sort is known to the solver.
    pub(super) fn literal(&mut self, span: Span) -> Result<TermId, Error> {
        let word = span.of(self.source.text);
        let is_in = |digits: &str, radix| {
            !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
        };
        let sort = match word.split_at_checked(2) {
            _ if word.starts_with('"') => "String".into(),
            Some(("#b", digits)) if is_in(digits, 2) => format!("(_ BitVec {})", digits.len()),
            Some(("#x", digits)) if is_in(digits, 16) => format!("(_ BitVec {})", 4 * digits.len()),
            Some(("#f", rest))
                if let Some((value, order)) = rest.split_once('m')
                    && is_in(value.strip_prefix('-').unwrap_or(value), 10)
                    && is_in(order, 10) =>
            {
                format!("(_ FiniteField {order})")
            }
            _ => {
                let excerpt = span.excerpt(self.source.text);
                return Err(span.error(format!(
                    "{excerpt} is no literal; a bit-vector is written like #b01 or #x1F"
                )));
            }
        };
        let (term, sort) =
            (self.foreign(span, word, 0)?, self.foreign_sort(span, sort, Vec::new())?);
        self.expect(term, sort, span)
    }
}
