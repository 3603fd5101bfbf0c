//! The attributes of terms: names and patterns.

use super::{Elaborator, top};
use crate::frontend::names::symbols::already_declared;
use crate::frontend::smtlib::ast::Attribute;
use crate::frontend::span::{Error, Span};
use crate::term::{Sort, TermId, Traits};

impl Elaborator<'_, '_> {
    pub(super) fn annotate(&mut self, attribute: &Attribute) -> Result<(), Error> {
        match (attribute.keyword.of(self.source.text), attribute.value) {
            _ if self.is_in_attribute => {}
            (":named", _) => self.name(attribute)?,
            (":pattern", Some(list)) if list.of(self.source.text).starts_with('(') => {
                self.add_pattern(list)
            }
            _ => {}
        }
        Ok(())
    }

    /// A pattern is only a hint, so one that is of no use is dropped.
    fn add_pattern(&mut self, list: Span) {
        let body = top(&self.stack, 1)[0];
        if self.terms.sort(body) != Sort::Bool
            || !self.terms.has(body, Traits::AXIOM)
            || self.variables.is_empty()
        {
            return;
        }
        let pattern = self.attribute_terms(Span { start: list.start + 1, end: list.end - 1 });
        if !pattern.is_empty() && pattern.iter().all(|&term| self.terms.function(term).is_some()) {
            self.pop();
            self.stack.push(self.terms.with_pattern(body, &pattern));
        }
    }

    fn name(&mut self, attribute: &Attribute) -> Result<(), Error> {
        let text = self.source.text;
        let span = attribute
            .value
            .filter(|value| value.is_symbol(text))
            .ok_or_else(|| attribute.keyword.error(":named needs a symbol"))?;
        let term = top(&self.stack, 1)[0];
        if self.terms.sort(term) == Sort::Root || self.is_open(term) {
            return Err(span.error("only a closed term with a value can be named"));
        }
        let name = span.symbol(text);
        if self.symbols.is_taken(name) || self.names.get(name).is_some() {
            return Err(already_declared(span, text));
        }
        self.names.terms.insert(name, term);
        Ok(())
    }

    /// Whether `term` holds a variable that is bound outside it.
    fn is_open(&self, term: TermId) -> bool {
        let Some(&outermost) = self.variables.first() else { return false };
        let may_be_open = |term| term >= outermost && self.terms.has(term, Traits::BOUND);
        self.terms
            .descendants(&[term], may_be_open)
            .iter()
            .any(|term| self.variables.binary_search(term).is_ok())
    }
}
