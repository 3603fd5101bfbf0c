//! Linear forms whose parts may be floors of other forms. They stand for `div`, `mod` and `to_int`.

use std::collections::BTreeSet;

use dashu_base::{Abs, ExtendedGcd, Signed};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Int, Rat, integers};
use crate::budget::spend;
use crate::extensions::tuning::MOST_DEPTH;
use crate::term::{Attempt, Function, LinearForm, Reason, Sort, TermId, Terms};

/// The work of handling one part of a form.
pub const PART_WORK: usize = 20;

pub fn part(term: TermId) -> LinearForm {
    LinearForm { parts: [(term, Rat::ONE)].into(), constant: Rat::ZERO }
}

pub fn number(constant: Rat) -> LinearForm {
    LinearForm { constant, ..LinearForm::default() }
}

/// `form + factor · other`.
pub fn plus(form: &LinearForm, factor: &Rat, other: &LinearForm) -> LinearForm {
    let mut sum = form.clone();
    for (&term, own) in &other.parts {
        *sum.parts.entry(term).or_default() += factor * own;
    }
    sum.parts.retain(|_, own| !own.is_zero());
    sum.constant += factor * &other.constant;
    sum
}

pub fn minus(form: &LinearForm, other: &LinearForm) -> LinearForm {
    plus(form, &Rat::NEG_ONE, other)
}

pub fn shifted(mut form: LinearForm, offset: impl Into<Rat>) -> LinearForm {
    form.constant += offset.into();
    form
}

pub fn negated(form: &LinearForm) -> LinearForm {
    form.clone().scaled(&Rat::NEG_ONE)
}

/// The coefficient of a part, and the rest of the form.
pub fn split(form: &LinearForm, term: TermId) -> (Rat, LinearForm) {
    let mut rest = form.clone();
    (rest.parts.remove(&term).unwrap_or_default(), rest)
}

pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rat>) -> Rat {
    integers(&[Rat::ONE].into_iter().chain(values.into_iter().cloned()).collect_vec())
        .swap_remove(0)
        .into()
}

/// An inverse of the numerator of a fraction modulo its denominator.
pub fn inverse_numerator(fraction: &Rat) -> Rat {
    fraction.numerator().gcd_ext(fraction.denominator().as_ibig()).1.into()
}

struct Floor {
    argument: LinearForm,
    /// The parts of the argument, at any depth.
    inside: BTreeSet<TermId>,
    depth: usize,
}

/// Makes floors, so that those which differ by an integer form get one term.
pub struct Floors<'a> {
    pub terms: &'a mut Terms,
    known: FxHashMap<TermId, Floor>,
}

impl<'a> Floors<'a> {
    pub fn new(terms: &'a mut Terms) -> Floors<'a> {
        Floors { terms, known: FxHashMap::default() }
    }

    /// The form that `term` is the floor of.
    pub fn argument(&self, term: TermId) -> Option<&LinearForm> {
        self.known.get(&term).map(|floor| &floor.argument)
    }

    /// Whether `term` is a floor with `inner` in it.
    pub fn hides(&self, term: TermId, inner: TermId) -> bool {
        self.known.get(&term).is_some_and(|floor| floor.inside.contains(&inner))
    }

    /// The floors with `inner` in them that `term` is or holds.
    pub fn around(&self, term: TermId, inner: TermId) -> impl Iterator<Item = TermId> {
        let inside = self.known.get(&term).into_iter().flat_map(|floor| &floor.inside).copied();
        inside.chain([term]).filter(move |&floor| self.hides(floor, inner))
    }

    fn is_integer_part(&self, term: TermId) -> bool {
        matches!(self.terms.sort(term), Sort::Int | Sort::Numeral)
    }

    pub fn has_integer_parts(&self, form: &LinearForm) -> bool {
        form.parts.keys().all(|&term| self.is_integer_part(term))
    }

    /// What remains without an integer form. Integer parts keep coefficients in `(-1/2, 1/2]`, the constant one in `[0, 1)`.
    pub fn fraction(&self, form: &LinearForm) -> LinearForm {
        let mut fraction = form.clone();
        fraction.parts.retain(|&term, factor| {
            if self.is_integer_part(term) {
                *factor -= Rat::from((&*factor - half()).ceil());
            }
            !factor.is_zero()
        });
        shifted(fraction, -form.constant.floor())
    }

    pub fn floor(&mut self, form: &LinearForm) -> Attempt<LinearForm> {
        spend(3 * PART_WORK * (1 + form.parts.len()))?;
        let mut argument = self.fraction(form);
        let whole = minus(form, &argument);
        if argument.parts.is_empty() {
            return Ok(whole);
        }
        let term = if self.has_integer_parts(&argument) {
            let divisor = common_denominator(argument.parts.values());
            argument.constant = Rat::from((&argument.constant * &divisor).floor()) / &divisor;
            if is_backward(&argument) {
                let mirrored = shifted(negated(&argument), Rat::ONE - Rat::ONE / divisor);
                return Ok(minus(&whole, &self.floor(&mirrored)?));
            }
            let dividend = argument.clone().scaled(&divisor).term(self.terms)?;
            let divisor = self.terms.number(divisor);
            self.terms.apply(Function::Div, &[dividend, divisor])?
        } else {
            let real = argument.term(self.terms)?;
            self.terms.apply(Function::ToInt, &[real])?
        };
        let inner = argument.parts.keys().filter_map(|term| self.known.get(term));
        let depth = 1 + inner.clone().map(|floor| floor.depth).max().unwrap_or(0);
        if depth > MOST_DEPTH {
            return Err(Reason::TooLarge);
        }
        let inside = inner.flat_map(|floor| &floor.inside).chain(argument.parts.keys());
        let inside = inside.copied().collect();
        self.known.insert(term, Floor { argument, inside, depth });
        Ok(plus(&whole, &Rat::ONE, &part(term)))
    }

    pub fn ceiling(&mut self, form: &LinearForm) -> Attempt<LinearForm> {
        Ok(negated(&self.floor(&negated(form))?))
    }

    /// `form` with `value` for the part `old`, also inside floors.
    pub fn substitute(
        &mut self,
        form: &LinearForm,
        old: TermId,
        value: &LinearForm,
    ) -> Attempt<LinearForm> {
        spend(PART_WORK * (form.parts.len() + value.parts.len()))?;
        let mut sum = form.clone();
        sum.parts.retain(|&term, _| term != old && !self.hides(term, old));
        for (&term, factor) in &form.parts {
            if term == old {
                sum = plus(&sum, factor, value);
            } else if self.hides(term, old) {
                let argument = self.substitute(&self.known[&term].argument.clone(), old, value)?;
                sum = plus(&sum, factor, &self.floor(&argument)?);
            }
        }
        Ok(sum)
    }
}

fn half() -> Rat {
    Rat::from_parts(Int::ONE, 2u8.into())
}

/// Whether the negation of a [fraction](Floors::fraction) is the one of the two that floors are taken of.
pub fn is_backward(fraction: &LinearForm) -> bool {
    fraction
        .parts
        .values()
        .find(|&factor| factor.clone().abs() != half())
        .is_some_and(Rat::is_negative)
}
