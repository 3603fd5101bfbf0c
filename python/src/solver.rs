//! The calls of the Rust solver, each on its thread. Timeouts are in seconds.

use std::time::Duration;

use nucad::{
    Answer, BigInt, BoolTerm, Engine, Number, Optimum, Order, Priority, RealTerm, Reason, Splitting,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::raise;
use crate::term::{Term, rational};
use crate::worker::Worker;

#[pyclass(frozen, module = "nucad._native")]
pub struct Solver(Worker);

/// From below and from above, where there is one.
type Bounds = [Option<Term>; 2];

/// Its bounds, children, truth value and sample.
type Node = (Term, Vec<usize>, Option<bool>, Vec<Term>);

#[derive(FromPyObject)]
enum OrderName {
    Rule(String),
    Names(Vec<String>),
}

fn named<T: Clone>(option: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(other, _)| *other == name);
    found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        PyValueError::new_err(format!("the {option} must be one of {}", names.join(", ")))
    })
}

fn formulas(terms: &[Term]) -> Vec<BoolTerm> {
    terms.iter().map(|term| term.0.formula()).collect()
}

fn reals(terms: &[Term]) -> Vec<RealTerm> {
    terms.iter().map(|term| term.0.real()).collect()
}

fn wrap(term: impl Into<nucad::Term>) -> Term {
    Term(term.into())
}

