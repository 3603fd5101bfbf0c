//! Gröbner bases. A run modulo a prime shows which reductions matter, and those are repeated exactly.

mod buchberger;
mod order;
mod quotient;
mod reduction;
mod univariate;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use self::buchberger::{Buchberger, Source};
use self::order::{Exponents, Variables};
pub use self::quotient::Quotient;
use self::reduction::{Integers, Ring, Terms};
pub use self::univariate::Representation;
use super::modular::Field;
use super::{Poly, Term, Var};
use crate::budget::{Interruptible, spend};

/// The complex solutions of some equations.
pub enum Variety {
    /// There are none, because of the equations at these positions.
    Empty(Vec<usize>),
    /// There are equally many, with their multiplicities, for all values of the parameters.
    Finite(Quotient),
    /// There seem to be infinitely many, their number depends on the parameters, or the numbers are out of reach.
    Unknown,
}

/// The ideal of some equations. Its computation can go on after a stop.
pub struct Ideal {
    vars: Variables,
    generators: Vec<Terms<Integers>>,
    modular: Buchberger<Field>,
    /// The exact forms of some elements of the modular run.
    replayed: BTreeMap<usize, Terms<Integers>>,
    exact: Option<Buchberger<Integers>>,
}

impl Ideal {
    /// `None` if there are too many variables, or their degrees are too high.
    pub fn new(
        equations: &[Poly],
        is_unknown: impl Fn(Var) -> bool,
    ) -> Interruptible<Option<Ideal>> {
        spend(30 * equations.iter().map(|poly| poly.terms().len()).sum::<usize>())?;
        let (unknowns, parameters) = equations
            .iter()
            .flat_map(Poly::vars)
            .sorted()
            .dedup()
            .partition(|&var| is_unknown(var));
        let vars = Variables { parameters, unknowns };
        let fits = vars.fit()
            && equations.iter().all(|poly| poly.total_degree() <= Exponents::HIGHEST_DEGREE);
        Ok(Field::large_primes(0).next().filter(|_| fits).map(|field| Ideal {
            generators: equations.iter().map(|poly| Integers.terms(poly, &vars)).collect(),
            modular: Buchberger::new(
                field,
                equations.iter().map(|poly| field.terms(poly, &vars)).collect(),
            ),
            replayed: BTreeMap::new(),
            exact: None,
            vars,
        }))
    }

    pub fn variety(&mut self) -> Interruptible<Variety> {
        if !self.modular.complete()? {
            return Ok(Variety::Unknown);
        }
        let leads = self
            .modular
            .minimal
            .iter()
            .map(|&at| self.vars.unpack(self.modular.lead(at)))
            .collect_vec();
        if quotient::standard_monomials(&leads, &self.vars).is_none() || !self.replay()? {
            return Ok(Variety::Unknown);
        }
        if leads.iter().any(|lead| lead.is_one()) {
            let sources =
                self.replayed.keys().filter_map(|&at| match self.modular.elements[at].source {
                    Source::Generator(position) => Some(position),
                    Source::Pair(..) => None,
                });
            return Ok(Variety::Empty(sources.sorted().collect()));
        }
        // What vanished modulo the prime need not be zero, so the exact algorithm has the last word.
        let exact = self.exact.get_or_insert_with(|| {
            let basis = self.modular.minimal.iter().map(|at| &self.replayed[at]);
            let basis = basis.chain(&self.generators).cloned().collect();
            Buchberger::new(Integers, basis)
        });
        if !exact.complete()? {
            return Ok(Variety::Unknown);
        }
        let basis = exact.minimal.iter().map(|&at| exact.elements[at].terms.clone()).collect();
        Ok(Quotient::new(basis, self.vars.clone())?.map_or(Variety::Unknown, Variety::Finite))
    }

    /// Members of the ideal that are a Gröbner basis modulo a prime, and so most likely one of the ideal.
    pub fn basis(&mut self) -> Interruptible<Vec<Poly>> {
        if !self.modular.complete()? || !self.replay()? {
            return Ok(Vec::new());
        }
        let poly = |at| {
            let terms = self.replayed[at].iter().cloned();
            Poly::from_terms(terms.map(|(powers, coefficient)| Term {
                monomial: self.vars.unpack(powers),
                coefficient,
            }))
        };
        Ok(self.modular.minimal.iter().map(poly).collect())
    }

    /// Repeats the steps that lead to the modular basis over the integers. Returns false if the prime was unlucky.
    fn replay(&mut self) -> Interruptible<bool> {
        let elements = &self.modular.elements;
        let mut needed: BTreeSet<usize> = self.modular.minimal.iter().copied().collect();
        for (at, element) in elements.iter().enumerate().rev() {
            if needed.contains(&at) {
                needed.extend(&element.divisors);
                if let Source::Pair(a, b) = element.source {
                    needed.extend([a, b]);
                }
            }
        }
        for at in needed.into_iter().skip(self.replayed.len()) {
            let mut terms = match elements[at].source {
                Source::Generator(position) => self.generators[position].clone(),
                Source::Pair(a, b) => {
                    Integers.s_polynomial(&self.replayed[&a], &self.replayed[&b])?
                }
            };
            let divisors = elements[at].divisors.iter().map(|at| &self.replayed[at]).collect_vec();
            Integers.reduce(&mut terms, &divisors, |_, _| ())?;
            if terms.first().map(|lead| lead.0) != Some(self.modular.lead(at)) {
                return Ok(false);
            }
            Integers.normalise(&mut terms);
            self.replayed.insert(at, terms);
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Int;

    #[test]
    fn a_trace_is_believed_only_as_far_as_its_exact_replay_goes() {
        let [x, y] = [0, 1].map(|at| Poly::var(Var::new(at)));
        let square = &x.pow(2).unwrap() - &Poly::one();
        // Modulo the prime the second equation is `x = 0`, which the first one contradicts.
        let prime = Int::from(Field::large_primes(0).next().unwrap().prime());
        let mut unlucky =
            Ideal::new(&[square.clone(), &y.scale(&prime) - &x], |_| true).unwrap().unwrap();
        assert!(matches!(unlucky.variety(), Ok(Variety::Unknown)));

        let equations = [square, &y - &x, x.mul(&y).unwrap()];
        let [mut whole, mut corrupt] =
            [(); 2].map(|()| Ideal::new(&equations, |_| true).unwrap().unwrap());
        assert!(matches!(whole.variety(), Ok(Variety::Empty(core)) if core == [0, 1, 2]));
        corrupt.modular.complete().unwrap();
        corrupt.modular.elements.last_mut().unwrap().divisors.clear();
        assert!(matches!(corrupt.variety(), Ok(Variety::Unknown)));
    }
}
