//! The complete check of a conjunction, by CAlC or NuCAD.

mod order_bandit;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use log::Level::Debug;
use order_bandit::OrderBandit;
use rustc_hash::FxHashMap;

use super::Feasibility;
use super::tuning::{CACHE_LIMIT, KEPT_CELLS};
use crate::algebra::{Point, Rat, Real, Var};
use crate::budget::{Interruptible, charge, work_done};
use crate::cad::cell::{Enclosure, Exploration, Implicants, Knowledge, KnownCell, Matrix, Orders};
use crate::cad::cell::{
    Level, Manner, PointCache, Prefix, Projections, Sample, Sides, describe_cell,
};
use crate::cad::decompose::{Restarts, Turn, cell_around};
use crate::formula::commentary::{is_watched, tell};
use crate::formula::{Constraint, Formula, Formulas, Model};
use crate::schedule::Strategy;

/// Values of one variable for which some literals have no solution.
#[derive(Debug)]
struct InfeasibleCell {
    var: Var,
    cell: KnownCell,
    literals: Vec<Formula>,
}

/// Keeps projections and infeasible cells from one check to the next, also when a check is stopped.
#[derive(Debug, Default)]
pub struct Decomposition {
    /// Gives the constraints their ids.
    formulas: Formulas,
    projections: Projections,
    points: PointCache,
    infeasible: VecDeque<InfeasibleCell>,
    bandit: OrderBandit,
    /// The literals and the schedule of the last check, if it was stopped.
    pub(super) stopped: Option<(Vec<Formula>, Restarts)>,
    /// Whether to keep the cells of a refutation.
    pub keeps_cover: bool,
    /// If so, those of the last check: they cover the space, and in each, one of the conflicting constraints fails.
    pub cover: Vec<Sides>,
}

/// The literals of one check.
struct Conjunction {
    literals: Vec<Formula>,
    /// The first position of each.
    positions: FxHashMap<Formula, usize>,
}

impl Decomposition {
    /// Decides a conjunction, trying the values of `hint` first. It runs until it has the answer,
    /// and changes variable order (and engine, under `Auto`) on growing work budgets.
    pub fn check(
        &mut self,
        constraints: &[Constraint],
        hint: &Model,
        strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        if self.projections.factor_count().max(self.formulas.node_count()) > CACHE_LIMIT {
            *self = Decomposition { keeps_cover: self.keeps_cover, ..Decomposition::default() };
        }
        self.cover = Vec::from_iter(self.keeps_cover.then(Sides::new));
        let conjunction = match self.conjunction(constraints) {
            Ok(conjunction) => conjunction,
            Err(conflict) => return Ok(Feasibility::Infeasible(conflict)),
        };
        let mut turns = match self.stopped.take() {
            Some((literals, turns)) if literals == conjunction.literals => turns,
            _ => self.schedule(&conjunction.literals),
        };
        let start = work_done();
        let outcome = turns.run(strategy, |turn| self.attempt(&conjunction, hint, turn));
        self.bandit.record(work_done() - start);
        self.stopped = outcome.is_err().then_some((conjunction.literals, turns));
        outcome
    }

    /// A cell around the values that `point` has for `vars`, lowest first, in which some of the constraints have no
    /// solution; and their positions. `None` if the point extends to a solution.
    pub fn explain(
        &mut self,
        constraints: &[Constraint],
        vars: &[Var],
        point: &Model,
        strategy: Strategy,
    ) -> Interruptible<Option<(Sides, Vec<usize>)>> {
        let conjunction = match self.conjunction(constraints) {
            Ok(conjunction) => conjunction,
            Err(conflict) => return Ok(Some((Sides::new(), conflict))),
        };
        let formula = self.formulas.and(conjunction.literals.iter().copied());
        let around = (vars.iter().map(|&var| vec![var]).collect(), point);
        let caches = (&self.projections, &mut self.points);
        let cell = cell_around(&mut self.formulas, formula, around, caches, strategy)?;
        let atoms = cell.atoms.expect("constraints need no rewriting");
        let literals = conjunction.literals.iter().filter(|at| atoms.contains(&at.positive()));
        let positions = literals.map(|literal| conjunction.positions[literal]).collect();
        Ok((!cell.truth).then_some((cell.sides, positions)))
    }

