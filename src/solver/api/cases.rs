//! Questions about unknowns that are answered by cases on the other constants, and components.

use itertools::Itertools;

use super::convert::export;
use super::{BoolTerm, Enclosure, Error, Number, RealTerm, Root, Solver};
use crate::extensions::analysis::Constant;
use crate::quantifiers::cases::Count;
use crate::solver::{Counted, Direction};
use crate::term::{Op, Reason, TermId};

/// One case of [`Solver::solve_for`], [`Solver::solve_for_all`] or [`Solver::find_for`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// A condition on the other constants, which no other case meets.
    pub condition: BoolTerm,
    /// The bounds on the unknowns, in radicals up to degree 2 and else by indexed roots.
    pub solution: BoolTerm,
}

/// One case of [`Solver::minimize_for`] or [`Solver::maximize_for`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptimalCase {
    /// A condition on the other constants, which no other case meets.
    pub condition: BoolTerm,
    /// An equation between a new constant and the infimum or supremum, or `None` if there is no bound. The constant is
    /// `optimum`, with underscores after it if that name is taken.
    pub value: Option<BoolTerm>,
    /// A point that has this value, as in [`Solver::find_for`], or `None` if there is none. It may use the new constant.
    pub point: Option<BoolTerm>,
}

/// A result of [`Solver::components`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// It holds in this component, and nowhere else.
    pub formula: BoolTerm,
    /// A value for each axis.
    pub point: Vec<Number>,
}

