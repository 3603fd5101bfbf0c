//! Bounds on the truth of a formula in which some comparisons are undefined.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Node};

impl Lowering {
    /// For each of `roots`, a formula that implies it whatever the undefined comparisons yield.
    /// This is Kleene's three-valued logic.
    pub fn certainly(&mut self, roots: &[Formula]) -> Interruptible<Vec<Formula>> {
        if self.undefined.is_empty() {
            return Ok(roots.to_vec());
        }
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        let image = |images: &FxHashMap<_, _>, formula| *images.get(&formula).unwrap_or(&formula);
        for formula in self.formulas.descendants(roots) {
            spend(10)?;
            let children = self.formulas.node(formula).children();
            if self.undefined.contains(&formula) {
                images.extend([(formula, Formula::FALSE), (!formula, Formula::FALSE)]);
            } else if children.iter().any(|child| images.contains_key(child)) {
                let [holds, fails] = self.join_certainly(formula, |child| image(&images, child));
                images.extend([(formula, holds), (!formula, fails)]);
            }
        }
        Ok(roots.iter().map(|&root| image(&images, root)).collect())
    }

    /// For each of `roots`, a formula that it implies whatever the undefined comparisons yield.
    pub fn possibly(&mut self, roots: &[Formula]) -> Interruptible<Vec<Formula>> {
        let negate = |formulas: &[Formula]| formulas.iter().map(|&f| !f).collect::<Vec<_>>();
        Ok(negate(&self.certainly(&negate(roots))?))
    }

    /// Where a node certainly holds, and where it certainly fails, from the same for its children.
    fn join_certainly(
        &mut self,
        formula: Formula,
        sure: impl Fn(Formula) -> Formula,
    ) -> [Formula; 2] {
        let formulas = &mut self.formulas;
        let [condition, then, otherwise] = match *formulas.node(formula) {
            Node::Xor([a, b]) => [a, !b, b],
            Node::Ite(operands) => operands,
            _ => {
                let holds = formulas.with_children(formula, &sure);
                return [holds, !formulas.with_children(formula, |child| !sure(!child))];
            }
        };
        [false, true].map(|negate| {
            let branches = [(condition, then), (!condition, otherwise)];
            let cases = branches
                .map(|(guard, value)| formulas.and([sure(guard), sure(value.negated_if(negate))]));
            formulas.or(cases)
        })
    }
}
