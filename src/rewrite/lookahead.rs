//! Chooses the next rewrite of an existential block, by trying the promising ones.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewriter;
use super::atoms::{is_solvable, weight};
use super::split::Benefit;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::Formula;
use crate::rewrite::tuning::{
    HEAVIEST_RESULT, HIGH_DEGREE_PERCENT, LEADING_TERM_COST, LIGHTER_CASES_DIVISOR, MERGED_ATOMS,
    PARAMETER_FACTOR_DIVISOR, RATIONAL_GROWTH, RATIONAL_GROWTH_FACTOR, RIVAL_WORK,
    RIVAL_WORK_FACTOR, TRIAL_WORK, TRIALS,
};

/// How far rewriting may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effort {
    /// Solves equations with a constant coefficient, and uses symmetries. The body may hold quantifiers.
    Substitution,
    /// Also uses all other equations, and virtual substitution where it shortens the formula.
    Equations,
    /// Also uses virtual substitution where it lengthens the formula.
    Everything,
}

/// Formulas whose disjunction is equivalent to a body under its existential quantifiers.
#[derive(Clone, Debug)]
pub struct Cases {
    /// Each case implies the body for some value of this variable, or outright if there is none.
    pub var: Option<Var>,
    pub formulas: Vec<Formula>,
}

/// A way to remove a variable.
struct Candidate {
    var: Var,
    /// The conjunct to solve; without one, test points are substituted.
    equation: Option<Formula>,
    /// Whether it gets by without square roots and infinitesimals.
    is_rational: bool,
    /// A guess at the terms of the result.
    estimate: f64,
}

/// The result of a [`Candidate`].
struct Outcome {
    cases: Cases,
    is_rational: bool,
    weight: usize,
}

/// The body of an existential block.
struct Block<'a> {
    /// The bound variables that can be substituted.
    bound: &'a BTreeSet<Var>,
    body: Formula,
    conjuncts: Vec<Formula>,
    /// The polynomials of each bound variable.
    polys: BTreeMap<Var, Vec<Poly>>,
    context: Formula,
}

