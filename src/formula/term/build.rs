//! Applies the functions of the theory: checks sorts and limits, and folds constants.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::limits::{MAX_DEGREE, MAX_EXPANSION, MAX_NUMBER_BITS, bits};
use super::{Op, Quantifier, Sort, TermId, Terms, Traits};
use crate::algebra::{Rat, SignSet};

/// A function of the theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Not,
    And,
    Or,
    Implies,
    Xor,
    Ite,
    Equal,
    Distinct,
    /// A chain of inequalities, with the signs that each operand minus the next may have.
    Compare(SignSet),
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Abs,
    ToReal,
    Root,
}

/// Why a function cannot be applied.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TermError {
    #[error("expects {}{least} argument{}, not {found}", if *.exact { "" } else { "at least " }, if *.least == 1 { "" } else { "s" })]
    Arity { least: usize, exact: bool, found: usize },
    #[error("argument {position} is {found}, but must be {expected}")]
    Sort { position: usize, expected: Sort, found: Sort },
    #[error("the exponent must be a constant integer")]
    Exponent,
    #[error("the exponent or degree exceeds the limit of {MAX_DEGREE}")]
    Degree,
    #[error("a number exceeds the limit of {MAX_NUMBER_BITS} bits")]
    Number,
    #[error("the expansion exceeds the limit of {MAX_EXPANSION} terms")]
    Expansion,
    #[error("expects a polynomial, a position from 1, and a variable")]
    RootOperands,
    #[error("an indexed root can only be compared with its own variable")]
    RootComparison,
}

type Built = Result<TermId, TermError>;
type Operands = SmallVec<[TermId; 8]>;

impl Function {
    /// The least number of arguments, and whether it is also the greatest.
    fn arity(self) -> (usize, bool) {
        use Function::*;
        match self {
            And | Or => (0, false),
            Add | Subtract | Multiply | Xor => (1, false),
            Implies | Equal | Distinct | Compare(_) | Divide => (2, false),
            Not | Abs | ToReal => (1, true),
            Power => (2, true),
            Ite | Root => (3, true),
        }
    }
}

impl Terms {
    pub fn apply(&mut self, function: Function, arguments: &[TermId]) -> Built {
        self.check_arguments(function, arguments)?;
        match function {
            Function::Not => Ok(self.not(arguments[0])),
            Function::And => Ok(self.junction(Op::And, arguments)),
            Function::Or => Ok(self.junction(Op::Or, arguments)),
            Function::Implies => Ok(self.implies(arguments)),
            Function::Xor => Ok(arguments[1..].iter().fold(arguments[0], |a, &b| self.xor(a, b))),
            Function::Ite => Ok(self.intern(Op::Ite, arguments, self.sort(arguments[1]))),
            Function::Equal => self.chain(SignSet::ZERO, arguments),
            Function::Compare(signs) => self.chain(signs, arguments),
            Function::Distinct => self.distinct(arguments),
            Function::Add => self.arithmetic(Op::Add, arguments),
            Function::Multiply => self.arithmetic(Op::Multiply, arguments),
            Function::Subtract => self.subtract(arguments),
            Function::Divide => {
                arguments[1..].iter().try_fold(arguments[0], |a, &b| self.divide(a, b))
            }
            Function::Power => self.signed_power(arguments[0], arguments[1]),
            Function::Abs => self.abs(arguments[0]),
            Function::ToReal => Ok(arguments[0]),
            Function::Root => self.indexed_root(arguments[0], arguments[1], arguments[2]),
        }
    }

    fn check_arguments(&self, function: Function, arguments: &[TermId]) -> Result<(), TermError> {
        use Function::*;
        let (least, exact) = function.arity();
        if arguments.len() < least || (exact && arguments.len() > least) {
            return Err(TermError::Arity { least, exact, found: arguments.len() });
        }
        let is_bool = |position: usize| self.sort(arguments[position]) == Sort::Bool;
        for (position, &argument) in arguments.iter().enumerate() {
            let expected = match function {
                Not | And | Or | Implies | Xor => Sort::Bool,
                Ite if position == 0 || is_bool(1) => Sort::Bool,
                Equal | Distinct if is_bool(0) => Sort::Bool,
                Equal | Distinct | Compare(_) if self.sort(argument) == Sort::Root => continue,
                _ => Sort::Real,
            };
            self.check_sort(argument, position, expected)?;
        }
        Ok(())
    }

    fn check_sort(&self, term: TermId, index: usize, expected: Sort) -> Result<(), TermError> {
        match self.sort(term) {
            found if found == expected => Ok(()),
            found => Err(TermError::Sort { position: index + 1, expected, found }),
        }
    }

