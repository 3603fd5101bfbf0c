//! The solver as Rust programs see it.

use std::collections::BTreeMap;
use std::time::Duration;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::convert::{export, export_value};
use super::number::export_integer;
use super::{BoolTerm, ClosedOptimum, Constants, Enclosure, Expression, Number, RealTerm, Term};
use crate::budget::{Budget, Interrupt, spend};
use crate::proof::Refusal;
use crate::solver::{Answer, Context, Direction, Elements, Optimum, Options, Value};
use crate::solver::{select_methods, selected_names};
use crate::term::{Reason, Sort, TermId, Traits};

/// A stack of assertions, with what has been learnt about them. It stays on the thread that made it.
///
/// ```
/// use nucad::{Answer, RealTerm, Solver};
///
/// let x = RealTerm::constant("x");
/// let mut solver = Solver::new();
/// solver.assert(&x.pow(2).equals(2))?;
/// solver.push();
/// solver.assert(&x.gt(2))?;
/// assert_eq!(solver.check(), Answer::Unsat);
/// solver.pop()?;
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.value(&x.pow(4))?.to_string(), "4.0");
/// # Ok::<(), nucad::Error>(())
/// ```
#[derive(Debug)]
pub struct Solver {
    pub(crate) context: Context,
    constants: Constants,
    /// One for each assertion.
    names: Vec<Option<String>>,
}

/// Why a call failed. The assertions are as they were before it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term has the wrong sort, exceeds a limit on degree or size, or cannot be evaluated.
    #[error("{0}")]
    Term(String),
    /// There is no scope to close.
    #[error("pop without a push")]
    EmptyStack,
    /// The present assertions have not been found satisfiable.
    #[error("there is no model")]
    NoModel,
    /// The present assertions have not been found unsatisfiable.
    #[error("there is no unsat core")]
    NoCore,
    /// The solutions cannot be listed.
    #[error("there are infinitely many solutions")]
    Infinite,
    /// A name is that of no method. It says what is expected.
    #[error("the methods must be {0}")]
    Methods(String),
    /// The answer has no certificate.
    #[error("there is no proof: {0}")]
    NoProof(#[from] Refusal),
    /// The computation ended without a result.
    #[error("no result: {0}")]
    Unknown(#[from] Reason),
}

impl Options {
    /// Runs only these methods, where a query has any of them. It takes names with commas between them, each perhaps
    /// after `no-`, or `auto`; `nucad methods` lists them.
    pub fn set_methods(&mut self, names: &str) -> Result<(), Error> {
        self.methods = select_methods(names).map_err(Error::Methods)?;
        Ok(())
    }

    /// See [`set_methods`](Self::set_methods).
    pub fn methods(&self) -> String {
        selected_names(self.methods)
    }
}

/// A value for each constant of the assertions and assumptions, by name. [`Solver::array`] gives those of arrays.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// The real constants.
    pub reals: BTreeMap<String, Number>,
    /// The real constants that transcendental functions leave without an exact value. They are not among the `reals`.
    pub enclosures: BTreeMap<String, Enclosure>,
    /// The Boolean constants.
    pub bools: BTreeMap<String, bool>,
    /// The integer constants.
    pub integers: BTreeMap<String, BigInt>,
    /// The constants of other sorts, each with the name of its value, as by [`Solver::element`].
    pub elements: BTreeMap<String, String>,
}

/// Named assertions and assumptions that conflict with the unnamed assertions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnsatCore {
    /// The names, in the order of assertion.
    pub names: Vec<String>,
    /// The positions among the assumptions of the check, ascending.
    pub assumptions: Vec<usize>,
}

/// Stops a [`Solver`] from another thread.
#[derive(Clone, Debug, Default)]
pub struct InterruptHandle(Interrupt);

impl InterruptHandle {
    /// Stops the solver's running computation, or else its next one. Later ones are not affected.
    pub fn interrupt(&self) {
        self.0.raise();
    }

    /// Takes back an interrupt that has stopped nothing yet.
    pub fn withdraw(&self) {
        self.0.clear();
    }

