//! Builds arithmetic terms within the limits on size, and folds constants.

use dashu_base::UnsignedAbs;

use super::error::Built;
use super::error::checked_number;
use super::limits::{MAX_DEGREE, MAX_NUMBER_BITS, bits};
use super::store::Operands;
use super::{FunctionSymbol, Op, Sort, TermError, TermId, Terms};
use crate::algebra::{Int, Rat, SignSet, exact_root};

impl Terms {
    /// A sum or a product.
    pub(super) fn arithmetic(&mut self, op: Op, operands: &[TermId]) -> Built {
        if let [only] = operands {
            return Ok(*only);
        }
        let sort = self.common_sort(operands);
        if operands.iter().any(|&operand| self.as_number(operand).is_none()) {
            return self.within_degree(op, operands, sort);
        }
        let mut result = if op == Op::Add { Rat::ZERO } else { Rat::ONE };
        for number in operands.iter().filter_map(|&operand| self.as_number(operand)) {
            result = checked_number(if op == Op::Add { result + number } else { result * number })?;
        }
        Ok(self.number_of_sort(result, sort))
    }

    fn within_degree(&mut self, op: Op, operands: &[TermId], sort: Sort) -> Built {
        let term = self.intern(op, operands, sort);
        if self.degree(term) > MAX_DEGREE { Err(TermError::Degree) } else { Ok(term) }
    }

    pub fn negate(&mut self, term: TermId) -> TermId {
        if let Some(number) = self.as_number(term) {
            return self.number_of_sort(-number, self.sort(term));
        }
        let minus_one = self.number(Rat::NEG_ONE);
        self.intern(Op::Multiply, &[minus_one, term], self.sort(term))
    }

    pub(super) fn subtract(&mut self, arguments: &[TermId]) -> Built {
        let mut operands = Operands::from_slice(arguments);
        let kept = usize::from(arguments.len() > 1);
        operands[kept..].iter_mut().for_each(|operand| *operand = self.negate(*operand));
        self.arithmetic(Op::Add, &operands)
    }

    /// A quotient that is printed as one, even if the divisor is a number. That is not zero.
    pub fn fraction(&mut self, dividend: TermId, divisor: TermId) -> TermId {
        let by_zero =
            self.intern(Op::Apply(FunctionSymbol::QuotientByZero), &[dividend], Sort::Real);
        self.intern(Op::Divide, &[dividend, divisor, by_zero], Sort::Real)
    }

    pub(super) fn divide(&mut self, dividend: TermId, divisor: TermId) -> Built {
        if let Some(number) = self.as_number(divisor).filter(|number| !number.is_zero()) {
            let inverse = self.number_of_sort(Rat::ONE / number, Sort::Real);
            return self.arithmetic(Op::Multiply, &[inverse, dividend]);
        }
        let by_zero =
            self.intern(Op::Apply(FunctionSymbol::QuotientByZero), &[dividend], Sort::Real);
        match self.as_number(divisor) {
            Some(_) => Ok(by_zero),
            None => self.within_degree(Op::Divide, &[dividend, divisor, by_zero], Sort::Real),
        }
    }

    /// `then` where the sign of `term` is in `signs`, and `otherwise` elsewhere. Of a number only one is built.
    pub(super) fn by_sign(
        &mut self,
        (term, signs): (TermId, SignSet),
        then: impl FnOnce(&mut Terms) -> Built,
        otherwise: impl FnOnce(&mut Terms) -> Built,
    ) -> Built {
        if let Some(number) = self.as_number(term) {
            return if signs.contains(number.cmp(&Rat::ZERO).into()) {
                then(self)
            } else {
                otherwise(self)
            };
        }
        let (then, otherwise) = (then(self)?, otherwise(self)?);
        let condition = self.has_sign(term, signs);
        Ok(self.ite(condition, then, otherwise))
    }

    pub fn has_sign(&mut self, term: TermId, signs: SignSet) -> TermId {
        let zero = self.number(Rat::ZERO);
        self.compare(signs, term, zero)
    }

    pub(super) fn rational_power(&mut self, base: TermId, exponent: Rat) -> Built {
        let parts = [&exponent.numerator().unsigned_abs(), exponent.denominator()];
        let [Ok(power), Ok(degree @ ..=MAX_DEGREE)] = parts.map(u32::try_from) else {
            return Err(TermError::Degree);
        };
        let is_inverse = exponent < Rat::ZERO;
        let value = |terms: &mut Terms| {
            let root = terms.radical(base, degree);
            let (magnitude, one) = (terms.power(root, power)?, terms.number(Rat::ONE));
            if is_inverse { terms.divide(one, magnitude) } else { Ok(magnitude) }
        };
        if degree == 1 {
            return value(self);
        }
        let undefined = |terms: &mut Terms| {
            let operands = [base, terms.number(exponent)];
            Ok(terms.intern(Op::Apply(FunctionSymbol::UndefinedPower), &operands, Sort::Real))
        };
        let outside = if is_inverse { SignSet::NONPOSITIVE } else { SignSet::NEGATIVE };
        self.by_sign((base, outside), undefined, value)
    }

