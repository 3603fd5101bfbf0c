//! Repeats a trace modulo batches of primes, and checks that every entry vanishes that it takes to be zero.

use std::ops::Range;

use itertools::Itertools;

use super::element::ByElement;
use super::order::PackedPoly;
use super::trace::{Reduction, Round, Trace};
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
    pub elements: ByElement<Vec<Lanes>>,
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
        let (primes, mut factors) = (self.primes, Vec::new());
        let mut echelon = Echelon::new(&primes, round);
        let mut sums = Accumulator::new(&primes, round.width);
        for reduction in &round.reductions {
            spend(10 + reduction.reducers.len() + round.width / 3)?;
            let source = &reduction.source;
            sums.add_sparse(primes.one(), &self.elements[source.element], &source.columns);
            for reducer in reduction.reducers.iter().map(|&at| &round.reducers[at]) {
                let factor = sums.take(reducer.lead());
                let tail = &self.elements[reducer.element][1..];
                sums.add_sparse(primes.neg(factor), tail, &reducer.columns[1..]);
                factors.push(factor);
            }
            let rest = echelon.columns.iter().map(|&at| sums.take(at)).collect_vec();
            // In the reduced echelon form, the factor of a result is the entry in its leading column.
            factors.extend(echelon.leads.iter().map(|&at| rest[at]));
            if !sums.clear() || !echelon.push(&rest) {
                return Ok(None);
            }
        }
        for (at, Reduction { result, .. }) in round.reductions.iter().enumerate().rev() {
            spend(10 + echelon.columns.len() / 4)?;
            let Some(entries) = echelon.back_substitute(at, &result.columns) else {
                return Ok(None);
            };
            self.elements[result.element] = entries;
        }
        Ok(Some(factors))
    }
}

/// The results of a round as dense rows, over the only columns that outlast its reducers.
struct Echelon<'a> {
    primes: &'a Primes,
    columns: Vec<usize>,
    /// The position among those at which each result is to lead.
    leads: Vec<usize>,
    /// They are monic, and zero where those before them lead.
    rows: Vec<Vec<Lanes>>,
    sums: Accumulator<'a>,
}

impl<'a> Echelon<'a> {
    fn new(primes: &'a Primes, round: &Round) -> Echelon<'a> {
        let results = || round.reductions.iter().map(|reduction| &reduction.result);
        let mut is_kept = vec![false; round.width];
        results().flat_map(|result| &result.columns).for_each(|&at| is_kept[at as usize] = true);
        let columns = is_kept.iter().positions(|&is_kept| is_kept).collect_vec();
        let leads = results().map(|own| columns.partition_point(|&at| at < own.lead())).collect();
        let sums = Accumulator::new(primes, columns.len());
        Echelon { primes, columns, leads, rows: Vec::new(), sums }
    }

    /// Reduces the next row by those before it. False if it then leads elsewhere than in the trace.
    fn push(&mut self, row: &[Lanes]) -> bool {
        self.sums.add_dense(self.primes.one(), row, 0);
        let (mut row, lead) = (self.remainder(0), self.leads[self.rows.len()]);
        let inverse = self.primes.invert(row[lead]);
        let Some(inverse) = inverse.filter(|_| row[..lead].iter().all(|&x| x == ZEROS)) else {
            return false;
        };
        self.primes.scale(&mut row[lead..], inverse);
        self.rows.push(row);
        true
    }

    /// Reduces a row by those after it, and gives its entries in the columns of its `support`. `None` if it has others.
    fn back_substitute(&mut self, at: usize, support: &[u32]) -> Option<Vec<Lanes>> {
        self.sums.add_dense(self.primes.one(), &self.rows[at], 0);
        self.rows[at] = self.remainder(at + 1);
        let (mut entries, mut support) =
            (Vec::with_capacity(support.len()), support.iter().peekable());
        for (&column, &entry) in self.columns.iter().zip(&self.rows[at]) {
            if support.next_if(|&&own| own as usize == column).is_some() {
                entries.push(entry);
            } else if entry != ZEROS {
                return None;
            }
        }
        Some(entries)
    }

    /// Takes what the rows from `first` on leave of the sums.
    fn remainder(&mut self, first: usize) -> Vec<Lanes> {
        for (row, &lead) in self.rows.iter().zip(&self.leads).skip(first) {
            let factor = self.sums.take(lead);
            if factor != ZEROS {
                self.sums.add_dense(self.primes.neg(factor), row, lead + 1);
            }
        }
        self.sums.take_all()
    }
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
                let elements = self.trace.supports.alike(self.generators.iter().map(reduce));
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
