//! Strictly monotone functions of one number, and their values and limits.

use crate::algebra::{Rat, Real, Sign};
use crate::solver::Value;
use crate::solver::values::enclosed_value;
use crate::term::{
    Attempt, Function, LinearForm, Primitive, Reason, TermId, Terms, Transcendental, Valuation,
};

#[derive(Clone, Debug)]
pub enum Layer {
    /// The factor is not zero.
    Affine {
        factor: Rat,
        offset: Rat,
    },
    /// Of a base that is not negative, unless it [`is_odd`].
    Power(Rat),
    Exp,
    Log,
    Arctan,
}

/// A number as a term without unknowns, or an end of the real line.
#[derive(Clone, Copy)]
pub enum Extended {
    Finite(TermId),
    Infinite(Sign),
}

/// Whether a power rises on the whole line.
pub fn is_odd(exponent: &Rat) -> bool {
    exponent.is_int() && *exponent > Rat::ZERO && !(exponent / Rat::from(2)).is_int()
}

impl Layer {
    pub fn scaling(factor: Rat) -> Layer {
        Layer::Affine { factor, offset: Rat::ZERO }
    }

    pub fn is_transcendental(&self) -> bool {
        matches!(self, Layer::Exp | Layer::Log | Layer::Arctan)
    }

    pub fn falls(&self) -> bool {
        matches!(self, Layer::Affine { factor: rate, .. } | Layer::Power(rate) if *rate < Rat::ZERO)
    }

    /// Whether its domain ends at zero.
    fn is_one_sided(&self) -> bool {
        match self {
            Layer::Power(exponent) => !is_odd(exponent),
            other => matches!(other, Layer::Log),
        }
    }

    /// Its value or its limit. A bound on an argument may lie outside the domain, and counts as the end of that.
    pub fn image(&self, terms: &mut Terms, argument: Extended) -> Attempt<Extended> {
        let zero = Extended::Finite(terms.number(Rat::ZERO));
        if self.is_one_sided() && !argument.is_positive(terms)? {
            return Ok(match self {
                Layer::Log => Extended::Infinite(Sign::Negative),
                _ if self.falls() => Extended::Infinite(Sign::Positive),
                _ => zero,
            });
        }
        Ok(match (self, argument) {
            (_, Extended::Finite(term)) => {
                let image = self.term(terms, term)?;
                let exact = exact_value(terms, image)?;
                Extended::Finite(exact.map_or(image, |value| terms.real(&value)))
            }
            (Layer::Affine { .. }, Extended::Infinite(end)) if self.falls() => {
                Extended::Infinite(-end)
            }
            (Layer::Power(_), _) if self.falls() => zero,
            (Layer::Exp, Extended::Infinite(Sign::Negative)) => zero,
            (Layer::Arctan, Extended::Infinite(end)) => {
                let (half, pi) = (Rat::ONE / Rat::from(2), terms.pi());
                Extended::Finite(
                    terms.multiple(if end == Sign::Negative { -half } else { half }, pi)?,
                )
            }
            _ => argument,
        })
    }

    fn term(&self, terms: &mut Terms, argument: TermId) -> Attempt<TermId> {
        Ok(match self {
            Layer::Affine { factor, offset } => {
                let mut form = LinearForm::of(terms, [(argument, factor.clone())])?;
                form.constant += offset;
                form.term(terms)
            }
            Layer::Power(exponent) => {
                let exponent = terms.number(exponent.clone());
                terms.apply(Function::Power, &[argument, exponent])
            }
            Layer::Exp => terms.primitive(Primitive::Exp, argument),
            Layer::Log => terms.apply(Function::Transcendental(Transcendental::Log), &[argument]),
            Layer::Arctan => terms.primitive(Primitive::Arctan, argument),
        }?)
    }

    /// The image in floats, for whoever watches.
    pub fn estimate(&self, argument: f64) -> f64 {
        let float = |number: &Rat| number.to_f64().value();
        let argument = if self.is_one_sided() && argument <= 0.0 { 0.0 } else { argument };
        match self {
            Layer::Affine { factor, offset } => float(factor) * argument + float(offset),
            Layer::Power(exponent) => argument.powf(float(exponent)),
            Layer::Exp => argument.exp(),
            Layer::Log => argument.ln(),
            Layer::Arctan => argument.atan(),
        }
    }
}

impl Extended {
    fn is_positive(self, terms: &Terms) -> Attempt<bool> {
        match self {
            Extended::Infinite(end) => Ok(end == Sign::Positive),
            Extended::Finite(term) => match closed_value(terms, term)? {
                Value::Real(value) => Ok(value.sign()? == Sign::Positive),
                Value::Between(low, _) if low > Rat::ZERO => Ok(true),
                Value::Between(_, high) if high <= Rat::ZERO => Ok(false),
                _ => Err(Reason::Inexact),
            },
        }
    }
}

pub fn closed_value(terms: &Terms, term: TermId) -> Attempt<Value> {
    enclosed_value(terms, term, &mut Valuation::default())
}

/// The value of a term without unknowns, if it is plainly algebraic.
pub fn exact_value(terms: &Terms, term: TermId) -> Attempt<Option<Real>> {
    Ok(if let Value::Real(value) = closed_value(terms, term)? { Some(value) } else { None })
}
