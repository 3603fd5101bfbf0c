//! A small Boolean combination of sign conditions that fits a table.

use fixedbitset::FixedBitSet;
use itertools::{Itertools, iproduct};

use super::table::{Column, SignTable};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::cad::cell::{Projections, VariableOrder};
use crate::cad::tuning::PEELINGS;
use crate::formula::{Formula, Formulas};
use crate::schedule::share_out;

/// Inequalities come first, so that they win ties.
const RELATIONS: [SignSet; 6] = [
    SignSet::POSITIVE,
    SignSet::NEGATIVE,
    SignSet::NONNEGATIVE,
    SignSet::NONPOSITIVE,
    SignSet::ZERO,
    SignSet::NONZERO,
];

/// The sign in a column is in a set.
pub type Literal = (Column, SignSet);

/// A conjunction with at most one literal for each column.
pub type Cube = Vec<Literal>;

#[derive(Clone, Debug)]
pub enum Shape {
    Literal(Literal),
    And(Vec<Shape>),
    Not(Box<Shape>),
}

impl Shape {
    pub fn or(parts: impl IntoIterator<Item = Shape>) -> Shape {
        Shape::And(parts.into_iter().map(Shape::negated).collect()).negated()
    }

    pub fn negated(self) -> Shape {
        Shape::Not(Box::new(self))
    }

    /// The number of atoms, then their weight.
    fn size(&self, weights: &[u64]) -> (usize, u64) {
        match self {
            Shape::Literal((column, _)) => (1, weights[column.0]),
            Shape::Not(inner) => inner.size(weights),
            Shape::And(parts) => parts
                .iter()
                .map(|part| part.size(weights))
                .fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1)),
        }
    }

    pub fn to_formula(
        &self,
        formulas: &mut Formulas,
        table: &SignTable,
        order: &VariableOrder,
        projections: &Projections,
    ) -> Formula {
        match self {
            Shape::Literal((column, signs)) => formulas.constraint(
                &order.to_variables(&projections.data(table.factors[column.0]).poly),
                *signs,
            ),
            Shape::Not(inner) => !inner.to_formula(formulas, table, order, projections),
            Shape::And(parts) => {
                let parts =
                    parts.iter().map(|part| part.to_formula(formulas, table, order, projections));
                let parts: Vec<Formula> = parts.collect();
                formulas.and(parts)
            }
        }
    }
}

/// The smallest of several greedy covers.
pub fn learn(table: &SignTable, projections: &Projections, threads: usize) -> Interruptible<Shape> {
    let (weights, all) = columns_by_weight(table, projections);
    let (trues, falses) = (table.points_with_truth(true), table.points_with_truth(false));
    let mut learners = Vec::new();
    for columns in [hitting_set(table, &all)?, all] {
        learners.push(Learner { table, literals: literals(table, columns)? });
    }
    let (trues, falses) = (&trues, &falses);
    let fits =
        iproduct!(&learners, 0..PEELINGS, [false, true]).map(|(learner, peelings, is_negated)| {
            move || match is_negated {
                false => learner.fit(trues, falses, peelings),
                true => learner.fit(falses, trues, peelings).map(Shape::negated),
            }
        });
    let shapes = share_out(threads, fits)?;
    Ok(shapes.into_iter().min_by_key(|shape| shape.size(&weights)).expect("there are several"))
}

/// The weight of each column, and the columns from the lightest on.
pub fn columns_by_weight(table: &SignTable, projections: &Projections) -> (Vec<u64>, Vec<Column>) {
    let weights = table.factors.iter().map(|&factor| projections.data(factor).weight).collect_vec();
    let columns = table.columns().sorted_by_key(|column| weights[column.0]).collect();
    (weights, columns)
}

/// Each literal over `columns`, with the points where it holds.
pub fn literals(
    table: &SignTable,
    columns: Vec<Column>,
) -> Interruptible<Vec<(Literal, FixedBitSet)>> {
    spend(RELATIONS.len() * columns.len() * table.point_count() / 4)?;
    let literals = columns.into_iter().cartesian_product(RELATIONS);
    Ok(literals
        .map(|(column, signs)| ((column, signs), table.points_with_signs(column, signs)))
        .collect())
}

