//! Where a term is defined, and the operations that a choice between terms was built for.

use rustc_hash::FxHashMap;

use super::build::Built;
use super::{Function, FunctionSymbol, Op, Sort, TermId, Terms, Traits};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;

impl Terms {
    /// States that the value of `root` takes no operation outside its domain. Conditions are not looked into.
    pub fn is_defined(&mut self, root: TermId) -> Built {
        let is_partial = |terms: &Terms, term| {
            terms.has(term, Traits::PARTIAL) && terms.sort(term) != Sort::Bool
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
                Op::Ite if parts[1] == never => parts = vec![self.negation(operands[0]), parts[2]],
                Op::Ite if parts[1] != parts[2] => {
                    parts = vec![self.ite(operands[0], parts[1], parts[2])]
                }
                _ => {}
            }
            parts.retain(|&part| part != always);
            parts.dedup();
            conditions.insert(term, self.junction(Op::And, &parts));
        }
        Ok(*conditions.get(&root).unwrap_or(&always))
    }

    fn negation(&mut self, formula: TermId) -> TermId {
        match (self.op(formula), self.operands(formula)) {
            (Op::Compare(signs), &[a, b]) => self.compare(!signs, a, b),
            _ => self.not(formula),
        }
    }

    /// The function and the arguments for which this `ite` would be built, if there are any.
    pub fn as_written(&self, term: TermId) -> Option<(Function, Vec<TermId>)> {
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
