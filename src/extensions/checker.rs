//! Takes a list of assertions through the preparation, the refinement of each part, and the last check.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::extension::{Decide, Environment, Nesting};
use super::last_check::LastCheck;
use super::live::LiveStack;
use super::parts::{Division, Parts};
use super::polynomial::PolynomialSolver;
use super::preparation::Preparation;
use super::refinement::Refinement;
use super::transcendental;
use super::tuning::{ABSORPTION_WORK, DOMAIN_WORK, FIRST_TURN, TURN_GROWTH, UNDIVIDED_WORK};
use crate::algebra::{Rat, SignSet};
use crate::budget::work_done;
use crate::formula::Stack;
use crate::schedule::{Strategy, Verdict};
use crate::term::{
    Attempt, FunctionSymbol, Op, TermId, TermMark, Terms, Traits, Valuation, within_work,
};

/// Each step keeps a stack, and takes only the assertions that differ from those of the last check. All of it can be
/// dropped at any time.
#[derive(Default)]
pub struct Checker {
    preparation: Preparation,
    /// That of the macros which the parts were made with.
    revision: u64,
    /// The loop for all conjuncts together.
    whole: Loop,
    parts: Parts,
    /// The parts of the last check that was divided, by their first conjuncts.
    known: FxHashMap<TermId, Part>,
    solver: PolynomialSolver,
    last_check: LastCheck,
    /// The work of the last check, if there was one.
    last_work: Option<u64>,
    /// How many searches for counterexamples to axioms this one is nested in.
    depth: usize,
    /// What the last check had to weaken, if that left it without an answer.
    pub culprit: Option<String>,
    /// The ascending positions of the assertions that its refutation has needed beside the lasting ones, if it can tell.
    pub failed: Option<Vec<usize>>,
}

/// A refinement loop, and the search that it keeps alive.
#[derive(Default)]
struct Loop {
    refinement: Refinement,
    live: LiveStack,
}

#[derive(Default)]
struct Part {
    conjuncts: Stack<TermId>,
    own: Loop,
    /// The values of its own names, if it has been found satisfiable.
    model: Option<Valuation>,
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Checker").finish_non_exhaustive()
    }
}

