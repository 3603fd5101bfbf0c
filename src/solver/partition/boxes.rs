//! Splits a bounded problem into boxes.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;

use crate::algebra::{Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Integers, Variables};
use crate::smt::ranges;

/// The ends of a box on each axis, and the cuts that have led to it.
#[derive(Clone)]
struct Piece {
    ends: Vec<[Rat; 2]>,
    cuts: Vec<Formula>,
}

/// Halves the axes in turn, those of the highest degree first. The outer boxes reach to infinity.
/// `None` unless the conjuncts bound every visible variable of a product.
pub fn boxes(
    formulas: &mut Formulas,
    formula: Formula,
    visible: &Variables,
    count: usize,
) -> Interruptible<Option<Vec<Formula>>> {
    let polys = formulas.atom_polys(&[formula]);
    let products =
        polys.iter().flat_map(Poly::terms).filter(|term| term.monomial.total_degree() > 1);
    let factors: BTreeSet<Var> =
        products.flat_map(|term| term.monomial.powers()).map(|power| power.var).collect();
    let ranges = ranges(formulas, formula, &Integers::default())?;
    let bounded = |&var: &Var| Some((var, ranges.hull(var)?));
    let Some(mut axes) =
        factors.intersection(&visible.reals).map(bounded).collect::<Option<Vec<_>>>()
    else {
        return Ok(None);
    };
    axes.retain(|(_, [low, high])| low < high);
    spend(axes.len() * polys.len())?;
    axes.sort_by_cached_key(|&(var, _)| {
        std::cmp::Reverse(polys.iter().map(|poly| poly.degree(var)).max())
    });
    let (vars, ends): (Vec<Var>, _) = axes.into_iter().unzip();
    let mut pieces = VecDeque::from([Piece { ends, cuts: Vec::new() }]);
    while !vars.is_empty()
        && pieces.len() < count
        && let Some(piece) = pieces.pop_front()
    {
        spend(10 * vars.len())?;
        let axis = piece.cuts.len() % vars.len();
        let middle = (&piece.ends[axis][0] + &piece.ends[axis][1]) / Rat::from(2);
        let is_above = formulas.constraint(&Poly::offset(vars[axis], &middle), SignSet::POSITIVE);
        for (moved_end, cut) in [(1, !is_above), (0, is_above)] {
            let mut half = piece.clone();
            half.ends[axis][moved_end].clone_from(&middle);
            half.cuts.push(cut);
            pieces.push_back(half);
        }
    }
    Ok((!vars.is_empty())
        .then(|| pieces.into_iter().map(|piece| formulas.and(piece.cuts)).collect_vec()))
}
