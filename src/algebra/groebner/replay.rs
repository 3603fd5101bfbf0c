//! Repeats a trace modulo batches of primes, and checks that every entry vanishes that it takes to be zero.

use std::ops::Range;

use itertools::Itertools;

use super::order::PackedPoly;
use super::trace::{Round, Trace};
use crate::algebra::modular::{Accumulator, Lanes, Primes, Workers, ZEROS};
use crate::algebra::tuning::FAILED_BATCHES;
use crate::budget::{Interruptible, Stop, spend};

/// Why a computation along a trace ends early.
#[derive(Debug)]
pub enum Halt {
    Stop(Stop),
    /// The trace does not seem to be that of the rationals.
    Unlucky,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

pub type Traced<T> = Result<T, Halt>;

/// The elements of the first rounds, modulo one batch.
pub struct Image {
    pub primes: Primes,
    /// The coefficients that go with the supports of the trace.
    pub elements: Vec<Vec<Lanes>>,
    /// So many have been repeated.
    rounds: usize,
}

impl Image {
    /// Catches up with the first `rounds`. False if one of the primes takes another course.
    fn advance(&mut self, trace: &Trace, rounds: usize) -> Interruptible<bool> {
        while self.rounds < rounds && self.replay(&trace.rounds[self.rounds])?.is_some() {
            self.rounds += 1;
        }
        Ok(self.rounds >= rounds)
    }

    /// Computes the results of `round`. Returns the factors with which its reducers and its results add up to each of
    /// its sources, or `None` if one of the primes takes another course.
    fn replay(&mut self, round: &Round) -> Interruptible<Option<Vec<Lanes>>> {
        let primes = &self.primes;
        // Only the columns of the results outlast the reducers. The elimination takes place in those, on dense rows.
        let mut is_kept = vec![false; round.width];
        round
            .reductions
            .iter()
            .flat_map(|own| &own.result.columns)
            .for_each(|&at| is_kept[at as usize] = true);
        let kept = is_kept.iter().positions(|&is_kept| is_kept).collect_vec();
        let leads =
            round.reductions.iter().map(|own| kept.partition_point(|&at| at < own.result.lead()));
        let leads = leads.collect_vec();

        let (mut wide, mut narrow) =
            (Accumulator::new(primes, round.width), Accumulator::new(primes, kept.len()));
        let (mut factors, mut rows) = (Vec::new(), Vec::<Vec<Lanes>>::new());
        for (reduction, &lead) in round.reductions.iter().zip(&leads) {
            spend(10 + reduction.reducers.len() + round.width / 3)?;
            let source = &reduction.source;
            wide.add_sparse(primes.one(), &self.elements[source.element], &source.columns);
            for reducer in reduction.reducers.iter().map(|&at| &round.reducers[at]) {
                let factor = wide.take(reducer.lead());
                wide.add_sparse(
                    primes.neg(factor),
                    &self.elements[reducer.element][1..],
                    &reducer.columns[1..],
                );
                factors.push(factor);
            }
            let rest = kept.iter().map(|&at| wide.take(at)).collect_vec();
            if !wide.clear() {
                return Ok(None);
            }
            // In the reduced echelon form, the factor of a result is the entry in its leading column.
            factors.extend(leads.iter().map(|&at| rest[at]));
            let mut row = eliminate(primes, &mut narrow, &rest, rows.iter().zip(&leads));
            let Some(inverse) =
                primes.invert(row[lead]).filter(|_| row[..lead].iter().all(|&x| x == ZEROS))
            else {
                return Ok(None);
            };
            primes.scale(&mut row[lead..], inverse);
            rows.push(row);
        }
        // Back substitution. What it leaves must lie in the columns that the trace has for the result.
        for (at, reduction) in round.reductions.iter().enumerate().rev() {
            spend(10 + kept.len() / 4)?;
            rows[at] =
                eliminate(primes, &mut narrow, &rows[at], rows.iter().zip(&leads).skip(at + 1));
            let mut columns = reduction.result.columns.iter().peekable();
            let mut element = Vec::with_capacity(columns.len());
            for (&column, &entry) in kept.iter().zip(&rows[at]) {
                if columns.next_if(|&&own| own as usize == column).is_some() {
                    element.push(entry);
                } else if entry != ZEROS {
                    return Ok(None);
                }
            }
            self.elements[reduction.result.element] = element;
        }
        Ok(Some(factors))
    }
}

/// Clears the leading columns of monic `others` in `row`. Each of them is zero in the leading columns of those before it.
fn eliminate<'a>(
    primes: &Primes,
    sums: &mut Accumulator,
    row: &[Lanes],
    others: impl Iterator<Item = (&'a Vec<Lanes>, &'a usize)>,
) -> Vec<Lanes> {
    sums.add_dense(primes.one(), row, 0);
    for (other, &lead) in others {
        let factor = sums.take(lead);
        if factor != ZEROS {
            sums.add_dense(primes.neg(factor), other, lead + 1);
        }
    }
    sums.take_all()
}

