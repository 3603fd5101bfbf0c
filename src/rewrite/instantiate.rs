//! Puts the values of a model into a formula.

use rustc_hash::FxHashMap;

use crate::algebra::{Point, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model, Node, Variables};

impl Formulas {
    /// `formula` with the values of `model` for `vars`. A fresh variable is pinned to each irrational value.
    pub fn instantiate(
        &mut self,
        formula: Formula,
        vars: &Variables,
        model: &Model,
    ) -> Interruptible<Formula> {
        let mut parts = Vec::new();
        let mut pinned: FxHashMap<Var, Var> = FxHashMap::default();
        for &var in vars.reals.iter().filter(|&&var| model.coordinate(var).as_rational().is_none())
        {
            let fresh = self.fresh_real();
            pinned.insert(var, fresh);
            parts.push(self.has_value(fresh, model.coordinate(var))?);
        }
        let value = |var| vars.reals.contains(&var).then(|| model.coordinate(var).as_rational())?;
        parts.push(self.rewrite(formula, |formulas, node| match *formulas.node(node) {
            Node::Bool(var) if vars.bools.contains(&var) => Ok(Formula::constant(model.bool(var))),
            Node::Atom(atom) => {
                let poly = formulas.poly(atom.poly).specialize(value)?;
                let poly = poly.rename(|var| pinned.get(&var).copied().unwrap_or(var));
                Ok(formulas.constraint(&poly, atom.sign.into()))
            }
            _ => Ok(node),
        })?);
        Ok(self.and(parts))
    }
}
