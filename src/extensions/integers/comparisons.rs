//! Brings comparisons of linear forms to a normal form, by what is known of integers, floors and remainders.

use std::rc::Rc;

use dashu_base::{Abs, Signed};

use super::conditions::{Atom, Condition, Values};
use super::floors::{
    Floors, PART_WORK, common_denominator, inverse_numerator, is_backward, minus, negated, part,
    shifted, split,
};
use crate::algebra::{Rat, Sign, SignSet, content};
use crate::budget::spend;
use crate::term::{Attempt, LinearForm, TermId};

impl Floors<'_> {
    /// States that the sign of `form` is in `signs`.
    pub fn has_sign(&mut self, form: &LinearForm, signs: SignSet) -> Attempt<Condition> {
        spend(4 * PART_WORK * (1 + form.parts.len()))?;
        let atom = match self.rounded(form, signs) {
            Condition::Atom(atom) if atom.values != Values::Reals => atom,
            other => return Ok(other),
        };
        let (form, mut invertible) = (atom.form(), None);
        for (&term, factor) in atom.sum.iter() {
            let Some(argument) = self.argument(term).cloned() else { continue };
            let signs = if factor.is_negative() { -atom.signs } else { atom.signs };
            let level = split(&form, term).1.scaled(&(Rat::NEG_ONE / factor));
            if argument.parts == level.parts && self.has_integer_parts(&argument) {
                let fraction = minus(&argument, &level).constant;
                return self.compare_fraction(term, &argument, -signs, fraction);
            } else if atom.is_inequality() && factor.clone().abs().is_one() {
                invertible = Some((argument, signs, level));
            }
        }
        match invertible {
            Some((argument, signs, level)) => self.compare_floor(&argument, signs, &level),
            None => Ok(Condition::Atom(atom)),
        }
    }

    pub fn is_integer(&mut self, form: &LinearForm) -> Attempt<Condition> {
        let fraction = minus(form, &self.floor(form)?);
        self.has_sign(&fraction, SignSet::ZERO)
    }

    /// States that the sign of `⌊argument⌋ - level` is in `signs`, with no floor of `argument`.
    pub fn compare_floor(
        &mut self,
        argument: &LinearForm,
        signs: SignSet,
        level: &LinearForm,
    ) -> Attempt<Condition> {
        let least = match signs {
            _ if signs.contains(Sign::Negative) => {
                return Ok(!self.compare_floor(argument, !signs, level)?);
            }
            SignSet::POSITIVE => shifted(self.floor(level)?, 1),
            SignSet::NONNEGATIVE => self.ceiling(level)?,
            _ => {
                let fraction = minus(argument, level);
                return Ok(Condition::all([self.is_integer(level)?, self.is_fraction(fraction)?]));
            }
        };
        self.has_sign(&minus(argument, &least), SignSet::NONNEGATIVE)
    }

    /// States that `0 ≤ form < 1`.
    pub fn is_fraction(&mut self, form: LinearForm) -> Attempt<Condition> {
        let lower = self.has_sign(&form, SignSet::NONNEGATIVE)?;
        Ok(Condition::all([lower, self.has_sign(&shifted(form, -1), SignSet::NEGATIVE)?]))
    }

    /// States that the sign of `argument - floor - value` is in `signs`, which are not those of a strict inequality.
    fn compare_fraction(
        &mut self,
        floor: TermId,
        argument: &LinearForm,
        signs: SignSet,
        value: Rat,
    ) -> Attempt<Condition> {
        let step = Rat::ONE / common_denominator(argument.parts.values());
        let last = Rat::ONE - &step;
        let holds = |at: &Rat| signs.contains(at.cmp(&value).into());
        let (value, is_negated) = match signs {
            _ if value.is_negative() || value > last => return Ok(Condition::truth(holds(&last))),
            SignSet::ZERO | SignSet::NONZERO => (value, signs == SignSet::NONZERO),
            _ if holds(&Rat::ZERO) && holds(&last) => return Ok(Condition::truth(true)),
            // An inequality that tells only the first or the last remainder from the others.
            _ if holds(&Rat::ZERO) != holds(&step) => (Rat::ZERO, holds(&step)),
            _ if holds(&last) != holds(&(&last - &step)) => (last.clone(), !holds(&last)),
            _ => return Ok(self.remainder_atom(floor, signs, value)),
        };
        self.congruence(&shifted(argument.clone(), -value), is_negated)
    }

    /// States that `form` is an integer, or is none, as the value of the plainest remainder.
    fn congruence(&mut self, form: &LinearForm, mut is_negated: bool) -> Attempt<Condition> {
        let mut form = form.clone();
        if let [only] = Vec::from_iter(form.parts.values().cloned()).as_slice() {
            form = form.scaled(&inverse_numerator(only));
        }
        form = self.fraction(&form);
        if is_backward(&form) {
            form = self.fraction(&negated(&form));
        }
        let mut value = -std::mem::take(&mut form.constant);
        if is_negated && common_denominator(form.parts.values()) == Rat::from(2) {
            (value, is_negated) = (value + Rat::ONE / Rat::from(2), false);
        }
        let value = &value - Rat::from(value.floor());
        let (floor, _) = self.floor(&form)?.parts.pop_first().expect("a fraction has a floor");
        Ok(self.remainder_atom(floor, SignSet::ZERO, value).negated_if(is_negated))
    }

    fn remainder_atom(&self, floor: TermId, signs: SignSet, value: Rat) -> Condition {
        let argument = self.argument(floor).expect("it is a floor");
        let divisor = common_denominator(argument.parts.values());
        let fraction = minus(argument, &part(floor));
        let Condition::Atom(atom) = self.rounded(&shifted(fraction.clone(), -value), signs) else {
            unreachable!("the value is one of the remainders");
        };
        // The sum is the remainder or its negation, less a constant.
        let factor = -&atom.sum[&floor];
        let mut ends = [Rat::ZERO, Rat::ONE - Rat::ONE / divisor]
            .map(|end| (end - &fraction.constant) * &factor);
        ends.sort();
        Condition::Atom(Atom { values: Values::Between(Rc::new(ends)), ..atom })
    }

    /// An atom with the invariants of one, or a truth.
    fn rounded(&self, form: &LinearForm, signs: SignSet) -> Condition {
        let Some(first) = form.parts.values().next() else {
            return Condition::truth(signs.contains(Sign::of_rat(&form.constant)));
        };
        let unit = content(Vec::from_iter(form.parts.values().map(Rat::numerator)).into_iter());
        let size = common_denominator(form.parts.values()) / Rat::from(unit);
        let (factor, signs) = if first.is_negative() { (-size, -signs) } else { (size, signs) };
        let LinearForm { parts, constant } = form.clone().scaled(&factor);
        let (sum, bound) = (Rc::new(parts), -constant);
        if !self.has_integer_parts(form) {
            return Condition::Atom(Atom { sum, bound, signs, values: Values::Reals });
        }
        let (bound, signs) = match signs {
            SignSet::POSITIVE => (bound.floor() + 1, SignSet::NONNEGATIVE),
            SignSet::NONNEGATIVE => (bound.ceil(), signs),
            SignSet::NEGATIVE => (bound.ceil() - 1, SignSet::NONPOSITIVE),
            SignSet::NONPOSITIVE => (bound.floor(), signs),
            _ if bound.is_int() => (bound.floor(), signs),
            _ => return Condition::truth(signs == SignSet::NONZERO),
        };
        Condition::Atom(Atom { sum, bound: bound.into(), signs, values: Values::Integers })
    }
}
