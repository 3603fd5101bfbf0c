//! Auxiliary variables, which stand for values with too many cases, and the quantifiers that bind them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hull::Bound;
use super::{Lowering, Slot};
use crate::algebra::{Monomial, Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Binder, Formula};
use crate::term::fraction::Fraction;
use crate::term::piecewise::Piecewise;
use crate::term::{Attempt, Op, Quantifier, Sort, TermId, Terms, Traits};

/// The most by which an atom may grow through cases, before its parts get variables of their own.
pub(super) const WEIGHT_LIMIT: usize = 9;

/// A formula that some value of `var` satisfies wherever the other variables are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub var: Var,
    pub formula: Formula,
}

/// The real `ite`s that make up the branches of `root` and have no other use, ascending and with `root`.
pub(super) fn chain(terms: &Terms, root: TermId) -> Vec<TermId> {
    let is_link = |term| terms.op(term) == Op::Ite && terms.sort(term) != Sort::Bool;
    terms.descendants(&[root], |term| term == root || (is_link(term) && !terms.is_shared(term)))
}

impl Lowering {
    /// The free auxiliary variables of the translations of `roots`, and the formulas that define them.
    pub fn definitions(&self, terms: &Terms, roots: &[TermId]) -> (Binder, Vec<Formula>) {
        if self.definitions.is_empty() {
            return Default::default();
        }
        let candidates = terms.descendants(roots, |term| terms.has(term, Traits::PIECEWISE));
        let definitions = candidates.iter().filter_map(|term| self.definitions.get(term));
        let (reals, formulas) = definitions.map(|found| (found.var, found.formula)).unzip();
        (Binder { reals, bools: Vec::new() }, formulas)
    }

    /// The formula that defines `var`, if that is a free auxiliary variable.
    pub fn definition(&self, var: Var) -> Option<Formula> {
        let definition = self.definitions.get(self.real_sources.get(&var)?)?;
        (definition.var == var).then_some(definition.formula)
    }

    /// Names the values of `operands` if there are too many combinations of their cases.
    pub(super) fn lighten(&mut self, terms: &Terms, operands: &[TermId]) -> Attempt<()> {
        let weights = operands.iter().map(|&operand| self.value(operand).weight());
        if weights.fold(1, usize::saturating_mul) <= WEIGHT_LIMIT {
            return Ok(());
        }
        for &term in operands {
            let value = self.value(term);
            if value.as_polynomial().is_none() {
                self.slots[term.index()] = Slot::Value(self.name(terms, term, &value)?.into());
            }
        }
        Ok(())
    }

    /// A variable for the `value` of `term`.
    pub(super) fn name(
        &mut self,
        terms: &Terms,
        term: TermId,
        value: &Piecewise,
    ) -> Attempt<Piecewise> {
        let var = self.formulas.fresh_real();
        let mut conjuncts = vec![self.equate(var, value)?];
        // Under a quantifier, more polynomials would only make more cells.
        if value.undefined == Formula::FALSE && !terms.has(term, Traits::BOUND) {
            let negation = Fraction::monomial(Rat::NEG_ONE, var.into());
            for Bound { limit, signs } in self.hull(terms, term, value)? {
                conjuncts.push(
                    Piecewise::from(limit.add(&negation)?).has_sign(-signs, &mut self.formulas),
                );
            }
        }
        let formula = self.formulas.and(conjuncts);
        Ok(self.define(term, Definition { var, formula }, value.undefined))
    }

    /// One variable for a whole [`chain`]. One for each link would make the simplex dense.
    pub(super) fn name_chain(&mut self, terms: &Terms, links: &[TermId]) -> Attempt<Piecewise> {
        let var = self.formulas.fresh_real();
        // For each link, that `var` is its value, and that it has none.
        let mut finished: FxHashMap<TermId, [Formula; 2]> = FxHashMap::default();
        for &link in links {
            spend(20)?;
            let operands = terms.operands(link);
            let [then, otherwise] = [operands[1], operands[2]].map(|branch| -> Attempt<_> {
                if let Some(&inner) = finished.get(&branch) {
                    return Ok(inner);
                }
                let value = self.value(branch);
                Ok([self.equate(var, &value)?, value.undefined])
            });
            let (condition, then, otherwise) = (self.truth(operands[0]), then?, otherwise?);
            finished.insert(
                link,
                [0, 1].map(|at| self.formulas.ite(condition, then[at], otherwise[at])),
            );
        }
        let root = *links.last().expect("a chain holds its root");
        let [formula, undefined] = finished[&root];
        Ok(self.define(root, Definition { var, formula }, undefined))
    }

