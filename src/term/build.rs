//! Applies functions: checks their arguments, and builds connectives and comparisons.

use itertools::Itertools;

use super::limits::{MAX_EXPANSION, MOST_PAIRED};
use super::store::Operands;
use super::{
    ArrayOperation, Built, FunctionId, FunctionSymbol, Op, Quantifier, Signature, Sort, TermError,
    TermId, Terms, Traits, Transcendental,
};
use crate::algebra::{Rat, Real, SignSet};

/// A function of the theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Not,
    And,
    Or,
    Implies,
    Iff,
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
    Sqrt,
    Abs,
    Min,
    Max,
    Div,
    Mod,
    /// z3's remainder, which has the sign of the divisor.
    Rem,
    ToReal,
    ToInt,
    IsInt,
    IsDefined,
    Root,
    Select,
    Store,
    Transcendental(Transcendental),
}

impl Function {
    /// The least number of arguments, and whether it is also the greatest.
    fn arity(self) -> (usize, bool) {
        use Function::*;
        match self {
            And | Or => (0, false),
            Add | Subtract | Multiply | Xor | Distinct | Min | Max => (1, false),
            Implies | Iff | Equal | Compare(_) | Divide | Div => (2, false),
            Not | Sqrt | Abs | ToReal | ToInt | IsInt | IsDefined => (1, true),
            Transcendental(super::Transcendental::Pi | super::Transcendental::Euler) => (0, true),
            Transcendental(_) => (1, true),
            Power | Mod | Rem | Select => (2, true),
            Ite | Root | Store => (3, true),
        }
    }
}

impl Terms {
    pub fn apply(&mut self, function: Function, arguments: &[TermId]) -> Built {
        let arguments = &self.check_arguments(function, arguments)?[..];
        match function {
            Function::Not => Ok(self.not(arguments[0])),
            Function::And => Ok(self.junction(Op::And, arguments)),
            Function::Or => Ok(self.junction(Op::Or, arguments)),
            Function::Implies => Ok(self.implies(arguments)),
            Function::Xor => self.fold(arguments, |terms, a, b| Ok(terms.xor(a, b))),
            Function::Ite => Ok(self.ite(arguments[0], arguments[1], arguments[2])),
            Function::Equal | Function::Iff => self.chain(SignSet::ZERO, arguments),
            Function::Compare(signs) => self.chain(signs, arguments),
            Function::Distinct => self.distinct(arguments),
            Function::Add => self.arithmetic(Op::Add, arguments),
            Function::Multiply => self.arithmetic(Op::Multiply, arguments),
            Function::Subtract => self.subtract(arguments),
            Function::Divide => self.fold(arguments, Terms::divide),
            Function::Power => match self.as_number(arguments[1]).cloned() {
                Some(exponent) => self.rational_power(arguments[0], exponent),
                None => self.exponential(arguments[0], arguments[1]).ok_or(TermError::Exponent)?,
            },
            Function::Transcendental(function) => self.transcendental(function, arguments),
            Function::Sqrt => self.rational_power(arguments[0], Rat::ONE / Rat::from(2)),
            Function::Abs => self.abs(arguments[0]),
            Function::Min => {
                self.fold(arguments, |terms, a, b| Ok(terms.extreme(SignSet::NONPOSITIVE, a, b)))
            }
            Function::Max => {
                self.fold(arguments, |terms, a, b| Ok(terms.extreme(SignSet::NONNEGATIVE, a, b)))
            }
            Function::Div => self.fold(arguments, Terms::div),
            Function::Mod => self.modulo(arguments[0], arguments[1]),
            Function::Rem => self.remainder(arguments[0], arguments[1]),
            Function::ToReal => self.argument(arguments[0], 0, Sort::Real),
            Function::ToInt => Ok(self.floor(arguments[0])),
            Function::IsInt => {
                let floor = self.floor(arguments[0]);
                Ok(self.equal(floor, arguments[0]))
            }
            Function::Select => self.select(arguments[0], arguments[1]),
            Function::Store => {
                self.apply_to_arrays(ArrayOperation::Store, self.sort(arguments[0]), arguments)
            }
            Function::IsDefined => self.is_defined(arguments[0]),
            Function::Root => self.indexed_root(arguments[0], arguments[1], arguments[2]),
        }
    }

