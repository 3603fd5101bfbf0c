//! Resultants and discriminants, and the choice among the ways to compute them.
//!
//! Within this module a polynomial is the list of its coefficients in the eliminated variable,
//! constant first.

mod bezout;
mod bounds;
mod chain;
mod grading;
mod grid;
mod hankel;

pub use bezout::determinant;
pub(super) use chain::{pseudo_divide, subresultants};

use super::power;
use super::product::{Product, sum_of_products};
use super::substitution::homogeneous_value;
use super::{Poly, Var};
use crate::algebra::tuning::{MINOR_DEGREE, SPARSE_ATTEMPT_DIVISOR};
use crate::budget::{Interruptible, with_work_limit};
use grid::Grid;

impl Poly {
    /// `lc(divisor)ᵉ · self mod divisor` in `var`, with `e = max(deg self - deg divisor + 1, 0)`.
    pub fn pseudo_remainder(&self, divisor: &Poly, var: Var) -> Interruptible<Poly> {
        if self.degree(var) < divisor.degree(var) {
            return Ok(self.clone());
        }
        let remainder =
            chain::pseudo_remainder(self.coefficients(var), &divisor.coefficients(var))?;
        Ok(Poly::from_coefficients(var, &remainder))
    }

    pub fn resultant(&self, other: &Poly, var: Var) -> Interruptible<Poly> {
        if self.is_zero() || other.is_zero() {
            return Ok(Poly::zero());
        }
        resultant(&self.coefficients(var), &other.coefficients(var))
    }

    /// The leading coefficient, and the signed principal subresultant coefficients with `other`, which has
    /// a lower degree. Wherever the first is not zero, their permanences less their variations are the
    /// Cauchy index of `other / self` (Sturm and Habicht). The work doubles with each degree.
    pub fn sturm_habicht(&self, other: &Poly, var: Var) -> Interruptible<Vec<Poly>> {
        let (f, leading) = (self.coefficients(var), self.leading_coefficient(var));
        let minors = bezout::principal_minors(&f, other.coefficients(var))?;
        let divided = minors[1..].iter().map(|minor| minor.divide_exactly(&leading));
        [Ok(leading.clone())].into_iter().chain(divided).collect()
    }

    /// Wherever this polynomial keeps its degree, the permanences less the variations of the sequence are the sum of
    /// the signs of `weight` at its real roots. `None` if there are too many other variables to interpolate in.
    pub fn tarski_sequence(&self, weight: &Poly, var: Var) -> Interruptible<Option<Vec<Poly>>> {
        let (f, g) = (self.coefficients(var), self.derivative(var).mul(weight)?.coefficients(var));
        let Some(grid) = Grid::for_minors(&f, &g) else { return Ok(None) };
        // Each minor is a multiple of the leading coefficient, and its quotient has the sign of this power of it.
        let leading = self.leading_coefficient(var);
        let mut sequence = vec![leading.pow(weight.degree(var) % 2)?];
        for minor in grid.determinants()? {
            sequence.push(minor.divide_exactly(&leading)?);
        }
        Ok(Some(sequence))
    }

    /// The discriminant: one for degree one, and zero for degree zero.
    pub fn discriminant(&self, var: Var) -> Interruptible<Poly> {
        match &self.coefficients(var)[..] {
            [_] => Ok(Poly::zero()),
            [_, _] => Ok(Poly::one()),
            [c, b, a] => {
                sum_of_products(&[Product::plus(b, b), Product::minus(&a.scale(&4.into()), c)])
            }
            f => discriminant(f),
        }
    }
}

/// With `f` of degree `n` made homogeneous, the resultant of its two partial derivatives is
/// `±nⁿ⁻²` times the discriminant. That spares the division by the leading coefficient.
fn discriminant(f: &[Poly]) -> Interruptible<Poly> {
    let n = f.len() - 1;
    let by_x: Vec<Poly> = (1..=n).map(|i| f[i].scale(&i.into())).collect();
    let by_y: Vec<Poly> = (0..n).map(|i| f[i].scale(&(n - i).into())).collect();
    let by_y = chain::trimmed(by_y);
    if by_y.is_empty() {
        return Ok(Poly::zero());
    }
    let missing = by_x[n - 1].pow((n - by_y.len()) as u32)?;
    let scale = power(&n.into(), n as u32 - 2)? * if n % 4 < 2 { 1 } else { -1 };
    resultant(&by_x, &by_y)?.mul(&missing)?.divide_exactly(&Poly::constant(scale))
}

fn resultant(f: &[Poly], g: &[Poly]) -> Interruptible<Poly> {
    let (m, n) = (f.len() - 1, g.len() - 1);
    if m < n {
        return resultant(g, f).map(|swapped| if m * n % 2 == 1 { -&swapped } else { swapped });
    }
    match g {
        [constant] => return constant.pow(m as u32),
        [b, a] => return homogeneous_value(f, b, &-a),
        _ => {}
    }
    let stride = common_stride(f, g);
    if stride > 1 {
        let deflate = |poly: &[Poly]| poly.iter().step_by(stride).cloned().collect::<Vec<_>>();
        return resultant(&deflate(f), &deflate(g))?.pow(stride as u32);
    }
    let sparse =
        || if m <= MINOR_DEGREE { bezout::resultant(f, g) } else { chain::resultant(f, g) };
    // The cost of the grid is known beforehand, and that of sparse arithmetic is not.
    let Some(grid) = Grid::new(f, g) else { return sparse() };
    if grid.is_sparse()
        && let Some(resultant) = with_work_limit(grid.work() / SPARSE_ATTEMPT_DIVISOR, sparse)?
    {
        return Ok(resultant);
    }
    grid.resultant()
}

/// The greatest `k` such that both are polynomials in the `k`-th power of the variable.
fn common_stride(f: &[Poly], g: &[Poly]) -> usize {
    let used = f.iter().enumerate().chain(g.iter().enumerate()).filter(|(_, c)| !c.is_zero());
    used.fold(0, |stride, (exponent, _)| bounds::gcd(stride, exponent))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::random_poly;
    use crate::algebra::{Monomial, Term};

    /// Multiplies each term by powers of two more variables, which make the polynomial homogeneous
    /// under two gradings.
    fn graded(poly: &Poly) -> Poly {
        Poly::from_terms(poly.terms().iter().map(|Term { monomial, coefficient }| {
            let first = Monomial::power(Var::new(5), 7 - monomial.total_degree());
            let second = Monomial::power(Var::new(6), 2 * monomial.degree(Var::new(1)) + 1);
            Term { monomial: &(monomial * &first) * &second, coefficient: coefficient.clone() }
        }))
    }

    #[test]
    fn the_three_methods_agree() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut compared = 0;
        while compared < 300 {
            let (vars, homogeneous) = (rng.usize(1..4), rng.bool());
            let mut pair = [(); 2].map(|()| {
                let poly = random_poly(&mut rng, vars, 6, 40);
                if homogeneous { graded(&poly) } else { poly }.coefficients(Var::new(0))
            });
            pair.sort_by_key(Vec::len);
            let [g, f] = &pair;
            if g.len() > 1 {
                let expected = chain::resultant(f, g);
                assert_eq!(bezout::resultant(f, g), expected);
                assert_eq!(Grid::new(f, g).unwrap().resultant(), expected);
                compared += 1;
            }
        }
    }
}
