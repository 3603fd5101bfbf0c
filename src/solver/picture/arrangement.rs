//! The sign-invariant cylindrical decomposition of the plane for a formula, with its exact truth values.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use itertools::Itertools;

use crate::algebra::{NamedRoot, Poly, Real, Var, distinct_roots, simplest_between};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model};

/// The cells over one value of the first axis, or over one interval.
pub struct Stack {
    pub x: Real,
    pub roots: Vec<NamedRoot>,
    /// From below: sector, section, sector, and so on.
    pub truths: Vec<bool>,
}

/// The stacks from left to right: over an interval, over a point, over an interval, and so on.
pub fn arrangement(
    formulas: &Formulas,
    formula: Formula,
    [x, y]: [Var; 2],
) -> Interruptible<Vec<Stack>> {
    let mut factors = BTreeSet::new();
    for poly in formulas.atom_polys(&[formula]) {
        factors.extend(poly.factor()?.factors.into_iter().map(|(factor, _)| factor));
    }
    let (curves, mut projection): (Vec<Poly>, Vec<Poly>) =
        factors.into_iter().partition(|poly| poly.contains(y));
    for curve in &curves {
        projection.push(curve.leading_coefficient(y));
        projection.extend((curve.degree(y) > 1).then(|| curve.discriminant(y)).transpose()?);
    }
    for [a, b] in curves.iter().array_combinations() {
        projection.push(a.resultant(b, y)?);
    }
    let stack = |value: Real| {
        let mut point = Model::default();
        point.set_real(x, value.clone());
        let roots = distinct_roots(&curves, y, &point)?;
        let holds = |value| {
            point.set_real(y, value);
            point.satisfies(formulas, &[formula])
        };
        let truths = samples(&roots)?.into_iter().map(holds).try_collect()?;
        Ok(Stack { x: value, roots, truths })
    };
    samples(&distinct_roots(&projection, x, &Model::default())?)?.into_iter().map(stack).collect()
}

/// The roots, with a rational before, between and after them.
fn samples(roots: &[NamedRoot]) -> Interruptible<Vec<Real>> {
    let (mut samples, mut lower) = (Vec::new(), Unbounded);
    for root in roots {
        samples
            .extend([simplest_between(lower, Excluded(&root.value))?.into(), root.value.clone()]);
        lower = Excluded(&root.value);
    }
    samples.push(simplest_between(lower, Unbounded)?.into());
    Ok(samples)
}
