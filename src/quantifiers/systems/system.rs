//! Equations with strict conditions, rid of the factors whose signs those conditions settle.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::{Formula, Formulas, Model};
use crate::rewrite::{Factors, weight};

/// States that a product is positive, or negative, or not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub factors: Vec<Poly>,
    pub signs: SignSet,
}

impl Condition {
    pub fn new(poly: Poly, signs: SignSet) -> Condition {
        Condition { factors: vec![poly], signs }
    }

    pub fn contains(&self, var: Var) -> bool {
        self.factors.iter().any(|factor| factor.contains(var))
    }

    pub fn weight(&self) -> usize {
        self.factors.iter().map(weight).sum()
    }

    pub fn holds_at(&self, point: &Model) -> Interruptible<bool> {
        let mut signs = self.factors.iter().map(|factor| factor.sign_at(point));
        Ok(self.signs.contains(signs.fold_ok(Sign::Positive, |all, own| all * own)?))
    }

    /// Its factors stay apart, which keeps the degrees low for a search.
    pub fn formula(&self, formulas: &mut Formulas) -> Formula {
        let mut parts = Vec::new();
        let mut has_sign = Formula::constant(self.signs == SignSet::POSITIVE);
        for factor in &self.factors {
            parts.push(formulas.constraint(factor, SignSet::NONZERO));
            let is_negative = formulas.constraint(factor, SignSet::NEGATIVE);
            has_sign = formulas.xor(has_sign, is_negative);
        }
        match &self.factors[..] {
            [only] => formulas.constraint(only, self.signs),
            _ if self.signs == SignSet::NONZERO => formulas.and(parts),
            _ => formulas.and(parts.into_iter().chain([has_sign])),
        }
    }
}

/// One of the first unknowns, as a rational function of the present ones and the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    pub unknown: Var,
    /// A variable for its value, which occurs nowhere else.
    pub name: Var,
    /// It is linear in that, with a coefficient that is zero at no solution.
    pub relation: Poly,
}

/// Its other variables are the parameters. Equations and conditions may hold those alone.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub unknowns: Vec<Var>,
    pub equations: Vec<Poly>,
    pub conditions: Vec<Condition>,
    /// Those that are followed.
    pub coordinates: Vec<Coordinate>,
}

impl System {
    /// The system of all points.
    pub fn new(unknowns: Vec<Var>) -> System {
        System { unknowns, equations: Vec::new(), conditions: Vec::new(), coordinates: Vec::new() }
    }

    /// Keeps track of the values of these unknowns from now on.
    pub fn follow(&mut self, formulas: &mut Formulas, unknowns: &[Var]) {
        self.coordinates.extend(unknowns.iter().map(|&unknown| {
            let name = formulas.fresh_real();
            Coordinate { unknown, name, relation: &Poly::var(name) - &Poly::var(unknown) }
        }));
    }

    /// The normal form, which has the same solutions; `None` if signs alone show that there are none.
    pub fn normal(self, factors: &mut Factors) -> Interruptible<Option<System>> {
        let mut normal = System { coordinates: self.coordinates, ..System::new(self.unknowns) };
        // A condition is simplified only by those before it, so no two do away with each other.
        let rank = |of: &Condition| (of.signs == SignSet::NONZERO, of.weight());
        for condition in self.conditions.into_iter().sorted_by_cached_key(rank) {
            if !normal.assume(&condition, factors)? {
                return Ok(None);
            }
        }
        for equation in self.equations.iter().filter(|of| !of.is_zero()) {
            spend(equation.terms().len())?;
            let vanishing = normal.vanishing_factors(equation, factors)?;
            if vanishing.is_empty() {
                return Ok(None);
            }
            normal.equations.push(factors.multiply(&vanishing)?);
        }
        normal.equations = normal.equations.into_iter().sorted().dedup().collect();
        Ok(Some(normal))
    }

    /// Returns false if the condition contradicts the others.
    fn assume(&mut self, condition: &Condition, factors: &mut Factors) -> Interruptible<bool> {
        let (mut signs, mut exponents) = (condition.signs, BTreeMap::<Poly, u32>::new());
        for poly in &condition.factors {
            if poly.is_zero() {
                return Ok(false);
            }
            signs = signs * poly.leading_sign().into();
            for (factor, exponent) in factors.of(poly)?.iter() {
                *exponents.entry(factor.clone()).or_default() += exponent;
            }
        }
        let mut undecided = Vec::new();
        for (factor, exponent) in exponents {
            let known = self.signs_of(&factor);
            let of_power = (known & SignSet::NONZERO).pow(exponent);
            if signs != SignSet::NONZERO && of_power == SignSet::NONZERO {
                undecided.push(factor);
                continue;
            }
            signs = signs * of_power;
            if known.contains(Sign::Zero) {
                self.conditions.push(Condition::new(factor, SignSet::NONZERO));
            }
        }
        if undecided.is_empty() {
            return Ok(signs.contains(Sign::Positive));
        }
        if let Some(same) = self.conditions.iter().find(|of| of.factors == undecided)
            && same.signs != SignSet::NONZERO
        {
            return Ok(same.signs == signs);
        }
        self.conditions.push(Condition { factors: undecided, signs });
        Ok(true)
    }

