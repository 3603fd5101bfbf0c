//! Changes to a program that keep its optimum, though not all of its solutions.

use itertools::Itertools;

use super::form::{Column, Form};
use super::function::Function;
use super::program::{Operation, Program};
use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// Takes out each real variable of the `gain` that occurs in one condition and nowhere else, if that defines or
/// limits it. So `t` becomes `f` under `t ≤ f`.
pub fn substitute_gain(program: &mut Program, gain: &mut Form) -> Interruptible<()> {
    let mut uses = vec![0; program.width()];
    let operands = (0..program.width()).flat_map(|column| program.operands(column));
    operands.for_each(|column| uses[column] = usize::MAX / 2);
    program.conditions.iter().flat_map(|of| of.form.columns()).for_each(|column| uses[column] += 1);
    loop {
        let limit = |(&column, weight): (&Column, &Rat)| {
            (program.is_variable(column) && !program.is_integer[column] && uses[column] == 1)
                .then_some(())?;
            let mut conditions = program.conditions.iter().enumerate();
            let (at, own) = conditions.find(|(_, of)| of.form.exact.terms.contains_key(&column))?;
            let is_limit = own.signs == SignSet::NONPOSITIVE
                && weight * &own.form.exact.terms[&column] > Rat::ZERO;
            (own.is_equation() || is_limit).then_some((column, at))
        };
        spend(gain.terms.len() + 5 * program.conditions.len())?;
        let Some((column, at)) = gain.terms.iter().find_map(limit) else { return Ok(()) };
        let form = program.conditions.remove(at).form;
        form.columns().for_each(|other| uses[other] -= 1);
        let value = form.exact.solved_for(column);
        gain.substitute(column, &value);
        program.definitions.push((column, value));
    }
}

/// A variable that has only its bounds, and in which the gain is convex, is best at one of them. If those are
/// integers, it is taken for an integer.
pub fn send_to_bounds(program: &mut Program) {
    let mut is_free = vec![true; program.width()];
    for condition in &program.conditions {
        let is_bound = |(column, factor): (Column, &Rat)| {
            let end = &condition.form.exact.constant / factor;
            program.is_variable(column) && !condition.is_strict() && end.is_int()
        };
        if !condition.form.exact.sole_term().is_some_and(is_bound) {
            condition.form.columns().for_each(|column| is_free[column] = false);
        }
    }
    for &column in program.live.iter().rev() {
        let operands = program.operands(column);
        let is_convex = match program.operations[column] {
            Operation::Product(..) => true,
            Operation::Apply(Function::Power(2), _) => {
                program.gain.exact.terms.get(&column).is_some_and(|weight| *weight > Rat::ZERO)
            }
            _ => false,
        };
        if !(is_convex && is_free[column] && operands.iter().all(|&of| program.is_variable(of))) {
            operands.into_iter().for_each(|operand| is_free[operand] = false);
        }
    }
    let is_short = |range: FloatInterval| range.width() == 1.0;
    let ends = program.live.iter().copied().filter(|&column| {
        program.is_variable(column) && is_free[column] && is_short(program.ranges[column])
    });
    ends.collect_vec().into_iter().for_each(|column| program.is_integer[column] = true);
}
