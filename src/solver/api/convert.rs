//! Copies terms into and out of a store.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Sort as PublicSort;
use super::expression::{Expression, Head, Node};
use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::solver::Elements;
use crate::term::{
    ArrayOperation, Function, FunctionSymbol, Op, Quantifier, Signature, Sort, SortName, TermError,
    TermId, Terms, Valuation,
};

/// The constants of a store by name and sort, oldest first.
#[derive(Debug, Default)]
pub struct Constants {
    pub(super) terms: IndexMap<(Box<str>, Sort), TermId, FxBuildHasher>,
    /// The sorts that constants have had.
    sorts: IndexSet<Sort, FxBuildHasher>,
}

impl Constants {
    /// Drops the constants that `terms` has discarded.
    pub(super) fn follow(&mut self, terms: &Terms) {
        while self.terms.last().is_some_and(|(_, &term)| !terms.contains(term)) {
            self.terms.pop();
        }
    }

    pub fn import(&mut self, terms: &mut Terms, root: &Expression) -> Result<TermId, TermError> {
        let mut shared: FxHashMap<*const Node, TermId> = FxHashMap::default();
        let mut done: Vec<TermId> = Vec::new();
        let mut pending = vec![(&root.0, false)];
        while let Some((node, has_operands)) = pending.pop() {
            spend(10)?;
            if has_operands {
                let operands = done.split_off(done.len() - node.operands.len());
                let term = self.build(terms, &node.head, &operands)?;
                if Arc::strong_count(node) > 1 {
                    shared.insert(Arc::as_ptr(node), term);
                }
                done.push(term);
            } else if let Some(&term) = shared.get(&Arc::as_ptr(node)) {
                done.push(term);
            } else {
                pending.push((node, true));
                pending.extend(node.operands.iter().rev().map(|operand| (&operand.0, false)));
            }
        }
        Ok(done[0])
    }

    fn build(
        &mut self,
        terms: &mut Terms,
        head: &Head,
        operands: &[TermId],
    ) -> Result<TermId, TermError> {
        match head {
            Head::Constant(name, sort) => {
                let sort = import_sort(terms, sort)?;
                self.sorts.insert(sort);
                Ok(*self
                    .terms
                    .entry((name.clone(), sort))
                    .or_insert_with(|| terms.constant(name, sort)))
            }
            Head::Member(name, sort) => {
                let sort = import_sort(terms, sort)?;
                let position = terms.constructors(sort).iter().position(|other| other == name);
                Ok(terms.number_of_sort(
                    position.ok_or_else(|| TermError::Constructor(name.to_string()))?.into(),
                    sort,
                ))
            }
            Head::Call(function) => {
                let (name, parameters, result) = &*function.0;
                let parameters =
                    parameters.iter().map(|sort| import_sort(terms, sort)).try_collect()?;
                let signature = Signature {
                    name: name.as_str().into(),
                    parameters,
                    result: Some(import_sort(terms, result)?),
                };
                let function = terms.shared_function(signature);
                terms.call(function, operands)
            }
            Head::PseudoBoolean(weights, signs, bound) => {
                let summands =
                    weights.iter().map(|&weight| weight.into()).zip(operands.iter().copied());
                terms.pseudo_boolean(&summands.collect_vec(), *signs, &(*bound).into())
            }
            Head::ConstantArray(sort) => {
                let sort = import_sort(terms, sort)?;
                terms.apply_to_arrays(ArrayOperation::Constant, sort, operands)
            }
            Head::Number(number) => Ok(terms.real(number)),
            Head::Function(function) => terms.apply(*function, operands),
            Head::Quantifier(quantifier, names) => {
                self.bind(terms, *quantifier, names, operands[0])
            }
        }
    }

    fn bind(
        &self,
        terms: &mut Terms,
        quantifier: Quantifier,
        names: &[Box<str>],
        body: TermId,
    ) -> Result<TermId, TermError> {
        let (mut constants, mut variables) = (Vec::new(), Vec::new());
        for (name, &sort) in itertools::iproduct!(names, &self.sorts) {
            if let Some(constant) =
                self.terms.get(&(name.clone(), sort)).filter(|found| !constants.contains(*found))
            {
                constants.push(*constant);
                variables.push(terms.bound_variable(name, sort));
            }
        }
        let body = terms.instantiate(&constants, body, &variables)?;
        Ok(if variables.is_empty() { body } else { terms.quantify(quantifier, &variables, body) })
    }
}

