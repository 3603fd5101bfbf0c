//! The Hankel minors of a quotient of polynomials modulo a prime, by Euclid's algorithm.
//!
//! `Hₖ(F)` is the determinant of the `k × k` Hankel matrix of the coefficients of `1/x, 1/x², …` in `F`. If those
//! begin with `c / xᵈ`, then `Hₖ(F)` is zero below `d`, and `H_{d+k}(F) = ± c^{d+2k} Hₖ(-1/F)` (Frobenius).

use crate::algebra::modular::{Field, Residue, trimmed};
use crate::budget::{Interruptible, spend};

/// A numerator and a denominator, so that all inversions can be done at once.
pub type Fraction = [Residue; 2];

/// `aⁿ⁻ᵐ⁺²ᵏ Hₖ(g / f)` for `k` from 1 to `m`, which are the principal subresultant coefficients up to their signs.
/// The formal degrees are `m` and `n ≥ m - 1`, and `a` leads `f`. If it is zero, so must be what leads `g`.
pub fn minors(field: Field, f: &[Residue], g: &[Residue]) -> Interruptible<Vec<Fraction>> {
    let (degree, one) = (f.len() - 1, field.one());
    let mut minors = vec![[0, one]; degree];
    if f[degree] == 0 {
        debug_assert_eq!(g.last(), Some(&0), "the first column of each determinant is zero");
        return Ok(minors);
    }
    spend(10 + f.len() * (g.len() + 12) / 3)?;
    let times = |a: Fraction, b: Fraction| [0, 1].map(|at| field.mul(a[at], b[at]));
    // The minor `done + k` is `scale · ratioᵏ · Hₖ(g / f)`.
    let mut scale = [field.pow(f[degree], (g.len() - degree) as u64), f[degree]];
    let mut ratio = [field.mul(f[degree], f[degree]), one];
    let (mut f, mut g, mut done) = (f.to_vec(), g.to_vec(), 0);
    loop {
        let (&leading, lower) = f.split_last().expect("the denominator is not zero");
        while g.len() >= f.len() {
            let (top, offset) = (field.neg(g[g.len() - 1]), g.len() - f.len());
            g.pop();
            g[..offset].iter_mut().for_each(|own| *own = field.mul(*own, leading));
            for (own, &other) in g[offset..].iter_mut().zip(lower) {
                *own = field.combine([(*own, leading), (top, other)]);
            }
            ratio[1] = field.mul(ratio[1], leading);
        }
        g = trimmed(g);
        let Some(&top) = g.last() else { return Ok(minors) };
        let (gap, first) = (f.len() - g.len(), [top, leading]);
        ratio = times(ratio, first);
        scale = (0..gap).fold(scale, |scale, _| times(scale, ratio));
        if gap % 4 >= 2 {
            scale[0] = field.neg(scale[0]);
        }
        ratio = times(ratio, [field.neg(top), leading]);
        done += gap;
        minors[done - 1] = scale;
        std::mem::swap(&mut f, &mut g);
    }
}
