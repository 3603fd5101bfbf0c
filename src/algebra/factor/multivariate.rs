//! Factoring in several variables: contents, square-free parts, then lifting from one variable.

use super::lifting::lift_factors;
use crate::algebra::dense::Dense;
use crate::algebra::modular::{Anchor, Field};
use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, spend};

/// The irreducible factors of a normalized polynomial that no variable divides.
pub fn factor(poly: Poly) -> Interruptible<Vec<(Poly, u32)>> {
    let mut factors = Vec::new();
    let mut pending = vec![(poly, 1)];
    while let Some((poly, multiplicity)) = pending.pop() {
        spend(poly.terms().len())?;
        let repeated = |(part, count): (Poly, u32)| (part, count * multiplicity);
        match split(poly)? {
            Split::Irreducible(parts) => factors.extend(parts.into_iter().map(repeated)),
            Split::Coprime(parts) => pending.extend(parts.into_iter().map(repeated)),
        }
    }
    Ok(factors)
}

/// Normalized divisors with their multiplicities.
enum Split {
    Irreducible(Vec<(Poly, u32)>),
    Coprime(Vec<(Poly, u32)>),
}

fn split(poly: Poly) -> Interruptible<Split> {
    if poly.is_linear() {
        return Ok(Split::Irreducible(Vec::from_iter((!poly.is_constant()).then_some((poly, 1)))));
    }
    let degrees = poly.degrees();
    let lowest = *degrees.powers().iter().min_by_key(|power| power.exponent).expect("not constant");
    let main = lowest.var;
    if degrees.powers().len() == 1 {
        let factors = Dense::from_poly(&poly).factor()?.into_iter();
        return Ok(Split::Irreducible(
            factors.map(|(f, count)| (f.to_poly(main), count)).collect(),
        ));
    }
    let content = poly.content_in(main)?;
    if !content.is_constant() {
        return Ok(Split::Coprime(vec![(poly.divide_exactly(&content)?, 1), (content, 1)]));
    }
    if lowest.exponent == 1 {
        return Ok(Split::Irreducible(vec![(poly, 1)]));
    }
    split_primitive(poly, main)
}

fn split_primitive(poly: Poly, main: Var) -> Interruptible<Split> {
    let vars = poly.vars();
    let degree = poly.degree(main) as usize;
    let mut square_free = false;
    // By Hilbert's irreducibility theorem, the factors stay irreducible at almost every anchor.
    for (attempt, field) in Field::large_primes(0).enumerate() {
        let anchor = Anchor::new(main, &vars, attempt);
        let restriction = anchor.restrict(&poly)?.normalized();
        let image = field.reduce_all(&restriction);
        if image.len() <= degree {
            continue;
        }
        if field.gcd(image.clone(), field.derivative(&image))?.len() > 1 {
            if !square_free && let Some(parts) = square_free_parts(&poly, main)? {
                return Ok(Split::Coprime(parts));
            }
            square_free = true;
            continue;
        }
        let images: Vec<Dense> = restriction.factor()?.into_iter().map(|(f, _)| f).collect();
        if images.len() == 1 {
            break;
        }
        if let Some(factors) = lift_factors(&poly, main, &anchor, images)? {
            return Ok(Split::Irreducible(factors.into_iter().map(|f| (f, 1)).collect()));
        }
    }
    Ok(Split::Irreducible(vec![(poly, 1)]))
}

/// Yun's decomposition of a polynomial that is primitive in `main`; `None` if it is square-free.
fn square_free_parts(poly: &Poly, main: Var) -> Interruptible<Option<Vec<(Poly, u32)>>> {
    let derivative = poly.derivative(main);
    let repeated = poly.gcd(&derivative)?;
    if repeated.is_constant() {
        return Ok(None);
    }
    let mut rest = poly.divide_exactly(&repeated)?;
    let mut slope = derivative.divide_exactly(&repeated)?;
    let mut parts = Vec::new();
    let mut multiplicity = 0;
    while !rest.is_constant() {
        multiplicity += 1;
        slope = &slope - &rest.derivative(main);
        let part = rest.gcd(&slope)?;
        if !part.is_constant() {
            (rest, slope) = (rest.divide_exactly(&part)?, slope.divide_exactly(&part)?);
            parts.push((part, multiplicity));
        }
    }
    Ok(Some(parts))
}
