//! Satisfies `∃∀` sentences by certificates in the style of Farkas and Handelman.
//!
//! Constraints have no common solution if a combination of their products with non-negative
//! multipliers is a negative constant. Comparing coefficients makes that an existential problem.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::cubes::Cube;
use super::prefix::{Prefix, Universal};
use crate::algebra::{Monomial, Poly, Power, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::quantifiers::tuning::{FARKAS_PRODUCTS, FARKAS_SMALL_SUBSET, FARKAS_SUBSET};
use crate::schedule::Strategy;
use crate::smt::Search;

/// The multipliers of the constraints that hold parameters. Fixed ones keep the problem linear if those are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multipliers {
    /// Zero or one.
    Binary,
    /// Any non-negative number.
    Free,
}

/// The search for certificates of one kind, which can go on after a stop.
#[derive(Debug)]
pub struct Certificates {
    prefix: Prefix,
    kind: Multipliers,
    /// How far the degree of the combinations exceeds that of the constraints; the next is last.
    extra_degrees: Vec<u32>,
    /// One for each of the first universal statements.
    conditions: Vec<Formula>,
    search: Search,
}

impl Certificates {
    pub fn new(prefix: Prefix, kind: Multipliers, integers: &Integers) -> Certificates {
        Certificates {
            prefix,
            kind,
            extra_degrees: vec![1, 0],
            conditions: Vec::new(),
            search: Search::over(integers.clone()),
        }
    }

    /// A model of the sentence. `None` says nothing about it.
    pub fn find(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        while let Some(&extra_degree) = self.extra_degrees.last() {
            while let Some(universal) = self.prefix.universals.get(self.conditions.len()) {
                let condition = condition(formulas, universal, self.kind, extra_degree, strategy)?;
                let proxy = formulas.bool(universal.proxy);
                self.conditions.push(formulas.implies(proxy, condition));
            }
            let assertions = [&self.conditions[..], &[self.prefix.skeleton]].concat();
            if let Some(model) = self.search.check(formulas, &assertions, strategy)? {
                return Ok(Some(model));
            }
            log::debug!(
                "no certificate with {:?} multipliers and {extra_degree} more degrees",
                self.kind
            );
            self.extra_degrees.pop();
            (self.conditions, self.search) =
                (Vec::new(), Search::over(self.search.integers.clone()));
        }
        Ok(None)
    }
}

/// A quantifier-free formula that implies `universal`.
fn condition(
    formulas: &mut Formulas,
    universal: &Universal,
    kind: Multipliers,
    extra_degree: u32,
    strategy: Strategy,
) -> Interruptible<Formula> {
    let Some(cubes) = universal.cubes(formulas, strategy)? else { return Ok(Formula::FALSE) };
    let mut conditions = Vec::new();
    for cube in cubes {
        let refuted = cube.refutation(formulas, kind, extra_degree)?;
        conditions.push(formulas.or(cube.outside.into_iter().map(|part| !part).chain([refuted])));
    }
    Ok(formulas.and(conditions))
}

/// A polynomial that is not negative on the cube, with unknown multipliers.
#[derive(Clone, Default)]
struct Combination {
    terms: Vec<Term>,
    /// The terms of the sum of the multipliers of positive summands.
    strictness: Vec<Term>,
}

impl Combination {
    fn add(&mut self, multiplier: &Poly, summand: &Constraint) -> Interruptible<()> {
        self.terms.extend_from_slice(summand.poly.mul(multiplier)?.terms());
        if summand.signs == SignSet::POSITIVE {
            self.strictness.extend_from_slice(multiplier.terms());
        }
        Ok(())
    }

    /// Adds `summand` with a fresh multiplier, and returns the condition on that.
    fn add_unknown(
        &mut self,
        formulas: &mut Formulas,
        summand: &Constraint,
    ) -> Interruptible<Formula> {
        let multiplier = Poly::var(formulas.fresh_real());
        self.add(&multiplier, summand)?;
        let signs =
            if summand.signs == SignSet::ZERO { SignSet::ANY } else { SignSet::NONNEGATIVE };
        Ok(formulas.constraint(&multiplier, signs))
    }

    /// States that the combination is a constant that it cannot be.
    fn contradiction(self, formulas: &mut Formulas, bound: &BTreeSet<Var>) -> Formula {
        let mut rows: BTreeMap<Monomial, Vec<Term>> = BTreeMap::new();
        for Term { monomial, coefficient } in self.terms {
            let (row, rest): (Vec<Power>, Vec<Power>) =
                monomial.powers().iter().partition(|power| bound.contains(&power.var));
            let term = Term { monomial: Monomial::from_powers(rest), coefficient };
            rows.entry(Monomial::from_powers(row)).or_default().push(term);
        }
        let constant = Poly::from_terms(rows.remove(&Monomial::one()).unwrap_or_default());
        let margin = &Poly::from_terms(self.strictness) - &constant;
        let mut parts = vec![formulas.constraint(&constant, SignSet::NONPOSITIVE)];
        // With a positive summand that is always there, `constant ≤ 0` is enough.
        if (&margin + &constant).constant_term().is_zero() {
            parts.push(formulas.constraint(&margin, SignSet::POSITIVE));
        }
        parts.extend(
            rows.into_values()
                .map(|row| formulas.constraint(&Poly::from_terms(row), SignSet::ZERO)),
        );
        formulas.and(parts)
    }
}

