//! Reads terms as expressions, in a region in which some signs are known. It stops to ask for any other that it needs.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::expression::Expr;
use super::field::{Constraint, Field, Kernel, UNDECIDED};
use crate::algebra::{Rat, Sign, SignSet};
use crate::budget::spend;
use crate::numeric::Primitive;
use crate::term::{Attempt, Op, Reason, TermId, Terms, Traits};

#[derive(Clone)]
pub enum Halt {
    /// Whether this holds. Its expression is primitive.
    Needs(Constraint),
    /// As in Kleene's logic: the value of an operation outside its domain may be any.
    Unknown(Reason),
}

impl From<Reason> for Halt {
    fn from(reason: Reason) -> Halt {
        Halt::Unknown(reason)
    }
}

pub type Read<T> = Result<T, Halt>;

/// The signs of some primitive expressions, or why they could not be found.
pub type Region = FxHashMap<Expr, Attempt<SignSet>>;

impl Field {
    pub fn has_sign(&mut self, region: &Region, function: &Expr, signs: SignSet) -> Read<bool> {
        if self.is_constant(function) {
            return Ok(signs.contains(self.sign(function)?));
        }
        let (content, form) = function.primitive();
        let signs = if content < Rat::ZERO { -signs } else { signs };
        match region.get(&form).copied().unwrap_or(Ok(SignSet::ANY))? {
            known if known.is_subset(signs) => Ok(true),
            known if known.is_subset(!signs) => Ok(false),
            _ => Err(Halt::Needs((form, signs))),
        }
    }
}

