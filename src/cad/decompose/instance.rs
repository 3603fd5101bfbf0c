//! A formula under one variable order, ready for an engine.

use std::collections::BTreeMap;

use super::equations::{precondition, propagate};
use super::prenex::Prenex;
use super::restarts::{Equations, Turn};
use super::scopes::Scopes;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, Stop};
use crate::cad::cell::{
    Block, Exploration, Implicants, Knowledge, Level, Manner, Matrix, Orders, PointCache, Prefix,
    Projections, Quantifier, Sample, VariableOrder,
};
use crate::cad::tuning::NESTING_LIMIT;
use crate::formula::{Formula, Formulas, Node, commentary};

/// A way to arrange the quantifiers of a formula.
pub enum Shape {
    Prenex(Prenex),
    /// With `is_closed`, the free variables are existential; otherwise they are parameters.
    Scopes {
        scopes: Scopes,
        formula: Formula,
        is_closed: bool,
    },
}

impl Shape {
    /// Binds the parameters existentially.
    pub fn close(&mut self) {
        match self {
            Shape::Prenex(prenex) => prenex.close(),
            Shape::Scopes { is_closed, .. } => *is_closed = true,
        }
    }

    pub fn orders(&self, formulas: &Formulas) -> Orders {
        match self {
            Shape::Prenex(prenex) => {
                let blocks = [&prenex.parameters]
                    .into_iter()
                    .chain(prenex.blocks.iter().map(|(_, vars)| vars));
                Orders::new(formulas, &[prenex.matrix], blocks.cloned().collect())
            }
            Shape::Scopes { scopes, formula, .. } => {
                Orders::new(formulas, &[*formula], scopes.blocks())
            }
        }
    }
}

pub struct Instance {
    pub order: VariableOrder,
    pub prefix: Prefix,
    pub knowledge: Knowledge,
    pub manner: Manner,
}

impl Instance {
    /// The `context` is over parameters, without indexed roots.
    pub fn new(
        formulas: &mut Formulas,
        shape: &Shape,
        context: Formula,
        turn: &Turn,
        projections: &Projections,
    ) -> Interruptible<Instance> {
        let (order, prefix, implicants) = match shape {
            Shape::Prenex(prenex) => Instance::compile(formulas, prenex, turn, projections)?,
            Shape::Scopes { scopes, is_closed, .. } => {
                let (order, implicants) =
                    scopes.compile(formulas, &turn.order, turn.explorer.decider(), projections)?;
                let start = if *is_closed { Level::new(0) } else { order.end() };
                let prefix = Prefix::existential(start, order.end());
                (order, prefix, implicants)
            }
        };
        if prefix.parameter_end.index() + prefix.blocks.len() > NESTING_LIMIT {
            return Err(Stop::Memory);
        }
        let context = (context != Formula::TRUE)
            .then(|| Matrix::new(formulas, &[context], &order, projections));
        let context = context.transpose()?.map(Implicants::new);
        Ok(Instance {
            manner: Manner::new(&order, turn.splitting),
            order,
            prefix,
            knowledge: Knowledge { implicants, context, is_generic: false, cells: Vec::new() },
        })
    }

    pub fn exploration<'a>(
        &'a mut self,
        projections: &'a Projections,
        cache: &'a mut PointCache,
    ) -> Exploration<'a, Knowledge> {
        let sample = Sample::new(projections, cache).in_manner(self.manner.clone());
        Exploration::new(&self.prefix, &mut self.knowledge, sample)
    }

    /// `order` lists the parameters, then the blocks.
    fn compile(
        formulas: &mut Formulas,
        prenex: &Prenex,
        Turn { order, equations, .. }: &Turn,
        projections: &Projections,
    ) -> Interruptible<(VariableOrder, Prefix, Implicants)> {
        let mut sizes: Vec<(Quantifier, usize)> =
            prenex.blocks.iter().map(|(quantifier, vars)| (*quantifier, vars.len())).collect();
        let innermost = sizes.last().map_or(Quantifier::Exists, |block| block.0);
        let (mut matrix, copies) = lift_roots(formulas, prenex.matrix, order, innermost)?;
        match sizes.last_mut() {
            Some((_, size)) => *size += copies.len(),
            None if copies.is_empty() => {}
            None => sizes.push((innermost, copies.len())),
        }
        let order = VariableOrder::new([order.vars(), &copies].concat());

        if *equations == Equations::Basis {
            matrix = precondition(formulas, matrix, &prenex.parameters)?;
        }
        if *equations != Equations::Nothing {
            matrix = propagate(formulas, matrix, &order)?;
        }
        let parameter_end = Level::new(prenex.parameters.len());
        let mut end = parameter_end;
        let blocks = sizes.into_iter().map(|(quantifier, size)| {
            let start = end;
            end = Level::new(start.index() + size);
            Block { quantifier, start, end }
        });
        let prefix = Prefix { parameter_end, blocks: blocks.collect() };

        let implicants = Implicants::new(Matrix::new(formulas, &[matrix], &order, projections)?);
        Ok((order, prefix, implicants))
    }
}

/// An indexed root must be taken in the highest variable of its polynomial. Where the order does not
/// allow that, takes it in an innermost copy of the variable. Returns the new matrix and the copies.
fn lift_roots(
    formulas: &mut Formulas,
    matrix: Formula,
    order: &VariableOrder,
    quantifier: Quantifier,
) -> Interruptible<(Formula, Vec<Var>)> {
    let mut copies: BTreeMap<Var, Var> = BTreeMap::new();
    let lifted = formulas.rewrite(matrix, |formulas, formula| {
        let Node::Root(root) = *formulas.node(formula) else { return Ok(formula) };
        let poly = formulas.poly(root.poly).clone();
        if poly.vars().into_iter().all(|var| order.level(var) <= order.level(root.var)) {
            return Ok(formula);
        }
        let copy = *copies.entry(root.var).or_insert_with(|| formulas.fresh_real());
        commentary::introduce_copy(copy, root.var);
        let poly = poly.rename(|var| if var == root.var { copy } else { var });
        Ok(formulas.root(copy, &poly, root.index, root.signs))
    })?;
    let equations: Vec<Formula> = (copies.iter())
        .map(|(&var, &copy)| {
            formulas.constraint(&(&Poly::var(var) - &Poly::var(copy)), SignSet::ZERO)
        })
        .collect();
    let equations = formulas.and(equations);
    let matrix = match quantifier {
        Quantifier::Exists => formulas.and([equations, lifted]),
        Quantifier::Forall => formulas.implies(equations, lifted),
    };
    Ok((matrix, copies.into_values().collect()))
}
