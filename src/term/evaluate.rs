//! The one evaluator of terms. It knows every operator and rewrites nothing, so it checks the preparation and
//! the translation of terms as well as the search.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::fraction::Fraction;
use super::limits::{ACCURACY, MAX_CALLS, MAX_INSTANCES, PRECISIONS};
use super::value::{Arithmetic, Known, Value};
use super::{
    Array, ArrayOperation, Attempt, Entry, FunctionId, FunctionSymbol, Op, Quantifier, Reason,
    Sort, TermId, Terms, Traits, Valuation,
};
use crate::algebra::{Rat, Real, Sign, SignSet, Var, insert_distinct};
use crate::budget::spend;
use crate::numeric::{RationalInterval, Thin};

/// A function with a definition, at rational arguments.
type Call = (FunctionId, Vec<Rat>);

#[derive(Clone, Copy, PartialEq)]
enum Quantifiers {
    Unknown,
    AxiomsAsProposed,
    Sampled,
}

enum Task {
    /// So many values of the term's operands are on the stack.
    Open(TermId, usize),
    /// The value of the body of the function that this term calls is on the stack.
    Return(TermId, Option<Call>),
    /// The quantifier has been tried at so many tuples, and the truth at the last is on the stack.
    Instantiate(TermId, usize),
}

/// Evaluates terms, each at most once for each call or instance that it is part of. What cannot be told, such as
/// a comparison of enclosures that overlap, is unknown as in Kleene's logic.
///
/// Until the valuation is settled, an application has the value that the search has proposed for it.
pub struct Evaluator<'a> {
    terms: &'a Terms,
    valuation: &'a mut Valuation,
    arithmetic: Arithmetic,
    quantifiers: Quantifiers,
    /// The values of the operands of the unfinished terms, and room for those of one.
    stack: Vec<Value>,
    operands: Vec<Value>,
    /// The values of shared terms without bound variables. Others are moved to their parent, so that chains
    /// take linear time.
    shared: FxHashMap<TermId, Value>,
    /// The same for the terms with bound variables, in each unfinished call or instance.
    frames: Vec<FxHashMap<TermId, Value>>,
    results: FxHashMap<Call, Value>,
    samples: FxHashMap<Sort, Vec<Real>>,
    calls_left: usize,
    instances_left: usize,
    /// Pairs of applications of one function with equal arguments and different proposals. The first is used.
    pub conflicts: Vec<[TermId; 2]>,
    /// The applications of defined functions whose proposals were used.
    pub calls: Vec<TermId>,
}

