//! The single cell around a point.

use super::instance::{Instance, Shape};
use super::prenex::{Prenex, Proxies};
use super::restarts::{Equations, Restarts, Turn};
use crate::algebra::{Point, Poly, Var};
use crate::budget::Interruptible;
use crate::cad::cell::{Orders, PointCache, Projections, Sides, Slice};
use crate::cad::nucad::single_cell;
use crate::formula::{Formula, Formulas, Model, Node};
use crate::schedule::Strategy;

/// A cell on which a formula has one truth value.
pub struct SingleCell {
    pub sides: Sides,
    pub truth: bool,
    /// The atoms that the claim rests on, unless the formula had to be rewritten for the engine.
    pub atoms: Option<Vec<Formula>>,
    /// The irreducible polynomials that it keeps invariant, highest level first.
    pub projection: Vec<Poly>,
}

/// The cell around the values that `point` has for the variables in `blocks`, lowest first. Within a block the strategy
/// chooses the order. Other free variables are existential. Those that are Boolean must not occur.
pub fn cell_around(
    formulas: &mut Formulas,
    formula: Formula,
    (mut blocks, point): (Vec<Vec<Var>>, &Model),
    (projections, cache): (&Projections, &mut PointCache),
    strategy: Strategy,
) -> Interruptible<SingleCell> {
    let proxied = Proxies::default().apply(formulas, formula)?;
    let (mut prenex, given) = (Prenex::new(formulas, proxied)?, blocks.concat());
    prenex.parameters.retain(|var| !given.contains(var));
    prenex.close();
    blocks.extend(prenex.blocks.iter().map(|(_, vars)| vars.clone()));
    let mut turns = Restarts::for_conjunction(Orders::new(formulas, &[prenex.matrix], blocks));
    let (is_verbatim, count) = (prenex.matrix == formula, given.len());
    let shape = Shape::Prenex(Prenex { parameters: given, ..prenex });
    turns.run(strategy, |turn| {
        let turn = Turn { equations: Equations::Nothing, order: turn.order.clone(), ..*turn };
        let mut instance = Instance::new(formulas, &shape, Formula::TRUE, &turn, projections)?;
        let matrix = instance.knowledge.implicants.matrix.clone();
        let has_atoms = is_verbatim && instance.order == turn.order;
        let mut at = instance.exploration(projections, cache);
        for &var in &turn.order.vars()[..count] {
            at.sample.push_value(point.coordinate(var).clone());
        }
        let enclosure = turn.explorer.decide(&mut at)?;
        let is_origin = |&atom: &Formula| {
            matches!(formulas.node(atom), Node::Atom(_) | Node::Root(_))
                && enclosure.origins[matrix.origin(atom)]
        };
        let atoms = has_atoms
            .then(|| formulas.descendants(&[formula]).into_iter().filter(is_origin).collect());
        let (truth, sample) = (enclosure.truth, &mut at.sample);
        let slices = single_cell(enclosure, sample)?;
        let factors = slices.iter().rev().flat_map(Slice::factors);
        let projection = factors.map(|factor| sample.poly_of(factor)).collect();
        Ok(SingleCell {
            sides: sample.sides(slices.iter().map(Slice::interval)),
            truth,
            atoms,
            projection,
        })
    })
}
