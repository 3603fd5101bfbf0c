//! Writes the Gram matrices of a `cone` step as squares, with small coefficients where there are such.

use std::cmp::Reverse;

use itertools::Itertools;

use super::identity::{Product, checked, cost};
use super::multiples::{choose, pairs};
use super::tuning::{DENOMINATORS, MOST_PRODUCTS};
use crate::algebra::{Int, Poly, Rat};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::proof::logic::RatPoly;
use crate::proof::steps::Summand;
use crate::theory::sos::Gram;

/// `weight · (Σ coefficient · basis)²`.
struct Square {
    weight: Rat,
    coefficients: Vec<Rat>,
}

/// The summands as they are, or with rounded squares whose weights are found anew: whichever is the shortest.
pub fn written_out(
    summands: &[Summand],
    facts: &[Constraint],
) -> Interruptible<Option<Vec<Product>>> {
    let (mut plain, mut forms) = (Vec::new(), Vec::new());
    for Summand { coefficient, factors, form } in summands {
        let multiplier = Product::new(coefficient.clone(), factors.iter().cloned());
        match form {
            Some((basis, gram)) => forms.push((multiplier, basis, completed(basis, gram)?)),
            None => plain.push(multiplier),
        }
    }
    let mut exact = plain.clone();
    for (multiplier, basis, squares) in &forms {
        for Square { weight, coefficients } in squares {
            let RatPoly { numerator, denominator } = combination(coefficients, basis)?;
            let mut product = multiplier.times_square(&numerator);
            product.weight *= weight / Rat::from(denominator.pow(2));
            exact.push(product);
        }
    }
    let mut found = Vec::from_iter(checked(exact.clone(), facts)?);
    if !forms.is_empty() {
        found.extend(choose(exact, facts)?);
        for denominator in DENOMINATORS.map(Int::from) {
            let mut menu = plain.clone();
            for (multiplier, basis, squares) in &forms {
                for Square { coefficients, .. } in squares {
                    let rounded =
                        coefficients.iter().map(|of| Rat::from((of * &denominator).round()));
                    let base = combination(&rounded.collect_vec(), basis)?.numerator;
                    menu.push(multiplier.times_square(&base));
                }
                menu.extend(basis.iter().map(|base| multiplier.times_square(base)));
            }
            let paired = forms.iter().flat_map(|(multiplier, basis, _)| {
                pairs(basis).map(|by| multiplier.times_square(&by))
            });
            menu.extend(paired.take(MOST_PRODUCTS));
            if let Some(identity) = choose(menu, facts)? {
                found.push(identity);
                break;
            }
        }
    }
    Ok(found.into_iter().min_by_key(|identity| cost(identity, facts)))
}

fn combination(coefficients: &[Rat], basis: &[Poly]) -> Interruptible<RatPoly> {
    let times = |(by, poly): (&Rat, &Poly)| RatPoly::from(by).mul(&poly.clone().into());
    let parts: Vec<RatPoly> = coefficients.iter().zip(basis).map(times).try_collect()?;
    RatPoly::sum(&parts.iter().collect_vec())
}

/// Completes squares as at school, from the highest degree down, so that a constant is left over.
fn completed(basis: &[Poly], gram: &Gram) -> Interruptible<Vec<Square>> {
    let all = 0..basis.len();
    let row = |i: usize| all.clone().map(|j| Rat::from(gram[i.max(j)][i.min(j)].clone())).collect();
    let mut rest: Vec<Vec<Rat>> = all.clone().map(row).collect();
    let mut squares = Vec::new();
    for pivot in all.sorted_by_key(|&at| Reverse(basis[at].total_degree())) {
        let weight = rest[pivot][pivot].clone();
        if weight.is_zero() {
            continue;
        }
        let coefficients = rest[pivot].iter().map(|entry| entry / &weight).collect_vec();
        for row in &mut rest {
            spend(50 * basis.len() * (1 + squares.len()))?;
            let multiple = row[pivot].clone();
            row.iter_mut().zip(&coefficients).for_each(|(entry, of)| *entry -= &multiple * of);
        }
        squares.push(Square { weight, coefficients });
    }
    Ok(squares)
}