pub struct Reader<'a> {
    terms: &'a Terms,
    /// The term for each variable of the field.
    variables: &'a [TermId],
    pub field: &'a mut Field,
    region: &'a Region,
    values: FxHashMap<TermId, Read<Expr>>,
    truths: FxHashMap<TermId, Read<bool>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        terms: &'a Terms,
        variables: &'a [TermId],
        field: &'a mut Field,
        region: &'a Region,
    ) -> Reader<'a> {
        Reader {
            terms,
            variables,
            field,
            region,
            values: FxHashMap::default(),
            truths: FxHashMap::default(),
        }
    }

    pub fn has_sign(&mut self, function: &Expr, signs: SignSet) -> Read<bool> {
        self.field.has_sign(self.region, function, signs)
    }

    pub fn truth(&mut self, formula: TermId) -> Read<bool> {
        if !self.truths.contains_key(&formula) {
            let truth = self.fresh_truth(formula);
            self.truths.insert(formula, truth);
        }
        self.truths[&formula].clone()
    }

    pub fn value(&mut self, term: TermId) -> Read<Expr> {
        if !self.values.contains_key(&term) {
            let value = self.fresh_value(term);
            self.values.insert(term, value);
        }
        self.values[&term].clone()
    }

    fn fresh_truth(&mut self, formula: TermId) -> Read<bool> {
        let (terms, operands) = (self.terms, self.terms.operands(formula));
        spend(20 + 5 * operands.len()).map_err(Reason::from)?;
        match (terms.op(formula), operands) {
            (Op::Truth(truth), _) => Ok(truth),
            (Op::Not, &[inner]) => Ok(!self.truth(inner)?),
            (Op::Xor, &[a, b]) => Ok(self.truth(a)? != self.truth(b)?),
            (Op::Ite, _) => self.branch(operands).and_then(|branch| self.truth(branch)),
            (Op::Compare(signs), &[a, b]) if terms.sort(a).is_arithmetic() => {
                self.compare(signs, a, b)
            }
            (Op::Distinct, _) => operands
                .iter()
                .array_combinations()
                .try_fold(true, |all, [&a, &b]| Ok(all && self.compare(SignSet::NONZERO, a, b)?)),
            (op @ (Op::And | Op::Or), _) => {
                let (decisive, mut otherwise) = (op == Op::Or, Ok(op == Op::And));
                // Plain bounds come first, since they leave less to do.
                for &operand in
                    operands.iter().sorted_by_cached_key(|&&own| is_transcendental(terms, &[own]))
                {
                    match self.truth(operand) {
                        Ok(truth) if truth != decisive => {}
                        Err(Halt::Unknown(reason)) if !reason.is_limit() => {
                            otherwise = Err(reason.into())
                        }
                        other => return other,
                    }
                }
                otherwise
            }
            _ => Err(UNDECIDED.into()),
        }
    }

    fn compare(&mut self, signs: SignSet, a: TermId, b: TermId) -> Read<bool> {
        // Multiplied out, products of waves would no longer show their factors.
        let is_product = matches!(self.terms.op(a), Op::Multiply | Op::Power(_));
        if is_product && self.variables.len() == 1 && self.value(b)?.is_zero() {
            // If the sign of a factor is out of reach, that of the whole may not be.
            match self.sign(a) {
                Err(Halt::Unknown(reason)) if !reason.is_limit() => {}
                sign => return Ok(signs.contains(sign?)),
            }
        }
        let difference = &self.value(a)? - &self.value(b)?;
        self.has_sign(&difference, signs)
    }

    /// By its factors, unless it is constant.
    fn sign(&mut self, term: TermId) -> Read<Sign> {
        let (terms, value) = (self.terms, self.value(term)?);
        Ok(match (terms.op(term), terms.operands(term)) {
            _ if self.field.is_constant(&value) => self.field.sign(&value)?,
            (Op::Multiply, factors) => {
                let mut sign = Sign::Positive;
                for (count, &factor) in factors.iter().dedup_with_count() {
                    let own = self.sign(factor)?;
                    sign = sign * if count % 2 == 0 { own * own } else { own };
                }
                sign
            }
            (Op::Power(exponent), &[base]) => {
                let sign = self.sign(base)?;
                if exponent % 2 == 0 { sign * sign } else { sign }
            }
            _ if self.has_sign(&value, SignSet::ZERO)? => Sign::Zero,
            _ if self.has_sign(&value, SignSet::POSITIVE)? => Sign::Positive,
            _ => Sign::Negative,
        })
    }

    fn branch(&mut self, operands: &[TermId]) -> Read<TermId> {
        Ok(if operands[1] == operands[2] || self.truth(operands[0])? {
            operands[1]
        } else {
            operands[2]
        })
    }

    fn fresh_value(&mut self, term: TermId) -> Read<Expr> {
        let (terms, operands) = (self.terms, self.terms.operands(term));
        spend(20 + 5 * operands.len()).map_err(Reason::from)?;
        if let Some(number) = terms.as_real(term) {
            return Ok(self.field.algebraic(&number)?);
        } else if let Some(index) = self.variables.iter().position(|&variable| variable == term) {
            return Ok(self.field.intern(Kernel::Variable(index))?.into());
        }
        let operands = match terms.op(term) {
            Op::Ite => return self.branch(operands).and_then(|branch| self.value(branch)),
            Op::Apply(symbol) if symbol.is_completion() => {
                return Err(Reason::undefined(terms, &[term]).into());
            }
            Op::Divide => &operands[..2],
            Op::Add
            | Op::Multiply
            | Op::Power(_)
            | Op::Radical(_)
            | Op::Primitive(_)
            | Op::Cast(_) => operands,
            _ => return Err(UNDECIDED.into()),
        };
        let values: Vec<Expr> =
            operands.iter().map(|&operand| self.value(operand)).try_collect()?;
        Ok(match (terms.op(term), &values[..]) {
            (Op::Multiply, _) => {
                values.iter().try_fold(Expr::one(), |all, own| self.field.mul(&all, own))
            }
            (Op::Power(exponent), [base]) => self.field.power(base, &exponent.into()),
            (Op::Divide, [a, b]) if self.has_sign(b, SignSet::NONZERO)? => self.field.div(a, b),
            (Op::Divide, _) => Err(Reason::DivisionByZero),
            (Op::Radical(degree), [base]) if self.has_sign(base, SignSet::POSITIVE)? => {
                self.field.power(base, &(Rat::ONE / Rat::from(degree)))
            }
            (Op::Radical(_), [base]) if self.has_sign(base, SignSet::ZERO)? => Ok(Expr::ZERO),
            (Op::Radical(_), _) => Err(Reason::NegativeRadicand),
            (Op::Primitive(Primitive::Log), [own]) if !self.has_sign(own, SignSet::POSITIVE)? => {
                Err(Reason::OutsideDomain)
            }
            (Op::Primitive(primitive), _) => {
                self.field.apply(primitive, values.first().unwrap_or(&Expr::ZERO))
            }
            _ => Ok(values.into_iter().fold(Expr::ZERO, |sum, own| sum + own)),
        }?)
    }
}

/// The applications of transcendental functions in `roots`.
pub fn applications(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut found = terms.descendants(roots, |term| terms.has(term, Traits::TRANSCENDENTAL));
    found.retain(|&term| matches!(terms.op(term), Op::Primitive(_)));
    found
}

/// Whether a transcendental function has an argument that is not fixed.
fn is_transcendental(terms: &Terms, roots: &[TermId]) -> bool {
    terms.any_has(&applications(terms, roots), Traits::UNKNOWN)
}
