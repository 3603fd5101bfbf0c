//! Refutes a conjunction by sums of squares of growing degree.

use itertools::Itertools;

use super::fractions::clear_fractions;
use super::tuning::{CERTIFICATE_DEGREE, EXTRA_DEGREES, FEWEST_SPARSE};
use super::{Attempt, Feasibility};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::schedule::Strategy;
use crate::theory::sos::{Ansatz, Search, Shape, Summand, Units, refutes};

pub struct Positivstellensatz {
    /// In these `units`.
    pub constraints: Vec<Constraint>,
    pub units: Units,
    /// The certificate, once it is found.
    pub summands: Vec<Summand>,
    /// If they are not the original ones, the number of those, which are all to blame for a conflict.
    whole: Option<usize>,
    /// Those that are still to be tried; the next is last.
    shapes: Vec<Shape>,
    current: Option<(Ansatz, Search)>,
    /// The sizes of the bases that were tried, since shapes often come to the same.
    tried: Vec<Vec<usize>>,
}

impl Positivstellensatz {
    /// For the constraints as they are.
    pub fn over(mut constraints: Vec<Constraint>, whole: Option<usize>) -> Interruptible<Self> {
        spend(5 * constraints.iter().map(|of| of.poly.terms().len()).sum::<usize>())?;
        let units = Units::balancing(&constraints.iter().map(|of| &of.poly).collect_vec())?;
        constraints.iter_mut().for_each(|of| of.poly = units.apply(&of.poly));
        let least = constraints.iter().map(|of| of.poly.total_degree()).max().unwrap_or(0);
        let has_many =
            constraints.iter().flat_map(|of| of.poly.vars()).unique().count() >= FEWEST_SPARSE;
        let kinds =
            [(false, true), (false, false), (true, false)].into_iter().skip(usize::from(!has_many));
        let shapes =
            (least..=CERTIFICATE_DEGREE.min(least + EXTRA_DEGREES)).cartesian_product(kinds);
        let mut shapes = shapes
            .map(|(degree, (has_products, is_sparse))| Shape { degree, has_products, is_sparse })
            .collect_vec();
        shapes.reverse();
        let (summands, current, tried) = Default::default();
        Ok(Self { constraints, units, summands, whole, shapes, current, tried })
    }
}

impl Attempt for Positivstellensatz {
    fn new(original: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>> {
        let constraints = clear_fractions(original, strategy)?;
        let whole = (constraints != original).then_some(original.len());
        Self::over(constraints, whole).map(Some)
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        while let Some(&shape) = self.shapes.last() {
            if self.current.is_none()
                && let Some(ansatz) = Ansatz::new(&self.constraints, &[], shape)?
            {
                let sizes = ansatz.blocks.iter().map(|block| block.basis.len()).collect_vec();
                if !self.tried.contains(&sizes) {
                    log::debug!("sums of squares of {shape:?}");
                    let search = Search::new(ansatz.blocks.clone())?;
                    self.current = Some((ansatz, search));
                    self.tried.push(sizes);
                }
            }
            if let Some((ansatz, search)) = &mut self.current
                && let Some(solution) = search.run(|blocks| ansatz.has_positive(blocks))?
            {
                let summands = ansatz.summands(solution);
                if refutes(&summands, &self.constraints)? {
                    let used = summands
                        .iter()
                        .flat_map(|summand| summand.factors.clone())
                        .sorted()
                        .dedup();
                    let core = self.whole.map_or(used.collect(), |count| (0..count).collect());
                    self.summands = summands;
                    return Ok(Some(Feasibility::Infeasible(core)));
                }
                log::debug!("the rounded certificate fails");
            }
            self.shapes.pop();
            self.current = None;
        }
        Ok(None)
    }
}
