//! Decides linear sentences with any alternation, by a game of one solver for each block (Bjørner and Janota).
//!
//! A player is told only the truth of some atoms over the outer variables. If it wins, model-based
//! projection says where else it does. If it loses, the atoms that it failed on say so.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::model_projection::{implicant, project};
use super::prefix::Layer;
use crate::budget::Interruptible;
use crate::formula::{Binder, Formula, Formulas, Model, Node};
use crate::quantifiers::tuning::GAME_ALTERNATIONS;
use crate::schedule::Strategy;
use crate::smt::Search;

/// Literals over the outer variables.
type Cube = Vec<Formula>;

/// Tries to make one block true. What it learns outlasts a stop.
pub struct Player {
    binder: Binder,
    skeleton: Formula,
    /// Each proxy of the skeleton, with the player that has to lose for it to hold.
    opponents: Vec<(Formula, Player)>,
    /// The skeleton, and the cubes in which an opponent wins.
    assertions: Vec<Formula>,
    /// The atoms over outer variables that its wins have depended on.
    atoms: IndexSet<Formula, FxBuildHasher>,
    search: Search,
}

impl Player {
    /// `None` unless the formula is linear.
    pub fn new(formulas: &mut Formulas, formula: Formula) -> Interruptible<Option<Player>> {
        let is_linear = formulas.atom_polys(&[formula]).iter().all(|poly| poly.is_linear());
        if is_linear { Player::nested(formulas, formula, GAME_ALTERNATIONS) } else { Ok(None) }
    }

    fn nested(
        formulas: &mut Formulas,
        formula: Formula,
        room: usize,
    ) -> Interruptible<Option<Player>> {
        let Some(Layer { binder, skeleton, blocks }) =
            Layer::of(formulas, formula)?.filter(|_| room > 0)
        else {
            return Ok(None);
        };
        let mut opponents = Vec::new();
        for (proxy, block) in blocks {
            let Some(opponent) = Player::nested(formulas, block, room - 1)? else {
                return Ok(None);
            };
            opponents.push((formulas.bool(proxy), opponent));
        }
        let (atoms, search) = Default::default();
        Ok(Some(Player { binder, skeleton, opponents, assertions: vec![skeleton], atoms, search }))
    }

    /// Values of the free variables that make the formula true.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        Ok(self.play(formulas, &[], strategy)?.ok().map(|(model, _)| model))
    }

    /// A model within `cube`, and literals that imply the body of the block; or a part of `cube` in which it is false.
    fn play(
        &mut self,
        formulas: &mut Formulas,
        cube: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Result<(Model, Vec<Formula>), Cube>> {
        'moves: loop {
            let Some(model) =
                self.search.check(formulas, &[&self.assertions[..], cube].concat(), strategy)?
            else {
                let failed = match cube {
                    [] => None,
                    _ => self.search.failed_assumptions(
                        formulas,
                        &self.assertions,
                        cube,
                        strategy,
                    )?,
                };
                return Ok(Err(failed.into_iter().flatten().map(|at| cube[at]).collect()));
            };
            let mut literals = implicant(formulas, self.skeleton, &model)?;
            for (proxy, opponent) in &mut self.opponents {
                let Some(at) = literals.iter().position(|literal| literal == proxy) else {
                    continue;
                };
                let as_holds =
                    |&atom: &Formula| Ok(atom.negated_if(!model.satisfies(formulas, &[atom])?));
                let told = opponent.atoms.iter().map(as_holds).collect::<Interruptible<Cube>>()?;
                match opponent.play(formulas, &told, strategy)? {
                    Ok((reply, reasons)) => {
                        let win = opponent.generalise(formulas, &reasons, &reply)?;
                        let lost = formulas.and(win.into_iter().chain([*proxy]));
                        self.assertions.push(!lost);
                        continue 'moves;
                    }
                    Err(reasons) => drop(literals.splice(at..=at, reasons)),
                }
            }
            return Ok(Ok((model, literals)));
        }
    }

    /// A cube around `model` in which some values of its variables satisfy the `literals`.
    fn generalise(
        &mut self,
        formulas: &mut Formulas,
        literals: &[Formula],
        model: &Model,
    ) -> Interruptible<Cube> {
        let mut constraints =
            literals.iter().filter_map(|&literal| formulas.as_constraint(literal)).collect_vec();
        for &var in &self.binder.reals {
            constraints = project(constraints, var, model)?.into_iter().unique().collect();
        }
        let is_outer = |&literal: &Formula| matches!(formulas.node(literal), Node::Bool(var) if !self.binder.bools.contains(var));
        let mut cube = literals.iter().copied().filter(is_outer).collect_vec();
        cube.extend(constraints.iter().map(|of| formulas.constraint(&of.poly, of.signs)));
        self.atoms.extend(cube.iter().map(|literal| literal.positive()));
        Ok(cube)
    }
}
