//! From terms to the formulas that the checker makes of their text.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refusal;
use super::limits::{MAX_DEGREE, MAX_NESTING, MAX_PAIRS, power, product, within};
use super::logic::{Logic, Meaning, Operation, RatPoly};
use super::source::{Image, Part};
use crate::algebra::{Poly, Rat, SignSet, Var, exact_root};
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

    /// Refuses what the checker would, of all that has been translated and of these formulas.
    pub fn check_nesting(&self, others: &[Formula]) -> Result<(), Refusal> {
        let all = self.formulas.values().chain(others).copied().collect_vec();
        within(self.logic.nesting(&all) <= MAX_NESTING, "the nesting of formulas")
    }

    /// A new variable that stands for the real `term` from now on, and the value of an `operand` of that.
    pub fn stand_in(&mut self, term: TermId, operand: TermId) -> Result<(Var, RatPoly), Refusal> {
        self.walk(operand)?;
        let var = self.logic.formulas.fresh_real();
        self.reals.insert(term, var.into());
        Ok((var, self.reals[&operand].clone()))
    }

    pub fn walk(&mut self, root: TermId) -> Result<(), Refusal> {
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
            Sort::Real | Sort::Int | Sort::Numeral => {
                let value = self.compute(term)?;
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
            (Traits::MIXED, "sorts other than Real, Int and Bool"),
        ];
        let kind = kinds.into_iter().find(|&(traits, _)| self.terms.has(term, traits));
        Refusal::unsupported(kind.map_or("indexed roots and irrational numbers", |(_, name)| name))
    }

    fn unknown(&mut self, term: TermId) -> Result<Var, Refusal> {
        let (var, is_integer) =
            (self.logic.formulas.fresh_real(), self.terms.sort(term) == Sort::Int);
        match self.terms.name(term).filter(|_| self.terms.is_constant(term)) {
            Some(name) => _ = self.logic.constants.insert(var, name.into()),
            None if is_integer => return Err(Refusal::unsupported("quantifiers over integers")),
            None => _ = self.logic.bound.insert(var),
        }
        if is_integer {
            self.logic.integers.insert(var);
        }
        self.unknowns.insert(term, var);
        Ok(var)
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
                let real = Poly::var(self.unknown(term)?);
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
                within(operands.len().pow(2) / 2 <= MAX_PAIRS, "the pairs of a distinct")?;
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
            Op::Variable(_) => return Ok(self.unknown(term)?.into()),
            Op::Cast(_) => return Ok(parts[0].clone()),
            Op::Add => return Ok(RatPoly::sum(&parts)?),
            Op::Multiply => {
                return parts[1..].iter().try_fold(parts[0].clone(), |all, of| product(&all, of));
            }
            Op::Power(exponent) => return power(parts[0], exponent),
            Op::Divide if let Some(divisor) = parts[1].as_number().filter(|of| !of.is_zero()) => {
                return product(parts[0], &(&(Rat::ONE / divisor)).into());
            }
            Op::IntegerQuotient => match (parts[0].as_number(), parts[1].as_number()) {
                (_, Some(b)) if b.is_zero() => return Ok(Poly::zero().into()),
                (_, Some(b)) if b.is_one() && self.logic.is_integer(parts[0]) => {
                    return Ok(parts[0].clone());
                }
                (Some(a), Some(b)) => {
                    let quotient = if b > Rat::ZERO { (a / b).floor() } else { (a / b).ceil() };
                    return Ok(Poly::constant(quotient).into());
                }
                _ => Meaning::IntegerQuotient {
                    dividend: parts[0].clone(),
                    divisor: parts[1].clone(),
                },
            },
            Op::Radical(degree) => {
                match parts[0].as_number().and_then(|of| exact_root(&of, degree)) {
                    Some(root) => return Ok((&root).into()),
                    None if degree > MAX_DEGREE => return Err(Refusal::TooLarge("degrees")),
                    None => Meaning::Radical { radicand: parts[0].clone(), degree },
                }
            }
            Op::Apply(FunctionSymbol::DivByZero) => {
                Meaning::Undefined(Operation::Div, parts[0].clone())
            }
            Op::Apply(FunctionSymbol::ModByZero) => {
                Meaning::Undefined(Operation::Mod, parts[0].clone())
            }
            Op::Apply(FunctionSymbol::UndefinedPower)
                if let Some(exponent) = parts[1].as_number() =>
            {
                Meaning::Undefined(Operation::Power(exponent), parts[0].clone())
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
            return Err(Refusal::unsupported(
                "a division, a root or a real ite of a quantified variable",
            ));
        }
        let is_abs = self.logic.is_abs(&meaning);
        let value = RatPoly::from(self.logic.define(meaning));
        self.absolutes.extend(is_abs.then(|| value.clone()));
        Ok(value)
    }
}
