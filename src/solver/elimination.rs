//! Quantifier elimination and simplification, from terms to terms.

use rustc_hash::FxHashMap;

use super::Context;
use super::backend::lower_all;
use crate::budget::{Counter, count};
use crate::formula::term::{
    Attempt, Lowering, Op, Quantifier, Quotients, Reason, Sort, TermId, Terms, Traits,
};
use crate::formula::{Binder, Formula, Formulas, Node};
use crate::smt::Search;
use crate::{qe, simplify};

/// A finished elimination, in a store of its own.
pub(super) struct Elimination {
    pub lowering: Lowering,
    context: Formula,
    /// The formula that was eliminated from.
    pub input: Formula,
    pub result: Formula,
}

/// Formulas between which a term lies, whatever its divisions by zero yield.
pub(super) struct Bounds {
    pub certain: Formula,
    pub possible: Formula,
    /// The free variables that stand for no constant.
    auxiliaries: Binder,
}

impl Bounds {
    pub fn new(lowering: &mut Lowering, terms: &Terms, term: TermId) -> Attempt<Bounds> {
        lowering.restart(terms, Quotients::Undefined);
        let body = lowering.formula(terms, term)?;
        let (auxiliaries, definitions) = lowering.definitions(terms, &[term]);
        let exact = [lowering.formulas.and(definitions.into_iter().chain([body]))];
        Ok(Bounds {
            certain: lowering.certainly(&exact)?[0],
            possible: lowering.possibly(&exact)?[0],
            auxiliaries,
        })
    }
}

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// A quantifier-free term that is equivalent to `term` under the assertions.
    pub fn eliminate(&mut self, term: TermId) -> Attempt<TermId> {
        let Elimination { lowering, result, .. } =
            self.eliminate_under(&self.asserted_terms(), term, &[])?;
        self.report(&lowering, result)
    }

    /// A quantifier-free term that is equivalent to the assertions.
    pub fn eliminate_assertions(&mut self) -> Attempt<TermId> {
        let conjunction = self.assertions_with(&[]);
        let Elimination { lowering, result, .. } = self.eliminate_under(&[], conjunction, &[])?;
        self.report(&lowering, result)
    }

    /// A disjunct of the elimination that can hold under the assertions, or false if none can.
    /// For a universal `term`, a conjunct that can fail, or true.
    pub fn eliminate_part(&mut self, term: TermId) -> Attempt<TermId> {
        let negate = self.terms.op(term) == Op::Quantified(Quantifier::Forall);
        let Elimination { mut lowering, context, result, .. } =
            self.eliminate_under(&self.asserted_terms(), term, &[])?;
        let mut search = Search::default();
        for negation in lowering.formulas.conjuncts(&[!result.negated_if(negate)]) {
            let (part, strategy) = (!negation, self.options.strategy());
            if qe::decide(&mut lowering.formulas, &mut search, &[context, part], strategy)?
                .is_some()
            {
                return self.report(&lowering, part.negated_if(negate));
            }
        }
        Ok(self.terms.truth(negate))
    }

    /// An equivalent term, if `term` is made of polynomials and has no quantifier.
    pub fn simplify(&mut self, term: TermId) -> Attempt<Option<TermId>> {
        if self.terms.has(term, Traits::QUANTIFIER | Traits::PIECEWISE) {
            return Ok(None);
        }
        let mut lowering = Lowering::default();
        if self.terms.sort(term) == Sort::Real {
            return lowering.expand(&mut self.terms, term).map(Some);
        }
        let formula = lowering.formula(&self.terms, term)?;
        let simpler = simplify::simplify(&mut lowering.formulas, formula, Formula::TRUE)?;
        lowering.raise(&mut self.terms, simpler).map(Some)
    }

    /// The result cannot name a division by zero, so it must be the same whatever that yields.
    /// The `hidden` constants are eliminated too.
    pub(super) fn eliminate_under(
        &self,
        assertions: &[TermId],
        term: TermId,
        hidden: &[TermId],
    ) -> Attempt<Elimination> {
        let (terms, strategy) = (&self.terms, self.options.strategy());
        let mut lowering = Lowering::default();
        let context = lower_all(&mut lowering, terms, assertions)?;
        let context = lowering.possibly(&context)?;
        let context = lowering.formulas.and(context);

        let Bounds { certain, possible, auxiliaries: mut binder } =
            Bounds::new(&mut lowering, terms, term)?;
        let hidden = lowering.variables(hidden);
        binder.reals.extend(hidden.reals);
        binder.bools.extend(hidden.bools);
        let formulas = &mut lowering.formulas;
        let [certain, possible] =
            [certain, possible].map(|body| formulas.exists(binder.clone(), body));
        let result = qe::eliminate(formulas, certain, context, self.options.qe_form, strategy)?;
        let doubt = [context, possible, !result];
        if certain != possible
            && qe::decide(formulas, &mut Search::default(), &doubt, strategy)?.is_some()
        {
            return Err(Reason::DivisionByZero);
        }
        Ok(Elimination { lowering, context, input: certain, result })
    }

    fn report(&mut self, lowering: &Lowering, result: Formula) -> Attempt<TermId> {
        count(Counter::Atoms, atom_occurrences(&lowering.formulas, result));
        lowering.raise(&mut self.terms, result)
    }
}

fn atom_occurrences(formulas: &Formulas, root: Formula) -> u64 {
    let mut counts: FxHashMap<Formula, u64> = FxHashMap::default();
    for formula in formulas.descendants(&[root]) {
        let node = formulas.node(formula);
        let own = u64::from(matches!(node, Node::Atom(_) | Node::Root(_)));
        let below = node.children().iter().map(|child| counts[&child.positive()]);
        counts.insert(formula, below.fold(own, u64::saturating_add));
    }
    counts[&root.positive()]
}