    fn fold(
        &mut self,
        operands: &[TermId],
        join: fn(&mut Terms, TermId, TermId) -> Built,
    ) -> Built {
        operands[1..].iter().try_fold(operands[0], |a, &b| join(self, a, b))
    }

    fn check_arguments(
        &mut self,
        function: Function,
        arguments: &[TermId],
    ) -> Result<Operands, TermError> {
        use Function::*;
        let (least, exact) = function.arity();
        if arguments.len() < least || (exact && arguments.len() > least) {
            return Err(TermError::Arity { least, exact, found: arguments.len() });
        }
        let sort = match function {
            Not | And | Or | Implies | Iff | Xor => Sort::Bool,
            Ite => self.shared_sort(&arguments[1..]),
            Equal | Distinct => self.shared_sort(arguments),
            _ => Sort::Real,
        };
        let check = |(index, &argument): (usize, &TermId)| match function {
            Select | Store => Ok(argument),
            Ite if index == 0 => self.argument(argument, index, Sort::Bool),
            Div | Mod | Rem => self.argument(argument, index, Sort::Int),
            Equal | Distinct | Compare(_)
                if self.sort(argument) == Sort::Root && sort != Sort::Bool =>
            {
                Ok(argument)
            }
            _ => self.operand(argument, index, sort),
        };
        arguments.iter().enumerate().map(check).collect()
    }

    /// Applies a declared function.
    pub fn call(&mut self, function: FunctionId, arguments: &[TermId]) -> Built {
        let parameters = self.signature(function).parameters.clone();
        let arguments = self.arguments(arguments, &parameters)?;
        let op = Op::Apply(FunctionSymbol::Declared(function));
        Ok(self.intern(op, &arguments, self.result_sort(function)))
    }

    /// New bound variables for the parameters of a declared function, and its application to them.
    pub fn generic_call(
        &mut self,
        function: FunctionId,
    ) -> Result<(Vec<TermId>, TermId), TermError> {
        let sorts = self.signature(function).parameters.clone();
        let parameters = sorts.iter().map(|&sort| self.bound_variable("x", sort)).collect_vec();
        let call = self.call(function, &parameters)?;
        Ok((parameters, call))
    }

    /// Applies an operation of another theory, as a function of its own for each list of sorts.
    pub fn call_foreign(&mut self, name: &str, arguments: &[TermId]) -> Built {
        let sort = |&argument: &TermId| match self.sort(argument) {
            Sort::Root => Err(TermError::RootComparison),
            Sort::Numeral => Ok(Sort::Int),
            sort => Ok(sort),
        };
        let parameters = arguments.iter().map(sort).try_collect()?;
        let function =
            self.shared_function(Signature { name: name.into(), parameters, result: None });
        self.call(function, arguments)
    }

