//! What a term depends on. Every side condition of the form "`x` occurs only under …" is answered here,
//! since a call of a recursive function or of a macro depends on more than its operands show.

use rustc_hash::FxHashSet;

use super::{Macros, Op, TermId, Terms, Traits};

/// Looks through terms, and through the definitions of the functions that they call.
#[derive(Clone, Copy)]
pub struct Dependence<'a> {
    terms: &'a Terms,
    macros: &'a Macros,
}

impl Terms {
    /// For terms in which no function is a macro.
    pub fn dependence(&self) -> Dependence<'_> {
        static NONE: Macros = Macros::NONE;
        NONE.dependence(self)
    }

    /// The constants that a term depends on, in the order of their declaration.
    pub fn constants(&self, term: TermId) -> Vec<TermId> {
        self.dependence().constants(&[term])
    }
}

impl Macros {
    pub fn dependence<'a>(&'a self, terms: &'a Terms) -> Dependence<'a> {
        Dependence { terms, macros: self }
    }
}

impl Dependence<'_> {
    /// All terms that `roots` depend on, operands first.
    pub fn all(self, roots: &[TermId]) -> Vec<TermId> {
        self.reached(roots, |_| true)
    }

    pub fn constants(self, roots: &[TermId]) -> Vec<TermId> {
        let mut found = self.all(roots);
        found.retain(|&term| self.terms.is_constant(term));
        found
    }

    /// Whether `roots` depend on a term with one of `traits`.
    pub fn has(self, roots: &[TermId], traits: Traits) -> bool {
        let calls = if self.macros.0.is_empty() { Traits::DEFINED } else { Traits::FUNCTION };
        self.terms.any_has(roots, traits)
            || (self.terms.any_has(roots, calls)
                && self.terms.any_has(&self.reached(roots, |_| false), traits))
    }

    /// Whether `roots` depend on `part`.
    pub fn on(self, roots: &[TermId], part: TermId) -> bool {
        self.reached(roots, |term| term >= part).binary_search(&part).is_ok()
    }

    /// The transcendental applications that `roots` depend on, operands first.
    pub fn primitives(self, roots: &[TermId]) -> Vec<TermId> {
        let mut found = self.reached(roots, |term| self.terms.has(term, Traits::TRANSCENDENTAL));
        found.retain(|&term| matches!(self.terms.op(term), Op::Primitive(_)));
        found
    }

    /// The operands of a term, and the body of the function that it calls.
    pub fn parts(self, term: TermId) -> impl Iterator<Item = TermId> {
        let function = self.terms.function(term);
        let definition = function.and_then(|function| self.macros.definition(self.terms, function));
        self.terms.operands(term).iter().copied().chain(definition.map(|found| found.body))
    }

    /// The terms that are reached through those which pass `enter` or hold a call.
    fn reached(self, roots: &[TermId], enter: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let (mut seen, mut found, mut pending) = (FxHashSet::default(), Vec::new(), roots.to_vec());
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            found.push(term);
            if enter(term) || self.terms.has(term, Traits::FUNCTION) {
                pending.extend(self.parts(term));
            }
        }
        found.sort_unstable();
        found
    }
}
