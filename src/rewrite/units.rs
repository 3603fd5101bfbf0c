//! Unit propagation: replaces subformulas whose truth follows from the Boolean structure.

use rustc_hash::{FxHashMap, FxHashSet};

use super::restore::{Reduction, Step};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Node, PolyId};

/// A disjunction that has to hold.
struct Clause {
    operands: Vec<Formula>,
    /// How many operands are not yet known to be false.
    open: usize,
}

#[derive(Default)]
struct Propagation {
    forced: FxHashSet<Formula>,
    pending: Vec<Formula>,
    clauses: Vec<Clause>,
    /// The clauses that lose an operand when a formula is forced.
    watchers: FxHashMap<Formula, Vec<usize>>,
}

impl Propagation {
    /// The formulas that `root` forces, or `None` if they contradict each other.
    fn run(formulas: &Formulas, root: Formula) -> Interruptible<Option<FxHashSet<Formula>>> {
        let mut state = Propagation { pending: vec![root], ..Propagation::default() };
        while let Some(formula) = state.pending.pop() {
            spend(8)?;
            if formula == Formula::FALSE || state.forced.contains(&!formula) {
                return Ok(None);
            }
            if state.forced.insert(formula) {
                for clause in state.watchers.remove(&formula).unwrap_or_default() {
                    state.clauses[clause].open -= 1;
                    state.force_last_operand(clause);
                }
                state.open(formulas.node(formula), formula.is_negated());
            }
        }
        Ok(Some(state.forced))
    }

    fn open(&mut self, node: &Node, negated: bool) {
        match *node {
            Node::And(ref operands) if negated => self.add(operands.iter().map(|&at| !at)),
            Node::And(ref operands) => self.pending.extend(operands),
            Node::Xor([a, b]) => {
                self.add([a, b.negated_if(negated)]);
                self.add([!a, !b.negated_if(negated)]);
            }
            Node::Ite([test, a, b]) => {
                self.add([!test, a.negated_if(negated)]);
                self.add([test, b.negated_if(negated)]);
            }
            _ => {}
        }
    }

    fn add(&mut self, operands: impl IntoIterator<Item = Formula>) {
        let operands = operands.into_iter().filter(|&operand| !self.forced.contains(&!operand));
        let operands: Vec<Formula> = operands.collect();
        let clause = self.clauses.len();
        for &operand in &operands {
            self.watchers.entry(!operand).or_default().push(clause);
        }
        self.clauses.push(Clause { open: operands.len(), operands });
        self.force_last_operand(clause);
    }

    fn force_last_operand(&mut self, clause: usize) {
        let Clause { operands, open: 0 | 1 } = &self.clauses[clause] else { return };
        let last = operands.iter().find(|&&operand| !self.forced.contains(&!operand));
        self.pending.push(last.copied().unwrap_or(Formula::FALSE));
    }
}

/// Asserts each forced subformula once, and replaces its other occurrences by its truth.
pub(super) fn propagate_units(
    formulas: &mut Formulas,
    reduction: &mut Reduction,
) -> Interruptible<()> {
    let Some(forced) = Propagation::run(formulas, reduction.formula)? else {
        reduction.formula = Formula::FALSE;
        return Ok(());
    };
    let signs = forced_signs(formulas, &forced);
    let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
    let mut kept = Vec::new();
    for node in formulas.descendants(&[reduction.formula]) {
        spend(10)?;
        let rebuilt = formulas.with_children(node, |child| {
            images.get(&child.positive()).map_or(child, |at| at.negated_if(child.is_negated()))
        });
        let truth = [true, false].into_iter().find(|&is| forced.contains(&node.negated_if(!is)));
        match (truth, formulas.node(node)) {
            (Some(truth), Node::Bool(var)) => reduction.steps.push(Step::Bool(*var, truth)),
            (Some(truth), _) => kept.push(rebuilt.negated_if(!truth)),
            (None, _) => {}
        }
        let truth = truth.or_else(|| truth_by_signs(formulas.node(node), &signs));
        let image = truth.map_or(rebuilt, Formula::constant);
        if image != node {
            images.insert(node, image);
        }
    }
    reduction.formula = formulas.and(kept);
    Ok(())
}

/// An equivalent of a formula without Boolean variables, in which no forced subformula occurs again.
pub fn propagated(formulas: &mut Formulas, formula: Formula) -> Interruptible<Formula> {
    let mut reduction = Reduction::identity(formula);
    loop {
        let old = reduction.formula;
        propagate_units(formulas, &mut reduction)?;
        debug_assert!(reduction.steps.is_empty());
        if formulas.descendants(&[reduction.formula]).len() >= formulas.descendants(&[old]).len() {
            return Ok(reduction.formula);
        }
    }
}

fn forced_signs(formulas: &Formulas, forced: &FxHashSet<Formula>) -> FxHashMap<PolyId, SignSet> {
    let mut signs = FxHashMap::default();
    for &formula in forced {
        if let Node::Atom(atom) = formulas.node(formula) {
            let stated = SignSet::from(atom.sign);
            let known = signs.entry(atom.poly).or_insert(SignSet::ANY);
            *known = *known & if formula.is_negated() { !stated } else { stated };
        }
    }
    signs
}

fn truth_by_signs(node: &Node, signs: &FxHashMap<PolyId, SignSet>) -> Option<bool> {
    let Node::Atom(atom) = node else { return None };
    let known = *signs.get(&atom.poly)?;
    let possible = known.contains(atom.sign);
    (!possible || known == atom.sign.into()).then_some(possible)
}
