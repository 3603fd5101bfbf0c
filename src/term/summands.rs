//! Opens nested sums and products, so that a long chain is multiplied out in one pass.

use smallvec::SmallVec;

use super::fraction::scaled;
use super::limits::{MAX_PRODUCT, bits};
use super::{Attempt, Op, Reason, TermId, Terms};
use crate::algebra::{Monomial, Power, Rat, Var};
use crate::budget::spend;

/// Products of up to this many variables and numbers are opened even if they are shared.
const SHORT_PRODUCT: usize = 16;

/// The product of a number, a monomial, and terms that were left closed.
#[derive(Debug)]
pub struct Summand {
    pub coefficient: Rat,
    pub monomial: Monomial,
    pub factors: SmallVec<[TermId; 2]>,
}

/// The summands of a sum or product, or of the difference that a comparison is about.
/// `variable` tells which terms are variables.
pub fn summands(
    terms: &Terms,
    root: TermId,
    variable: impl Fn(TermId) -> Option<Var>,
) -> Attempt<Vec<Summand>> {
    let opener = Opener { terms, root, variable };
    let start = |coefficient, term| (coefficient, Monomial::one(), term);
    let mut pending = match (terms.op(root), terms.operands(root)) {
        (Op::Compare(_), &[a, b]) => vec![start(Rat::NEG_ONE, b), start(Rat::ONE, a)],
        _ => vec![start(Rat::ONE, root)],
    };
    let (mut found, mut size) = (Vec::new(), 0);
    while let Some((coefficient, monomial, term)) = pending.pop() {
        let summand = opener.open_product(coefficient, &monomial, term)?;
        match summand.factors[..] {
            [sum] if terms.op(sum) == Op::Add && opener.may_open(sum) => {
                let Summand { coefficient, monomial, .. } = summand;
                let operands = terms.operands(sum).iter().rev();
                size += operands.len() * (monomial.powers().len() + bits(&coefficient) / 64);
                if size > MAX_PRODUCT {
                    return Err(Reason::TooLarge);
                }
                pending.extend(operands.map(|&term| (coefficient.clone(), monomial.clone(), term)));
            }
            _ => found.push(summand),
        }
    }
    Ok(found)
}

struct Opener<'a, V> {
    terms: &'a Terms,
    root: TermId,
    variable: V,
}

impl<V: Fn(TermId) -> Option<Var>> Opener<'_, V> {
    fn open_product(
        &self,
        mut coefficient: Rat,
        monomial: &Monomial,
        term: TermId,
    ) -> Attempt<Summand> {
        let mut powers = SmallVec::<[Power; 8]>::from_slice(monomial.powers());
        let mut factors = SmallVec::new();
        let mut pending = SmallVec::<[TermId; 8]>::from_slice(&[term]);
        spend(10 + powers.len())?;
        while let Some(term) = pending.pop() {
            spend(2)?;
            if let Some(power) = self.as_power(term) {
                powers.push(power);
            } else if let Some(number) = self.terms.as_number(term) {
                coefficient = scaled(coefficient, number)?;
            } else if self.terms.op(term) == Op::Multiply && self.may_open(term) {
                pending.extend_from_slice(self.terms.operands(term));
            } else {
                factors.push(term);
            }
        }
        Ok(Summand { coefficient, monomial: Monomial::from_powers(powers), factors })
    }

    fn as_power(&self, term: TermId) -> Option<Power> {
        match self.terms.op(term) {
            Op::Power(exponent) => {
                Some(Power { var: (self.variable)(self.terms.operands(term)[0])?, exponent })
            }
            _ => Some(Power { var: (self.variable)(term)?, exponent: 1 }),
        }
    }

    /// Opening shared terms would expand the DAG into a tree.
    fn may_open(&self, term: TermId) -> bool {
        let operands = self.terms.operands(term);
        let is_leaf =
            |&term: &TermId| matches!(self.terms.op(term), Op::Variable(_) | Op::Number(_));
        term == self.root
            || !self.terms.is_shared(term)
            || (operands.len() <= SHORT_PRODUCT && operands.iter().all(is_leaf))
    }
}
