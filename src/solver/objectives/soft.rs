//! Soft constraints by cores: OLL (Morgado, Dodaro and Marques-Silva), with the heaviest constraints first.
//!
//! Some constraint of a core fails, so the bound pays its least weight. Each further failure among them costs that
//! again, which new soft constraints say: at most one fails, at most two fail, and so on. At all times the gain of a
//! model is the bound less the weights of the soft constraints that fail in it, with those that are still to come.

use std::collections::VecDeque;
use std::rc::Rc;

use dashu_base::Abs;
use itertools::Itertools;

use super::problem::{Problem, Restated, enclosed, even_if_stopped};
use super::refuter::{Refuter, Reply};
use super::tuning::{
    CORE_WORK_PER_SOFT, FIRST_CORE_WORK, FIRST_WINDOW, LATE_WORK, LATE_WORK_PER_SOFT,
};
use crate::algebra::{Rat, SignSet};
use crate::budget::{note_decision, spend, work_done};
use crate::schedule::{Choice, Kind};
use crate::solver::{Context, Optimum};
use crate::term::{Attempt, LinearForm, Op, Reason, TermId, Terms, Valuation, within_work};

/// Their name in the statistics.
const CORES: &str = "cores";

struct Soft {
    formula: TermId,
    /// It is positive.
    weight: Rat,
    /// The position of the first constraint of the user that it is about. Neighbours are likely to conflict.
    place: usize,
    /// The constraint that allows one more failure. It cannot fail before this one has been in a core.
    successor: Option<Count>,
}

/// At most so many of the `failures` are true.
struct Count {
    failures: Rc<[TermId]>,
    most: usize,
    weight: Rat,
}

struct CoreSearch {
    refuter: Refuter,
    /// Those that this round looks for cores among, and those that wait for a later one.
    active: VecDeque<Soft>,
    waiting: Vec<Soft>,
    /// The active ones weigh more than this.
    threshold: Rat,
    /// So many of them, from the front, are assumed at once; and the work of the cores since the last model.
    window: usize,
    core_work: u64,
    /// The gain of the best model, the bound that the cores have proved, and the best that any method has.
    lower: Rat,
    upper: Rat,
    ceiling: Rat,
}

impl Context {
    /// For a gain that is a sum of choices between numbers. Cores are poor where most constraints fail, as in a
    /// knapsack, so they take turns with the other methods.
    pub(super) fn solve_by_cores(&mut self, problem: &mut Problem) -> Attempt<Restated> {
        let choice = self.options.strategy().methods.choice(Kind::Optimum, 0);
        if matches!(choice, Choice::Named | Choice::PassedOver) {
            return Ok(Restated::Inapplicable);
        }
        let Some((softs, upper)) = soft_constraints(&mut self.terms, problem.gain.term)? else {
            return Ok(Restated::Inapplicable);
        };
        let (start, mut turn) =
            (work_done(), FIRST_CORE_WORK + CORE_WORK_PER_SOFT * softs.len() as u64);
        let late_work = LATE_WORK + LATE_WORK_PER_SOFT * softs.len() as u64;
        let mut search = CoreSearch {
            refuter: Refuter::new(&problem.roots, self.options.strategy()),
            active: VecDeque::new(),
            waiting: softs,
            threshold: Rat::ZERO,
            window: FIRST_WINDOW,
            core_work: 0,
            lower: self.rational_gain(problem.gain.term, problem.model()?)?,
            ceiling: upper.clone(),
            upper,
        };
        search.start_round();
        let mut has_rival = true;
        loop {
            let outcome = within_work(turn, || search.run(self, problem));
            search.publish(self, problem);
            if outcome?.is_some() {
                note_decision(CORES, work_done() - start);
                return Ok(Restated::Solved);
            }
            if has_rival {
                let mut rival = Problem::new(
                    problem.roots.clone(),
                    problem.gain.clone(),
                    problem.model()?.clone(),
                );
                let outcome = within_work(turn, || self.solve_as_stated(&mut rival));
                if let Ok(Some(())) = outcome {
                    *problem = rival;
                    return Ok(Restated::Solved);
                }
                even_if_stopped(late_work, || search.learn(self, problem, &mut rival));
                search.publish(self, problem);
                match outcome {
                    Err(reason) if reason.is_limit() => return Err(reason),
                    outcome => has_rival = outcome.is_ok(),
                }
            }
            turn = turn.saturating_mul(2);
        }
    }

