//! Rouillier's rational univariate representation: the solutions as functions of the roots of one polynomial.

use itertools::Itertools;

use super::quotient::{Quotient, Vector};
use crate::algebra::dense::Dense;
use crate::algebra::number::{content, integers, product_work, words};
use crate::algebra::{Int, Poly, Rat, Var};
use crate::budget::{Interruptible, spend};

/// A linear form takes a different value at each complex solution, and a real one just at the real ones.
pub struct Representation {
    /// Its roots are those values.
    eliminant: Dense,
    /// For each power of the form below the degree of the eliminant, the traces of its standard multiples.
    traces: Vec<Vector>,
}

fn entry(vector: &Vector, at: usize) -> Rat {
    Rat::from_parts_signed(vector.values[at].constant_term(), vector.denominator.clone())
}

impl Representation {
    /// The ring has no parameters.
    pub fn of(ring: &mut Quotient) -> Interruptible<Representation> {
        let (trace, mut solutions) = (ring.trace()?, None);
        // Two solutions agree in `Σ baseⁱ xᵢ` for only a few bases.
        for base in 0u32.. {
            let form = ring
                .unknowns()
                .iter()
                .fold(Poly::zero(), |form, &var| &form.scale(&base.into()) + &Poly::var(var));
            let (products, mut traces) = (ring.multiples(&form)?, vec![trace.clone()]);
            for power in 0..ring.dimension() {
                traces.push(traces[power].apply(&products)?);
            }
            let eliminant = from_power_sums(&traces.iter().map(|row| entry(row, 0)).collect_vec())?
                .square_free_part()?;
            if eliminant.degree() < ring.dimension() && solutions.is_none() {
                solutions = Some(rank(ring.trace_form(&Poly::one())?)?);
            }
            if eliminant.degree() == solutions.unwrap_or(ring.dimension()) {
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
        let pairs: Vec<Vector> = self.traces.iter().map(|row| row.apply(&vectors)).try_collect()?;
        let traces = integers(
            &pairs.iter().flat_map(|pair| [0, 1].map(|side| entry(pair, side))).collect_vec(),
        );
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

/// The polynomial whose roots have these sums of their 0th, 1st, … powers, by Newton's identities.
fn from_power_sums(sums: &[Rat]) -> Interruptible<Dense> {
    let mut coefficients = vec![Rat::ONE];
    for count in 1..sums.len() {
        let length = words(sums[count].numerator());
        spend(count * (30 + 20 * product_work(length, length)))?;
        let products = coefficients.iter().rev().zip(&sums[1..]).map(|(a, b)| a * b);
        coefficients
            .push(-products.fold(Rat::ZERO, |sum, product| sum + product) / Rat::from(count));
    }
    Ok(integers(&coefficients).into_iter().rev().collect::<Dense>().normalized())
}

/// The rank of a matrix of constants.
fn rank(matrix: Vec<Vec<Poly>>) -> Interruptible<usize> {
    let mut echelon: Vec<(usize, Vec<Int>)> = Vec::new();
    for row in matrix {
        let mut row = row.iter().map(Poly::constant_term).collect_vec();
        for (pivot, other) in &echelon {
            spend(row.len() * 4 * product_work(words(&other[*pivot]), words(&row[*pivot])))?;
            let values = row
                .iter()
                .zip(other)
                .map(|(a, b)| a * &other[*pivot] - b * &row[*pivot])
                .collect_vec();
            let content = content(values.iter()).max(Int::ONE);
            row = values.into_iter().map(|value| value / &content).collect();
        }
        echelon.extend(row.iter().position(|value| !value.is_zero()).map(|pivot| (pivot, row)));
    }
    Ok(echelon.len())
}
