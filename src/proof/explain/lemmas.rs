//! Refutes a conjunction of atoms by one identity, or by the few that the prover has needed.

use itertools::Itertools;

use super::argument::{Ground, Lemma};
use super::identity::{Product, cost, is_direct, signs_conflict};
use super::multiples::elementary;
use super::squares::written_out;
use super::tuning::{FEW_PRODUCTS, METHOD_WORK, MOST_LEMMAS};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Constraint, Formula};
use crate::proof::conflict::{Prover, Verdict};
use crate::proof::steps::{Rule, StepId};

/// The lemma that refutes one of some sets of atoms by one identity. It has no conclusion yet.
///
/// A later set is tried only while there is no direct identity.
pub fn at_once<'a>(
    prover: &mut Prover,
    sets: impl IntoIterator<Item = &'a [Formula]>,
) -> Interruptible<Option<Lemma>> {
    let mut found = Vec::new();
    for atoms in sets {
        let facts = prover.logic.constraints(atoms);
        let Some(identity) = shortest(prover, atoms, &facts)? else { continue };
        let is_final = is_direct(&identity, &facts);
        found.push((cost(&identity, &facts), lemma(prover, atoms, identity)));
        if is_final {
            break;
        }
    }
    Ok(found.into_iter().min_by_key(|&(cost, _)| cost).map(|(_, lemma)| lemma))
}

/// The `facts` are what the `atoms` state.
fn shortest(
    prover: &mut Prover,
    atoms: &[Formula],
    facts: &[Constraint],
) -> Interruptible<Option<Vec<Product>>> {
    if signs_conflict(&[], facts) {
        return Ok(Some(Vec::new()));
    }
    let mut found = Vec::from_iter(with_work_limit(METHOD_WORK, || elementary(facts))?.flatten());
    if found.iter().all(|identity| identity.len() > FEW_PRODUCTS || !is_direct(identity, facts))
        && let Some(step) = with_work_limit(METHOD_WORK, || prover.by_squares(atoms))?.flatten()
        && let Rule::Cone(summands) = &prover.steps[step].rule
    {
        found.extend(with_work_limit(METHOD_WORK, || written_out(summands, facts))?.flatten());
    }
    Ok(found.into_iter().min_by_key(|identity| cost(identity, facts)))
}

/// Its premises are those of the `atoms` whose signs the identity needs.
fn lemma(prover: &Prover, atoms: &[Formula], identity: Vec<Product>) -> Lemma {
    let mut premises = atoms.to_vec();
    for atom in atoms {
        let others = premises.iter().copied().filter(|other| other != atom).collect_vec();
        if signs_conflict(&identity, &prover.logic.constraints(&others)) {
            premises = others;
        }
    }
    Lemma { premises, conclusion: None, ground: Ground::Identity(identity) }
}

/// The prover's refutation, in one lemma without an identity unless it is a short chain.
pub fn in_steps(prover: &mut Prover, atoms: &[Formula]) -> Interruptible<Vec<Lemma>> {
    let mut ground = Ground::Long;
    if let Some(Verdict::Refuted(last)) =
        with_work_limit(METHOD_WORK, || prover.refute(atoms.to_vec()))?
    {
        let mut steps = prover.steps.needed_for(last);
        steps.retain(|&step| !matches!(prover.steps[step].rule, Rule::Rup(_)));
        if steps.len() <= MOST_LEMMAS
            && let Some(lemmas) = chain(prover, atoms, &steps)?
        {
            return Ok(lemmas);
        } else if steps.iter().any(|&step| matches!(prover.steps[step].rule, Rule::Cover(..))) {
            ground = Ground::Covering;
        }
    }
    Ok(vec![Lemma { premises: atoms.to_vec(), conclusion: None, ground }])
}

/// `None` unless each step derives one atom from what is known by then, and one a contradiction.
fn chain(
    prover: &mut Prover,
    atoms: &[Formula],
    steps: &[StepId],
) -> Interruptible<Option<Vec<Lemma>>> {
    let (mut known, mut lemmas) = (atoms.to_vec(), Vec::new());
    for &step in steps {
        let denied = prover.steps[step].clause.iter().map(|&literal| !literal);
        let (old, new): (Vec<_>, Vec<_>) = denied.partition(|atom| known.contains(atom));
        let Ok(denial) = new.iter().copied().at_most_one() else { return Ok(None) };
        let denied = [old, new.clone()].concat();
        let own = match &prover.steps[step].rule {
            Rule::Cone(summands) => written_out(summands, &prover.logic.constraints(&denied))?,
            _ => None,
        };
        let found = match own {
            Some(identity) => Some(lemma(prover, &denied, identity)),
            None if steps.len() > 1 => at_once(prover, [&denied[..]])?,
            None => None,
        };
        let Some(mut found) = found else { return Ok(None) };
        let conclusion = found.premises.pop_if(|last| Some(*last) == denial).map(|atom| !atom);
        lemmas.push(Lemma { conclusion, ..found });
        match conclusion {
            Some(atom) => known.push(atom),
            None => return Ok(Some(lemmas)),
        }
    }
    Ok(None)
}