    /// Binds `variables`, which must be new, in the Boolean `body`.
    pub fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[TermId],
        body: TermId,
    ) -> TermId {
        self.intern(Op::Quantified(quantifier), &[variables, &[body]].concat(), Sort::Bool)
    }

    /// `body` with `arguments` for `parameters`. Its quantifiers get new variables.
    pub fn instantiate(
        &mut self,
        parameters: &[TermId],
        body: TermId,
        arguments: &[TermId],
    ) -> Built {
        if arguments.len() != parameters.len() {
            let (least, found) = (parameters.len(), arguments.len());
            return Err(TermError::Arity { least, exact: true, found });
        }
        let mut images = FxHashMap::default();
        for (position, (&parameter, &argument)) in parameters.iter().zip(arguments).enumerate() {
            self.check_sort(argument, position, self.sort(parameter))?;
            images.insert(parameter, argument);
        }
        // What is older than the parameters cannot hold them.
        let Some(&oldest) = parameters.iter().min() else { return Ok(body) };
        let affected = self.descendants(&[body], |term| term >= oldest);
        if affected.len() > MAX_EXPANSION {
            return Err(TermError::Expansion);
        }
        for term in affected {
            let image = match self.name(term).map(str::to_owned) {
                Some(_) if images.contains_key(&term) || !self.has(term, Traits::BOUND) => continue,
                Some(name) => self.bound_variable(&name, self.sort(term)),
                None => {
                    let image = |operand| *images.get(operand).unwrap_or(operand);
                    let operands: Operands = self.operands(term).iter().map(image).collect();
                    self.rebuild(term, &operands)?
                }
            };
            images.insert(term, image);
        }
        Ok(*images.get(&body).unwrap_or(&body))
    }

    fn rebuild(&mut self, term: TermId, operands: &[TermId]) -> Built {
        match self.op(term) {
            op @ (Op::Add | Op::Multiply) => self.arithmetic(op, operands),
            Op::Power(exponent) => self.power(operands[0], exponent),
            Op::Divide => self.divide(operands[0], operands[1]),
            Op::Root(index) => self.root(operands[0], index, operands[1]),
            op => Ok(self.intern(op, operands, self.sort(term))),
        }
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        match self.op(term) {
            Op::Not => self.operands(term)[0],
            Op::Truth(value) => self.truth(!value),
            _ => self.intern(Op::Not, &[term], Sort::Bool),
        }
    }

    /// The `And` or the `Or` of any number of operands.
    pub fn junction(&mut self, op: Op, operands: &[TermId]) -> TermId {
        match operands {
            [] => self.truth(op == Op::And),
            [only] => *only,
            _ => self.intern(op, operands, Sort::Bool),
        }
    }

    fn implies(&mut self, arguments: &[TermId]) -> TermId {
        let mut operands = Operands::from_slice(arguments);
        operands.iter_mut().rev().skip(1).for_each(|premise| *premise = self.not(*premise));
        self.junction(Op::Or, &operands)
    }

    fn xor(&mut self, a: TermId, b: TermId) -> TermId {
        self.intern(Op::Xor, &[a, b], Sort::Bool)
    }

    /// States that the sign of `a - b` is in `signs`, for terms of sort `Real`.
    pub fn compare(&mut self, signs: SignSet, a: TermId, b: TermId) -> TermId {
        self.intern(Op::Compare(signs), &[a, b], Sort::Bool)
    }

    fn relate(&mut self, signs: SignSet, a: TermId, b: TermId) -> Built {
        match (self.sort(a), self.sort(b)) {
            (Sort::Real, Sort::Real) => Ok(self.compare(signs, a, b)),
            (Sort::Real, Sort::Root) if self.operands(b)[1] == a => {
                Ok(self.intern(Op::CompareRoot(signs), &[a, b], Sort::Bool))
            }
            (Sort::Root, Sort::Real) => self.relate(-signs, b, a),
            (Sort::Bool, _) => {
                let differ = self.xor(a, b);
                Ok(if signs == SignSet::ZERO { self.not(differ) } else { differ })
            }
            _ => Err(TermError::RootComparison),
        }
    }

    fn relate_all(&mut self, signs: SignSet, pairs: impl Iterator<Item = [TermId; 2]>) -> Built {
        let links: Operands = pairs.map(|[a, b]| self.relate(signs, a, b)).try_collect()?;
        Ok(self.junction(Op::And, &links))
    }

    fn chain(&mut self, signs: SignSet, arguments: &[TermId]) -> Built {
        self.relate_all(signs, arguments.windows(2).map(|pair| [pair[0], pair[1]]))
    }

    fn distinct(&mut self, arguments: &[TermId]) -> Built {
        if arguments.len().saturating_pow(2) / 2 > MAX_EXPANSION {
            return Err(TermError::Expansion);
        }
        self.relate_all(SignSet::NONZERO, arguments.iter().copied().array_combinations())
    }

    fn arithmetic(&mut self, op: Op, operands: &[TermId]) -> Built {
        if let [only] = operands {
            return Ok(*only);
        }
        if operands.iter().any(|&operand| self.as_number(operand).is_none()) {
            return self.checked_real(op, operands);
        }
        let mut result = if op == Op::Add { Rat::ZERO } else { Rat::ONE };
        for number in operands.iter().filter_map(|&operand| self.as_number(operand)) {
            result = checked_number(if op == Op::Add { result + number } else { result * number })?;
        }
        Ok(self.number(result))
    }

    fn checked_real(&mut self, op: Op, operands: &[TermId]) -> Built {
        let term = self.intern(op, operands, Sort::Real);
        if self.degree(term) > MAX_DEGREE { Err(TermError::Degree) } else { Ok(term) }
    }

    pub fn negate(&mut self, term: TermId) -> TermId {
        if let Some(number) = self.as_number(term) {
            return self.number(-number);
        }
        let minus_one = self.number(Rat::NEG_ONE);
        self.intern(Op::Multiply, &[minus_one, term], Sort::Real)
    }

    fn subtract(&mut self, arguments: &[TermId]) -> Built {
        let mut operands = Operands::from_slice(arguments);
        let kept = usize::from(arguments.len() > 1);
        operands[kept..].iter_mut().for_each(|operand| *operand = self.negate(*operand));
        self.arithmetic(Op::Add, &operands)
    }

    fn divide(&mut self, dividend: TermId, divisor: TermId) -> Built {
        match self.as_number(divisor) {
            Some(number) if number.is_zero() => self.checked_real(Op::QuotientByZero, &[dividend]),
            Some(number) => {
                let inverse = self.number(Rat::ONE / number);
                self.arithmetic(Op::Multiply, &[inverse, dividend])
            }
            None => {
                let by_zero = self.checked_real(Op::QuotientByZero, &[dividend])?;
                self.checked_real(Op::Divide, &[dividend, divisor, by_zero])
            }
        }
    }

    fn signed_power(&mut self, base: TermId, exponent: TermId) -> Built {
        let exponent = self.as_number(exponent).filter(|number| number.denominator().is_one());
        let exponent = exponent.ok_or(TermError::Exponent)?.numerator();
        let exponent = i32::try_from(exponent).map_err(|_| TermError::Degree)?;
        let power = self.power(base, exponent.unsigned_abs())?;
        if exponent >= 0 {
            return Ok(power);
        }
        let one = self.number(Rat::ONE);
        self.divide(one, power)
    }

    fn power(&mut self, base: TermId, exponent: u32) -> Built {
        match self.as_number(base) {
            _ if exponent > MAX_DEGREE => Err(TermError::Degree),
            _ if exponent == 0 => Ok(self.number(Rat::ONE)),
            _ if exponent == 1 => Ok(base),
            Some(number) if (bits(number) - 1) * exponent as usize > MAX_NUMBER_BITS => {
                Err(TermError::Number)
            }
            Some(number) => Ok(self.number(checked_number(number.pow(exponent as _))?)),
            None => self.checked_real(Op::Power(exponent), &[base]),
        }
    }

    fn abs(&mut self, term: TermId) -> Built {
        let negation = self.negate(term);
        if let Some(number) = self.as_number(term) {
            return Ok(if *number < Rat::ZERO { negation } else { term });
        }
        if let (Op::Ite, &[condition, then, inner]) = (self.op(term), self.operands(term))
            && [condition, then] == [self.is_negative(inner), self.negate(inner)]
        {
            return Ok(term);
        }
        let is_negative = self.is_negative(term);
        self.checked_real(Op::Ite, &[is_negative, negation, term])
    }

    fn is_negative(&mut self, term: TermId) -> TermId {
        let zero = self.number(Rat::ZERO);
        self.compare(SignSet::NEGATIVE, term, zero)
    }

    fn indexed_root(&mut self, poly: TermId, position: TermId, variable: TermId) -> Built {
        let position = self.as_number(position).filter(|number| number.denominator().is_one());
        let position = position.and_then(|number| u32::try_from(number.numerator()).ok());
        let index = position.and_then(|position| position.checked_sub(1));
        self.root(poly, index.ok_or(TermError::RootOperands)?, variable)
    }

    fn root(&mut self, poly: TermId, index: u32, variable: TermId) -> Built {
        if self.has(poly, Traits::PIECEWISE) || self.name(variable).is_none() {
            return Err(TermError::RootOperands);
        }
        Ok(self.intern(Op::Root(index), &[poly, variable], Sort::Root))
    }
}

fn checked_number(number: Rat) -> Result<Rat, TermError> {
    if bits(&number) > MAX_NUMBER_BITS { Err(TermError::Number) } else { Ok(number) }
}
