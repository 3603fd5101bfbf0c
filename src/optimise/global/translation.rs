//! Makes a program of terms, as they were written.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::form::{Column, Form};
use super::function::Function;
use super::linearisation::Linearisation;
use super::presolve::{send_to_bounds, substitute_gain};
use super::program::{Condition, Program};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;
use crate::numeric::circuit::{either, truth};
use crate::numeric::{FloatInterval, elementary};
use crate::term::{Attempt, LinearForm, Op, Sort, TermId, Terms, Traits};

/// A program, and the column of each constant of the terms. A truth is zero or one.
pub struct Translation {
    pub program: Program,
    pub constants: Vec<(TermId, Column)>,
}

struct Translator<'a> {
    terms: &'a Terms,
    program: Program,
    constants: Vec<(TermId, Column)>,
    forms: FxHashMap<TermId, Form>,
    /// For each `ite` and quotient, the truth that chooses its case; and those that all solutions agree on.
    guards: Vec<(TermId, Column)>,
    decided: &'a FxHashMap<TermId, bool>,
}

/// Whether a program can state these terms.
pub fn is_factorable(terms: &Terms, roots: &[TermId]) -> bool {
    let beyond = Traits::ANY_QUANTIFIER
        | Traits::BOUND
        | Traits::ELEMENT
        | Traits::FUNCTION
        | Traits::FOREIGN
        | Traits::ROOT
        | Traits::DISTINCT;
    let is_known = |term| match terms.op(term) {
        Op::Apply(symbol) => symbol.is_completion(),
        op => op != Op::IntegerQuotient,
    };
    !terms.any_has(roots, beyond) && terms.descendants(roots, |_| true).into_iter().all(is_known)
}

/// `None` if the `conjuncts`, which are factorable, plainly conflict.
pub fn translate(
    terms: &Terms,
    conjuncts: &[TermId],
    gain: TermId,
) -> Attempt<Option<Translation>> {
    let mut decided = FxHashMap::default();
    // The second time, the cases that no solution takes are left out. Most lie outside a domain.
    for is_last in [false, true] {
        let (program, constants, forms, guards) = Default::default();
        let mut own = Translator { terms, program, constants, forms, guards, decided: &decided };
        let mut gain = own.state(conjuncts, gain)?;
        let Translator { mut program, constants, guards, .. } = own;
        substitute_gain(&mut program, &mut gain)?;
        let Some(mut program) = program.finish(gain) else { break };
        if is_last || guards.is_empty() {
            send_to_bounds(&mut program);
            return Ok(Some(Translation { program, constants }));
        }
        let Some(Linearisation { ranges, .. }) = Linearisation::new(program)? else { break };
        let truths = guards.iter().filter_map(|&(term, guard)| Some((term, truth(ranges[guard])?)));
        decided = truths.collect();
    }
    Ok(None)
}