impl Rewriter<'_> {
    /// Simpler cases for `∃ bound. body` where `context` holds, or `None` if no rewrite helps.
    /// The body has been simplified, and so are the cases.
    pub fn cases(
        &mut self,
        bound: &BTreeSet<Var>,
        body: Formula,
        context: Formula,
        effort: Effort,
    ) -> Interruptible<Option<Cases>> {
        let present = self.formulas.free_variables(&[body]).reals;
        let bound = &(&(bound & &present) - &self.formulas.root_variables(body));
        let mut polys: BTreeMap<Var, Vec<Poly>> = BTreeMap::new();
        for poly in self.formulas.atom_polys(&[body]) {
            for var in poly.vars().into_iter().filter(|var| bound.contains(var)) {
                polys.entry(var).or_default().push(poly.clone());
            }
        }
        let block =
            Block { bound, body, conjuncts: self.formulas.conjuncts(&[body]), polys, context };
        if bound.is_empty() {
            return Ok(None);
        }
        if let Some(cases) = self.sure_cases(&block, effort)? {
            return self.simplified(cases, context).map(Some);
        }
        let best = self.best_outcome(&block, effort)?;
        let old_weight = self.weight(bound, body)?;
        let split =
            self.best_split(bound, &block.conjuncts).filter(|_| effort > Effort::Substitution);
        let takes = |outcome: &Outcome| {
            let shrinks = outcome.weight <= old_weight;
            let is_tolerable = match outcome.is_rational {
                _ if effort == Effort::Everything => true,
                true => outcome.weight <= RATIONAL_GROWTH_FACTOR * old_weight + RATIONAL_GROWTH,
                false => shrinks,
            };
            match split {
                _ if shrinks && outcome.cases.formulas.len() <= 1 => true,
                Some((Benefit::AllEquations, _)) => false,
                Some(_) => is_tolerable && (outcome.is_rational || shrinks),
                None => is_tolerable,
            }
        };
        if let Some(outcome) = best.filter(takes) {
            return Ok(Some(outcome.cases));
        }
        let Some((_, at)) = split else { return Ok(None) };
        let formulas = self.split(&block.conjuncts, at);
        self.simplified(Cases { var: None, formulas }, context).map(Some)
    }

    /// The rewrites that need no comparison, since nothing grows.
    fn sure_cases(&mut self, block: &Block, effort: Effort) -> Interruptible<Option<Cases>> {
        let &Block { bound, body, .. } = block;
        let single = |var, formula| Ok(Some(Cases { var, formulas: vec![formula] }));
        let disjuncts = self.formulas.disjuncts(body);
        if disjuncts.len() > 1 {
            return Ok(Some(Cases { var: None, formulas: disjuncts }));
        }
        let equations = block.conjuncts.iter().filter_map(|&at| self.formulas.as_equation(at));
        let renaming =
            equations.filter(|poly| poly.is_linear() && poly.terms().len() <= 2).find_map(|poly| {
                Some((poly.vars().into_iter().rfind(|var| bound.contains(var))?, poly))
            });
        if let Some((var, equation)) = renaming {
            return single(Some(var), self.formulas.substitute_solution(body, var, &equation)?);
        }
        if let Some(cases) = self.by_symmetry(bound, body)? {
            return Ok(Some(cases));
        }
        if effort == Effort::Substitution {
            return Ok(None);
        }
        for (&var, polys) in &block.polys {
            if let Some(shifted) = self.shift_degree(var, polys, body)? {
                return single(Some(var), shifted);
            }
        }
        let reduced = self.reduce_by_equations(bound, body)?;
        let unchanged = reduced == self.formulas.and(block.conjuncts.iter().copied());
        if unchanged { Ok(None) } else { single(None, reduced) }
    }

    fn simplified(&mut self, mut cases: Cases, context: Formula) -> Interruptible<Cases> {
        for case in &mut cases.formulas {
            *case = self.simplify(*case, context)?;
        }
        let possible = cases.formulas.into_iter().filter(|&case| case != Formula::FALSE);
        Ok(Cases { formulas: possible.unique().collect(), ..cases })
    }

    fn best_outcome(&mut self, block: &Block, effort: Effort) -> Interruptible<Option<Outcome>> {
        let mut candidates = Vec::new();
        let equations = block
            .conjuncts
            .iter()
            .filter_map(|&at| Some((self.formulas.as_equation(at)?, at)))
            .collect();
        let leaves = self
            .formulas
            .signed_leaves(block.body)
            .into_iter()
            .filter_map(|leaf| self.formulas.as_constraint(leaf));
        let (avoided, others): (Vec<_>, Vec<_>) =
            leaves.partition(|of| of.signs == SignSet::NONZERO);
        let others: FxHashSet<Poly> = others.into_iter().map(|of| of.poly).collect();
        let avoided =
            avoided.into_iter().map(|of| of.poly).filter(|poly| !others.contains(poly)).collect();
        for (&var, polys) in &block.polys {
            candidates.extend(self.cheapest_candidate(&equations, &avoided, polys, var, effort)?);
        }
        candidates.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        let old_weight = self.weight(block.bound, block.body)?;
        // A longer formula with surds is the last resort.
        let rank = |of: &Outcome| (!of.is_rational && of.weight > old_weight, of.weight);
        let mut best: Option<Outcome> = None;
        let mut work = TRIAL_WORK;
        for (tried, next) in candidates.iter().enumerate() {
            let is_settled = best.as_ref().is_some_and(|best| !rank(best).0);
            if tried >= TRIALS && (is_settled || !next.is_rational) {
                continue;
            }
            let start = work_done();
            let outcome = with_work_limit(work, || self.carry_out(block, next))?;
            let Some(outcome) = outcome.filter(|outcome| outcome.weight <= HEAVIEST_RESULT) else {
                work /= 2;
                continue;
            };
            work = work.min(RIVAL_WORK_FACTOR * (work_done() - start) + RIVAL_WORK);
            if best.as_ref().is_none_or(|best| rank(&outcome) < rank(best)) {
                best = Some(outcome);
            }
        }
        Ok(best)
    }

    /// The `avoided` polynomials only have to be other than zero.
    fn cheapest_candidate(
        &mut self,
        equations: &FxHashMap<Poly, Formula>,
        avoided: &FxHashSet<Poly>,
        polys: &[Poly],
        var: Var,
        effort: Effort,
    ) -> Interruptible<Option<Candidate>> {
        let equations =
            polys.iter().filter_map(|poly| Some((*equations.get(poly)?, poly))).collect_vec();
        let usable = equations.iter().filter(|(_, poly)| match effort {
            Effort::Substitution => is_solvable(poly, var),
            _ => poly.degree(var) <= 2 || equations.len() > 1,
        });
        let rated = usable
            .map(|(conjunct, poly)| (poly.degree(var), estimate(polys, var, poly), *conjunct));
        if let Some((degree, estimate, conjunct)) =
            rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        {
            let is_rational = degree == 1 || equations.len() > 1;
            return Ok(Some(Candidate { var, equation: Some(conjunct), is_rational, estimate }));
        }
        let mut total = 0.0;
        for poly in polys {
            for (factor, _) in self.factors.of(poly)?.iter().filter(|(of, _)| of.contains(var)) {
                if factor.degree(var) > 2 && avoided.contains(poly) && effort == Effort::Everything
                {
                    continue;
                }
                if factor.degree(var) > 2 || effort == Effort::Substitution {
                    return Ok(None);
                }
                total += estimate(polys, var, factor);
            }
        }
        Ok(Some(Candidate { var, equation: None, is_rational: false, estimate: total }))
    }

    fn carry_out(&mut self, block: &Block, chosen: &Candidate) -> Interruptible<Outcome> {
        let var = chosen.var;
        let mentions = |rewriter: &Self, part| {
            rewriter.formulas.atom_polys(&[part]).iter().any(|poly| poly.contains(var))
        };
        let others = block.conjuncts.iter().copied().filter(|&at| Some(at) != chosen.equation);
        let (inside, outside): (Vec<_>, Vec<_>) = others.partition(|&part| mentions(self, part));
        let (inside, outside) = (self.formulas.and(inside), self.formulas.and(outside));
        let formulas = match chosen.equation.and_then(|at| self.formulas.as_equation(at)) {
            Some(equation) => self.by_equation(var, &equation, inside)?,
            None => self.by_test_points(var, inside)?,
        };
        let surroundings = self.formulas.and([block.context, outside]);
        let mut cases = self.simplified(Cases { var: Some(var), formulas }, surroundings)?;
        let merged = self.formulas.or(cases.formulas.iter().copied());
        if self.formulas.printed_atoms(merged) <= MERGED_ATOMS && !mentions(self, merged) {
            cases.formulas = vec![merged];
        }
        cases.formulas.iter_mut().for_each(|case| *case = self.formulas.and([*case, outside]));
        let cases = self.simplified(cases, block.context)?;
        let weights = cases.formulas.iter().map(|&case| self.weight(block.bound, case));
        let weights: Vec<usize> = weights.try_collect()?;
        let (heaviest, all) =
            (weights.iter().copied().max().unwrap_or(0), weights.iter().sum::<usize>());
        Ok(Outcome {
            cases,
            is_rational: chosen.is_rational,
            weight: heaviest + (all - heaviest) / LIGHTER_CASES_DIVISOR,
        })
    }

    /// How hard it is to eliminate `bound` from `formula`, going by its distinct factors.
    pub fn weight(&mut self, bound: &BTreeSet<Var>, formula: Formula) -> Interruptible<usize> {
        let mut factors = FxHashSet::default();
        for poly in self.formulas.atom_polys(&[formula]) {
            factors.extend(self.factors.of(&poly)?.iter().map(|(factor, _)| factor.clone()));
        }
        let weights = factors.iter().map(|factor| {
            let vars = factor.vars().into_iter().filter(|var| bound.contains(var));
            match vars.map(|var| factor.degree(var)).max() {
                None => weight(factor) / PARAMETER_FACTOR_DIVISOR,
                Some(..=2) => weight(factor),
                Some(_) => weight(factor) * HIGH_DEGREE_PERCENT / 100,
            }
        });
        Ok(weights.sum())
    }
}

/// A guess at the terms that a zero of `source` in `var` adds to the other `polys`.
fn estimate(polys: &[Poly], var: Var, source: &Poly) -> f64 {
    let degree = source.degree(var);
    let leading = source.terms().iter().filter(|term| term.monomial.degree(var) == degree).count();
    let (lead, rest) = (leading as f64, (source.terms().len() - leading) as f64);
    let added = polys.iter().filter(|&poly| poly != source).map(|poly| {
        let top = poly.degree(var);
        let terms = poly.terms().iter().map(|term| {
            let exponent = term.monomial.degree(var);
            rest.powi((exponent / degree) as i32) * lead.powi(((top - exponent) / degree) as i32)
        });
        let has_surd = poly.terms().iter().any(|term| term.monomial.degree(var) % degree != 0);
        let terms: f64 = terms.sum();
        let result = if has_surd { terms.powi(degree as i32) * rest } else { terms };
        result - poly.terms().len() as f64
    });
    let has_cases = !source.leading_coefficient(var).is_constant();
    added.sum::<f64>() + if has_cases { LEADING_TERM_COST * lead } else { 0.0 }
}
