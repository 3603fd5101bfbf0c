//! The cells of a formula, for those who study the algorithm. The assertions play no part.

use itertools::Itertools;

use super::Context;
use super::elimination::Bounds;
use crate::algebra::Real;
use crate::cad::cell::{PointCache, Projections, Side};
use crate::cad::decompose::{Content, Merging, Survey, cell_around};
use crate::formula::{Formula, Model};
use crate::schedule::Engine;
use crate::term::{Attempt, Lowering, Op, Reason, Sort, TermId, Terms, Traits};

/// A [`Survey`] in terms.
pub struct Tree {
    pub engine: Engine,
    pub order: Vec<TermId>,
    /// Each with its depth and its bounds.
    pub nodes: Vec<(usize, TermId, Content)>,
    pub formula: Option<TermId>,
}

/// The single cell around a point.
pub struct Cell {
    pub formula: TermId,
    pub truth: bool,
    /// It holds on the cell, and gives the formula that truth value.
    pub implicant: TermId,
    pub projection: Vec<TermId>,
}

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// Why `term` has no cells, or none around a point with values for these `constants`.
    pub fn obstacle_to_cells(&self, term: TermId, constants: Option<&[TermId]>) -> Option<String> {
        let (terms, own) = (&self.terms, self.terms.constants(term));
        let is_real =
            |&constant: &TermId| terms.is_constant(constant) && terms.sort(constant) == Sort::Real;
        if terms.has(term, Traits::MIXED | Traits::FOREIGN | Traits::TRANSCENDENTAL)
            || !own.iter().all(is_real)
        {
            return Some("only an algebraic formula over real constants has cells".into());
        }
        let constants = constants?;
        if !constants.iter().all(is_real) || !constants.iter().all_unique() {
            return Some("a point gives values to different real constants".into());
        }
        let missing = own.into_iter().find(|constant| !constants.contains(constant))?;
        Some(format!("the point has no value for {}", terms.name(missing)?))
    }

    pub fn tree(&mut self, term: TermId, merging: Merging) -> Attempt<Tree> {
        let (mut lowering, formula) = self.lower_exactly(term)?;
        let survey =
            Survey::new(&mut lowering.formulas, formula, merging, self.options.strategy())?;
        let order = survey.order.iter().filter_map(|&var| lowering.source(var)).collect();
        let mut nodes = Vec::new();
        for node in survey.nodes {
            nodes.push((
                node.depth,
                raise_cell(&mut lowering, &mut self.terms, &node.sides)?,
                node.content,
            ));
        }
        let formula = survey.formula.map(|formula| self.report(&lowering, formula)).transpose()?;
        Ok(Tree { engine: survey.engine, order, nodes, formula })
    }

    /// Unless the options fix an order, it is that of the `point`.
    pub fn cell(&mut self, term: TermId, point: &[(TermId, Real)]) -> Attempt<Cell> {
        let (mut lowering, formula) = self.lower_exactly(term)?;
        let (strategy, mut model, mut vars) =
            (self.options.strategy(), Model::default(), Vec::new());
        for (constant, value) in point {
            for var in lowering.variables(&[*constant]).reals {
                model.set_real(var, value.clone());
                vars.push(var);
            }
        }
        let blocks = match strategy.order {
            Some(_) => vec![vars.into_iter().sorted().collect()],
            None => vars.into_iter().map(|var| vec![var]).collect(),
        };
        let caches = (&Projections::default(), &mut PointCache::default());
        let cell =
            cell_around(&mut lowering.formulas, formula, (blocks, &model), caches, strategy)?;
        let formula = raise_cell(&mut lowering, &mut self.terms, &cell.sides)?;
        let mut literals = Vec::new();
        for &atom in cell.atoms.iter().flatten() {
            let literal = atom.negated_if(!model.satisfies(&lowering.formulas, &[atom])?);
            literals.push(lowering.raise(&mut self.terms, literal)?);
        }
        let implicant = cell.atoms.map_or(formula, |_| self.terms.junction(Op::And, &literals));
        let polys = cell.projection.iter().map(|poly| lowering.raise_poly(&mut self.terms, poly));
        Ok(Cell { formula, truth: cell.truth, implicant, projection: polys.try_collect()? })
    }

    /// A formula over the constants of `term` alone. It fails if an operation in it may be undefined.
    fn lower_exactly(&self, term: TermId) -> Attempt<(Lowering, Formula)> {
        let mut lowering = Lowering::default();
        let Bounds { certain, possible, auxiliaries } =
            Bounds::new(&mut lowering, &self.terms, term)?;
        if certain != possible {
            return Err(Reason::undefined(&self.terms, &[term]));
        }
        let formula = lowering.formulas.exists(auxiliaries, certain);
        lowering.formulas.note_size(formula);
        Ok((lowering, formula))
    }
}

/// The conjunction of `sides`, in their order.
pub(super) fn raise_cell(
    lowering: &mut Lowering,
    terms: &mut Terms,
    sides: &[Side],
) -> Attempt<TermId> {
    let mut bounds = Vec::new();
    for side in sides {
        let formula = side.formula(&mut lowering.formulas);
        bounds.push(lowering.raise(terms, formula)?);
    }
    Ok(terms.junction(Op::And, &bounds))
}
