//! One solution in terms of the parameters.
//!
//! The single cell around a solution shows how that goes on: by the section or the middle of each level (after
//! Kosta, Sturm and Dolzmann). Elimination then widens the cell of the parameters to all for which that is a solution.

use std::ops::Bound::{Excluded, Unbounded};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::parametric::{Cases, Parametric};
use super::root::{Root, as_seen_at};
use crate::algebra::{Point, Poly, Sign, SignSet, Var, simplest_between};
use crate::budget::{Interruptible, unmetered, with_work_limit, work_done};
use crate::cad::cell::{Orders, PointCache, Projections, Side};
use crate::cad::decompose::cell_around;
use crate::formula::{Binder, Constraint, Formula, Formulas, Model, Node, Variables};
use crate::quantifiers::tuning::CONDITION_WORK;
use crate::rewrite::{Factors, weight};
use crate::schedule::{Splitting, Strategy};

/// The value of one unknown.
#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    Root(Root),
    Midpoint([Root; 2]),
}

/// Each unknown in terms of the parameters and of the unknowns before it.
pub type Witness = Vec<(Var, Choice)>;

/// What the cells around the solutions of one formula share.
struct Cells {
    /// The real ones keep one order, so that no indexed root is taken in a lower variable of its polynomial.
    order: Vec<Var>,
    parameters: Variables,
    projections: Projections,
    points: PointCache,
    factors: Factors,
}

impl Parametric<'_> {
    /// Outside the cases there is no solution.
    pub fn find(&mut self, unknowns: &[Var], formula: Formula) -> Interruptible<Cases<Witness>> {
        let is_solvable = self.projection(unknowns, formula)?;
        self.witnesses(unknowns, formula, is_solvable)
    }

    /// The cases cover a `region` in which there always is a solution. A condition may have indexed roots.
    pub(super) fn witnesses(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
        region: Formula,
    ) -> Interruptible<Cases<Witness>> {
        let mut parameters = self.formulas.free_variables(&[formula, region]);
        parameters.reals.retain(|var| !unknowns.contains(var));
        let block = parameters.reals.iter().copied().collect();
        let order = Orders::new(self.formulas, &[formula, region], vec![block]).first();
        let (projections, points, factors) = Default::default();
        let mut cells =
            Cells { order: order.vars().to_vec(), parameters, projections, points, factors };
        let (mut uncovered, mut cases, start, mut wasted) = (region, Vec::new(), work_done(), 0);
        while let Some(sample) = self.sample(uncovered, &[])? {
            let (witness, cell) =
                self.witness_at(sample.clone(), unknowns, formula, uncovered, &mut cells)?;
            // Attempts that fail take half of the work at most.
            let (before, mut widened) = (work_done(), None);
            if 2 * wasted <= before - start + self.widening_work {
                widened = with_work_limit(self.widening_work, || {
                    let is_chosen = is_chosen(self.formulas, &witness)?;
                    let works = self.formulas.and([is_chosen, formula]);
                    let works = self.projection(unknowns, works)?;
                    let condition = self.formulas.and([uncovered, works]);
                    self.plain(condition)
                })?;
                wasted += if widened.is_none() { work_done() - before } else { 0 };
            }
            let condition = widened.unwrap_or(cell);
            debug_assert_ne!(
                unmetered(|| sample.satisfies(self.formulas, &[condition])),
                Ok(false)
            );
            uncovered = self.formulas.and([uncovered, !condition]);
            cases.push((condition, witness));
        }
        let mut cases = self.merged(cases);
        let share = CONDITION_WORK / cases.len().max(1) as u64;
        for (condition, _) in &mut cases {
            *condition = with_work_limit(share, || self.short(*condition))?.unwrap_or(*condition);
        }
        Ok(cases)
    }

    /// A solution over `sample`, and a cell within `region` around that in which it stays one.
    fn witness_at(
        &mut self,
        sample: Model,
        unknowns: &[Var],
        formula: Formula,
        region: Formula,
        cells: &mut Cells,
    ) -> Interruptible<(Witness, Formula)> {
        let over_sample = self.formulas.instantiate(formula, &cells.parameters, &sample)?;
        let solution = self.model(&[over_sample])?.expect("the region has solutions");
        let mut point = sample;
        for &var in unknowns {
            point.set_real(var, solution.coordinate(var).clone());
        }
        let mut constraints = implicant(self.formulas, formula, &point)?;
        let solved = solve_linear(&mut constraints, unknowns, &point, &mut cells.factors)?;
        let truths = Variables { bools: cells.parameters.bools.clone(), ..Variables::default() };
        let mut parts = vec![self.formulas.instantiate(region, &truths, &point)?];
        parts.extend(constraints.iter().map(|own| self.formulas.constraint(&own.poly, own.signs)));
        let is_left = |var: &Var| solved.iter().all(|(other, _)| other != var);
        let left = unknowns.iter().copied().filter(is_left).collect_vec();
        let mut blocks = cells.order.iter().map(|&var| vec![var]).collect_vec();
        blocks.push(left.clone());
        // Open sectors and sections are empty over no point of the cell below.
        let strategy = Strategy { splitting: Splitting::Plain, order: None, ..self.strategy };
        let (conjunction, caches) =
            (self.formulas.and(parts), (&cells.projections, &mut cells.points));
        let cell = cell_around(self.formulas, conjunction, (blocks, &point), caches, strategy)?;
        debug_assert!(cell.truth, "the point is a solution");

        let (upper, lower): (Vec<Side>, Vec<Side>) =
            cell.sides.into_iter().partition(|side| left.contains(&side.var));
        let is_free = |var: &Var| upper.iter().all(|side| side.var != *var);
        let mut witness = Witness::new();
        for var in
            left.iter().copied().filter(is_free).chain(upper.iter().map(|side| side.var).dedup())
        {
            let sides = upper.iter().filter(|side| side.var == var).collect_vec();
            witness.push((var, choose(var, &sides, &point)?));
        }
        witness.extend(solved.into_iter().rev());
        substitute_points(&mut witness)?;
        let witness = in_order(witness, unknowns);

        let mut sides = lower.iter().map(|side| side.formula(self.formulas)).collect_vec();
        for &var in &truths.bools {
            sides.push(self.formulas.bool(var).negated_if(!point.bool(var)));
        }
        Ok((witness, self.formulas.and(sides)))
    }
}

