//! Builds a program. Equal operations share a column, and so do monomials in any order.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::form::{Column, Form, enclosure};
use super::function::Function;
use super::program::{Condition, Operation, Program};
use super::tuning::{MOST_EXPANDED, MOST_SPREAD_EXPONENT};
use crate::algebra::{Rat, SignSet};
use crate::budget::charge;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::with_signs;

/// The exponent of each factor.
type Monomial = BTreeMap<Column, u32>;

impl Program {
    fn push(&mut self, operation: Operation, is_integer: bool, range: FloatInterval) -> Column {
        charge(30);
        self.operations.push(operation);
        self.is_integer.push(is_integer);
        self.ranges.push(range);
        self.width() - 1
    }

    pub fn variable(&mut self, is_integer: bool, range: FloatInterval) -> Column {
        self.push(Operation::Variable, is_integer, range)
    }

    pub fn constant(&mut self, range: FloatInterval) -> Column {
        self.push(Operation::Constant, false, range)
    }

    pub fn operation(&mut self, operation: Operation) -> Column {
        if let Some(&column) = self.columns.get(&operation) {
            return column;
        }
        let is_integer = match operation {
            Operation::Product(a, b) | Operation::Choice(_, a, b) => {
                self.is_integer[a] && self.is_integer[b]
            }
            Operation::Apply(Function::Power(_), a) => self.is_integer[a],
            _ => matches!(operation, Operation::Indicator(..)),
        };
        let column = self.push(operation, is_integer, FloatInterval::ALL);
        self.columns.insert(operation, column);
        column
    }

    pub fn column(&mut self, form: &Form) -> Column {
        match (form.sole_term(), self.sum_columns.get(form)) {
            (Some((column, factor)), _) if factor.is_one() && form.constant.is_zero() => column,
            (_, Some(&column)) => column,
            _ => {
                let is_integer = form.constant.is_int()
                    && form.terms.iter().all(|(&at, own)| self.is_integer[at] && own.is_int());
                let column =
                    self.push(Operation::Sum(self.sums.len()), is_integer, FloatInterval::ALL);
                self.sums.push(form.clone().into());
                self.sum_columns.insert(form.clone(), column);
                column
            }
        }
    }

    pub fn apply(&mut self, function: Function, argument: &Form) -> Form {
        let argument = self.column(argument);
        Form::column(self.operation(Operation::Apply(function, argument)))
    }

    pub fn indicator(&mut self, signs: SignSet, operand: &Form) -> Form {
        let operand = self.column(operand);
        Form::column(self.operation(Operation::Indicator(signs, operand)))
    }

    pub fn choice(&mut self, operands: [&Form; 3]) -> Form {
        let [condition, a, b] = operands.map(|operand| self.column(operand));
        Form::column(self.operation(Operation::Choice(condition, a, b)))
    }

    /// The product of powers of columns, of which there is at least one.
    pub fn monomial(&mut self, powers: impl IntoIterator<Item = (Column, u32)>) -> Column {
        let (mut pending, mut monomial) = (Vec::from_iter(powers), Monomial::new());
        while let Some((column, exponent)) = pending.pop() {
            charge(5);
            match self.operations[column] {
                Operation::Product(a, b) => pending.extend([(a, exponent), (b, exponent)]),
                Operation::Apply(Function::Power(inner), a)
                    if exponent.saturating_mul(inner) <= MOST_SPREAD_EXPONENT =>
                {
                    pending.push((a, exponent * inner))
                }
                _ => *monomial.entry(column).or_default() += exponent,
            }
        }
        let power = |(column, exponent)| match exponent {
            1 => column,
            _ => self.operation(Operation::Apply(Function::Power(exponent), column)),
        };
        let powers = monomial.into_iter().map(power).collect_vec();
        let product = |a: Column, b| self.operation(Operation::Product(a.min(b), a.max(b)));
        powers.into_iter().reduce(product).expect("there is a factor")
    }

