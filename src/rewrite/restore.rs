//! Turns a model of a reduced formula into a model of the original.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Unbounded};

use crate::algebra::{Poly, Real, Var, gaps, insert_distinct, simplest_between};
use crate::budget::{Interruptible, spend};
use crate::formula::{BoolVar, Formula, Formulas, Model};

/// How to find a value for a variable that was removed, once those that outlived it have theirs.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Bool(BoolVar, bool),
    /// The zero of a polynomial that is linear in the variable.
    Zero(Var, Poly),
    /// Any integer above all roots of the polynomials.
    Above(Var, Vec<Poly>),
    /// Any integer below all roots of the polynomials.
    Below(Var, Vec<Poly>),
    /// Any value that satisfies the formula; there is one.
    Satisfy(Var, Formula),
}

/// A formula that is satisfiable exactly if the original is, and the way back.
#[derive(Clone, Debug)]
pub struct Reduction {
    pub formula: Formula,
    /// In the order in which the variables were removed.
    pub(super) steps: Vec<Step>,
    /// Further reductions after `steps`, of which `formula` is the disjunction; or none.
    pub(super) cases: Vec<Reduction>,
}

impl Reduction {
    pub(super) fn identity(formula: Formula) -> Reduction {
        Reduction { formula, steps: Vec::new(), cases: Vec::new() }
    }

    /// Turns a model of `formula` into one of the original.
    pub fn restore(&self, formulas: &Formulas, mut model: Model) -> Interruptible<Model> {
        for case in &self.cases {
            if model.satisfies(formulas, &[case.formula])? {
                model = case.restore(formulas, model)?;
                break;
            }
        }
        for step in self.steps.iter().rev() {
            spend(10)?;
            step.undo(formulas, &mut model)?;
        }
        Ok(model)
    }
}

impl Step {
    fn undo(&self, formulas: &Formulas, model: &mut Model) -> Interruptible<()> {
        match self {
            Step::Bool(var, value) => model.set_bool(*var, *value),
            Step::Zero(var, poly) => {
                let zero = poly.roots_at(*var, model)?.and_then(|mut roots| roots.pop());
                model.set_real(*var, zero.expect("the coefficient is a constant"));
            }
            Step::Above(var, polys) => {
                let last = outermost_root(polys, *var, model, Ordering::Greater)?;
                model.set_real(*var, between(last.as_ref(), None)?);
            }
            Step::Below(var, polys) => {
                let first = outermost_root(polys, *var, model, Ordering::Less)?;
                model.set_real(*var, between(None, first.as_ref())?);
            }
            Step::Satisfy(var, formula) => satisfy(formulas, *formula, *var, model)?,
        }
        Ok(())
    }
}

fn between(lower: Option<&Real>, upper: Option<&Real>) -> Interruptible<Real> {
    let (lower, upper) = (lower.map_or(Unbounded, Excluded), upper.map_or(Unbounded, Excluded));
    Ok(simplest_between(lower, upper)?.into())
}

fn outermost_root(
    polys: &[Poly],
    var: Var,
    model: &Model,
    side: Ordering,
) -> Interruptible<Option<Real>> {
    let mut outermost: Option<Real> = None;
    for poly in polys {
        for root in poly.roots_at(var, model)?.unwrap_or_default() {
            match &outermost {
                Some(other) if root.compare(other)? != side => {}
                _ => outermost = Some(root),
            }
        }
    }
    Ok(outermost)
}

fn satisfy(
    formulas: &Formulas,
    formula: Formula,
    var: Var,
    model: &mut Model,
) -> Interruptible<()> {
    let mut conjuncts = formulas.conjuncts(&[formula]);
    conjuncts.retain(|&part| formulas.atom_polys(&[part]).iter().any(|poly| poly.contains(var)));
    for value in candidates(formulas, &mut conjuncts, var, model)? {
        model.set_real(var, value);
        if model.satisfies(formulas, &conjuncts)? {
            return Ok(());
        }
    }
    unreachable!("a variable is removed only where it has a value")
}

/// Values of which one satisfies `conjuncts`, if any value does. A conjunct that all satisfy may be taken out.
fn candidates(
    formulas: &Formulas,
    conjuncts: &mut Vec<Formula>,
    var: Var,
    model: &Model,
) -> Interruptible<Vec<Real>> {
    let equations = conjuncts.iter().enumerate();
    let mut equations: Vec<(usize, Poly)> =
        equations.filter_map(|(at, &part)| Some((at, formulas.as_equation(part)?))).collect();
    equations.sort_by_key(|(_, poly)| poly.degree(var));
    for (at, poly) in equations {
        if let Some(roots) = poly.roots_at(var, model)? {
            conjuncts.swap_remove(at);
            return Ok(roots);
        }
    }
    let mut roots = Vec::new();
    for poly in formulas.atom_polys(conjuncts).iter().filter(|poly| poly.contains(var)) {
        for root in poly.roots_at(var, model)?.unwrap_or_default() {
            insert_distinct(&mut roots, root, Real::compare)?;
        }
    }
    let mut values = gaps(&roots)?;
    values.extend(roots);
    Ok(values)
}