    /// Runs `task` such that this handle and the `timeout` also stop the calls that have no limits of their own:
    /// those that read, write or take in a term, and [`Number::root`]. If `task` then fails, the error is
    /// [`Error::Unknown`].
    ///
    /// ```
    /// use nucad::{Error, InterruptHandle, Reason, RealTerm, Term};
    ///
    /// let doubled = (0..60).fold(RealTerm::constant("x"), |sum, _| &sum + &sum);
    /// let timeout = Some(std::time::Duration::from_millis(10));
    /// let text = InterruptHandle::default().limit(timeout, || Term::from(doubled).to_infix());
    /// assert_eq!(text, Err(Error::Unknown(Reason::Timeout)));
    /// ```
    pub fn limit<T>(
        &self,
        timeout: Option<Duration>,
        task: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let budget = Budget::default().with_interrupt(self.0.clone()).with_timeout(timeout);
        budget.enter(task).map_err(|error| match budget.enter(|| spend(0)) {
            Err(stop) if !matches!(error, Error::Unknown(_)) => Error::Unknown(stop.into()),
            _ => error,
        })
    }
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new()
    }
}

impl Solver {
    /// A solver with no assertions and the default options.
    pub fn new() -> Solver {
        let context = Context::new(Options::default(), Interrupt::default());
        Solver { context, constants: Constants::default(), names: Vec::new() }
    }

