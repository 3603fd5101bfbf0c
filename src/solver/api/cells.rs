//! The tree of a decomposition, and the single cell around a point.

use super::convert::export;
use super::{BoolTerm, Error, Number, RealTerm, Solver};
use crate::cad::decompose::{Content, Merging};
use crate::schedule::Engine;
use crate::term::TermId;

/// The tree in which an engine has decomposed the space of the constants of a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// NuCAD's cells are disjoint. Those of CAlC may overlap, unless they are merged.
    pub engine: Engine,
    /// The constants that matter, from the lowest level.
    pub order: Vec<RealTerm>,
    /// The root comes first, and each node before its children.
    pub nodes: Vec<Node>,
    /// If it is merged, the formula that encodes it.
    pub formula: Option<BoolTerm>,
}

/// A node of a [`Decomposition`]. Its cell is the conjunction of the bounds on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// Its symbolic interval on one level.
    pub bounds: BoolTerm,
    /// Positions among the nodes, from the lowest interval to the highest. A leaf has none.
    pub children: Vec<usize>,
    /// For a leaf, the truth value of the formula on its cell.
    pub truth: Option<bool>,
    /// For a leaf, a point of its cell, with a value for each constant of the order.
    pub sample: Vec<Number>,
}

/// A cell around a point, on which a formula has one truth value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// Its bounds, from the lowest level.
    pub formula: BoolTerm,
    /// The truth value.
    pub truth: bool,
    /// Literals that hold on the cell, and give the formula that value. Under a quantifier, the cell itself.
    pub implicant: BoolTerm,
    /// The irreducible polynomials that it keeps invariant, from the highest level.
    pub projection: Vec<RealTerm>,
}

impl Solver {
    /// The tree of the engine for a formula over real constants, with the false cells too. The assertions play no part.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver, Splitting};
    ///
    /// let mut solver = Solver::new();
    /// solver.options_mut().splitting = Splitting::Plain;
    /// let tree = solver.decomposition(&RealTerm::constant("x").pow(2).lt(2))?;
    /// let truths: Vec<bool> = tree.nodes.iter().filter_map(|node| node.truth).collect();
    /// assert_eq!(truths, [false, false, true, false, false]);
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn decomposition(&mut self, formula: &BoolTerm) -> Result<Decomposition, Error> {
        self.tree(formula, Merging::AsExplored)
    }

    /// The same after the paper's post-processing, with its formula.
    pub fn merged_decomposition(&mut self, formula: &BoolTerm) -> Result<Decomposition, Error> {
        self.tree(formula, Merging::Merged)
    }

    /// The single cell around a point that has a value for each constant of `formula`. Unless the options fix an
    /// order, the first of them is the lowest. The assertions play no part.
    ///
    /// ```
    /// use nucad::{BigRational, Number, RealTerm, Solver};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let [one, two] = [1, 2].map(|value| Number::Rational(BigRational::from_integer(value.into())));
    /// let cell = Solver::new().cell(&(x.gt(0) & y.lt(&x)), &[(x, one), (y, two)])?;
    /// assert_eq!((cell.truth, cell.formula.to_string().as_str()), (false, "(>= y x)"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn cell(
        &mut self,
        formula: &BoolTerm,
        point: &[(RealTerm, Number)],
    ) -> Result<Cell, Error> {
        self.tidy();
        let constants: Vec<TermId> =
            point.iter().map(|(constant, _)| self.import(&constant.0)).collect::<Result<_, _>>()?;
        let term = self.studied(formula, Some(&constants))?;
        let point =
            Vec::from_iter(constants.into_iter().zip(point.iter().map(|(_, at)| at.to_real())));
        let cell = self.context.run(|context| context.cell(term, &point))?;
        let export = |term| export(&self.context.terms, term);
        Ok(Cell {
            formula: BoolTerm(export(cell.formula)),
            truth: cell.truth,
            implicant: BoolTerm(export(cell.implicant)),
            projection: cell.projection.into_iter().map(export).map(RealTerm).collect(),
        })
    }

    fn tree(&mut self, formula: &BoolTerm, merging: Merging) -> Result<Decomposition, Error> {
        self.tidy();
        let term = self.studied(formula, None)?;
        Ok(self.context.run(|context| {
            let tree = context.tree(term, merging)?;
            let export = |term| export(&context.terms, term);
            let (mut nodes, mut ancestors) = (Vec::<Node>::new(), Vec::<usize>::new());
            for (position, (depth, bounds, content)) in tree.nodes.into_iter().enumerate() {
                ancestors.truncate(depth);
                ancestors.last().inspect(|&&parent| nodes[parent].children.push(position));
                ancestors.push(position);
                let (truth, sample) = match content {
                    Content::Children => (None, Vec::new()),
                    Content::Leaf { truth, sample } => (Some(truth), sample),
                };
                let sample = sample.into_iter().map(Number::from_real).collect::<Result<_, _>>()?;
                nodes.push(Node {
                    bounds: BoolTerm(export(bounds)),
                    children: Vec::new(),
                    truth,
                    sample,
                });
            }
            Ok(Decomposition {
                engine: tree.engine,
                order: tree.order.into_iter().map(export).map(RealTerm).collect(),
                nodes,
                formula: tree.formula.map(export).map(BoolTerm),
            })
        })?)
    }

    fn studied(
        &mut self,
        formula: &BoolTerm,
        constants: Option<&[TermId]>,
    ) -> Result<TermId, Error> {
        let term = self.import(&formula.0)?;
        self.context
            .obstacle_to_cells(term, constants)
            .map_or(Ok(term), |why| Err(Error::Term(why)))
    }
}
