//! Lists solutions by going through the integer points that the polynomial assertions allow.

use itertools::Itertools;

use super::tuning::INTEGER_SHARES;
use super::way::{End, List, Way};
use crate::algebra::Real;
use crate::extensions::{lower_all, prepare, side_conditions};
use crate::smt::{IntegerPoints, Progress};
use crate::solver::context::Context;
use crate::term::{Attempt, Evaluator, Lowering, Op, Sort, TermId, Traits, Valuation};

pub struct Integers(IntegerPoints);

impl Integers {
    /// `None` unless all `constants` are integers.
    pub fn new(context: &mut Context, constants: &[TermId]) -> Attempt<Option<Integers>> {
        if constants.is_empty() || constants.iter().any(|&own| context.terms.sort(own) != Sort::Int)
        {
            return Ok(None);
        }
        let (written, nothing) = (context.asserted_terms(), context.terms.truth(true));
        let mut roots = prepare(&mut context.terms, &written, nothing)?.assertions;
        let beyond =
            Traits::ANY_QUANTIFIER | Traits::ROOT | Traits::TRANSCENDENTAL | Traits::FOREIGN;
        roots.retain(|&root| !context.terms.has(root, beyond));
        roots.extend(side_conditions(&mut context.terms, &roots)?);
        let mut lowering = Lowering::default();
        lowering.add_slots(&context.terms);
        let exact = lower_all(&mut lowering, &context.terms, &roots)?;
        let possible = lowering.possibly(&exact)?;
        let wanted = constants.iter().flat_map(|&own| lowering.variables(&[own]).reals).collect();
        let (formula, strategy) = (lowering.formulas.and(possible), context.options.strategy());
        Ok(Some(Integers(IntegerPoints::new(
            lowering.formulas,
            formula,
            lowering.integers,
            wanted,
            strategy,
        )?)))
    }
}

impl Way for Integers {
    fn shares(&self) -> u64 {
        INTEGER_SHARES
    }

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let (written, constants) = (context.asserted_terms(), list.constants);
        let all = context.terms.junction(Op::And, &written);
        let beyond = Traits::ANY_QUANTIFIER | Traits::FUNCTION | Traits::TRANSCENDENTAL;
        let is_closed = !context.terms.has(all, beyond)
            && context.terms.constants(all).iter().all(|own| constants.contains(own));
        loop {
            let values = match self.0.advance()? {
                Progress::Candidate(values) => values.into_iter().map(Real::from).collect_vec(),
                Progress::Finished => return Ok(End::Complete),
                Progress::GaveUp => return Ok(End::GaveUp),
            };
            let (mut model, pairs) = (Valuation::default(), constants.iter().copied().zip(values));
            pairs.clone().for_each(|(constant, value)| model.set(&context.terms, constant, value));
            model.is_settled = true;
            let truth = is_closed.then(|| Evaluator::new(&context.terms, &mut model).truth(all));
            let model = match truth.transpose()?.flatten() {
                Some(true) => Some(
                    context
                        .checker
                        .confirm(&context.terms, &written, &mut model)
                        .map(|()| model)?,
                ),
                // Another value for an operation outside its domain may make it true.
                Some(false) if !context.terms.has(all, Traits::PARTIAL) => None,
                _ => {
                    let pins =
                        pairs.map(|(constant, value)| context.terms.has_value(constant, &value));
                    let roots = written.iter().copied().chain(pins).collect_vec();
                    context.decide(&roots)?
                }
            };
            if let Some(model) = model {
                list.insert(&context.terms, model)?;
            }
            self.0.dismiss();
        }
    }
}
