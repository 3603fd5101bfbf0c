//! Proves that the points of a parametrisation solve some equations.
//!
//! Substituted and freed of its denominator, an equation must be a multiple of the eliminant. The quotient is lifted from
//! its residues. The identity holds modulo every prime, and so exactly once the product of the primes exceeds both sides.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::order::{Exponents, Terms};
use crate::algebra::modular::{Fractions, Lanes, Primes, ZEROS};
use crate::algebra::number::{bits, norm_bits};
use crate::algebra::real::Parametrisation;
use crate::budget::{Interruptible, spend};

/// It can go on after a stop.
#[derive(Default)]
pub struct Substitution {
    quotients: Fractions,
    next_batch: usize,
}

impl Substitution {
    /// The numerators are those of the `unknowns`, and of lower degrees than the eliminant, as is the denominator.
    pub fn vanishes(
        &mut self,
        equations: &[Terms],
        unknowns: &[Exponents],
        points: &Parametrisation,
    ) -> Interruptible<bool> {
        let polys = points.numerators.iter().chain([&points.denominator]);
        let (eliminant, norm) =
            (&points.eliminant, polys.map(|poly| norm_bits(poly.iter())).max().unwrap_or(0));
        let length = |terms: &Terms| {
            norm_bits(terms.iter().map(|term| &term.1)) + degree(terms) as usize * norm
        };
        let (left, divisor) =
            (equations.iter().map(length).max().unwrap_or(0), norm_bits(eliminant.iter()));
        loop {
            if self.quotients.precision() > left
                && let Some(size) = self.quotients.guess()?
                && self.quotients.precision()
                    > (left + bits(&size.denominator)).max(size.bits + divisor)
                && self.quotients.confirm()?
            {
                return Ok(true);
            }
            let primes = Primes::batch(self.next_batch)?;
            let mut monic = primes.reduce_all(eliminant.iter());
            if let Some(inverse) = primes.invert(monic[eliminant.degree()]) {
                primes.scale(&mut monic, inverse);
                let (mut values, mut quotients) =
                    (Values::new(&primes, unknowns, points), Vec::new());
                for equation in equations {
                    let [quotient, remainder] = primes.divide(&values.of(equation)?, &monic)?;
                    if remainder.iter().any(|&coefficient| coefficient != ZEROS) {
                        return Ok(false);
                    }
                    quotients.extend(quotient);
                }
                primes.scale(&mut quotients, inverse);
                self.quotients.include(primes, quotients)?;
            }
            self.next_batch += 1;
        }
    }
}

fn degree(terms: &Terms) -> u32 {
    terms.first().map_or(0, |lead| lead.0.degree())
}

/// The products of the numerators, modulo one batch.
struct Values<'a> {
    primes: &'a Primes,
    unknowns: &'a [Exponents],
    denominator: Vec<Lanes>,
    products: FxHashMap<Exponents, Vec<Lanes>>,
}

impl<'a> Values<'a> {
    fn new(primes: &'a Primes, unknowns: &'a [Exponents], points: &Parametrisation) -> Values<'a> {
        let polys = points.numerators.iter().chain([&points.denominator]);
        let mut residues =
            primes.reduce_all(polys.clone().flat_map(|poly| poly.iter())).into_iter();
        let mut polys = polys.map(|poly| {
            residues
                .by_ref()
                .take(poly.len())
                .pad_using(points.eliminant.degree(), |_| ZEROS)
                .collect_vec()
        });
        let mut products: FxHashMap<_, _> = unknowns.iter().copied().zip(&mut polys).collect();
        products.insert(Exponents::ONE, vec![primes.one()]);
        Values { primes, unknowns, denominator: polys.next().unwrap_or_default(), products }
    }

    fn product(&mut self, monomial: Exponents) -> Interruptible<&[Lanes]> {
        spend(5)?;
        if !self.products.contains_key(&monomial) {
            let divisors = self.unknowns.iter().filter(|unknown| unknown.divides(monomial));
            let known = divisors
                .max_by_key(|&&unknown| self.products.contains_key(&monomial.over(unknown)));
            let unknown = *known.expect("the product for 1 is known");
            self.product(monomial.over(unknown))?;
            let product = self
                .primes
                .product(&self.products[&monomial.over(unknown)], &self.products[&unknown])?;
            self.products.insert(monomial, product);
        }
        Ok(&self.products[&monomial])
    }

    /// By Horner's rule in the denominator.
    fn of(&mut self, equation: &Terms) -> Interruptible<Vec<Lanes>> {
        let (primes, mut sum) = (self.primes, vec![ZEROS]);
        let coefficients = primes.reduce_all(equation.iter().map(|term| &term.1));
        let mut terms = equation.iter().map(|term| term.0).zip(coefficients).rev().peekable();
        for degree in 0..=degree(equation) {
            if degree > 0 {
                sum = primes.product(&sum, &self.denominator)?;
            }
            while let Some((monomial, coefficient)) =
                terms.next_if(|term| term.0.degree() == degree)
            {
                primes.add_multiple(&mut sum, coefficient, self.product(monomial)?);
            }
        }
        Ok(sum)
    }
}