impl Cube {
    /// A condition on the parameters and on fresh multipliers under which the cube is empty.
    fn refutation(
        &self,
        formulas: &mut Formulas,
        kind: Multipliers,
        extra_degree: u32,
    ) -> Interruptible<Formula> {
        let parametric = self.parametric.iter().flat_map(inequalities).collect_vec();
        let Some(degree) = parametric.iter().map(|of| self.degree(&of.poly)).max() else {
            return Ok(Formula::FALSE);
        };
        let degree = self.fixed.iter().map(|of| of.poly.total_degree()).fold(degree, u32::max);
        let mut base = Combination::default();
        let mut parts = Vec::new();
        for summand in self.products(degree + extra_degree)? {
            parts.push(base.add_unknown(formulas, &summand)?);
        }
        let subsets: Vec<Vec<&Constraint>> = match kind {
            Multipliers::Free => {
                for summand in &parametric {
                    parts.push(base.add_unknown(formulas, summand)?);
                }
                vec![Vec::new()]
            }
            Multipliers::Binary => {
                let largest = if parametric.len() <= FARKAS_SUBSET {
                    FARKAS_SUBSET
                } else {
                    FARKAS_SMALL_SUBSET
                };
                (1..=largest)
                    .flat_map(|size| parametric.iter().combinations(size))
                    .take(FARKAS_PRODUCTS)
                    .collect()
            }
        };
        let mut ways = Vec::new();
        for subset in subsets {
            let mut combination = base.clone();
            subset.into_iter().try_for_each(|summand| combination.add(&Poly::one(), summand))?;
            ways.push(combination.contradiction(formulas, &self.bound));
        }
        parts.push(formulas.or(ways));
        Ok(formulas.and(parts))
    }

    fn degree(&self, poly: &Poly) -> u32 {
        let degrees = poly.terms().iter().map(|term| {
            let powers = term.monomial.powers().iter();
            powers.filter(|power| self.bound.contains(&power.var)).map(|power| power.exponent).sum()
        });
        degrees.max().unwrap_or(0)
    }

    /// Consequences of the fixed constraints up to a degree: their products with each other and with some squares.
    fn products(&self, degree: u32) -> Interruptible<Vec<Constraint>> {
        let all = self.fixed.iter().chain(&self.parametric).flat_map(|of| of.poly.vars());
        let vars = all.filter(|var| self.bound.contains(var)).unique().map(Poly::var).collect_vec();
        let (equations, others): (Vec<_>, Vec<_>) =
            self.fixed.iter().cloned().partition(|of| of.signs == SignSet::ZERO);
        let mut factors = others.iter().flat_map(inequalities).collect_vec();
        let shifts = vars.iter().cloned().chain([Poly::one()]).array_combinations();
        let roots = vars.iter().cloned().chain(shifts.flat_map(|[a, b]| [&a + &b, &a - &b]));
        for root in roots.take(FARKAS_PRODUCTS) {
            factors.push(Constraint { poly: root.mul(&root)?, signs: SignSet::NONNEGATIVE });
        }
        let vars =
            vars.into_iter().map(|poly| Constraint { poly, signs: SignSet::ANY }).collect_vec();
        let one = Constraint { poly: Poly::one(), signs: SignSet::POSITIVE };
        let mut products = multiples(vec![one], &factors, degree)?.split_off(1);
        products.extend(multiples(equations, &vars, degree)?);
        Ok(products)
    }
}

/// `seeds`, and then their products with more and more `factors`, up to a degree.
fn multiples(
    seeds: Vec<Constraint>,
    factors: &[Constraint],
    degree: u32,
) -> Interruptible<Vec<Constraint>> {
    // Each product has the position of its last factor, so that none is made twice.
    let mut products = seeds.into_iter().map(|seed| (seed, 0)).collect_vec();
    let mut next = 0;
    while let Some((product, last)) = products.get(next).cloned() {
        spend(5 * factors.len())?;
        for (position, factor) in factors.iter().enumerate().skip(last) {
            if product.poly.total_degree() + factor.poly.total_degree() <= degree
                && products.len() < FARKAS_PRODUCTS
            {
                let poly = product.poly.mul(&factor.poly)?;
                products.push((Constraint { poly, signs: product.signs * factor.signs }, position));
            }
        }
        next += 1;
    }
    Ok(products.into_iter().map(|(product, _)| product).collect())
}

/// The consequences of a constraint of the forms `p > 0` and `p ≥ 0`.
fn inequalities(constraint: &Constraint) -> impl Iterator<Item = Constraint> {
    let Constraint { poly, signs } = constraint;
    let sides = [(poly.clone(), *signs), (-poly, -*signs)].into_iter();
    let sides = sides.filter(|(_, signs)| !signs.contains(Sign::Negative));
    sides.map(|(poly, signs)| Constraint { poly, signs: signs | SignSet::POSITIVE })
}