impl Translator<'_> {
    /// Adds the conditions, and gives the form of the gain.
    fn state(&mut self, conjuncts: &[TermId], gain: TermId) -> Attempt<Form> {
        let terms = self.terms;
        let stated = |&conjunct: &TermId| {
            let is_negated = terms.op(conjunct) == Op::Not;
            let inner = if is_negated { terms.operands(conjunct)[0] } else { conjunct };
            match terms.op(inner) {
                Op::Compare(_) | Op::And | Op::Or | Op::Xor => (inner, is_negated, true),
                _ => (conjunct, false, false),
            }
        };
        let conjuncts = conjuncts.iter().map(stated).collect_vec();
        let roots = conjuncts.iter().flat_map(|(term, _, is_test)| match is_test {
            true => terms.operands(*term),
            false => std::slice::from_ref(term),
        });
        for term in self.parts(roots.copied().chain([gain]).collect())? {
            let form = self.translate(term)?;
            self.forms.insert(term, form);
        }
        for (term, is_negated, is_test) in conjuncts {
            let (form, signs) = match is_test {
                true => self.test(term)?,
                false => (self.form(term)?.minus(&Form::number(1)), SignSet::ZERO),
            };
            let signs = if is_negated { !signs } else { signs };
            self.program.conditions.push(Condition::new(form, signs));
        }
        self.form(gain)
    }

    /// The terms below the `pending` ones that are not linear in their operands, oldest first.
    fn parts(&self, mut pending: Vec<TermId>) -> Attempt<BTreeSet<TermId>> {
        let mut found = BTreeSet::new();
        while let Some(term) = pending.pop() {
            for part in LinearForm::of(self.terms, [(term, Rat::ONE)])?.parts.into_keys() {
                if found.insert(part) {
                    pending.extend(self.terms.operands(part));
                }
            }
        }
        Ok(found)
    }

    fn form(&self, term: TermId) -> Attempt<Form> {
        let linear = LinearForm::of(self.terms, [(term, Rat::ONE)])?;
        let mut form = Form::number(linear.constant);
        linear.parts.iter().for_each(|(part, factor)| form.add(factor, &self.forms[part]));
        Ok(form)
    }

    /// A comparison or a connective, as the signs of a form.
    fn test(&self, term: TermId) -> Attempt<(Form, SignSet)> {
        let operands = self.terms.operands(term);
        let (least, signs) = match self.terms.op(term) {
            Op::Compare(signs) => (None, signs),
            Op::Xor => (None, SignSet::NONZERO),
            Op::And => (Some(operands.len()), SignSet::NONNEGATIVE),
            _ => (Some(1), SignSet::NONNEGATIVE),
        };
        let Some(least) = least else {
            return Ok((self.form(operands[0])?.minus(&self.form(operands[1])?), signs));
        };
        let mut count = Form::number(-Rat::from(least));
        for &operand in operands {
            count.add(&Rat::ONE, &self.form(operand)?);
        }
        Ok((count, signs))
    }

    fn translate(&mut self, term: TermId) -> Attempt<Form> {
        let (terms, operands) = (self.terms, self.terms.operands(term));
        spend(50)?;
        Ok(match terms.op(term) {
            Op::Variable(_) => {
                let sort = terms.sort(term);
                let range = if sort == Sort::Bool { either() } else { FloatInterval::ALL };
                let column = self.program.variable(sort != Sort::Real, range);
                self.constants.push((term, column));
                Form::column(column)
            }
            Op::Truth(truth) => Form::number(u8::from(truth)),
            Op::Not => Form::number(1).minus(&self.form(operands[0])?),
            Op::Compare(_) | Op::And | Op::Or | Op::Xor => {
                let (form, signs) = self.test(term)?;
                self.program.indicator(signs, &form)
            }
            Op::Ite => {
                let [guard, a, b] = [0, 1, 2].map(|at| self.form(operands[at]));
                self.choose(term, guard?, a?, b?)
            }
            Op::Multiply => {
                let mut product = Form::number(1);
                for (count, &factor) in operands.iter().sorted().dedup_with_count() {
                    let power = self.program.power(&self.form(factor)?, count as u32);
                    product = self.program.product(&product, &power);
                }
                product
            }
            Op::Power(exponent) => self.program.power(&self.form(operands[0])?, exponent),
            Op::Divide => {
                let [dividend, divisor, by_zero] = [0, 1, 2].map(|at| self.form(operands[at]));
                let divisor = divisor?;
                let guard = self.program.indicator(SignSet::NONZERO, &divisor);
                let reciprocal = self.program.apply(Function::Reciprocal, &divisor);
                let quotient = self.program.product(&dividend?, &reciprocal);
                self.choose(term, guard, quotient, by_zero?)
            }
            Op::Radical(degree) => {
                self.program.apply(Function::Root(degree), &self.form(operands[0])?)
            }
            Op::Primitive(primitive) => match Function::of(primitive) {
                Some(function) => self.program.apply(function, &self.form(operands[0])?),
                None => Form::column(self.program.constant(elementary::pi())),
            },
            _ => {
                let bounds = terms.as_real(term).map(|number| number.bounds(80)).transpose()?;
                let range = bounds.as_ref().map_or(FloatInterval::ALL, FloatInterval::around);
                Form::column(self.program.constant(range))
            }
        })
    }

    fn choose(&mut self, term: TermId, guard: Form, then: Form, otherwise: Form) -> Form {
        match self.decided.get(&term) {
            Some(&truth) => {
                // What decided it may itself have stood in a case that is left out now.
                let stated = guard.minus(&Form::number(u8::from(truth)));
                self.program.conditions.push(Condition::new(stated, SignSet::ZERO));
                if truth { then } else { otherwise }
            }
            None => {
                self.guards.push((term, self.program.column(&guard)));
                self.program.choice([&guard, &then, &otherwise])
            }
        }
    }
}
