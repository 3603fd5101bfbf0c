//! Repeats a trace modulo batches of primes, and checks that every entry vanishes that it takes to be zero.

use itertools::Itertools;

use super::order::Terms;
use super::trace::{Round, Trace};
use crate::algebra::modular::{Accumulator, Lanes, Primes, ZEROS};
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
    rounds: usize,
}

impl Image {
    /// Computes the results of `round`. Returns the factors with which its reducers and its results add up to each of
    /// its sources, or `None` if one of the primes takes another course.
    pub fn replay(&mut self, round: &Round) -> Interruptible<Option<Vec<Lanes>>> {
        let primes = &self.primes;
        let mut is_kept = vec![false; round.width];
        round
            .reductions
            .iter()
            .flat_map(|of| &of.result.columns)
            .for_each(|&at| is_kept[at as usize] = true);
        let kept = is_kept.iter().positions(|&is_kept| is_kept).collect_vec();
        let leads =
            round.reductions.iter().map(|of| kept.partition_point(|&at| at < of.result.lead()));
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
    pub generators: Vec<Terms>,
    images: Vec<Image>,
    /// The number of the first batch that has not been used.
    pub next_batch: usize,
}

impl Replay {
    pub fn new(trace: Trace, generators: Vec<Terms>, next_batch: usize) -> Replay {
        Replay { trace, generators, images: Vec::new(), next_batch }
    }

    /// Runs `task` on the image at `position`, after so many `rounds`. If either fails, later primes take that position.
    pub fn with_image<T>(
        &mut self,
        position: usize,
        rounds: usize,
        mut task: impl FnMut(&mut Image, &Trace) -> Interruptible<Option<T>>,
    ) -> Traced<T> {
        let mut failures = 0;
        while failures < FAILED_BATCHES {
            while self.images.len() <= position {
                let primes = Primes::batch(self.next_batch)?;
                let reduce = |terms: &Terms| primes.reduce_all(terms.iter().map(|term| &term.1));
                let mut elements = self.generators.iter().map(reduce).collect_vec();
                elements.resize(self.trace.supports.len(), Vec::new());
                self.images.push(Image { primes, elements, rounds: 0 });
                self.next_batch += 1;
            }
            let image = &mut self.images[position];
            while image.rounds < rounds && image.replay(&self.trace.rounds[image.rounds])?.is_some()
            {
                image.rounds += 1;
            }
            if image.rounds >= rounds
                && let Some(result) = task(image, &self.trace)?
            {
                return Ok(result);
            }
            self.images.remove(position);
            failures += 1;
        }
        Err(Halt::Unlucky)
    }

    /// The same after all rounds.
    pub fn with_basis<T>(
        &mut self,
        position: usize,
        mut task: impl FnMut(&Image) -> Interruptible<Option<T>>,
    ) -> Traced<T> {
        self.with_image(position, self.trace.rounds.len(), |image, _| task(image))
    }

    /// The primes at `position`, and the factors and the coefficients of the results of one round there.
    pub fn round(&mut self, position: usize, number: usize) -> Traced<(Primes, [Vec<Lanes>; 2])> {
        self.with_image(position, number, |image, trace| {
            let round = &trace.rounds[number];
            let Some(factors) = image.replay(round)? else { return Ok(None) };
            image.rounds = image.rounds.max(number + 1);
            let results = round.reductions.iter().flat_map(|of| &image.elements[of.result.element]);
            Ok(Some((image.primes, [factors, results.copied().collect()])))
        })
    }
}
