//! A program in which each truth is fixed. It is smooth, and has the conditions that those truths state.

use std::collections::BTreeMap;

use super::form::{Column, Form};
use super::program::{Condition, Operation, Program};
use crate::algebra::SignSet;
use crate::budget::charge;

pub struct Case<'a> {
    pub program: &'a Program,
    /// For each live indicator.
    pub truths: BTreeMap<Column, bool>,
    stated: Vec<Condition>,
}

impl<'a> Case<'a> {
    /// With the truths that are nearest to these `values`.
    pub fn new(program: &'a Program, values: &[f64]) -> Case<'a> {
        let (mut truths, mut stated) = (BTreeMap::new(), Vec::new());
        for &column in &program.live {
            let Operation::Indicator(signs, operand) = program.operations[column] else { continue };
            let form = match program.operations[operand] {
                Operation::Sum(at) => program.sums[at].exact.clone(),
                _ => Form::column(operand),
            };
            let truth = values[column] > 0.5;
            charge(50 * form.terms.len());
            truths.insert(column, truth);
            stated.push(Condition::new(form, if truth { signs } else { !signs }));
        }
        Case { program, truths, stated }
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.program.conditions.iter().chain(&self.stated)
    }

    /// The equations and inequalities. The other conditions hold almost everywhere.
    pub fn constraints(&self) -> impl Iterator<Item = &Condition> {
        self.conditions().filter(|condition| condition.signs != SignSet::NONZERO)
    }
}
