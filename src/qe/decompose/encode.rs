//! A merged cell tree as a formula with indexed roots.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::algebra::{Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::cell::{CellTree, Cut, Label, Level, Projections, TreeNode, VariableOrder};
use crate::formula::{Formula, Formulas};

pub struct Encoder<'a> {
    pub formulas: &'a mut Formulas,
    pub order: &'a VariableOrder,
    pub projections: &'a Projections,
}

/// The cuts below and above a child.
type Between = [Option<Cut>; 2];

fn between(cuts: &[Cut], child: usize) -> Between {
    [child.checked_sub(1).map(|below| cuts[below]), cuts.get(child).copied()]
}

impl Encoder<'_> {
    /// Describes, for each subtree, its true or its false side, whichever takes fewer atoms.
    pub fn smaller_sides(&mut self, tree: &CellTree) -> Interruptible<Formula> {
        // Each subtree's formula, with its number of atoms.
        let mut encoded: FxHashMap<usize, (Formula, usize)> = FxHashMap::default();
        for id in tree.reachable().into_iter().rev() {
            let (cuts, children) = match &tree.nodes[id.0] {
                TreeNode::Leaf(label) => {
                    encoded.insert(id.0, (Formula::constant(*label == Some(true)), 0));
                    continue;
                }
                TreeNode::Split { cuts, children, .. } => (cuts, children),
            };
            spend(50 * children.len())?;
            let [holds, fails] = [true, false].map(|side| {
                let (mut cases, mut atoms) = (Vec::new(), 0);
                for (at, child) in children.iter().enumerate() {
                    if !matches!(tree.nodes[child.0], TreeNode::Leaf(label) if label != Some(side))
                    {
                        let (inner, inner_atoms) = encoded[&child.0];
                        let guards = self.guards(between(cuts, at));
                        atoms += guards.len() + inner_atoms;
                        cases.push(
                            self.formulas.and(guards.into_iter().chain([inner.negated_if(!side)])),
                        );
                    }
                }
                (self.formulas.or(cases).negated_if(!side), atoms)
            });
            encoded.insert(id.0, if fails.1 < holds.1 { fails } else { holds });
        }
        Ok(encoded[&CellTree::ROOT.0].0)
    }

    /// One disjunct for each true leaf.
    pub fn true_cells(&mut self, tree: &CellTree) -> Interruptible<Formula> {
        let cells = self.cells(tree, |label| label == Some(true))?;
        Ok(self.formulas.or(cells.into_iter().map(|(_, cell)| cell)))
    }

    /// The `wanted` leaves. Cells nest, so the innermost bounds on each level describe a leaf.
    pub fn cells(
        &mut self,
        tree: &CellTree,
        wanted: fn(Label) -> bool,
    ) -> Interruptible<Vec<(Label, Formula)>> {
        let mut cells = Vec::new();
        let mut pending = vec![(CellTree::ROOT, BTreeMap::<Level, Between>::new())];
        while let Some((id, bounds)) = pending.pop() {
            spend(50 * bounds.len())?;
            match &tree.nodes[id.0] {
                &TreeNode::Leaf(label) if wanted(label) => {
                    let guards: Vec<Formula> =
                        bounds.into_values().flat_map(|pair| self.guards(pair)).collect();
                    cells.push((label, self.formulas.and(guards)));
                }
                TreeNode::Leaf(_) => {}
                TreeNode::Split { level, cuts, children } => {
                    for (at, &child) in children.iter().enumerate().rev() {
                        let mut bounds = bounds.clone();
                        let (outer, [lower, upper]) =
                            (bounds.entry(*level).or_default(), between(cuts, at));
                        *outer = [lower.or(outer[0]), upper.or(outer[1])];
                        pending.push((child, bounds));
                    }
                }
            }
        }
        Ok(cells)
    }

    /// The atoms that place a point between two cuts.
    fn guards(&mut self, [lower, upper]: Between) -> Vec<Formula> {
        let below =
            |cut: Cut| if cut.bound.closed { SignSet::NONPOSITIVE } else { SignSet::NEGATIVE };
        match (lower, upper) {
            (Some(lower), Some(upper)) if lower.bound.root == upper.bound.root => {
                vec![self.compare(lower, !below(lower) & below(upper))]
            }
            _ => {
                let sides =
                    [lower.map(|cut| (cut, !below(cut))), upper.map(|cut| (cut, below(cut)))];
                sides.into_iter().flatten().map(|(cut, signs)| self.compare(cut, signs)).collect()
            }
        }
    }

    /// States that the variable of a cut, less its root, has a sign in `signs`.
    fn compare(&mut self, cut: Cut, signs: SignSet) -> Formula {
        let root = cut.bound.root;
        let poly = self.order.to_variables(&self.projections.data(root.factor).poly);
        match cut.slope {
            Some(Sign::Negative) => self.formulas.constraint(&poly, -signs),
            Some(_) => self.formulas.constraint(&poly, signs),
            None => self.formulas.root(
                self.order.vars()[root.factor.level.index()],
                &poly,
                root.index,
                signs,
            ),
        }
    }
}