/// Few of `columns`, which are sorted by weight, that tell every true point from every false one.
fn hitting_set(table: &SignTable, columns: &[Column]) -> Interruptible<Vec<Column>> {
    let everything = || vec![Vec::from_iter(0..table.point_count())];
    let (mut chosen, mut mixed) = (Vec::new(), everything());
    while confused_pairs(table, &mixed, None) > 0 {
        spend(columns.len() * mixed.iter().map(Vec::len).sum::<usize>() / 2)?;
        let best =
            columns.iter().min_by_key(|&&column| confused_pairs(table, &mixed, Some(column)));
        let best = *best.expect("the table tells its labels apart");
        mixed = refine(table, mixed, best);
        chosen.push(best);
    }
    let mut kept: Vec<Column> =
        columns.iter().copied().filter(|column| chosen.contains(column)).collect();
    for at in (0..kept.len()).rev() {
        spend(kept.len() * table.point_count())?;
        let others = kept.iter().filter(|&&column| column != kept[at]);
        if confused_pairs(
            table,
            &others.fold(everything(), |mixed, &column| refine(table, mixed, column)),
            None,
        ) == 0
        {
            kept.remove(at);
        }
    }
    Ok(kept)
}

/// The pairs of a true and a false point that share a class, and the sign in `column`.
fn confused_pairs(table: &SignTable, classes: &[Vec<usize>], column: Option<Column>) -> usize {
    let pairs = |class: &Vec<usize>| {
        let mut counts = [[0; 2]; 3];
        for &point in class {
            let sign = column.map_or(0, |column| table.sign(point, column) as usize);
            counts[sign][usize::from(table.truth(point))] += 1;
        }
        counts.iter().map(|[falses, trues]| falses * trues).sum::<usize>()
    };
    classes.iter().map(pairs).sum()
}

/// Splits classes of points by a sign, and keeps those with both labels.
fn refine(table: &SignTable, classes: Vec<Vec<usize>>, column: Column) -> Vec<Vec<usize>> {
    let split = |class: Vec<usize>| {
        let mut parts: [Vec<usize>; 3] = Default::default();
        class.into_iter().for_each(|point| parts[table.sign(point, column) as usize].push(point));
        parts
    };
    let parts = classes.into_iter().flat_map(split);
    parts.filter(|part| !part.iter().map(|&point| table.truth(point)).all_equal()).collect()
}

struct Learner<'a> {
    table: &'a SignTable,
    /// Each literal with the points where it holds, lightest first.
    literals: Vec<(Literal, FixedBitSet)>,
}

