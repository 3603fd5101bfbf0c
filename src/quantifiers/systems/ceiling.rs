//! The greatest count of a system that has no multiple solution, without its discriminant.
//!
//! By the implicit function theorem, simple solutions outlast a small change of the parameters, and stay apart. So the
//! greatest count is reached on an open set, and changes only where a solution escapes.

use itertools::Itertools;

use super::count::Count;
use super::pieces::Splitter;
use super::pivots::{Reduction, reduce};
use super::question::Question;
use super::regions::{Extent, Regions};
use super::system::System;
use crate::algebra::{Poly, Var, determinant};
use crate::budget::{Interruptible, with_work_limit};
use crate::quantifiers::tuning::{JACOBIAN_UNKNOWNS, REGIONS_WORK, SINGULARITY_WORK};

/// `None` if a solution may be multiple, or the regions take too long.
pub fn greatest_regular_count(
    splitter: &mut Splitter,
    Question { systems, parameters, .. }: &Question,
) -> Interruptible<Option<Count>> {
    let [system] = &systems[..] else { return Ok(None) };
    let Some(system) = system.with_forced_signs()?.normal(splitter.factors)? else {
        return Ok(Some(Count::Finite(0)));
    };
    let Reduction { main, degenerate, whole } = reduce(&system, splitter.factors)?;
    if with_work_limit(SINGULARITY_WORK, || is_regular(splitter, &whole, parameters))? != Some(true)
    {
        return Ok(None);
    }
    let parts = splitter.split_densely(degenerate.into_iter().chain(main).collect())?;
    if !parts.left.is_empty() {
        return Ok(None);
    }
    let find =
        || Regions::new(splitter.formulas, &parts.pieces, Vec::new(), parameters, Extent::Proper);
    let regions = with_work_limit(REGIONS_WORK, find)?;
    Ok(regions.and_then(|of| of.cells.iter().map(|cell| cell.count).max()))
}

/// Whether the Jacobian is proved to be invertible at each solution, for all `parameters`.
fn is_regular(splitter: &mut Splitter, system: &System, parameters: &[Var]) -> Interruptible<bool> {
    let System { unknowns, equations, .. } = system;
    if unknowns.len() != equations.len() || unknowns.len() > JACOBIAN_UNKNOWNS {
        return Ok(false);
    }
    let row = |of: &Poly| unknowns.iter().map(|&var| of.derivative(var)).collect_vec();
    let jacobian = determinant(&equations.iter().map(row).collect_vec())?;
    // The parameters are often the easiest to solve for, and then the Jacobian may show its sign.
    let mut singular = system.with_equation(jacobian);
    singular.unknowns = parameters.to_vec();
    let Some(singular) = singular.normal(splitter.factors)? else { return Ok(true) };
    let Reduction { main, degenerate, .. } = reduce(&singular, splitter.factors)?;
    for case in main.iter().chain(&degenerate) {
        let is_singular = case.formula(splitter.formulas);
        if !splitter.refutes(&[is_singular], u64::MAX)? {
            return Ok(false);
        }
    }
    Ok(true)
}
