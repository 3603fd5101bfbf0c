//! Rouillier's rational univariate representation: the solutions as functions of the roots of one polynomial.

use itertools::Itertools;

use super::quotient::{Quotient, Vector};
use crate::algebra::dense::Dense;
use crate::algebra::number::{content, integers};
use crate::algebra::{Int, Poly, Rat, Var};
use crate::budget::{Interruptible, spend};

/// A linear form takes a different value at each complex solution, and a real one just at the real ones.
pub struct Representation {
    /// Its roots are those values.
    eliminant: Dense,
    /// For each power of the form below the degree of the eliminant, the traces of its standard multiples.
    traces: Vec<Vec<Rat>>,
}

impl Representation {
    pub fn of(ring: &mut Quotient) -> Interruptible<Representation> {
        let standard =
            ring.standard.iter().map(|at| Poly::term(Int::ONE, at.clone())).collect_vec();
        let mut trace = vec![Rat::ZERO; standard.len()];
        for ((at, left), (diagonal, right)) in
            standard.iter().enumerate().cartesian_product(standard.iter().enumerate())
        {
            let Vector { values, denominator } = ring.coordinates(&left.mul(right)?)?;
            trace[at] += Rat::from_parts_signed(values[diagonal].clone(), denominator);
        }
        let mut solutions = None;
        // Two solutions agree in `Σ baseⁱ xᵢ` for only a few bases.
        for base in 0u32.. {
            let form = ring
                .vars
                .iter()
                .fold(Poly::zero(), |form, &var| &form.scale(&base.into()) + &Poly::var(var));
            let products = standard.iter().map(|poly| ring.coordinates(&poly.mul(&form)?));
            let products: Vec<Vector> = products.collect::<Interruptible<_>>()?;
            let mut traces = vec![trace.clone()];
            for power in 0..standard.len() {
                traces.push(apply(&traces[power], &products)?);
            }
            let eliminant =
                from_power_sums(&traces.iter().map(|row| row[0].clone()).collect_vec())?
                    .square_free_part()?;
            if eliminant.degree() < standard.len() && solutions.is_none() {
                solutions = Some(count_solutions(ring, &standard, &trace)?);
            }
            if eliminant.degree() == solutions.unwrap_or(standard.len()) {
                traces.truncate(eliminant.degree());
                return Ok(Representation { eliminant, traces });
            }
        }
        unreachable!("some form separates finitely many points")
    }

    pub fn eliminant(&self, var: Var) -> Poly {
        self.eliminant.to_poly(var)
    }

    /// Polynomials in `var` whose quotient at a root of the eliminant is the value of `poly` at its solution.
    pub fn fraction(&self, ring: &mut Quotient, poly: &Poly, var: Var) -> Interruptible<[Poly; 2]> {
        let vectors = [ring.coordinates(poly)?, ring.coordinates(&Poly::one())?];
        let traces = self
            .traces
            .iter()
            .map(|row| apply(row, &vectors))
            .collect::<Interruptible<Vec<_>>>()?;
        let traces = integers(&traces.concat());
        spend(50 * traces.len() * traces.len())?;
        // `Σ value · multiplicity · eliminant / (var - root)` over the solutions, multiplied out.
        Ok([0, 1].map(|side| {
            let coefficient = |exponent: usize| {
                let own = traces.iter().skip(side).step_by(2);
                self.eliminant[exponent + 1..].iter().zip(own).map(|(a, b)| a * b).sum::<Int>()
            };
            (0..self.eliminant.degree()).map(coefficient).collect::<Dense>().to_poly(var)
        }))
    }
}

/// The values of a linear `functional` at `vectors`.
fn apply(functional: &[Rat], vectors: &[Vector]) -> Interruptible<Vec<Rat>> {
    let mut scaled = integers(&[functional, &[Rat::ONE]].concat());
    let scale = scaled.pop().unwrap_or(Int::ONE);
    let column = scaled
        .into_iter()
        .map(|value| Vector { values: vec![value], denominator: Int::ONE })
        .collect_vec();
    let value = |vector: &Vector| {
        let Vector { values, denominator } =
            Vector::sum(1, vector.values.iter().zip(&column), &vector.denominator)?;
        Ok(Rat::from_parts_signed(values[0].clone(), denominator * &scale))
    };
    vectors.iter().map(value).collect()
}

/// The polynomial whose roots have these sums of their 0th, 1st, … powers, by Newton's identities.
fn from_power_sums(sums: &[Rat]) -> Interruptible<Dense> {
    let mut coefficients = vec![Rat::ONE];
    for count in 1..sums.len() {
        let pairs = integers(&[&coefficients[..], &[Rat::ONE]].concat());
        let (denominator, values) =
            pairs.split_last().map_or((Int::ONE, Vec::new()), |(last, rest)| {
                (last.clone(), rest.iter().rev().cloned().collect())
            });
        let sum = apply(&sums[1..=count], &[Vector { values, denominator }])?;
        coefficients.push(-&sum[0] / Rat::from(count));
    }
    Ok(integers(&coefficients).into_iter().rev().collect::<Dense>().normalized())
}

/// The number of distinct complex solutions, which is the rank of Hermite's matrix.
fn count_solutions(ring: &mut Quotient, standard: &[Poly], trace: &[Rat]) -> Interruptible<usize> {
    let mut echelon: Vec<(usize, Vector)> = Vec::new();
    for left in standard {
        let products = standard.iter().map(|right| ring.coordinates(&left.mul(right)?));
        let values = integers(&apply(trace, &products.collect::<Interruptible<Vec<_>>>()?)?);
        let mut row = Vector { values, denominator: Int::ONE };
        for (pivot, other) in &echelon {
            let parts = [(&other.values[*pivot], &row), (&-&row.values[*pivot], other)];
            let values = Vector::sum(standard.len(), parts.into_iter(), &Int::ONE)?.values;
            let content = content(values.iter()).max(Int::ONE);
            row.values = values.into_iter().map(|value| value / &content).collect();
        }
        echelon
            .extend(row.values.iter().position(|value| !value.is_zero()).map(|pivot| (pivot, row)));
    }
    Ok(echelon.len())
}
