//! The real solutions of equations that have finitely many complex ones.

use std::cmp::Reverse;

use itertools::Itertools;

use super::horner::ExactMultiplication;
use super::ideal::{Basis, Ideal};
use super::order::{PackedPoly, PackedTerm, Variables};
use super::quotient::Quotient;
use super::replay::{Halt, Traced};
use super::univariate::{Outcome, Representation};
use crate::algebra::dense::Dense;
use crate::algebra::parametrisation::Parametrisation;
use crate::algebra::tuning::MOST_SOLUTIONS;
use crate::algebra::{Int, Poly, Real, Var};
use crate::budget::{Interruptible, spend};

/// Its computation can go on after a stop.
pub struct System {
    /// Variable `i` is the unknown at position `i`.
    equations: Vec<Poly>,
    /// Its generators are the equations, and then perhaps more that vanish at their solutions.
    ideal: Ideal,
    /// For the present basis of the ideal.
    progress: Option<Progress>,
    points: Option<Parametrisation>,
}

/// What has been computed from a basis with finitely many solutions.
struct Progress {
    representation: Representation,
    /// Only multiple solutions and shared coordinates need it.
    ring: Option<Quotient>,
}

/// What one basis shows.
enum Finding {
    Points(Parametrisation),
    NoPoints,
    /// There seem to be infinitely many complex solutions, or too many.
    Nothing,
    /// These vanish at the solutions too, and lower a multiplicity.
    Generators(Vec<PackedPoly>),
}

impl System {
    /// `None` if there are too many variables or none, or their degrees are too high. The primes are dealt out to so
    /// many `threads`.
    pub fn new(equations: &[Poly], threads: usize) -> Interruptible<Option<System>> {
        let Some(mut ideal) =
            Ideal::new(equations, |_| true)?.filter(|ideal| !ideal.vars.unknowns.is_empty())
        else {
            return Ok(None);
        };
        ideal.threads = threads;
        let position = |var| Var::new(ideal.vars.unknowns.partition_point(|&other| other < var));
        let equations = equations.iter().map(|poly| poly.rename(position)).collect();
        Ok(Some(System { equations, ideal, progress: None, points: None }))
    }

    /// Ascending.
    pub fn unknowns(&self) -> &[Var] {
        &self.ideal.vars.unknowns
    }

    /// The positions of equations without a common complex solution, if that is what the basis shows.
    pub fn refutation(&mut self) -> Interruptible<Option<Vec<usize>>> {
        let core = self.ideal.with_lucky_basis(|basis, _| basis.refutation())?.flatten();
        Ok(core.filter(|core| core.iter().all(|&at| at < self.equations.len())))
    }

    /// The number of complex solutions with their multiplicities, once a basis modulo a prime has shown it.
    pub fn dimension(&self) -> Option<usize> {
        self.progress.as_ref().map(|progress| progress.representation.standard.len())
    }

    /// The values of the unknowns at each real solution. `None` if there seem to be infinitely many complex ones, or
    /// the numbers are out of reach. That may be the fault of the prime, and the next call takes another.
    pub fn real_solutions(&mut self) -> Interruptible<Option<Vec<Vec<Real>>>> {
        loop {
            if let Some(points) = &self.points {
                return points.real_points().map(Some);
            }
            let System { equations, ideal, progress, .. } = self;
            let finding = ideal.with_lucky_basis(|basis, vars| {
                let finding = examine(progress, basis, vars, equations);
                progress.take_if(|_| matches!(finding, Err(Halt::Unlucky)));
                finding
            })?;
            match finding {
                Some(Finding::Generators(more)) => {
                    ideal.generators.splice(equations.len().., more);
                    *progress = None;
                    ideal.restart();
                }
                Some(Finding::Points(points)) => self.points = Some(points),
                Some(Finding::NoPoints) => return Ok(Some(Vec::new())),
                Some(Finding::Nothing) | None => {
                    ideal.restart();
                    return Ok(None);
                }
            }
        }
    }

