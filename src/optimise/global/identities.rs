//! Equations that the others imply but their relaxation does not: an equation times a column, where all the products
//! have columns (RLT; Sherali and Adams). `x log x` is such a product, and as one function it is convex.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::form::{Column, Form};
use super::function::Function;
use super::program::{Operation, Program};
use super::tuning::MOST_MULTIPLIED;
use crate::algebra::Rat;
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// The products of two columns that the relaxation has, or can have at little cost.
#[derive(Default)]
struct Products {
    operations: FxHashMap<[Column; 2], Operation>,
    /// For each factor, the other ones.
    partners: FxHashMap<Column, Vec<Column>>,
}

impl Products {
    fn insert(&mut self, [a, b]: [Column; 2], operation: Operation) {
        for [own, other] in [[a, b], [b, a]] {
            if self.operations.insert([own, other], operation).is_none() {
                self.partners.entry(own).or_default().push(other);
            }
        }
    }
}

/// Forms that are zero for all solutions, as the `equations` are. The `ranges` hold those solutions.
pub fn identities(
    program: &mut Program,
    used: &[Column],
    equations: &[&Form],
    ranges: &[FloatInterval],
) -> Interruptible<Vec<Form>> {
    let (mut products, mut found) = (Products::default(), Vec::new());
    for &column in used {
        spend(10)?;
        match program.operations[column] {
            own @ Operation::Product(a, b) => products.insert([a, b], own),
            own @ Operation::Apply(Function::Power(2), a) => products.insert([a, a], own),
            _ => {}
        }
    }
    for &column in used {
        let (number, logarithm) = match program.operations[column] {
            Operation::Apply(Function::Log, a) if ranges[a].low() >= 0.0 => (a, column),
            Operation::Apply(Function::Exp, a) => (column, a),
            _ => continue,
        };
        if !products.partners.contains_key(&logarithm) {
            continue;
        }
        let entropy = Operation::Apply(Function::Entropy, number);
        if let Some(&product) = products.operations.get(&[number, logarithm]) {
            let [product, entropy] =
                [product, entropy].map(|of| Form::column(program.operation(of)));
            found.push(product.minus(&entropy));
        }
        products.insert([number, logarithm], entropy);
    }
    for &equation in equations.iter().filter(|form| form.terms.len() <= MOST_MULTIPLIED) {
        // The square of a truth is the truth, so one term may do without a partner.
        let partners = equation.terms.keys().take(2).filter_map(|at| products.partners.get(at));
        for factor in partners.flatten().copied().sorted().dedup() {
            spend(10 + equation.terms.len())?;
            let is_binary = program.is_integer[factor]
                && ranges[factor].is_subset(FloatInterval::between(0.0, 1.0));
            let has_product = |&column: &Column| {
                products.operations.contains_key(&[column, factor])
                    || (column == factor && is_binary)
            };
            if !equation.terms.keys().all(has_product) {
                continue;
            }
            let mut multiple = Form::column(factor).scaled(&equation.constant);
            for (&column, coefficient) in &equation.terms {
                let product = products.operations.get(&[column, factor]);
                let product = product.map_or(factor, |&operation| program.operation(operation));
                multiple.add_term(product, Rat::clone(coefficient));
            }
            found.push(multiple);
        }
    }
    found.retain(|form| !form.terms.is_empty());
    Ok(found)
}
