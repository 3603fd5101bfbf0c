//! Linear problems: one SAT loop proposes polyhedra, and the simplex method takes each to its top
//! (Sebastiani and Tomasi). What the loop has learnt stays true as the target rises.

use itertools::Itertools;

use super::{Maximum, Started, Supremum, is_linear};
use crate::algebra::{Point, Poly, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::schedule::{Bench, Strategy, step};
use crate::smt::{LazyLoop, Outcome, branch_and_bound};
use crate::theory::{Feasibility, linear};

pub fn simplex(bench: &mut Bench<Maximum>, formula: Formula) -> Started {
    let (formulas, goal) = (&*bench.formulas, &bench.query.goal);
    if !is_linear(formulas, formula) {
        return Ok(None);
    }
    bench.query.cap(&top(&formulas.atomic_conjuncts(&[formula]), goal.var)?.0)?;
    let mut ascent =
        Ascent::new(formulas, formula, goal.var, goal.integers.clone(), bench.strategy)?;
    let has_twins = bench.strategy.lane.count() > 1;
    let mut trader = ascent.lazy.trader().filter(|_| has_twins);
    step(move |&mut Bench::<Maximum> { query, ref mut formulas, .. }| {
        while let Some(target) = query.target()? {
            if let Some(trader) = &mut trader {
                ascent.require(formulas, &target)?;
                if !ascent.lazy.trade(trader, &query.exchange)? {
                    continue;
                }
            }
            let Some((reached, model)) = ascent.exceed(formulas, &target)? else {
                // The lemmas of a twin may rest on a later target.
                return query.target()?.map_or(Ok(()), |target| query.cap(&target)).map(Some);
            };
            query.offer(formulas, formula, model)?;
            query.reach(&reached)?;
        }
        Ok(Some(()))
    })
}

pub struct Ascent {
    lazy: LazyLoop,
    var: Var,
    integers: Integers,
    /// The last bound that the loop was given.
    required: Formula,
}

impl Ascent {
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        var: Var,
        integers: Integers,
        strategy: Strategy,
    ) -> Interruptible<Ascent> {
        let lazy = LazyLoop::new(formulas, &[formula], &[], &integers, strategy)?;
        Ok(Ascent { lazy, var, integers, required: Formula::TRUE })
    }

    /// A model above a rational `level`, and the top of its polyhedron. The level must not fall from call to call.
    pub fn exceed(
        &mut self,
        formulas: &mut Formulas,
        level: &Supremum,
    ) -> Interruptible<Option<(Supremum, Model)>> {
        let bound = self.require(formulas, level)?;
        let mut polyhedron = Vec::new();
        let outcome = self.lazy.run(|constraints| {
            polyhedron = constraints.iter().chain(&bound).cloned().collect();
            let mut found = branch_and_bound(&polyhedron, &self.integers, linear::solve)?;
            if let Feasibility::Infeasible(core) = &mut found {
                // The bound holds for good.
                core.retain(|&at| at < constraints.len());
            }
            Ok(Some(found))
        })?;
        let Outcome::Model(mut model) = outcome else { return Ok(None) };
        Ok(Some((self.ascend(polyhedron, &mut model)?, model)))
    }

    /// The bound that all later models obey.
    fn require(
        &mut self,
        formulas: &mut Formulas,
        level: &Supremum,
    ) -> Interruptible<Option<Constraint>> {
        let better = level.exceeded_by(self.var, formulas)?;
        let bound = formulas.as_constraint(better);
        if std::mem::replace(&mut self.required, better) != better {
            bound.iter().for_each(|bound| self.lazy.require(bound.clone()));
        }
        Ok(bound)
    }

    /// Moves a model of `polyhedron` up as far as it goes with its integers, and returns what it approaches.
    fn ascend(
        &self,
        mut polyhedron: Vec<Constraint>,
        model: &mut Model,
    ) -> Interruptible<Supremum> {
        for side in polyhedron.iter_mut().filter(|of| of.signs == SignSet::NONZERO) {
            side.signs = [side.poly.sign_at(model)?].into_iter().collect();
        }
        let (mut reached, mut point) = top(&polyhedron, self.var)?;
        if !self.integers.is_empty() {
            // A rational ray, scaled up, leads from one solution in integers to others.
            if let Supremum::Infinite = reached {
                return Ok(reached);
            }
            let values = self.integers.iter().map(|var| (var, model.coordinate(var)));
            let pins =
                values.filter_map(|(var, value)| Some(Poly::offset(var, value.as_rational()?)));
            polyhedron.extend(pins.map(|poly| Constraint { poly, signs: SignSet::ZERO }));
            (reached, point) = top(&polyhedron, self.var)?;
        }
        model.extend(point);
        Ok(reached)
    }
}

/// The supremum of `var` under the linear ones of some constraints, and a point on the way there.
pub fn top(constraints: &[Constraint], var: Var) -> Interruptible<(Supremum, Model)> {
    let linear = constraints.iter().filter(|of| of.poly.is_linear()).cloned().collect_vec();
    Ok(match linear::maximise(&linear, var)? {
        None => (Supremum::Empty, Model::default()),
        Some((None, point)) => (Supremum::Infinite, point),
        Some((Some(top), point)) => {
            (Supremum::new(top.real.to_rat().into(), top.infinitesimal.is_zero()), point)
        }
    })
}
