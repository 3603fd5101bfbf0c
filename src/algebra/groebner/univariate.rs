//! Rouillier's rational univariate representation of a radical ideal, and the proof that it has just the solutions.
//!
//! The rounds up to the last fall of degree are proved over the rationals. Each later result has the degree of its rows,
//! so it is the image of a member of that degree. The leading forms of members therefore span in each degree at least as
//! much as they do modulo the prime, and there are at most as many solutions as standard monomials. Substitution shows
//! that many.

use super::ideal::Basis;
use super::krylov::{Moments, Multiplication};
use super::order::Exponents;
use super::replay::{Halt, Replay, Traced};
use crate::algebra::dense::Dense;
use crate::algebra::modular::{Fractions, Lanes, Primes};
use crate::algebra::number::content;
use crate::algebra::parametrisation::{Parametrisation, Substitution};
use crate::algebra::tuning::FORM_TRIES;
use crate::algebra::{Int, Poly};
use crate::budget::Interruptible;

/// The search for a representation along one trace. It can go on after a stop.
pub struct Representation {
    pub standard: Vec<Exponents>,
    unknowns: Vec<Exponents>,
    /// So many linear forms have not separated the solutions.
    tries: usize,
    /// The multiplication by the form that has.
    separating: Option<Multiplication>,
    /// Those of the eliminant, and then those of each numerator.
    coefficients: Fractions,
    candidate: Option<(Parametrisation, Substitution)>,
}

pub enum Outcome {
    Proved(Parametrisation),
    /// The minimal polynomial of the unknown at this position seems to have a multiple root.
    MultipleRoot(usize),
}

enum Separation {
    /// By a form that has another value at each solution.
    Found(Multiplication),
    /// As in an [`Outcome`].
    MultipleRoot(usize),
}

impl Representation {
    pub fn new(standard: Vec<Exponents>, unknowns: Vec<Exponents>) -> Representation {
        let coefficients = Fractions::default();
        Representation {
            standard,
            unknowns,
            tries: 0,
            separating: None,
            coefficients,
            candidate: None,
        }
    }

    /// The ideal of `basis` has all solutions of the `equations`, in which variable `i` is the unknown at position `i`.
    pub fn find(&mut self, basis: &mut Basis, equations: &[Poly]) -> Traced<Outcome> {
        let (replay, dimension) = (&mut basis.replay, self.standard.len());
        let multiplication = match self.separating.take() {
            Some(multiplication) => multiplication,
            None => match self.separate(replay)? {
                Separation::Found(multiplication) => multiplication,
                Separation::MultipleRoot(at) => return Ok(Outcome::MultipleRoot(at)),
            },
        };
        let multiplication = &*self.separating.insert(multiplication);
        basis.membership.prove(replay, replay.trace.rounds_to_last_fall())?;
        let (points, substitution) = match &mut self.candidate {
            Some(candidate) => candidate,
            empty => {
                let read = |primes: &Primes, found: Moments| found.representation(primes);
                lift(replay, multiplication, dimension, &mut self.coefficients, read)?;
                let count = dimension + 1 + dimension * self.unknowns.len();
                let points = parametrisation(self.coefficients.numerators(0..count)?, dimension);
                if !has_distinct_points(&points, &multiplication.form, dimension)? {
                    return Err(Halt::Unlucky);
                }
                empty.insert((points, Substitution::default()))
            }
        };
        if !substitution.vanishes(equations, points, &mut replay.workers)? {
            return Err(Halt::Unlucky);
        }
        // An unknown that is the form itself is written as such, so that its values are the roots.
        let (mut points, form) = (points.clone(), &multiplication.form);
        if let Some(at) = (0..form.len()).find(|&at| *form == axis(at, form.len())) {
            points.numerators[at] = points.denominator.times_variable();
        }
        Ok(Outcome::Proved(points))
    }

    /// Tries linear forms until one has another value at each solution, or an unknown shows a multiple solution.
    fn separate(&mut self, replay: &mut Replay) -> Traced<Separation> {
        while self.tries < FORM_TRIES {
            let multiplication = self.multiplication(replay, self.form())?;
            let (primes, found) = moments(replay, self.tries, &multiplication)?;
            if !found.recurrence.is_square_free(&primes)? {
                for at in (0..self.unknowns.len()).rev() {
                    let multiplication =
                        self.multiplication(replay, axis(at, self.unknowns.len()))?;
                    let (primes, found) = moments(replay, self.tries, &multiplication)?;
                    if !found.recurrence.is_square_free(&primes)? {
                        return Ok(Separation::MultipleRoot(at));
                    }
                }
            } else if found.recurrence.degree() == self.standard.len() {
                // The first try has used the batch with which the lifting begins.
                if self.tries == 0 {
                    self.coefficients.include(primes, found.representation(&primes)?)?;
                }
                return Ok(Separation::Found(multiplication));
            }
            self.tries += 1;
        }
        Err(Halt::Unlucky)
    }