/// Constraints that hold at `point`, and with its Boolean values make `formula` true.
fn implicant(
    formulas: &Formulas,
    formula: Formula,
    point: &Model,
) -> Interruptible<Vec<Constraint>> {
    let as_it_is = |part: Formula| Ok(part.negated_if(!point.satisfies(formulas, &[part])?));
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(formula) = pending.pop() {
        match formulas.node(formula) {
            _ if !seen.insert(formula) => {}
            Node::And(operands) if formula.is_negated() => {
                let mut holding = Vec::new();
                for &operand in operands {
                    holding.extend(point.satisfies(formulas, &[!operand])?.then_some(!operand));
                }
                pending.extend(holding.into_iter().min_by_key(|&own| formulas.printed_atoms(own)));
            }
            Node::Atom(_) => found.extend(formulas.as_constraint(formula)),
            node => {
                let parts: Interruptible<Vec<_>> =
                    node.children().iter().copied().map(as_it_is).collect();
                pending.extend(parts?);
            }
        }
    }
    Ok(found)
}

/// Removes each unknown for which an equation can be solved around `point`. Each is in terms of the later ones.
fn solve_linear(
    constraints: &mut Vec<Constraint>,
    unknowns: &[Var],
    point: &Model,
    factors: &mut Factors,
) -> Interruptible<Witness> {
    let mut solved = Witness::new();
    loop {
        let mut pivots = Vec::new();
        for equation in constraints.iter().filter(|own| own.signs == SignSet::ZERO) {
            for (factor, _) in factors.of(&equation.poly)?.iter() {
                for &var in unknowns.iter().filter(|&&var| factor.degree(var) == 1) {
                    let slope = factor.coefficient(var, 1);
                    let sign = slope.sign_at(point)?;
                    if sign != Sign::Zero && factor.sign_at(point)? == Sign::Zero {
                        let rising = if sign == Sign::Positive { factor.clone() } else { -factor };
                        pivots.push(((weight(&slope), weight(factor)), var, rising));
                    }
                }
            }
        }
        let Some((_, var, equation)) = pivots.into_iter().min_by_key(|pivot| pivot.0) else {
            return Ok(solved);
        };
        let (value, slope) = (-&equation.coefficient(var, 0), equation.coefficient(var, 1));
        for constraint in constraints.iter_mut() {
            constraint.poly = constraint.poly.substitute(var, &value, &slope)?;
        }
        constraints.push(Constraint { poly: slope, signs: SignSet::POSITIVE });
        constraints.retain(|constraint| !constraint.poly.is_constant());
        solved.push((var, Choice::Root(Root::new(equation, 0, var))));
    }
}

