//! Elimination, lists of solutions, and simplification.

use super::convert::export;
use super::{BoolTerm, Enclosure, Error, Number, RealTerm, Solver, Term};
use crate::solver::picture::Window;
use crate::solver::{Demand, Value};
use crate::term::{Attempt, Sort, TermId, Valuation};

/// The result of [`Solver::eliminate_generic`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generic {
    /// It has no quantifier.
    pub formula: BoolTerm,
    /// Polynomials on whose zeros the formula may be wrong.
    pub exceptions: Vec<RealTerm>,
}

impl Solver {
    /// A formula without quantifiers that is equivalent to `formula` wherever the assertions hold.
    ///
    /// ```
    /// use nucad::{Answer, BoolTerm, RealTerm, Solver};
    ///
    /// let [x, b, c] = ["x", "b", "c"].map(RealTerm::constant);
    /// let has_root = BoolTerm::exists(&["x"], (x.pow(2) + &b * &x + &c).equals(0));
    /// let mut solver = Solver::new();
    /// let condition = solver.eliminate(&has_root)?;
    /// let differs = condition ^ b.pow(2).ge(4 * &c);
    /// assert_eq!(solver.check_assuming(&[differs])?, Answer::Unsat);
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn eliminate(&mut self, formula: &BoolTerm) -> Result<BoolTerm, Error> {
        self.tidy();
        let term = self.import(&formula.0)?;
        let result = self.context.run(|context| context.eliminate(term))?;
        Ok(BoolTerm(export(&self.context.terms, result)))
    }

