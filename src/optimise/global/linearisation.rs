//! The linear part of a program: rows over its columns that hold for all solutions.

use std::sync::Arc;

use itertools::Itertools;

use super::convexity::separable_minorant;
use super::form::{Column, Form};
use super::identities::identities;
use super::program::{Condition, Operation, Program};
use super::propagation::Propagation;
use super::row::{Row, of_form};
use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

pub struct Linearisation {
    pub program: Program,
    pub rows: Vec<Arc<Row>>,
    /// The gain is at most the sum of these terms and the offset.
    pub gain: Vec<(Column, f64)>,
    pub offset: f64,
    /// The columns that those depend on; and among them the nonlinear operations, and the decisions.
    pub used: Vec<Column>,
    pub nonlinear: Vec<Column>,
    pub decisions: Vec<Column>,
    /// For each column, whether a nonlinear operation reads it.
    pub is_operand: Vec<bool>,
    propagation: Propagation,
    /// They hold all solutions.
    pub ranges: Vec<FloatInterval>,
}

/// The equations of the sums among some columns.
fn definitions(program: &Program, columns: &[Column]) -> impl Iterator<Item = (Form, SignSet)> {
    columns.iter().filter_map(|&column| {
        let Operation::Sum(at) = program.operations[column] else { return None };
        Some((program.sums[at].exact.clone().minus(&Form::column(column)), SignSet::ZERO))
    })
}

impl Linearisation {
    /// `None` if propagation finds that there is no solution.
    pub fn new(mut program: Program) -> Interruptible<Option<Linearisation>> {
        let mut stated = Vec::new();
        for Condition { form, signs } in program.conditions.clone() {
            spend(20 * form.terms.len())?;
            // A single column has it in its range.
            if form.terms.len() == 1 || signs == SignSet::NONZERO {
                continue;
            }
            let below = separable_minorant(&mut program, &form.exact)?;
            if signs == SignSet::ZERO {
                let above = separable_minorant(&mut program, &form.exact.scaled(&Rat::NEG_ONE))?;
                stated.extend(
                    [below, above].into_iter().flatten().map(|of| (of, SignSet::NONPOSITIVE)),
                );
                stated.push((form.exact, signs));
            } else {
                stated.push((below.unwrap_or(form.exact), signs));
            }
        }
        let cost = program.gain.exact.scaled(&Rat::NEG_ONE);
        let cost = separable_minorant(&mut program, &cost)?.unwrap_or(cost);
        let Some(plain) = Linearisation::of_forms(program, &stated, &cost)? else {
            return Ok(None);
        };
        let definitions = definitions(&plain.program, &plain.used).collect_vec();
        let equations = stated.iter().chain(&definitions).filter(|of| of.1 == SignSet::ZERO);
        let (mut program, equations) =
            (plain.program.clone(), equations.map(|of| &of.0).collect_vec());
        let implied = identities(&mut program, &plain.used, &equations, &plain.ranges)?;
        if implied.is_empty() {
            return Ok(Some(plain));
        }
        stated.extend(implied.into_iter().map(|form| (form, SignSet::ZERO)));
        Linearisation::of_forms(program, &stated, &cost)
    }

    fn of_forms(
        program: Program,
        stated: &[(Form, SignSet)],
        cost: &Form,
    ) -> Interruptible<Option<Linearisation>> {
        let single =
            program.conditions.iter().map(|of| &of.form.exact).filter(|of| of.terms.len() == 1);
        let forms = stated.iter().map(|of| &of.0).chain([cost]).chain(single);
        let used = program.descendants(forms.flat_map(|form| form.terms.keys().copied()));
        let (mut ranges, mut rows) = (program.ranges.clone(), Vec::new());
        for (form, signs) in stated.iter().chain(&definitions(&program, &used).collect_vec()) {
            spend(20 * form.terms.len())?;
            rows.push(Arc::new(of_form(form, *signs, &ranges)));
        }
        let gain = of_form(&cost.scaled(&Rat::NEG_ONE), SignSet::NONNEGATIVE, &ranges);
        let propagation = Propagation::new(&program, &used, &rows, &gain.terms);
        if !propagation.run(&program, &mut ranges, used.iter().copied(), f64::NEG_INFINITY)? {
            return Ok(None);
        }
        let is_nonlinear = |&column: &Column| {
            let operation = program.operations[column];
            !matches!(operation, Operation::Variable | Operation::Constant | Operation::Sum(_))
        };
        let nonlinear = used.iter().copied().filter(is_nonlinear).collect_vec();
        let mut is_operand = vec![false; ranges.len()];
        nonlinear
            .iter()
            .flat_map(|&column| program.operands(column))
            .for_each(|of| is_operand[of] = true);
        Ok(Some(Linearisation {
            nonlinear,
            is_operand,
            decisions: used.iter().copied().filter(|&column| program.is_decision(column)).collect(),
            offset: -gain.low,
            gain: gain.terms,
            program,
            rows,
            used,
            propagation,
            ranges,
        }))
    }

    /// The sum of the terms of the gain is more than this wherever the gain exceeds `cutoff`.
    pub fn floor(&self, cutoff: f64) -> f64 {
        if self.offset == 0.0 { cutoff } else { (cutoff - self.offset).next_down() }
    }

    /// Narrows the `ranges` after some have `changed`. False if no solution in them exceeds `cutoff`.
    pub fn propagate(
        &self,
        ranges: &mut [FloatInterval],
        changed: impl IntoIterator<Item = Column>,
        cutoff: f64,
    ) -> Interruptible<bool> {
        self.propagation.run(&self.program, ranges, changed, self.floor(cutoff))
    }
}