    fn rational_gain(&mut self, gain: TermId, model: &mut Valuation) -> Attempt<Rat> {
        self.value_in(gain, model)?.as_rational().cloned().ok_or(Reason::InvalidModel)
    }
}

impl CoreSearch {
    /// Ends when the bounds meet, or are within the gap. After a stop it can go on.
    fn run(&mut self, context: &mut Context, problem: &mut Problem) -> Attempt<()> {
        while !problem.gain.report(self.lower.to_f64().value(), self.ceiling.to_f64().value())
            && self.lower < self.ceiling
        {
            let assumed =
                self.active.iter().take(self.window).map(|soft| soft.formula).collect_vec();
            let start = work_done();
            match self.refuter.check(&mut context.terms, &assumed)? {
                Reply::Core(core) => {
                    self.relax(&mut context.terms, &core)?;
                    self.core_work += work_done() - start;
                }
                Reply::Model(mut model) => {
                    self.offer(context, problem, &mut model)?;
                    if assumed.len() < self.active.len() {
                        self.move_window(work_done() - start);
                    } else if !self.waiting.is_empty() {
                        self.start_round();
                    } else if self.lower < self.upper {
                        return Err(Reason::InvalidModel);
                    }
                }
            }
        }
        Ok(())
    }

    /// A model costs time for the whole problem, and a core only for what is assumed. The window grows until the two balance.
    fn move_window(&mut self, model_work: u64) {
        self.active.rotate_left(self.window);
        if std::mem::take(&mut self.core_work) <= model_work {
            self.window *= 2;
        }
    }

    /// Takes in the waiting constraints that weigh more than half as much as the heaviest.
    fn start_round(&mut self) {
        let heaviest = self.waiting.iter().map(|soft| &soft.weight).max();
        self.threshold = heaviest.map_or(Rat::ZERO, |weight| weight / Rat::from(2));
        self.active.extend(self.waiting.extract_if(.., |soft| soft.weight > self.threshold));
        self.active.make_contiguous().sort_by_key(|soft| soft.place);
        (self.window, self.core_work) = (FIRST_WINDOW, 0);
    }

    /// Pays for a `core`, of ascending positions among the active constraints. What it adds waits for the next round,
    /// so that the cores of one round have only the user's constraints and earlier counts. A stop changes nothing.
    fn relax(&mut self, terms: &mut Terms, core: &[usize]) -> Attempt<()> {
        let members = core.iter().map(|&at| &self.active[at]).collect_vec();
        let weight =
            members.iter().map(|soft| &soft.weight).min().ok_or(Reason::InvalidModel)?.clone();
        let failures = members.iter().map(|soft| terms.not(soft.formula)).collect();
        let count = Count { failures, most: 1, weight: weight.clone() };
        let counts = members.iter().filter_map(|soft| Some((soft.successor.as_ref()?, soft.place)));
        let counts = counts.chain([(&count, members[0].place)]);
        let counts = counts.filter(|(count, _)| count.most < count.failures.len());
        let new: Vec<Soft> = counts.map(|(count, place)| count.soft(terms, place)).try_collect()?;

        self.waiting.extend(new);
        for &at in core.iter().rev() {
            let soft = &mut self.active[at];
            (soft.weight, soft.successor) = (&soft.weight - &weight, None);
            if soft.weight <= self.threshold {
                self.waiting.extend(self.active.remove(at).filter(|soft| !soft.weight.is_zero()));
            }
        }
        self.upper -= weight;
        self.ceiling = self.ceiling.clone().min(self.upper.clone());
        Ok(())
    }