    /// It fails with the positions of a false constraint, or of two opposite ones.
    fn conjunction(&mut self, constraints: &[Constraint]) -> Result<Conjunction, Vec<usize>> {
        let mut conjunction = Conjunction { literals: Vec::new(), positions: FxHashMap::default() };
        for (position, constraint) in constraints.iter().enumerate() {
            let literal = self.formulas.constraint(&constraint.poly, constraint.signs);
            if literal == Formula::FALSE {
                return Err(vec![position]);
            } else if let Some(&opposite) = conjunction.positions.get(&!literal) {
                return Err(vec![opposite, position]);
            } else if *conjunction.positions.entry(literal).or_insert(position) == position {
                conjunction.literals.push(literal);
            }
        }
        Ok(conjunction)
    }

    fn schedule(&mut self, literals: &[Formula]) -> Restarts {
        let [all, new] = [literals, &self.bandit.new_among(literals)]
            .map(|part| self.formulas.free_variables(part).reals);
        let new_first = !new.is_empty() && new != all && self.bandit.puts_new_first();
        let orders = Orders::new(&self.formulas, literals, vec![Vec::from_iter(all)]);
        Restarts::for_conjunction(if new_first { orders.starting_with(new) } else { orders })
    }

    fn attempt(
        &mut self,
        conjunction: &Conjunction,
        hint: &Model,
        Turn { order, explorer, splitting, .. }: &Turn,
    ) -> Interruptible<Feasibility> {
        let matrix = Matrix::new(&self.formulas, &conjunction.literals, order, &self.projections)?;
        let first = order.vars().first().copied();
        let cells = self.recall(first, conjunction, &matrix);
        let recalled = cells.len();
        let mut knowledge = Knowledge {
            implicants: Implicants::new(matrix),
            context: None,
            is_generic: false,
            cells,
        };
        let prefix = Prefix::existential(Level::new(0), order.end());
        let hints: Vec<Option<Rat>> =
            order.vars().iter().map(|&var| hint.coordinate(var).as_rational().cloned()).collect();
        let mut manner = Manner::new(order, *splitting);
        manner.keeps_cover = self.keeps_cover || is_watched();
        let sample = Sample::new(&self.projections, &mut self.points).in_manner(manner);
        let mut at =
            Exploration { hints: &hints, ..Exploration::new(&prefix, &mut knowledge, sample) };
        let outcome = explorer.decide(&mut at);
        let witness = at.witness;

        let matrix = &knowledge.implicants.matrix;
        let behind = |enclosure: &Enclosure| -> Vec<Formula> {
            charge(conjunction.literals.len());
            let literals = conjunction.literals.iter().copied();
            literals.filter(|&literal| enclosure.origins[matrix.origin(literal)]).collect()
        };
        for (cell, var) in knowledge.cells.drain(recalled..).zip(first.into_iter().cycle()) {
            self.infeasible.push_front(InfeasibleCell {
                var,
                literals: behind(&cell.enclosure),
                cell,
            });
        }
        self.infeasible.truncate(KEPT_CELLS);

        let enclosure = outcome?;
        if !enclosure.truth {
            for cell in enclosure.cells() {
                tell(Debug, |names| format!("infeasible cell {}", describe_cell(cell, names)));
            }
            if self.keeps_cover {
                self.cover = enclosure.cells().map(<[_]>::to_vec).collect();
            }
            let positions =
                behind(&enclosure).into_iter().map(|literal| conjunction.positions[&literal]);
            return Ok(Feasibility::Infeasible(positions.collect()));
        }
        let mut model = Model::default();
        for (level, &var) in order.vars().iter().enumerate() {
            model.set_real(var, witness.get(level).map_or(Real::ZERO, |at| at.value.clone()));
        }
        Ok(Feasibility::Feasible(model))
    }

    /// The infeasible cells of the lowest variable whose literals are all in the conjunction.
    fn recall(
        &self,
        first: Option<Var>,
        conjunction: &Conjunction,
        matrix: &Matrix,
    ) -> Vec<KnownCell> {
        charge(self.infeasible.len());
        let applies = |known: &&InfeasibleCell| {
            Some(known.var) == first
                && known.literals.iter().all(|literal| conjunction.positions.contains_key(literal))
        };
        let renumber = |known: &InfeasibleCell| {
            let mut cell = known.cell.clone();
            cell.enclosure.origins =
                known.literals.iter().map(|&literal| matrix.origin(literal)).collect();
            cell
        };
        self.infeasible.iter().filter(applies).map(renumber).collect()
    }
}
