//! Proposes the next coordinate of a witness over a single point. Each is a section, so none needs a projection.

use itertools::Itertools;

use super::halt::Checkable;
use super::sample::{End, Sample};
use crate::algebra::{Poly, Sign, Var};
use crate::budget::spend;

/// One of `vars`, and values for it: all that the `equations` leave, or else these `numbers`.
pub fn candidates(
    sample: &mut Sample,
    equations: &[Poly],
    vars: &[Var],
    numbers: &[i32],
) -> Checkable<(Var, Vec<End>)> {
    let mut open = Vec::new();
    for equation in equations {
        spend(10 * equation.terms().len())?;
        let poly = sample.with_rationals(equation)?;
        let unknowns = vars.iter().copied().filter(|&var| poly.contains(var)).collect_vec();
        open.extend((!unknowns.is_empty()).then_some((unknowns, poly)));
    }
    open.sort_by_key(|(unknowns, poly)| (unknowns.len(), poly.total_degree()));
    for (unknowns, poly) in &open {
        if let [var] = unknowns[..]
            && let Some(roots) = roots(sample, poly, var)?
        {
            return Ok((var, roots));
        }
    }
    for [(unknowns, first), (same, second)] in open.iter().array_combinations() {
        if let [var, other] = unknowns[..]
            && unknowns == same
            && let Some(roots) = roots(sample, &first.resultant(second, other)?, var)?
        {
            return Ok((var, roots));
        }
    }
    let (var, mut found) = (open.first().map_or(vars[0], |(unknowns, _)| unknowns[0]), Vec::new());
    for &number in numbers {
        let offset = &Poly::var(var) - &Poly::constant(number);
        found.extend(roots(sample, &offset, var)?.into_iter().flatten());
    }
    Ok((var, found))
}

/// `None` if `poly` is zero for all values of `var`.
fn roots(sample: &mut Sample, poly: &Poly, var: Var) -> Checkable<Option<Vec<End>>> {
    let (product, mut found) = (sample.factors.factorize(poly)?, Vec::new());
    for &(factor, _) in &product.powers {
        if sample.factors.has(factor, var) {
            let Some(ends) = sample.ends(factor, var)? else { return Ok(None) };
            found.extend(ends);
        } else if sample.sign_of_factor(factor)? == Sign::Zero {
            return Ok(None);
        }
    }
    Ok((!poly.is_zero()).then_some(found))
}