    fn offer(
        &mut self,
        context: &mut Context,
        problem: &mut Problem,
        model: &mut Valuation,
    ) -> Attempt<()> {
        let gain = context.rational_gain(problem.gain.term, model)?;
        if gain > self.lower {
            (self.lower, problem.progress.model) = (gain, Some(std::mem::take(model)));
        }
        Ok(())
    }

    /// Takes over the model and the bound that the other methods had when their turn ended.
    fn learn(
        &mut self,
        context: &mut Context,
        problem: &mut Problem,
        rival: &mut Problem,
    ) -> Attempt<()> {
        if let [_, Some(bound)] = rival.bounds(&context.terms)? {
            self.ceiling = bound.min(self.ceiling.clone());
        }
        self.offer(context, problem, rival.model()?)
    }

    fn publish(&self, context: &mut Context, problem: &mut Problem) {
        debug_assert!(self.lower <= self.ceiling);
        if self.lower < self.ceiling {
            problem.progress.optimum =
                enclosed([&self.lower, &self.ceiling].map(|end| Some(end.clone())));
            return;
        }
        let value = self.lower.clone().into();
        problem.optimality = Some(if self.lower == self.upper {
            self.active.iter().chain(&self.waiting).map(|soft| soft.formula).collect()
        } else {
            vec![context.comparison(&problem.gain, &value, SignSet::ZERO)]
        });
        problem.progress.optimum = Optimum::Attained(value);
    }
}

impl Count {
    fn soft(&self, terms: &mut Terms, place: usize) -> Attempt<Soft> {
        let Count { failures, most, weight } = self;
        let too_many = totalizer(terms, failures, most + 1)?[*most];
        let successor =
            Count { failures: failures.clone(), most: most + 1, weight: weight.clone() };
        Ok(Soft {
            formula: terms.not(too_many),
            weight: weight.clone(),
            place,
            successor: Some(successor),
        })
    }
}

/// That at least one of the `formulas` is true, at least two, and so on up to `limit` (Bailleux and Boufkhad).
/// A greater limit gives the same terms again, and so the search keeps what it has learnt of them.
fn totalizer(terms: &mut Terms, formulas: &[TermId], limit: usize) -> Attempt<Vec<TermId>> {
    if formulas.len() == 1 {
        return Ok(formulas.to_vec());
    }
    let (left, right) = formulas.split_at(formulas.len() / 2);
    let (left, right) = (totalizer(terms, left, limit)?, totalizer(terms, right, limit)?);
    let at_least = |total: usize| {
        spend(30 * total)?;
        let shares = total.saturating_sub(right.len())..=total.min(left.len());
        let case = |share: usize| {
            let sides = [(&left, share), (&right, total - share)].into_iter();
            let sides = sides.filter_map(|(side, count)| Some(side[count.checked_sub(1)?]));
            terms.junction(Op::And, &sides.collect_vec())
        };
        let cases = shares.map(case).collect_vec();
        Ok(terms.junction(Op::Or, &cases))
    };
    (1..=limit.min(formulas.len())).map(at_least).collect()
}

/// If `gain` is a sum of choices between numbers: for each the formula that takes the better one, and the gain if all hold.
fn soft_constraints(terms: &mut Terms, gain: TermId) -> Attempt<Option<(Vec<Soft>, Rat)>> {
    let LinearForm { parts, constant: mut best } = LinearForm::of(terms, [(gain, Rat::ONE)])?;
    let mut softs = Vec::new();
    for (place, (term, factor)) in parts.into_iter().enumerate() {
        let (Op::Ite, &[condition, then, otherwise]) = (terms.op(term), terms.operands(term))
        else {
            return Ok(None);
        };
        let values =
            [then, otherwise].map(|branch| terms.as_number(branch).map(|own| own * &factor));
        let [Some(then), Some(otherwise)] = values else { return Ok(None) };
        if then != otherwise {
            let formula = terms.negated_if(condition, then < otherwise);
            softs.push(Soft {
                formula,
                weight: (&then - &otherwise).abs(),
                place,
                successor: None,
            });
        }
        best += then.max(otherwise);
    }
    Ok((!softs.is_empty()).then_some((softs, best)))
}
