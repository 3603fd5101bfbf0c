//! Bounds on the degrees and coefficients of a resultant.

use crate::algebra::number::norm_bits;
use crate::algebra::{Monomial, Poly};

/// Covers the rounding errors of the bounds, which stay far below 2⁴⁰.
const MARGIN: f64 = 1e-2;

pub fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A bound on the `degree` of any monomial of the resultant. `degree` is additive.
pub fn degree_bound(f: &[Poly], g: &[Poly], degree: impl Fn(&Monomial) -> u32) -> usize {
    let size = |c: &Poly| c.terms().iter().map(|term| degree(&term.monomial)).max().unwrap_or(0);
    (size_bound(f, g, |c| size(c).into()) + MARGIN) as usize
}

/// The like bound from below.
pub fn order_bound(f: &[Poly], g: &[Poly], degree: impl Fn(&Monomial) -> u32) -> usize {
    let size = |c: &Poly| c.terms().iter().map(|term| degree(&term.monomial)).min().unwrap_or(0);
    (-size_bound(f, g, |c| -f64::from(size(c))) - MARGIN).ceil() as usize
}

/// A bound on the bits of the coefficients: Hadamard's inequality on the unit torus.
pub fn bit_bound(f: &[Poly], g: &[Poly]) -> usize {
    let size = |c: &Poly| norm_bits(c.terms().iter().map(|term| &term.coefficient)) as f64;
    let row = |poly: &[Poly]| (poly.iter().filter(|c| !c.is_zero()).count() as f64).log2() / 2.0;
    let rows = (g.len() - 1) as f64 * row(f) + (f.len() - 1) as f64 * row(g);
    (size_bound(f, g, size) + rows + MARGIN).ceil() as usize
}

/// A bound on the `degree` of any monomial of any minor of the Sylvester matrix.
pub fn minor_bound(f: &[Poly], g: &[Poly], degree: impl Fn(&Monomial) -> u32) -> usize {
    over_rows(f, g, |row| {
        row.iter().flat_map(Poly::terms).map(|term| degree(&term.monomial)).max().unwrap_or(0)
            as usize
    })
}

/// The same for the bits of its coefficients.
pub fn minor_bit_bound(f: &[Poly], g: &[Poly]) -> usize {
    over_rows(f, g, |row| norm_bits(row.iter().flat_map(Poly::terms).map(|term| &term.coefficient)))
}

fn over_rows(f: &[Poly], g: &[Poly], size: impl Fn(&[Poly]) -> usize) -> usize {
    (g.len() - 1) * size(f) + (f.len() - 1) * size(g)
}

/// A bound on the sum of the sizes along any diagonal of the Sylvester matrix.
///
/// Scaling the variable adds `slope · i` to the size of coefficient `i`, and `slope · m · n` to
/// that sum. Every slope gives a bound, and the best is one of the Newton polygons' slopes.
fn size_bound(f: &[Poly], g: &[Poly], size: impl Fn(&Poly) -> f64) -> f64 {
    let (m, n) = ((f.len() - 1) as f64, (g.len() - 1) as f64);
    let (f, g) = (upper_hull(f, &size), upper_hull(g, &size));
    let top = |hull: &[(f64, f64)], slope: f64| {
        hull.iter().map(|(i, size)| size + slope * i).fold(f64::MIN, f64::max)
    };
    let edges = f.windows(2).chain(g.windows(2));
    let slopes = edges.map(|edge| (edge[0].1 - edge[1].1) / (edge[1].0 - edge[0].0)).chain([0.0]);
    slopes.map(|s| n * top(&f, s) + m * top(&g, s) - s * m * n).fold(f64::MAX, f64::min)
}

fn upper_hull(poly: &[Poly], size: impl Fn(&Poly) -> f64) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (i, coefficient) in poly.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        let c = (i as f64, size(coefficient));
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (c.0 - a.0) <= (c.1 - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push(c);
    }
    hull
}
