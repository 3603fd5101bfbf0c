//! Gives the values -1, 0 and 1 to variables that a symmetry of the formula can scale.
//!
//! Take weights `w` under which every polynomial is homogeneous. Multiplying each variable `x` by
//! `exp(w(x))` then keeps the sign of every polynomial. Such weights solve linear equations, so those
//! of the free variables of an echelon form can be chosen at will, and can bring them all to size one.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Monomial, Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas};

/// An equation between weights, by the positions of their variables.
type Equation = BTreeMap<usize, Rat>;

/// Which variables are fixed where a symmetry leaves the choice. Neither rule is better everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Those in many products.
    Frequent,
    /// Those in the products of short polynomials, which may then be linear.
    Short,
}

/// A strengthening of `formula` that has a model if `formula` has one.
pub fn fix_scales(
    formulas: &mut Formulas,
    formula: Formula,
    anchor: Anchor,
) -> Interruptible<Formula> {
    let mut parts = vec![formula];
    for var in anchors(&formulas.atom_polys(&[formula]), anchor)? {
        let cases = [0, 1, -1].map(|value| {
            formulas.constraint(&(&Poly::var(var) - &Poly::constant(value)), SignSet::ZERO)
        });
        parts.push(formulas.or(cases));
    }
    log::debug!("{} variables can be scaled", parts.len() - 1);
    Ok(formulas.and(parts))
}

/// Factors of products that can be scaled independently.
fn anchors(polys: &[Poly], anchor: Anchor) -> Interruptible<Vec<Var>> {
    let mut scores: IndexMap<Var, f64, FxBuildHasher> = IndexMap::default();
    for poly in polys {
        spend(10 * poly.terms().len())?;
        let share = match anchor {
            Anchor::Frequent => 1.0,
            Anchor::Short => (poly.terms().len() as f64).powi(2).recip(),
        };
        for monomial in poly.terms().iter().map(|term| &term.monomial) {
            let score = if monomial.total_degree() > 1 { share } else { 0.0 };
            monomial
                .powers()
                .iter()
                .for_each(|power| *scores.entry(power.var).or_default() += score);
        }
    }
    scores.sort_by(|_, a, _, b| a.total_cmp(b));
    let mut vars = scalable(polys, &scores.keys().copied().collect())?;
    vars.retain(|var| scores[var] > 0.0);
    Ok(vars)
}

/// Those of `vars` that can be scaled independently while all other variables stay. Later ones are preferred.
pub(super) fn scalable(
    polys: &[Poly],
    vars: &IndexSet<Var, FxBuildHasher>,
) -> Interruptible<Vec<Var>> {
    let mut pivots: FxHashMap<usize, Equation> = FxHashMap::default();
    for (a, b) in polys.iter().flat_map(|poly| poly.terms().iter().tuple_windows()) {
        insert(
            equal_weights(&a.monomial, &b.monomial, |var| vars.get_index_of(&var)),
            &mut pivots,
        )?;
    }
    Ok((0..vars.len()).filter(|at| !pivots.contains_key(at)).map(|at| vars[at]).collect())
}

fn equal_weights(a: &Monomial, b: &Monomial, position: impl Fn(Var) -> Option<usize>) -> Equation {
    let vars = a.powers().iter().chain(b.powers()).map(|power| power.var);
    let difference = |var| i64::from(a.degree(var)) - i64::from(b.degree(var));
    let differing = vars.filter(|&var| difference(var) != 0);
    differing.filter_map(|var| Some((position(var)?, Rat::from(difference(var))))).collect()
}

/// Adds an equation to an echelon form, in which each pivot is a sum over later positions.
fn insert(mut equation: Equation, pivots: &mut FxHashMap<usize, Equation>) -> Interruptible<()> {
    while let Some((first, factor)) = equation.pop_first() {
        spend(10 + 5 * equation.len())?;
        if factor.is_zero() {
            continue;
        }
        let Some(sum) = pivots.get(&first) else {
            equation.retain(|_, entry| !entry.is_zero());
            equation.values_mut().for_each(|entry| *entry = -(&*entry / &factor));
            pivots.insert(first, equation);
            break;
        };
        spend(5 * sum.len())?;
        for (&later, entry) in sum {
            *equation.entry(later).or_default() += &factor * entry;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product(vars: &[usize]) -> Poly {
        vars.iter()
            .fold(Poly::one(), |product, &var| product.mul(&Poly::var(Var::new(var))).unwrap())
    }

    #[test]
    fn each_independent_equation_takes_away_one_scale() {
        let mut polys = vec![&product(&[0, 1]) - &product(&[2, 2])];
        assert_eq!(anchors(&polys, Anchor::Frequent).unwrap().len(), 2);
        polys.push(&product(&[0, 0, 1]) + &product(&[0, 2, 2]));
        assert_eq!(anchors(&polys, Anchor::Frequent).unwrap().len(), 2);
        polys.push(&product(&[2]) - &Poly::one());
        assert!(
            matches!(anchors(&polys, Anchor::Frequent).unwrap()[..], [var] if var != Var::new(2))
        );
        polys.push(&product(&[0]) - &product(&[1]));
        assert_eq!(anchors(&polys, Anchor::Frequent).unwrap(), []);
    }
}
