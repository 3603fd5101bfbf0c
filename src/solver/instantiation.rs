//! Checks a model against the axioms that it claims, and instantiates those that it may break.

use super::backend::Backend;
use super::values::pins;
use crate::algebra::Real;
use crate::extensions::lemmas::{Axiom, Lemmas};
use crate::schedule::Strategy;
use crate::term::{Attempt, Sort, TermId, Terms, Traits, Valuation, within_work};

/// The most rounds of instantiation where triggers match, and at all ground terms.
const MATCHING_ROUNDS: usize = 16;
const ENUMERATION_ROUNDS: usize = 2;
/// The most rounds at counterexamples, and the most for an axiom about functions, whose tables seldom
/// come to an end.
const MODEL_ROUNDS: usize = 300;
const FUNCTION_ROUNDS: usize = 20;
/// No instance at ground terms is added to more constraints than this.
const MOST_CONSTRAINTS: usize = 20_000;
/// The most alternations of axioms that counterexamples are sought through.
const MOST_NESTING: usize = 6;
/// The work for a counterexample while triggers still match.
const GLANCE: u64 = 200_000;

pub(super) struct Instantiation {
    /// Searches for counterexamples.
    inner: Option<Box<Backend>>,
    nesting: usize,
    strategy: Strategy,
    matching_rounds: usize,
    enumeration_rounds: usize,
    model_rounds: usize,
}

/// What is known of an axiom in one model.
enum Verdict {
    Holds,
    FailsAt(Vec<Real>),
    Open,
}

impl Instantiation {
    pub fn new(nesting: usize, strategy: Strategy) -> Instantiation {
        Instantiation {
            inner: None,
            nesting,
            strategy,
            matching_rounds: 0,
            enumeration_rounds: 0,
            model_rounds: 0,
        }
    }

    /// `None` if it has added instances. Otherwise the quantifiers that the model was not shown to satisfy.
    pub fn refine(
        &mut self,
        terms: &mut Terms,
        lemmas: &mut Lemmas,
        model: &mut Valuation,
    ) -> Attempt<Option<Vec<TermId>>> {
        let is_claimed =
            |&at: &usize| lemmas.axioms[at].is_claimed(model.holds(lemmas.axioms[at].quantifier));
        let claimed: Vec<usize> = (0..lemmas.axioms.len()).filter(is_claimed).collect();
        if claimed.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let may_grow =
            self.matching_rounds < MATCHING_ROUNDS && lemmas.constraints.len() < MOST_CONSTRAINTS;
        let has_matched = may_grow && lemmas.match_triggers(terms, model)?;
        let (mut doubtful, mut instances) = (Vec::new(), Vec::new());
        for at in claimed {
            let axiom = &mut lemmas.axioms[at];
            let verdict = match has_matched {
                true if terms.has(axiom.quantifier, Traits::FUNCTION) => Verdict::Open,
                _ => {
                    self.check(terms, axiom, model, if has_matched { GLANCE } else { u64::MAX })?
                }
            };
            let most = if terms.has(axiom.quantifier, Traits::FUNCTION) {
                FUNCTION_ROUNDS
            } else {
                MODEL_ROUNDS
            };
            match verdict {
                Verdict::Holds => continue,
                Verdict::FailsAt(values) if self.model_rounds < most => {
                    for arguments in arguments(terms, axiom, &values, model)? {
                        instances.extend(axiom.instance(terms, arguments)?);
                    }
                }
                _ => {}
            }
            doubtful.push(at);
        }
        let has_counterexample = lemmas.add(terms, instances)?;
        let may_enumerate = may_grow && !has_matched && !has_counterexample && !doubtful.is_empty();
        let has_enumerated = may_enumerate
            && self.enumeration_rounds < ENUMERATION_ROUNDS
            && lemmas.enumerate(terms, &doubtful, model)?;
        self.matching_rounds += usize::from(has_matched);
        self.enumeration_rounds += usize::from(has_enumerated);
        self.model_rounds += usize::from(has_counterexample);
        log::debug!("{} constraints, {} doubtful axioms", lemmas.constraints.len(), doubtful.len());
        let is_done = !(has_matched || has_counterexample || has_enumerated);
        Ok(is_done.then(|| doubtful.into_iter().map(|at| lemmas.axioms[at].quantifier).collect()))
    }

    /// Model-based quantifier instantiation (Ge and de Moura): decides the negation of the axiom with the
    /// functions and constants of the model. An element of a declared sort has no term to instantiate with.
    fn check(
        &mut self,
        terms: &mut Terms,
        axiom: &Axiom,
        model: &Valuation,
        work: u64,
    ) -> Attempt<Verdict> {
        let has_name = |&variable: &TermId| !matches!(terms.sort(variable), Sort::Uninterpreted(_));
        if self.nesting == MOST_NESTING
            || terms.has(axiom.quantifier, Traits::FOREIGN)
            || !axiom.variables.iter().all(has_name)
        {
            return Ok(Verdict::Open);
        }
        let inner = self.inner.get_or_insert_default();
        inner.nesting = self.nesting + 1;
        let mark = terms.mark();
        let verdict = within_work(work, || {
            let unknowns = axiom.constants(terms);
            let body = axiom.at(terms, &unknowns)?;
            let body = model.tabulate(terms, body)?;
            let mut roots = pins(terms, body, &unknowns, model);
            roots.push(terms.not(body));
            Ok(match inner.decide(terms, &roots, self.strategy)? {
                Some(found) => {
                    Verdict::FailsAt(unknowns.iter().map(|&term| found.get(terms, term)).collect())
                }
                None => Verdict::Holds,
            })
        });
        terms.truncate(mark);
        inner.truncate(mark);
        match verdict {
            Err(reason) if reason.is_limit() => Err(reason),
            verdict => Ok(verdict.ok().flatten().unwrap_or(Verdict::Open)),
        }
    }
}

/// The `values` as terms; and again with the axiom's own constants that have them, which may refute
/// every model at once.
fn arguments(
    terms: &mut Terms,
    axiom: &Axiom,
    values: &[Real],
    model: &Valuation,
) -> Attempt<[Vec<TermId>; 2]> {
    let constants = terms.constants(axiom.quantifier);
    let (mut numbers, mut names) = (Vec::new(), Vec::new());
    for (&variable, value) in axiom.variables.iter().zip(values) {
        let number = terms.value(value, terms.sort(variable));
        let mut name = number;
        for &constant in
            constants.iter().filter(|&&constant| terms.sort(constant) == terms.sort(variable))
        {
            if model.get(terms, constant).compare(value)?.is_eq() {
                name = constant;
            }
        }
        numbers.push(number);
        names.push(name);
    }
    Ok([numbers, names])
}
