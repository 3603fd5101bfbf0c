//! Removes unknowns from a system, so that its solutions correspond one to one to those of smaller systems.

use itertools::Itertools;

use super::system::{Condition, Coordinate, System};
use crate::algebra::{Monomial, Poly, SignSet, Term, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::quantifiers::tuning::{
    DIVIDED_UNKNOWNS, DIVISION_WORK, PIVOT_BEAM, PIVOT_CHOICES, PIVOT_WORK, RESCALED_UNKNOWNS,
};
use crate::rewrite::{Factors, weight};

/// Systems whose numbers of solutions add up to that of the first one, for all parameters.
#[derive(Clone)]
pub struct Reduction {
    /// Where no leading coefficient vanishes, unless that cannot be.
    pub main: Option<System>,
    /// Where one does.
    pub degenerate: Vec<System>,
    /// The last main system that had all the solutions.
    pub whole: System,
}

/// A good reduction. Euclid's algorithm raises the degrees, so it has its turn only when nothing is linear.
pub fn reduce(system: &System, factors: &mut Factors) -> Interruptible<Reduction> {
    let mut starts = vec![Reduction {
        main: Some(system.clone()),
        degenerate: Vec::new(),
        whole: system.clone(),
    }];
    loop {
        let best = best_by_pivots(starts, factors)?;
        starts = best.by_division(factors)?;
        if starts.is_empty() {
            return Ok(best);
        }
    }
}

/// A beam search.
fn best_by_pivots(mut beam: Vec<Reduction>, factors: &mut Factors) -> Interruptible<Reduction> {
    let mut finished = Vec::new();
    while !beam.is_empty() {
        let mut next = Vec::new();
        for reduction in beam {
            let successors = reduction.by_pivot(factors)?;
            finished.extend(successors.is_empty().then_some(reduction));
            next.extend(successors);
        }
        next.sort_by_cached_key(Reduction::cost);
        next.dedup_by_key(|of| of.cost());
        next.truncate(PIVOT_BEAM);
        beam = next;
    }
    Ok(finished.into_iter().min_by_key(Reduction::cost).expect("each path ends"))
}

/// What solving an equation for an unknown leaves behind, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Remnant {
    /// The value has the sign that the unknown must have, and holds no parameter.
    Nothing,
    /// It spreads a parameter over the other equations.
    Parameter,
    Condition,
    /// The coefficient may vanish.
    Case,
}

/// An equation that is linear in an unknown.
struct Pivot {
    /// The positive unknowns that are first multiplied by a power of that one.
    rescaled: Vec<(Var, i32)>,
    equation: usize,
    var: Var,
    remnant: Remnant,
    /// An estimate of the terms that it adds (Markowitz).
    fill: usize,
}

impl Reduction {
    fn cost(&self) -> (usize, usize) {
        let Some(main) = &self.main else { return (0, 0) };
        let equations = main.equations.iter().map(weight);
        let size: usize = equations.chain(main.conditions.iter().map(Condition::weight)).sum();
        (main.unknowns.len(), size * (2 + self.degenerate.len()))
    }

    fn by_pivot(&self, factors: &mut Factors) -> Interruptible<Vec<Reduction>> {
        let Some(main) = &self.main else { return Ok(Vec::new()) };
        let mut pivots = pivots(main, &[], &main.unknowns)?;
        let is_small = main.unknowns.len() <= RESCALED_UNKNOWNS;
        let is_plain = !is_small && pivots.iter().any(|of| of.remnant == Remnant::Nothing);
        if is_small {
            pivots.extend(rescaled_pivots(main)?);
        }
        pivots.sort_by_key(|of| (of.remnant, of.fill));
        let mut successors = Vec::new();
        for pivot in pivots.iter().take(if is_plain { 1 } else { PIVOT_CHOICES }) {
            let system = rescaled(main, &pivot.rescaled, pivot.var);
            let solve = || self.divided(system, pivot.equation, pivot.var, factors);
            successors.extend(with_work_limit(PIVOT_WORK, solve)?);
        }
        Ok(successors)
    }

