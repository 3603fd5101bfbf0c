//! Proves that a solution lies near a point in floats.
//!
//! The conditions that are tight there are solved for as many variables as they determine, and the others are rounded.
//! What is linear then is solved in rationals, so that dependent equations do no harm. The rest is left to Krawczyk's test.

use std::collections::BTreeMap;

use dashu_base::Abs;
use itertools::Itertools;

use super::case::Case;
use super::derivatives::{Derivatives, Gradient};
use super::form::{Column, Form, enclosure};
use super::function::Function;
use super::local::scale;
use super::program::{Condition, Operation, Program};
use super::tuning::{CURVED_PIVOT, DEPENDENT, PLACES, SIMPLE, SIMPLE_DENOMINATOR, TIGHT};
use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::numeric::circuit::{Circuit, Gate, Wire, with_signs};
use crate::numeric::krawczyk::enclose_zero;
use crate::numeric::{Echelon, FloatInterval, exact};

/// Some solution has a value in each pair of ends.
#[derive(Clone, Debug)]
pub struct Solution {
    /// For each variable.
    pub values: BTreeMap<Column, (Rat, Rat)>,
    pub gain: (Rat, Rat),
}

/// Which factor of a product is rounded, so that the product is linear in the other: that with the smaller range or
/// the larger one. In a blend, either the shares are chosen and the flows follow, or the other way round.
#[derive(Clone, Copy, Debug)]
pub enum Cover {
    Smaller,
    Larger,
}

/// What becomes of a tight inequality that is not linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curved {
    /// It must hold at the rounded point, which then stays rational.
    Checked,
    /// It is solved as an equation, since it may have no inside.
    Solved,
}

struct Proof<'a> {
    case: &'a Case<'a>,
    program: &'a Program,
    point: &'a [f64],
    cover: Cover,
    /// The variables that are solved for, as forms in those that are not.
    solved: BTreeMap<Column, Form>,
    /// Each column as such a form, if it is one.
    forms: Vec<Option<Form>>,
}

/// `point` has a value for each live column. Its integers are integral.
pub fn prove(
    case: &Case,
    point: &[f64],
    cover: Cover,
    curved: Curved,
) -> Interruptible<Option<Solution>> {
    let (program, solved) = (case.program, BTreeMap::new());
    let mut proof = Proof { case, program, point, cover, solved, forms: Vec::new() };
    let variables =
        (0..program.width()).filter(|&column| program.is_variable(column)).collect_vec();
    if !variables.iter().all(|&column| point[column].abs() < 1e100) {
        return Ok(None);
    }
    for &column in variables.iter().filter(|&&column| program.is_integer[column]) {
        proof.solved.insert(column, Form::number(exact(point[column].round())));
    }
    let tight = case.constraints().filter(|condition| proof.is_tight(condition));
    let mut tight = tight.sorted_by_key(|condition| !condition.is_equation()).collect_vec();
    tight.retain(|condition| {
        let Some(column) = program.limited_variable(condition) else { return true };
        proof.solved.entry(column).or_insert_with(|| condition.form.exact.solved_for(column));
        false
    });
    let free =
        variables.into_iter().filter(|column| !proof.solved.contains_key(column)).collect_vec();
    let (equations, pivots) = proof.equations(&tight, &free, curved)?;
    for &column in free.iter().filter(|column| !pivots.contains(column)) {
        proof.solved.insert(column, Form::number(rounded(point[column], program.ranges[column])));
    }
    let Some(curved) = proof.eliminate(equations)? else {
        log::trace!("the linear equations conflict");
        return Ok(None);
    };
    let Some(ranges) = proof.enclose(&curved)? else {
        log::trace!("Krawczyk's test fails on {} equations", curved.len());
        return Ok(None);
    };
    proof.conclude(&curved, ranges)
}

/// A simple fraction if one is very near, and else a decimal.
fn rounded(value: f64, range: FloatInterval) -> Rat {
    let size = scale(value, range);
    let is_near = |denominator: &u32| {
        let denominator = f64::from(*denominator);
        ((value * denominator).round() / denominator - value).abs() <= SIMPLE * size
    };
    match (1..=SIMPLE_DENOMINATOR).find(is_near) {
        Some(denominator) => {
            exact((value * f64::from(denominator)).round()) / Rat::from(denominator)
        }
        None => {
            let unit = Rat::from(10).pow((PLACES - value.abs().log10().ceil() as i32).max(0) as _);
            Rat::from((exact(value) * &unit).round()) / unit
        }
    }
}

