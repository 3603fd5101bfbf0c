//! The theory solver, for a CDCL(T) or MCSAT loop of the caller's own.

use std::collections::BTreeMap;

use super::convert::export;
use super::{BoolTerm, Error, InterruptHandle, Number, RealTerm, Solver};
use crate::algebra::{Poly, SignSet, Var};
use crate::formula::{Constraint, Model};
use crate::smt::EmbeddedTheory;
use crate::solver::study::raise_cell;
use crate::solver::{Options, Order};
use crate::term::{Lowering, Sort, TermId, Traits};
use crate::theory::{Feasibility, select};

/// A stack of polynomial constraints over the reals, each under a tag of the caller's. It keeps its projections and
/// infeasible cells from check to check.
///
/// ```
/// use nucad::{RealTerm, Theory, Verdict};
///
/// let [x, y] = ["x", "y"].map(RealTerm::constant);
/// let mut theory = Theory::default();
/// theory.assert("disc", &(x.pow(2) + y.pow(2)).lt(1))?;
/// theory.assert("right", &x.gt(0))?;
/// theory.push();
/// theory.assert("hyperbola", &(&x * &y).gt(1))?;
/// assert_eq!(theory.check_partial()?, None);
/// assert!(matches!(theory.check()?, Verdict::Infeasible(conflict) if conflict.tags.contains(&"hyperbola")));
/// theory.pop()?;
/// assert!(matches!(theory.check()?, Verdict::Feasible(_)));
/// # Ok::<(), nucad::Error>(())
/// ```
#[derive(Debug)]
pub struct Theory<Tag> {
    /// It holds the terms and sets the limits, and has no assertions.
    solver: Solver,
    lowering: Lowering,
    inner: EmbeddedTheory,
    tags: Vec<Tag>,
}

/// The result of [`Theory::check`].
#[derive(Clone, Debug)]
pub enum Verdict<Tag> {
    /// A value for each constant of the constraints, by name.
    Feasible(BTreeMap<String, Number>),
    /// Its cells cover the whole space.
    Infeasible(Conflict<Tag>),
}

/// Constraints that have no common solution in some cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conflict<Tag> {
    /// Their tags, in the order of assertion.
    pub tags: Vec<Tag>,
    /// Each is a conjunction of bounds, from the lowest level.
    pub cells: Vec<BoolTerm>,
}

impl<Tag: Clone> Default for Theory<Tag> {
    fn default() -> Theory<Tag> {
        Theory::new(Options::default())
    }
}

impl<Tag: Clone> Theory<Tag> {
    /// Of the options it uses the engine, the order, the splitting, the seed, the threads and the limits.
    pub fn new(options: Options) -> Theory<Tag> {
        let mut solver = Solver::new();
        if let Order::Names(names) = &options.order {
            names.iter().for_each(|name| _ = solver.import(&RealTerm::constant(name).0));
        }
        *solver.options_mut() = options;
        Theory {
            solver,
            lowering: Lowering::default(),
            inner: EmbeddedTheory::default(),
            tags: Vec::new(),
        }
    }