impl Solver {
    fn call<T: Send + 'static>(
        &self,
        py: Python,
        timeout: Option<f64>,
        task: impl FnOnce(&mut nucad::Solver) -> Result<T, nucad::Error> + Send + 'static,
    ) -> PyResult<T> {
        let timeout = timeout
            .filter(|&seconds| seconds != f64::INFINITY)
            .map(Duration::try_from_secs_f64)
            .transpose();
        let timeout = timeout.map_err(|_| {
            PyValueError::new_err("a timeout is a number of seconds that is not negative")
        })?;
        let limited = move |solver: &mut nucad::Solver| {
            solver.options_mut().timeout = timeout;
            task(solver)
        };
        self.0.run(py, limited)?.map_err(raise)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python) -> PyResult<Solver> {
        py.detach(Worker::start).map(Solver)
    }

    fn configure(&self, py: Python, threads: usize, gap: f64, priority: &str) -> PyResult<()> {
        let priority = match priority {
            "lex" => Priority::Lexicographic,
            "box" => Priority::Box,
            "pareto" => Priority::Pareto,
            _ => return Err(PyValueError::new_err("the priority must be lex, box or pareto")),
        };
        self.0.run(py, move |solver| {
            let options = solver.options_mut();
            (options.threads, options.priority) = (threads, priority);
            options.set_gap(gap);
        })
    }

    fn interrupt(&self) {
        self.0.interrupt.interrupt();
    }

    fn add(&self, py: Python, formula: Term, name: Option<String>) -> PyResult<()> {
        self.call(py, None, move |solver| match name {
            Some(name) => solver.assert_named(&name, &formula.0.formula()),
            None => solver.assert(&formula.0.formula()),
        })
    }

    fn add_soft(
        &self,
        py: Python,
        formula: Term,
        weight: (BigInt, BigInt),
        group: String,
    ) -> PyResult<()> {
        let weight = rational(weight)?;
        self.call(py, None, move |solver| solver.assert_soft(&formula.0.formula(), weight, &group))
    }

    fn add_objective(&self, py: Python, term: Term, upward: bool) -> PyResult<()> {
        self.call(py, None, move |solver| {
            if upward { solver.maximize(&term.0.real()) } else { solver.minimize(&term.0.real()) }
        })
    }

    fn push(&self, py: Python) -> PyResult<()> {
        self.0.run(py, nucad::Solver::push)
    }

    fn pop(&self, py: Python) -> PyResult<()> {
        self.call(py, None, nucad::Solver::pop)
    }

    /// The answer, and the reason for an `unknown`.
    fn check(
        &self,
        py: Python,
        assumptions: Vec<Term>,
        timeout: Option<f64>,
    ) -> PyResult<(&'static str, String)> {
        Ok(
            match self
                .call(py, timeout, move |solver| solver.check_assuming(&formulas(&assumptions)))?
            {
                Answer::Sat => ("sat", String::new()),
                Answer::Unsat => ("unsat", String::new()),
                Answer::Unknown(reason) => ("unknown", reason.to_string()),
            },
        )
    }

    /// The exact value, or else a lower and an upper bound.
    fn value(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Vec<Term>> {
        let numbers = self.call(py, timeout, move |solver| match solver.value(&term.0.real()) {
            Err(nucad::Error::Unknown(Reason::Inexact)) => solver
                .enclosure(&term.0.real())
                .map(|bounds| [bounds.lower, bounds.upper].map(Number::Rational).into()),
            exact => exact.map(|number| vec![number]),
        })?;
        Ok(numbers.into_iter().map(Term::from).collect())
    }

    fn truths(&self, py: Python, terms: Vec<Term>, timeout: Option<f64>) -> PyResult<Vec<bool>> {
        self.call(py, timeout, move |solver| {
            formulas(&terms).iter().map(|formula| solver.holds(formula)).collect()
        })
    }

    fn element(&self, py: Python, term: Term) -> PyResult<String> {
        self.call(py, None, move |solver| solver.element(&term.0))
    }

    fn array(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, move |solver| solver.array(&term.0)).map(Term)
    }

    fn core(&self, py: Python, timeout: Option<f64>) -> PyResult<(Vec<String>, Vec<usize>)> {
        self.call(py, timeout, nucad::Solver::unsat_core).map(|core| (core.names, core.assumptions))
    }

    /// For each objective: its kind of optimum, and the lower and the upper bound.
    fn optima(&self, py: Python, timeout: Option<f64>) -> PyResult<Vec<(&'static str, Bounds)>> {
        let describe = |optimum| match optimum {
            Optimum::Attained(value) => ("attained", [Some(Clone::clone(&value)), Some(value)]),
            Optimum::Approached(value) => ("approached", [Some(Clone::clone(&value)), Some(value)]),
            Optimum::Unbounded => ("unbounded", [None, None]),
            Optimum::Enclosed { lower, upper } => ("enclosed", [lower, upper]),
            _ => ("enclosed", [None, None]),
        };
        let optima = self.call(py, timeout, nucad::Solver::optima)?.into_iter().map(describe);
        Ok(optima.map(|(kind, ends)| (kind, ends.map(|end| end.map(Term::from)))).collect())
    }

    fn eliminate(&self, py: Python, formula: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, move |solver| solver.eliminate(&formula.0.formula())).map(wrap)
    }

    fn eliminate_generic(
        &self,
        py: Python,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<(Term, Vec<Term>)> {
        let generic =
            self.call(py, timeout, move |solver| solver.eliminate_generic(&formula.0.formula()))?;
        Ok((wrap(generic.formula), generic.exceptions.into_iter().map(wrap).collect()))
    }

    fn solve_for(
        &self,
        py: Python,
        constant: Term,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(Term, Term)>> {
        let cases = self.call(py, timeout, move |solver| {
            solver.solve_for(&constant.0.real(), &formula.0.formula())
        })?;
        Ok(cases.into_iter().map(|case| (wrap(case.condition), wrap(case.solution))).collect())
    }

    fn solutions(
        &self,
        py: Python,
        constants: Vec<Term>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Vec<Term>>> {
        let solutions =
            self.call(py, timeout, move |solver| solver.solutions(&reals(&constants)))?;
        Ok(solutions
            .into_iter()
            .map(|values| values.into_iter().map(Term::from).collect())
            .collect())
    }

    /// Chooses how a decomposition is made. An order is the name of a rule, or else a list of names.
    fn choose(&self, py: Python, engine: &str, order: OrderName, splitting: &str) -> PyResult<()> {
        let engines = [("auto", Engine::Auto), ("nucad", Engine::Nucad), ("calc", Engine::Calc)];
        let rules = [
            ("auto", Order::Auto),
            ("brown", Order::Brown),
            ("pickering", Order::Pickering),
            ("declared", Order::Declared),
        ];
        let splittings = [
            ("auto", Splitting::Auto),
            ("plain", Splitting::Plain),
            ("improved", Splitting::Improved),
        ];
        let order = match order {
            OrderName::Rule(name) => named("order", &name, &rules)?,
            OrderName::Names(names) => Order::Names(names),
        };
        let chosen = (
            named("engine", engine, &engines)?,
            order,
            named("splitting", splitting, &splittings)?,
        );
        self.0.run(py, move |solver| {
            let options = solver.options_mut();
            (options.engine, options.order, options.splitting) = chosen;
        })
    }

    /// The order, the nodes, and the formula of a merged tree.
    fn decomposition(
        &self,
        py: Python,
        formula: Term,
        merged: bool,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<Term>, Vec<Node>, Option<Term>)> {
        let tree = self.call(py, timeout, move |solver| match merged {
            true => solver.merged_decomposition(&formula.0.formula()),
            false => solver.decomposition(&formula.0.formula()),
        })?;
        let nodes = tree.nodes.into_iter().map(|node| {
            (
                wrap(node.bounds),
                node.children,
                node.truth,
                node.sample.into_iter().map(Term::from).collect(),
            )
        });
        Ok((tree.order.into_iter().map(wrap).collect(), nodes.collect(), tree.formula.map(wrap)))
    }

    /// The bounds, the truth value, the implicant and the projection.
    fn cell(
        &self,
        py: Python,
        formula: Term,
        point: Vec<(Term, Term)>,
        timeout: Option<f64>,
    ) -> PyResult<(Term, bool, Term, Vec<Term>)> {
        let cell = self.call(py, timeout, move |solver| {
            solver.check();
            let value = |(constant, value): &(Term, Term)| {
                Ok((constant.0.real(), solver.value(&value.0.real())?))
            };
            let point: Vec<_> = point.iter().map(value).collect::<Result<_, nucad::Error>>()?;
            solver.cell(&formula.0.formula(), &point)
        })?;
        let projection = cell.projection.into_iter().map(wrap).collect();
        Ok((wrap(cell.formula), cell.truth, wrap(cell.implicant), projection))
    }

    fn simplify(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, move |solver| solver.simplify(&term.0)).map(Term)
    }

    fn plot(
        &self,
        py: Python,
        formula: Term,
        axes: Vec<Term>,
        window: Vec<[f64; 2]>,
        timeout: Option<f64>,
    ) -> PyResult<String> {
        self.call(py, timeout, move |solver| {
            solver.plot(&formula.0.formula(), &reals(&axes), &window)
        })
    }

    /// Panics, so that the tests can see what becomes of that.
    fn panic(&self, py: Python) -> PyResult<()> {
        self.0.run(py, |_| panic!("it was asked for"))
    }
}
