//! Shortens atoms by the ideal of the equations. Buchberger's algorithm derives each new equation in a step of its own.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::prover::Prover;
use super::substitution::Consequences;
use crate::algebra::{Int, Monomial, Poly, Power, Rat, SignSet, Term};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula};
use crate::proof::limits::bits;
use crate::proof::logic::RatPoly;
use crate::proof::steps::{Rule, StepId, Summand};
use crate::proof::tuning::REMAINDER_GAIN;

/// A monomial in the graded reverse lexicographic order.
type Graded = (u32, Reverse<Monomial>);

fn graded(monomial: Monomial) -> Graded {
    (monomial.total_degree(), Reverse(monomial))
}

/// What `own` must be multiplied by to become a multiple of `other`.
fn lacking(own: &Monomial, other: &Monomial) -> Monomial {
    Monomial::from_powers(other.powers().iter().map(|&Power { var, exponent }| Power {
        var,
        exponent: exponent.saturating_sub(own.degree(var)),
    }))
}

fn sum_of_terms(terms: Vec<(Monomial, Rat)>) -> Interruptible<RatPoly> {
    let term = |(monomial, coefficient): (Monomial, Rat)| {
        let (numerator, denominator) = coefficient.into_parts();
        RatPoly { numerator: Poly::term(numerator, monomial), denominator: denominator.into() }
    };
    RatPoly::sum(&terms.into_iter().map(term).collect_vec().iter().collect_vec())
}

struct Equation {
    atom: Formula,
    poly: Poly,
    lead: Term,
    /// What one of its terms costs in a division.
    weight: usize,
}

/// `Π factors` is the remainder plus these multiples of equations, by their positions.
struct Division {
    factors: Vec<Poly>,
    remainder: RatPoly,
    multiples: BTreeMap<usize, Vec<(Monomial, Rat)>>,
}

#[derive(Default)]
struct Basis {
    equations: Vec<Equation>,
    /// The pairs whose S-polynomial is still to be divided, by its degree.
    pairs: BTreeSet<(u32, usize, usize)>,
    derived: Vec<(Formula, StepId)>,
}

impl Basis {
    fn pair(&self, a: usize, b: usize) -> (u32, usize, usize) {
        let [own, other] = [a, b].map(|at| &self.equations[at].lead.monomial);
        (own.total_degree() + lacking(own, other).total_degree(), a.min(b), a.max(b))
    }

    fn insert(&mut self, prover: &Prover, atom: Formula) -> Interruptible<()> {
        let (poly, new) = (prover.logic.constraint(atom).poly, self.equations.len());
        spend(20 * (new + poly.terms().len()))?;
        let lead = poly.terms().iter().max_by_key(|term| graded(term.monomial.clone()));
        let lead = lead.expect("an atom has a term").clone();
        let weight = 40 + bits(&poly.clone().into());
        self.equations.push(Equation { atom, poly, lead, weight });
        for old in 0..new {
            let pair @ (degree, ..) = self.pair(old, new);
            let own = [old, new].map(|at| self.equations[at].lead.monomial.total_degree());
            // Buchberger's first criterion.
            self.pairs.extend((degree < own[0] + own[1]).then_some(pair));
        }
        Ok(())
    }

    /// Buchberger's second criterion.
    fn is_chained(&self, a: usize, b: usize, multiple: &Monomial) -> bool {
        let mut others = (0..self.equations.len()).filter(|&at| at != a && at != b);
        others.any(|at| {
            multiple.divide(&self.equations[at].lead.monomial).is_some()
                && [a, b].iter().all(|&end| !self.pairs.contains(&self.pair(end, at)))
        })
    }

    /// The `first` divisor takes the leading term.
    fn divide(&self, factors: Vec<Poly>, mut first: Option<usize>) -> Interruptible<Division> {
        let product = factors.iter().try_fold(Poly::one(), |all, factor| all.mul(factor))?;
        let entry = |term: &Term| (graded(term.monomial.clone()), term.coefficient.clone().into());
        let mut rest: BTreeMap<Graded, Rat> = product.terms().iter().map(entry).collect();
        let (mut remainder, mut multiples) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        while let Some(((_, Reverse(monomial)), coefficient)) = rest.pop_last() {
            spend(10 + 2 * self.equations.len())?;
            if coefficient.is_zero() {
                continue;
            }
            let fitting =
                |at: usize| Some((at, monomial.divide(&self.equations[at].lead.monomial)?));
            let mut candidates = first.take().into_iter().chain(0..self.equations.len());
            let Some((at, shift)) = candidates.find_map(fitting) else {
                remainder.push((monomial, coefficient));
                continue;
            };
            let Equation { poly, lead, weight, .. } = &self.equations[at];
            spend(weight * poly.terms().len())?;
            let factor = coefficient / &lead.coefficient;
            for term in poly.terms().iter().filter(|term| term.monomial != lead.monomial) {
                *rest.entry(graded(&shift * &term.monomial)).or_default() -=
                    &factor * &term.coefficient;
            }
            multiples.entry(at).or_default().push((shift, factor));
        }
        Ok(Division { factors, remainder: sum_of_terms(remainder)?, multiples })
    }

