//! Linear combinations of constraints (Farkas), and of their products (Handelman), that are contradictions.

use std::iter::repeat_n;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::prover::Prover;
use crate::algebra::{Int, Monomial, Point, Poly, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula};
use crate::proof::steps::{StepId, Summand};
use crate::proof::tuning::PRODUCT_TERMS;
use crate::theory::Feasibility;
use crate::theory::linear::solve;

/// A product whose sign is known. Its monomials count as independent variables.
#[derive(Clone)]
struct Row {
    factors: Vec<Poly>,
    product: Constraint,
}

impl From<&Constraint> for Row {
    fn from(constraint: &Constraint) -> Row {
        Row { factors: vec![constraint.poly.clone()], product: constraint.clone() }
    }
}

type Signs<'a> = FxHashMap<&'a Poly, SignSet>;

fn is_convex(signs: SignSet) -> bool {
    !SignSet::NONZERO.is_subset(signs)
}

/// The multipliers of a linear conflict without a disequation.
pub fn farkas(conflict: &[Constraint]) -> Interruptible<Option<Vec<Summand>>> {
    multipliers(conflict.iter().map(Row::from).collect())
}

/// The same with the signs of the monomials, and then with the products of two constraints too, up to a degree.
pub fn products(constraints: &[Constraint], degree: u32) -> Interruptible<Option<Vec<Summand>>> {
    let known: Signs = constraints.iter().map(|of| (&of.poly, of.signs)).collect();
    for constraint in constraints {
        if let Some(found) = by_terms(constraint, &known)? {
            return Ok(Some(found));
        }
    }
    let mut rows = constraints.iter().filter(|of| is_convex(of.signs)).map(Row::from).collect_vec();
    if let Some(found) = with_monomials(&rows, &known)? {
        return Ok(Some(found));
    }
    if constraints.iter().map(|of| of.poly.terms().len()).sum::<usize>().pow(2) / 2 > PRODUCT_TERMS
    {
        return Ok(None);
    }
    let vars = constraints.iter().flat_map(|of| of.poly.vars()).unique();
    let free =
        vars.map(|var| Constraint { poly: Poly::var(var), signs: SignSet::ANY }).collect_vec();
    for (at, a) in constraints.iter().enumerate() {
        for b in constraints[at..].iter().chain(&free) {
            let signs = if a.poly == b.poly { a.signs.pow(2) } else { a.signs * b.signs };
            if is_convex(signs) && a.poly.total_degree() + b.poly.total_degree() <= degree {
                let product = Constraint { poly: a.poly.mul(&b.poly)?, signs };
                rows.push(Row { factors: vec![a.poly.clone(), b.poly.clone()], product });
            }
        }
    }
    with_monomials(&rows, &known)
}

impl Prover {
    pub(super) fn by_products(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        let found = products(&self.logic.constraints(atoms), u32::MAX)?;
        Ok(found.map(|summands| self.cone(atoms, summands)))
    }
}

/// A monomial as a product of variables, whose `signs` are known or not.
fn monomial_row(monomial: &Monomial, signs: &Signs) -> Interruptible<Row> {
    spend(50)?;
    let (mut factors, mut all) = (Vec::new(), SignSet::POSITIVE);
    for power in monomial.powers() {
        let base = Poly::var(power.var);
        all = all * signs.get(&base).unwrap_or(&SignSet::ANY).pow(power.exponent);
        factors.extend(repeat_n(base, power.exponent as usize));
    }
    Ok(Row {
        factors,
        product: Constraint { poly: Poly::term(Int::ONE, monomial.clone()), signs: all },
    })
}

/// A constraint that the signs of its terms contradict. Those may be too many for the simplex.
fn by_terms(constraint: &Constraint, signs: &Signs) -> Interruptible<Option<Vec<Summand>>> {
    let (mut summands, mut possible, mut is_strict) = (Vec::new(), SignSet::ZERO, false);
    for Term { monomial, coefficient } in constraint.poly.terms() {
        let Row { factors, product } = monomial_row(monomial, signs)?;
        possible = possible | (product.signs * Sign::of_int(coefficient).into());
        is_strict |= !product.signs.contains(Sign::Zero);
        if !is_convex(possible) {
            return Ok(None);
        }
        summands.push(Summand::new(coefficient.clone(), factors));
    }
    summands.push(Summand::new(-1, vec![constraint.poly.clone()]));
    let possible = if is_strict { possible & SignSet::NONZERO } else { possible };
    Ok((possible & constraint.signs == SignSet::EMPTY).then_some(summands))
}

fn with_monomials(rows: &[Row], signs: &Signs) -> Interruptible<Option<Vec<Summand>>> {
    let terms = rows.iter().flat_map(|row| row.product.poly.terms());
    let monomials: IndexSet<&Monomial, FxBuildHasher> = terms.map(|term| &term.monomial).collect();
    let mut all = rows.to_vec();
    for monomial in monomials.into_iter().filter(|monomial| monomial.total_degree() > 1) {
        all.extend(Some(monomial_row(monomial, signs)?).filter(|of| is_convex(of.product.signs)));
    }
    match solve(&all.iter().map(|row| row.product.clone()).collect_vec())? {
        Feasibility::Infeasible(core) => {
            multipliers(core.into_iter().map(|at| all[at].clone()).collect())
        }
        Feasibility::Feasible(_) => Ok(None),
    }
}

/// Solves the dual program: the multiples add up to zero, none is negative, and a strict one is positive.
fn multipliers(mut rows: Vec<Row>) -> Interruptible<Option<Vec<Summand>>> {
    let one = Constraint { poly: Poly::one(), signs: SignSet::POSITIVE };
    rows.push(Row { factors: Vec::new(), product: one });
    let mut sums: IndexMap<&Monomial, Vec<Term>, FxBuildHasher> = IndexMap::default();
    let (mut dual, mut strict) = (Vec::new(), Vec::new());
    for (at, Row { product: Constraint { poly, signs }, .. }) in rows.iter().enumerate() {
        spend(20 * poly.terms().len())?;
        let times = |coefficient| Term { monomial: Var::new(at).into(), coefficient };
        for term in poly.terms() {
            sums.entry(&term.monomial).or_default().push(times(term.coefficient.clone()));
        }
        let oriented = times(if signs.contains(Sign::Negative) { Int::NEG_ONE } else { Int::ONE });
        if *signs != SignSet::ZERO {
            let poly = Poly::from_terms([oriented.clone()]);
            dual.push(Constraint { poly, signs: SignSet::NONNEGATIVE });
        }
        strict.extend((!signs.contains(Sign::Zero)).then_some(oriented));
    }
    let vanishes = |terms| Constraint { poly: Poly::from_terms(terms), signs: SignSet::ZERO };
    dual.extend(sums.into_values().map(vanishes));
    let poly = &Poly::from_terms(strict) - &Poly::one();
    dual.push(Constraint { poly, signs: SignSet::NONNEGATIVE });
    let Feasibility::Feasible(model) = solve(&dual)? else { return Ok(None) };
    let summands = rows.into_iter().enumerate().filter_map(|(at, row)| {
        let value =
            model.coordinate(Var::new(at)).as_rational().filter(|value| !value.is_zero())?;
        Some(Summand::new(value.clone(), row.factors))
    });
    Ok(Some(summands.collect()))
}
