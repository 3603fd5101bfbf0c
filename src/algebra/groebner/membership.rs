//! Proves that the elements of a trace have counterparts in the ideal over the rationals, with the same monomials.
//!
//! In a round, each source is a sum of multiples of the reducers and the results. The factors and the results are lifted
//! to fractions. Without denominators, these identities hold modulo every prime, and so exactly once the product of the
//! primes exceeds both sides. The sources are independent modulo the reducers, and as many as the results. So the
//! results lie in the span of the rows.

use itertools::Itertools;

use super::order::{PackedPoly, PackedTerm};
use super::replay::{Replay, RoundImage, Traced};
use crate::algebra::Int;
use crate::algebra::modular::{Fractions, Size};
use crate::algebra::number::{bits, content, gcd};
use crate::budget::{Interruptible, spend};

/// It can go on after a stop.
#[derive(Default)]
pub struct Membership {
    proved: Vec<ProvedRound>,
    /// The numbers of the next round, so far.
    factors: Fractions,
    results: Fractions,
}

/// The coefficients of its results.
struct ProvedRound {
    results: Fractions,
    size: Size,
}

/// A common denominator of some rows, and a bound on the binary logarithm of their entries.
#[derive(Clone)]
struct RowBound {
    denominator: Int,
    magnitude: usize,
}

impl RowBound {
    /// The bound for these rows and some of this `size`.
    fn with(self, size: &Size) -> RowBound {
        RowBound {
            denominator: &size.denominator / gcd(&size.denominator, &self.denominator)
                * self.denominator,
            magnitude: self.magnitude.max((size.bits + 1).saturating_sub(bits(&size.denominator))),
        }
    }
}

impl Membership {
    /// Proves the first `rounds`.
    pub fn prove(&mut self, replay: &mut Replay, rounds: usize) -> Traced<()> {
        while self.proved.len() < rounds {
            let (number, inputs) = (self.proved.len(), self.inputs(replay)?);
            let round = &replay.trace.rounds[number];
            let summands = 1 + round.reducers.len() + round.reductions.len();
            let mut needed = 0;
            let size = loop {
                if let Some(size) = self.exact_size(&inputs, summands, &mut needed)? {
                    break size;
                }
                for image in replay.round(self.results.count(), number)? {
                    self.include(image)?;
                }
            };
            self.factors = Fractions::default();
            self.proved.push(ProvedRound { results: std::mem::take(&mut self.results), size });
        }
        Ok(())
    }

    fn include(
        &mut self,
        RoundImage { primes, factors, results }: RoundImage,
    ) -> Interruptible<()> {
        // After a stop between the two, this is the same batch again: the replay serves nothing else until the proof ends.
        if self.factors.count() == self.results.count() {
            self.factors.include(primes, factors)?;
        }
        self.results.include(primes, results)
    }

    /// The size of the results, if the primes so far prove the identities, which have so many `summands`. The bits
    /// that are `needed` for that are those of a bound on both sides, by the last guess.
    fn exact_size(
        &mut self,
        inputs: &RowBound,
        summands: usize,
        needed: &mut usize,
    ) -> Interruptible<Option<Size>> {
        if self.results.precision() < *needed || self.factors.count() != self.results.count() {
            return Ok(None);
        }
        let Some(results) = self.results.guess()? else { return Ok(None) };
        let Some(factors) = self.factors.guess()? else { return Ok(None) };
        let rows = inputs.clone().with(&results);
        let factor = factors.bits.max(bits(&factors.denominator));
        *needed = factor + bits(&rows.denominator) + rows.magnitude + bits(&summands.into());
        let is_exact = self.results.precision() >= *needed
            && self.results.confirm()?
            && self.factors.confirm()?;
        Ok(is_exact.then_some(results))
    }

    /// The bound for the sources and reducers of the next round.
    fn inputs(&self, replay: &Replay) -> Interruptible<RowBound> {
        let rounds = &replay.trace.rounds;
        let inputs = rounds[self.proved.len()].inputs().sorted().dedup().collect_vec();
        let given = inputs.iter().filter_map(|input| input.as_generator(replay.generators.len()));
        let given = given.flat_map(|at| &replay.generators[at]);
        let magnitude = given.map(|term| bits(&term.coefficient)).max().unwrap_or(0);
        let mut rows = RowBound { denominator: Int::ONE, magnitude };
        for (round, ProvedRound { size, .. }) in rounds.iter().zip(&self.proved) {
            spend(round.reductions.len())?;
            if round.results().any(|element| inputs.binary_search(&element).is_ok()) {
                rows = rows.with(size);
            }
        }
        Ok(rows)
    }

    /// Members of the ideal with the monomials of the modular basis, and positive leading coefficients.
    pub fn basis(&mut self, replay: &mut Replay) -> Traced<Vec<PackedPoly>> {
        self.prove(replay, replay.trace.rounds.len())?;
        let (trace, mut basis) = (&replay.trace, Vec::new());
        for (round, ProvedRound { results, .. }) in trace.rounds.iter().zip(&self.proved) {
            // The supports of the results that are in the basis, and where their coefficients are among all of the round.
            let (mut wanted, mut positions, mut start) = (Vec::new(), Vec::new(), 0);
            for element in round.results() {
                let support = &trace.supports[element];
                if trace.basis.contains(&element) {
                    wanted.push(support);
                    positions.extend(start..start + support.len());
                }
                start += support.len();
            }
            if wanted.is_empty() {
                continue;
            }
            let mut numerators = results.numerators(positions.into_iter())?.into_iter();
            for support in wanted {
                let own = numerators.by_ref().take(support.len()).collect_vec();
                let divisor = content(own.iter()) * own[0].signum();
                let term = |(&monomial, value): (_, Int)| PackedTerm {
                    monomial,
                    coefficient: value / &divisor,
                };
                let terms = support.iter().zip(own).map(term);
                basis.push(terms.filter(|term| !term.coefficient.is_zero()).collect());
            }
        }
        Ok(basis)
    }
}
