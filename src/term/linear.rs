//! Terms as rational combinations of the parts that are no sums or multiples.

use std::collections::BTreeMap;

use super::error::Built;
use super::error::checked_number;
use super::{Op, TermError, TermId, Terms};
use crate::algebra::Rat;
use crate::budget::spend;

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinearForm {
    pub parts: BTreeMap<TermId, Rat>,
    pub constant: Rat,
}

impl LinearForm {
    /// The form of a sum of multiples of terms.
    pub fn of(
        terms: &Terms,
        summands: impl IntoIterator<Item = (TermId, Rat)>,
    ) -> Result<LinearForm, TermError> {
        let (mut form, mut pending) = (LinearForm::default(), BTreeMap::<TermId, Rat>::new());
        summands.into_iter().for_each(|(term, factor)| *pending.entry(term).or_default() += factor);
        // A parent comes before its operands, so each term is opened once.
        while let Some((term, mut factor)) = pending.pop_last() {
            let mut inner = terms.operands(term).to_vec();
            spend(20 + 10 * inner.len())?;
            let is_unknown = |operand: &&TermId| terms.as_number(**operand).is_none();
            match terms.op(term) {
                _ if factor.is_zero() => continue,
                Op::Add | Op::Cast(_) => {}
                Op::Multiply if inner.iter().filter(is_unknown).count() == 1 => {
                    for number in inner.iter().filter_map(|&operand| terms.as_number(operand)) {
                        factor = checked_number(factor * number)?;
                    }
                    inner.retain(|operand| is_unknown(&operand));
                }
                _ => {
                    match terms.as_number(term) {
                        Some(number) => form.constant += factor * number,
                        None => _ = form.parts.insert(term, factor),
                    }
                    continue;
                }
            }
            inner.into_iter().for_each(|operand| *pending.entry(operand).or_default() += &factor);
        }
        Ok(form)
    }

    pub fn is_zero(&self) -> bool {
        self.parts.is_empty() && self.constant.is_zero()
    }

    pub fn scaled(mut self, factor: &Rat) -> LinearForm {
        self.parts.values_mut().chain([&mut self.constant]).for_each(|own| *own *= factor);
        self
    }

    /// Equal forms give the same term.
    pub fn term(&self, terms: &mut Terms) -> Built {
        let mut summands = Vec::new();
        for (&part, factor) in &self.parts {
            summands.push(terms.multiple(factor.clone(), part)?);
        }
        if summands.is_empty() || !self.constant.is_zero() {
            summands.push(terms.number(self.constant.clone()));
        }
        terms.arithmetic(Op::Add, &summands)
    }
}

impl Terms {
    pub fn multiple(&mut self, factor: Rat, term: TermId) -> Built {
        if factor.is_one() {
            return Ok(term);
        }
        let factor = self.number(factor);
        self.arithmetic(Op::Multiply, &[factor, term])
    }
}