fn import_sort(terms: &mut Terms, sort: &PublicSort) -> Result<Sort, TermError> {
    let named = |name: &str| SortName { head: name.into(), ..SortName::default() };
    match sort {
        PublicSort::Bool => Ok(Sort::Bool),
        PublicSort::Real => Ok(Sort::Real),
        PublicSort::Int => Ok(Sort::Int),
        PublicSort::Uninterpreted(name) => terms.declare_sort(named(name)).map(Sort::Uninterpreted),
        PublicSort::Array(index, element) => {
            let (index, element) = (import_sort(terms, index)?, import_sort(terms, element)?);
            terms.array_sort(index, element)
        }
        PublicSort::Enumeration(_, members) if members.is_empty() => {
            Err(TermError::Constructor(String::new()))
        }
        PublicSort::Enumeration(name, members) => {
            let constructors =
                members.iter().unique().map(|member| member.as_str().into()).collect();
            terms.declare_sort(SortName { constructors, ..named(name) }).map(Sort::Enumeration)
        }
    }
}

fn export_sort(terms: &Terms, sort: Sort) -> PublicSort {
    match sort {
        Sort::Bool => PublicSort::Bool,
        Sort::Int => PublicSort::Int,
        Sort::Uninterpreted(_) => PublicSort::Uninterpreted(terms.sort_text(sort)),
        Sort::Enumeration(_) => PublicSort::Enumeration(
            terms.sort_text(sort),
            terms.constructors(sort).iter().map(|name| name.to_string()).collect(),
        ),
        _ if let Some([index, element]) = terms.array_parts(sort) => {
            PublicSort::array(export_sort(terms, index), export_sort(terms, element))
        }
        _ => PublicSort::Real,
    }
}

/// Copies a term, without its patterns.
pub fn export(terms: &Terms, root: TermId) -> Expression {
    export_with(terms, root, &FxHashMap::default())
}

/// The same, but a bound variable gets a new name if another unknown of the term has its own.
pub fn export_unambiguous(terms: &Terms, root: TermId) -> Expression {
    let parts = terms.descendants(&[root], |_| true);
    let named = parts.into_iter().filter_map(|term| Some((term, terms.name(term)?)));
    let (constants, variables): (Vec<_>, Vec<_>) =
        named.partition(|&(term, _)| terms.is_constant(term));
    let taken: FxHashSet<&str> = constants.iter().chain(&variables).map(|own| own.1).collect();
    let mut given: FxHashSet<&str> = constants.iter().map(|own| own.1).collect();
    let mut suffixes = 1..;
    let mut rename = |name| {
        suffixes.by_ref().map(|at: u64| format!("{name}!{at}")).find(|new| !taken.contains(&**new))
    };
    let clashes = variables.into_iter().filter(|(_, name)| !given.insert(name));
    let names = clashes.filter_map(|(term, name)| Some((term, rename(name)?))).collect();
    export_with(terms, root, &names)
}

/// Copies a value of a model. An element of a declared sort becomes the constant with its name.
pub fn export_value(terms: &Terms, root: TermId, model: &Valuation) -> Interruptible<Expression> {
    let (mut elements, mut names) = (Elements::new(terms, model), FxHashMap::default());
    for term in terms.descendants(&[root], |_| true) {
        if let (sort @ Sort::Uninterpreted(_), Some(value)) =
            (terms.sort(term), terms.as_real(term))
        {
            names.insert(term, elements.name(sort, &value)?);
        }
    }
    Ok(export_with(terms, root, &names))
}

