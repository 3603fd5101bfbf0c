//! The optimum as a function of the parameters.

use super::bounds::Ends;
use super::parametric::{Cases, Parametric};
use super::root::Root;
use super::witness::Witness;
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::Formula;

/// The best value of an objective.
pub enum Extremum {
    /// The point may be in terms of the value.
    Attained(Root, Witness),
    Approached(Root),
    Unbounded,
}

impl Parametric<'_> {
    /// The supremum or the infimum of `value`, as `better` is positive or negative, over the solutions of `formula`
    /// in it and the `unknowns`. Outside the cases there are none.
    pub fn optimum(
        &mut self,
        value: Var,
        better: Sign,
        unknowns: &[Var],
        formula: Formula,
    ) -> Interruptible<Cases<Extremum>> {
        // The values that some solution reaches or beats are a half-line, which ends at the optimum.
        let reached = self.formulas.fresh_real();
        let copy = self.formulas.rename_real(formula, value, reached)?;
        let gain = &Poly::var(reached) - &Poly::var(value);
        let beats = self.formulas.constraint(&gain, SignSet::from(better) | SignSet::ZERO);
        let beats = self.formulas.and([copy, beats]);
        let half_line = self.projection(&[unknowns, &[reached]].concat(), beats)?;
        let mut cases = Vec::new();
        for (condition, pieces) in self.bounds(value, half_line, Ends::MayMeet)? {
            debug_assert!(matches!(&pieces[..], [piece] if piece.len() < 2), "it is a half-line");
            match pieces.concat().pop() {
                None => cases.push((condition, Extremum::Unbounded)),
                Some((root, signs)) if !signs.contains(Sign::Zero) => {
                    cases.push((condition, Extremum::Approached(root)));
                }
                Some((root, _)) => {
                    let is_best = root.compare(self.formulas, value, SignSet::ZERO);
                    let context = self.formulas.and([self.context, condition]);
                    let is_best = self.within(context).plain(is_best)?;
                    let optimal = self.formulas.and([formula, is_best]);
                    let all = [&[value], unknowns].concat();
                    for (part, mut point) in self.witnesses(&all, optimal, condition)? {
                        point.retain(|(var, _)| *var != value);
                        cases.push((part, Extremum::Attained(root.clone(), point)));
                    }
                }
            }
        }
        Ok(cases)
    }
}
