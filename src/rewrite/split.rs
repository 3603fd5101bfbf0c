//! Distributes an existential quantifier over one disjunction of its body.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Rewriter;
use super::atoms::weight;
use crate::algebra::{SignSet, Var};
use crate::formula::Formula;
use crate::rewrite::tuning::{EXCLUDED_WEIGHT, MAX_DISJUNCTS};

/// Why a disjunction is worth splitting, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Benefit {
    /// Each disjunct holds an equation on bound variables.
    AllEquations,
    /// Some disjunct does.
    SomeEquation,
    /// It is the only disjunction, and its disjuncts differ in their variables.
    FewerVariables,
}

impl Rewriter<'_> {
    /// The position of the conjunct that is best to split.
    pub(super) fn best_split(
        &self,
        bound: &BTreeSet<Var>,
        conjuncts: &[Formula],
    ) -> Option<(Benefit, usize)> {
        let formulas = &*self.formulas;
        let has_equation = |&disjunct: &Formula| {
            let parts = formulas.conjuncts(&[disjunct]).into_iter();
            let mut vars =
                parts.filter_map(|part| formulas.as_equation(part)).flat_map(|poly| poly.vars());
            vars.any(|var| bound.contains(&var))
        };
        let disjunctions =
            conjuncts.iter().map(|&conjunct| formulas.disjuncts(conjunct)).enumerate();
        let disjunctions = disjunctions.filter(|(_, parts)| parts.len() > 1).collect_vec();
        let rated = disjunctions.iter().filter_map(|(at, parts)| {
            let mut vars = parts.iter().map(|&part| formulas.free_variables(&[part]));
            let without = parts.iter().filter(|part| !has_equation(part)).count();
            let benefit = match without {
                _ if parts.len() > MAX_DISJUNCTS => return None,
                0 => Benefit::AllEquations,
                _ if without < parts.len() => Benefit::SomeEquation,
                _ if disjunctions.len() == 1 && !vars.all_equal() => Benefit::FewerVariables,
                _ => return None,
            };
            Some((benefit, without, parts.len(), *at))
        });
        rated.min().map(|(benefit, .., at)| (benefit, at))
    }

    /// One case for each disjunct of a conjunct. Later cases exclude the simple disjuncts before them.
    pub(super) fn split(&mut self, conjuncts: &[Formula], at: usize) -> Vec<Formula> {
        let formulas = &mut *self.formulas;
        let is_simple = |disjunct: Formula| match formulas.as_constraint(disjunct) {
            Some(atom) => atom.signs == SignSet::NONZERO || weight(&atom.poly) <= EXCLUDED_WEIGHT,
            None => false,
        };
        let disjuncts = formulas.disjuncts(conjuncts[at]).into_iter();
        let disjuncts = disjuncts.map(|disjunct| (!is_simple(disjunct), disjunct)).sorted();
        let mut case = conjuncts.to_vec();
        let mut cases = Vec::new();
        for (is_complex, disjunct) in disjuncts {
            case[at] = disjunct;
            cases.push(formulas.and(case.iter().copied()));
            case.extend((!is_complex).then_some(!disjunct));
        }
        cases
    }
}
