//! From a conjunction of literals to a `cover` step.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::factors::Factors;
use super::halt::Halt;
use super::order::ranks;
use super::sample::Sample;
use super::search::CellSearch;
use crate::algebra::Var;
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Model, Node};
use crate::proof::limits::MAX_VARIABLES;
use crate::proof::logic::Logic;
use crate::proof::steps::{Rule, Tree};
use crate::proof::tuning::COVER_DEPTH;

pub enum Covering {
    /// A clause of negated literals, and why it is true.
    Refutes(Vec<Formula>, Rule),
    Satisfiable,
    TooLarge,
}

#[derive(Default)]
pub struct Coverings {
    factors: Factors,
    /// The values that are tried first.
    pub hints: Model,
}

impl Coverings {
    /// Decides a conjunction in the order of the variables that has this number.
    pub fn refute(
        &mut self,
        logic: &mut Logic,
        literals: &[Formula],
        order: usize,
    ) -> Interruptible<Covering> {
        let root = logic.and(literals.iter().copied());
        let Some(free) = free_variables(logic, root)? else { return Ok(Covering::TooLarge) };
        let ranks = ranks(logic, root, &free[&root.positive()], order)?;
        let vars = free[&root.positive()].iter().copied().sorted_by_key(|var| ranks[var]);
        let (vars, all) = (vars.collect_vec(), ranks.keys().copied().sorted().collect());
        let sample = Sample::new(&mut self.factors);
        let mut search = CellSearch::new(logic, sample, &self.hints, free, ranks);
        let shown = match search.solve(root, &vars) {
            Ok(shown) => shown,
            Err(Halt::PastDegree) => return Ok(Covering::TooLarge),
            Err(Halt::Stopped(stop)) => return Err(stop),
        };
        if shown.truth {
            return Ok(Covering::Satisfiable);
        }
        let mut clause = BTreeSet::new();
        match literals.contains(&root) {
            true => _ = clause.insert(!root),
            false => picked(&shown.tree, &mut clause),
        }
        Ok(Covering::Refutes(clause.into_iter().collect(), Rule::Cover(all, shown.tree)))
    }
}

/// The disjuncts that the cells of the outermost lines show.
fn picked(tree: &Tree, found: &mut BTreeSet<Formula>) {
    match tree {
        Tree::Line(_, cells) => cells.iter().for_each(|cell| picked(&cell.inside, found)),
        Tree::Pick(disjunct, _) => _ = found.insert(*disjunct),
        _ => {}
    }
}

/// Those of each node below `root`. `None` if the formula is too deep, or has too many variables.
fn free_variables(
    logic: &Logic,
    root: Formula,
) -> Interruptible<Option<FxHashMap<Formula, Vec<Var>>>> {
    if logic.variables(&[root]).len() > MAX_VARIABLES || logic.nesting(&[root]) > COVER_DEPTH {
        return Ok(None);
    }
    let mut free: FxHashMap<Formula, Vec<Var>> = FxHashMap::default();
    for formula in logic.formulas.descendants(&[root]) {
        let node = logic.formulas.node(formula);
        let children = node.children().iter().map(|child| child.positive());
        spend(20 + 20 * children.len())?;
        let inner = children.flat_map(|child| &free[&child]).copied().sorted().dedup();
        let own = match node {
            Node::Atom(atom) => logic.formulas.poly(atom.poly).vars(),
            Node::Exists(binder, _) => inner.filter(|var| !binder.reals.contains(var)).collect(),
            _ => inner.collect(),
        };
        free.insert(formula, own);
    }
    Ok(Some(free))
}
