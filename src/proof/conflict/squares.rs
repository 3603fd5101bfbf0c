//! The solver's sums of squares, as the summands of a `cone` step.

use itertools::Itertools;

use super::prover::Prover;
use crate::algebra::{Int, Poly, Rat, SignSet, Term};
use crate::budget::Interruptible;
use crate::formula::Formula;
use crate::proof::steps::{StepId, Summand};
use crate::theory::sos::{self, Units};
use crate::theory::{Attempt, Positivstellensatz};

impl Prover {
    /// It goes on where it was stopped for these atoms.
    pub fn by_squares(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        if !self.squares.contains_key(atoms) {
            let search = Positivstellensatz::over(self.logic.constraints(atoms), None)?;
            self.squares.insert(atoms.to_vec(), search);
        }
        let Some(search) = self.squares.get_mut(atoms) else { return Ok(None) };
        if search.run()?.is_none() {
            return Ok(None);
        }
        let summands = search.summands.iter().map(|summand| restored(summand, search)).collect();
        Ok(Some(self.cone(atoms, summands)))
    }
}

/// A summand in the variables of the problem, and not in the balanced ones of the search.
fn restored(summand: &sos::Summand, search: &Positivstellensatz) -> Summand {
    let constraints = summand.factors.iter().map(|&at| &search.constraints[at]).collect_vec();
    let mut restored = Summand::new(1, Vec::new());
    for poly in constraints.iter().map(|of| &of.poly).chain([&summand.cofactor]) {
        let (scale, polys) = in_old_units(&search.units, std::slice::from_ref(poly));
        restored.coefficient *= scale;
        restored.factors.extend(polys);
    }
    if constraints.iter().any(|of| of.signs == SignSet::ZERO) {
        // The basis is `1`, and the one entry may have any sign.
        restored.coefficient *= Rat::from(summand.gram[0][0].clone());
    } else {
        let (scale, basis) = in_old_units(&search.units, &summand.basis);
        restored.coefficient *= scale.pow(2);
        restored.form = Some((basis, summand.gram.clone()));
    }
    restored
}

/// A power of two, and polynomials that give the `polys` when they are multiplied by it.
fn in_old_units(units: &Units, polys: &[Poly]) -> (Rat, Vec<Poly>) {
    let shift = |term: &Term| -> i64 {
        term.monomial.powers().iter().map(|of| -i64::from(of.exponent) * units.shift(of.var)).sum()
    };
    let least = polys.iter().flat_map(Poly::terms).map(shift).min().unwrap_or(0);
    let shifted = |term: &Term| Term {
        monomial: term.monomial.clone(),
        coefficient: &term.coefficient << (shift(term) - least) as usize,
    };
    let size = Rat::from(Int::ONE << least.unsigned_abs() as usize);
    let polys = polys.iter().map(|poly| Poly::from_terms(poly.terms().iter().map(shifted)));
    (if least < 0 { Rat::ONE / size } else { size }, polys.collect())
}