    /// A handle for other threads.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        self.solver.interrupt_handle()
    }

    /// Adds a comparison of two polynomials, or its negation, to the innermost scope.
    pub fn assert(&mut self, tag: Tag, constraint: &BoolTerm) -> Result<(), Error> {
        let refusal = || Error::Term("a constraint compares two polynomials over the reals".into());
        let (term, context) = (self.solver.import(&constraint.0)?, &mut self.solver.context);
        if context
            .terms
            .has(term, Traits::PIECEWISE | Traits::MIXED | Traits::QUANTIFIER | Traits::ROOT)
        {
            return Err(refusal());
        }
        let formula = context.run(|context| self.lowering.formula(&context.terms, term))?;
        let constant = |truth| Constraint {
            poly: Poly::zero(),
            signs: if truth { SignSet::ZERO } else { SignSet::NONZERO },
        };
        let constraint =
            formula.as_constant().map(constant).or(self.lowering.formulas.as_constraint(formula));
        self.inner.assert(constraint.ok_or_else(refusal)?);
        self.tags.push(tag);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.inner.push();
    }

    /// Closes the innermost scope, and drops its constraints.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.tags.truncate(self.inner.pop().ok_or(Error::EmptyStack)?);
        Ok(())
    }

    /// The tags of a conflict that the simplex finds, with each monomial taken as a variable. It is cheap enough for
    /// every decision of a SAT solver, and `None` proves nothing.
    pub fn check_partial(&mut self) -> Result<Option<Vec<Tag>>, Error> {
        let conflict = self.solver.context.run(|_| Ok(self.inner.linear_conflict()?))?;
        Ok(conflict.map(|positions| select(&self.tags, &positions)))
    }

    /// Decides the constraints, by NuCAD or CAlC.
    pub fn check(&mut self) -> Result<Verdict<Tag>, Error> {
        let Theory { solver, lowering, inner, tags } = self;
        Ok(solver.context.run(|context| {
            lowering.introduce(&context.terms);
            Ok(match inner.check(context.options.strategy())? {
                (Feasibility::Feasible(model), _) => {
                    let mut values = BTreeMap::new();
                    for (var, value) in model.reals() {
                        let name = lowering.source(var).and_then(|term| context.terms.name(term));
                        values.insert(
                            name.unwrap_or_default().into(),
                            Number::from_real(value.clone())?,
                        );
                    }
                    Verdict::Feasible(values)
                }
                (Feasibility::Infeasible(positions), cover) => {
                    let mut cells = Vec::new();
                    for sides in cover {
                        let cell = raise_cell(lowering, &mut context.terms, &sides)?;
                        cells.push(BoolTerm(export(&context.terms, cell)));
                    }
                    Verdict::Infeasible(Conflict { tags: select(tags, &positions), cells })
                }
            })
        })?)
    }

    /// One cell around a partial sample, whose first constant is the lowest. No point of the cell extends to a solution
    /// of the constraints that it names. It is `None` if the sample extends to a solution of all.
    ///
    /// ```
    /// use nucad::{BigRational, Number, RealTerm, Theory};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let mut theory = Theory::default();
    /// theory.assert(1, &(x.pow(2) + y.pow(2)).le(1))?;
    /// let two = Number::Rational(BigRational::from_integer(2.into()));
    /// let conflict = theory.explain(&[(x, two)])?.expect("the disc ends at 1");
    /// assert_eq!((conflict.tags, conflict.cells[0].to_string()), (vec![1], "(> x 1.0)".into()));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn explain(
        &mut self,
        sample: &[(RealTerm, Number)],
    ) -> Result<Option<Conflict<Tag>>, Error> {
        let (mut vars, mut point) = (Vec::new(), Model::default());
        for (constant, value) in sample {
            let constant = self.solver.import(&constant.0)?;
            let var = self.variable(constant)?;
            if point.has_real(var) {
                return Err(Error::Term("a sample has one value for each constant".into()));
            }
            vars.push(var);
            point.set_real(var, value.to_real());
        }
        let Theory { solver, lowering, inner, tags } = self;
        Ok(solver.context.run(|context| {
            lowering.introduce(&context.terms);
            let Some((sides, positions)) =
                inner.explain(&vars, &point, context.options.strategy())?
            else {
                return Ok(None);
            };
            let cell = raise_cell(lowering, &mut context.terms, &sides)?;
            let cells = vec![BoolTerm(export(&context.terms, cell))];
            Ok(Some(Conflict { tags: select(tags, &positions), cells }))
        })?)
    }

    fn variable(&mut self, constant: TermId) -> Result<Var, Error> {
        let terms = &self.solver.context.terms;
        self.lowering.add_slots(terms);
        let is_real = terms.is_constant(constant) && terms.sort(constant) == Sort::Real;
        let var = self.lowering.variables(&[constant]).reals.pop_first().filter(|_| is_real);
        var.ok_or_else(|| Error::Term("a sample gives values to real constants".into()))
    }
}