/// A trace with its images so far.
pub struct Replay {
    pub trace: Trace,
    pub generators: Vec<PackedPoly>,
    images: Vec<Image>,
    /// The number of the first batch that has not been used.
    pub next_batch: usize,
    pub workers: Workers,
}

/// One round modulo one batch.
pub struct RoundImage {
    pub primes: Primes,
    /// Those with which the reducers and the results add up to each source.
    pub factors: Vec<Lanes>,
    /// The coefficients of all results.
    pub results: Vec<Lanes>,
}

impl Replay {
    pub fn new(
        trace: Trace,
        generators: Vec<PackedPoly>,
        next_batch: usize,
        threads: usize,
    ) -> Replay {
        Replay { trace, generators, images: Vec::new(), next_batch, workers: Workers::new(threads) }
    }

    /// The positions of the images from `first` on that are worth taking at once.
    pub fn step_from(&self, first: usize) -> Range<usize> {
        first..first + self.workers.batches()
    }

    /// The results of `task` on the images at some `positions`, after so many `rounds`. They end before the first image
    /// at which either fails. If that is the first of all, later primes take its position, so there is a result.
    fn with_images<T: Send>(
        &mut self,
        positions: Range<usize>,
        rounds: usize,
        task: impl Fn(&mut Image, &Trace) -> Interruptible<Option<T>> + Sync,
    ) -> Traced<Vec<T>> {
        for _ in 0..FAILED_BATCHES {
            while self.images.len() < positions.end {
                let primes = Primes::batch(self.next_batch)?;
                let reduce = |terms: &PackedPoly| {
                    primes.reduce_all(terms.iter().map(|term| &term.coefficient))
                };
                let mut elements = self.generators.iter().map(reduce).collect_vec();
                elements.resize(self.trace.supports.len(), Vec::new());
                self.images.push(Image { primes, elements, rounds: 0 });
                self.next_batch += 1;
            }
            let (trace, task) = (&self.trace, &task);
            let jobs = self.images[positions.clone()].iter_mut().map(|image| {
                move || if image.advance(trace, rounds)? { task(image, trace) } else { Ok(None) }
            });
            let results =
                self.workers.run(jobs)?.into_iter().map_while(|result| result).collect_vec();
            if !results.is_empty() {
                return Ok(results);
            }
            self.images.remove(positions.start);
        }
        Err(Halt::Unlucky)
    }

    /// The same after all rounds.
    pub fn with_bases<T: Send>(
        &mut self,
        positions: Range<usize>,
        task: impl Fn(&Image) -> Interruptible<Option<T>> + Sync,
    ) -> Traced<Vec<T>> {
        self.with_images(positions, self.trace.rounds.len(), |image, _| task(image))
    }

    /// The round with this `number` modulo the batch at `position`, and perhaps modulo the next ones.
    pub fn round(&mut self, position: usize, number: usize) -> Traced<Vec<RoundImage>> {
        self.with_images(self.step_from(position), number, |image, trace| {
            let round = &trace.rounds[number];
            let Some(factors) = image.replay(round)? else { return Ok(None) };
            image.rounds = image.rounds.max(number + 1);
            let results = round.results().flat_map(|element| &image.elements[element]);
            Ok(Some(RoundImage {
                primes: image.primes,
                factors,
                results: results.copied().collect(),
            }))
        })
    }
}
