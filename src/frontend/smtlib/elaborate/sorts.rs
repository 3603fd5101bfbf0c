//! Resolves the names of sorts.

use super::Elaborator;
use crate::frontend::names::builtins::is_foreign_sort;
use crate::frontend::names::suggestion;
use crate::frontend::smtlib::lexer::normalize;
use crate::frontend::span::{Error, Span};
use crate::term::{Sort, SortName};

impl Elaborator<'_, '_> {
    pub(super) fn apply_sort(&mut self, span: Span, count: u32) -> Result<Sort, Error> {
        let text = self.source.text;
        let (name, arguments) =
            (span.symbol(text), self.sorts.split_off(self.sorts.len() - count as usize));
        let parameter = self.sort_parameters.iter().position(|other| other.symbol(text) == name);
        let (arity, template) = match (parameter, self.symbols.sorts.get(name), name) {
            (Some(position), ..) => (0, Sort::Parameter(position as u32)),
            (_, Some(alias), _) => {
                self.is_polymorphic |= alias.is_variable;
                (alias.arity, alias.template)
            }
            (.., "Real") => (0, Sort::Real),
            (.., "Bool") => (0, Sort::Bool),
            (.., "Int") => (0, Sort::Int),
            _ if is_foreign_sort(name) => return self.foreign_sort(span, name.into(), arguments),
            _ => {
                let known =
                    self.symbols.sorts.iter().map(|(name, _)| name).chain(["Real", "Int", "Bool"]);
                return Err(span.error(format!(
                    "unknown sort {}{}",
                    span.excerpt(text),
                    suggestion(name, known)
                )));
            }
        };
        if arity != arguments.len() {
            return Err(span.error(format!(
                "the sort {} has the wrong number of arguments",
                span.excerpt(text)
            )));
        }
        let sort =
            if arity == 0 { Ok(template) } else { self.terms.apply_sort(template, &arguments) };
        sort.map_err(|fault| span.error(fault))
    }

    pub(super) fn indexed_sort(&mut self, span: Span) -> Result<Sort, Error> {
        self.foreign_sort(span, normalize(span.of(self.source.text)), Vec::new())
    }

    pub(super) fn foreign_sort(
        &mut self,
        span: Span,
        head: String,
        arguments: Vec<Sort>,
    ) -> Result<Sort, Error> {
        let name = match arguments[..] {
            // z3's other name for the sort of strings.
            [element] if head == "Seq" && self.terms.sort_text(element) == "Unicode" => {
                SortName { head: "String".into(), ..SortName::default() }
            }
            _ => SortName { head: head.into(), arguments: arguments.into(), ..SortName::default() },
        };
        self.terms.theory_sort(name).map_err(|fault| span.error(fault))
    }
}