    pub(super) fn power(&mut self, base: TermId, exponent: u32) -> Built {
        let sort = self.sort(base);
        match self.as_number(base) {
            _ if exponent == 0 => {
                let one = self.number_of_sort(Rat::ONE, sort);
                Ok(self.with_domain_of(one, base))
            }
            _ if exponent == 1 => Ok(base),
            Some(number) if (bits(number) - 1) * exponent as usize > MAX_NUMBER_BITS => {
                Err(TermError::Number)
            }
            Some(number) => {
                Ok(self.number_of_sort(checked_number(number.pow(exponent as _))?, sort))
            }
            None if exponent > MAX_DEGREE => Err(TermError::Degree),
            None => self.within_degree(Op::Power(exponent), &[base], sort),
        }
    }

    pub fn radical(&mut self, radicand: TermId, degree: u32) -> TermId {
        if degree == 1 {
            return radicand;
        }
        match self.as_number(radicand).and_then(|number| exact_root(number, degree)) {
            Some(root) => self.number_of_sort(root, Sort::Real),
            None => self.intern(Op::Radical(degree), &[radicand], Sort::Real),
        }
    }

    pub fn abs(&mut self, term: TermId) -> Built {
        if let (Op::Ite, &[condition, then, inner]) = (self.op(term), self.operands(term))
            && [condition, then] == [self.has_sign(inner, SignSet::NEGATIVE), self.negate(inner)]
        {
            return Ok(term);
        }
        self.by_sign((term, SignSet::NEGATIVE), |terms| Ok(terms.negate(term)), |_| Ok(term))
    }

    /// `a` if the sign of `a - b` is in `signs`, and otherwise `b`.
    pub(super) fn extreme(&mut self, signs: SignSet, a: TermId, b: TermId) -> TermId {
        if let (Some(x), Some(y)) = (self.as_number(a), self.as_number(b)) {
            let chosen = if signs.contains(x.cmp(y).into()) { x } else { y };
            return self.number_of_sort(chosen.clone(), self.common_sort(&[a, b]));
        }
        let condition = self.compare(signs, a, b);
        self.ite(condition, a, b)
    }

    pub(super) fn integer_quotient(&mut self, dividend: TermId, divisor: TermId) -> TermId {
        let (Some(a), Some(b)) = (self.as_number(dividend), self.as_number(divisor)) else {
            return self.intern(Op::IntegerQuotient, &[dividend, divisor], Sort::Int);
        };
        let quotient = match b.cmp(&Rat::ZERO) {
            std::cmp::Ordering::Less => (a / b).ceil(),
            std::cmp::Ordering::Equal => Int::ZERO,
            std::cmp::Ordering::Greater => (a / b).floor(),
        };
        self.number_of_sort(quotient.into(), Sort::Int)
    }

    pub(super) fn floor(&mut self, term: TermId) -> TermId {
        match (self.sort(term), self.op(term)) {
            (Sort::Int, _) => term,
            (Sort::Numeral, _) => self.cast(term, Sort::Int),
            (_, Op::Cast(_)) if self.sort(self.operands(term)[0]) == Sort::Int => {
                self.operands(term)[0]
            }
            _ => {
                let one = self.number(Rat::ONE);
                self.integer_quotient(term, one)
            }
        }
    }

    fn by_zero(&mut self, symbol: FunctionSymbol, dividend: TermId) -> Built {
        Ok(self.intern(Op::Apply(symbol), &[dividend], Sort::Int))
    }

    pub(super) fn div(&mut self, dividend: TermId, divisor: TermId) -> Built {
        self.by_sign(
            (divisor, SignSet::ZERO),
            |terms| terms.by_zero(FunctionSymbol::DivByZero, dividend),
            |terms| Ok(terms.integer_quotient(dividend, divisor)),
        )
    }

    pub(super) fn modulo(&mut self, dividend: TermId, divisor: TermId) -> Built {
        self.by_sign(
            (divisor, SignSet::ZERO),
            |terms| terms.by_zero(FunctionSymbol::ModByZero, dividend),
            |terms| terms.rest(dividend, divisor),
        )
    }

    /// What the integer quotient leaves of the dividend.
    pub fn rest(&mut self, dividend: TermId, divisor: TermId) -> Built {
        let quotient = self.integer_quotient(dividend, divisor);
        let multiple = self.arithmetic(Op::Multiply, &[divisor, quotient])?;
        self.subtract(&[dividend, multiple])
    }

    pub(super) fn remainder(&mut self, dividend: TermId, divisor: TermId) -> Built {
        let rest = self.modulo(dividend, divisor)?;
        self.by_sign((divisor, SignSet::NEGATIVE), |terms| Ok(terms.negate(rest)), |_| Ok(rest))
    }
}
