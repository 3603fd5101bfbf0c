//! The calls of the Rust solver. Timeouts are in seconds.

use nucad::{
    Answer, BigInt, BoolTerm, Case, Count, Enclosure, Engine, Error, Number, Optimum, Order,
    Priority, RealTerm, Reason, Refusal, Root, Splitting,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::limits::{Kind, Limits};
use crate::raise;
use crate::resident::Resident;
use crate::term::{Term, rational};

/// Only the thread that made it can use it, but any can interrupt it.
#[pyclass(frozen, module = "nucad._native")]
pub struct Solver {
    resident: Resident,
    limits: Limits,
}

/// From below and from above, where there is one.
type Bounds = [Option<Term>; 2];

#[derive(IntoPyObject)]
enum Value {
    Truth(bool),
    Exact(Term),
    Between((BigInt, BigInt), (BigInt, BigInt)),
    /// Its name.
    Element(String),
}

impl From<Enclosure> for Value {
    fn from(bounds: Enclosure) -> Value {
        Value::Between(bounds.lower.into_raw(), bounds.upper.into_raw())
    }
}

/// Its bounds, children, truth value and sample.
type Node = (Term, Vec<usize>, Option<bool>, Vec<Term>);

/// Its condition, the equation of the optimum if there is a bound, and those of a point if it has one.
type OptimalCase = (Term, Option<Term>, Option<Term>);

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

/// A limit stops the prover as it does any search.
fn stopped(proof: Result<String, Error>) -> Result<String, Error> {
    proof.map_err(|error| match error {
        Error::NoProof(Refusal::Stopped(reason)) => reason.into(),
        other => other,
    })
}

fn wrap(term: impl Into<nucad::Term>) -> Term {
    Term(term.into())
}

fn numbers(values: Vec<Number>) -> Vec<Term> {
    values.into_iter().map(Term::from).collect()
}

/// The images of some solutions, or `None` if they are infinitely many.
fn each<T, U>(
    found: Result<Vec<T>, Error>,
    image: impl Fn(T) -> U,
) -> Result<Option<Vec<U>>, Error> {
    match found {
        Err(Error::Infinite) => Ok(None),
        finite => Ok(Some(finite?.into_iter().map(image).collect())),
    }
}

fn pairs(cases: Vec<Case>) -> Vec<(Term, Term)> {
    cases.into_iter().map(|case| (wrap(case.condition), wrap(case.solution))).collect()
}

/// The value of a term of the sort with this name. That of a number is exact, or else a lower and an upper bound.
fn value(solver: &mut nucad::Solver, term: &nucad::Term, sort: &str) -> Result<Value, Error> {
    Ok(match sort {
        "Bool" => Value::Truth(solver.holds(&term.formula())?),
        "Array" => Value::Exact(Term(solver.array(term)?)),
        "Real" => match solver.value(&term.real()) {
            Err(Error::Unknown(Reason::Inexact)) => solver.enclosure(&term.real())?.into(),
            exact => Value::Exact(exact?.into()),
        },
        _ => Value::Element(solver.element(term)?),
    })
}

impl Solver {
    fn run<T: Send>(
        &self,
        py: Python,
        kind: Kind,
        timeout: Option<f64>,
        task: impl Fn(&mut nucad::Solver) -> Result<T, Error> + Sync,
    ) -> PyResult<Result<T, Error>> {
        self.limits.run(py, kind, timeout, |left| {
            self.resident.with(|solver| {
                solver.options_mut().timeout = left;
                task(solver)
            })
        })
    }

    fn call<T: Send>(
        &self,
        py: Python,
        timeout: Option<f64>,
        task: impl Fn(&mut nucad::Solver) -> Result<T, Error> + Sync,
    ) -> PyResult<T> {
        self.run(py, Kind::Search, timeout, task)?.map_err(raise)
    }

    fn chore<T: Send>(
        &self,
        py: Python,
        timeout: Option<f64>,
        task: impl Fn(&mut nucad::Solver) -> Result<T, Error> + Sync,
    ) -> PyResult<T> {
        self.run(py, Kind::Chore, timeout, task)?.map_err(raise)
    }

    /// For what takes no time.
    fn touch<T>(&self, task: impl FnOnce(&mut nucad::Solver) -> T) -> PyResult<T> {
        self.resident.with(|solver| Ok(task(solver))).map_err(raise)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Solver {
        let solver = nucad::Solver::new();
        Solver { limits: Limits::new(solver.interrupt_handle()), resident: Resident::new(solver) }
    }

    fn is_here(&self) -> bool {
        self.resident.is_here()
    }

    fn configure(&self, threads: usize, gap: f64, priority: &str) -> PyResult<()> {
        let priority = match priority {
            "lex" => Priority::Lexicographic,
            "box" => Priority::Box,
            "pareto" => Priority::Pareto,
            _ => return Err(PyValueError::new_err("the priority must be lex, box or pareto")),
        };
        self.touch(|solver| {
            let options = solver.options_mut();
            (options.threads, options.priority) = (threads, priority);
            options.set_gap(gap);
        })
    }

    fn interrupt(&self) {
        self.limits.cancel();
    }

    fn add(
        &self,
        py: Python,
        formula: Term,
        name: Option<&str>,
        timeout: Option<f64>,
    ) -> PyResult<()> {
        self.chore(py, timeout, |solver| match name {
            Some(name) => solver.assert_named(name, &formula.0.formula()),
            None => solver.assert(&formula.0.formula()),
        })
    }

    fn add_soft(
        &self,
        py: Python,
        formula: Term,
        weight: (BigInt, BigInt),
        group: &str,
    ) -> PyResult<()> {
        let weight = rational(weight)?;
        self.chore(py, None, |solver| {
            solver.assert_soft(&formula.0.formula(), weight.clone(), group)
        })
    }

    fn add_objective(&self, py: Python, term: Term, upward: bool) -> PyResult<()> {
        self.chore(py, None, |solver| {
            if upward { solver.maximize(&term.0.real()) } else { solver.minimize(&term.0.real()) }
        })
    }

    fn push(&self, py: Python) -> PyResult<()> {
        let push = |solver: &mut nucad::Solver| {
            solver.push();
            Ok(())
        };
        self.run(py, Kind::Brief, None, push)?.map_err(raise)
    }

    fn pop(&self, py: Python) -> PyResult<()> {
        self.chore(py, None, nucad::Solver::pop)
    }

    /// The answer, and the reason for an `unknown`.
    fn check(
        &self,
        py: Python,
        assumptions: Vec<Term>,
        timeout: Option<f64>,
    ) -> PyResult<(&'static str, String)> {
        let check =
            |solver: &mut nucad::Solver| match solver.check_assuming(&formulas(&assumptions))? {
                Answer::Sat => Ok("sat"),
                Answer::Unsat => Ok("unsat"),
                Answer::Unknown(reason) => Err(reason.into()),
            };
        match self.run(py, Kind::Search, timeout, check)? {
            Ok(answer) => Ok((answer, String::new())),
            Err(Error::Unknown(reason)) => Ok(("unknown", reason.to_string())),
            Err(error) => Err(raise(error)),
        }
    }

    /// Each term comes with the kind of its sort: `Bool`, `Real` for any number, `Array`, or something else.
    fn values(
        &self,
        py: Python,
        terms: Vec<(Term, String)>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Value>> {
        self.chore(py, timeout, |solver| {
            terms.iter().map(|(term, sort)| value(solver, &term.0, sort)).collect()
        })
    }

    fn tabulate(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.chore(py, timeout, |solver| solver.tabulate(&term.0)).map(Term)
    }

    fn completions(&self) -> PyResult<Vec<Term>> {
        let equations = self.touch(|solver| solver.completions())?.map_err(raise)?;
        Ok(equations.into_iter().map(wrap).collect())
    }

    fn statistics(&self) -> PyResult<String> {
        self.touch(|solver| solver.statistics())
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
            _ => ("undefined", [None, None]),
        };
        let optima = self.chore(py, timeout, nucad::Solver::optima)?.into_iter().map(describe);
        Ok(optima.map(|(kind, ends)| (kind, ends.map(|end| end.map(Term::from)))).collect())
    }

    /// The value, whether it is attained, and the value of the objective's constant there.
    fn closed_optimum(
        &self,
        py: Python,
        timeout: Option<f64>,
    ) -> PyResult<Option<(Term, bool, Option<Term>)>> {
        let best = self.call(py, timeout, nucad::Solver::closed_optimum)?;
        Ok(best.map(|best| (wrap(best.value), best.is_attained, best.point.map(wrap))))
    }

    /// `None` if they are infinitely many.
    fn roots(
        &self,
        py: Python,
        constant: Term,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Option<Vec<Value>>> {
        let value = |root: Root| match root.closed_form {
            Some(term) => Value::Exact(wrap(term)),
            None => root.enclosure.into(),
        };
        self.call(py, timeout, |solver| {
            each(solver.roots(&constant.0.real(), &formula.0.formula()), value)
        })
    }

    fn eliminate(&self, py: Python, formula: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, |solver| solver.eliminate(&formula.0.formula())).map(wrap)
    }

    fn proof(&self, py: Python, timeout: Option<f64>) -> PyResult<String> {
        self.call(py, timeout, |solver| stopped(solver.proof()))
    }

    fn elimination_proof(
        &self,
        py: Python,
        formula: Term,
        result: Term,
        timeout: Option<f64>,
    ) -> PyResult<String> {
        self.call(py, timeout, |solver| {
            stopped(solver.elimination_proof(&formula.0.formula(), &result.0.formula()))
        })
    }

    fn explain(&self, py: Python, claim: Term, timeout: Option<f64>) -> PyResult<String> {
        self.call(py, timeout, |solver| solver.explain(&claim.0.formula()))
    }

    fn eliminate_generic(
        &self,
        py: Python,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<(Term, Vec<Term>)> {
        let generic =
            self.call(py, timeout, |solver| solver.eliminate_generic(&formula.0.formula()))?;
        Ok((wrap(generic.formula), generic.exceptions.into_iter().map(wrap).collect()))
    }

    fn solve_for(
        &self,
        py: Python,
        unknowns: Vec<Term>,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(Term, Term)>> {
        self.call(py, timeout, |solver| {
            solver.solve_for_all(&reals(&unknowns), &formula.0.formula())
        })
        .map(pairs)
    }

    fn find_for(
        &self,
        py: Python,
        unknowns: Vec<Term>,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(Term, Term)>> {
        self.call(py, timeout, |solver| solver.find_for(&reals(&unknowns), &formula.0.formula()))
            .map(pairs)
    }

    /// Each condition comes with its number of solutions, if that is finite.
    fn count_for(
        &self,
        py: Python,
        unknowns: Vec<Term>,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(Term, Option<usize>)>> {
        let cases = self.call(py, timeout, |solver| {
            solver.count_for(&reals(&unknowns), &formula.0.formula())
        })?;
        let finite = |count| match count {
            Count::Finite(number) => Some(number),
            Count::Infinite => None,
        };
        Ok(cases.into_iter().map(|(condition, count)| (wrap(condition), finite(count))).collect())
    }

    fn optimum_for(
        &self,
        py: Python,
        upward: bool,
        objective: Term,
        unknowns: Vec<Term>,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<OptimalCase>> {
        let seek = if upward { nucad::Solver::maximize_for } else { nucad::Solver::minimize_for };
        let cases = self.call(py, timeout, |solver| {
            seek(solver, &objective.0.real(), &reals(&unknowns), &formula.0.formula())
        })?;
        Ok(cases
            .into_iter()
            .map(|case| (wrap(case.condition), case.value.map(wrap), case.point.map(wrap)))
            .collect())
    }

    /// The formula of each, and a point.
    fn components(
        &self,
        py: Python,
        axes: Vec<Term>,
        formula: Term,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(Term, Vec<Term>)>> {
        let parts = self
            .call(py, timeout, |solver| solver.components(&reals(&axes), &formula.0.formula()))?;
        Ok(parts.into_iter().map(|part| (wrap(part.formula), numbers(part.point))).collect())
    }

    /// `None` if they are infinitely many.
    fn solutions(
        &self,
        py: Python,
        constants: Vec<Term>,
        timeout: Option<f64>,
    ) -> PyResult<Option<Vec<Vec<Term>>>> {
        self.call(py, timeout, |solver| each(solver.solutions(&reals(&constants)), numbers))
    }

    /// The same by bounds, for values that need not be algebraic.
    fn enclosed_solutions(
        &self,
        py: Python,
        constants: Vec<Term>,
        timeout: Option<f64>,
    ) -> PyResult<Option<Vec<Vec<Value>>>> {
        let values = |row: Vec<Enclosure>| row.into_iter().map(Value::from).collect();
        self.call(py, timeout, |solver| each(solver.enclosed_solutions(&reals(&constants)), values))
    }

    /// Chooses how a decomposition is made. An order is the name of a rule, or else a list of names.
    fn choose(&self, engine: &str, order: OrderName, splitting: &str) -> PyResult<()> {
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
        self.touch(|solver| {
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
        let tree = self.call(py, timeout, |solver| match merged {
            true => solver.merged_decomposition(&formula.0.formula()),
            false => solver.decomposition(&formula.0.formula()),
        })?;
        let nodes = tree
            .nodes
            .into_iter()
            .map(|node| (wrap(node.bounds), node.children, node.truth, numbers(node.sample)));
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
        let cell = self.call(py, timeout, |solver| {
            if let Answer::Unknown(reason) = solver.check() {
                return Err(reason.into());
            }
            let value = |(constant, value): &(Term, Term)| {
                Ok((constant.0.real(), solver.value(&value.0.real())?))
            };
            let point: Vec<_> = point.iter().map(value).collect::<Result<_, Error>>()?;
            solver.cell(&formula.0.formula(), &point)
        })?;
        let projection = cell.projection.into_iter().map(wrap).collect();
        Ok((wrap(cell.formula), cell.truth, wrap(cell.implicant), projection))
    }

    fn simplify(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, |solver| solver.simplify(&term.0)).map(Term)
    }

    fn simplify_in_context(&self, py: Python, term: Term, timeout: Option<f64>) -> PyResult<Term> {
        self.call(py, timeout, |solver| solver.simplify_in_context(&term.0)).map(Term)
    }

    /// Panics, so that the tests can see what becomes of that.
    fn panic(&self, py: Python) -> PyResult<()> {
        self.call(py, None, |_| panic!("it was asked for"))
    }
}
