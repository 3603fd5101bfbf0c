//! Bounds on a value by cases that hold whichever case applies. With them the simplex follows a long chain of
//! choices at once, where the search would try each combination.

use itertools::Itertools;

use super::Lowering;
use crate::algebra::{Monomial, Rat, Sign, SignSet};
use crate::term::fraction::Fraction;
use crate::term::piecewise::Piecewise;
use crate::term::{Attempt, Op, TermId, Terms};

/// The sign of the value minus `limit` is in `signs`.
pub(super) struct Bound {
    pub limit: Fraction,
    pub signs: SignSet,
}

impl Lowering {
    /// Linear bounds on `term`, which has this `value`.
    pub(super) fn hull(
        &self,
        terms: &Terms,
        term: TermId,
        value: &Piecewise,
    ) -> Attempt<Vec<Bound>> {
        let mut bounds = match extremum(terms, term) {
            Some(signs) => self.rivals(terms, term, signs),
            None => offsets(value)?,
        };
        bounds.retain(|bound| bound.limit.numerator.total_degree() <= 1);
        Ok(bounds)
    }

    /// The polynomials among which nested maxima, or nested minima, choose.
    fn rivals(&self, terms: &Terms, root: TermId, signs: SignSet) -> Vec<Bound> {
        let (mut pending, mut bounds) = (terms.operands(root)[1..].to_vec(), Vec::new());
        while let Some(term) = pending.pop() {
            if let Some(polynomial) = self.value(term).as_polynomial() {
                bounds.push(Bound { limit: polynomial.clone(), signs });
            } else if extremum(terms, term) == Some(signs) {
                pending.extend(&terms.operands(term)[1..]);
            }
        }
        bounds
    }
}

/// If `term` is the greater or the lesser of its branches, the signs of its difference from either.
fn extremum(terms: &Terms, term: TermId) -> Option<SignSet> {
    let (Op::Ite, &[condition, then, otherwise]) = (terms.op(term), terms.operands(term)) else {
        return None;
    };
    let Op::Compare(signs) = terms.op(condition) else { return None };
    let signs = match *terms.operands(condition) {
        [a, b] if [a, b] == [then, otherwise] => signs,
        [a, b] if [b, a] == [then, otherwise] => -signs,
        _ => return None,
    };
    match (signs.contains(Sign::Negative), signs.contains(Sign::Positive)) {
        (false, true) => Some(SignSet::NONNEGATIVE),
        (true, false) => Some(SignSet::NONPOSITIVE),
        _ => None,
    }
}

/// The least and the greatest case, if the cases differ only by constants.
fn offsets(value: &Piecewise) -> Attempt<Vec<Bound>> {
    let Some(first) = value.cases().next() else { return Ok(Vec::new()) };
    let negation = first.multiply(&Fraction::monomial(Rat::NEG_ONE, Monomial::one()))?;
    let mut cases = Vec::new();
    for case in value.cases() {
        let offset = case.denominator.is_none().then(|| case.add(&negation)).transpose()?;
        let Some(offset) = offset.filter(|offset| offset.numerator.is_constant()) else {
            return Ok(Vec::new());
        };
        cases.push((offset.scale * offset.numerator.constant_term(), case));
    }
    let ends = cases.iter().minmax_by_key(|(offset, _)| offset).into_option().into_iter();
    let ends = ends.flat_map(|(least, greatest)| {
        [(least.1, SignSet::NONNEGATIVE), (greatest.1, SignSet::NONPOSITIVE)]
    });
    Ok(ends.map(|(limit, signs)| Bound { limit: limit.clone(), signs }).collect())
}
