//! Eliminates from blocks that are conjunctions of linear constraints, by projecting their polyhedra.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::quantifiers::{Reach, replace_nodes, strip_existentials};
use crate::algebra::SignSet;
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Node};
use crate::quantifiers::polyhedra::Projection;

/// It can go on after a stop.
pub struct Polyhedra {
    formula: Formula,
    /// The block in hand, the conjuncts that stay, and the projection of the others.
    current: Option<(Formula, Vec<Formula>, Projection)>,
}

impl Polyhedra {
    pub fn new(formula: Formula) -> Polyhedra {
        Polyhedra { formula, current: None }
    }

    /// An equivalent formula without quantifiers, or `None` if some block is of another kind.
    pub fn eliminate(&mut self, formulas: &mut Formulas) -> Interruptible<Option<Formula>> {
        loop {
            if let Some((block, outside, projection)) = &mut self.current {
                let facets = projection.constraints()?;
                let mut parts = outside.clone();
                parts.extend(
                    facets.iter().map(|facet| formulas.constraint(&facet.poly, facet.signs)),
                );
                let results = FxHashMap::from_iter([(*block, formulas.and(parts))]);
                self.formula = replace_nodes(formulas, self.formula, results)?;
                self.current = None;
            }
            let mut nodes = formulas.descendants(&[self.formula]).into_iter();
            let Some(block) = nodes.find(|&node| matches!(formulas.node(node), Node::Exists(..)))
            else {
                return Ok(Some(self.formula));
            };
            let (binder, body) = strip_existentials(formulas, block, Reach::Conjunctions)?;
            let conjuncts = formulas.conjuncts(&[body]);
            let vars = |part| formulas.free_variables(&[part]).reals;
            let is_bound = |part| vars(part).iter().any(|var| binder.reals.contains(var));
            let convex = |part| {
                formulas
                    .as_constraint(part)
                    .filter(|of| of.poly.is_linear() && of.signs != SignSet::NONZERO)
            };
            let bound = conjuncts.iter().copied().filter(|&part| is_bound(part)).collect_vec();
            if !binder.bools.is_empty() || bound.iter().any(|&part| convex(part).is_none()) {
                return Ok(None);
            }
            // Constraints on the parameters may cut off most facets of the others.
            let space = formulas.free_variables(&bound).reals;
            let (inside, outside): (Vec<_>, Vec<_>) = conjuncts
                .iter()
                .partition(|&&part| convex(part).is_some() && vars(part).is_subset(&space));
            let constraints = inside.into_iter().filter_map(convex).collect_vec();
            self.current = Some((block, outside, Projection::new(&constraints, &binder.reals)?));
        }
    }
}
