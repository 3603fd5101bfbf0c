//! The minimal polynomial `m` of `x = -a(t) / b(t)`, where `t` is a root of an irreducible `g`.
//!
//! A resultant would have coefficients that are `deg g` times too long. But the steps of Horner's rule for `m(x)` are
//! algebraic integers, and times `g′` they are polynomials `uₖ` with short coefficients. They are lifted from their residues
//! together with `m` and the quotients in `b · (uₖ₊₁ - mₖ₊₁ · g′) + a · uₖ = g · quotient`. These identities hold exactly
//! once the product of the primes exceeds both sides, and the last `uₖ` is zero. Powers of `x` that are independent modulo
//! a prime are so over the rationals, so no lower degree would do.

use std::array;

use itertools::Itertools;

use crate::algebra::dense::Dense;
use crate::algebra::modular::{Fractions, LANES, Lanes, Primes, Recurrence, ZEROS, trimmed};
use crate::algebra::number::{bits, norm_bits};
use crate::budget::{Interruptible, spend};

pub fn minimal_polynomial(a: &Dense, b: &Dense, g: &Dense) -> Interruptible<Dense> {
    let slope = g.derivative();
    let factor = norm_bits(a.iter().chain(b.iter())) + norm_bits(slope.iter()) + 1;
    let factor = factor.max(norm_bits(g.iter())) + 1;
    let (mut fractions, mut degree) = (Fractions::default(), 1);
    for number in 0.. {
        let primes = Primes::batch(number)?;
        let Some((own, residues)) = image(&primes, [a, b, g, &slope])? else { continue };
        if own > degree {
            (fractions, degree) = (Fractions::default(), own);
        } else if own < degree {
            continue;
        }
        fractions.include(primes, residues)?;
        // The denominator counts too: it is the leading coefficient, which must not vanish modulo all the primes.
        let needed = fractions.guess()?.map(|size| size.bits.max(bits(&size.denominator)) + factor);
        if needed.is_some_and(|needed| needed <= fractions.precision()) && fractions.confirm()? {
            break;
        }
    }
    Ok(Dense::new(fractions.numerators(0..=degree)?).normalized())
}

/// The degree of the monic `m`, and its coefficients followed by those of the steps and quotients. `None` for bad primes.
fn image(primes: &Primes, polys: [&Dense; 4]) -> Interruptible<Option<(usize, Vec<Lanes>)>> {
    let (size, length) = (polys[2].degree(), polys[0].len().max(polys[1].len()));
    let [mut a, mut b, mut monic, slope] = polys.map(|poly| primes.reduce_all(poly.iter()));
    [&mut a, &mut b].into_iter().for_each(|poly| poly.resize(length, ZEROS));
    let Some(inverse) = primes.invert(monic[size]) else { return Ok(None) };
    primes.scale(&mut monic, inverse);
    let Some(mut column) = element(primes, &a, &b, &monic)? else { return Ok(None) };
    let mut rows = vec![Vec::new(); size];
    for _ in 0..size {
        spend(size)?;
        rows.iter_mut().zip(&column).for_each(|(row, &entry)| row.push(entry));
        column.rotate_right(1);
        let top = std::mem::replace(&mut column[0], ZEROS);
        primes.add_multiple(&mut column, primes.neg(top), &monic[..size]);
    }
    let times_x = |poly: &[Lanes]| {
        spend(size).map(|()| rows.iter().map(|row| primes.dot(row, poly)).collect_vec())
    };

    let mut rng = fastrand::Rng::with_seed(primes.primes()[0].into());
    let (functional, mut power) =
        ((0..size).map(|_| primes.random(&mut rng)).collect_vec(), vec![primes.one()]);
    let next_moment = || {
        let moment = primes.dot(&functional, &power);
        power = times_x(&power)?;
        Ok(moment)
    };
    let Some(Recurrence { minimal, .. }) = Recurrence::of(primes, size, next_moment)? else {
        return Ok(None);
    };

    let (mut all, mut step) = (minimal.clone(), slope.clone());
    for &coefficient in minimal.iter().rev().skip(1) {
        let product = times_x(&step)?;
        let mut sum = primes.product(&b, &product)?;
        primes.add_multiple(&mut sum, primes.one(), &primes.product(&a, &step)?);
        let [mut quotient, remainder] = primes.divide(&sum, &monic)?;
        debug_assert!(remainder.iter().all(|&entry| entry == ZEROS));
        primes.scale(&mut quotient, inverse);
        step = product;
        primes.add_multiple(&mut step, coefficient, &slope);
        all.extend(quotient.iter().chain(&step));
    }
    Ok(step.iter().all(|&entry| entry == ZEROS).then(|| (minimal.len() - 1, all)))
}

/// `-a / b` modulo `monic`. Euclid's algorithm may take another course for each prime.
fn element(
    primes: &Primes,
    a: &[Lanes],
    b: &[Lanes],
    monic: &[Lanes],
) -> Interruptible<Option<Vec<Lanes>>> {
    let mut values = Vec::new();
    for at in 0..LANES {
        let (field, modulus) = primes.lane(at, monic);
        let [a, b] = [a, b].map(|poly| field.remainder(trimmed(primes.lane(at, poly).1), &modulus));
        let Some([inverse, _]) = field.bezout(&b, &modulus)? else { return Ok(None) };
        let negated = |x| (-field.lift(x)).rem_euclid(field.prime() as i64) as u32;
        values.push(
            field.product_modulo(&a, &inverse, &modulus).into_iter().map(negated).collect_vec(),
        );
    }
    let coefficient =
        |k| primes.residues(array::from_fn(|at| values[at].get(k).copied().unwrap_or(0)));
    Ok(Some((0..monic.len() - 1).map(coefficient).collect()))
}