impl Learner<'_> {
    /// A shape that holds on `inside` and fails on `outside`. It starts with `peelings` alternating
    /// layers of literals that hold on a whole side, and ends in a factored disjunction of cubes.
    fn fit(
        &self,
        inside: &FixedBitSet,
        outside: &FixedBitSet,
        peelings: usize,
    ) -> Interruptible<Shape> {
        if peelings == 0 {
            return Ok(factored(self.cubes(inside, outside)?));
        }
        let (mut cube, mut rest) = (Cube::new(), outside.clone());
        loop {
            spend(self.literals.len() * (2 + inside.len() / 128))?;
            let common = self.literals.iter().filter(|(_, points)| inside.is_subset(points));
            match common.min_by_key(|(_, points)| rest.intersection_count(points)) {
                Some((literal, points)) if !rest.is_subset(points) => {
                    narrow(&mut cube, *literal);
                    rest.intersect_with(points);
                }
                _ => break,
            }
        }
        let others = self.fit(&rest, inside, peelings - 1)?.negated();
        self.widen(&mut cube, &outside.difference(&rest).collect());
        Ok(Shape::And(cube.into_iter().map(Shape::Literal).chain([others]).collect()))
    }

    /// Cubes that cover `inside` and avoid `outside`, none of them redundant.
    fn cubes(&self, inside: &FixedBitSet, outside: &FixedBitSet) -> Interruptible<Vec<Cube>> {
        let (mut cubes, mut uncovered) = (Vec::new(), inside.clone());
        while !uncovered.is_clear() {
            let mut cube = self.grow(uncovered.clone(), outside.clone())?;
            self.widen(&mut cube, outside);
            let points = self.points(&cube);
            uncovered.difference_with(&points);
            cubes.push((cube, points));
        }
        cubes.sort_by_key(|(cube, _)| cube.len());
        for at in (0..cubes.len()).rev() {
            spend(cubes.len() * (2 + inside.len() / 128))?;
            let mut only_here = inside.clone();
            let others = cubes.iter().enumerate().filter(|&(other, _)| other != at);
            others.for_each(|(_, (_, points))| only_here.difference_with(points));
            if only_here.is_clear() {
                cubes.remove(at);
            }
        }
        Ok(cubes.into_iter().map(|(cube, _)| cube).collect())
    }

    /// A cube that avoids `outside` and keeps much of `inside`, by information gain.
    fn grow(&self, mut inside: FixedBitSet, mut outside: FixedBitSet) -> Interruptible<Cube> {
        let purity = |kept: usize, wrong: usize| (kept as f64 / (kept + wrong) as f64).ln();
        let mut cube = Cube::new();
        while !outside.is_clear() {
            spend(self.literals.len() * (3 + inside.len() / 128))?;
            let all_wrong = outside.count_ones(..);
            let before = purity(inside.count_ones(..), all_wrong);
            let gains = self.literals.iter().filter_map(|entry| {
                let (kept, wrong) =
                    (inside.intersection_count(&entry.1), outside.intersection_count(&entry.1));
                (kept > 0 && wrong < all_wrong)
                    .then(|| (kept as f64 * (purity(kept, wrong) - before), entry))
            });
            let best = gains.min_by(|a, b| b.0.total_cmp(&a.0));
            let (literal, points) = best.expect("the table tells its labels apart").1;
            narrow(&mut cube, *literal);
            inside.intersect_with(points);
            outside.intersect_with(points);
        }
        Ok(cube)
    }

    /// Drops the literals that a cube does not need to avoid `outside`.
    fn widen(&self, cube: &mut Cube, outside: &FixedBitSet) {
        for at in (0..cube.len()).rev() {
            let literal = cube.remove(at);
            if !self.points(cube).is_disjoint(outside) {
                cube.insert(at, literal);
            }
        }
    }

    fn points(&self, cube: &Cube) -> FixedBitSet {
        let mut points = FixedBitSet::with_capacity(self.table.point_count());
        points.insert_range(..);
        for (_, holds) in self.literals.iter().filter(|(literal, _)| cube.contains(literal)) {
            points.intersect_with(holds);
        }
        if cube.iter().any(|&(_, signs)| signs == SignSet::EMPTY) {
            points.clear();
        }
        points
    }
}

fn narrow(cube: &mut Cube, (column, signs): Literal) {
    match cube.iter_mut().find(|literal| literal.0 == column) {
        Some(literal) => literal.1 = literal.1 & signs,
        None => cube.push((column, signs)),
    }
}

/// The disjunction of cubes, with the commonest literals pulled out.
fn factored(mut cubes: Vec<Cube>) -> Shape {
    let mut cases = Vec::new();
    while let Some((_, common)) = cubes.iter().flatten().copied().sorted().dedup_with_count().max()
    {
        let mut with: Vec<Cube> = cubes.extract_if(.., |cube| cube.contains(&common)).collect();
        with.iter_mut().for_each(|cube| cube.retain(|&literal| literal != common));
        cases.push(Shape::And(vec![Shape::Literal(common), factored(with)]));
    }
    // Only empty cubes are left, and one of them makes the disjunction true.
    if cubes.is_empty() { Shape::or(cases) } else { Shape::And(Vec::new()) }
}
