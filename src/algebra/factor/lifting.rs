//! Lifting the factors at an anchor to all variables, by Hensel lifting in planes.
//!
//! Each factor is scaled to have the leading coefficient of the whole polynomial, so that this
//! need not be distributed among them beforehand.

use crate::algebra::dense::Dense;
use crate::algebra::modular::{Anchor, Field, Plane, PlaneProblem, Residue, interpolate, trimmed};
use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, spend};

/// The factors of `poly` that restrict to `images`, if there are such and no choice is unlucky.
/// The polynomial is normalized, and primitive in `main`.
pub fn lift_factors(
    poly: &Poly,
    main: Var,
    anchor: &Anchor,
    mut images: Vec<Dense>,
) -> Interruptible<Option<Vec<Poly>>> {
    // The largest factor is what remains after dividing by the others.
    images.sort_by_key(|image| (image.len(), image.max_bits()));
    images.pop();
    let problem = ScaledFactors { leading: poly.leading_coefficient(main), anchor, images };
    let Some(coefficients) = interpolate(&problem, &[poly], anchor, poly.divisor_bits())? else {
        return Ok(None);
    };
    let mut rest = poly.clone();
    let mut factors = Vec::new();
    for coefficients in problem.by_factor(&coefficients) {
        let factor = Poly::from_coefficients(main, coefficients).primitive_in(main)?;
        let Some(quotient) = rest.divide(&factor)? else { return Ok(None) };
        rest = quotient;
        factors.push(factor);
    }
    // A divisor whose restriction is irreducible and of the same degree is irreducible.
    for (factor, image) in factors.iter().zip(&problem.images) {
        if anchor.restrict(factor)?.normalized() != *image {
            return Ok(None);
        }
    }
    factors.push(rest);
    Ok(Some(factors))
}

/// The unknowns are the coefficients of all factors but one, in a row.
struct ScaledFactors<'a> {
    leading: Poly,
    anchor: &'a Anchor,
    images: Vec<Dense>,
}

impl ScaledFactors<'_> {
    fn by_factor<'a, T>(&'a self, mut unknowns: &'a [T]) -> impl Iterator<Item = &'a [T]> {
        self.images.iter().filter_map(move |image| unknowns.split_off(..image.len()))
    }
}

impl PlaneProblem for ScaledFactors<'_> {
    fn start(&self, field: Field) -> Interruptible<Option<Vec<Residue>>> {
        let [leading] = self.anchor.image(field, &self.leading)?[..] else { return Ok(None) };
        let monic = self.images.iter().flat_map(|image| field.monic(field.reduce_all(image)));
        Ok(Some(monic.map(|x| field.mul(x, leading)).collect()))
    }

    fn extend(
        &self,
        field: Field,
        inputs: &[Plane],
        at: Residue,
        known: &[Residue],
    ) -> Interruptible<Option<Plane>> {
        // One more term than a true factor can have exposes a false one.
        let precision = inputs[0].iter().map(Vec::len).max().unwrap_or(0) + 1;
        let mut rest = inputs[0].clone();
        for row in &mut rest {
            spend(1)?;
            field.shift(row, at);
        }
        let leading = rest[rest.len() - 1].clone();
        if leading[0] == 0 {
            return Ok(None);
        }
        let inverse = invert_series(field, &leading, precision);
        for row in &mut rest {
            *row = multiply_series(field, row, &inverse, precision)?;
        }
        let mut unknowns = Vec::new();
        for start in self.by_factor(known) {
            let Some([factor, cofactor]) = split_series(field, &rest, start)? else {
                return Ok(None);
            };
            rest = cofactor;
            for row in factor {
                let mut row = trimmed(multiply_series(field, &row, &leading, precision)?);
                if row.len() == precision {
                    return Ok(None);
                }
                field.shift(&mut row, field.neg(at));
                unknowns.push(row);
            }
        }
        Ok(Some(unknowns))
    }
}

fn multiply_series(
    field: Field,
    a: &[Residue],
    b: &[Residue],
    precision: usize,
) -> Interruptible<Vec<Residue>> {
    spend(3 + precision * (10 + a.len().min(b.len())) / 20)?;
    Ok((0..precision).map(|k| field.convolve(a, b, k)).collect())
}

fn invert_series(field: Field, series: &[Residue], precision: usize) -> Vec<Residue> {
    let first = field.invert(series[0]);
    let mut inverse = vec![first];
    for k in 1..precision {
        inverse.push(field.neg(field.mul(first, field.convolve(&inverse, series, k))));
    }
    trimmed(inverse)
}

/// Splits a monic polynomial over power series into the factor that begins as `start`, and its cofactor.
fn split_series(
    field: Field,
    poly: &Plane,
    start: &[Residue],
) -> Interruptible<Option<[Plane; 2]>> {
    if start.last() == Some(&0) {
        return Ok(None);
    }
    let column = |k: usize| poly.iter().map(|row| row[k]).collect::<Vec<Residue>>();
    let g_start = field.monic(start.to_vec());
    let h_start = field.quotient(&column(0), &g_start);
    let Some([s, t]) = field.bezout(&g_start, &h_start)? else { return Ok(None) };
    let series = |start: &[Residue]| start.iter().map(|&x| vec![x]).collect::<Plane>();
    let (mut g, mut h) = (series(&g_start), series(&h_start));
    for k in 1..poly[0].len() {
        let mut error = column(k);
        for (i, g_row) in g.iter().enumerate() {
            spend(h.len() * (8 + k) / 14)?;
            for (slot, h_row) in error[i..].iter_mut().zip(&h) {
                *slot = field.sub(*slot, field.convolve(g_row, h_row, k));
            }
        }
        let error = trimmed(error);
        for (factor, start, cofactor) in [(&mut g, &g_start, &t), (&mut h, &h_start, &s)] {
            let correction = field.product_modulo(&error, cofactor, start);
            for (i, row) in factor.iter_mut().enumerate() {
                row.push(correction.get(i).copied().unwrap_or(0));
            }
        }
    }
    Ok(Some([g, h]))
}
