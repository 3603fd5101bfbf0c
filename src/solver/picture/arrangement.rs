//! The sign-invariant cylindrical decomposition of the plane for a formula, with its exact truth values.

use itertools::Itertools;

use crate::algebra::{NamedRoot, Real, Var};
use crate::budget::Interruptible;
use crate::cad::arrangement::{Arrangement, samples};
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
    let curves = Arrangement::new(formulas.atom_polys(&[formula]), &[x, y])?;
    let stack = |value: Real| {
        let mut point = Model::default();
        point.set_real(x, value.clone());
        let roots = curves.roots(1, &point)?;
        let holds = |value| {
            point.set_real(y, value);
            point.satisfies(formulas, &[formula])
        };
        let truths = samples(&roots)?.into_iter().map(holds).try_collect()?;
        Ok(Stack { x: value, roots, truths })
    };
    samples(&curves.roots(0, &Model::default())?)?.into_iter().map(stack).collect()
}
