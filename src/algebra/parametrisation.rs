//! Points whose coordinates are rational functions of the roots of one polynomial, and the proof that they solve equations.
//!
//! Substituted and freed of its denominator, an equation must be a multiple of the eliminant. The quotient is lifted from
//! its residues. The identity holds modulo every prime, and so exactly once the product of the primes exceeds both sides.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::dense::Dense;
use super::modular::{Fractions, Lanes, Primes, Workers, ZEROS};
use super::number::{bits, norm_bits};
use super::{Monomial, Poly, Term, Var};
use crate::budget::{Interruptible, spend};

/// A point for each root of the square-free `eliminant`, at which `denominator` is not zero. Variable `i` stands for
/// the quotient with `numerators[i]`.
#[derive(Clone)]
pub struct Parametrisation {
    pub eliminant: Dense,
    pub denominator: Dense,
    pub numerators: Vec<Dense>,
}

impl Parametrisation {
    /// `poly` at the points, times the denominator to a `degree` that no term exceeds.
    pub fn numerator_of(&self, poly: &Poly, degree: u32) -> Interruptible<Dense> {
        let mut sum = Dense::default();
        for Term { monomial, coefficient } in poly.terms() {
            let numerators = monomial.powers().iter().flat_map(|power| {
                std::iter::repeat_n(&self.numerators[power.var.index()], power.exponent as usize)
            });
            let mut factors = numerators.pad_using(degree as usize, |_| &self.denominator);
            sum = sum.sub(&factors.try_fold(Dense::new(vec![-coefficient]), |a, b| a.mul(b))?);
        }
        Ok(sum)
    }

    fn polys(&self) -> impl Iterator<Item = &Dense> {
        self.numerators.iter().chain([&self.denominator])
    }
}

/// The test of some equations at all points. It can go on after a stop.
#[derive(Default)]
pub struct Substitution {
    quotients: Fractions,
    next_batch: usize,
}

/// What one batch of primes shows.
enum Division {
    /// The coefficients of the quotients of all equations.
    Exact(Primes, Vec<Lanes>),
    Inexact,
    /// A prime divides the leading coefficient of the eliminant.
    Impossible,
}

impl Substitution {
    /// Whether all `equations` vanish at all `points`.
    pub fn vanishes(
        &mut self,
        equations: &[Poly],
        points: &Parametrisation,
        workers: &mut Workers,
    ) -> Interruptible<bool> {
        let coordinate_bits = points.polys().map(|poly| norm_bits(poly.iter())).max().unwrap_or(0);
        let substituted_bits = |equation: &Poly| {
            norm_bits(equation.terms().iter().map(|term| &term.coefficient))
                + equation.total_degree() as usize * coordinate_bits
        };
        let dividend_bits = equations.iter().map(substituted_bits).max().unwrap_or(0);
        let divisor_bits = norm_bits(points.eliminant.iter());
        loop {
            if self.quotients.precision() > dividend_bits
                && let Some(size) = self.quotients.guess()?
                && self.quotients.precision()
                    > (dividend_bits + bits(&size.denominator)).max(size.bits + divisor_bits)
                && self.quotients.confirm()?
            {
                return Ok(true);
            }
            let batches: Vec<Primes> =
                (self.next_batch..).take(workers.batches()).map(Primes::batch).try_collect()?;
            let jobs = batches.into_iter().map(|primes| move || divide(equations, points, primes));
            for division in workers.run(jobs)? {
                match division {
                    Division::Exact(primes, quotients) => {
                        self.quotients.include(primes, quotients)?
                    }
                    Division::Inexact => return Ok(false),
                    Division::Impossible => {}
                }
                self.next_batch += 1;
            }
        }
    }
}

/// Divides the substituted `equations` by the eliminant.
fn divide(equations: &[Poly], points: &Parametrisation, primes: Primes) -> Interruptible<Division> {
    let mut monic = primes.reduce_all(points.eliminant.iter());
    let Some(inverse) = primes.invert(monic[points.eliminant.degree()]) else {
        return Ok(Division::Impossible);
    };
    primes.scale(&mut monic, inverse);
    let (mut values, mut quotients) = (Values::new(&primes, points), Vec::new());
    for equation in equations {
        let [quotient, remainder] = primes.divide(&values.of(equation)?, &monic)?;
        if remainder.iter().any(|&coefficient| coefficient != ZEROS) {
            return Ok(Division::Inexact);
        }
        quotients.extend(quotient);
    }
    primes.scale(&mut quotients, inverse);
    Ok(Division::Exact(primes, quotients))
}

/// The products of the numerators, modulo one batch. Those of one degree are equally long.
struct Values<'a> {
    primes: &'a Primes,
    denominator: Vec<Lanes>,
    products: FxHashMap<Monomial, Vec<Lanes>>,
}

impl<'a> Values<'a> {
    fn new(primes: &'a Primes, points: &Parametrisation) -> Values<'a> {
        let length = points.polys().map(|poly| poly.len()).max().unwrap_or(0);
        let mut residues =
            primes.reduce_all(points.polys().flat_map(|poly| poly.iter())).into_iter();
        let mut polys = points.polys().map(|poly| {
            residues.by_ref().take(poly.len()).pad_using(length, |_| ZEROS).collect_vec()
        });
        let unknowns = (0..points.numerators.len()).map(|at| Monomial::from(Var::new(at)));
        let mut products: FxHashMap<_, _> = unknowns.zip(&mut polys).collect();
        products.insert(Monomial::one(), vec![primes.one()]);
        Values { primes, denominator: polys.next().unwrap_or_default(), products }
    }

    fn product(&mut self, monomial: &Monomial) -> Interruptible<&[Lanes]> {
        spend(5)?;
        if !self.products.contains_key(monomial) {
            let unknowns = monomial.powers().iter().map(|power| Monomial::from(power.var));
            let (rest, unknown) = unknowns
                .filter_map(|unknown| Some((monomial.divide(&unknown)?, unknown)))
                .max_by_key(|(rest, _)| self.products.contains_key(rest))
                .expect("the product for 1 is known");
            self.product(&rest)?;
            let product = self.primes.product(&self.products[&rest], &self.products[&unknown])?;
            self.products.insert(monomial.clone(), product);
        }
        Ok(&self.products[monomial])
    }

    /// By Horner's rule in the denominator.
    fn of(&mut self, equation: &Poly) -> Interruptible<Vec<Lanes>> {
        let (primes, mut sum) = (self.primes, vec![ZEROS]);
        let coefficients = primes.reduce_all(equation.terms().iter().map(|term| &term.coefficient));
        let terms = equation.terms().iter().map(|term| &term.monomial).zip(coefficients);
        let mut terms = terms.sorted_by_key(|(monomial, _)| monomial.total_degree()).peekable();
        for degree in 0..=equation.total_degree() {
            if degree > 0 {
                sum = primes.product(&sum, &self.denominator)?;
            }
            while let Some((monomial, coefficient)) =
                terms.next_if(|(monomial, _)| monomial.total_degree() == degree)
            {
                primes.add_multiple(&mut sum, coefficient, self.product(monomial)?);
            }
        }
        Ok(sum)
    }
}
