//! The signs that a term can have: by its form, or under constraints.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tuning::SIGN_WORK;
use crate::algebra::{Sign, SignSet};
use crate::budget::spend;
use crate::rewrite::sum_of_signs;
use crate::solver::Context;
use crate::term::{Attempt, Function, Op, Primitive, Sort, TermId, Terms, within_work};

/// What the form of some terms shows, whatever their constants are.
struct Signs(FxHashMap<TermId, SignSet>);

impl Signs {
    fn below(terms: &Terms, roots: &[TermId]) -> Attempt<Signs> {
        let mut signs = Signs(FxHashMap::default());
        let is_entered = |term| terms.sort(term) != Sort::Bool || is_comparison(terms, term);
        for term in terms.descendants(roots, is_entered) {
            spend(5 + 2 * terms.operands(term).len())?;
            signs.0.insert(term, signs.derive(terms, term));
        }
        Ok(signs)
    }

    /// Of a comparison, they are those of the difference of its sides.
    fn of(&self, term: TermId) -> SignSet {
        self.0.get(&term).copied().unwrap_or(SignSet::ANY)
    }

    fn derive(&self, terms: &Terms, term: TermId) -> SignSet {
        if let Some(number) = terms.as_number(term) {
            return Sign::of_rat(number).into();
        }
        match (terms.op(term), terms.operands(term)) {
            (Op::Add, summands) => {
                summands.iter().map(|&summand| self.of(summand)).fold(SignSet::ZERO, sum_of_signs)
            }
            (Op::Multiply, factors) => (factors.iter().sorted().dedup_with_count())
                .map(|(count, &factor)| self.of(factor).pow(count as u32))
                .fold(SignSet::POSITIVE, |product, factor| product * factor),
            (Op::Power(exponent), &[base]) => self.of(base).pow(exponent),
            (Op::Cast(_) | Op::Primitive(Primitive::Arctan), &[operand]) => self.of(operand),
            (Op::Compare(_), &[a, b]) => sum_of_signs(self.of(a), -self.of(b)),
            (Op::Divide, &[a, b, _]) if self.of(b).is_subset(SignSet::NONZERO) => {
                self.of(a) * self.of(b)
            }
            (Op::Radical(_), &[radicand]) if self.of(radicand) == SignSet::POSITIVE => {
                SignSet::POSITIVE
            }
            (Op::Radical(_), _) => SignSet::NONNEGATIVE,
            (Op::Primitive(Primitive::Exp | Primitive::Pi), _) => SignSet::POSITIVE,
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(terms, condition) {
                Some(truth) => self.of(if truth { then } else { otherwise }),
                None if matches!(terms.as_written(term), Some((Function::Abs, _))) => {
                    self.of(otherwise).pow(2)
                }
                None => self.of(then) | self.of(otherwise),
            },
            _ => SignSet::ANY,
        }
    }

    fn truth(&self, terms: &Terms, formula: TermId) -> Option<bool> {
        let Op::Compare(signs) = terms.op(formula) else { return None };
        let holds = self.of(formula).is_subset(signs);
        (holds || self.of(formula).is_subset(!signs)).then_some(holds)
    }
}

fn is_comparison(terms: &Terms, term: TermId) -> bool {
    matches!(terms.op(term), Op::Compare(_))
}

/// The `formulas` but for the comparisons whose form shows that they have this `truth`.
pub fn without_evident(terms: &Terms, formulas: &[TermId], truth: bool) -> Attempt<Vec<TermId>> {
    let signs = Signs::below(terms, formulas)?;
    Ok(formulas.iter().copied().filter(|&own| signs.truth(terms, own) != Some(truth)).collect())
}

impl Context {
    /// Whether little work shows that `term` has one of `signs` in every model of `roots`.
    pub(super) fn keeps_to(
        &mut self,
        roots: &[TermId],
        term: TermId,
        signs: SignSet,
    ) -> Attempt<bool> {
        let outside = self.terms.has_sign(term, !signs);
        self.excludes(roots, &[outside])
    }

    /// Whether little work shows that no model of `roots` has one of the `cases`.
    pub(super) fn excludes(&mut self, roots: &[TermId], cases: &[TermId]) -> Attempt<bool> {
        let open = without_evident(&self.terms, cases, false)?;
        if open.is_empty() {
            return Ok(true);
        }
        let all = [roots, &[self.terms.junction(Op::Or, &open)]].concat();
        Ok(within_work(SIGN_WORK, || self.refutes(&all))? == Some(true))
    }
}
