//! The extension for axioms: quantifiers that are not real arithmetic. The search takes each for a Boolean constant.
//!
//! Where one may have to fail, constants stand for its counterexample. Where a candidate claims that one holds, it
//! is instantiated, or proved for that candidate.

mod axiom;
mod congruence;
mod ematching;
mod model_based;
mod triggers;

use itertools::Itertools;

pub use self::axiom::Axiom;
use self::congruence::Classes;
use self::model_based::{Verdict, seek_counterexample};
use super::extension::{Constraint, Environment, Extension, Judgement};
use super::scoped::Scoped;
use super::tuning::{
    ENUMERATION_ROUNDS, FUNCTION_ROUNDS, GLANCE_WORK, MATCHING_ROUNDS, MODEL_ROUNDS,
    MOST_CONSTRAINTS,
};
use crate::budget::spend;
use crate::term::{Attempt, Op, Quantifier, Reason, TermId, Terms, Traits, Valuation};

/// The instances so far: the quantifier of each, and its arguments.
type Instances = Scoped<(TermId, Vec<TermId>)>;

#[derive(Debug, Default)]
pub struct Axioms {
    /// The terms that were looked at, each with a truth that it may need to have.
    visited: Scoped<(TermId, bool)>,
    /// The universal statements that the constraints may rely on, by their quantifiers.
    axioms: Scoped<TermId, Axiom>,
    instances: Instances,
    rounds: Rounds,
}

/// The rounds of this check in which each way has given instances.
#[derive(Debug, Default)]
struct Rounds {
    matching: usize,
    model_based: usize,
    enumeration: usize,
}

impl Extension for Axioms {
    fn push(&mut self) {
        self.visited.push();
        self.axioms.push();
        self.instances.push();
    }

    fn pop(&mut self) {
        self.visited.pop();
        self.axioms.pop();
        self.instances.pop();
    }

    fn restart(&mut self) {
        self.rounds = Rounds::default();
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        constraint: Constraint,
        new: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        let mut pending = vec![(constraint.term, true)];
        while let Some((term, truth)) = pending.pop() {
            spend(5)?;
            if !terms.has(term, Traits::AXIOM) || !self.visited.insert((term, truth)) {
                continue;
            } else if !terms.is_axiom(term) {
                pending.extend(needs(terms, term, truth).rev());
            } else if truth == (terms.op(term) == Op::Quantified(Quantifier::Forall)) {
                self.axioms.get_or_insert(term, Axiom::new(terms, term));
            } else {
                new.push(Constraint::required(Axiom::new(terms, term).skolemise(terms)?));
            }
        }
        Ok(constraint.term)
    }

    fn judge(
        &mut self,
        environment: &mut Environment,
        constraints: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        let Axioms { axioms, instances, rounds, .. } = self;
        let claimed = axioms.values().filter(|axiom| axiom.is_claimed(candidate)).collect_vec();
        if claimed.is_empty() {
            return Ok(Judgement::Accepted);
        }
        let may_grow = rounds.matching < MATCHING_ROUNDS && constraints.len() < MOST_CONSTRAINTS;
        let constraints = constraints.keys().copied().collect_vec();
        let classes = may_grow
            .then(|| Classes::new(environment.terms, &constraints, candidate))
            .transpose()?;
        let mut lemmas = match &classes {
            Some(classes) => {
                ematching::match_triggers(environment.terms, classes, &claimed, instances)?
            }
            None => Vec::new(),
        };
        let (matched, mut doubtful) = (lemmas.len(), Vec::new());
        for axiom in claimed {
            let is_about_functions = environment.terms.has(axiom.quantifier, Traits::FUNCTION);
            let verdict = match matched {
                0 => seek_counterexample(environment, axiom, candidate, u64::MAX)?,
                _ if is_about_functions => Verdict::Open,
                _ => seek_counterexample(environment, axiom, candidate, GLANCE_WORK)?,
            };
            let most_rounds = if is_about_functions { FUNCTION_ROUNDS } else { MODEL_ROUNDS };
            match verdict {
                Verdict::Holds => continue,
                Verdict::FailsAt(values) if rounds.model_based < most_rounds => {
                    for arguments in
                        model_based::arguments(environment.terms, axiom, &values, candidate)?
                    {
                        lemmas.extend(axiom.instance(environment.terms, arguments, instances)?);
                    }
                }
                _ => {}
            }
            doubtful.push(axiom);
        }
        rounds.matching += usize::from(matched > 0);
        rounds.model_based += usize::from(lemmas.len() > matched);
        if let Some(classes) =
            classes.filter(|_| lemmas.is_empty() && rounds.enumeration < ENUMERATION_ROUNDS)
        {
            lemmas = ematching::enumerate(environment.terms, &classes, &doubtful, instances)?;
            rounds.enumeration += usize::from(!lemmas.is_empty());
        }
        log::debug!("{} constraints, {} doubtful axioms", constraints.len(), doubtful.len());
        Ok(match doubtful.first() {
            _ if !lemmas.is_empty() => {
                Judgement::Refined(lemmas.into_iter().map(Constraint::required).collect())
            }
            Some(axiom) => Judgement::Doubtful(Reason::Instantiation, vec![axiom.quantifier]),
            None => Judgement::Accepted,
        })
    }
}

/// The operands of a term, with each truth on which its own `truth` can rest.
fn needs(
    terms: &Terms,
    term: TermId,
    truth: bool,
) -> impl DoubleEndedIterator<Item = (TermId, bool)> {
    let op = terms.op(term);
    terms.shown_operands(term).iter().enumerate().flat_map(move |(position, &operand)| {
        let truths = match op {
            Op::Not => [!truth; 2],
            Op::And | Op::Or | Op::Pattern | Op::Quantified(_) => [truth; 2],
            Op::Ite if position > 0 => [truth; 2],
            _ => [true, false],
        };
        truths.map(|truth| (operand, truth))
    })
}