    fn by_division(&self, factors: &mut Factors) -> Interruptible<Vec<Reduction>> {
        let mut successors = Vec::new();
        let Some(main) = self.main.as_ref().filter(|of| of.unknowns.len() <= DIVIDED_UNKNOWNS)
        else {
            return Ok(successors);
        };
        for &var in &main.unknowns {
            let Some(lowest) = lowest_equation(main, var) else { continue };
            let divide = || self.divided(main.clone(), lowest, var, factors);
            let is_progress = |next: &Reduction| match &next.main {
                Some(next) if main.unknowns.len() > 1 => next.unknowns.len() < main.unknowns.len(),
                Some(next) => next.equations != main.equations,
                None => true,
            };
            successors.extend(with_work_limit(DIVISION_WORK, divide)?.filter(is_progress));
        }
        Ok(successors)
    }

    /// Euclid's algorithm in `var`, from the equation `at` on, until one is linear or no other holds `var`.
    fn divided(
        &self,
        mut system: System,
        mut at: usize,
        var: Var,
        factors: &mut Factors,
    ) -> Interruptible<Reduction> {
        let mut next = self.clone();
        loop {
            next.degenerate.extend(without_leading_term(&system, at, var, factors)?);
            let divisor = system.equations.remove(at);
            system = system.with_nonzero(divisor.leading_coefficient(var));
            let is_last = !system.equations.iter().any(|of| of.contains(var));
            if divisor.degree(var) == 1 {
                substitute(&mut system, var, &divisor)?;
            } else {
                for equation in &mut system.equations {
                    *equation = equation.pseudo_remainder(&divisor, var)?;
                }
                system.equations.push(divisor);
            }
            next.main = system.normal(factors)?;
            let Some(main) = &next.main else { return Ok(next) };
            if next.degenerate.is_empty() {
                next.whole = main.clone();
            }
            match lowest_equation(main, var) {
                Some(lowest) if !is_last => (system, at) = (main.clone(), lowest),
                _ => return Ok(next),
            }
        }
    }
}

/// The part of a system in which the leading coefficient of the equation `at` vanishes, if it may.
pub fn without_leading_term(
    system: &System,
    at: usize,
    var: Var,
    factors: &mut Factors,
) -> Interruptible<Option<System>> {
    let mut coefficients = system.equations[at].coefficients(var);
    let leading = coefficients.pop().expect("an equation is not zero");
    if system.vanishing_factors(&leading, factors)?.is_empty() {
        return Ok(None);
    }
    let mut part = system.with_equation(leading);
    part.equations[at] = Poly::from_coefficients(var, &coefficients);
    part.normal(factors)
}

fn lowest_equation(system: &System, var: Var) -> Option<usize> {
    let holding = system.equations.iter().positions(|of| of.contains(var));
    holding.min_by_key(|&at| (system.equations[at].degree(var), weight(&system.equations[at])))
}

/// Puts in the root of a linear `equation` whose leading coefficient is not zero.
fn substitute(system: &mut System, var: Var, equation: &Poly) -> Interruptible<()> {
    let (numerator, denominator) = (-&equation.coefficient(var, 0), equation.coefficient(var, 1));
    for Condition { factors, .. } in &mut system.conditions {
        if factors.iter().map(|of| of.degree(var)).sum::<u32>() % 2 == 1 {
            factors.push(denominator.clone());
        }
    }
    for poly in polys_of(system) {
        *poly = poly.substitute(var, &numerator, &denominator)?;
    }
    for Coordinate { name, relation, .. } in &mut system.coordinates {
        let common = relation.coefficient(*name, 1).gcd(&relation.coefficient(*name, 0))?;
        *relation = relation.divide(&common)?.expect("a gcd divides").normalized();
    }
    system.unknowns.retain(|&other| other != var);
    Ok(())
}

