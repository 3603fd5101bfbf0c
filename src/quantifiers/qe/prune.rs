//! Drops each subformula that its surroundings imply or exclude, as far as the work allows.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::hash::BuildHasher;

use parking_lot::Mutex;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Interruptible, spend, with_work_limit, work_done};
use crate::formula::{Formula, Formulas, Model, Node};
use crate::quantifiers::tuning::{
    PRUNING_CHECKS, PRUNING_DEPTHS, PRUNING_WITNESSES, SCREENED_ATOMS,
};
use crate::rewrite::weight;
use crate::schedule::{Strategy, share_out};
use crate::smt::Search;

/// A hash of the way from the root to a subformula.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place(u64);

/// For each place that a thread has taken, whether its subformula was found needless.
type Findings = FxHashMap<Place, bool>;

/// Two subformulas may each make the other needless. So threads only screen them, and one confirms what they have found.
#[derive(Clone, Copy)]
enum Role<'a> {
    Alone,
    Screening(&'a Mutex<Findings>),
    Confirming(&'a Findings),
}

#[derive(Clone)]
struct Pruner {
    strategy: Strategy,
    /// The value of the work counter at which pruning ends.
    end: u64,
    /// The work for one check.
    step: u64,
    witnesses: VecDeque<Model>,
}

/// A formula that is equivalent where the `context` holds.
pub(super) fn prune(
    formulas: &mut Formulas,
    mut formula: Formula,
    context: Formula,
    strategy: Strategy,
    work: u64,
) -> Interruptible<Formula> {
    let (threads, end) = (strategy.threads, work_done().saturating_add(work));
    let strategy = Strategy { threads: 1, ..strategy };
    let mut pruner =
        Pruner { strategy, end, step: work / PRUNING_CHECKS, witnesses: VecDeque::new() };
    for depth in PRUNING_DEPTHS {
        let pass = Pass { formula, context, depth, place: Place::default() };
        formula = if threads == 1 || formulas.printed_atoms(formula) <= SCREENED_ATOMS {
            pruner.prune(formulas, pass, Role::Alone)?
        } else {
            let findings = pruner.screen(formulas, pass, threads)?;
            pruner.prune(formulas, pass, Role::Confirming(&findings))?
        };
    }
    Ok(formula)
}

/// A subformula, with what holds around it, and how many levels are to be pruned.
#[derive(Clone, Copy)]
struct Pass {
    formula: Formula,
    context: Formula,
    depth: usize,
    place: Place,
}

impl Pruner {
    fn screen(
        &mut self,
        formulas: &Formulas,
        pass: Pass,
        threads: usize,
    ) -> Interruptible<Findings> {
        let (findings, share) =
            (Mutex::default(), self.end.saturating_sub(work_done()) / threads as u64);
        let job = || {
            let mut pruner = Pruner { end: work_done() + share, ..self.clone() };
            pruner.prune(&mut formulas.clone(), pass, Role::Screening(&findings))?;
            Ok(pruner.witnesses)
        };
        let witnesses = share_out(threads, (0..threads).map(|_| &job))?;
        self.witnesses = witnesses.into_iter().flatten().collect();
        Ok(findings.into_inner())
    }

    fn prune(&mut self, formulas: &mut Formulas, pass: Pass, role: Role) -> Interruptible<Formula> {
        let Pass { formula, context, depth, place } = pass;
        if depth == 0 || !matches!(formulas.node(formula), Node::And(_)) {
            return Ok(formula);
        }
        let mut operands = formulas.conjuncts(&[formula.positive()]);
        operands.sort_by_cached_key(|&at| {
            Reverse(formulas.atom_polys(&[at]).iter().map(weight).sum::<usize>())
        });
        for at in 0..operands.len() {
            let place = Place(FxBuildHasher.hash_one((place, at + 1)));
            match role {
                Role::Confirming(findings) if !findings.contains_key(&place) => continue,
                Role::Alone | Role::Screening(_) if work_done() >= self.end => break,
                _ => spend(operands.len())?,
            }
            let operand = std::mem::replace(&mut operands[at], context);
            let context = formulas.and(operands.iter().copied());
            let mut check = || self.is_impossible(formulas, [context, !operand]);
            let is_needless = match role {
                Role::Alone => check()?,
                Role::Confirming(findings) => findings[&place] && check()?,
                Role::Screening(findings) => {
                    let is_taken = findings.lock().insert(place, false);
                    let is_needless = is_taken.map_or_else(check, Ok)?;
                    if is_needless {
                        findings.lock().insert(place, true);
                    }
                    is_needless
                }
            };
            operands[at] = match is_needless {
                true => Formula::TRUE,
                false => self.prune(
                    formulas,
                    Pass { formula: operand, context, depth: depth - 1, place },
                    role,
                )?,
            };
        }
        Ok(formulas.and(operands).negated_if(formula.is_negated()))
    }

    fn is_impossible(
        &mut self,
        formulas: &mut Formulas,
        parts: [Formula; 2],
    ) -> Interruptible<bool> {
        let check = || {
            for witness in &self.witnesses {
                if witness.satisfies(formulas, &[parts[1], parts[0]])? {
                    return Ok(false);
                }
            }
            let Some(model) = Search::default().check(formulas, &parts, self.strategy)? else {
                return Ok(true);
            };
            self.witnesses.push_front(model);
            self.witnesses.truncate(PRUNING_WITNESSES);
            Ok(false)
        };
        Ok(with_work_limit(self.step, check)? == Some(true))
    }
}