impl<'a> Proof<'a> {
    fn is_tight(&self, condition: &Condition) -> bool {
        let size = |&(column, own): &(Column, f64)| {
            own.abs() * scale(self.point[column], self.program.ranges[column])
        };
        let size = condition.form.terms.iter().map(size).fold(0.0, f64::max);
        condition.is_equation()
            || (!condition.is_strict() && condition.form.at(self.point) >= -TIGHT * size)
    }

    /// For each of the `free` variables, whether it is among some whose values would make the program linear.
    fn covered(&self, derivatives: &Derivatives, free: &[Column]) -> Vec<bool> {
        let program = self.program;
        let mut is_covered = vec![false; free.len()];
        for &column in &program.live {
            let is_open = |operand| derivatives.axes(operand).any(|axis| !is_covered[axis]);
            let operand = match program.operations[column] {
                Operation::Apply(_, a) => a,
                Operation::Product(a, b) if is_open(a) && is_open(b) => {
                    let size = |factor: Column| program.ranges[factor].magnitude();
                    let is_first = match self.cover {
                        Cover::Smaller => size(a) <= size(b),
                        Cover::Larger => size(a) > size(b),
                    };
                    if is_first { a } else { b }
                }
                _ => continue,
            };
            derivatives.axes(operand).for_each(|axis| is_covered[axis] = true);
        }
        is_covered
    }