fn polys_of(system: &mut System) -> impl Iterator<Item = &mut Poly> {
    let factors = system.conditions.iter_mut().flat_map(|of| &mut of.factors);
    let relations = system.coordinates.iter_mut().map(|of| &mut of.relation);
    factors.chain(relations).chain(&mut system.equations)
}

/// The pivots on some `vars` of a system that is `rescaled` already.
fn pivots(system: &System, rescaled: &[(Var, i32)], vars: &[Var]) -> Interruptible<Vec<Pivot>> {
    let mut pivots = Vec::new();
    for &var in vars {
        let terms = system.equations.iter().flat_map(Poly::terms);
        spend(terms.clone().count())?;
        let uses: usize = terms.map(|term| term.monomial.degree(var) as usize).sum();
        let is_limited = system.conditions.iter().any(|of| of.contains(var));
        for at in system.equations.iter().positions(|of| of.degree(var) == 1) {
            spend(system.equations[at].terms().len())?;
            let (equation, slope) =
                (&system.equations[at], system.equations[at].coefficient(var, 1));
            let remnant = match system.signs_of_value(equation, var) {
                _ if !system.signs_of(&slope).is_subset(SignSet::NONZERO) => Remnant::Case,
                signs if is_limited && !signs.is_subset(system.signs_of(&Poly::var(var))) => {
                    Remnant::Condition
                }
                _ if equation.vars().iter().all(|var| system.unknowns.contains(var)) => {
                    Remnant::Nothing
                }
                _ => Remnant::Parameter,
            };
            let spread = (equation.terms().len() - 1) * (1 + slope.total_degree() as usize).pow(2);
            pivots.push(Pivot {
                rescaled: rescaled.to_vec(),
                equation: at,
                var,
                remnant,
                fill: spread * uses,
            });
        }
    }
    Ok(pivots)
}

/// The pivots of equations whose Newton polytopes have the width 1 in a slanted direction, such as those with
/// terms of two adjacent degrees only. A monomial change of the positive unknowns makes them linear.
fn rescaled_pivots(system: &System) -> Interruptible<Vec<Pivot>> {
    let is_positive = |&var: &Var| system.signs_of(&Poly::var(var)) == SignSet::POSITIVE;
    let positive = system.unknowns.iter().copied().filter(is_positive).collect_vec();
    let mut found = Vec::new();
    for (at, &var) in positive.iter().enumerate() {
        let later = positive[at + 1..].iter().map(|&other| [0, 1, -1].map(|power| (other, power)));
        for powers in later.multi_cartesian_product().skip(1) {
            // An unknown in which the equation is linear is a pivot as it is.
            let is_slanted = |pivot: &Pivot| {
                let equation = &system.equations[pivot.equation];
                let moved = powers.iter().filter(|(_, power)| *power != 0).map(|(other, _)| *other);
                moved.chain([var]).all(|of| equation.degree(of) > 1)
            };
            found.extend(
                pivots(&rescaled(system, &powers, var), &powers, &[var])?
                    .into_iter()
                    .filter(is_slanted),
            );
        }
    }
    Ok(found)
}

/// Replaces unknowns by their products with `powers` of the positive `var`, and clears that from the denominators.
fn rescaled(system: &System, powers: &[(Var, i32)], var: Var) -> System {
    let exponent = |term: &Term| {
        let all = powers.iter().copied().chain([(var, 1)]);
        all.map(|(other, power)| i64::from(term.monomial.degree(other)) * i64::from(power)).sum()
    };
    let mut system = system.clone();
    // The sign of `var` itself stays stated.
    for poly in polys_of(&mut system).filter(|of| !powers.is_empty() && **of != Poly::var(var)) {
        let least: i64 = poly.terms().iter().map(exponent).min().unwrap_or(0);
        *poly = Poly::from_terms(poly.terms().iter().map(|term| {
            let power = Monomial::power(var, (exponent(term) - least) as u32);
            Term { monomial: &term.monomial.without(var) * &power, ..term.clone() }
        }));
    }
    system
}