    /// As [`eliminate`](Self::eliminate), but only off the zeros of some polynomials. That is far cheaper.
    ///
    /// ```
    /// use nucad::{BoolTerm, RealTerm, Solver};
    ///
    /// let [x, a] = ["x", "a"].map(RealTerm::constant);
    /// let generic = Solver::new().eliminate_generic(&BoolTerm::exists(&["x"], (&a * &x).equals(1)))?;
    /// assert_eq!(generic.formula.to_string(), "true");
    /// assert_eq!(generic.exceptions[0].to_string(), "a");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn eliminate_generic(&mut self, formula: &BoolTerm) -> Result<Generic, Error> {
        self.tidy();
        let term = self.import(&formula.0)?;
        let (result, exceptions) = self.context.run(|context| context.eliminate_generic(term))?;
        let exceptions = exceptions
            .into_iter()
            .map(|poly| RealTerm(export(&self.context.terms, poly)))
            .collect();
        Ok(Generic { formula: BoolTerm(export(&self.context.terms, result)), exceptions })
    }

    /// All values that the `constants` have together in a model of the assertions, in ascending order.
    ///
    /// ```
    /// use nucad::{Error, RealTerm, Solver};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let mut solver = Solver::new();
    /// solver.assert(&(x.pow(2) + y.pow(2)).equals(25))?;
    /// assert_eq!(solver.solutions(&[x.clone()]), Err(Error::Infinite));
    /// solver.assert(&(&x * &y).equals(12))?;
    /// assert_eq!(solver.solutions(&[x, y])?.len(), 4);
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn solutions(&mut self, constants: &[RealTerm]) -> Result<Vec<Vec<Number>>, Error> {
        self.tidy();
        let constants =
            constants.iter().map(|term| self.constant(term)).collect::<Result<Vec<_>, _>>()?;
        let found = self.context.run(|context| {
            let Some(models) = context.solutions(&constants, Demand::Exact)? else {
                return Ok(None);
            };
            let values = models.iter().map(|model| {
                constants
                    .iter()
                    .map(|&at| Number::from_real(model.get(&context.terms, at)))
                    .collect()
            });
            Ok(Some(values.collect::<Result<_, _>>()?))
        })?;
        found.ok_or(Error::Infinite)
    }

    /// As [`solutions`](Self::solutions), but with close bounds on each value, so they need not be algebraic. It is also
    /// far quicker on a large system in a box.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let mut solver = Solver::new();
    /// solver.assert(&x.sin().equals(&y))?;
    /// solver.assert(&(x.pow(2) + y.pow(2)).equals(9))?;
    /// let solutions = solver.enclosed_solutions(&[x, y])?;
    /// assert!(solutions.len() == 2 && solutions[0][0].upper < solutions[1][0].lower);
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn enclosed_solutions(
        &mut self,
        constants: &[RealTerm],
    ) -> Result<Vec<Vec<Enclosure>>, Error> {
        self.tidy();
        let constants =
            constants.iter().map(|term| self.constant(term)).collect::<Result<Vec<_>, _>>()?;
        let found = self.context.run(|context| {
            let Some(models) = context.solutions(&constants, Demand::Short)? else {
                return Ok(None);
            };
            let enclosure = |model: &Valuation, constant: &TermId| {
                let (low, high) = match model.enclosures.get(constant) {
                    Some(ends) => ends.clone(),
                    None => model.get(&context.terms, *constant).bounds(u128::BITS as usize)?,
                };
                Ok(Enclosure::new(&low, &high))
            };
            let row = |model| constants.iter().map(|own| enclosure(model, own)).collect();
            models.iter().map(row).collect::<Attempt<_>>().map(Some)
        })?;
        found.ok_or(Error::Infinite)
    }

    /// An equivalent term, by cheap means: a polynomial is multiplied out, and a term without unknowns evaluated.
    pub fn simplify(&mut self, term: &Term) -> Result<Term, Error> {
        self.tidy();
        let id = self.import(&term.0)?;
        let simpler = self.context.run(|context| match context.closed_value(id) {
            Ok(Some(Value::Bool(truth))) => Ok(Some(context.terms.truth(truth))),
            Ok(Some(Value::Real(number))) => Ok(Some(context.terms.real(&number))),
            Err(reason) if reason.is_limit() => Err(reason),
            _ => context.simplify(id),
        })?;
        Ok(simpler
            .map_or_else(|| term.clone(), |simpler| Term(export(&self.context.terms, simpler))))
    }

    /// A term or a formula that equals this one wherever the assertions hold, without the `abs`, `min`, `max`, `ite` and
    /// comparisons that they decide.
    ///
    /// ```
    /// use nucad::{RealTerm, Solver};
    ///
    /// let (x, mut solver) = (RealTerm::constant("x"), Solver::new());
    /// solver.assert(&x.gt(1))?;
    /// assert_eq!(solver.simplify_in_context(&x.abs().into())?.to_string(), "x");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn simplify_in_context(&mut self, term: &Term) -> Result<Term, Error> {
        self.tidy();
        let term = self.import(&term.0)?;
        let simpler = self.context.run(|context| context.simplified(term))?;
        Ok(Term(export(&self.context.terms, simpler)))
    }

    /// An SVG picture of the values of one or two real constants that extend to a model of the assertions and `formula`.
    /// The `window` has the least and the greatest value for each axis; if it is empty, it is chosen to show what matters.
    pub fn plot(
        &mut self,
        formula: &BoolTerm,
        axes: &[RealTerm],
        window: &[[f64; 2]],
    ) -> Result<String, Error> {
        self.tidy();
        let axes = axes.iter().map(|term| self.constant(term)).collect::<Result<Vec<_>, _>>()?;
        let is_real = axes.iter().all(|&axis| self.context.terms.sort(axis) == Sort::Real);
        if !is_real || !matches!(axes[..], [_] | [_, _]) || axes.first() == axes.get(1) {
            return Err(Error::Term("a picture needs one or two real constants".into()));
        }
        let fault = || Error::Term("the window needs two ascending numbers for each axis".into());
        let window =
            (!window.is_empty()).then(|| Window::new(window, axes.len()).ok_or_else(fault));
        let window = window.transpose()?;
        let term = self.import(&formula.0)?;
        let term = self.context.assertions_with(&[term]);
        let picture = self.context.run(|context| context.picture(term, &axes, window, false))?;
        Ok(picture
            .svg(&Vec::from_iter(axes.iter().filter_map(|&axis| self.context.terms.name(axis)))))
    }

    pub(super) fn constant(&mut self, term: &RealTerm) -> Result<TermId, Error> {
        let term = self.import(&term.0)?;
        let is_constant = self.context.terms.is_constant(term);
        is_constant.then_some(term).ok_or_else(|| Error::Term("the term is not a constant".into()))
    }
}
