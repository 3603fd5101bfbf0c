//! The extension for axioms: quantifiers that are not real arithmetic. The search takes each for a Boolean constant.
//!
//! Where one may have to fail, constants stand for its counterexample. Where a candidate claims that one holds, it
//! is instantiated, or proved for that candidate. If that goes on, and it is about linear integers, those are eliminated.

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
use super::integers::eliminate_integers;
use super::scoped::Scoped;
use super::tuning::{
    ELIMINATION_WORK, ENUMERATION_ROUNDS, FUNCTION_ROUNDS, GLANCE_WORK, MATCHING_ROUNDS,
    MODEL_ROUNDS, MOST_CONSTRAINTS, ROUNDS_BEFORE_ELIMINATION,
};
use crate::budget::spend;
use crate::term::{Attempt, Op, Quantifier, Reason, TermId, Terms, Traits, Valuation, within_work};

/// The instances so far: the quantifier of each, and its arguments.
type Instances = Scoped<(TermId, Vec<TermId>)>;

#[derive(Debug, Default)]
pub struct Axioms {
    /// The terms that were looked at, each with a truth that it may need to have.
    visited: Scoped<(TermId, bool)>,
    /// The universal statements that the constraints may rely on, by their quantifiers.
    axioms: Scoped<TermId, Axiom>,
    instances: Instances,
    /// The quantifiers whose elimination was tried, each with whether a lemma now says all that it does.
    eliminated: Scoped<TermId, bool>,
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
        self.eliminated.push();
    }

    fn pop(&mut self) {
        self.visited.pop();
        self.axioms.pop();
        self.instances.pop();
        self.eliminated.pop();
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
        let Axioms { axioms, instances, eliminated, rounds, .. } = self;
        let is_open = |axiom: &&Axiom| {
            axiom.is_claimed(candidate) && eliminated.get(&axiom.quantifier) != Some(&true)
        };
        let claimed = axioms.values().filter(is_open).collect_vec();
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
        if lemmas.is_empty() || rounds.model_based > ROUNDS_BEFORE_ELIMINATION {
            for axiom in &doubtful {
                if !eliminated.contains_key(&axiom.quantifier) {
                    let lemma = elimination_lemma(environment, axiom)?;
                    eliminated.get_or_insert(axiom.quantifier, lemma.is_some());
                    lemmas.extend(lemma);
                }
            }
        }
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

/// The lemma that the statement of an axiom implies its equivalent without integer quantifiers, if it has one.
fn elimination_lemma(
    Environment { terms, strategy, .. }: &mut Environment,
    axiom: &Axiom,
) -> Attempt<Option<TermId>> {
    let (statement, mark) = (terms.negated_if(axiom.quantifier, axiom.is_negated), terms.mark());
    match within_work(ELIMINATION_WORK, || eliminate_integers(terms, statement, *strategy)) {
        Ok(Some(equivalent)) => Ok(Some(terms.implies(&[statement, equivalent]))),
        Err(reason) if reason.is_limit() => Err(reason),
        _ => {
            terms.truncate(mark);
            Ok(None)
        }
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