impl Checker {
    /// Values that make all `assertions` true, or `None`. Some may be known only by an enclosure.
    pub fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &Stack<TermId>,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        self.solver.collect_garbage();
        let start = work_done();
        let result = self.confirmed_model(terms, assertions, strategy);
        self.last_work = Some(work_done() - start);
        self.solver.end_check();
        match result? {
            Some(model) if !model.table(FunctionSymbol::UndefinedPower).is_empty() => {
                let mut stricter = assertions.clone();
                domain_conditions(terms, assertions)
                    .into_iter()
                    .for_each(|condition| stricter.push(condition));
                let inside = || self.confirmed_model(terms, &stricter, strategy).map(Verdict::of);
                match within_work(DOMAIN_WORK, inside) {
                    Ok(Some(Verdict::Sat(inside))) => Ok(Some(inside)),
                    _ => Ok(Some(model)),
                }
            }
            other => Ok(other),
        }
    }

    /// The last check, for a model that was found in another way.
    pub fn confirm(
        &mut self,
        terms: &Terms,
        assertions: &[TermId],
        model: &mut Valuation,
    ) -> Attempt<()> {
        self.last_check.confirm(terms, &Stack::new(assertions, 0), model)
    }

    /// Takes in the assertions of a dialogue before a scope opens. The terms that are made for them would otherwise
    /// belong to that scope, and be made again after each `pop`.
    pub fn absorb(&mut self, terms: &mut Terms, assertions: &Stack<TermId>, strategy: Strategy) {
        if self.last_work.is_none() {
            return;
        }
        // What is left is done by the next check.
        _ = within_work(ABSORPTION_WORK, || {
            self.prepare(terms, assertions)?;
            let Checker { preparation, whole, depth, .. } = self;
            let (macros, nesting, nested) = (&preparation.macros, nesting(*depth), &mut None);
            let environment = &mut Environment { terms, macros, strategy, nesting, nested };
            if preparation.goes_beyond() {
                Ok(())
            } else {
                whole.refinement.follow(environment, &preparation.prepared)
            }
        });
    }

    /// Forgets what rests on terms that are newer than `mark`, before `terms` does.
    pub fn truncate(&mut self, terms: &Terms, mark: TermMark) {
        self.preparation.truncate(terms, mark);
        self.whole.truncate(mark);
        self.parts.truncate(mark);
        self.known.retain(|&first, _| mark.covers(first));
        for Part { conjuncts, own, model } in self.known.values_mut() {
            own.truncate(mark);
            let is_whole = conjuncts.height_while(|term| mark.covers(term)) == conjuncts.len();
            model.take_if(|model| !is_whole || !model.is_covered(mark));
        }
        self.solver.truncate(mark);
        self.last_check.truncate(mark);
    }

    fn prepare(&mut self, terms: &mut Terms, assertions: &Stack<TermId>) -> Attempt<()> {
        self.preparation.follow(terms, assertions)?;
        if std::mem::replace(&mut self.revision, self.preparation.revision) != self.revision {
            (self.whole, self.parts, self.known) = Default::default();
        }
        Ok(())
    }

    fn confirmed_model(
        &mut self,
        terms: &mut Terms,
        assertions: &Stack<TermId>,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        self.failed = None;
        self.prepare(terms, assertions)?;
        let Some(mut model) = self.search(terms, strategy)? else { return Ok(None) };
        model.macros.0.extend(self.preparation.macros.0.clone());
        self.last_check.confirm(terms, assertions, &mut model)?;
        Ok(Some(model))
    }

    fn search(&mut self, terms: &mut Terms, strategy: Strategy) -> Attempt<Option<Valuation>> {
        let earlier = self.last_work.filter(|_| self.depth == 0);
        self.whole.live.dialogue.has_begun = earlier.is_some();
        self.whole.refinement.restart();
        if !strategy.simplifies {
            return self.decide_whole(terms, strategy);
        }
        if earlier.is_some_and(|work| work < UNDIVIDED_WORK / 4)
            && !self.preparation.goes_beyond()
            && let Some(answer) =
                within_work(UNDIVIDED_WORK, || self.decide_whole(terms, strategy))?
        {
            self.known.clear();
            return Ok(answer);
        }
        let Preparation { prepared, macros, .. } = &self.preparation;
        match self.parts.divide(terms, macros.dependence(terms), prepared) {
            division if division.parts.len() > 1 => self.decide_parts(terms, division, strategy),
            _ => self.decide_whole(terms, strategy),
        }
    }

    fn decide_whole(
        &mut self,
        terms: &mut Terms,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let Checker { preparation, whole, solver, .. } = self;
        let (macros, nesting, nested) = (&preparation.macros, nesting(self.depth), &mut None);
        let environment = &mut Environment { terms, macros, strategy, nesting, nested };
        let result =
            whole.decide(environment, solver, &preparation.prepared, preparation.goes_beyond());
        self.culprit = whole.refinement.culprit.take();
        // A macro is a premise that no constraint shows, and so is the axiom behind a new constant.
        let is_traced =
            matches!(result, Ok(None)) && macros.0.is_empty() && !preparation.goes_beyond();
        let failed = whole.live.take_failed().filter(|_| is_traced);
        self.failed = failed.map(|all| {
            all.into_iter()
                .map(|at| preparation.source(whole.refinement.source(at)))
                .dedup()
                .collect()
        });
        result
    }

    /// The parts take turns, so that an easy conflict in one is found however hard another is.
    fn decide_parts(
        &mut self,
        terms: &mut Terms,
        division: Division,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let (mut old, mut open) = (std::mem::take(&mut self.known), Vec::new());
        for (index, conjuncts) in division.parts.iter().enumerate() {
            let mut part = old.remove(&conjuncts[0]).unwrap_or_default();
            part.model.take_if(|_| *part.conjuncts != conjuncts[..]);
            part.own.refinement.restart();
            // The live search of a part serves the rounds of one check.
            part.own.live.dialogue.has_begun = false;
            open.extend(part.model.is_none().then_some((index, conjuncts[0])));
            self.known.insert(
                conjuncts[0],
                Part { conjuncts: Stack::new(conjuncts, conjuncts.len()), ..part },
            );
        }
        let (macros, nesting, nested) = (&self.preparation.macros, nesting(self.depth), &mut None);
        let environment = &mut Environment { terms, macros, strategy, nesting, nested };
        let (mut turn, mut obstacle) = (FIRST_TURN, None);
        while let Some(&largest) = open.last() {
            let round = std::mem::take(&mut open);
            for &entry @ (index, first) in &round {
                let Part { conjuncts, own, model } =
                    self.known.get_mut(&first).expect("each part is known");
                let work = match entry == largest {
                    true if open.is_empty() => u64::MAX,
                    true => turn,
                    false => turn / (round.len() as u64 - 1),
                };
                match within_work(work, || {
                    own.decide(environment, &mut self.solver, conjuncts, true).map(Verdict::of)
                }) {
                    Ok(None) => open.push(entry),
                    Ok(Some(Verdict::Unsat)) => return Ok(None),
                    Ok(Some(Verdict::Sat(mut found))) => {
                        found.retain(|term| {
                            self.parts.part_of(environment.terms, &division, term) == Some(index)
                        });
                        *model = Some(found);
                    }
                    Err(reason) if reason.is_limit() => return Err(reason),
                    Err(reason) => obstacle = Some((reason, own.refinement.culprit.take())),
                }
            }
            turn = turn.saturating_mul(TURN_GROWTH);
        }
        if let Some((reason, culprit)) = obstacle {
            self.culprit = culprit;
            return Err(reason);
        }
        let mut whole = Valuation::default();
        whole.is_settled = true;
        self.known.values().filter_map(|part| part.model.clone()).for_each(|own| whole.extend(own));
        Ok(Some(whole))
    }
}

