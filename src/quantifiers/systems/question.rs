//! Reads a conjunction as a system of equations, or as two copies of one whose solutions are to differ.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::system::{Condition, System};
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Node};
use crate::quantifiers::tuning::WEAK_CONDITIONS;

/// Asks whether `outside` holds, and some systems that share no solution have at least so many together.
pub struct Question {
    pub outside: Formula,
    pub systems: Vec<System>,
    pub parameters: Vec<Var>,
    pub least: usize,
}

impl Question {
    /// For `∃ bound. body`, if the system has parameters, and no fewer equations than unknowns.
    pub fn new(
        formulas: &mut Formulas,
        bound: &[Var],
        body: Formula,
        context: Formula,
    ) -> Interruptible<Option<Question>> {
        if formulas.any_node(&[body], Node::needs_cells) {
            return Ok(None);
        }
        let bound: BTreeSet<Var> = bound.iter().copied().collect();
        let is_inside =
            |&part: &Formula| !formulas.free_variables(&[part]).reals.is_disjoint(&bound);
        let (mut inside, outside): (Vec<_>, Vec<_>) =
            formulas.conjuncts(&[body]).into_iter().partition(is_inside);
        let (mut least, used) = (1, &formulas.free_variables(&inside).reals & &bound);
        for &clause in &inside {
            if let Some(copy) = one_copy(formulas, &used, &inside, clause)? {
                (inside, least) = (copy, 2);
                break;
            }
        }
        let (unknowns, parameters): (Vec<_>, Vec<_>) =
            formulas.free_variables(&inside).reals.into_iter().partition(|var| bound.contains(var));
        if least == 2 && 2 * unknowns.len() != used.len() {
            // A pair that occurs only in the clause can always differ.
            return Ok(None);
        }
        let mut constraints = Vec::new();
        for part in inside {
            let Some(constraint) = as_constraint(formulas, part)? else { return Ok(None) };
            constraints.push(constraint);
        }
        let equations = constraints.iter().filter(|of| of.signs == SignSet::ZERO).count();
        let with_zero = constraints.iter().filter(|of| of.signs.contains(Sign::Zero)).count();
        if parameters.is_empty()
            || equations < unknowns.len()
            || with_zero - equations > WEAK_CONDITIONS
        {
            return Ok(None);
        }
        // The signs of single parameters make more coefficients definite.
        let known = formulas.atomic_conjuncts(&[&outside[..], &[context]].concat());
        constraints.extend(known.into_iter().filter(|of| {
            !of.signs.contains(Sign::Zero)
                && parameters.iter().any(|&var| of.poly == Poly::var(var))
        }));
        let systems = strict_cases(unknowns, constraints);
        Ok(Some(Question { outside: formulas.and(outside), systems, parameters, least }))
    }
}

/// Simplification has made a disjunction of the factors of an equation.
fn as_constraint(formulas: &Formulas, part: Formula) -> Interruptible<Option<Constraint>> {
    let factors: Option<Vec<Poly>> =
        formulas.disjuncts(part).into_iter().map(|at| formulas.as_equation(at)).collect();
    let Some(factors) = factors else { return Ok(formulas.as_constraint(part)) };
    let poly = factors.iter().try_fold(Poly::one(), |all, factor| all.mul(factor))?;
    Ok(Some(Constraint { poly, signs: SignSet::ZERO }))
}

/// A system for each choice of the weak inequalities that are tight.
fn strict_cases(unknowns: Vec<Var>, constraints: Vec<Constraint>) -> Vec<System> {
    let mut systems = vec![System::new(unknowns)];
    for Constraint { poly, signs } in constraints {
        let strict = signs & SignSet::NONZERO;
        if strict == SignSet::EMPTY {
            systems.iter_mut().for_each(|system| system.equations.push(poly.clone()));
            continue;
        }
        for mut system in std::mem::take(&mut systems) {
            systems.extend(signs.contains(Sign::Zero).then(|| system.with_equation(poly.clone())));
            system.conditions.push(Condition::new(poly.clone(), strict));
            systems.push(system);
        }
    }
    systems
}

/// The conjuncts of one copy, if the `clause` says that two copies differ, and the other `conjuncts` are those copies.
///
/// The clause must compare each unknown strictly with its twin. The direction does not matter, since two different
/// solutions may be taken in either order.
fn one_copy(
    formulas: &mut Formulas,
    bound: &BTreeSet<Var>,
    conjuncts: &[Formula],
    clause: Formula,
) -> Interruptible<Option<Vec<Formula>>> {
    let twins = twins(formulas, bound, clause).filter(|twins| twins.len() == bound.len());
    let Some(twins) = twins else { return Ok(None) };
    let others = conjuncts.iter().copied().filter(|&part| part != clause).collect_vec();
    let unknowns_of = |&part: &Formula| &formulas.free_variables(&[part]).reals & bound;
    let unknowns = others.iter().map(unknowns_of).collect_vec();
    // Unknowns of one conjunct belong to one copy, and twins do not.
    let mut is_first: BTreeMap<Var, bool> = BTreeMap::new();
    for &start in bound {
        let mut reached = Vec::from_iter((!is_first.contains_key(&start)).then_some((start, true)));
        while let Some((var, side)) = reached.pop() {
            spend(1 + unknowns.len())?;
            match is_first.insert(var, side) {
                Some(earlier) if earlier != side => return Ok(None),
                Some(_) => {}
                None => {
                    let neighbours = unknowns.iter().filter(|of| of.contains(&var)).flatten();
                    reached.extend(
                        neighbours.map(|&other| (other, side)).chain([(twins[&var], !side)]),
                    );
                }
            }
        }
    }
    let mut copy = Vec::new();
    for (&part, unknowns) in others.iter().zip(&unknowns) {
        if !others.contains(&formulas.rename(part, &twins, &FxHashMap::default())?) {
            return Ok(None);
        }
        copy.extend(unknowns.iter().all(|var| is_first[var]).then_some(part));
    }
    Ok(Some(copy))
}

/// The twin of each variable, if the `clause` is a disjunction of strict comparisons within disjoint pairs.
fn twins(
    formulas: &Formulas,
    bound: &BTreeSet<Var>,
    clause: Formula,
) -> Option<FxHashMap<Var, Var>> {
    let mut twins = FxHashMap::default();
    for atom in formulas.disjuncts(clause) {
        let Constraint { poly, signs } = formulas.as_constraint(atom)?;
        let [low, high] = poly.vars()[..] else { return None };
        if signs.contains(Sign::Zero) || poly != &Poly::var(high) - &Poly::var(low) {
            return None;
        }
        for (var, twin) in [(low, high), (high, low)] {
            if !bound.contains(&var) || *twins.entry(var).or_insert(twin) != twin {
                return None;
            }
        }
    }
    Some(twins)
}