    /// What seems to be the minimal polynomial of the unknown at this position.
    pub fn minimal_polynomial(&self, replay: &mut Replay, at: usize) -> Traced<Dense> {
        let (multiplication, mut coefficients) =
            (self.multiplication(replay, axis(at, self.unknowns.len()))?, Fractions::default());
        let degree = moments(replay, 0, &multiplication)?.1.recurrence.degree();
        lift(replay, &multiplication, degree, &mut coefficients, |_, found| {
            Ok(found.recurrence.minimal)
        })?;
        Ok(Dense::new(coefficients.numerators(0..=degree)?).normalized())
    }

    fn multiplication(&self, replay: &Replay, form: Vec<Int>) -> Interruptible<Multiplication> {
        Multiplication::new(&replay.trace, &self.standard, &self.unknowns, form)
    }

    /// First the least unknown, whose multiples need the fewest reducers. The coefficients of later forms lengthen those
    /// of the result, so they grow slowly. Unknowns that are not standard are linear in the others.
    fn form(&self) -> Vec<Int> {
        let is_standard = |unknown: &Exponents| self.standard.contains(unknown);
        if self.tries == 0 {
            return axis(
                self.unknowns.iter().position(is_standard).unwrap_or(0),
                self.unknowns.len(),
            );
        }
        let (mut rng, range) = (fastrand::Rng::with_seed(self.tries as u64), 2i64 << self.tries);
        let mut coefficient = || Int::from(rng.i64(1..=range) * if rng.bool() { 1 } else { -1 });
        self.unknowns
            .iter()
            .map(|unknown| if is_standard(unknown) { coefficient() } else { Int::ZERO })
            .collect()
    }
}

/// The form that is the unknown at one position, of so many.
fn axis(at: usize, count: usize) -> Vec<Int> {
    (0..count).map(|other| Int::from(other == at)).collect()
}

/// Modulo the batch at `position`.
fn moments(
    replay: &mut Replay,
    position: usize,
    multiplication: &Multiplication,
) -> Traced<(Primes, Moments)> {
    let mut found = replay.with_bases(position..position + 1, |image| {
        Ok(multiplication.moments(image)?.map(|found| (image.primes, found)))
    })?;
    Ok(found.swap_remove(0))
}

/// Includes what `read` takes from moments with a recurrence of this `degree`, until it seems to be known.
fn lift(
    replay: &mut Replay,
    multiplication: &Multiplication,
    degree: usize,
    fractions: &mut Fractions,
    read: impl Fn(&Primes, Moments) -> Interruptible<Vec<Lanes>> + Sync,
) -> Traced<()> {
    while fractions.guess()?.is_none() || !fractions.confirm()? {
        let batches = replay.with_bases(replay.step_from(fractions.count()), |image| {
            let moments =
                multiplication.moments(image)?.filter(|found| found.recurrence.degree() == degree);
            moments.map(|found| Ok((image.primes, read(&image.primes, found)?))).transpose()
        })?;
        batches
            .into_iter()
            .try_for_each(|(primes, residues)| fractions.include(primes, residues))?;
    }
    Ok(())
}

fn parametrisation(coefficients: Vec<Int>, degree: usize) -> Parametrisation {
    let common = content(coefficients.iter()).max(Int::ONE);
    let poly =
        |part: &[Int]| part.iter().map(|coefficient| coefficient / &common).collect::<Dense>();
    let (eliminant, numerators) =
        (poly(&coefficients[..=degree]), coefficients[degree + 1..].chunks(degree));
    Parametrisation {
        denominator: eliminant.derivative(),
        eliminant,
        numerators: numerators.map(poly).collect(),
    }
}

/// Whether the eliminant has `count` distinct roots, and `form` has at each point the value of its root.
fn has_distinct_points(
    points: &Parametrisation,
    form: &[Int],
    count: usize,
) -> Interruptible<bool> {
    let Parametrisation { eliminant, denominator, numerators } = points;
    // The form of the numerators must be `t · q′` modulo `q`. By their degrees, the quotient can only be `count`.
    let mut rest = denominator.times_variable();
    for (poly, factor) in numerators.iter().zip(form).chain([(eliminant, &count.into())]) {
        rest = rest.sub(&poly.mul(&Dense::new(vec![factor.clone()]))?);
    }
    Ok(rest.is_empty() && eliminant.degree() == count && eliminant.gcd(denominator)?.degree() == 0)
}
