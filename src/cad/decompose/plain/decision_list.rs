//! Beam search for a short decision list (Rivest) that fits a table. It costs more than a greedy cover, and often saves an atom.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::cover::{Cube, Literal, Shape, columns_by_weight, literals};
use super::table::SignTable;
use crate::budget::{Interruptible, spend};
use crate::cad::cell::Projections;
use crate::cad::tuning::{BEAM_CUBES, BEAM_LISTS, LONGEST_CUBE};
use crate::schedule::share_out;

/// The first cube that holds at a point gives its truth.
#[derive(Clone)]
struct List {
    rules: Vec<(Cube, bool)>,
    /// The points at which none holds.
    open: FixedBitSet,
}

/// A shape with fewer than `atoms` literals that fits the table, if one is found.
pub fn shorter(
    table: &SignTable,
    projections: &Projections,
    atoms: usize,
    threads: usize,
) -> Interruptible<Option<Shape>> {
    let (weights, columns) = columns_by_weight(table, projections);
    let literals = literals(table, columns)?;
    let sides = [false, true].map(|truth| table.points_with_truth(truth));
    let rank = |list: &List| {
        let confused =
            sides.iter().map(|side| side.intersection_count(&list.open)).product::<usize>();
        (
            confused,
            list.rules
                .iter()
                .flat_map(|(cube, _)| cube)
                .map(|(column, _)| weights[column.0])
                .sum::<u64>(),
        )
    };
    let mut by_length = vec![Vec::new(); atoms];
    by_length[0].push(List { rules: Vec::new(), open: &sides[0] | &sides[1] });
    for length in 0..atoms {
        spend(20 * by_length[length].len())?;
        let lists = std::mem::take(&mut by_length[length]).into_iter().sorted_by_cached_key(rank);
        let lists = lists.unique_by(|list| list.open.clone()).take(BEAM_LISTS).collect_vec();
        let open = |list: &List, truth: bool| &sides[usize::from(truth)] & &list.open;
        let steps = lists.iter().cartesian_product([false, true]);
        if let Some((list, truth)) =
            steps.clone().find(|&(list, truth)| open(list, truth).is_clear())
        {
            return Ok(Some(list.clone().into_shape(!truth)));
        }
        let (literals, longest) = (&literals, LONGEST_CUBE.min(atoms - 1 - length));
        let jobs = steps.clone().map(|(list, truth)| {
            move || pure_cubes(literals, &open(list, truth), &open(list, !truth), longest)
        });
        for ((list, truth), cubes) in steps.zip(share_out(threads, jobs)?) {
            for (cube, covered) in cubes {
                let (mut longer, length) = (list.clone(), length + cube.len());
                longer.open.difference_with(&covered);
                longer.rules.push((cube, truth));
                by_length[length].push(longer);
            }
        }
    }
    Ok(None)
}

impl List {
    fn into_shape(self, default: bool) -> Shape {
        let last = if default { Shape::And(Vec::new()) } else { Shape::or([]) };
        self.rules.into_iter().rfold(last, |rest, (cube, truth)| {
            let cube = Shape::And(cube.into_iter().map(Shape::Literal).collect());
            if truth { Shape::or([cube, rest]) } else { Shape::And(vec![cube.negated(), rest]) }
        })
    }
}

/// Some cubes of each length that avoid `outside`, each with the many points of `inside` that it covers.
fn pure_cubes(
    literals: &[(Literal, FixedBitSet)],
    inside: &FixedBitSet,
    outside: &FixedBitSet,
    longest: usize,
) -> Interruptible<Vec<(Cube, FixedBitSet)>> {
    let (mut pure, mut mixed) = (Vec::new(), vec![(Cube::new(), inside | outside)]);
    let all_wrong = outside.count_ones(..);
    for _ in 0..longest {
        spend(mixed.len() * literals.len() * (4 + inside.len() / 128))?;
        let mut longer = Vec::new();
        for start in &mixed {
            let sides = [inside, outside].map(|side| side & &start.1);
            let wrong_before = sides[1].count_ones(..);
            for literal in literals {
                let [kept, wrong] =
                    sides.each_ref().map(|side| side.intersection_count(&literal.1));
                if kept > 0 && wrong < wrong_before {
                    longer.push((Reverse(kept * (all_wrong - wrong)), wrong == 0, start, literal));
                }
            }
        }
        longer.sort_by_key(|&(score, ..)| score);
        let [impure, finished] = [false, true].map(|wanted| {
            let cubes = longer.iter().filter(|&&(_, is_pure, ..)| is_pure == wanted);
            let cubes = cubes.map(|&(_, _, (cube, points), (literal, holds))| {
                ([cube, &[*literal][..]].concat(), points & holds)
            });
            cubes.unique_by(|(_, points)| points.clone()).take(BEAM_CUBES).collect_vec()
        });
        pure.extend(finished);
        mixed = impure;
    }
    Ok(pure)
}
