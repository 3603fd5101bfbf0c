//! The order in which a covering gives values to the variables.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Sign, Var};
use crate::budget::{Interruptible, spend};
use crate::cad::cell::Orders;
use crate::formula::{Formula, Node};
use crate::proof::logic::Logic;

/// The variables of the quantifiers that follow each other at the top of `formula`, how many quantifiers those are,
/// and what is inside them.
pub fn block(logic: &Logic, formula: Formula) -> (Vec<Var>, usize, Formula) {
    let (mut vars, mut count, mut body) = (Vec::new(), 0, formula);
    while let Some((own, inner)) = logic.quantifier(body).filter(|_| !body.is_negated()) {
        vars.extend(own);
        (count, body) = (count + 1, inner);
    }
    (vars, count, body)
}

/// The place of each variable of `root` in one of a sequence of orders, of which Brown's is the first.
pub fn ranks(
    logic: &Logic,
    root: Formula,
    free: &[Var],
    attempt: usize,
) -> Interruptible<FxHashMap<Var, usize>> {
    let (mut blocks, mut equations) = (vec![free.to_vec()], Vec::new());
    for formula in logic.formulas.descendants(&[root]).into_iter().rev() {
        match logic.formulas.node(formula) {
            Node::Atom(atom) if atom.sign == Sign::Zero => {
                equations.push(logic.formulas.poly(atom.poly).vars())
            }
            Node::Exists(..) => {
                let mut vars = block(logic, formula).0;
                vars.retain(|var| !blocks.iter().flatten().contains(var));
                blocks.push(vars);
            }
            _ => {}
        }
    }
    let base = Orders::new(&logic.formulas, &[root], blocks.clone()).nth(attempt + 1, 0);
    let mut ranks = FxHashMap::default();
    for mut pending in blocks {
        pending.sort_by_key(|&var| base.level(var));
        while !pending.is_empty() {
            spend(5 * pending.len() * equations.len())?;
            // An equation leaves its last variable only a few values, so that one follows the others at once. Every
            // other order also heads for the equation that lacks the fewest.
            let horizon = if attempt.is_multiple_of(2) { 2 } else { usize::MAX };
            let lacking =
                |vars: &Vec<Var>| vars.iter().filter(|var| !ranks.contains_key(*var)).count();
            let distance = |var: &Var| {
                let own = equations.iter().filter(|vars| vars.contains(var));
                own.map(lacking).fold(horizon, usize::min)
            };
            let next = pending.iter().map(distance).position_min().unwrap_or(0);
            ranks.insert(pending.remove(next), ranks.len());
        }
    }
    Ok(ranks)
}