/// What can be said of `root`, at the least precision that makes its enclosure narrow or its truth certain.
pub fn enclose(terms: &Terms, root: TermId, valuation: &mut Valuation) -> Attempt<Known> {
    let (mut known, mut blur) = (Known::Nothing(Reason::Inexact), i64::MAX);
    for bits in PRECISIONS {
        known = Evaluator::new(terms, valuation).at_precision(bits).known(root)?;
        match &known {
            Known::Between(own) => {
                let width = RationalInterval::point(&own.high - &own.low, bits).exponent();
                // Precision gains nothing where the constants themselves are only enclosed.
                let has_stalled = width >= std::mem::replace(&mut blur, width) - 1;
                if width <= own.exponent() - ACCURACY || has_stalled {
                    break;
                }
            }
            Known::Nothing(Reason::Inexact) => {}
            Known::Exact(_) | Known::Nothing(_) => break,
        }
    }
    Ok(match known {
        Known::Between(own) => {
            Known::Between(RationalInterval::new((own.low, own.high), PRECISIONS[0]))
        }
        other => other,
    })
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a mut Valuation) -> Evaluator<'a> {
        let (stack, operands, shared, frames, results, samples, conflicts, calls) =
            Default::default();
        Evaluator {
            terms,
            valuation,
            arithmetic: Arithmetic { point: Vec::new(), bits: PRECISIONS[0] },
            quantifiers: Quantifiers::Unknown,
            calls_left: MAX_CALLS,
            instances_left: 0,
            stack,
            operands,
            shared,
            frames,
            results,
            samples,
            conflicts,
            calls,
        }
    }

    pub fn at_precision(mut self, bits: usize) -> Self {
        self.arithmetic.bits = bits;
        self
    }

    /// Gives each axiom the truth that the search has proposed. Other quantifiers stay unknown.
    pub fn trusting_axioms(self) -> Self {
        Evaluator { quantifiers: Quantifiers::AxiomsAsProposed, ..self }
    }

    /// Tries quantifiers at the values of the valuation, which can refute a universal one and prove an existential one.
    pub fn sampling_quantifiers(self) -> Self {
        Evaluator { quantifiers: Quantifiers::Sampled, ..self }
    }

    pub fn known(&mut self, term: TermId) -> Attempt<Known> {
        let value = self.evaluate(term, FxHashMap::default())?;
        self.arithmetic.known(value)
    }

    /// Fails unless the value is exact. A truth is zero or one.
    pub fn real(&mut self, term: TermId) -> Attempt<Real> {
        self.known(term)?.exact()
    }

    /// `None` if it cannot be told.
    pub fn truth(&mut self, term: TermId) -> Attempt<Option<bool>> {
        Ok(self.evaluate(term, FxHashMap::default())?.as_truth())
    }

    /// The distinct real roots of a polynomial in `variable`, ascending; none if it is nullified.
    pub fn roots(&mut self, poly: TermId, variable: TermId) -> Attempt<Vec<Real>> {
        let bindings =
            self.frames.iter().flatten().filter(|(term, _)| self.terms.name(**term).is_some());
        let mut bindings: FxHashMap<_, _> =
            bindings.map(|(&term, value)| (term, value.clone())).collect();
        let mut inner = Evaluator::new(self.terms, self.valuation);
        inner.arithmetic = self.arithmetic.clone();
        let var = Var::new(inner.arithmetic.point.len());
        inner.arithmetic.point.push(Real::ZERO);
        let memo =
            if self.terms.has(variable, Traits::BOUND) { &mut bindings } else { &mut inner.shared };
        memo.insert(variable, Fraction::from(var).into());
        let value = inner.evaluate(poly, bindings)?;
        if !value.is_exact() {
            return Err(Reason::Inexact);
        }
        let value = value.into_fraction()?;
        if value.is_zero() || !value.numerator.contains(var) {
            return Ok(Vec::new());
        }
        Ok(value.numerator.roots_at(var, &inner.arithmetic.point[..])?.unwrap_or_default())
    }

    fn evaluate(&mut self, root: TermId, bindings: FxHashMap<TermId, Value>) -> Attempt<Value> {
        // An evaluation that was stopped may have left something here.
        self.stack.clear();
        self.frames.clear();
        self.frames.push(bindings);
        self.instances_left =
            if self.quantifiers == Quantifiers::Sampled { MAX_INSTANCES } else { 0 };
        let mut pending = vec![Task::Open(root, 0)];
        while let Some(task) = pending.pop() {
            spend(4)?;
            match task {
                Task::Open(term, 0) if let Some(value) = self.recall(term) => {
                    self.stack.push(value)
                }
                Task::Open(term, done) if let Some(operand) = self.next_operand(term, done) => {
                    pending.extend([Task::Open(term, done + 1), Task::Open(operand, 0)]);
                }
                Task::Open(term, done) => {
                    self.operands.clear();
                    self.operands.extend(self.stack.drain(self.stack.len() - done..));
                    self.close(term, &mut pending)?;
                }
                Task::Return(term, call) => {
                    let value = self.leave_frame().collect()?;
                    self.results.extend(call.map(|call| (call, value.clone())));
                    self.finish(term, value)?;
                }
                Task::Instantiate(term, tried) => {
                    let decisive = self.terms.op(term) == Op::Quantified(Quantifier::Exists);
                    match self.leave_frame().as_truth() == Some(decisive) {
                        true => self.finish(term, Value::Truth(decisive))?,
                        false => self.instantiate(term, tried, &mut pending)?,
                    }
                }
            }
        }
        debug_assert_eq!((self.stack.len(), self.frames.len()), (1, 1));
        Ok(self.leave_frame())
    }

    fn leave_frame(&mut self) -> Value {
        self.frames.pop();
        self.stack.pop().expect("a frame ends with the value of its body")
    }

    fn recall(&self, term: TermId) -> Option<Value> {
        let terms = self.terms;
        let is_variable = terms.name(term).is_some();
        match terms.as_number(term) {
            Some(number) => Some(Value::Rational(number.clone())),
            None if !terms.has(term, Traits::BOUND) => {
                let may_be_kept = is_variable || terms.is_shared(term) || self.frames.len() > 1;
                may_be_kept.then(|| self.shared.get(&term).cloned())?
            }
            None if is_variable => {
                self.frames.iter().rev().find_map(|frame| frame.get(&term)).cloned()
            }
            None => self.frames.last()?.get(&term).cloned(),
        }
    }

    /// Puts the value of a term on the stack, and keeps it if it may be asked for again.
    fn finish(&mut self, term: TermId, mut value: Value) -> Attempt<()> {
        let is_bound = self.terms.has(term, Traits::BOUND);
        if self.terms.is_shared(term) || (!is_bound && self.frames.len() > 1) {
            value = value.collect()?;
            let memo = self.frames.last_mut().filter(|_| is_bound).unwrap_or(&mut self.shared);
            memo.insert(term, value.clone());
        }
        self.stack.push(value);
        Ok(())
    }

    /// The operand to evaluate after `done` others, unless they settle the value.
    fn next_operand(&self, term: TermId, done: usize) -> Option<TermId> {
        let operands = self.terms.operands(term);
        let truth = |back: usize| self.stack[self.stack.len() - back].as_truth();
        match (self.terms.op(term), done) {
            (op @ (Op::And | Op::Or), 1..) if truth(1) == Some(op == Op::Or) => None,
            (Op::Ite, 1 | 2) => match (truth(done), done) {
                (Some(holds), 1) => Some(operands[if holds { 1 } else { 2 }]),
                // Without the condition, a recursion would not end.
                (None, _) if !self.terms.has(term, Traits::DEFINED) => Some(operands[done]),
                _ => None,
            },
            (Op::Divide, 2) | (Op::Pattern | Op::CompareRoot(_), 1) | (Op::Quantified(_), _) => {
                None
            }
            _ => operands.get(done).copied(),
        }
    }

    /// Goes on with a term whose operands are in `self.operands`.
    fn close(&mut self, term: TermId, pending: &mut Vec<Task>) -> Attempt<()> {
        let terms = self.terms;
        if let Op::Quantified(_) = terms.op(term) {
            return match self.quantifiers == Quantifiers::AxiomsAsProposed && terms.is_axiom(term) {
                true => self.finish(term, Value::Truth(self.valuation.holds(term))),
                false => self.instantiate(term, 0, pending),
            };
        }
        let function = terms.function(term).filter(|_| self.valuation.is_settled);
        let definition =
            function.and_then(|function| self.valuation.macros.definition(terms, function));
        let (Some(function), Some(definition)) = (function, definition) else {
            let value = self.join(term)?;
            return self.finish(term, value);
        };
        let as_rational = |argument: &Value| match argument {
            Value::Rational(number) => Some(number.clone()),
            _ => argument.as_truth().map(|truth| u8::from(truth).into()),
        };
        let arguments: Option<Vec<Rat>> = self.operands.iter().map(as_rational).collect();
        let call = arguments.map(|arguments| (function, arguments));
        if let Some(value) = call.as_ref().and_then(|call| self.results.get(call)) {
            return self.finish(term, value.clone());
        } else if self.calls_left == 0 {
            return self.finish(term, Value::Unknown(Reason::Recursion));
        }
        spend(20)?;
        self.calls_left -= usize::from(definition.is_recursive);
        let bind = |(&parameter, value): (&TermId, Value)| Ok((parameter, value.collect()?));
        let bindings = definition.parameters.iter().zip(self.operands.drain(..)).map(bind);
        self.frames.push(bindings.collect::<Attempt<_>>()?);
        pending.extend([Task::Return(term, call), Task::Open(definition.body, 0)]);
        Ok(())
    }

    /// Tries a quantifier at its next tuple of samples, if there is one.
    fn instantiate(&mut self, term: TermId, tried: usize, pending: &mut Vec<Task>) -> Attempt<()> {
        let (variables, body) = self.terms.quantified(term);
        let (mut frame, mut rest) = (FxHashMap::default(), tried);
        for &variable in if self.instances_left > 0 { variables } else { &[] } {
            let sort = self.terms.sort(variable);
            let samples = self
                .samples
                .entry(sort)
                .or_insert_with(|| self.valuation.samples(self.terms, sort));
            let sample = samples[rest % samples.len()].clone();
            rest /= samples.len();
            frame.insert(variable, self.of_sort(sample, sort)?);
        }
        if self.instances_left == 0 || rest > 0 {
            return self.finish(term, Value::Unknown(Reason::Instantiation));
        }
        self.instances_left -= 1;
        self.frames.push(frame);
        pending.extend([Task::Instantiate(term, tried + 1), Task::Open(body, 0)]);
        Ok(())
    }

    /// The value of a term that needs no frame, from `self.operands`.
    fn join(&mut self, term: TermId) -> Attempt<Value> {
        let (terms, operands) = (self.terms, &mut self.operands);
        let unknown = || operands.iter().find(|value| !value.is_exact()).cloned();
        Ok(match (terms.op(term), &operands[..]) {
            (Op::Variable(_), _) if terms.sort(term) == Sort::Bool => {
                Value::Truth(self.valuation.holds(term))
            }
            (Op::Variable(_), _) => match self.valuation.enclosures.get(&term) {
                Some(ends) => RationalInterval::new(ends.clone(), self.arithmetic.bits).into(),
                None => self.arithmetic.number(self.valuation.get(terms, term)),
            },
            (Op::Truth(value), _) => Value::Truth(value),
            (Op::Irrational(_), _) => {
                self.arithmetic.number(terms.as_real(term).expect("it is a number"))
            }
            (Op::Not, [Value::Truth(truth)]) => Value::Truth(!truth),
            (Op::Xor, [Value::Truth(a), Value::Truth(b)]) => Value::Truth(a != b),
            (op @ (Op::And | Op::Or), [.., Value::Truth(last)]) if *last == (op == Op::Or) => {
                Value::Truth(*last)
            }
            (op @ (Op::And | Op::Or | Op::Not | Op::Xor), _) => {
                unknown().unwrap_or(Value::Truth(op == Op::And))
            }
            (Op::Ite, [Value::Truth(_), _]) | (Op::Cast(_) | Op::Pattern, _) => {
                operands.pop().expect("the last operand is the value")
            }
            (Op::Ite, [_, Value::Truth(a), Value::Truth(b)]) if a == b => Value::Truth(*a),
            (Op::Ite, [_, _, _]) if terms.sort(term).is_arithmetic() => {
                operands.remove(0);
                self.arithmetic.apply(Op::Ite, operands)?
            }
            (Op::Ite, _) => operands.swap_remove(0),
            (Op::CompareRoot(signs), _) => self.compare_root(signs, terms.operands(term)[1])?,
            (Op::Divide, [_, divisor])
                if divisor.is_exact() && self.arithmetic.sign(divisor.clone())? == Sign::Zero =>
            {
                operands.pop();
                self.look_up(terms.operands(term)[2], FunctionSymbol::QuotientByZero)?
            }
            (Op::Distinct, _) if let Some(inexact) = unknown() => match inexact {
                Value::Between(_) => Value::BLURRED,
                unknown => unknown,
            },
            (Op::Distinct, _) => {
                let (count, mut values) = (operands.len(), Vec::new());
                for operand in operands.drain(..) {
                    insert_distinct(
                        &mut values,
                        self.arithmetic.known(operand)?.exact()?,
                        Real::compare,
                    )?;
                }
                Value::Truth(values.len() == count)
            }
            (Op::Apply(symbol), _) => self.look_up(term, symbol)?,
            (op, _) => self.arithmetic.apply(op, operands)?,
        })
    }

    /// The value of the variable is in `self.operands`.
    fn compare_root(&mut self, signs: SignSet, root: TermId) -> Attempt<Value> {
        let (Op::Root(index), &[poly, variable]) = (self.terms.op(root), self.terms.operands(root))
        else {
            unreachable!("terms are sort-checked")
        };
        let roots = match self.roots(poly, variable) {
            Err(Reason::Inexact) => return Ok(Value::BLURRED),
            roots => roots?,
        };
        let Some(root) = roots.into_iter().nth(index as usize) else {
            return Ok(Value::Truth(false));
        };
        if let Known::Exact(own) = self.arithmetic.known(self.operands[0].clone())? {
            return Ok(Value::Truth(signs.contains(own.compare(&root)?.into())));
        }
        self.operands.push(self.arithmetic.number(root));
        self.arithmetic.apply(Op::Compare(signs), &mut self.operands)
    }

    /// The value in the table of a function at `self.operands`. The first proposal for a point becomes that value.
    fn look_up(&mut self, term: TermId, symbol: FunctionSymbol) -> Attempt<Value> {
        let mut arguments = Vec::new();
        for operand in self.operands.drain(..) {
            match self.arithmetic.known(operand)? {
                Known::Exact(argument) => arguments.push(argument),
                Known::Between(_) => return Ok(Value::BLURRED),
                Known::Nothing(reason) => return Ok(Value::Unknown(reason)),
            }
        }
        if self.valuation.is_settled
            && let Some(value) = self.of_arrays(term, &arguments)?
        {
            return self.of_sort(value, self.terms.sort(term));
        }
        let is_defined =
            self.terms.function(term).is_some_and(|id| self.terms.definition(id).is_some());
        self.calls.extend(is_defined.then_some(term));
        let valuation = &mut *self.valuation;
        let proposal = valuation.get(self.terms, term);
        let value = match valuation.find(symbol, &arguments)? {
            Ok(position) => {
                let Entry { value, source, .. } = &valuation.table(symbol)[position];
                if !valuation.is_settled && proposal.compare(value)? != Ordering::Equal {
                    self.conflicts.push([*source, term]);
                }
                value.clone()
            }
            Err(_) if valuation.is_settled => Real::ZERO,
            Err(position) => {
                let entry = Entry { arguments, value: proposal.clone(), source: term };
                valuation.tables.entry(symbol).or_default().insert(position, entry);
                proposal
            }
        };
        self.of_sort(value, self.terms.sort(term))
    }

    /// The value of `term`, if it selects from an array or makes one.
    fn of_arrays(&mut self, term: TermId, arguments: &[Real]) -> Attempt<Option<Real>> {
        let (terms, arrays) = (self.terms, &mut self.valuation.arrays);
        let sort = terms.sort(term);
        let array = match (terms.applied_to_arrays(term), arguments, terms.array_parts(sort)) {
            (Some(ArrayOperation::Select), [array, index], _) => {
                let array = arrays.get(terms.sort(terms.operands(term)[0]), array);
                return Ok(Some(array.select(index)?.clone()));
            }
            (Some(ArrayOperation::Store), [array, index, element], _) => {
                arrays.get(sort, array).store(index.clone(), element.clone())?
            }
            (Some(ArrayOperation::Constant), [element], Some([index, _])) => {
                Array::constant(terms, index, element.clone())
            }
            _ => return Ok(None),
        };
        Ok(Some(arrays.position(sort, array)?))
    }

    fn of_sort(&mut self, value: Real, sort: Sort) -> Attempt<Value> {
        Ok(match sort {
            Sort::Bool => Value::Truth(value.sign()? != Sign::Zero),
            _ => self.arithmetic.number(value),
        })
    }
}
