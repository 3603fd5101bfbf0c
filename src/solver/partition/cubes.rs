//! Splits the Boolean structure into cubes, as in cube and conquer.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::tuning::PROPAGATIONS;
use crate::algebra::{Poly, SignSet};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Node, Variables};

/// A conjunction of literals, and what is left of the problem under it.
struct Cube {
    literals: Vec<Formula>,
    rest: Formula,
}

/// Splits the cube with the fewest literals on its commonest atom, or else on the sign of a variable.
pub fn cubes(
    formulas: &mut Formulas,
    formula: Formula,
    visible: &Variables,
    count: usize,
) -> Interruptible<Vec<Formula>> {
    let signs: Vec<Formula> = visible
        .reals
        .iter()
        .map(|&var| formulas.constraint(&Poly::var(var), SignSet::POSITIVE))
        .collect();
    let whole = Cube { literals: Vec::new(), rest: assume(formulas, formula, Formula::TRUE)? };
    let (mut open, mut done) = (VecDeque::from([whole]), Vec::new());
    while open.len() + done.len() < count
        && let Some(cube) = open.pop_front()
    {
        let commonest = occurrences(formulas, cube.rest, visible)
            .into_iter()
            .max_by_key(|&(atom, uses)| (uses, Reverse(atom)));
        let is_unused = |atom: &Formula| {
            cube.literals.iter().all(|literal| literal.positive() != atom.positive())
        };
        let Some(atom) =
            commonest.map(|(atom, _)| atom).or_else(|| signs.iter().copied().find(is_unused))
        else {
            done.push(cube);
            continue;
        };
        match [assume(formulas, cube.rest, atom)?, assume(formulas, cube.rest, !atom)?] {
            // A case that fails at once is not worth a part.
            [Formula::FALSE, rest] | [rest, Formula::FALSE] if commonest.is_some() => {
                open.push_front(Cube { rest, ..cube })
            }
            rests => open.extend([atom, !atom].into_iter().zip(rests).map(|(literal, rest)| {
                Cube { literals: [&cube.literals[..], &[literal]].concat(), rest }
            })),
        }
    }
    Ok(open.into_iter().chain(done).map(|cube| formulas.and(cube.literals)).collect())
}

/// What is left of a formula when a literal holds, and the literals that this forces.
fn assume(formulas: &mut Formulas, formula: Formula, literal: Formula) -> Interruptible<Formula> {
    let mut rest = formulas.and([formula, literal]);
    for _ in 0..PROPAGATIONS {
        let units = formulas
            .conjuncts(&[rest])
            .into_iter()
            .filter(|&part| formulas.node(part).children().is_empty());
        let truths: FxHashMap<Formula, bool> =
            units.map(|unit| (unit.positive(), !unit.is_negated())).collect();
        if truths.is_empty() || rest == Formula::FALSE {
            break;
        }
        rest = formulas.rewrite(rest, |_, node| {
            Ok(truths.get(&node).map_or(node, |&truth| Formula::constant(truth)))
        })?;
    }
    Ok(rest)
}

/// How often each atom over visible variables occurs, unless it is a conjunct of the formula.
pub fn occurrences(
    formulas: &Formulas,
    formula: Formula,
    visible: &Variables,
) -> BTreeMap<Formula, usize> {
    let mut counts = BTreeMap::new();
    for parent in formulas.descendants(&formulas.conjuncts(&[formula])) {
        for child in formulas.node(parent).children() {
            let is_visible = match formulas.node(*child) {
                Node::Bool(var) => visible.bools.contains(var),
                Node::Atom(atom) => {
                    formulas.poly(atom.poly).vars().iter().all(|var| visible.reals.contains(var))
                }
                _ => false,
            };
            if is_visible {
                *counts.entry(child.positive()).or_default() += 1;
            }
        }
    }
    counts
}
