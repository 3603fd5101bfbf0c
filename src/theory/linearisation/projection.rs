//! Turns a failed repair into a lemma about the fixed variables, by Farkas' lemma.
//!
//! The conflict gives a sum `Σ λᵢ·pᵢ = r + Σ eₓ·x` over the free variables `x`, in which `λᵢ`, `eₓ` and `r`
//! hold fixed variables only. Wherever each `λᵢ` has the sign of its `pᵢ` and each `eₓ` is zero, `r ≥ 0`.

use itertools::Itertools;

use super::{Lemma, Relaxation};
use crate::algebra::{Int, Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::tuning::PROJECTED_TERMS;

/// A sum of the polynomials of a conflict, with the multiplier of each.
struct Sum {
    poly: Poly,
    multipliers: Vec<Poly>,
}

impl Sum {
    /// Becomes `scale · self - factor · other`.
    fn reduce(&mut self, scale: &Int, factor: &Poly, other: &Sum) -> Interruptible<()> {
        let own = self.multipliers.iter_mut().chain([&mut self.poly]);
        for (own, other) in own.zip(other.multipliers.iter().chain([&other.poly])) {
            if !own.is_zero() || !other.is_zero() {
                *own = &own.scale(scale) - &factor.mul(other)?;
            }
        }
        Ok(())
    }
}

/// A linear disjunction over the fixed variables that follows from `conflict`, and fails in `relaxation`.
/// The constraints are linear in the other variables, and have no solution at the fixed values.
pub fn project(
    conflict: &[Constraint],
    is_fixed: impl Fn(Var) -> bool,
    relaxation: Relaxation,
) -> Interruptible<Option<Lemma>> {
    if conflict.iter().map(|constraint| constraint.poly.terms().len()).sum::<usize>()
        > PROJECTED_TERMS
    {
        return Ok(None);
    }
    let vars = conflict.iter().flat_map(|constraint| constraint.poly.vars());
    let free = vars.unique().filter(|&var| !is_fixed(var)).collect_vec();
    let Some(sum) = eliminate(conflict, &free)? else { return Ok(None) };
    let slopes = free.iter().map(|&var| sum.poly.coefficient(var, 1)).collect_vec();
    let rest = free.iter().fold(sum.poly.clone(), |poly, &var| poly.coefficient(var, 0));
    let sign = |poly: &Poly| relaxation.value(poly).sign();
    if slopes.iter().any(|slope| sign(slope) != Sign::Zero) {
        return Ok(None);
    }
    let inequalities =
        conflict.iter().zip(&sum.multipliers).filter(|(c, _)| c.signs != SignSet::ZERO);
    let summands = inequalities.clone().map(|(c, multiplier)| c.signs * sign(multiplier).into());
    // The side of zero on which all summands lie, and `rest` does not.
    let sides = [SignSet::NONNEGATIVE, SignSet::NONPOSITIVE].into_iter();
    let mut sides = sides.filter(|&side| summands.clone().all(|signs| signs.is_subset(side)));
    let strict = summands.clone().position(|signs| !signs.contains(Sign::Zero));
    let strict = strict.filter(|_| sign(&rest) == Sign::Zero);
    let narrow = |side: SignSet, strict: bool| if strict { side & SignSet::NONZERO } else { side };
    let Some(side) = sides.find(|&side| !narrow(side, strict.is_some()).contains(sign(&rest)))
    else {
        return Ok(None);
    };

    let mut lemma = vec![Constraint { poly: rest, signs: narrow(side, strict.is_some()) }];
    for (at, (constraint, multiplier)) in inequalities.enumerate() {
        let fitting =
            Sign::ALL.into_iter().filter(|&sign| (constraint.signs * sign.into()).is_subset(side));
        let fitting = narrow(fitting.collect(), strict == Some(at));
        lemma.push(Constraint { poly: multiplier.clone(), signs: !fitting });
    }
    for (poly, signs) in
        slopes.into_iter().cartesian_product([SignSet::POSITIVE, SignSet::NEGATIVE])
    {
        lemma.push(Constraint { poly, signs });
    }
    lemma.retain(|part| !part.poly.is_constant());
    Ok(lemma.iter().all(|part| part.poly.is_linear()).then_some(lemma))
}

/// Cancels free variables in the one constraint that has fixed ones, by means of the others. With more
/// than one, the multipliers would depend on the fixed values, and the lemmas would never end.
fn eliminate(conflict: &[Constraint], free: &[Var]) -> Interruptible<Option<Sum>> {
    let unit =
        |at| (0..conflict.len()).map(|other| Poly::constant(u8::from(other == at))).collect();
    let sums = conflict
        .iter()
        .enumerate()
        .map(|(at, c)| Sum { poly: c.poly.clone(), multipliers: unit(at) });
    let (mut plain, mut mixed): (Vec<Sum>, Vec<Sum>) =
        sums.partition(|sum| sum.poly.vars().iter().all(|var| free.contains(var)));
    if mixed.len() != 1 {
        return Ok(None);
    }
    while let Some(pivot) = plain.pop() {
        let Some(var) = pivot.poly.main_var() else { continue };
        spend(20 * conflict.len())?;
        let scale = pivot.poly.coefficient(var, 1).constant_term();
        for sum in plain.iter_mut().chain(&mut mixed).filter(|sum| sum.poly.contains(var)) {
            sum.reduce(&scale, &sum.poly.coefficient(var, 1), &pivot)?;
        }
    }
    Ok(mixed.pop())
}
