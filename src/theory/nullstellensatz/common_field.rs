//! Puts the algebraic numbers of a conjunction into one field.
//!
//! Such a number is a variable with an equation, and bounds that choose one root. Equations know no bounds, so they have a
//! solution for every choice of conjugates: the degrees of all numbers multiply. Relations between the numbers leave only
//! the conjugates of their field.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::tuning::{HIGHEST_COMPOSED_DEGREE, HIGHEST_RELATION_DEGREE, RELATION_WORK};
use crate::algebra::{Ideal, Int, Poly, Rat, Real, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Constraint, Model};

#[derive(Default)]
pub struct CommonField {
    /// For a variable with the value of an earlier one, that one.
    pub aliases: BTreeMap<Var, Var>,
    /// They vanish at the other numbers.
    pub relations: Vec<Poly>,
    /// The positions of the constraints that imply both.
    pub sources: Vec<usize>,
}

/// A linear form in the numbers.
#[derive(Clone)]
struct Element {
    form: Poly,
    value: Real,
    /// The coefficients of the minimal polynomial of the value.
    minimal: Vec<Int>,
}

impl CommonField {
    pub fn of(constraints: &[Constraint]) -> Interruptible<CommonField> {
        let mut univariate: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
        for (position, constraint) in constraints.iter().enumerate() {
            if let [var] = constraint.poly.vars()[..] {
                univariate.entry(var).or_default().push(position);
            }
        }
        univariate.retain(|_, own| own.iter().any(|&at| is_curved_equation(&constraints[at])));
        let (mut field, mut numbers) = (CommonField::default(), Vec::<(Var, Real)>::new());
        if univariate.len() < 2 {
            return Ok(field);
        }
        'variables: for (var, positions) in univariate {
            let own = positions.iter().map(|&at| constraints[at].clone()).collect_vec();
            let Some(value) = only_value(var, &own)? else { continue };
            field.sources.extend(positions);
            for (earlier, other) in &numbers {
                if value.compare(other)?.is_eq() {
                    field.aliases.insert(var, *earlier);
                    continue 'variables;
                }
            }
            numbers.push((var, value));
        }
        let element = |(var, value): &(Var, Real)| Element::new(Poly::var(*var), value);
        field.relations = relations(numbers.iter().map(element).try_collect()?)?;
        Ok(field)
    }
}

pub fn is_curved_equation(constraint: &Constraint) -> bool {
    constraint.signs == SignSet::ZERO && !constraint.poly.is_linear()
}

/// The value of `var`, if its `constraints` leave just one.
fn only_value(var: Var, constraints: &[Constraint]) -> Interruptible<Option<Real>> {
    let Some(equation) = constraints.iter().find(|own| is_curved_equation(own)) else {
        return Ok(None);
    };
    let (mut model, mut values) = (Model::default(), Vec::new());
    for root in equation.poly.roots_at(var, &model)?.unwrap_or_default() {
        model.set_real(var, root.clone());
        values.extend(model.satisfies_constraints(constraints)?.then_some(root));
    }
    Ok(values.into_iter().exactly_one().ok())
}

/// Builds a primitive element, one number at a time. Where a sum has a lower degree than its summands could give it, its
/// minimal polynomial is a relation.
fn relations(mut numbers: Vec<Element>) -> Interruptible<Vec<Poly>> {
    numbers.sort_by_key(|number| Reverse(number.degree()));
    let Some(mut primitive) = numbers.first().cloned() else { return Ok(Vec::new()) };
    let mut relations = Vec::new();
    // Symmetries of the field make the factors 1 and -1 poor choices.
    for (number, factor) in numbers[1..].iter().zip(2..) {
        let composed_degree = primitive.degree() * number.degree();
        if composed_degree <= HIGHEST_COMPOSED_DEGREE
            && let Some(sum) = with_work_limit(RELATION_WORK, || primitive.plus(factor, number))?
        {
            if sum.degree() < composed_degree.min(HIGHEST_RELATION_DEGREE) {
                relations.push(sum.equation()?);
            }
            if sum.degree() > primitive.degree() {
                primitive = sum;
            }
        }
    }
    if relations.is_empty() {
        return Ok(relations);
    }
    // Their basis has low degrees, so it takes effect before the other equations have grown.
    for number in numbers.iter().filter(|number| number.degree() < HIGHEST_RELATION_DEGREE) {
        relations.push(number.equation()?);
    }
    Ideal::new(&relations, |_| true)?.map_or(Ok(Vec::new()), |mut ideal| ideal.basis())
}

impl Element {
    fn new(form: Poly, value: &Real) -> Interruptible<Element> {
        let Some(root) = value.minimal_root()? else {
            let rational = value.as_rational().expect("an irrational has a minimal root");
            let minimal = vec![-rational.numerator(), rational.denominator().clone().into()];
            return Ok(Element { form, value: value.clone(), minimal });
        };
        Ok(Element { form, value: value.over_rationals()?, minimal: root.coefficients })
    }

    fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    fn plus(&self, factor: u32, other: &Element) -> Interruptible<Element> {
        let value =
            self.value.add(&other.value.mul(&Rat::from(factor).into())?.over_rationals()?)?;
        Element::new(&self.form + &other.form.scale(&factor.into()), &value)
    }

    /// The minimal polynomial at the form.
    fn equation(&self) -> Interruptible<Poly> {
        self.minimal.iter().rev().try_fold(Poly::zero(), |sum, coefficient| {
            Ok(&sum.mul(&self.form)? + &Poly::constant(coefficient.clone()))
        })
    }
}