    /// Binds `variables`, which must be new, in the Boolean `body`. One of an enumeration is a real
    /// that is restricted to the constructors.
    pub fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[TermId],
        body: TermId,
    ) -> TermId {
        let mut parts: Operands = variables.iter().filter_map(|&at| self.membership(at)).collect();
        parts.push(body);
        let body = match quantifier {
            Quantifier::Exists => self.junction(Op::And, &parts),
            Quantifier::Forall => self.implies(&parts),
        };
        self.intern(Op::Quantified(quantifier), &[variables, &[body]].concat(), Sort::Bool)
    }

    /// States that a term of an enumeration is one of the constructors.
    pub fn membership(&mut self, term: TermId) -> Option<TermId> {
        let sort @ Sort::Enumeration(_) = self.sort(term) else { return None };
        let count = self.constructors(sort).len();
        let case = |position| {
            let constructor = self.number_of_sort(Rat::from(position), sort);
            self.equal(term, constructor)
        };
        let cases: Operands = (0..count).map(case).collect();
        Some(self.junction(Op::Or, &cases))
    }

    /// `body` with the hint to instantiate its quantifier where all of `pattern` match.
    pub fn with_pattern(&mut self, body: TermId, pattern: &[TermId]) -> TermId {
        self.intern(Op::Pattern, &[&[body], pattern].concat(), Sort::Bool)
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        match self.op(term) {
            Op::Not => self.operands(term)[0],
            Op::Truth(value) => self.truth(!value),
            _ => self.intern(Op::Not, &[term], Sort::Bool),
        }
    }

    pub fn negated_if(&mut self, term: TermId, negate: bool) -> TermId {
        if negate { self.not(term) } else { term }
    }

    /// The `And` or the `Or` of any number of operands.
    pub fn junction(&mut self, op: Op, operands: &[TermId]) -> TermId {
        match operands {
            [] => self.truth(op == Op::And),
            [only] => *only,
            _ => self.intern(op, operands, Sort::Bool),
        }
    }

    /// States that the last of `formulas` follows from the others.
    pub fn implies(&mut self, formulas: &[TermId]) -> TermId {
        let mut operands = Operands::from_slice(formulas);
        operands.iter_mut().rev().skip(1).for_each(|premise| *premise = self.not(*premise));
        self.junction(Op::Or, &operands)
    }

    fn xor(&mut self, a: TermId, b: TermId) -> TermId {
        self.intern(Op::Xor, &[a, b], Sort::Bool)
    }

    pub fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        self.intern(Op::Ite, &[condition, then, otherwise], self.common_sort(&[then, otherwise]))
    }

    /// States that the sign of `a - b` is in `signs`, for terms that are not Boolean.
    pub fn compare(&mut self, signs: SignSet, a: TermId, b: TermId) -> TermId {
        self.intern(Op::Compare(signs), &[a, b], Sort::Bool)
    }

    /// States that two terms of one sort are equal.
    pub fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        if self.sort(a) != Sort::Bool {
            return self.compare(SignSet::ZERO, a, b);
        }
        let differ = self.xor(a, b);
        self.not(differ)
    }

    /// States that a term has this value. A truth is zero or one.
    pub fn has_value(&mut self, term: TermId, value: &Real) -> TermId {
        let value = self.value(value, self.sort(term));
        self.equal(term, value)
    }

    /// States that `low ≤ term ≤ high`.
    pub fn is_between(&mut self, term: TermId, low: Rat, high: Rat) -> TermId {
        let bounds =
            [(SignSet::NONNEGATIVE, low), (SignSet::NONPOSITIVE, high)].map(|(signs, end)| {
                let end = self.number(end);
                self.compare(signs, term, end)
            });
        self.junction(Op::And, &bounds)
    }

    fn relate(&mut self, signs: SignSet, a: TermId, b: TermId) -> Built {
        match (self.sort(a), self.sort(b)) {
            (Sort::Bool, _) => {
                let differ = self.xor(a, b);
                Ok(self.negated_if(differ, signs == SignSet::ZERO))
            }
            (_, Sort::Root) if self.operands(b)[1] == a => self.compare_root(signs, b),
            (_, Sort::Root) => Err(TermError::RootComparison),
            (Sort::Root, _) => self.relate(-signs, b, a),
            _ => Ok(self.compare(signs, a, b)),
        }
    }

    fn relate_all(&mut self, signs: SignSet, pairs: impl Iterator<Item = [TermId; 2]>) -> Built {
        let links: Operands = pairs.map(|[a, b]| self.relate(signs, a, b)).try_collect()?;
        Ok(self.junction(Op::And, &links))
    }

    fn chain(&mut self, signs: SignSet, arguments: &[TermId]) -> Built {
        self.relate_all(signs, arguments.windows(2).map(|pair| [pair[0], pair[1]]))
    }

    pub(super) fn distinct(&mut self, arguments: &[TermId]) -> Built {
        if arguments.len().saturating_pow(2) / 2 > MAX_EXPANSION {
            return Err(TermError::Expansion);
        }
        let beyond =
            Traits::BOUND | Traits::ROOT | Traits::ARRAY | Traits::PARTIAL | Traits::TRANSCENDENTAL;
        if arguments.len() > MOST_PAIRED
            && self.sort(arguments[0]) != Sort::Bool
            && !self.any_has(arguments, beyond)
        {
            return Ok(self.intern(Op::Distinct, arguments, Sort::Bool));
        }
        self.relate_all(SignSet::NONZERO, arguments.iter().copied().array_combinations())
    }
}
