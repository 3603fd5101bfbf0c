//! The ring of polynomials modulo equations with finitely many solutions, as a vector space.

use dashu_base::BitTest;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::order::Exponents;
use super::reduction::{Integers, Ring, Terms};
use crate::algebra::number::{content, gcd};
use crate::algebra::{Int, Monomial, Poly, Var};
use crate::budget::{Interruptible, spend};

/// With more solutions the traces take too long.
const LARGEST_DIMENSION: usize = 256;

/// Rationals over one positive denominator.
#[derive(Clone, Debug)]
pub struct Vector {
    pub values: Vec<Int>,
    pub denominator: Int,
}

impl Vector {
    /// `Σ factor · vector / divisor`, of this `length`.
    pub fn sum<'a>(
        length: usize,
        parts: impl Iterator<Item = (&'a Int, &'a Vector)>,
        divisor: &Int,
    ) -> Interruptible<Vector> {
        let parts = parts.filter(|part| !part.0.is_zero()).collect_vec();
        let common = parts.iter().fold(Int::ONE, |all, (_, part)| {
            &part.denominator / gcd(&all, &part.denominator) * all
        });
        let mut values = vec![Int::ZERO; length];
        for (factor, part) in parts {
            let factor = factor * (&common / &part.denominator);
            let words = |value: &Int| 2 + value.bit_len() / 64;
            spend(part.values.iter().map(|value| 1 + words(&factor) * words(value) / 8).sum())?;
            values.iter_mut().zip(&part.values).for_each(|(sum, value)| *sum += &factor * value);
        }
        let denominator = common * divisor;
        let content = content([&denominator].into_iter().chain(&values));
        values.iter_mut().for_each(|value| *value /= &content);
        Ok(Vector { values, denominator: denominator / content })
    }
}

pub struct Quotient {
    basis: Vec<Terms<Integers>>,
    pub(super) vars: Vec<Var>,
    /// Those that no leading monomial divides, from 1 on. They span the ring.
    pub(super) standard: IndexSet<Monomial, FxBuildHasher>,
    /// The coordinates of monomials.
    forms: FxHashMap<Monomial, Vector>,
}

/// `None` if there are too many.
pub fn standard_monomials(
    leads: &[Monomial],
    vars: &[Var],
) -> Option<IndexSet<Monomial, FxBuildHasher>> {
    let is_standard =
        |monomial: &Monomial| leads.iter().all(|lead| monomial.divide(lead).is_none());
    let mut found: IndexSet<Monomial, FxBuildHasher> =
        [Monomial::one()].into_iter().filter(is_standard).collect();
    for next in 0..=LARGEST_DIMENSION {
        let Some(monomial) = found.get_index(next).cloned() else { return Some(found) };
        if monomial.total_degree() >= Exponents::HIGHEST_DEGREE {
            break;
        }
        found.extend(vars.iter().map(|&var| &monomial * &var.into()).filter(is_standard));
    }
    None
}

impl Quotient {
    pub(super) fn new(
        basis: Vec<Terms<Integers>>,
        vars: Vec<Var>,
    ) -> Interruptible<Option<Quotient>> {
        spend(100 * basis.len())?;
        let leads = basis.iter().map(|terms| terms[0].0.monomial(&vars)).collect_vec();
        let standard = standard_monomials(&leads, &vars).filter(|standard| !standard.is_empty());
        Ok(standard.map(|standard| Quotient { basis, vars, standard, forms: FxHashMap::default() }))
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// The coordinates of a polynomial over the variables of the ring.
    pub(super) fn coordinates(&mut self, poly: &Poly) -> Interruptible<Vector> {
        poly.terms().iter().try_for_each(|term| self.learn(&term.monomial))?;
        let parts =
            poly.terms().iter().map(|term| (&term.coefficient, &self.forms[&term.monomial]));
        Vector::sum(self.standard.len(), parts, &Int::ONE)
    }

    /// Finds the coordinates of a monomial: by division next to the standard ones, and from there by products.
    fn learn(&mut self, monomial: &Monomial) -> Interruptible<()> {
        let mut chain = vec![monomial.clone()];
        while let Some(last) = chain.last().filter(|last| !self.forms.contains_key(last)).cloned() {
            let mut divisors = last.powers().iter().filter_map(|of| last.divide(&of.var.into()));
            match divisors.clone().any(|divisor| self.standard.contains(&divisor)) || last.is_one()
            {
                true => self.learn_by_division(&last)?,
                false => chain.extend(divisors.next()),
            }
        }
        for (lower, higher) in chain.into_iter().rev().tuple_windows() {
            let step = higher.divide(&lower).unwrap_or_default();
            let neighbours = self.standard.iter().map(|standard| standard * &step).collect_vec();
            neighbours.iter().try_for_each(|neighbour| self.learn_by_division(neighbour))?;
            let Vector { values, denominator } = &self.forms[&lower];
            let parts =
                values.iter().zip(neighbours.iter().map(|neighbour| &self.forms[neighbour]));
            let form = Vector::sum(neighbours.len(), parts, denominator)?;
            self.forms.insert(higher, form);
        }
        Ok(())
    }

    fn learn_by_division(&mut self, monomial: &Monomial) -> Interruptible<()> {
        spend(5)?;
        if !self.forms.contains_key(monomial) {
            let (mut terms, mut denominator) =
                (vec![(Exponents::of(monomial, &self.vars), Int::ONE)], Int::ONE);
            Integers.reduce(&mut terms, &self.basis.iter().collect_vec(), |_, scale| {
                denominator *= scale.unwrap_or(Int::ONE)
            })?;
            let rest: FxHashMap<Monomial, Int> =
                terms.into_iter().map(|(at, value)| (at.monomial(&self.vars), value)).collect();
            let values =
                self.standard.iter().map(|at| rest.get(at).cloned().unwrap_or_default()).collect();
            let form = Vector { values, denominator };
            let form =
                Vector::sum(self.standard.len(), [(&Int::ONE, &form)].into_iter(), &Int::ONE)?;
            self.forms.insert(monomial.clone(), form);
        }
        Ok(())
    }
}
