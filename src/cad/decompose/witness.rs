//! The cell around a model, projected onto one variable.

use crate::algebra::{Point, Real, Var};
use crate::budget::Interruptible;
use crate::cad::cell::{
    Implicants, Level, Matrix, Oracle, Orders, PointCache, Projections, Sample, Slice,
    SymbolicInterval,
};
use crate::formula::{Formula, Formulas, Model, Node};

pub enum UpperEnd {
    Open(Real),
    Closed(Real),
    Infinite,
}

/// The upper end of an interval around the value of `var` in a model, all of whose points
/// extend to models. The formula has no quantifier or indexed root.
pub fn highest_near(
    formulas: &mut Formulas,
    formula: Formula,
    model: &Model,
    var: Var,
    projections: &Projections,
) -> Interruptible<UpperEnd> {
    let formula = formulas.rewrite(formula, |formulas, formula| match *formulas.node(formula) {
        Node::Bool(flag) => Ok(Formula::constant(model.bool(flag))),
        _ => Ok(formula),
    })?;
    let others =
        formulas.free_variables(&[formula]).reals.into_iter().filter(|&other| other != var);
    let order = Orders::new(formulas, &[formula], vec![vec![var], others.collect()]).first();
    let mut cache = PointCache::default();
    let mut implicants = Implicants::new(Matrix::new(formulas, &[formula], &order, projections)?);
    let mut sample = Sample::new(projections, &mut cache);
    order.vars().iter().for_each(|&var| sample.push_value(model.coordinate(var).clone()));
    let cell = implicants.choose_enclosing_cell(&mut sample)?.filter(|cell| cell.truth);
    let mut requirements = cell.expect("a model satisfies the formula").requirements;
    requirements.project_witness(Level::new(1), &mut sample)?;
    let slice = Slice::choose_interval(
        &mut requirements,
        Level::new(0),
        &SymbolicInterval::default(),
        &mut sample,
    )?;
    let [_, upper] = slice.ends;
    Ok(match upper {
        Some(end) if end.bound.closed => UpperEnd::Closed(end.at.value),
        Some(end) => UpperEnd::Open(end.at.value),
        None => UpperEnd::Infinite,
    })
}