    /// The signs that a polynomial may have under the conditions, as far as its terms tell.
    pub fn signs_of(&self, poly: &Poly) -> SignSet {
        charge(5 + poly.terms().len() * (2 + self.conditions.len()));
        let mut seen = Vec::new();
        for term in poly.terms() {
            let powers = term.monomial.powers().iter();
            let signs = powers.map(|of| self.stated_signs(&Poly::var(of.var)).pow(of.exponent));
            seen.push(signs.fold(Sign::of_int(&term.coefficient).into(), |a: SignSet, b| a * b));
        }
        let mut signs = seen.iter().fold(SignSet::ZERO, |all, &own| all | own);
        if signs != SignSet::ANY && seen.iter().any(|own| !own.contains(Sign::Zero)) {
            signs = signs & SignSet::NONZERO;
        }
        signs & self.stated_signs(poly)
    }

    fn stated_signs(&self, poly: &Poly) -> SignSet {
        let stating = self.conditions.iter().filter(|of| of.factors.contains(poly));
        let signs =
            stating.map(|of| if of.factors.len() == 1 { of.signs } else { SignSet::NONZERO });
        signs.fold(SignSet::ANY, |all, own| all & own)
    }

    /// The factors of a polynomial other than zero that the conditions allow to vanish.
    pub fn vanishing_factors(
        &self,
        poly: &Poly,
        factors: &mut Factors,
    ) -> Interruptible<Vec<Poly>> {
        let product = factors.of(poly)?;
        let all = product.iter().map(|(factor, _)| factor.clone());
        Ok(all.filter(|factor| self.signs_of(factor).contains(Sign::Zero)).collect())
    }

    /// The signs of the value that an `equation`, which is linear in `var`, gives to it.
    pub fn signs_of_value(&self, equation: &Poly, var: Var) -> SignSet {
        let [rest, slope] = [0, 1].map(|power| self.signs_of(&equation.coefficient(var, power)));
        if slope.contains(Sign::Zero) { SignSet::ANY } else { -(rest * slope) }
    }

    /// States the signs that single equations force on variables, as a sum of positive unknowns does on its total.
    pub fn with_forced_signs(&self) -> Interruptible<System> {
        let mut system = self.clone();
        for equation in &self.equations {
            for var in equation.vars().into_iter().filter(|&var| equation.degree(var) == 1) {
                spend(equation.terms().len())?;
                let signs = system.signs_of_value(equation, var);
                if [SignSet::POSITIVE, SignSet::NEGATIVE].contains(&signs) {
                    system.conditions.push(Condition::new(Poly::var(var), signs));
                }
            }
        }
        Ok(system)
    }

    pub fn with_equation(&self, equation: Poly) -> System {
        System { equations: [&self.equations[..], &[equation]].concat(), ..self.clone() }
    }

    pub fn with_nonzero(mut self, poly: Poly) -> System {
        self.conditions.push(Condition::new(poly, SignSet::NONZERO));
        self
    }

    pub fn has_unknown(&self, poly: &Poly) -> bool {
        self.unknowns.iter().any(|&var| poly.contains(var))
    }

    /// Whether it has solutions only on a hypersurface of the parameters.
    pub fn is_thin(&self) -> bool {
        self.equations.iter().any(|of| !self.has_unknown(of))
    }

    /// Two equations in one unknown that have no common factor, so that their resultant is an equation in the parameters.
    pub fn coprime_equations(&self) -> Interruptible<Option<(Var, [&Poly; 2])>> {
        for pair @ [first, second] in self.equations.iter().array_combinations() {
            let held =
                self.unknowns.iter().filter(|&&var| first.contains(var) || second.contains(var));
            if let Ok(&var) = held.exactly_one()
                && first.gcd(second)?.is_constant()
            {
                return Ok(Some((var, pair)));
            }
        }
        Ok(None)
    }

    pub fn formula(&self, formulas: &mut Formulas) -> Formula {
        let mut parts = self.conditions.iter().map(|of| of.formula(formulas)).collect_vec();
        parts.extend(self.equations.iter().map(|of| formulas.constraint(of, SignSet::ZERO)));
        formulas.and(parts)
    }
}
