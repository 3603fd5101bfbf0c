//! Quantified formulas, and their truth by CAlC alone.

use super::formulas::Generator;
use super::limited;
use crate::algebra::Var;
use crate::decompose;
use crate::formula::{Binder, Formula, Formulas, Model};
use crate::schedule::Engine;

pub fn binder(vars: &[Var]) -> Binder {
    Binder { reals: vars.to_vec(), bools: Vec::new() }
}

pub fn is_satisfiable(formulas: &mut Formulas, formula: Formula) -> Option<bool> {
    limited(|| decompose::decide(formulas, formula, Engine::Calc.into()))
        .map(|model| model.is_some())
}

/// The truth of a quantified formula at a point.
pub fn truth_at(formulas: &mut Formulas, formula: Formula, point: &Model) -> Option<bool> {
    let free = formulas.free_variables(&[formula]);
    let sentence = formulas.instantiate(formula, &free, point).unwrap();
    is_satisfiable(formulas, sentence)
}

/// One or two blocks over the last two variables.
pub fn quantified(generator: &mut Generator) -> Formula {
    let (body, side) = (generator.system(1), generator.atom());
    let [.., x, y] = generator.vars[..] else { unreachable!("there are two variables") };
    let formulas = &mut generator.formulas;
    if generator.rng.bool() {
        let body = formulas.and([body, side]);
        return formulas.exists(binder(&[x, y]), body);
    }
    let body = formulas.implies(body, side);
    let inner = formulas.forall(binder(&[y]), body);
    formulas.exists(binder(&[x]), inner)
}
