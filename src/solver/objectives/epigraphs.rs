//! Replaces `abs`, `min` and `max` in convex positions by new constants with bounds, which need no cases.
//!
//! Where a smaller `max(a, b)` is never worse, any `t ≥ a, b` can stand for it. A model with `t` is one without, and
//! has at least the same gain; and `t = max(a, b)` makes each old model a new one.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Problem, Restated, even_if_stopped};
use super::tuning::LATE_WORK;
use crate::algebra::{Rat, Sign, SignSet};
use crate::budget::spend;
use crate::solver::{Context, Optimum};
use crate::term::{Attempt, Function, LinearForm, Op, Sort, TermId, Terms, Traits};

/// The ways in which a term may move without harm: up is `POSITIVE`, and a formula moves up by becoming true.
/// Staying is always among them.
type Slack = SignSet;

/// A maximum or a minimum of the two branches of an `ite`, in a convex position.
struct Extremum {
    /// The signs of its difference from either branch.
    side: SignSet,
    /// The one that it is a branch of and has no other use, so that they can have one constant.
    outer: Option<TermId>,
}

/// How a term is used.
struct Uses {
    slack: Slack,
    /// Its parent, if it has just one.
    sole_parent: Option<TermId>,
}

impl Context {
    pub(super) fn solve_by_epigraphs(&mut self, problem: &mut Problem) -> Attempt<Restated> {
        // With transcendental functions each further constant is a dimension to bisect.
        if self.terms.dependence().has(&problem.terms(), Traits::TRANSCENDENTAL) {
            return Ok(Restated::Inapplicable);
        }
        let extrema = convex_extrema(&self.terms, problem)?;
        if extrema.is_empty() {
            return Ok(Restated::Inapplicable);
        }
        log::debug!("the problem has {} extrema in convex positions", extrema.len());
        let mut relaxed = self.with_epigraphs(problem, &extrema)?;
        let outcome = self.solve_as_stated(&mut relaxed);
        problem.progress = relaxed.progress;
        match &mut problem.progress.optimum {
            // As an inequality it leaves the positions convex for later objectives.
            Optimum::Attained(value) if outcome.is_ok() => {
                problem.optimality =
                    Some(vec![self.comparison(&problem.gain, value, SignSet::NONNEGATIVE)])
            }
            // The model may leave the new constants some room, and then has a greater gain than they show.
            Optimum::Enclosed { .. } => {
                if let Some(Some(modelled)) =
                    even_if_stopped(LATE_WORK, || problem.modelled(&self.terms))
                    && let Optimum::Enclosed { lower, .. } = &mut problem.progress.optimum
                {
                    *lower = Some(modelled.into());
                }
            }
            _ => {}
        }
        outcome.map(|()| Restated::Solved)
    }

    fn with_epigraphs(
        &mut self,
        problem: &mut Problem,
        extrema: &BTreeMap<TermId, Extremum>,
    ) -> Attempt<Problem> {
        let (mut model, mut images) = (problem.model()?.clone(), FxHashMap::default());
        let quotients = self.proper_quotients(&problem.roots, extrema)?;
        for &term in extrema.keys().rev().chain(&quotients) {
            let name = match extrema.get(&term).and_then(|extremum| extremum.outer) {
                Some(outer) => images[&outer],
                None => {
                    let value = self.value_in(term, &mut model)?;
                    let name = self.terms.constant("extremum", self.terms.sort(term));
                    model.set(&self.terms, name, value);
                    name
                }
            };
            images.insert(term, name);
        }
        let terms = &mut self.terms;
        let open = problem.terms().into_iter().filter(|&term| is_open(terms, term)).collect_vec();
        let (named, mut definitions) = (FxHashSet::from_iter(images.keys().copied()), Vec::new());
        for term in terms.descendants(&open, |term| terms.has(term, Traits::PIECEWISE)) {
            spend(30)?;
            if !named.contains(&term) {
                let image = terms.over_images(term, &images)?;
                images.insert(term, image);
                continue;
            }
            let [name, first, second, third] = [&[term], terms.operands(term)]
                .concat()
                .iter()
                .map(|own| *images.get(own).unwrap_or(own))
                .collect_array()
                .expect("an `ite` and a quotient have three operands");
            match extrema.get(&term) {
                Some(extremum) => {
                    for branch in [second, third].into_iter().filter(|&branch| branch != name) {
                        definitions.push(terms.compare(extremum.side, name, branch));
                    }
                }
                None => {
                    let product = terms.apply(Function::Multiply, &[name, second])?;
                    definitions.push(terms.equal(product, first));
                }
            }
        }
        let image = |term: &TermId| *images.get(term).unwrap_or(term);
        let roots = problem.roots.iter().map(image).chain(definitions).collect();
        let mut gain = problem.gain.clone();
        gain.term = image(&gain.term);
        Ok(Problem::new(roots, gain, model))
    }

