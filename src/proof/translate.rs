//! From terms to the formulas that the checker makes of their text.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refusal;
use super::logic::{Logic, Meaning, RatPoly};
use super::source::{Image, Part};
use super::tuning::MAX_DEGREE;
use crate::algebra::{Poly, Rat, SignSet, Var};
use crate::budget::spend;
use crate::formula::Formula;
use crate::term::{FunctionSymbol, Op, Quantifier, Sort, TermId, Terms, Traits};

pub struct Translation<'a> {
    terms: &'a Terms,
    pub logic: Logic,
    /// An unknown of sort `Bool` says that its variable is positive.
    pub unknowns: FxHashMap<TermId, Var>,
    formulas: FxHashMap<TermId, Formula>,
    reals: FxHashMap<TermId, RatPoly>,
    /// The variables that mean an absolute value.
    absolutes: FxHashSet<RatPoly>,
}

impl<'a> Translation<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        let (logic, unknowns, formulas, reals, absolutes) = Default::default();
        Translation { terms, logic, unknowns, formulas, reals, absolutes }
    }

    pub fn formula(&mut self, root: TermId) -> Result<Formula, Refusal> {
        self.walk(root)?;
        Ok(self.formulas[&root])
    }

    /// A new variable that stands for the real `term` from now on, and the value of an `operand` of that.
    pub fn stand_in(&mut self, term: TermId, operand: TermId) -> Result<(Var, RatPoly), Refusal> {
        self.walk(operand)?;
        let var = self.logic.formulas.fresh_real();
        self.reals.insert(term, Poly::var(var).into());
        Ok((var, self.reals[&operand].clone()))
    }

    fn walk(&mut self, root: TermId) -> Result<(), Refusal> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            spend(10)?;
            let is_done = |term| self.formulas.contains_key(term) || self.reals.contains_key(term);
            let (before, operands) = (pending.len(), self.operands(term));
            pending.extend(operands.iter().rev().filter(|&operand| !is_done(operand)));
            if pending.len() == before {
                pending.pop();
                if !is_done(&term) {
                    self.translate(term)?;
                }
            }
        }
        Ok(())
    }

    /// The terms that have been translated.
    pub fn into_parts(self) -> (Logic, BTreeMap<TermId, Part>) {
        let formulas = self.formulas.iter().map(|(&term, &of)| (term, Image::Formula(of)));
        let reals = self.reals.iter().map(|(&term, of)| (term, Image::Real(of.clone())));
        let part = |(term, image)| {
            let unknown = self.unknowns.get(&term);
            let unknown =
                unknown.map(|&var| (var, self.terms.name(term).unwrap_or_default().into()));
            let operands = self.operands(term).to_vec();
            (term, Part { op: self.terms.op(term), operands, unknown, image })
        };
        let parts = formulas.chain(reals).map(part).collect();
        (self.logic, parts)
    }

    fn operands(&self, term: TermId) -> &'a [TermId] {
        let operands = self.terms.shown_operands(term);
        if self.terms.op(term) == Op::Divide { &operands[..2] } else { operands }
    }

    fn translate(&mut self, term: TermId) -> Result<(), Refusal> {
        match self.terms.sort(term) {
            Sort::Bool => {
                let formula = self.connect(term)?;
                self.formulas.insert(term, formula);
            }
            Sort::Real | Sort::Numeral => {
                let value = self.compute(term)?;
                if value.numerator.total_degree() > MAX_DEGREE {
                    return Err(Refusal::TooLarge("degrees"));
                }
                self.reals.insert(term, value);
            }
            _ => return Err(self.unsupported(term)),
        }
        Ok(())
    }

    fn unsupported(&self, term: TermId) -> Refusal {
        let kinds = [
            (Traits::TRANSCENDENTAL, "transcendental functions"),
            (Traits::FUNCTION, "declared and recursive functions"),
            (Traits::MIXED, "sorts other than Real and Bool"),
        ];
        let kind = kinds.into_iter().find(|&(traits, _)| self.terms.has(term, traits));
        Refusal::unsupported(kind.map_or("roots and irrational numbers", |(_, name)| name))
    }

    fn unknown(&mut self, term: TermId) -> Poly {
        let var = self.logic.formulas.fresh_real();
        match self.terms.name(term).filter(|_| self.terms.is_constant(term)) {
            Some(name) => _ = self.logic.constants.insert(var, name.into()),
            None => _ = self.logic.bound.insert(var),
        }
        self.unknowns.insert(term, var);
        Poly::var(var)
    }

    fn compare(&mut self, signs: SignSet, a: TermId, b: TermId) -> Formula {
        self.logic.formulas.constraint(&self.reals[&a].excess(&self.reals[&b]), signs)
    }

    fn connect(&mut self, term: TermId) -> Result<Formula, Refusal> {
        let operands = self.operands(term);
        let parts = operands.iter().filter_map(|of| self.formulas.get(of).copied()).collect_vec();
        Ok(match self.terms.op(term) {
            Op::Truth(truth) => Formula::constant(truth),
            Op::Variable(_) => {
                let real = self.unknown(term);
                self.logic.formulas.constraint(&real, SignSet::POSITIVE)
            }
            Op::Pattern => parts[0],
            Op::Not => !parts[0],
            Op::And => self.logic.and(parts),
            Op::Or => self.logic.or(parts),
            Op::Xor => self.logic.xor(parts[0], parts[1]),
            Op::Ite => self.logic.branch(parts[0], parts[1], parts[2]),
            Op::Compare(signs) => self.compare(signs, operands[0], operands[1]),
            Op::Distinct => {
                let mut pairs = Vec::new();
                for [&a, &b] in operands.iter().array_combinations() {
                    spend(20)?;
                    pairs.push(self.compare(SignSet::NONZERO, a, b));
                }
                self.logic.and(pairs)
            }
            Op::Quantified(quantifier) => {
                let (variables, body) = self.terms.quantified(term);
                let vars = variables.iter().map(|variable| self.unknowns[variable]).collect();
                let is_universal = quantifier == Quantifier::Forall;
                let body = self.formulas[&body].negated_if(is_universal);
                self.logic.exists(vars, body).negated_if(is_universal)
            }
            _ => return Err(self.unsupported(term)),
        })
    }

    fn compute(&mut self, term: TermId) -> Result<RatPoly, Refusal> {
        let operands = self.operands(term);
        let parts = operands.iter().filter_map(|of| self.reals.get(of)).collect_vec();
        let meaning = match self.terms.op(term) {
            Op::Number(_) if let Some(value) = self.terms.as_number(term) => {
                return Ok(value.into());
            }
            Op::Variable(_) => return Ok(self.unknown(term).into()),
            Op::Cast(_) => return Ok(parts[0].clone()),
            Op::Add => return Ok(RatPoly::sum(&parts)?),
            Op::Multiply => {
                return Ok(parts[1..].iter().try_fold(parts[0].clone(), |all, of| all.mul(of))?);
            }
            Op::Power(exponent) => {
                let denominator = crate::algebra::power(&parts[0].denominator, exponent)?;
                return Ok(RatPoly { numerator: parts[0].numerator.pow(exponent)?, denominator });
            }
            Op::Divide if parts[1].numerator.is_constant() && !parts[1].numerator.is_zero() => {
                let (above, below) = (&parts[1].denominator, parts[1].numerator.constant_term());
                return Ok(parts[0].mul(&(&Rat::from_parts_signed(above.clone(), below)).into())?);
            }
            Op::Divide | Op::Apply(FunctionSymbol::QuotientByZero) => {
                let divisor = parts.get(1).map_or(Poly::zero().into(), |&of| of.clone());
                Meaning::Quotient { dividend: parts[0].clone(), divisor }
            }
            Op::Ite => {
                let (condition, then, otherwise) =
                    (self.formulas[&operands[0]], parts[0].clone(), parts[1].clone());
                if let Some(truth) = condition.as_constant().or((then == otherwise).then_some(true))
                {
                    return Ok(if truth { then } else { otherwise });
                }
                let meaning = Meaning::Choice { condition, then, otherwise: otherwise.clone() };
                if self.logic.is_abs(&meaning) && self.absolutes.contains(&otherwise) {
                    return Ok(otherwise);
                }
                meaning
            }
            _ => return Err(self.unsupported(term)),
        };
        if self.terms.has(term, Traits::BOUND) {
            return Err(Refusal::unsupported("a division or a real ite of a quantified variable"));
        }
        let is_abs = self.logic.is_abs(&meaning);
        let value = RatPoly::from(Poly::var(self.logic.define(meaning)));
        self.absolutes.extend(is_abs.then(|| value.clone()));
        Ok(value)
    }
}
