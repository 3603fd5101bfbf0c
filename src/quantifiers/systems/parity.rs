//! Shows that a system is solvable without counting: as long as no solution escapes, they come and go in pairs, so an
//! odd number leaves one.

use itertools::Itertools;

use super::count::Count;
use super::pieces::{Piece, Solutions, Splitter};
use super::queries::Queries;
use super::regions::{Cell, Extent, Regions, count_at};
use super::system::Condition;
use crate::algebra::{SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::Formula;

/// The union of the guards, if there is a solution wherever one of them holds.
pub fn solvable_part(
    splitter: &mut Splitter,
    pieces: &[Piece],
    parameters: &[Var],
) -> Interruptible<Option<Formula>> {
    let formulas = &mut *splitter.formulas;
    let guarded = formulas.or(pieces.iter().map(|piece| piece.guard));
    let (thin, broad): (Vec<_>, Vec<_>) = pieces.iter().cloned().partition(|piece| piece.is_thin);
    let open = formulas.or(broad.iter().map(|piece| piece.guard));
    let regions = Regions::new(formulas, &broad, Vec::new(), parameters, Extent::Proper)?;
    let simple = broad.iter().map(simple_part).collect_vec();
    for Cell { sample, count, .. } in &regions.cells {
        if let &Count::Finite(number) = count
            && sample.satisfies(formulas, &[open])?
            && (number % 2 == 0 || count_at(formulas, &simple, sample)? != *count)
        {
            return Ok(None);
        }
    }
    // Where the samples say nothing, the thin pieces must have the solution.
    let zeros = regions.variety.iter().map(|of| formulas.constraint(of, SignSet::ZERO));
    let unsampled = zeros.chain([!open]).collect_vec();
    let unsampled = formulas.or(unsampled);
    let is_solved = Queries::new(&thin).at_least(splitter, Count::Finite(1))?;
    Ok(splitter.refutes(&[guarded, unsampled, !is_solved], u64::MAX)?.then_some(guarded))
}

/// The solutions that are not multiple.
fn simple_part(piece: &Piece) -> Piece {
    let mut part = piece.clone();
    if let Solutions::Roots(roots) = &mut part.solutions {
        roots.conditions.push(Condition::new(roots.poly.derivative(roots.var), SignSet::NONZERO));
    }
    part
}