/// A value of `var` within its `sides`, which are those of the cell around `point`.
fn choose(var: Var, sides: &[&Side], point: &Model) -> Interruptible<Choice> {
    let root = |side: &Side| Ok(Root::new(as_seen_at(&side.poly, var, point)?, side.index, var));
    let roots: Vec<Root> = sides.iter().map(|side| root(side)).collect::<Interruptible<_>>()?;
    let x = Poly::var(var);
    Ok(Choice::Root(match (sides, &roots[..]) {
        ([side], [root]) if side.signs == SignSet::ZERO => root.clone(),
        _ if sides.iter().all(|side| side.poly.vars() == [var]) => {
            let mut ends = [None, None];
            for side in sides {
                let values = side.poly.roots_at(var, point)?.unwrap_or_default();
                ends[usize::from(side.signs == SignSet::NEGATIVE)] =
                    values.into_iter().nth(side.index);
            }
            let [lower, upper] =
                ends.each_ref().map(|end| end.as_ref().map_or(Unbounded, Excluded));
            Root::Linear(Poly::offset(var, &simplest_between(lower, upper)?))
        }
        ([side], [root]) => {
            let step = Poly::constant(if side.signs == SignSet::POSITIVE { 1 } else { -1 });
            root.with_poly(root.poly().substitute(var, &(&x - &step), &Poly::one())?, var)?
        }
        (_, [lower @ Root::Quadratic { .. }, upper]) if lower.poly() == upper.poly() => {
            Root::new(lower.poly().derivative(var), 0, var)
        }
        // The other end is twice the midpoint less this one.
        (_, [Root::Linear(end), other] | [other, Root::Linear(end)])
            if !matches!(other, Root::Quadratic { .. })
                || end.coefficient(var, 1).is_constant() =>
        {
            let slope = end.coefficient(var, 1);
            other.with_poly(other.poly().substitute(var, &(end + &slope.mul(&x)?), &slope)?, var)?
        }
        (_, ends) => return Ok(Choice::Midpoint([ends[0].clone(), ends[1].clone()])),
    }))
}

/// Puts each value that is a rational function into the later ones.
fn substitute_points(witness: &mut Witness) -> Interruptible<()> {
    for at in 0..witness.len() {
        let (own, later) = witness.split_at_mut(at + 1);
        let (earlier, Choice::Root(Root::Linear(equation))) = &own[at] else { continue };
        for (var, choice) in later {
            for root in choice.roots_mut() {
                root.substitute(*var, *earlier, equation)?;
            }
        }
    }
    Ok(())
}

/// In the order of the `unknowns`, as far as each then follows those that it uses.
fn in_order(mut witness: Witness, unknowns: &[Var]) -> Witness {
    witness.sort_by_key(|(var, _)| unknowns.iter().position(|other| other == var));
    for start in 0..witness.len() {
        let is_ready = |(var, choice): &(Var, Choice)| {
            let mut others = witness[start..].iter().filter(|(other, _)| other != var);
            others.all(|(other, _)| choice.roots().iter().all(|root| !root.poly().contains(*other)))
        };
        let next = witness[start..].iter().position(is_ready).expect("no value uses itself");
        witness[start..=start + next].rotate_right(1);
    }
    witness
}

impl Choice {
    fn roots(&self) -> &[Root] {
        match self {
            Choice::Root(root) => std::slice::from_ref(root),
            Choice::Midpoint(ends) => ends,
        }
    }

    fn roots_mut(&mut self) -> &mut [Root] {
        match self {
            Choice::Root(root) => std::slice::from_mut(root),
            Choice::Midpoint(ends) => ends,
        }
    }
}

/// States that the unknowns have the values of `witness`, and that those are defined.
pub(super) fn is_chosen(formulas: &mut Formulas, witness: &Witness) -> Interruptible<Formula> {
    let mut parts = Vec::new();
    for &(var, ref choice) in witness {
        parts.push(match choice {
            Choice::Root(root) => root.is_value_of(formulas, var, var)?,
            Choice::Midpoint([lower, upper]) => {
                let [a, b] = [(); 2].map(|()| formulas.fresh_real());
                let excess = &(&Poly::var(a) + &Poly::var(b)) - &Poly::var(var).scale(&2.into());
                let body = [
                    lower.is_value_of(formulas, var, a)?,
                    upper.is_value_of(formulas, var, b)?,
                    formulas.constraint(&excess, SignSet::ZERO),
                ];
                let body = formulas.and(body);
                formulas.exists(Binder { reals: vec![a, b], bools: Vec::new() }, body)
            }
        });
    }
    Ok(formulas.and(parts))
}