impl Solver {
    /// The values of a real `constant` that make `formula` true, by cases, wherever the assertions hold.
    /// Outside the cases there is none.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, a] = ["x", "a"].map(RealTerm::constant);
    /// let cases = Solver::new().solve_for(&x, &(&a * &x).equals(1))?;
    /// assert!(cases.iter().all(|case| case.solution.to_string() == "(= x (/ 1.0 a))"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn solve_for(
        &mut self,
        constant: &RealTerm,
        formula: &BoolTerm,
    ) -> Result<Vec<Case>, Error> {
        self.solve_for_all(std::slice::from_ref(constant), formula)
    }

    /// The same for several real `unknowns`. The bounds on each are in terms of those before it.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, y, a] = ["x", "y", "a"].map(RealTerm::constant);
    /// let lines = (&x + &y).equals(2 * &a) & x.equals(&y);
    /// let cases = Solver::new().solve_for_all(&[x, y], &lines)?;
    /// assert_eq!(cases[0].solution.to_string(), "(and (= x a) (= y a))");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn solve_for_all(
        &mut self,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<Case>, Error> {
        let (unknowns, term) = self.question(unknowns, formula)?;
        if !self.context.are_real(&unknowns) {
            return Err(Error::Term("only a real constant can be solved for".into()));
        }
        let cases = self.context.run(|context| context.solve_for(&unknowns, term))?;
        self.cases(term, &cases)
    }

    /// How many values of the `unknowns` make `formula` and the assertions true, by disjoint cases that cover all
    /// parameters. If there are no parameters, the unknowns may be integers.
    ///
    /// ```
    /// use nucad::{Count, RealTerm, Solver};
    ///
    /// let [x, a] = ["x", "a"].map(RealTerm::constant);
    /// let cases = Solver::new().count_for(&[x.clone()], &x.pow(2).equals(&a))?;
    /// assert_eq!((cases[2].0.to_string(), cases[2].1), ("(> a 0.0)".into(), Count::Finite(2)));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn count_for(
        &mut self,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<(BoolTerm, Count)>, Error> {
        let (unknowns, term) = self.question(unknowns, formula)?;
        let cases = self.context.run(|context| context.count_for(&unknowns, term))?;
        let conditions = self.readable(term, &cases.iter().map(|case| case.0).collect_vec())?;
        Ok(conditions.into_iter().zip(cases).map(|(own, Counted(_, count))| (own, count)).collect())
    }

    /// The ascending values of a real `constant` that make `formula` and the assertions true, if they have transcendental
    /// functions and no other constant. It fails with [`Error::Infinite`] unless the values are finitely many.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let x = RealTerm::constant("x");
    /// let roots = Solver::new().roots(&x, &x.exp().equals(2 * &x + 1))?;
    /// assert_eq!(roots[0].closed_form.as_ref().unwrap().to_string(), "0.0");
    /// assert!(roots[1].closed_form.is_none() && roots[1].enclosure.lower.to_integer() == 1.into());
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn roots(&mut self, constant: &RealTerm, formula: &BoolTerm) -> Result<Vec<Root>, Error> {
        let (unknowns, term) = self.question(std::slice::from_ref(constant), formula)?;
        let solutions = self.context.run(|context| {
            context.solutions_on_line(&unknowns, term)?.ok_or(Reason::Transcendental)
        })?;
        let root = |point: &Constant| Root {
            closed_form: point.closed_form.map(|term| RealTerm(export(&self.context.terms, term))),
            enclosure: Enclosure::new(&point.bounds.0, &point.bounds.1),
        };
        Ok(solutions.points().ok_or(Error::Infinite)?.into_iter().map(root).collect())
    }

    /// One solution of `formula` and the assertions, by cases. Outside them there is none.
    ///
    /// It is a conjunction with an equation for each unknown, which may use those before it in that conjunction. A
    /// midpoint of indexed roots names them by `exists`. A condition has indexed roots where it would be dear to do without.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, a] = ["x", "a"].map(RealTerm::constant);
    /// let cases = Solver::new().find_for(&[x.clone()], &(x.gt(0) & x.lt(2 * &a)))?;
    /// assert_eq!(cases[0].solution.to_string(), "(= x a)");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn find_for(
        &mut self,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<Case>, Error> {
        let (unknowns, term) = self.question(unknowns, formula)?;
        let cases = self.context.run(|context| context.find_for(&unknowns, term))?;
        self.cases(term, &cases)
    }

    /// The infimum of `objective` over the real `unknowns` that make `formula` and the assertions true, by cases. Outside
    /// them there are none.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, a] = ["x", "a"].map(RealTerm::constant);
    /// let cases = Solver::new().minimize_for(&x, &[x.clone()], &x.gt(&a))?;
    /// assert_eq!(cases[0].value.as_ref().unwrap().to_string(), "(= optimum a)");
    /// assert!(cases[0].point.is_none());
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn minimize_for(
        &mut self,
        objective: &RealTerm,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<OptimalCase>, Error> {
        self.optimum_for(Direction::Minimize, objective, unknowns, formula)
    }

    /// The same for the supremum.
    pub fn maximize_for(
        &mut self,
        objective: &RealTerm,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<OptimalCase>, Error> {
        self.optimum_for(Direction::Maximize, objective, unknowns, formula)
    }

    /// The connected components of the set in which `formula` and the assertions hold. It has up to three real `axes`,
    /// and no other constant.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let hyperbola = (&x * &y).equals(1);
    /// assert_eq!(Solver::new().components(&[x, y], &hyperbola)?.len(), 2);
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn components(
        &mut self,
        axes: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<Component>, Error> {
        let (axes, term) = self.question(axes, formula)?;
        if let Some(fault) = self.context.unfit_for_components(&axes, term) {
            return Err(Error::Term(fault.into()));
        }
        let (parts, points): (Vec<_>, Vec<_>) = self.context.run(|context| {
            let numbers = |(part, point): (_, Vec<_>)| {
                Ok((part, point.into_iter().map(Number::from_real).collect::<Result<Vec<_>, _>>()?))
            };
            context.components(&axes, term)?.into_iter().map(numbers).collect()
        })?;
        let formulas = self.readable(term, &parts)?.into_iter();
        Ok(formulas.zip(points).map(|(formula, point)| Component { formula, point }).collect())
    }

    fn optimum_for(
        &mut self,
        direction: Direction,
        objective: &RealTerm,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<Vec<OptimalCase>, Error> {
        let (unknowns, term) = self.question(unknowns, formula)?;
        let objective = self.import(&objective.0)?;
        let cases = self
            .context
            .run(|context| context.optimum_for(direction, objective, &unknowns, term))?;
        let parts = self.readable(term, cases.as_flattened())?.into_iter().tuples();
        let case = |((condition, value, point), [_, bound, best]): (_, [TermId; 3])| OptimalCase {
            condition,
            value: (self.context.terms.op(bound) != Op::Truth(true)).then_some(value),
            point: (self.context.terms.op(best) != Op::Truth(false)).then_some(point),
        };
        Ok(parts.zip(cases).map(case).collect())
    }

    fn question(
        &mut self,
        unknowns: &[RealTerm],
        formula: &BoolTerm,
    ) -> Result<(Vec<TermId>, TermId), Error> {
        self.tidy();
        let term = self.import(&formula.0)?;
        let unknowns: Vec<TermId> = unknowns.iter().map(|own| self.constant(own)).try_collect()?;
        match unknowns.iter().all_unique() {
            true => Ok((unknowns, term)),
            false => Err(Error::Term("an unknown is named twice".into())),
        }
    }

    fn cases(&mut self, question: TermId, cases: &[[TermId; 2]]) -> Result<Vec<Case>, Error> {
        let parts = self.readable(question, cases.as_flattened())?.into_iter().tuples();
        Ok(parts.map(|(condition, solution)| Case { condition, solution }).collect())
    }

    fn readable(&mut self, question: TermId, results: &[TermId]) -> Result<Vec<BoolTerm>, Error> {
        let results = self.context.run(|context| context.readable(question, results))?;
        Ok(results.into_iter().map(|own| BoolTerm(export(&self.context.terms, own))).collect())
    }
}