fn nesting(depth: usize) -> Nesting {
    Nesting { depth, checker: |depth| Box::new(Checker { depth, ..Checker::default() }) }
}

impl Loop {
    /// Unless the `conjuncts` may go beyond polynomials, it spares itself the look at them all.
    fn decide(
        &mut self,
        environment: &mut Environment,
        solver: &mut PolynomialSolver,
        conjuncts: &Stack<TermId>,
        may_go_beyond: bool,
    ) -> Attempt<Option<Valuation>> {
        let (Loop { refinement, live }, strategy) = (self, environment.strategy);
        if may_go_beyond
            && environment
                .macros
                .dependence(environment.terms)
                .has(conjuncts, Traits::TRANSCENDENTAL)
        {
            return transcendental::decide(environment, solver, refinement, conjuncts);
        }
        refinement.follow(environment, conjuncts)?;
        refinement.run(environment, |terms, constraints| {
            solver.continue_dialogue(live, terms, constraints, strategy)
        })
    }

    fn truncate(&mut self, mark: TermMark) {
        self.refinement.truncate(mark);
        self.live.truncate(mark);
    }
}

impl Decide for Checker {
    fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        Checker::decide(self, terms, &Stack::new(assertions, 0), strategy)
    }

    fn truncate(&mut self, terms: &Terms, mark: TermMark) {
        Checker::truncate(self, terms, mark);
    }
}

/// States that each power with a fractional exponent has a real value.
fn domain_conditions(terms: &mut Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut powers = terms.descendants(roots, |term| terms.has(term, Traits::RADICAL));
    powers.retain(|&term| {
        terms.op(term) == Op::Apply(FunctionSymbol::UndefinedPower)
            && !terms.has(term, Traits::BOUND)
    });
    let condition = |power: TermId| {
        let (base, exponent) =
            (terms.operands(power)[0], terms.as_number(terms.operands(power)[1]));
        terms.has_sign(
            base,
            if exponent < Some(&Rat::ZERO) { SignSet::POSITIVE } else { SignSet::NONNEGATIVE },
        )
    };
    powers.into_iter().map(condition).collect()
}
