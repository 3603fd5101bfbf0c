//! Fixes a bound variable where a translation, a rotation or a scaling leaves the formula unchanged.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::Gcd;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::scaling::scalable;
use super::{Cases, Rewriter};
use crate::algebra::{Int, Monomial, Poly, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Node};
use crate::rewrite::tuning::SYMMETRY_VARIABLES;

impl Rewriter<'_> {
    /// Cases that are equivalent to `formula` under `∃ bound`, with one variable fixed. A symmetry may
    /// move the variables of inner quantifiers too, since it maps their range onto itself.
    pub(super) fn by_symmetry(
        &mut self,
        bound: &BTreeSet<Var>,
        formula: Formula,
    ) -> Interruptible<Option<Cases>> {
        // The inner quantifiers of each variable that may move.
        let mut scopes: BTreeMap<Var, Vec<Formula>> =
            bound.iter().map(|&var| (var, Vec::new())).collect();
        for node in self.formulas.descendants(&[formula]) {
            match self.formulas.node(node) {
                Node::Root(_) => return Ok(None),
                Node::Exists(binder, _) => {
                    binder.reals.iter().for_each(|&var| scopes.entry(var).or_default().push(node));
                }
                _ => {}
            }
        }
        if !(2..=SYMMETRY_VARIABLES).contains(&scopes.len()) {
            return Ok(None);
        }
        let polys = self.formulas.atom_polys(&[formula]);
        let search = Symmetries { polys: &polys, bound, scopes };
        let (var, values): (Var, &[i32]) = if let Some(var) = search.translated()? {
            (var, &[0])
        } else if let Some(var) = search.rotated()? {
            (var, &[0])
        } else if let Some(var) = search.scaled()? {
            (var, &[1, -1, 0])
        } else {
            return Ok(None);
        };
        let cases = values.iter().map(|&value| {
            let equation = &Poly::var(var) - &Poly::constant(value);
            self.formulas.substitute_solution(formula, var, &equation)
        });
        Ok(Some(Cases { var: Some(var), formulas: cases.try_collect()? }))
    }
}

struct Symmetries<'a> {
    polys: &'a [Poly],
    bound: &'a BTreeSet<Var>,
    scopes: BTreeMap<Var, Vec<Formula>>,
}

impl Symmetries<'_> {
    /// A variable that moves along a direction in which all polynomials are constant.
    fn translated(&self) -> Interruptible<Option<Var>> {
        let vars = self.scopes.keys().copied().collect_vec();
        let slopes =
            vars.iter().map(|&var| stack(self.polys.iter().map(|poly| poly.derivative(var))));
        let moved = relations(slopes)?.into_iter().flatten().map(|at| vars[at]);
        Ok(moved.filter(|var| self.bound.contains(var)).max_by_key(|&var| self.degrees(var)))
    }

    /// A variable with a weight under which all polynomials are homogeneous.
    fn scaled(&self) -> Interruptible<Option<Var>> {
        let rank = |&var: &Var| (self.bound.contains(&var), self.degrees(var));
        let vars = self.scopes.keys().copied().sorted_by_key(rank).collect();
        Ok(scalable(self.polys, &vars)?.pop().filter(|var| self.bound.contains(var)))
    }

    /// It pays most to fix the variable for which this is greatest.
    fn degrees(&self, var: Var) -> u32 {
        self.polys.iter().map(|poly| poly.degree(var)).sum()
    }

    /// A variable of a plane that turns, along with others, while all polynomials stay constant.
    fn rotated(&self) -> Interruptible<Option<Var>> {
        let profile = |var: Var| self.polys.iter().map(|poly| poly.degree(var)).collect_vec();
        let vars =
            self.scopes.iter().map(|(&var, scope)| (var, (scope, profile(var)))).collect_vec();
        let pairs = vars.iter().array_combinations();
        let planes = pairs.filter(|[a, b]| a.1 == b.1).map(|[a, b]| [a.0, b.0]).collect_vec();
        let mut images = Vec::new();
        for &[x, y] in &planes {
            let turned = self.polys.iter().map(|poly| {
                Ok(&poly.derivative(x).mul(&Poly::var(y))?
                    - &poly.derivative(y).mul(&Poly::var(x))?)
            });
            images.push(stack(turned.collect::<Interruptible<Vec<Poly>>>()?));
        }
        let disjoint = relations(images)?.into_iter().find_map(|relation| {
            let mut turned = relation.iter().flat_map(|&at| planes[at]);
            turned.clone().all_unique().then(|| turned.find(|var| self.bound.contains(var)))?
        });
        Ok(disjoint)
    }
}

/// A variable that no formula holds, whose exponent numbers the entries of a vector.
fn tag() -> Var {
    Var::new(u32::MAX as usize)
}

/// A vector of polynomials as one polynomial.
fn stack(entries: impl IntoIterator<Item = Poly>) -> Poly {
    Poly::from_coefficients(tag(), &entries.into_iter().collect_vec())
}

/// For each vector that depends linearly on earlier ones, the positions that take part in the relation.
fn relations(vectors: impl IntoIterator<Item = Poly>) -> Interruptible<Vec<Vec<usize>>> {
    let mut pivots: FxHashMap<Monomial, [Poly; 2]> = FxHashMap::default();
    let mut found = Vec::new();
    for (vector, position) in vectors.into_iter().zip(0..) {
        // The reduced vector, and the combination that gives it.
        let mut row = [vector, Poly::term(Int::ONE, Monomial::power(tag(), position))];
        while let Some((lead, pivot)) =
            row[0].terms().first().and_then(|lead| Some((lead, pivots.get(&lead.monomial)?)))
        {
            spend(10)?;
            let scale = &pivot[0].terms()[0].coefficient;
            let combined =
                [0, 1].map(|at| &row[at].scale(scale) - &pivot[at].scale(&lead.coefficient));
            let content = Int::from(combined[0].content().gcd(combined[1].content()));
            row = combined.map(|part| part.map_coefficients(|entry| entry / &content));
        }
        match row[0].terms().first() {
            Some(lead) => _ = pivots.insert(lead.monomial.clone(), row),
            None => {
                let positions = row[1].terms().iter().map(|at| at.monomial.degree(tag()) as usize);
                found.push(positions.collect());
            }
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_relation_is_the_only_one_found() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut nonzero = || rng.i32(1..=6) * if rng.bool() { 1 } else { -1 };
        for _ in 0..300 {
            let [a, b, c, d, e, f] = [(); 6].map(|()| nonzero());
            let triangular = [[0, 0, a], [0, b, c], [d, e, f]];
            let [u, v, w] = triangular.map(|entries| stack(entries.map(Poly::constant)));
            let planted = &u.scale(&nonzero().into()) + &w.scale(&nonzero().into());
            assert_eq!(relations([u, v, w, planted]), Ok(vec![vec![3, 2, 0]]));
        }
    }
}
