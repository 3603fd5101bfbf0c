//! Solves a formula for several variables: the last in terms of the others, and then the conditions of that in turn.

use itertools::Itertools;

use super::bounds::{Branch, Ends, Piece, union};
use super::parametric::{Cases, Parametric};
use super::root::Root;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas};
use crate::quantifiers::qe::{Claim, survives_spot_check};
use crate::quantifiers::systems::Census;

impl Parametric<'_> {
    /// The solutions of `formula` within the `limits`, as disjoint branches. Outside the cases there are none.
    pub fn solve(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
        limits: Formula,
    ) -> Interruptible<Cases<Vec<Branch>>> {
        let formula = self.formulas.and([formula, limits]);
        let (context, strategy) = (self.context, self.strategy);
        let question = self.as_system(unknowns, formula)?.filter(|_| unknowns.len() > 1);
        let census =
            question.and_then(|of| Census::of_solutions(self.formulas, of, unknowns, strategy));
        let mut cases = self.in_turns(
            census,
            |own| own.solve_by_branches(unknowns, formula),
            |own, census| own.solve_by_census(unknowns, census),
        )?;
        for (condition, branches) in &mut cases {
            if unknowns.len() != 1 {
                *condition = self.short(*condition)?;
            }
            for (parameter, equation) in fixed_parameters(self.formulas, *condition) {
                for branch in &mut *branches {
                    substitute(branch, unknowns, parameter, &equation)?;
                }
            }
        }
        debug_assert!(
            survives_spot_check(self.formulas, formula, |formulas| {
                Claim { result: solved_form(formulas, unknowns, &cases), context }
            }),
            "a solved form agrees with its input"
        );
        Ok(cases)
    }

    fn solve_by_branches(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
    ) -> Interruptible<Cases<Vec<Branch>>> {
        let mut branches = self.branches(unknowns, formula, Ends::MayMeet)?;
        for (_, branch) in &mut branches {
            substitute_points(branch, unknowns)?;
        }
        if let [_] = unknowns {
            return Ok(branches
                .into_iter()
                .map(|(condition, only)| (condition, vec![only]))
                .collect());
        }
        let branches = self.merged(branches);
        self.overlay(&branches)
    }

    /// No two share a solution, but their conditions may hold together.
    pub(super) fn branches(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
        ends: Ends,
    ) -> Interruptible<Vec<(Formula, Branch)>> {
        let mut branches = vec![(formula, Branch::new())];
        for &unknown in unknowns.iter().rev() {
            for (formula, above) in std::mem::take(&mut branches) {
                let cases = self.bounds(unknown, formula, ends)?.into_iter();
                branches.extend(cases.map(|(condition, pieces)| {
                    (condition, [pieces].into_iter().chain(above.iter().cloned()).collect())
                }));
            }
        }
        Ok(branches)
    }

    /// A case for each set of `parts` whose conditions alone can hold together. Its condition is not simplified.
    pub(super) fn overlay<T: Clone>(
        &mut self,
        parts: &[(Formula, T)],
    ) -> Interruptible<Cases<Vec<T>>> {
        let (mut uncovered, mut cases) =
            (self.formulas.or(parts.iter().map(|part| part.0)), Vec::new());
        while let Some(sample) = self.sample(uncovered, &[])? {
            let (mut literals, mut present) = (Vec::new(), Vec::new());
            for (condition, part) in parts {
                let holds = sample.satisfies(self.formulas, &[*condition])?;
                literals.push(condition.negated_if(!holds));
                present.extend(holds.then(|| part.clone()));
            }
            let condition = self.formulas.and(literals);
            uncovered = self.formulas.and([uncovered, !condition]);
            cases.push((condition, present));
        }
        Ok(cases)
    }
}

/// Puts each unknown that has one rational function for its value into the later bounds.
fn substitute_points(branch: &mut Branch, unknowns: &[Var]) -> Interruptible<()> {
    for (at, &unknown) in unknowns.iter().enumerate() {
        let (own, later) = branch.split_at_mut(at + 1);
        let [piece] = &own[at][..] else { continue };
        let [(Root::Linear(equation), SignSet::ZERO)] = &piece[..] else { continue };
        substitute(later, &unknowns[at + 1..], unknown, equation)?;
    }
    Ok(())
}

fn substitute(
    levels: &mut [Vec<Piece>],
    unknowns: &[Var],
    earlier: Var,
    equation: &Poly,
) -> Interruptible<()> {
    for (pieces, &var) in levels.iter_mut().zip(unknowns) {
        for (root, _) in pieces.iter_mut().flatten() {
            root.substitute(var, earlier, equation)?;
        }
    }
    Ok(())
}

/// The parameters to which a `condition` gives a rational value, with their equations.
fn fixed_parameters(formulas: &Formulas, condition: Formula) -> Vec<(Var, Poly)> {
    let equations =
        formulas.conjuncts(&[condition]).into_iter().filter_map(|part| formulas.as_equation(part));
    let fixed = |poly: Poly| Some((poly.vars().into_iter().exactly_one().ok()?, poly));
    equations.filter(Poly::is_linear).filter_map(fixed).collect()
}

/// States that the `unknowns` lie in a branch of a case that holds.
pub(super) fn solved_form(
    formulas: &mut Formulas,
    unknowns: &[Var],
    cases: &Cases<Vec<Branch>>,
) -> Formula {
    let mut disjuncts = Vec::new();
    for (condition, branches) in cases {
        for branch in branches {
            let levels = unknowns.iter().zip(branch).map(|(&var, own)| union(formulas, var, own));
            let parts = levels.chain([*condition]).collect_vec();
            disjuncts.push(formulas.and(parts));
        }
    }
    formulas.or(disjuncts)
}
