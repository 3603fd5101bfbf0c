//! The value of a real term, by cases.

use smallvec::{SmallVec, smallvec};

use super::Attempt;
use super::fraction::Fraction;
use crate::algebra::{Sign, SignSet};
use crate::formula::{Formula, Formulas};

/// A denominator with more terms counts as heavy.
const LIGHT_DENOMINATOR: usize = 16;

#[derive(Clone, Debug)]
struct Case {
    /// Implies that the denominator is not zero.
    guard: Formula,
    value: Fraction,
}

/// Wherever `undefined` is false, exactly one guard holds.
#[derive(Clone, Debug)]
pub struct Piecewise {
    cases: SmallVec<[Case; 1]>,
    /// Where the value rests on an operation outside its domain that has no variable to stand for it.
    pub undefined: Formula,
}

impl From<Fraction> for Piecewise {
    fn from(value: Fraction) -> Piecewise {
        Piecewise {
            cases: smallvec![Case { guard: Formula::TRUE, value }],
            undefined: Formula::FALSE,
        }
    }
}

impl Piecewise {
    pub fn nowhere_defined() -> Piecewise {
        Piecewise { cases: SmallVec::new(), undefined: Formula::TRUE }
    }

    /// The polynomial that this is wherever it is defined.
    pub fn as_polynomial(&self) -> Option<&Fraction> {
        match &self.cases[..] {
            [Case { guard: Formula::TRUE, value }] if value.denominator.is_none() => Some(value),
            _ => None,
        }
    }

    pub fn cases(&self) -> impl Iterator<Item = &Fraction> {
        self.cases.iter().map(|case| &case.value)
    }

    /// About the factor by which an atom grows when this value is a part of it.
    pub fn weight(&self) -> usize {
        let weight = |case: &Case| match &case.value.denominator {
            None => 1,
            Some(denominator) => 2 + 2 * (denominator.terms().len() / LIGHT_DENOMINATOR),
        };
        let least = if self.as_polynomial().is_some() { 1 } else { 2 };
        self.cases.iter().map(weight).sum::<usize>().max(least)
    }

    pub fn map(&self, map: impl Fn(&Fraction) -> Attempt<Fraction>) -> Attempt<Piecewise> {
        let mut result = self.clone();
        for case in &mut result.cases {
            case.value = map(&case.value)?;
        }
        Ok(result)
    }

    /// Applies `operation` to each pair of cases that can hold together.
    pub fn combine(
        &self,
        other: &Piecewise,
        formulas: &mut Formulas,
        operation: impl Fn(&Fraction, &Fraction) -> Attempt<Fraction>,
    ) -> Attempt<Piecewise> {
        let mut cases = SmallVec::new();
        for (a, b) in itertools::iproduct!(&self.cases, &other.cases) {
            let guard = formulas.and([a.guard, b.guard]);
            if guard != Formula::FALSE {
                cases.push(Case { guard, value: operation(&a.value, &b.value)? });
            }
        }
        Ok(Piecewise { cases, undefined: formulas.or([self.undefined, other.undefined]) })
    }

    /// This value where `condition` holds, and `otherwise` elsewhere.
    pub fn or_else(
        &self,
        condition: Formula,
        otherwise: &Piecewise,
        formulas: &mut Formulas,
    ) -> Piecewise {
        let mut cases = SmallVec::new();
        for (condition, branch) in [(condition, self), (!condition, otherwise)] {
            for case in &branch.cases {
                let guard = formulas.and([condition, case.guard]);
                if guard != Formula::FALSE {
                    cases.push(Case { guard, value: case.value.clone() });
                }
            }
        }
        Piecewise { cases, undefined: formulas.ite(condition, self.undefined, otherwise.undefined) }
    }

    /// The quotient, which is `by_zero` where the divisor is zero.
    pub fn divide(
        &self,
        divisor: &Piecewise,
        by_zero: &Piecewise,
        formulas: &mut Formulas,
    ) -> Attempt<Piecewise> {
        let invert = |case: &Case| Some(Case { guard: case.guard, value: case.value.inverse()? });
        let cases = divisor.cases.iter().filter_map(invert).collect();
        let inverse = Piecewise { cases, undefined: Formula::FALSE };
        let quotient = self.combine(&inverse, formulas, Fraction::multiply)?;
        let is_zero = divisor.has_sign(SignSet::ZERO, formulas);
        let mut result = by_zero.or_else(is_zero, &quotient, formulas);
        result.undefined = formulas.or([result.undefined, divisor.undefined]);
        Ok(result)
    }

    /// States that the sign is in `signs`. It means nothing where the value is undefined.
    pub fn has_sign(&self, signs: SignSet, formulas: &mut Formulas) -> Formula {
        if let Some(polynomial) = self.as_polynomial() {
            return has_sign(polynomial, signs, formulas);
        }
        if let [a, b] = &self.cases[..]
            && a.guard == !b.guard
        {
            let [then, otherwise] = [a, b].map(|case| has_sign(&case.value, signs, formulas));
            return formulas.ite(a.guard, then, otherwise);
        }
        let mut alternatives = Vec::new();
        for case in &self.cases {
            let holds = has_sign(&case.value, signs, formulas);
            alternatives.push(formulas.and([case.guard, holds]));
        }
        formulas.or(alternatives)
    }
}

fn has_sign(value: &Fraction, signs: SignSet, formulas: &mut Formulas) -> Formula {
    let signs = match Sign::of_rat(&value.scale) {
        Sign::Negative => -signs,
        Sign::Zero => return Formula::constant(signs.contains(Sign::Zero)),
        Sign::Positive => signs,
    };
    let plain = formulas.constraint(&value.numerator, signs);
    let Some(denominator) = value.denominator.as_ref().filter(|_| signs != -signs) else {
        return plain;
    };
    let mirrored = formulas.constraint(&value.numerator, -signs);
    let is_positive = formulas.constraint(denominator, SignSet::POSITIVE);
    formulas.ite(is_positive, plain, mirrored)
}