    /// The quotients in the `extrema` whose divisors the other constraints keep from zero. A bound on one would have
    /// cases by the sign of its divisor, which `q·b = a` has not.
    fn proper_quotients(
        &mut self,
        roots: &[TermId],
        extrema: &BTreeMap<TermId, Extremum>,
    ) -> Attempt<Vec<TermId>> {
        let terms = &self.terms;
        let total =
            roots.iter().copied().filter(|&root| !terms.has(root, Traits::PARTIAL)).collect_vec();
        let extrema = extrema.keys().copied().collect_vec();
        let mut quotients = Vec::new();
        for term in terms.descendants(&extrema, |term| terms.has(term, Traits::DIVISION)) {
            if let (Op::Divide, &[_, divisor, _]) = (self.terms.op(term), self.terms.operands(term))
            {
                if !self.keeps_to(&total, divisor, SignSet::NONZERO)? {
                    // One is enough to leave cases, and each try has its price.
                    return Ok(Vec::new());
                }
                quotients.push(term);
            }
        }
        Ok(quotients)
    }
}

/// Whether a root is rewritten. Any other keeps its terms, and so its meaning.
fn is_open(terms: &Terms, root: TermId) -> bool {
    !terms.has(root, Traits::BOUND | Traits::ROOT)
}

/// Follows the slack from the roots and the gain down to the operands. A parent comes before its operands.
fn convex_extrema(terms: &Terms, problem: &Problem) -> Attempt<BTreeMap<TermId, Extremum>> {
    let tops = problem.terms().into_iter().filter(|&term| is_open(terms, term));
    let top = |term| (term, Uses { slack: SignSet::NONNEGATIVE, sole_parent: None });
    let (mut pending, mut extrema) =
        (BTreeMap::from_iter(tops.map(top)), BTreeMap::<_, Extremum>::new());
    while let Some((term, Uses { slack, sole_parent })) = pending.pop_last() {
        if !terms.has(term, Traits::PIECEWISE) {
            continue;
        }
        spend(10 + 10 * terms.operands(term).len())?;
        let side = if slack == SignSet::ZERO { None } else { side_of_extremum(terms, term)? };
        if let Some(side) = side
            && slack == -side
            && matches!(terms.sort(term), Sort::Real | Sort::Int)
        {
            let is_alike = |outer: &TermId| {
                extrema.get(outer).is_some_and(|own| own.side == side)
                    && terms.sort(*outer) == terms.sort(term)
            };
            extrema.insert(term, Extremum { side, outer: sole_parent.filter(is_alike) });
        }
        // The condition of an extremum follows its branches.
        for (at, &operand) in terms.operands(term).iter().enumerate().skip(side.iter().len()) {
            let slack = slack_of_operand(terms, term, at, slack);
            (pending.entry(operand))
                .and_modify(|uses| *uses = Uses { slack: uses.slack & slack, sole_parent: None })
                .or_insert(Uses { slack, sole_parent: Some(term) });
        }
    }
    Ok(extrema)
}

fn slack_of_operand(terms: &Terms, term: TermId, at: usize, slack: Slack) -> Slack {
    let factor = match terms.op(term) {
        Op::And | Op::Or | Op::Add => Sign::Positive,
        Op::Cast(Sort::Real) => Sign::Positive,
        Op::Ite if at > 0 => Sign::Positive,
        Op::Power(exponent) if exponent % 2 == 1 => Sign::Positive,
        Op::Not => Sign::Negative,
        Op::Compare(signs) if at == 0 => direction(signs),
        Op::Compare(signs) => -direction(signs),
        Op::Multiply => (terms.operands(term).iter().enumerate())
            .filter(|&(other, _)| other != at)
            .map(|(_, &factor)| terms.as_number(factor).map_or(Sign::Zero, Sign::of_rat))
            .fold(Sign::Positive, |product, factor| product * factor),
        _ => Sign::Zero,
    };
    slack * factor.into()
}

/// The way in which a difference can move without losing one of these signs, if there is just one.
fn direction(signs: SignSet) -> Sign {
    signs.contains(Sign::Positive).cmp(&signs.contains(Sign::Negative)).into()
}

/// If an `ite` takes the greater or the lesser of its branches, the signs of its difference from either.
fn side_of_extremum(terms: &Terms, term: TermId) -> Attempt<Option<SignSet>> {
    let (Op::Ite, &[condition, then, otherwise]) = (terms.op(term), terms.operands(term)) else {
        return Ok(None);
    };
    let (Op::Compare(signs), &[a, b]) = (terms.op(condition), terms.operands(condition)) else {
        return Ok(None);
    };
    if direction(signs) == Sign::Zero || !terms.sort(term).is_arithmetic() {
        return Ok(None);
    }
    let difference = |a, b| LinearForm::of(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)]);
    let (compared, chosen) = (difference(a, b)?, difference(then, otherwise)?);
    let ratio = compared
        .parts
        .first_key_value()
        .and_then(|(part, own)| Some(chosen.parts.get(part)? / own));
    let ratio = ratio.filter(|ratio| compared.scaled(ratio) == chosen);
    Ok(ratio.map(|ratio| SignSet::ZERO | (Sign::of_rat(&ratio) * direction(signs)).into()))
}
