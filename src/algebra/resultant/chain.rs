//! Pseudo-division and the chain of subresultants.

use crate::algebra::Poly;
use crate::algebra::product::{Product, sum_of_products};
use crate::budget::{Interruptible, spend};

pub fn trimmed(mut poly: Vec<Poly>) -> Vec<Poly> {
    while poly.last().is_some_and(Poly::is_zero) {
        poly.pop();
    }
    poly
}

/// Cancels the leading terms of `f` one by one, and returns them, highest first.
fn cancel_leading(f: &mut Vec<Poly>, g: &[Poly]) -> Interruptible<Vec<Poly>> {
    let (leading, lower) = g.split_last().expect("the divisor is not zero");
    let mut cancelled = Vec::new();
    // A coefficient catches up on the powers of `leading` when the divisor first reaches it.
    let mut scale = Poly::one();
    while f.len() >= g.len() {
        spend(5)?;
        let offset = f.len() - g.len();
        f[offset] = f[offset].mul(&scale)?;
        let top = f.pop().unwrap_or_default();
        for (own, other) in f[offset..].iter_mut().zip(lower) {
            *own = sum_of_products(&[Product::plus(own, leading), Product::minus(&top, other)])?;
        }
        if offset > 0 {
            scale = scale.mul(leading)?;
        }
        cancelled.push(top);
    }
    Ok(cancelled)
}

pub fn pseudo_remainder(mut f: Vec<Poly>, g: &[Poly]) -> Interruptible<Vec<Poly>> {
    cancel_leading(&mut f, g)?;
    Ok(trimmed(f))
}

/// The quotient that goes with the pseudo-remainder.
pub fn pseudo_divide(f: &[Poly], g: &[Poly]) -> Interruptible<Vec<Poly>> {
    let mut quotient = cancel_leading(&mut f.to_vec(), g)?;
    quotient.reverse();
    let mut scale = Poly::one();
    for coefficient in quotient.iter_mut().skip(1) {
        scale = scale.mul(&g[g.len() - 1])?;
        *coefficient = coefficient.mul(&scale)?;
    }
    Ok(quotient)
}

/// The subresultants whose degree is their index, by descending degree (Ducos's presentation,
/// with Lazard's shortcut). The degree of `g` is positive and not above that of `f`.
pub fn subresultants(f: &[Poly], g: &[Poly]) -> Interruptible<Vec<Vec<Poly>>> {
    let negated = |poly: &[Poly]| poly.iter().map(|c| -c).collect::<Vec<_>>();
    let mut principal = g[g.len() - 1].pow((f.len() - g.len()) as u32)?;
    let mut next = pseudo_remainder(f.to_vec(), &negated(g))?;
    let mut chain: Vec<Vec<Poly>> = Vec::new();
    while let Some(leading) = next.last() {
        let previous = chain.last().map_or(g, Vec::as_slice);
        let gap = previous.len() - next.len();
        let mut regular = next.clone();
        if gap > 1 {
            let step = |power: Poly, _| power.mul(leading)?.divide_exactly(&principal);
            let factor = (2..gap).try_fold(leading.clone(), step)?;
            for coefficient in &mut regular {
                *coefficient = coefficient.mul(&factor)?.divide_exactly(&principal)?;
            }
        }
        next = if next.len() == 1 {
            Vec::new()
        } else {
            let divisor = principal.pow(gap as u32)?.mul(&previous[previous.len() - 1])?;
            let remainder = pseudo_remainder(previous.to_vec(), &negated(&next))?;
            remainder.iter().map(|c| c.divide_exactly(&divisor)).collect::<Interruptible<_>>()?
        };
        principal = regular[regular.len() - 1].clone();
        chain.push(regular);
    }
    Ok(chain)
}

pub fn resultant(f: &[Poly], g: &[Poly]) -> Interruptible<Poly> {
    Ok(match subresultants(f, g)?.pop().as_deref() {
        Some([resultant]) => resultant.clone(),
        _ => Poly::zero(),
    })
}
