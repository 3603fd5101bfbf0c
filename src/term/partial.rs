//! Where a term is defined, and the operations that a choice between terms was built for.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::error::Built;
use super::{Function, FunctionSymbol, Op, Primitive, Sort, TermId, Terms, Traits};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;

impl Terms {
    /// `value`, for a constructor that has folded `operand` away. If that is partial, it stays in a condition
    /// that decides nothing, where [`is_defined`](Self::is_defined) finds it. No constructor may drop it otherwise.
    pub(super) fn with_domain_of(&mut self, value: TermId, operand: TermId) -> TermId {
        if !self.has(operand, Traits::PARTIAL) {
            return value;
        }
        let condition = self.has_sign(operand, SignSet::ZERO);
        self.ite(condition, value, value)
    }

    /// States that the value of `root` takes no operation outside its domain.
    ///
    /// An `ite` needs the branch that it chooses. If its condition is one comparison, as with `min`, `max` and
    /// `abs`, it needs both sides of that too. Any other formula is taken to guard its own comparisons.
    pub fn is_defined(&mut self, root: TermId) -> Built {
        let is_partial = |terms: &Terms, term| match terms.op(term) {
            _ if !terms.has(term, Traits::PARTIAL) => false,
            Op::Compare(_) => term != root,
            _ => terms.sort(term) != Sort::Bool,
        };
        let [never, always] = [false, true].map(|truth| self.truth(truth));
        let mut conditions: FxHashMap<TermId, TermId> = FxHashMap::default();
        for term in self.descendants(&[root], |term| is_partial(self, term)) {
            let operands = self.operands(term).to_vec();
            spend(20 * operands.len())?;
            let mut parts = Vec::from_iter(
                operands.iter().map(|operand| *conditions.get(operand).unwrap_or(&always)),
            );
            match self.op(term) {
                Op::Apply(symbol) if symbol.is_completion() => parts = vec![never],
                Op::Divide => parts[2] = self.has_sign(operands[1], SignSet::NONZERO),
                Op::Ite if parts[1] == never => parts[1] = self.negation(operands[0]),
                Op::Ite if parts[1] != parts[2] => {
                    parts = vec![parts[0], self.ite(operands[0], parts[1], parts[2])]
                }
                _ => {}
            }
            let parts = parts.into_iter().filter(|&part| part != always).unique().collect_vec();
            conditions.insert(term, self.junction(Op::And, &parts));
        }
        Ok(*conditions.get(&root).unwrap_or(&always))
    }

    /// The same for a parameter of an elimination, as it reads once it is printed. It may be a logarithm, or hold
    /// a root, without the `ite` that kept it within its domain.
    pub fn is_defined_as_printed(&mut self, parameter: TermId) -> Built {
        let mut parts = vec![self.is_defined(parameter)?];
        for term in self.descendants(&[parameter], |term| self.op(term) != Op::Ite) {
            let signs = match self.op(term) {
                Op::Primitive(Primitive::Log) => SignSet::POSITIVE,
                Op::Radical(_) => SignSet::NONNEGATIVE,
                _ => continue,
            };
            let operand = self.operands(term)[0];
            parts.extend(self.as_number(operand).is_none().then(|| self.has_sign(operand, signs)));
        }
        parts.retain(|&part| self.op(part) != Op::Truth(true));
        Ok(self.junction(Op::And, &parts))
    }

    /// The negation, as one comparison if `formula` is one.
    pub fn negation(&mut self, formula: TermId) -> TermId {
        match (self.op(formula), self.operands(formula)) {
            (Op::Compare(signs), &[a, b]) => self.compare(!signs, a, b),
            _ => self.not(formula),
        }
    }

    /// The dividend and the constant divisor, if this sum is what `mod` builds of them.
    pub fn as_remainder(&self, term: TermId) -> Option<&[TermId]> {
        let pair = |term, op| match *self.operands(term) {
            [a, b] if self.op(term) == op => Some([a, b]),
            _ => None,
        };
        let [dividend, negation] = pair(term, Op::Add)?;
        let [sign, multiple] = pair(negation, Op::Multiply)?;
        let [divisor, quotient] = pair(multiple, Op::Multiply)?;
        let is_remainder = pair(quotient, Op::IntegerQuotient)? == [dividend, divisor]
            && self.sort(term) == Sort::Int
            && self.as_number(sign) == Some(&Rat::NEG_ONE)
            && !self.as_number(divisor)?.is_zero();
        is_remainder.then(|| self.operands(quotient))
    }

    /// The function and the arguments for which this `ite` or sum would be built, if there are any.
    pub fn as_written(&self, term: TermId) -> Option<(Function, Vec<TermId>)> {
        if let Some(operands) = self.as_remainder(term) {
            return Some((Function::Mod, operands.to_vec()));
        }
        let (Op::Ite, &[condition, then, otherwise]) = (self.op(term), self.operands(term)) else {
            return None;
        };
        let (Op::Compare(signs), &[a, b]) = (self.op(condition), self.operands(condition)) else {
            return None;
        };
        let is_number = |term, number: Rat| self.as_number(term) == Some(&number);
        match (self.op(then), self.operands(then), signs) {
            // A user can write this branch only for a constant base, whose own `ite` is folded.
            (Op::Apply(FunctionSymbol::UndefinedPower), &[base, exponent], _)
                if self.as_number(base).is_none() =>
            {
                Some((Function::Power, vec![base, exponent]))
            }
            (Op::Apply(FunctionSymbol::Outside(function)), &[argument], _)
                if !self.constants(argument).is_empty() || self.has(argument, Traits::BOUND) =>
            {
                Some((Function::Transcendental(function), vec![argument]))
            }
            (_, _, SignSet::NONPOSITIVE) if [a, b] == [then, otherwise] => {
                Some((Function::Min, vec![a, b]))
            }
            (_, _, SignSet::NONNEGATIVE) if [a, b] == [then, otherwise] => {
                Some((Function::Max, vec![a, b]))
            }
            (Op::Multiply, &[factor, inner], SignSet::NEGATIVE)
                if [a, inner] == [otherwise; 2]
                    && is_number(b, Rat::ZERO)
                    && is_number(factor, Rat::NEG_ONE) =>
            {
                Some((Function::Abs, vec![a]))
            }
            _ => None,
        }
    }
}
