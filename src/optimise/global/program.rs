//! A factorable program (McCormick): each operation has a column, and the gain and the conditions are affine in
//! the columns.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::form::{Affine, Column, Form};
use super::function::Function;
use crate::algebra::SignSet;
use crate::budget::{Interruptible, charge};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{of_truth, truth, with_signs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Variable,
    /// A number of which only the range is known: an irrational one, or a value outside a domain.
    Constant,
    /// A position among the sums.
    Sum(usize),
    Product(Column, Column),
    Apply(Function, Column),
    /// One if the operand has one of these signs, and otherwise zero.
    Indicator(SignSet, Column),
    /// The second operand if the first is one, and the third if it is zero.
    Choice(Column, Column, Column),
}

/// States that a form has one of these signs. A positive one is among them only beside a negative one.
#[derive(Clone, Debug)]
pub struct Condition {
    pub form: Affine,
    pub signs: SignSet,
}

/// Asks for the greatest gain.
#[derive(Clone, Default)]
pub struct Program {
    /// For each column.
    pub operations: Vec<Operation>,
    pub is_integer: Vec<bool>,
    pub ranges: Vec<FloatInterval>,
    pub sums: Vec<Affine>,
    pub conditions: Vec<Condition>,
    pub gain: Affine,
    /// The variables that were taken out, with their values. Each may depend on later ones.
    pub definitions: Vec<(Column, Form)>,
    /// The columns that the gain and the conditions depend on, ascending.
    pub live: Vec<Column>,
    pub(super) columns: FxHashMap<Operation, Column>,
    pub(super) sum_columns: FxHashMap<Form, Column>,
}

impl Condition {
    pub fn new(form: Form, signs: SignSet) -> Condition {
        match signs.is_subset(SignSet::NONNEGATIVE) && signs != SignSet::ZERO {
            true => Condition { form: Form::default().minus(&form).into(), signs: -signs },
            false => Condition { form: form.into(), signs },
        }
    }

    pub fn is_equation(&self) -> bool {
        self.signs == SignSet::ZERO
    }

    pub fn is_strict(&self) -> bool {
        !SignSet::ZERO.is_subset(self.signs)
    }
}

impl Program {
    pub fn width(&self) -> usize {
        self.operations.len()
    }

    pub fn is_variable(&self, column: Column) -> bool {
        self.operations[column] == Operation::Variable
    }

    /// Whether it is an integer variable or a truth.
    pub fn is_decision(&self, column: Column) -> bool {
        self.is_integer[column]
            && matches!(self.operations[column], Operation::Variable | Operation::Indicator(..))
    }

    /// The variable that a condition is about, if it has no other term.
    pub fn limited_variable(&self, condition: &Condition) -> Option<Column> {
        Some(condition.form.exact.sole_term()?.0).filter(|&column| self.is_variable(column))
    }

    pub fn operands(&self, column: Column) -> SmallVec<[Column; 3]> {
        match self.operations[column] {
            Operation::Variable | Operation::Constant => SmallVec::new(),
            Operation::Sum(at) => self.sums[at].columns().collect(),
            Operation::Product(a, b) => smallvec![a, b],
            Operation::Apply(_, a) | Operation::Indicator(_, a) => smallvec![a],
            Operation::Choice(condition, a, b) => smallvec![condition, a, b],
        }
    }

    /// The `roots` and all that they depend on, ascending.
    pub fn descendants(&self, roots: impl IntoIterator<Item = Column>) -> Vec<Column> {
        let mut is_reached = vec![false; self.width()];
        roots.into_iter().for_each(|root| is_reached[root] = true);
        for column in (0..self.width()).rev() {
            if is_reached[column] {
                self.operands(column).into_iter().for_each(|operand| is_reached[operand] = true);
            }
        }
        (0..self.width()).filter(|&column| is_reached[column]).collect()
    }

    /// The result of an operation in floats, from the `values` of its operands.
    pub fn value(&self, column: Column, values: &[f64]) -> f64 {
        match self.operations[column] {
            Operation::Variable => values[column],
            Operation::Constant => self.ranges[column].centre(),
            Operation::Sum(at) => self.sums[at].at(values),
            Operation::Product(a, b) => values[a] * values[b],
            Operation::Apply(function, a) => function.expansion(values[a])[0],
            Operation::Indicator(signs, a) => {
                f64::from(values[a].partial_cmp(&0.0).is_some_and(|of| signs.contains(of.into())))
            }
            Operation::Choice(condition, a, b) => {
                values[if values[condition] > 0.5 { a } else { b }]
            }
        }
    }

    /// Computes the live columns from the variables and the truths.
    pub fn evaluate(&self, values: &mut [f64]) {
        charge(self.live.len());
        for &column in self.live.iter().filter(|&&column| !self.is_decision(column)) {
            values[column] = self.value(column, values);
        }
    }

    /// Holds the results of an operation on the `ranges` of its operands.
    pub fn range(&self, column: Column, ranges: &[FloatInterval]) -> Interruptible<FloatInterval> {
        Ok(match self.operations[column] {
            Operation::Variable | Operation::Constant => ranges[column],
            Operation::Sum(at) => self.sums[at].exact.over(ranges),
            Operation::Product(a, b) => ranges[a] * ranges[b],
            Operation::Apply(function, a) => function.over(ranges[a])?,
            Operation::Indicator(signs, a) => {
                let [can_hold, can_fail] = [signs, !signs].map(|of| with_signs(ranges[a], of));
                of_truth((can_hold.is_none() || can_fail.is_none()).then_some(can_fail.is_none()))
            }
            Operation::Choice(condition, a, b) => match truth(ranges[condition]) {
                Some(truth) => ranges[if truth { a } else { b }],
                None => ranges[a].hull(ranges[b]),
            },
        })
    }
}