    /// The equations, the inequalities that are independent of them, and the variables that those determine.
    fn equations(
        &self,
        tight: &[&'a Condition],
        free: &[Column],
        curved: Curved,
    ) -> Interruptible<(Vec<&'a Form>, Vec<Column>)> {
        let mut derivatives = Derivatives::new(self.program, free, self.point);
        let is_covered = self.covered(&derivatives, free);
        let has_constant = |of: &Condition| {
            of.form.columns().any(|at| self.program.operations[at] == Operation::Constant)
        };
        let tight =
            tight.iter().map(|&of| (of, derivatives.is_curved(&of.form) || has_constant(of)));
        let tight = tight
            .filter(|(of, is_curved)| of.is_equation() || !is_curved || curved == Curved::Solved);
        let tight = tight.sorted_by_key(|&(of, is_curved)| (!of.is_equation(), is_curved));
        let (mut equations, mut pivots) = (Vec::new(), Vec::new());
        let (mut echelon, mut gradient) = (Echelon::default(), Gradient::new());
        for (condition, _) in tight {
            spend(1 + (free.len() + pivots.len()) / 4)?;
            derivatives.sum(&condition.form.terms, &mut gradient);
            let mut row = vec![0.0; free.len()];
            for &(axis, slope) in &gradient {
                row[axis] = slope * scale(self.point[free[axis]], self.program.ranges[free[axis]]);
            }
            let weight = |axis: usize| if is_covered[axis] { CURVED_PIVOT } else { 1.0 };
            let pivot = echelon.insert(row, 0..free.len(), DEPENDENT, weight)?;
            if pivot.is_some() || condition.is_equation() {
                equations.push(&condition.form.exact);
            }
            pivots.extend(pivot.map(|axis| free[axis]));
        }
        Ok((equations, pivots))
    }

    /// A form over the columns, as one in the variables that are not solved for.
    fn reduced(&self, form: &Form) -> Option<Form> {
        let mut reduced = Form::number(form.constant.clone());
        for (column, factor) in &form.terms {
            reduced.add(factor, self.forms[*column].as_ref()?);
        }
        Some(reduced)
    }

    fn update_forms(&mut self) -> Interruptible<()> {
        self.forms.clear();
        let mut is_needed = vec![false; self.program.width()];
        let defining = self.program.definitions.iter().flat_map(|of| of.1.terms.keys().copied());
        let needed =
            self.program.descendants(defining).into_iter().chain(self.program.live.iter().copied());
        needed.for_each(|column| is_needed[column] = true);
        for (column, is_needed) in is_needed.into_iter().enumerate() {
            spend(10)?;
            self.forms.push(match self.program.is_variable(column) {
                true => self.form_of(column),
                false => is_needed.then(|| self.form_of(column)).flatten().filter(Form::is_short),
            });
        }
        Ok(())
    }

    fn form_of(&self, column: Column) -> Option<Form> {
        let number = |operand: Column| self.forms[operand].as_ref()?.as_number();
        let times = |a, b: Column| match number(a)? {
            factor if factor.is_zero() => Some(Form::default()),
            factor => Some(self.forms[b].as_ref()?.scaled(factor)),
        };
        match self.program.operations[column] {
            Operation::Variable => {
                Some(self.solved.get(&column).cloned().unwrap_or(Form::column(column)))
            }
            Operation::Constant => None,
            Operation::Sum(at) => self.reduced(&self.program.sums[at].exact),
            Operation::Product(a, b) => times(a, b).or_else(|| times(b, a)),
            Operation::Apply(function, a) => function.exact(number(a)?).map(Form::number),
            // The conditions of the case bear it out.
            Operation::Indicator(..) => {
                self.case.truths.get(&column).map(|&truth| Form::number(u8::from(truth)))
            }
            Operation::Choice(guard, a, b) => {
                self.forms[if number(guard)?.is_zero() { b } else { a }].clone()
            }
        }
    }

    /// Solves the equations that are linear or become so, and gives the others. `None` if they conflict.
    fn eliminate(&mut self, mut equations: Vec<&'a Form>) -> Interruptible<Option<Vec<&'a Form>>> {
        loop {
            self.update_forms()?;
            let (mut linear, mut curved) = (Vec::new(), Vec::new());
            for equation in equations {
                match self.reduced(equation) {
                    Some(form) => linear.push(form),
                    None => curved.push(equation),
                }
            }
            if linear.is_empty() {
                return Ok(Some(curved));
            }
            while let Some(at) = linear.iter().position_min_by_key(|form| form.terms.len()) {
                spend(20 + linear.len() + self.solved.len())?;
                let form = linear.swap_remove(at);
                let size = |term: &(&Column, &Rat)| term.1.clone().abs();
                match form.terms.iter().max_by_key(size) {
                    Some((&column, _)) => {
                        let value = form.solved_for(column);
                        linear
                            .iter_mut()
                            .chain(self.solved.values_mut())
                            .for_each(|of| of.substitute(column, &value));
                        self.solved.insert(column, value);
                    }
                    None if form.constant.is_zero() => {}
                    None => return Ok(None),
                }
            }
            equations = curved;
        }
    }

    /// A range for each column, such that the `curved` equations hold at some values of the variables that are left.
    fn enclose(&self, curved: &[&Form]) -> Interruptible<Option<Vec<FloatInterval>>> {
        let program = self.program;
        let is_unknown =
            |column: &Column| program.is_variable(*column) && !self.solved.contains_key(column);
        let unknowns = (0..program.width()).filter(is_unknown).collect_vec();
        let start = unknowns.iter().map(|&column| self.point[column]).collect_vec();
        let mut sides = start.iter().copied().map(FloatInterval::point).collect_vec();
        if !curved.is_empty() {
            let (circuit, equations) = self.circuit(&unknowns, curved);
            let axes = (0..unknowns.len()).collect_vec();
            let Some(zero) = enclose_zero(&circuit, &start, &equations, &axes)? else {
                return Ok(None);
            };
            sides = zero.sides;
        }
        let mut ranges = program.ranges.clone();
        unknowns.into_iter().zip(sides).for_each(|(column, side)| ranges[column] = side);
        for (column, form) in self.forms.iter().enumerate() {
            ranges[column] = match form {
                Some(form) => form.over(&ranges),
                None => program.range(column, &ranges)?,
            };
        }
        Ok(Some(ranges))
    }

    fn circuit(&self, unknowns: &[Column], equations: &[&Form]) -> (Circuit, Vec<Wire>) {
        let (mut circuit, mut wires) = (Circuit::default(), vec![0; self.program.width()]);
        unknowns.iter().for_each(|&column| wires[column] = circuit.add_unknown(false));
        let sum = |circuit: &mut Circuit, wires: &[Wire], form: &Form| {
            let mut parts =
                vec![circuit.add(Gate::Constant(enclosure(&form.constant)), Vec::new())];
            for (&column, factor) in &form.terms {
                let factor = circuit.add(Gate::Constant(enclosure(factor)), Vec::new());
                parts.push(circuit.add(Gate::Multiply, vec![factor, wires[column]]));
            }
            circuit.add(Gate::Add, parts)
        };
        let needed =
            self.program.descendants(equations.iter().flat_map(|form| form.terms.keys().copied()));
        for column in needed.into_iter().filter(|column| !unknowns.contains(column)) {
            let mut operands =
                self.program.operands(column).iter().map(|&operand| wires[operand]).collect_vec();
            wires[column] = match (&self.forms[column], self.program.operations[column]) {
                (Some(form), _) => sum(&mut circuit, &wires, form),
                (_, Operation::Sum(at)) => sum(&mut circuit, &wires, &self.program.sums[at].exact),
                (_, operation) => {
                    let gate = match operation {
                        Operation::Product(..) => Gate::Multiply,
                        Operation::Choice(..) => Gate::Ite,
                        Operation::Apply(Function::Power(exponent), _) => Gate::Power(exponent),
                        Operation::Apply(Function::Root(degree), _) => Gate::Radical(degree),
                        Operation::Apply(Function::Reciprocal, _) => {
                            let one = circuit.add(Gate::Constant(FloatInterval::ONE), Vec::new());
                            operands.insert(0, one);
                            Gate::Divide
                        }
                        Operation::Apply(function, _) => function
                            .primitive()
                            .map_or(Gate::Constant(FloatInterval::ALL), Gate::Primitive),
                        Operation::Constant => Gate::Constant(self.program.ranges[column]),
                        _ => Gate::Constant(FloatInterval::ALL),
                    };
                    circuit.add(gate, operands)
                }
            };
        }
        let equations = equations.iter().map(|form| sum(&mut circuit, &wires, form)).collect();
        (circuit, equations)
    }

    /// Checks all conditions but the `curved` equations, and gives the defined variables their values.
    fn conclude(
        mut self,
        curved: &[&Form],
        mut ranges: Vec<FloatInterval>,
    ) -> Interruptible<Option<Solution>> {
        let program = self.program;
        let is_bounded = |form: &Form| form.over(&ranges).width().is_finite();
        if !curved.iter().copied().all(is_bounded) {
            return Ok(None);
        }
        for Condition { form, signs } in self.case.conditions() {
            spend(10)?;
            let holds = match self.ends(&form.exact, &ranges) {
                _ if SignSet::ZERO.is_subset(*signs)
                    && curved.iter().any(|&own| std::ptr::eq(own, &form.exact)) =>
                {
                    true
                }
                Some((low, high)) if low == high => signs.contains(low.cmp(&Rat::ZERO).into()),
                _ => with_signs(form.exact.over(&ranges), !*signs).is_none(),
            };
            if !holds {
                log::trace!("{:?} is not {signs:?}", form.terms);
                return Ok(None);
            }
        }
        for (column, value) in program.definitions.iter().rev() {
            (self.forms[*column], ranges[*column]) = (self.reduced(value), value.over(&ranges));
        }
        let value = |column| Some((column, self.ends(&Form::column(column), &ranges)?));
        let values = (0..program.width()).filter(|&column| program.is_variable(column)).map(value);
        let found = values.collect::<Option<_>>().zip(self.ends(&program.gain.exact, &ranges));
        Ok(found.map(|(values, gain)| Solution { values, gain }))
    }

    /// The exact value of a form, twice, or else the ends of its range. `None` if that is unbounded.
    fn ends(&self, form: &Form, ranges: &[FloatInterval]) -> Option<(Rat, Rat)> {
        if let Some(value) = self.reduced(form).as_ref().and_then(Form::as_number) {
            return Some((value.clone(), value.clone()));
        }
        let range = form.over(ranges);
        Rat::try_from(range.low()).ok().zip(Rat::try_from(range.high()).ok())
    }
}