    /// The atom of the remainder, which has the `signs` that `premise` gives to the dividend.
    fn conclude(
        &mut self,
        prover: &mut Prover,
        (premise, signs): (Formula, SignSet),
        Division { factors, remainder, multiples }: Division,
    ) -> Interruptible<Formula> {
        let conclusion = prover.logic.formulas.constraint(&remainder.numerator, signs);
        let minus = |RatPoly { numerator, denominator }, others: &[Poly]| {
            let coefficient = Rat::from_parts_signed(Int::NEG_ONE, denominator);
            Summand::new(coefficient, [&[numerator], others].concat())
        };
        let mut summands = vec![Summand::new(1, factors), minus(remainder, &[])];
        let mut clause = vec![!premise, conclusion];
        for (at, cofactor) in multiples {
            let Equation { atom, poly, .. } = &self.equations[at];
            summands.push(minus(sum_of_terms(cofactor)?, std::slice::from_ref(poly)));
            clause.push(!*atom);
        }
        self.derived.push((conclusion, prover.steps.add(clause, Rule::Cone(summands))));
        Ok(conclusion)
    }

    /// Divides the S-polynomials up to this degree. Tells whether that has derived `false`.
    fn extend_to(&mut self, prover: &mut Prover, degree: u32) -> Interruptible<bool> {
        while let Some(&(_, a, b)) = self.pairs.first().filter(|pair| pair.0 <= degree) {
            self.pairs.pop_first();
            spend(10 * self.equations.len())?;
            let (own, other) = (&self.equations[a], &self.equations[b]);
            let shift = lacking(&own.lead.monomial, &other.lead.monomial);
            if self.is_chained(a, b, &(&shift * &own.lead.monomial)) {
                continue;
            }
            let division =
                self.divide(vec![Poly::term(Int::ONE, shift), own.poly.clone()], Some(b))?;
            if !division.remainder.numerator.is_zero() {
                match self.conclude(prover, (own.atom, SignSet::ZERO), division)? {
                    Formula::FALSE => return Ok(true),
                    atom => self.insert(prover, atom)?,
                }
            }
        }
        Ok(false)
    }
}

impl Prover {
    /// The `atoms` with some much shorter ones in place of others, if their equations allow that.
    pub(super) fn remainders(&mut self, atoms: &[Formula]) -> Interruptible<Option<Consequences>> {
        let is_equation = |atom: &Formula| self.logic.constraint(*atom).signs == SignSet::ZERO;
        let (mut literals, others): (Vec<_>, Vec<_>) = atoms.iter().copied().partition(is_equation);
        if literals.is_empty() {
            return Ok(None);
        }
        let mut basis = Basis::default();
        literals.iter().try_for_each(|&equation| basis.insert(self, equation))?;
        let equations = literals.len();
        loop {
            let mut is_shorter = false;
            literals.truncate(equations);
            for &atom in &others {
                let Constraint { poly, signs } = self.logic.constraint(atom);
                let (length, degree) = (poly.terms().len(), poly.total_degree());
                let division = basis.divide(vec![poly], None)?;
                let remainder = &division.remainder.numerator;
                // Each replacement lowers the length or the degree, and raises neither, so they come to an end.
                let gains = REMAINDER_GAIN * remainder.terms().len() <= length
                    || remainder.terms().len() <= length && remainder.total_degree() < degree;
                is_shorter |= gains;
                literals.push(if gains {
                    basis.conclude(self, (atom, signs), division)?
                } else {
                    atom
                });
            }
            if !is_shorter {
                let Some(&(degree, ..)) = basis.pairs.first() else { return Ok(None) };
                is_shorter = basis.extend_to(self, degree)?;
            }
            if is_shorter {
                return Ok(Some(Consequences { literals, derived: basis.derived }));
            }
        }
    }
}
