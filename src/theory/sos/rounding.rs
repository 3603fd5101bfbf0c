//! Rounds Gram matrices, and corrects some of their entries so that the identity holds exactly.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use itertools::Itertools;

use super::program::{Block, Program};
use crate::algebra::{Int, Rat};
use crate::budget::{Interruptible, spend};
use crate::numeric::sdp::Matrices;
use crate::theory::tuning::{GRAM_PRECISION, PIVOT_BITS};

/// A symmetric matrix, by the rows of its lower triangle.
pub type Gram = Vec<Vec<Int>>;

/// The position of an entry among those of all lower triangles.
type Unknown = usize;

/// `Σ coefficient · correction + residual = 0`.
#[derive(Default)]
struct Equation {
    terms: BTreeMap<Unknown, Rat>,
    residual: Rat,
}

/// A matrix for each block of `program`, in proportion near to the solution `x` in floats.
pub fn round(program: &Program, x: &Matrices) -> Interruptible<Vec<Gram>> {
    let weight = |block: &Block| {
        block.multiplier_bits() + 2 * block.basis_bits().into_iter().max().unwrap_or(0)
    };
    let top = program.blocks.iter().map(weight).max().unwrap_or(0);
    // An exact entry is two to the power of its shift times as large as the float.
    let (mut entries, mut shifts) = (Vec::new(), Vec::new());
    let mut equations = (0..program.equations).map(|_| Equation::default()).collect_vec();
    for ((block, products), x) in program.live_blocks().zip(x) {
        let (first, bits, rest) =
            (entries.len(), block.basis_bits(), top - block.multiplier_bits());
        for (j, i) in (0..bits.len()).flat_map(|j| (0..=j).map(move |i| (j, i))) {
            let rounded = Int::try_from((x[(j, i)] * (1u64 << GRAM_PRECISION) as f64).round())
                .unwrap_or_default();
            shifts.push(rest - bits[i] - bits[j]);
            entries.push(rounded << (rest - bits[i] - bits[j]));
        }
        for product in products {
            spend(25 * product.entries.len() * product.equations.len())?;
            for (&(i, j, ref value), (&equation, term)) in product
                .entries
                .iter()
                .cartesian_product(product.equations.iter().zip(block.multiplier.terms()))
            {
                let unknown = first + (j * (j + 1) / 2 + i) as usize;
                let coefficient = (value * &term.coefficient) << usize::from(i != j);
                equations[equation].residual += Rat::from(&coefficient * &entries[unknown]);
                *equations[equation].terms.entry(unknown).or_default() += Rat::from(coefficient);
            }
        }
    }
    let corrections = solve(equations, &shifts)?;
    let denominators = corrections.iter().map(Rat::denominator);
    let common = denominators.fold(UBig::ONE, |common, next| next / next.gcd(&common) * common);
    spend(entries.len() * (20 + common.bit_len() / 16))?;
    let mut exact =
        entries.into_iter().zip(corrections).map(|(entry, by)| ((by + entry) * &common).trunc());
    let gram = |block: &Block| {
        (1..=block.basis.len()).map(|length| exact.by_ref().take(length).collect()).collect()
    };
    Ok(program.blocks.iter().map(gram).collect())
}

/// Sparse Gaussian elimination. Most equations have an unknown of their own, and cause no fill.
fn solve(mut equations: Vec<Equation>, shifts: &[usize]) -> Interruptible<Vec<Rat>> {
    let mut users = vec![0usize; shifts.len()];
    for equation in &mut equations {
        equation.terms.retain(|_, coefficient| !coefficient.is_zero());
        equation.terms.keys().for_each(|&unknown| users[unknown] += 1);
    }
    let mut solved: Vec<(Unknown, Equation)> = Vec::new();
    let mut tolerated = 1;
    while !equations.is_empty() {
        let before = equations.len();
        for at in (0..before).rev() {
            spend(3 * equations[at].terms.len() + 1)?;
            let pivot = equations[at].pivot(&users, shifts);
            if pivot.is_some_and(|unknown| users[unknown] > tolerated) {
                continue;
            }
            let equation = equations.swap_remove(at);
            let Some(pivot) = pivot else { continue };
            equation.terms.keys().for_each(|&unknown| users[unknown] -= 1);
            if users[pivot] > 0 {
                equations
                    .iter_mut()
                    .try_for_each(|other| other.eliminate(pivot, &equation, &mut users))?;
            }
            solved.push((pivot, equation));
        }
        tolerated = if equations.len() < before { 1.max(tolerated / 2) } else { 2 * tolerated };
    }
    let mut corrections = vec![Rat::ZERO; shifts.len()];
    for (pivot, Equation { terms, mut residual }) in solved.into_iter().rev() {
        for (&unknown, coefficient) in terms.iter().filter(|term| !corrections[*term.0].is_zero()) {
            spend(work(&corrections[unknown]))?;
            residual += coefficient * &corrections[unknown];
        }
        corrections[pivot] = -residual / &terms[&pivot];
    }
    Ok(corrections)
}

fn work(value: &Rat) -> usize {
    let words = (value.numerator().bit_len() + value.denominator().bit_len()) / 64;
    20 + words * (10 + words / 4)
}

impl Equation {
    /// Of the unknowns with a large effect in floats, the one in the fewest equations.
    fn pivot(&self, users: &[usize], shifts: &[usize]) -> Option<Unknown> {
        let bits = |(&unknown, value): (&Unknown, &Rat)| {
            let above = value.numerator().unsigned_abs().bit_len() + shifts[unknown];
            (unknown, above as isize - value.denominator().bit_len() as isize)
        };
        let top = self.terms.iter().map(|term| bits(term).1).max()?;
        let large = self.terms.iter().map(bits).filter(|&(_, bits)| bits + PIVOT_BITS >= top);
        large.min_by_key(|&(unknown, bits)| (users[unknown], -bits)).map(|(unknown, _)| unknown)
    }

    fn eliminate(
        &mut self,
        pivot: Unknown,
        by: &Equation,
        users: &mut [usize],
    ) -> Interruptible<()> {
        let Some(factor) = self.terms.get(&pivot).map(|own| own / &by.terms[&pivot]) else {
            return spend(2);
        };
        spend(work(&factor) * (1 + by.terms.len()))?;
        self.residual -= &factor * &by.residual;
        for (&unknown, coefficient) in &by.terms {
            let old = self.terms.remove(&unknown).inspect(|_| users[unknown] -= 1);
            let new = old.unwrap_or_default() - &factor * coefficient;
            if !new.is_zero() {
                users[unknown] += 1;
                self.terms.insert(unknown, new);
            }
        }
        Ok(())
    }
}
