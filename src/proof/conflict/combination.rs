//! Linear combinations of constraints (Farkas), and of their products (Handelman), that are contradictions.

use std::iter::repeat_n;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Int, Monomial, Point, Poly, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::proof::steps::Summand;
use crate::proof::tuning::PRODUCT_TERMS;
use crate::theory::Feasibility;
use crate::theory::linear::solve;

/// A product whose sign is known. Its monomials count as independent variables.
struct Row {
    factors: Vec<Poly>,
    product: Constraint,
}

impl From<&Constraint> for Row {
    fn from(constraint: &Constraint) -> Row {
        Row { factors: vec![constraint.poly.clone()], product: constraint.clone() }
    }
}

fn is_convex(signs: SignSet) -> bool {
    !SignSet::NONZERO.is_subset(signs)
}

/// The multipliers of a linear conflict without a disequation.
pub fn farkas(conflict: &[Constraint]) -> Interruptible<Option<Vec<Summand>>> {
    multipliers(conflict.iter().map(Row::from).collect())
}

/// The same with the signs of the monomials, and then with the products of two constraints too.
pub fn products(constraints: &[Constraint]) -> Interruptible<Option<Vec<Summand>>> {
    let mut rows = constraints.iter().filter(|of| is_convex(of.signs)).map(Row::from).collect_vec();
    if let Some(found) = with_monomials(&rows, constraints)? {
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
            if is_convex(signs) {
                let product = Constraint { poly: a.poly.mul(&b.poly)?, signs };
                rows.push(Row { factors: vec![a.poly.clone(), b.poly.clone()], product });
            }
        }
    }
    with_monomials(&rows, constraints)
}

fn with_monomials(rows: &[Row], known: &[Constraint]) -> Interruptible<Option<Vec<Summand>>> {
    let signs: FxHashMap<&Poly, SignSet> = known.iter().map(|of| (&of.poly, of.signs)).collect();
    let terms = rows.iter().flat_map(|row| row.product.poly.terms());
    let monomials: IndexSet<&Monomial, FxBuildHasher> = terms.map(|term| &term.monomial).collect();
    let mut own = Vec::new();
    for monomial in monomials.into_iter().filter(|monomial| monomial.total_degree() > 1) {
        spend(50)?;
        let (mut factors, mut all) = (Vec::new(), SignSet::POSITIVE);
        for power in monomial.powers() {
            let base = Poly::var(power.var);
            all = all * signs.get(&base).unwrap_or(&SignSet::ANY).pow(power.exponent);
            factors.extend(repeat_n(base, power.exponent as usize));
        }
        let product = Constraint { poly: Poly::term(Int::ONE, monomial.clone()), signs: all };
        own.extend(is_convex(all).then_some(Row { factors, product }));
    }
    let all = rows.iter().chain(&own).collect_vec();
    match solve(&all.iter().map(|row| row.product.clone()).collect_vec())? {
        Feasibility::Infeasible(core) => {
            let copy =
                |at: usize| Row { factors: all[at].factors.clone(), ..(&all[at].product).into() };
            multipliers(core.into_iter().map(copy).collect())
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
