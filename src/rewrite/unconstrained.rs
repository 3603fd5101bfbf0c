//! Removes variables that can make all their atoms true, whatever the values of the others.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::restore::{Reduction, Step};
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Integers, Node};

/// What a variable can do for one literal.
#[derive(Clone, Copy)]
struct Influence {
    /// The literal holds for all large values.
    holds_above: bool,
    /// The literal holds for all small values.
    holds_below: bool,
    /// The polynomial takes every value.
    is_onto: bool,
}

/// The literals of a variable, and counts of those that are left.
#[derive(Default)]
struct Usage {
    literals: Vec<(Formula, Influence)>,
    left: isize,
    failing_above: isize,
    failing_below: isize,
}

impl Usage {
    fn count(&mut self, influence: Influence, change: isize) {
        self.left += change;
        self.failing_above += change * isize::from(!influence.holds_above);
        self.failing_below += change * isize::from(!influence.holds_below);
    }

    fn is_promising(&self) -> bool {
        self.left == 1 || (self.left > 0 && self.failing_above.min(self.failing_below) == 0)
    }
}

/// The formula is monotone in its literals, so those that a variable can satisfy at once become true.
pub(super) fn drop_unconstrained(
    formulas: &mut Formulas,
    reduction: &mut Reduction,
    integers: &Integers,
) -> Interruptible<()> {
    let leaves = formulas.signed_leaves(reduction.formula);
    let mut satisfied = pure_booleans(formulas, &leaves, &mut reduction.steps);
    let mut usages: IndexMap<Var, Usage, FxBuildHasher> = IndexMap::default();
    for &literal in &leaves {
        for (var, influence) in influences(formulas, literal)? {
            let usage = usages.entry(var).or_default();
            usage.literals.push((literal, influence));
            usage.count(influence, 1);
        }
    }
    let frozen = formulas.root_variables(reduction.formula);
    let mut pending: Vec<Var> = usages.keys().copied().collect();
    while let Some(var) = pending.pop() {
        spend(5)?;
        let usage = &mut usages[&var];
        if !usage.is_promising() || frozen.contains(&var) {
            continue;
        }
        usage.literals.retain(|(literal, _)| !satisfied.contains(literal));
        let Some(step) = satisfying_step(formulas, var, usage, integers) else { continue };
        reduction.steps.push(step);
        for (literal, _) in std::mem::take(&mut usage.literals) {
            satisfied.insert(literal);
            for (other, influence) in influences(formulas, literal)? {
                usages[&other].count(influence, -1);
                pending.push(other);
            }
        }
    }
    if !satisfied.is_empty() {
        reduction.formula = formulas.rewrite(reduction.formula, |_, node| {
            let holds = |&truth: &bool| satisfied.contains(&node.negated_if(!truth));
            Ok([true, false].into_iter().find(holds).map_or(node, Formula::constant))
        })?;
    }
    Ok(())
}

fn pure_booleans(
    formulas: &Formulas,
    leaves: &[Formula],
    steps: &mut Vec<Step>,
) -> FxHashSet<Formula> {
    let all: FxHashSet<Formula> = leaves.iter().copied().collect();
    let mut pure = FxHashSet::default();
    for &leaf in leaves.iter().filter(|&&leaf| !all.contains(&!leaf)) {
        if let Node::Bool(var) = formulas.node(leaf) {
            steps.push(Step::Bool(*var, !leaf.is_negated()));
            pure.insert(leaf);
        }
    }
    pure
}

fn satisfying_step(
    formulas: &Formulas,
    var: Var,
    usage: &Usage,
    integers: &Integers,
) -> Option<Step> {
    let polys = || -> Vec<Poly> {
        let literals = usage.literals.iter();
        literals.filter_map(|&(literal, _)| Some(formulas.as_constraint(literal)?.poly)).collect()
    };
    match usage.literals[..] {
        _ if usage.failing_above == 0 => Some(Step::Above(var, polys())),
        _ if usage.failing_below == 0 => Some(Step::Below(var, polys())),
        [(literal, influence)] if influence.is_onto && !integers.contains(var) => {
            Some(Step::Satisfy(var, literal))
        }
        _ => None,
    }
}

/// The influence of each variable of a literal. It has one only if its leading coefficient is constant.
fn influences(formulas: &Formulas, literal: Formula) -> Interruptible<Vec<(Var, Influence)>> {
    let Some(Constraint { poly, signs }) = formulas.as_constraint(literal) else {
        return Ok(Vec::new());
    };
    spend(15 * poly.terms().len())?;
    // The degree of each variable, and the sign of its leading coefficient if that is constant.
    let mut leads: FxHashMap<Var, (u32, Option<Sign>)> = FxHashMap::default();
    for term in poly.terms() {
        let powers = term.monomial.powers();
        let sign = (powers.len() == 1).then(|| Sign::of_int(&term.coefficient));
        for power in powers {
            let lead = leads.entry(power.var).or_default();
            if power.exponent >= lead.0 {
                *lead = (power.exponent, sign.filter(|_| power.exponent > lead.0));
            }
        }
    }
    let influence = |(degree, lead): (u32, Option<Sign>)| {
        let above = lead.map_or(SignSet::ANY, SignSet::from);
        Influence {
            holds_above: above.is_subset(signs),
            holds_below: (above * SignSet::NEGATIVE.pow(degree)).is_subset(signs),
            is_onto: lead.is_some() && degree % 2 == 1,
        }
    };
    Ok(leads.into_iter().map(|(var, lead)| (var, influence(lead))).collect())
}
