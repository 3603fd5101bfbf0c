//! Peels monotone functions off a gain. Whatever is best inside them is best outside.

use itertools::Itertools;

use super::composition::{Composition, Part};
use super::layers::{Layer, is_odd};
use super::problem::{Problem, enclosure};
use super::tuning::MOST_LAYERS;
use crate::algebra::{Rat, SignSet};
use crate::solver::Context;
use crate::solver::values::enclosed_value;
use crate::term::{Attempt, Function, LinearForm, Op, Primitive, TermId, Traits, Transcendental};

/// Functions, the outermost first, and their argument.
struct Peel {
    layers: Vec<Layer>,
    argument: TermId,
}

impl Context {
    pub(super) fn peeled(&mut self, problem: &mut Problem) -> Attempt<Option<Composition>> {
        let (mut peels, mut inner) = (Vec::new(), problem.gain.term);
        while peels.len() < MOST_LAYERS {
            let LinearForm { parts, constant } = LinearForm::of(&self.terms, [(inner, Rat::ONE)])?;
            let Ok((term, factor)) = parts.into_iter().exactly_one() else { break };
            let Some(mut peel) = self.peel(problem, term)? else { break };
            peel.layers.insert(0, Layer::Affine { factor, offset: constant });
            inner = peel.argument;
            peels.push(peel);
        }
        // Under `exp x ≤ 3` the greatest `exp x` is exact, and the greatest `x` is not.
        let rest = [&problem.roots[..], &[inner]].concat();
        if self.terms.dependence().has(&rest, Traits::TRANSCENDENTAL) {
            let is_algebraic = |peel: &&Peel| !peel.layers.iter().any(Layer::is_transcendental);
            peels.truncate(peels.iter().take_while(is_algebraic).count());
        }
        let Some(&Peel { argument, .. }) = peels.last() else { return Ok(None) };
        let mut layers = peels.into_iter().flat_map(|peel| peel.layers).collect_vec();
        let falls = layers.iter().filter(|layer| layer.falls()).count() % 2 == 1;
        let factor = if falls { Rat::NEG_ONE } else { Rat::ONE };
        let mut form = LinearForm::of(&self.terms, [(argument, factor.clone())])?;
        layers.push(Layer::Affine { offset: std::mem::take(&mut form.constant) * &factor, factor });
        let term = form.term(&mut self.terms)?;
        let gain = problem.gain.piece(&self.terms, term);
        let inner = Problem::new(problem.roots.clone(), gain, problem.model()?.clone());
        Ok(Some(Composition::new(layers, vec![Part::in_place(inner)])))
    }

    /// `term` as a function that is strictly monotone on the values which its argument has in the models.
    fn peel(&mut self, problem: &mut Problem, term: TermId) -> Attempt<Option<Peel>> {
        let terms = &self.terms;
        let total = |layer, argument| Ok(Some(Peel { layers: vec![layer], argument }));
        let (layer, argument, domain) = match (terms.op(term), terms.operands(term)) {
            (Op::Primitive(Primitive::Exp), &[argument]) => return total(Layer::Exp, argument),
            (Op::Primitive(Primitive::Arctan), &[argument]) => {
                return total(Layer::Arctan, argument);
            }
            (Op::Power(exponent), &[base]) => {
                return self.whole_power(problem, base, exponent.into());
            }
            (Op::Multiply, factors @ &[base, ..]) if factors.iter().all_equal() => {
                return self.whole_power(problem, base, factors.len().into());
            }
            (Op::Divide, &[dividend, divisor, _]) => {
                let factor = terms.as_number(dividend).filter(|number| !number.is_zero());
                let Some(factor) = factor.cloned() else { return Ok(None) };
                let mut peel = self.whole_power(problem, divisor, Rat::NEG_ONE)?;
                if let Some(peel) = &mut peel {
                    peel.layers.insert(0, Layer::scaling(factor));
                }
                return Ok(peel);
            }
            (Op::Ite, &[_, _, value]) => match terms.as_written(term) {
                Some((Function::Power, operands)) => {
                    let Some(exponent) = terms.as_number(operands[1]) else { return Ok(None) };
                    (Layer::Power(exponent.clone()), operands[0], domain_of_power(exponent))
                }
                // The logarithm of an exponential is folded, and so is exact as it stands.
                Some((Function::Transcendental(Transcendental::Log), operands))
                    if terms.op(value) == Op::Primitive(Primitive::Log) =>
                {
                    (Layer::Log, operands[0], SignSet::POSITIVE)
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        if self.keeps_to(&problem.roots, argument, domain)? {
            total(layer, argument)
        } else {
            Ok(None)
        }
    }

    /// A power with an integer `exponent`, if that is odd and positive, or if the base stays on one side of zero.
    fn whole_power(
        &mut self,
        problem: &mut Problem,
        base: TermId,
        exponent: Rat,
    ) -> Attempt<Option<Peel>> {
        let mut layers = vec![Layer::Power(exponent.clone())];
        if is_odd(&exponent) {
            return Ok(Some(Peel { layers, argument: base }));
        }
        // The model rules out the side that it is not on.
        let (low, high) = enclosure(enclosed_value(&self.terms, base, problem.model()?)?)?;
        let domain = domain_of_power(&exponent);
        if high >= Rat::ZERO && self.keeps_to(&problem.roots, base, domain)? {
            return Ok(Some(Peel { layers, argument: base }));
        }
        if low > Rat::ZERO || !self.keeps_to(&problem.roots, base, -domain)? {
            return Ok(None);
        }
        layers.push(Layer::scaling(Rat::NEG_ONE));
        if is_odd(&-exponent) {
            layers.insert(0, Layer::scaling(Rat::NEG_ONE));
        }
        Ok(Some(Peel { layers, argument: base }))
    }
}

fn domain_of_power(exponent: &Rat) -> SignSet {
    if *exponent < Rat::ZERO { SignSet::POSITIVE } else { SignSet::NONNEGATIVE }
}