    /// The options, which may change between any two calls.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.context.options
    }

    /// A handle for other threads.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        InterruptHandle(self.context.interrupt().clone())
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: &BoolTerm) -> Result<(), Error> {
        self.add(None, formula)
    }

    /// Adds a formula that [`unsat_core`](Self::unsat_core) reports by this name.
    pub fn assert_named(&mut self, name: &str, formula: &BoolTerm) -> Result<(), Error> {
        self.add(Some(name.into()), formula)
    }

    fn add(&mut self, name: Option<String>, formula: &BoolTerm) -> Result<(), Error> {
        self.tidy();
        let term = self.import(&formula.0)?;
        self.context.assert(term, name.is_some());
        self.names.push(name);
        Ok(())
    }

    /// Makes later checks look for the least value of a term. Earlier objectives come first.
    /// An objective lives as long as an assertion of the same scope.
    pub fn minimize(&mut self, term: &RealTerm) -> Result<(), Error> {
        self.add_objective(term, Direction::Minimize)
    }

    /// As [`minimize`](Self::minimize), for the greatest value.
    ///
    /// ```
    /// use nucad::{Answer, Optimum, RealTerm, Solver};
    ///
    /// let x = RealTerm::constant("x");
    /// let mut solver = Solver::new();
    /// solver.assert(&x.pow(2).lt(4))?;
    /// solver.maximize(&x)?;
    /// assert_eq!(solver.check(), Answer::Sat);
    /// let [Optimum::Approached(limit)] = &solver.optima()?[..] else { panic!("2 is excluded") };
    /// assert_eq!(limit.to_string(), "2.0");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn maximize(&mut self, term: &RealTerm) -> Result<(), Error> {
        self.add_objective(term, Direction::Maximize)
    }

    fn add_objective(&mut self, term: &RealTerm, direction: Direction) -> Result<(), Error> {
        self.tidy();
        let term = self.import(&term.0)?;
        self.context.seek(direction, term, "");
        Ok(())
    }

    /// Adds a formula that may fail. The weights of the false ones of a `group` add up to one objective, which is
    /// minimised in the place of the first.
    pub fn assert_soft(
        &mut self,
        formula: &BoolTerm,
        weight: BigRational,
        group: &str,
    ) -> Result<(), Error> {
        self.tidy();
        let term = self.import(&formula.0)?;
        let weight = Number::Rational(weight).to_real().as_rational().cloned().unwrap_or_default();
        self.context.assert_soft(term, weight, group);
        Ok(())
    }

    /// The optimum of each objective, as the last check found it. The model has those that are attained.
    /// After a limit they may be [`Optimum::Enclosed`], and the model is the best one found.
    pub fn optima(&mut self) -> Result<Vec<Optimum<Number>>, Error> {
        let convert = |(_, optimum): (_, Optimum<_>)| Ok(optimum.try_map(Number::from_real)?);
        let optima = self.context.run(|context| {
            context.optima()?.map(|all| all.into_iter().map(convert).collect()).transpose()
        });
        optima?.ok_or(Error::NoModel)
    }

    /// The optimum of the last check in closed form, for one objective, one real constant, and
    /// transcendental functions. [`optima`](Self::optima) has only bounds on one that is not algebraic.
    ///
    /// ```
    /// use nucad::{Answer, RealTerm, Solver};
    ///
    /// let x = RealTerm::constant("x");
    /// let mut solver = Solver::new();
    /// solver.maximize(&(&x - x.exp() / 2))?;
    /// assert_eq!(solver.check(), Answer::Sat);
    /// let best = solver.closed_optimum()?.expect("it has a closed form");
    /// assert_eq!(best.point.unwrap().to_string(), "(log 2.0)");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn closed_optimum(&mut self) -> Result<Option<ClosedOptimum>, Error> {
        let Some(found) = self.context.run(Context::closed_optimum)? else { return Ok(None) };
        let written = |term| RealTerm(export(&self.context.terms, term));
        let (is_attained, point) =
            (found.point.is_some(), found.point.and_then(|it| it.closed_form).map(written));
        Ok(found.value.closed_form.map(|value| ClosedOptimum {
            value: written(value),
            is_attained,
            point,
        }))
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.context.push(1);
    }

    /// Closes the innermost scope, and drops its assertions.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.context.pop(1).ok_or(Error::EmptyStack)?;
        self.names.truncate(self.context.assertion_count());
        self.tidy();
        Ok(())
    }

    /// Decides whether the assertions can hold together.
    pub fn check(&mut self) -> Answer {
        self.context.clear_leftovers();
        self.tidy();
        self.context.check(&[])
    }

    /// Decides whether the assertions and `assumptions` can hold together.
    pub fn check_assuming(&mut self, assumptions: &[BoolTerm]) -> Result<Answer, Error> {
        self.tidy();
        let terms =
            assumptions.iter().map(|term| self.import(&term.0)).collect::<Result<Vec<_>, _>>()?;
        if self.context.clear_leftovers() {
            return self.check_assuming(assumptions);
        }
        Ok(self.context.check(&terms))
    }

    /// The model that the last check found.
    pub fn model(&mut self) -> Result<Model, Error> {
        self.tidy();
        let constants: Vec<(String, TermId)> = self
            .constants
            .terms
            .iter()
            .map(|((name, _), &term)| (name.to_string(), term))
            .collect();
        let values = self.evaluate(&constants.iter().map(|&(_, term)| term).collect::<Vec<_>>())?;
        Ok(self.context.run(|context| {
            let (terms, mut model) = (&context.terms, Model::default());
            let mut elements =
                Elements::new(terms, context.valuation().ok_or(Reason::InvalidModel)?);
            for ((name, term), value) in constants.into_iter().zip(values) {
                match (value, terms.sort(term)) {
                    (Value::Between(low, high), _) => {
                        _ = model.enclosures.insert(name, Enclosure::new(&low, &high))
                    }
                    (Value::Bool(truth), _) => _ = model.bools.insert(name, truth),
                    (Value::Real(number), Sort::Real) => {
                        _ = model.reals.insert(name, Number::from_real(number)?)
                    }
                    (Value::Real(number), Sort::Int) => {
                        _ = model.integers.insert(name, export_integer(&number.floor()?))
                    }
                    (Value::Real(_), Sort::Array(_)) => {}
                    (Value::Real(number), sort) => {
                        _ = model.elements.insert(name, elements.name(sort, &number)?)
                    }
                }
            }
            Ok(model)
        })?)
    }

    /// The name of the value of a term in that model: a member of an enumeration, or for an uninterpreted
    /// sort `U` a name such as `U!val!0`.
    pub fn element(&mut self, term: &Term) -> Result<String, Error> {
        let (value, sort) = self.value_of(&term.0)?;
        let (Value::Real(value), Sort::Uninterpreted(_) | Sort::Enumeration(_)) = (value, sort)
        else {
            return Err(Error::Term("the term is a number, a formula or an array".into()));
        };
        Ok(self.context.run(|context| {
            let model = context.valuation().ok_or(Reason::InvalidModel)?;
            Ok(Elements::new(&context.terms, model).name(sort, &value)?)
        })?)
    }

    /// The value of an array in that model: a constant array under stores. An element of an uninterpreted sort is
    /// the constant with the name that [`element`](Self::element) gives.
    pub fn array(&mut self, term: &Term) -> Result<Term, Error> {
        let (Value::Real(value), sort @ Sort::Array(_)) = self.value_of(&term.0)? else {
            return Err(Error::Term("the term is no array".into()));
        };
        Ok(self.context.run(|context| {
            let (terms, model) = context.terms_and_valuation().ok_or(Reason::InvalidModel)?;
            let array = model.term(terms, &value, sort)?;
            Ok(Term(export_value(terms, array, model)?))
        })?)
    }

    /// The exact value of a term in that model. Constants that it does not know are zero or false.
    pub fn value(&mut self, term: &RealTerm) -> Result<Number, Error> {
        match self.value_of(&term.0)?.0 {
            Value::Real(number) => Ok(self.context.run(|_| Ok(Number::from_real(number)?))?),
            Value::Between(..) => Err(Reason::Inexact.into()),
            Value::Bool(_) => unreachable!("the term is real"),
        }
    }

    /// Narrow bounds on the value of a term in that model. They exist also where [`value`](Self::value) has no exact one.
    pub fn enclosure(&mut self, term: &RealTerm) -> Result<Enclosure, Error> {
        let (low, high) = match self.value_of(&term.0)?.0 {
            Value::Real(number) => self.context.run(|_| Ok(number.bounds(64)?))?,
            Value::Between(low, high) => (low, high),
            Value::Bool(_) => unreachable!("the term is real"),
        };
        Ok(Enclosure::new(&low, &high))
    }

    /// Whether a formula holds in that model.
    pub fn holds(&mut self, formula: &BoolTerm) -> Result<bool, Error> {
        Ok(matches!(self.value_of(&formula.0)?.0, Value::Bool(true)))
    }

    /// A small reason why the last check was unsatisfiable. It is minimal unless that takes much
    /// longer than the check.
    pub fn unsat_core(&mut self) -> Result<UnsatCore, Error> {
        let core = self.context.core().ok_or(Error::NoCore)?;
        let names = core.assertions.iter().filter_map(|&position| self.names[position].clone());
        Ok(UnsatCore { names: names.collect(), assumptions: core.assumptions })
    }

    fn value_of(&mut self, expression: &Expression) -> Result<(Value, Sort), Error> {
        self.tidy();
        let term = self.import(expression)?;
        let sort = self.context.terms.sort(term);
        if sort != Sort::Bool && self.context.terms.has(term, Traits::ANY_QUANTIFIER) {
            return Err(Error::Term(
                "a real term that holds a quantifier cannot be evaluated".into(),
            ));
        }
        Ok((self.evaluate(&[term])?.remove(0), sort))
    }

    fn evaluate(&mut self, terms: &[TermId]) -> Result<Vec<Value>, Error> {
        self.context.run(|context| context.values(terms))?.ok_or(Error::NoModel)
    }

    pub(crate) fn import(&mut self, expression: &Expression) -> Result<TermId, Error> {
        let imported = self.constants.import(&mut self.context.terms, expression);
        imported.map_err(|fault| Error::Term(fault.to_string()))
    }

    /// Frees what earlier queries left behind.
    pub(crate) fn tidy(&mut self) {
        self.context.discard_terms();
        self.constants.follow(&self.context.terms);
    }
}