fn export_with(terms: &Terms, root: TermId, names: &FxHashMap<TermId, String>) -> Expression {
    let number = |value: Rat| Expression::new(Head::Number(value.into()), []);
    let mut images: FxHashMap<TermId, Expression> = FxHashMap::default();
    for term in terms.descendants(&[root], |_| true) {
        let written = terms.as_written(term);
        let operands = written.as_ref().map_or(terms.operands(term), |written| &written.1);
        let mut operands = operands.iter().map(|operand| images[operand].clone()).collect_vec();
        match terms.op(term) {
            Op::Root(index) => operands.insert(1, number((index + 1).into())),
            Op::Power(exponent) => operands.push(number(exponent.into())),
            Op::Radical(degree) => operands.push(number(Rat::ONE / Rat::from(degree))),
            Op::Apply(
                FunctionSymbol::QuotientByZero
                | FunctionSymbol::DivByZero
                | FunctionSymbol::ModByZero,
            ) => operands.push(number(Rat::ZERO)),
            Op::Divide => operands.truncate(2),
            Op::Pattern => operands.truncate(1),
            Op::Quantified(_) => operands = operands.split_off(operands.len() - 1),
            _ => {}
        }
        let head = match (names.get(&term), written) {
            (Some(name), _) => {
                Head::Constant(name.as_str().into(), export_sort(terms, terms.sort(term)))
            }
            (None, Some((function, _))) => Head::Function(function),
            (None, None) => head(terms, term, names),
        };
        if matches!(head, Head::Function(Function::ToInt)) {
            operands.truncate(1);
        }
        images.insert(term, Expression::new(head, operands));
    }
    images[&root].clone()
}

fn head(terms: &Terms, term: TermId, names: &FxHashMap<TermId, String>) -> Head {
    let sort = terms.sort(term);
    if let Some(name) = terms.name(term) {
        return Head::Constant(name.into(), export_sort(terms, sort));
    }
    if let Some(number) = terms.as_real(term) {
        let mut members = terms.constructors(sort).iter().enumerate();
        let member = members.find(|&(position, _)| terms.as_number(term) == Some(&position.into()));
        return member.map_or(Head::Number(number), |(_, name)| {
            Head::Member(name.clone(), export_sort(terms, sort))
        });
    }
    let operation = terms.applied_to_arrays(term);
    Head::Function(match terms.op(term) {
        _ if operation == Some(ArrayOperation::Select) => Function::Select,
        _ if operation == Some(ArrayOperation::Store) => Function::Store,
        _ if operation == Some(ArrayOperation::Constant) => {
            return Head::ConstantArray(export_sort(terms, sort));
        }
        Op::Apply(FunctionSymbol::Declared(function)) => {
            let signature = terms.signature(function);
            let parameters =
                signature.parameters.iter().map(|&sort| export_sort(terms, sort)).collect_vec();
            return Head::Call(super::Function::new(
                &signature.name,
                &parameters,
                export_sort(terms, sort),
            ));
        }
        Op::Quantified(quantifier) => {
            let name = |variable| names.get(variable).map(String::as_str).or(terms.name(*variable));
            let names = terms.quantified(term).0.iter().filter_map(name);
            return Head::Quantifier(quantifier, names.map(Box::from).collect());
        }
        Op::Not => Function::Not,
        Op::And | Op::Truth(true) | Op::Pattern => Function::And,
        Op::Or | Op::Truth(false) => Function::Or,
        Op::Xor => Function::Xor,
        Op::Ite => Function::Ite,
        Op::Compare(SignSet::ZERO) | Op::CompareRoot(SignSet::ZERO) => Function::Equal,
        Op::Compare(SignSet::NONZERO) | Op::CompareRoot(SignSet::NONZERO) | Op::Distinct => {
            Function::Distinct
        }
        Op::Compare(signs) | Op::CompareRoot(signs) => Function::Compare(signs),
        Op::Root(_) => Function::Root,
        Op::Primitive(primitive) => Function::Transcendental(primitive.into()),
        Op::Apply(FunctionSymbol::Outside(function)) => Function::Transcendental(function),
        Op::Add => Function::Add,
        Op::Multiply => Function::Multiply,
        Op::Power(_) | Op::Radical(_) | Op::Apply(FunctionSymbol::UndefinedPower) => {
            Function::Power
        }
        Op::Divide | Op::Apply(FunctionSymbol::QuotientByZero) => Function::Divide,
        Op::Cast(Sort::Int) => Function::ToInt,
        Op::Cast(_) => Function::ToReal,
        Op::IntegerQuotient if terms.sort(terms.operands(term)[0]) == Sort::Real => Function::ToInt,
        Op::IntegerQuotient | Op::Apply(FunctionSymbol::DivByZero) => Function::Div,
        Op::Apply(FunctionSymbol::ModByZero) => Function::Mod,
        Op::Variable(_) | Op::Number(_) | Op::Irrational(_) => unreachable!("leaves are done"),
    })
}
