//! Instantiates axioms at ground terms: where their triggers match up to equations (E-matching), or at all of the right sort.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Instances;
use super::axiom::Axiom;
use super::congruence::Classes;
use crate::algebra::Real;
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::extensions::tuning::{MATCHING_WORK, MOST_INSTANCES};
use crate::term::{Attempt, Sort, TermId, Terms, Traits};

/// The new instances that the triggers of these axioms ask for.
pub fn match_triggers(
    terms: &mut Terms,
    classes: &Classes,
    axioms: &[&Axiom],
    instances: &mut Instances,
) -> Attempt<Vec<TermId>> {
    spend(10 * instances.len())?;
    let mut known: FxHashMap<TermId, FxHashSet<Vec<TermId>>> = FxHashMap::default();
    for (quantifier, arguments) in instances.keys() {
        known
            .entry(*quantifier)
            .or_default()
            .insert(arguments.iter().map(|&term| classes.find(term)).collect());
    }
    let mut lemmas = Vec::new();
    for axiom in axioms {
        let (triggers, known) =
            (axiom.triggers(terms)?, known.remove(&axiom.quantifier).unwrap_or_default());
        let (bindings, found) = Default::default();
        let mut matcher =
            Matcher { terms, classes, variables: &axiom.variables, bindings, known, found };
        with_work_limit(MATCHING_WORK, || {
            triggers.iter().try_for_each(|trigger| {
                matcher.search(&mut trigger.iter().rev().map(|&pattern| (pattern, None)).collect())
            })
        })?;
        for arguments in matcher.found {
            lemmas.extend(axiom.instance(terms, arguments, instances)?);
        }
    }
    Ok(lemmas)
}

/// New instances of these axioms, at the oldest constants and arguments of the right sorts.
pub fn enumerate(
    terms: &mut Terms,
    classes: &Classes,
    axioms: &[&Axiom],
    instances: &mut Instances,
) -> Attempt<Vec<TermId>> {
    let applications = classes.terms.iter().copied().filter(|&term| terms.function(term).is_some());
    let arguments =
        applications.flat_map(|term| terms.operands(term).iter().copied().chain([term]));
    let constants = classes.terms.iter().copied().filter(|&term| terms.is_constant(term));
    let mut by_sort: FxHashMap<Sort, Vec<TermId>> = FxHashMap::default();
    for term in arguments
        .chain(constants)
        .sorted_unstable()
        .unique_by(|&term| (classes.find(term), terms.sort(term)))
    {
        by_sort.entry(terms.sort(term)).or_default().push(term);
    }
    let mut lemmas = Vec::new();
    for axiom in axioms {
        let choices = axiom.variables.iter().map(|&variable| {
            let sort = terms.sort(variable);
            // No sort is empty.
            let mut some = || match terms.declared_sort(sort) {
                Some(_) => terms.twin(variable, Terms::constant),
                None => terms.value(&Real::ZERO, sort),
            };
            by_sort.entry(sort).or_insert_with(|| vec![some()]).clone()
        });
        let most = lemmas.len() + MOST_INSTANCES;
        for arguments in choices.collect_vec().into_iter().multi_cartesian_product() {
            spend(20)?;
            if lemmas.len() == most {
                break;
            }
            lemmas.extend(axiom.instance(terms, arguments, instances)?);
        }
    }
    Ok(lemmas)
}

/// A pattern, and the term that it must match; any term will do for the whole of a trigger's.
type Goal = (TermId, Option<TermId>);

struct Matcher<'a> {
    terms: &'a Terms,
    classes: &'a Classes,
    variables: &'a [TermId],
    /// The values of these variables and of those of inner quantifiers.
    bindings: Vec<(TermId, TermId)>,
    /// The classes of the arguments of all instances.
    known: FxHashSet<Vec<TermId>>,
    found: Vec<Vec<TermId>>,
}

impl Matcher<'_> {
    /// Finds all ways to meet `goals`, and leaves them as they were.
    fn search(&mut self, goals: &mut Vec<Goal>) -> Interruptible<()> {
        spend(4)?;
        if self.found.len() == MOST_INSTANCES {
            return Ok(());
        }
        let Some((pattern, target)) = goals.pop() else {
            let arguments =
                self.variables.iter().filter_map(|&variable| self.binding(variable)).collect_vec();
            if self.known.insert(arguments.iter().map(|&term| self.classes.find(term)).collect()) {
                self.found.push(arguments);
            }
            return Ok(());
        };
        let (terms, classes) = (self.terms, self.classes);
        let ground =
            if terms.has(pattern, Traits::BOUND) { self.binding(pattern) } else { Some(pattern) };
        match (ground, target) {
            (Some(ground), Some(target)) if self.are_equal(ground, target) => self.search(goals)?,
            (Some(_), Some(_)) => {}
            (_, Some(target)) if terms.name(pattern).is_some() => {
                if fits(terms.sort(target), terms.sort(pattern)) {
                    self.bindings.push((pattern, target));
                    self.search(goals)?;
                    self.bindings.pop();
                }
            }
            (_, Some(target)) => self.descend(pattern, classes.members(target), goals)?,
            (_, None) => {
                let candidates =
                    terms.function(pattern).map(|function| classes.applications(function));
                self.descend(pattern, candidates.unwrap_or_default(), goals)?;
            }
        }
        goals.push((pattern, target));
        Ok(())
    }

    fn descend(
        &mut self,
        pattern: TermId,
        candidates: &[TermId],
        goals: &mut Vec<Goal>,
    ) -> Interruptible<()> {
        let (terms, rest) = (self.terms, goals.len());
        spend(candidates.len())?;
        for &candidate in
            candidates.iter().filter(|&&candidate| terms.op(candidate) == terms.op(pattern))
        {
            let (parts, operands) = (terms.operands(pattern), terms.operands(candidate));
            if parts.len() == operands.len() {
                goals.extend(
                    parts.iter().zip(operands).map(|(&part, &operand)| (part, Some(operand))),
                );
                self.search(goals)?;
                goals.truncate(rest);
            }
        }
        Ok(())
    }

    fn binding(&self, variable: TermId) -> Option<TermId> {
        self.bindings.iter().find(|(bound, _)| *bound == variable).map(|&(_, value)| value)
    }

    fn are_equal(&self, a: TermId, b: TermId) -> bool {
        self.classes.find(a) == self.classes.find(b)
            || self.terms.as_number(a).is_some_and(|number| self.terms.as_number(b) == Some(number))
    }
}

/// Whether a term of one sort is a value of a variable of another. Inside arithmetic it need not be.
fn fits(value: Sort, variable: Sort) -> bool {
    value == variable
        || matches!(
            (value, variable),
            (Sort::Numeral, Sort::Int) | (Sort::Numeral | Sort::Int, Sort::Real)
        )
}
