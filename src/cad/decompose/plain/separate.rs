//! Finds a polynomial whose sign tells two points of different cells apart.
//!
//! The closure of the tree's factors under derivatives and projection is finite, and by Thom's lemma
//! each of its sign conditions is connected and lies in one leaf. So a search through it succeeds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Bound::Excluded;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::algebra::{Poly, simplest_between};
use crate::budget::{Interruptible, spend};
use crate::cad::cell::{CellTree, Factor, LabelledPoint, Sample};

/// A way to get further factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    /// Rationals between the roots of a univariate factor. They read better than its derivatives.
    Gaps(Factor),
    Derivatives(Factor),
    Coefficients(Factor),
    Discriminant(Factor),
    Resultant(Factor, Factor),
}

struct Closure {
    factors: IndexSet<Factor, FxBuildHasher>,
    /// Each step with its generation, then an estimate of its work.
    steps: BinaryHeap<Reverse<(u32, u64, Step)>>,
}

/// A light factor with different signs at two points that have different labels in the tree.
pub fn separate(
    tree: &CellTree,
    points: [&LabelledPoint; 2],
    sample: &mut Sample,
) -> Interruptible<Factor> {
    let mut closure = Closure { factors: IndexSet::default(), steps: BinaryHeap::new() };
    for point in points {
        sample.move_to(&point.coordinates);
        for factor in tree.locate(sample)?.iter().flat_map(|(_, path)| path.factors()) {
            closure.add(factor, 0, sample);
        }
    }
    let mut best: Option<((u64, Factor), u32)> = None;
    while let Some(Reverse((generation, _, step))) = closure.steps.pop() {
        spend(20)?;
        // Cheap steps of the same generation may yet give a lighter one.
        let is_dear = matches!(step, Step::Discriminant(_) | Step::Resultant(..));
        if best.is_some_and(|(_, found)| found < generation || is_dear) {
            break;
        }
        for factor in take(step, sample)? {
            let [a, b] = points.map(|point| {
                sample.move_to(&point.coordinates);
                sample.sign(factor)
            });
            let rank = (sample.projections.data(factor).weight, factor);
            if a? != b? && best.is_none_or(|(best, _)| rank < best) {
                best = Some((rank, generation));
            }
            closure.add(factor, generation + 1, sample);
        }
    }
    Ok(best.expect("a stratifying family separates the cells").0.1)
}

/// Simpler factors that lie between the roots of `factor`.
pub fn light_relatives(factor: Factor, sample: &mut Sample) -> Interruptible<Vec<Factor>> {
    let is_univariate = sample.projections.data(factor).lower_levels.is_empty();
    take(if is_univariate { Step::Gaps(factor) } else { Step::Derivatives(factor) }, sample)
}

impl Closure {
    fn add(&mut self, factor: Factor, generation: u32, sample: &Sample) {
        if !self.factors.insert(factor) {
            return;
        }
        let size = |factor| {
            let (degree, weight) = sample.projections.cost(factor);
            u64::from(degree) * weight
        };
        let mut push = |generation, work, step| self.steps.push(Reverse((generation, work, step)));
        if sample.projections.data(factor).lower_levels.is_empty() {
            push(generation, 0, Step::Gaps(factor));
        } else {
            push(generation, 1, Step::Coefficients(factor));
            push(generation, 1, Step::Derivatives(factor));
            push(generation + 1, size(factor).saturating_pow(2), Step::Discriminant(factor));
        }
        let peers =
            self.factors.iter().filter(|other| other.level == factor.level && **other != factor);
        for &other in peers {
            push(
                generation + 1,
                size(factor).saturating_mul(size(other)),
                Step::Resultant(factor, other),
            );
        }
    }
}

fn take(step: Step, sample: &mut Sample) -> Interruptible<Vec<Factor>> {
    let projections = sample.projections;
    let mut products = Vec::new();
    match step {
        Step::Gaps(factor) => {
            for pair in sample.roots(factor)?.as_deref().unwrap_or_default().windows(2) {
                let between = simplest_between(Excluded(&pair[0].value), Excluded(&pair[1].value))?;
                products.push(projections.product(&Poly::offset(factor.level.var(), &between))?);
            }
        }
        Step::Derivatives(factor) => {
            let poly = &projections.data(factor).poly;
            for var in poly.vars() {
                products.push(projections.product(&poly.derivative(var))?);
            }
        }
        Step::Coefficients(factor) => {
            for exponent in 0..=projections.data(factor).degree {
                products.push(projections.coefficient(factor, exponent)?);
            }
        }
        Step::Discriminant(factor) => products.push(projections.discriminant(factor)?),
        Step::Resultant(a, b) => products.push(projections.resultant(a, b)?),
    }
    Ok(products.iter().flat_map(|product| &product.factors).map(|&(factor, _)| factor).collect())
}