    /// A variable for a root. Where the radicand is negative, nothing asks for its value.
    pub(super) fn name_radical(
        &mut self,
        term: TermId,
        radicand: TermId,
        degree: u32,
    ) -> Attempt<Piecewise> {
        let (radicand, var) = (self.value(radicand), self.formulas.fresh_real());
        let is_root = self.equate(Monomial::power(var, degree), &radicand)?;
        let is_outside = radicand.has_sign(SignSet::NEGATIVE, &mut self.formulas);
        let is_nonnegative = self.formulas.constraint(&Poly::var(var), SignSet::NONNEGATIVE);
        let is_right = self.formulas.or([is_outside, is_root]);
        let formula = self.formulas.and([is_nonnegative, is_right]);
        Ok(self.define(term, Definition { var, formula }, radicand.undefined))
    }

    /// States that `monomial` is `value` wherever that is defined.
    fn equate(&mut self, monomial: impl Into<Monomial>, value: &Piecewise) -> Attempt<Formula> {
        let negation = Fraction::monomial(Rat::NEG_ONE, monomial.into());
        let difference = value.map(|case| case.add(&negation))?;
        let is_equal = difference.has_sign(SignSet::ZERO, &mut self.formulas);
        Ok(self.formulas.or([value.undefined, is_equal]))
    }

    /// Records a definition, and returns the value that stands for `term` from now on.
    pub(super) fn define(
        &mut self,
        term: TermId,
        definition: Definition,
        undefined: Formula,
    ) -> Piecewise {
        self.definitions.insert(term, definition);
        self.real_sources.insert(definition.var, term);
        let mut name = Piecewise::from(Fraction::from(definition.var));
        name.undefined = undefined;
        name
    }

    /// An auxiliary variable is a function of the others, so it joins the innermost quantifier that
    /// it depends on, of either kind, and adds no alternation.
    pub(super) fn quantify(
        &mut self,
        terms: &Terms,
        quantifier: Quantifier,
        operands: &[TermId],
    ) -> Attempt<Formula> {
        let (&body, variables) = operands.split_last().expect("a quantifier has a body");
        let mut binder = Binder {
            reals: variables.iter().filter_map(|&term| self.real_variable(term)).collect(),
            bools: variables.iter().filter_map(|&term| self.bool_variable(term)).collect(),
        };
        let negate = quantifier == Quantifier::Forall;
        let mut conjuncts = vec![self.truth(body).negated_if(negate)];
        for term in self.dependents(terms, variables, body)? {
            if let Some(definition) = self.definitions.remove(&term) {
                binder.reals.push(definition.var);
                conjuncts.push(definition.formula);
            }
        }
        let body = self.formulas.and(conjuncts);
        Ok(self.formulas.exists(binder, body).negated_if(negate))
    }

    /// The terms in `body` that hold one of `variables`, unless none of them can have a definition.
    fn dependents(
        &self,
        terms: &Terms,
        variables: &[TermId],
        body: TermId,
    ) -> Interruptible<Vec<TermId>> {
        let oldest = variables.iter().min().copied().unwrap_or(body);
        if self.definitions.range(oldest..).next().is_none() {
            return Ok(Vec::new());
        }
        let mut dependent: FxHashSet<TermId> = variables.iter().copied().collect();
        let mut found =
            terms.descendants(&[body], |term| term > oldest && terms.has(term, Traits::BOUND));
        spend(10 * found.len())?;
        found.retain(|&term| {
            terms.operands(term).iter().any(|operand| dependent.contains(operand))
                && dependent.insert(term)
        });
        Ok(found)
    }
}