    /// A factor, and a column that it makes into `form`, which is no number.
    fn factored(&mut self, form: &Form) -> (Rat, Column) {
        let (leading, monic) = form.monic();
        // A sum keeps its size and its integrality.
        match monic.sole_term().filter(|_| monic.constant.is_zero()) {
            Some((column, _)) => (leading, column),
            None if leading < Rat::ZERO => (Rat::NEG_ONE, self.column(&form.scaled(&Rat::NEG_ONE))),
            None => (Rat::ONE, self.column(form)),
        }
    }

    pub fn power(&mut self, base: &Form, exponent: u32) -> Form {
        match base.as_number() {
            _ if exponent == 0 => Form::number(1),
            _ if exponent == 1 => base.clone(),
            _ if exponent > MOST_SPREAD_EXPONENT || !base.is_short() => {
                self.apply(Function::Power(exponent), base)
            }
            Some(number) => Form::number(number.pow(exponent as _)),
            None => {
                let (factor, column) = self.factored(base);
                Form::column(self.monomial([(column, exponent)])).scaled(&factor.pow(exponent as _))
            }
        }
    }

    /// Short products are multiplied out, since then they can share monomials and show their convexity.
    pub fn product(&mut self, a: &Form, b: &Form) -> Form {
        if !(a.is_short() && b.is_short()) {
            let factors = [a, b].map(|form| (self.column(form), 1));
            return Form::column(self.monomial(factors));
        }
        match (a.as_number(), b.as_number()) {
            (Some(number), _) => return b.scaled(number),
            (_, Some(number)) => return a.scaled(number),
            _ => {}
        }
        let [(a_leading, a_monic), (b_leading, b_monic)] = [a, b].map(Form::monic);
        if a_monic == b_monic {
            return self.power(a, 2).scaled(&(b_leading / a_leading));
        }
        let is_monomial = |form: &Form| form.terms.len() == 1 && form.constant.is_zero();
        let is_linear = |form: &Form| form.terms.keys().all(|&column| self.is_variable(column));
        let is_simple = is_monomial(a) || is_monomial(b) || (is_linear(a) && is_linear(b));
        if !is_simple || a.terms.len() * b.terms.len() > MOST_EXPANDED {
            let [(a_factor, a), (b_factor, b)] = [a, b].map(|form| self.factored(form));
            return Form::column(self.monomial([(a, 1), (b, 1)])).scaled(&(a_factor * b_factor));
        }
        let mut product = b.scaled(&a.constant);
        for (&left, factor) in &a.terms {
            product.add_term(left, factor * &b.constant);
            for (&right, other) in &b.terms {
                product.add_term(self.monomial([(left, 1), (right, 1)]), factor * other);
            }
        }
        product
    }

    /// Completes the program. `None` if the conditions plainly conflict.
    pub fn finish(mut self, gain: Form) -> Option<Program> {
        self.gain = gain.into();
        let forms = self.conditions.iter().map(|condition| &condition.form).chain([&self.gain]);
        self.live = self.descendants(forms.flat_map(|form| form.columns()));
        // A multiple of a condition must know its sign exactly, to be inside the domain of a function.
        let mut sums = FxHashMap::<Form, Vec<(Rat, Column)>>::default();
        for (form, &column) in &self.sum_columns {
            let (leading, monic) = form.monic();
            sums.entry(monic).or_default().push((leading, column));
        }
        for Condition { form, signs } in &self.conditions {
            let (leading, monic) = form.exact.monic();
            let signed = |factor: &Rat| if *factor < Rat::ZERO { -*signs } else { *signs };
            for &(ref own, column) in sums.get(&monic).into_iter().flatten() {
                self.ranges[column] = with_signs(self.ranges[column], signed(&(own / &leading)))?;
            }
            if let Some((column, _)) = monic.sole_term() {
                let values =
                    FloatInterval::of_signs(signed(&leading))? - enclosure(&monic.constant);
                self.ranges[column] = self.ranges[column].intersect(values)?;
            }
        }
        Some(self)
    }
}