    /// Makes it cheap to sort some of the real solutions by the unknowns in `order`. Equal irrational coordinates would
    /// need a zero test in two roots of the eliminant. Here they become one root of a polynomial of their own.
    pub fn settle_ties(&mut self, solutions: &mut [Vec<Real>], order: &[Var]) -> Interruptible<()> {
        // The pairs that may agree in all unknowns so far.
        let mut ties = (0..solutions.len()).array_combinations().collect_vec();
        let order =
            order.iter().filter_map(|var| self.unknowns().binary_search(var).ok()).collect_vec();
        for at in order {
            spend(10 * ties.len())?;
            let known = |&[a, b]: &[usize; 2], solutions: &[Vec<Real>]| {
                solutions[a][at].known_order(&solutions[b][at])
            };
            if ties.iter().any(|tie| known(tie, solutions).is_none()) {
                let progress = &mut self.progress;
                // The solutions are proved, so after bad luck the comparisons are merely slow.
                let found = self.ideal.with_lucky_basis(|basis, vars| {
                    match progress.as_mut().map(|progress| progress.annihilator(basis, vars, at)) {
                        Some(Err(Halt::Unlucky)) => Ok(None),
                        other => other.transpose(),
                    }
                })?;
                if let Some((poly, _)) = found.flatten() {
                    Real::identify(solutions.iter_mut().map(|solution| &mut solution[at]), poly)?;
                }
            }
            ties.retain(|tie| known(tie, solutions).is_none_or(|order| order.is_eq()));
        }
        Ok(())
    }
}

/// Takes one basis as far as it goes.
fn examine(
    progress: &mut Option<Progress>,
    basis: &mut Basis,
    vars: &Variables,
    equations: &[Poly],
) -> Traced<Finding> {
    let progress = match progress {
        Some(progress) => progress,
        empty => match basis.standard_monomials(vars, MOST_SOLUTIONS)? {
            Some(standard) => {
                let representation = Representation::new(standard, vars.packed_unknowns());
                empty.insert(Progress { representation, ring: None })
            }
            None if basis.refutation()?.is_some() => return Ok(Finding::NoPoints),
            None => return Ok(Finding::Nothing),
        },
    };
    let at = match progress.representation.find(basis, equations)? {
        Outcome::Proved(points) => return Ok(Finding::Points(points)),
        Outcome::MultipleRoot(at) => at,
    };
    // Seidenberg: an ideal is radical if it has a square-free polynomial in each unknown.
    let (poly, multiplication) = progress.annihilator(basis, vars, at)?;
    let values = multiplication.value(&poly.square_free_part()?)?;
    let terms = progress.representation.standard.iter().zip(values);
    let terms = terms.map(|(&monomial, coefficient)| PackedTerm { monomial, coefficient });
    let terms = terms.filter(|term| !term.coefficient.is_zero());
    let nilpotent = terms.sorted_by_key(|term| Reverse(term.monomial)).collect_vec();
    if nilpotent.is_empty() {
        return Err(Halt::Unlucky);
    }
    Ok(Finding::Generators([basis.members()?, &[nilpotent]].concat()))
}

impl Progress {
    /// A member of the ideal in the unknown at this position alone, and the multiplication by that.
    fn annihilator(
        &mut self,
        basis: &mut Basis,
        vars: &Variables,
        at: usize,
    ) -> Traced<(Dense, ExactMultiplication)> {
        let ring = match &mut self.ring {
            Some(ring) => ring,
            empty => empty.insert(Quotient::new(
                basis.members()?.to_vec(),
                &self.representation.standard,
                vars.clone(),
            )),
        };
        let multiplication = ExactMultiplication::new(ring, vars.unknowns[at])?;
        let poly = self.representation.minimal_polynomial(&mut basis.replay, at)?;
        let is_member = poly.degree() > 0 && multiplication.value(&poly)?.iter().all(Int::is_zero);
        if is_member { Ok((poly, multiplication)) } else { Err(Halt::Unlucky) }
    }
}
