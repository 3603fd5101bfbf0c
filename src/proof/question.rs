//! What is to be certified, and the way from there to the empty clause.

use itertools::Itertools;

use super::clauses::ClauseSearch;
use super::conflict::{Prover, Verdict, efforts};
use super::logic::{Logic, RatPoly};
use super::source::{Conclusion, Source};
use super::steps::{Rule, StepId};
use super::text::{HEADER, symbol, write};
use super::translate::Translation;
use super::{Refusal, coq};
use crate::algebra::{Point, Rat, Real};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Model};
use crate::term::{Sort, TermId, Terms, Valuation};

/// An answer about some assertions.
pub enum Claim<'a> {
    Unsat,
    Sat(&'a Valuation),
    /// `result`, which was printed as `text`, is equivalent to `subject` under the assertions.
    Equivalent {
        subject: TermId,
        result: TermId,
        text: &'a str,
    },
}

/// The language of a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Nucad,
    Coq,
}

impl Format {
    /// The first line of every certificate.
    pub fn header(self) -> &'static str {
        match self {
            Format::Nucad => HEADER,
            Format::Coq => coq::HEADER,
        }
    }
}

/// Refuses terms that the checker would not read.
pub fn check_terms(terms: &Terms, roots: &[TermId]) -> Result<(), Refusal> {
    let mut translation = Translation::new(terms);
    roots.iter().try_for_each(|&root| translation.walk(root))?;
    translation.check_nesting(&[])
}

/// A claim in a form that outlives its terms.
#[derive(Clone, Debug)]
pub struct Question {
    logic: Logic,
    /// As the certificate states it.
    claim: String,
    /// What can hold together if the claim is false.
    premises: Vec<Formula>,
    /// For `sat`, values for the variables of the one premise, which says that there are none.
    model: Model,
    source: Source,
    format: Format,
}

impl Question {
    pub fn new(terms: &Terms, assertions: &[TermId], claim: Claim) -> Result<Question, Refusal> {
        let (mut translation, mut model) = (Translation::new(terms), Model::default());
        let mut premises: Vec<Formula> =
            assertions.iter().map(|&term| translation.formula(term)).try_collect()?;
        let conclusion = match claim {
            Claim::Unsat => Conclusion::Absurd,
            Claim::Sat(_) => Conclusion::Satisfiable,
            Claim::Equivalent { subject, result, .. } => Conclusion::Equivalent(subject, result),
        };
        let claim = match claim {
            Claim::Unsat => "unsat".into(),
            Claim::Equivalent { subject, result, text } => {
                let (subject, result) =
                    (translation.formula(subject)?, translation.formula(result)?);
                premises.push(translation.logic.xor(subject, result));
                format!("qe {text}")
            }
            Claim::Sat(_) if !translation.logic.meanings.is_empty() => {
                return Err(Refusal::unsupported("sat with a division, a root or a real ite"));
            }
            Claim::Sat(_) if !translation.logic.integers.is_empty() => {
                return Err(Refusal::unsupported("sat with integers"));
            }
            Claim::Sat(valuation) => {
                for (&term, &var) in &translation.unknowns {
                    let value = match terms.sort(term) {
                        _ if !terms.is_constant(term) => continue,
                        Sort::Bool => Real::from(Rat::from(u8::from(valuation.holds(term)))),
                        _ => valuation.get(terms, term),
                    };
                    model.set_real(var, value);
                }
                let logic = &mut translation.logic;
                let body = logic.and(premises);
                premises = vec![!logic.exists(logic.constants.keys().copied().collect(), body)];
                let names = logic.constants.values().map(|name| symbol(name));
                ["sat".into()].into_iter().chain(names).join(" ")
            }
        };
        translation.check_nesting(&premises)?;
        let (logic, parts) = translation.into_parts();
        let source = Source { parts, assertions: assertions.to_vec(), conclusion };
        Ok(Question { logic, claim, premises, model, source, format: Format::Nucad })
    }

    pub fn in_format(self, format: Format) -> Question {
        Question { format, ..self }
    }

    /// The text of a certificate. It runs under the limits of the present budget.
    pub fn certify(&self) -> Result<String, Refusal> {
        if self.format == Format::Coq && !coq::covers(&self.logic, &self.source) {
            return Err(Refusal::unsupported("roots and integers in a file for Coq"));
        }
        let mut prover = Prover::new(self.logic.clone());
        prover.decomposes = self.format == Format::Nucad;
        let assume = |&premise: &Formula| prover.steps.add([premise], Rule::Assume);
        let mut facts = self.premises.iter().map(assume).collect_vec();
        if self.model.reals().next().is_some() {
            facts[0] = self.at_model(&mut prover, facts[0])?;
        }
        match self.refute(&mut prover, &facts)? {
            Verdict::Refuted(last) if self.format == Format::Coq => {
                coq::write(prover.logic, &prover.steps, last, &self.source)
            }
            Verdict::GaveUp(refusal) => Err(refusal),
            Verdict::Refuted(last) => write(&prover.logic, &prover.steps, last, &self.claim),
            Verdict::Satisfiable => Err(Refusal::Contradicted),
        }
    }

    /// The denial of `sat` at the model, if that is rational. Otherwise the model leads a covering.
    fn at_model(&self, prover: &mut Prover, denial: StepId) -> Interruptible<StepId> {
        let formula = !self.premises[0];
        let Some((vars, _)) = prover.logic.quantifier(formula) else { return Ok(denial) };
        let value = |&var| self.model.coordinate(var).as_rational().map(RatPoly::from);
        let Some(values) = vars.iter().map(value).collect::<Option<Vec<_>>>() else {
            prover.coverings.hints = self.model.clone();
            return Ok(denial);
        };
        let body = prover.logic.instance(formula, &values)?;
        let instance = prover.steps.add([formula, !body], Rule::Instance(formula, values));
        Ok(prover.steps.resolve(instance, formula, denial))
    }

    /// The search over clauses takes turns with one covering for all `facts`, if they have quantifiers.
    fn refute(&self, prover: &mut Prover, facts: &[StepId]) -> Interruptible<Verdict> {
        if let Some(&absurd) = facts.iter().find(|&&fact| prover.steps[fact].clause.is_empty()) {
            return Ok(Verdict::Refuted(absurd));
        }
        let literals = facts.iter().map(|&fact| prover.steps[fact].clause[0]).collect_vec();
        let tries_whole = prover.logic.meanings.is_empty()
            && prover.logic.integers.is_empty()
            && prover.logic.formulas.has_quantifier(&literals);
        let mut search = ClauseSearch::new(prover, facts)?;
        for effort in efforts() {
            let work = if tries_whole { effort.work.saturating_mul(4) } else { u64::MAX };
            if let Some(verdict) = with_work_limit(work, || search.run(prover))? {
                return Ok(verdict);
            }
            match prover.by_cells(&literals, effort)? {
                Some(Verdict::Refuted(step)) => {
                    let reasons = literals.iter().copied().zip(facts.iter().copied()).collect_vec();
                    return Ok(Verdict::Refuted(prover.steps.resolve_all(&reasons, step)));
                }
                Some(Verdict::Satisfiable) => return Ok(Verdict::Satisfiable),
                Some(Verdict::GaveUp(_)) | None => {}
            }
        }
        unreachable!("efforts never end")
    }
}
