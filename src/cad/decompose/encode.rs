//! A merged cell tree as a formula with indexed roots.

use rustc_hash::FxHashMap;

use crate::algebra::{Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::cad::cell::{Between, CellTree, Cut, Label, Projections, TreeNode, VariableOrder};
use crate::formula::{Formula, Formulas};

pub struct Encoder<'a> {
    pub formulas: &'a mut Formulas,
    pub order: &'a VariableOrder,
    pub projections: &'a Projections,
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
                        let guards = self.guards(Cut::around(cuts, at));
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

    /// The `wanted` leaves.
    pub fn cells(
        &mut self,
        tree: &CellTree,
        wanted: fn(Label) -> bool,
    ) -> Interruptible<Vec<(Label, Formula)>> {
        let mut cells = Vec::new();
        for leaf in tree.leaves()?.into_iter().filter(|leaf| wanted(leaf.label)) {
            spend(50 * leaf.bounds.len())?;
            let guards: Vec<Formula> =
                leaf.bounds.into_values().flat_map(|pair| self.guards(pair)).collect();
            cells.push((leaf.label, self.formulas.and(guards)));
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
