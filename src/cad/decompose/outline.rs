//! The cells of a decomposition of the plane, as an engine found them.

use super::Restarts;
use super::instance::{Instance, Shape};
use super::prenex::{Prenex, Proxies};
use crate::algebra::{Poly, Real, Var};
use crate::budget::Interruptible;
use crate::cad::cell::{Cut, Level, Orders, PointCache, Projections};
use crate::formula::{Formula, Formulas};
use crate::schedule::Strategy;

/// A polynomial, and the position of one of its real roots.
pub type Curve = (Poly, usize);

#[derive(Debug, Default)]
pub struct Outline {
    /// For each cell and axis, the lower and the upper bound.
    pub cells: Vec<[[Option<Curve>; 2]; 2]>,
    /// Each sample, with the truth value there. It may lack coordinates that did not matter.
    pub samples: Vec<(Vec<Real>, bool)>,
}

/// Decomposes the plane of `axes`, which are the only free variables, first axis first.
pub fn outline(
    formulas: &mut Formulas,
    formula: Formula,
    axes: [Var; 2],
    strategy: Strategy,
) -> Interruptible<Outline> {
    let formula = Proxies::default().apply(formulas, formula)?;
    let prenex = Prenex { parameters: axes.to_vec(), ..Prenex::new(formulas, formula)? };
    let blocks = axes
        .iter()
        .map(|&axis| vec![axis])
        .chain(prenex.blocks.iter().map(|(_, vars)| vars.clone()));
    let mut turns = Restarts::new(vec![Orders::new(formulas, &[prenex.matrix], blocks.collect())]);
    let (shape, projections, mut cache) =
        (Shape::Prenex(prenex), Projections::default(), PointCache::default());
    let (tree, order) = turns.run(strategy, |turn| {
        let mut instance = Instance::new(formulas, &shape, Formula::TRUE, turn, &projections)?;
        let tree = turn.explorer.decompose(&mut instance.exploration(&projections, &mut cache))?;
        Ok((tree, instance.order))
    })?;
    let curve = |cut: Cut| {
        (order.to_variables(&projections.data(cut.bound.root.factor).poly), cut.bound.root.index)
    };
    let cells = tree.leaves()?.into_iter().filter(|leaf| leaf.label.is_some()).map(|leaf| {
        [0, 1].map(|axis| {
            leaf.bounds
                .get(&Level::new(axis))
                .copied()
                .unwrap_or_default()
                .map(|cut| cut.map(curve))
        })
    });
    let samples = tree
        .points
        .iter()
        .map(|point| (point.coordinates.iter().map(|at| at.value.clone()).collect(), point.truth));
    Ok(Outline { cells: cells.collect(), samples: samples.collect() })
}
