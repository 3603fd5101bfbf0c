//! Takes a list of assertions through the preparation, the refinement of each part, and the last check.

use rustc_hash::FxHashMap;

use super::extension::{Decide, Environment, Nesting};
use super::last_check::LastCheck;
use super::parts::Parts;
use super::polynomial::PolynomialSolver;
use super::preparation::Preparation;
use super::refinement::Refinement;
use super::transcendental;
use super::tuning::{DOMAIN_WORK, FIRST_TURN, TURN_GROWTH};
use crate::algebra::{Rat, SignSet};
use crate::schedule::Strategy;
use crate::term::{
    Attempt, FunctionSymbol, Op, TermId, TermMark, Terms, Traits, Valuation, within_work,
};

/// Each step keeps a stack, and takes only the assertions that differ from those of the last check. All of it can be
/// dropped at any time.
#[derive(Debug, Default)]
pub struct Checker {
    preparation: Preparation,
    /// That of the macros which the parts were made with.
    revision: u64,
    parts: Parts,
    /// The parts of the last check, by their first conjuncts.
    known: FxHashMap<Option<TermId>, Part>,
    solver: PolynomialSolver,
    last_check: LastCheck,
    /// How many searches for counterexamples to axioms this one is nested in.
    depth: usize,
    /// What the last check had to weaken, if that left it without an answer.
    pub culprit: Option<String>,
}

#[derive(Debug, Default)]
struct Part {
    conjuncts: Vec<TermId>,
    refinement: Refinement,
    /// The values of its own names, if it has been found satisfiable beside other parts.
    model: Option<Valuation>,
}

impl Checker {
    /// Values that make all `assertions` true, or `None`. Some may be known only by an enclosure.
    pub fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        self.solver.collect_garbage();
        let result = self.confirmed_model(terms, assertions, strategy);
        self.solver.end_check();
        match result? {
            Some(model) if !model.table(FunctionSymbol::UndefinedPower).is_empty() => {
                let stricter = [assertions, &domain_conditions(terms, assertions)].concat();
                let inside =
                    within_work(DOMAIN_WORK, || self.confirmed_model(terms, &stricter, strategy));
                Ok(inside.ok().flatten().flatten().or(Some(model)))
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
        self.last_check.confirm(terms, assertions, model)
    }

    /// The positions of some `candidates` that conflict with `fixed`, if that can be told without any lemma.
    pub fn conflict(
        &mut self,
        terms: &Terms,
        fixed: &[TermId],
        candidates: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Vec<usize>>> {
        self.solver.conflict(terms, fixed, candidates, strategy)
    }

    /// Forgets what rests on terms that are newer than `mark`, before `terms` does.
    pub fn truncate(&mut self, terms: &Terms, mark: TermMark) {
        self.preparation.truncate(terms, mark);
        self.parts.truncate(mark);
        self.known.retain(|first, _| first.is_none_or(|first| mark.covers(first)));
        for Part { conjuncts, refinement, model } in self.known.values_mut() {
            refinement.truncate(mark);
            model.take_if(|model| {
                !conjuncts.iter().all(|&own| mark.covers(own)) || !model.is_covered(mark)
            });
        }
        self.solver.truncate(mark);
        self.last_check.truncate(mark);
    }

    fn confirmed_model(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        self.preparation.follow(terms, assertions)?;
        if std::mem::replace(&mut self.revision, self.preparation.revision) != self.revision {
            (self.parts, self.known) = Default::default();
        }
        let Some(mut model) = self.decide_parts(terms, strategy)? else { return Ok(None) };
        model.macros.0.extend(self.preparation.macros.0.clone());
        self.confirm(terms, assertions, &mut model)?;
        Ok(Some(model))
    }

    /// The parts take turns, so that an easy conflict in one is found however hard another is.
    fn decide_parts(
        &mut self,
        terms: &mut Terms,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let Preparation { prepared, macros, .. } = &self.preparation;
        let mut division = self.parts.divide(terms, macros.dependence(terms), prepared);
        let mut old = std::mem::take(&mut self.known);
        let mut open = Vec::new();
        for (index, conjuncts) in std::mem::take(&mut division.parts).into_iter().enumerate() {
            let first = conjuncts.first().copied();
            let mut part = old.remove(&first).unwrap_or_default();
            part.model.take_if(|_| part.conjuncts != conjuncts);
            part.refinement.restart();
            open.extend(part.model.is_none().then_some((index, first)));
            self.known.insert(first, Part { conjuncts, ..part });
        }
        let checker = |depth| Box::new(Checker { depth, ..Checker::default() }) as Box<dyn Decide>;
        let environment = &mut Environment {
            terms,
            macros,
            strategy,
            nesting: Nesting { depth: self.depth, checker },
        };
        let (is_whole, mut turn, mut obstacle) = (self.known.len() == 1, FIRST_TURN, None);
        while let Some(&largest) = open.last() {
            let (round, others) =
                (std::mem::take(&mut open), |count: usize| turn / (count as u64 - 1));
            for &entry @ (index, first) in &round {
                let part = self.known.get_mut(&first).expect("each part is known");
                let work = match entry == largest {
                    true if open.is_empty() => u64::MAX,
                    true => turn,
                    false => others(round.len()),
                };
                match within_work(work, || part.decide(environment, &mut self.solver)) {
                    Ok(None) => open.push(entry),
                    Ok(Some(None)) => return Ok(None),
                    Ok(Some(model)) if is_whole => return Ok(model),
                    Ok(Some(Some(mut model))) => {
                        model.retain(|term| {
                            self.parts.part_of(environment.terms, &division, term) == Some(index)
                        });
                        part.model = Some(model);
                    }
                    Err(reason) if reason.is_limit() => return Err(reason),
                    Err(reason) => obstacle = Some((reason, part.refinement.culprit.take())),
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

impl Part {
    fn decide(
        &mut self,
        environment: &mut Environment,
        solver: &mut PolynomialSolver,
    ) -> Attempt<Option<Valuation>> {
        let Part { conjuncts, refinement, .. } = self;
        if environment.macros.dependence(environment.terms).has(conjuncts, Traits::TRANSCENDENTAL) {
            return transcendental::decide(environment, solver, refinement, conjuncts);
        }
        refinement.follow(environment, conjuncts)?;
        refinement.run(environment, solver, &[])
    }
}

impl Decide for Checker {
    fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        Checker::decide(self, terms, assertions, strategy)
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
