//! Terms, as the name of an operator, its details, and operands.

use std::collections::HashMap;

use nucad::{BigInt, BigRational, Error, Function, Number, Operator, RealTerm, Sort};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;

use crate::limits::chore;

/// No text of a term with more parts, written out, is within the library's limit or of use to anyone.
const MOST_WRITTEN: u64 = 1 << 27;

/// The name of a sort, and its members if it is an enumeration, or the sorts of its indices and elements.
#[derive(FromPyObject, IntoPyObject)]
struct SortName(String, Vec<SortPart>);

#[derive(FromPyObject, IntoPyObject)]
enum SortPart {
    Member(String),
    Sort(SortName),
}

const PLAIN: &[(&str, Operator)] = &[
    ("not", Operator::Not),
    ("and", Operator::And),
    ("or", Operator::Or),
    ("xor", Operator::Xor),
    ("=>", Operator::Implies),
    ("if", Operator::Ite),
    ("=", Operator::Equal),
    ("distinct", Operator::Distinct),
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("^", Operator::Power),
    ("abs", Operator::Abs),
    ("min", Operator::Min),
    ("max", Operator::Max),
    ("div", Operator::Div),
    ("mod", Operator::Mod),
    ("to_int", Operator::Floor),
    ("to_real", Operator::ToReal),
    ("is_int", Operator::IsInteger),
    ("defined", Operator::IsDefined),
    ("root", Operator::Root),
    ("select", Operator::Select),
    ("store", Operator::Store),
    ("exp", Operator::Exp),
    ("log", Operator::Log),
    ("sin", Operator::Sin),
    ("cos", Operator::Cos),
    ("tan", Operator::Tan),
    ("cot", Operator::Cot),
    ("sec", Operator::Sec),
    ("csc", Operator::Csc),
    ("arcsin", Operator::Arcsin),
    ("arccos", Operator::Arccos),
    ("arctan", Operator::Arctan),
    ("sinh", Operator::Sinh),
    ("cosh", Operator::Cosh),
    ("tanh", Operator::Tanh),
    ("pi", Operator::Pi),
];

#[pyclass(frozen, from_py_object, module = "nucad._native")]
#[derive(Clone)]
pub struct Term(pub nucad::Term);

fn sort(SortName(name, parts): SortName) -> Sort {
    let (mut members, mut sorts) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            SortPart::Member(member) => members.push(member),
            SortPart::Sort(inner) => sorts.push(sort(inner)),
        }
    }
    match name.as_str() {
        _ if let Ok([index, element]) = <[Sort; 2]>::try_from(sorts) => Sort::array(index, element),
        _ if !members.is_empty() => Sort::Enumeration(name, members),
        "Bool" => Sort::Bool,
        "Real" => Sort::Real,
        "Int" => Sort::Int,
        _ => Sort::Uninterpreted(name),
    }
}

fn sort_name(sort: &Sort) -> SortName {
    match sort {
        Sort::Enumeration(name, members) => {
            SortName(name.clone(), members.iter().cloned().map(SortPart::Member).collect())
        }
        Sort::Array(index, element) => SortName(
            "Array".into(),
            [index, element].map(|part| SortPart::Sort(sort_name(part))).into(),
        ),
        Sort::Uninterpreted(name) => SortName(name.clone(), Vec::new()),
        plain => SortName(format!("{plain:?}"), Vec::new()),
    }
}

/// The fraction is in lowest terms, as Python keeps it.
pub fn rational((above, below): (BigInt, BigInt)) -> PyResult<BigRational> {
    let is_zero = below == BigInt::ZERO;
    if is_zero {
        Err(PyZeroDivisionError::new_err("a denominator is zero"))
    } else {
        Ok(BigRational::new_raw(above, below))
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        Term(RealTerm::from(number).into())
    }
}

#[pymethods]
impl Term {
    #[new]
    #[pyo3(signature = (name, operands, details = None))]
    fn new(
        py: Python,
        name: &str,
        operands: Vec<Term>,
        details: Option<Bound<PyAny>>,
    ) -> PyResult<Term> {
        let details = details.unwrap_or_else(|| py.None().into_bound(py));
        let operator = match name {
            "constant" => details.extract().map(|(name, of)| Operator::Constant(name, sort(of)))?,
            "member" => details.extract().map(|(name, of)| Operator::Member(name, sort(of)))?,
            "rational" => Operator::Number(Number::Rational(rational(details.extract()?)?)),
            "algebraic" => {
                let (coefficients, index): (Vec<BigInt>, usize) = details.extract()?;
                let missing = || Error::Term("there is no such real root".into());
                Operator::Number(chore(py, None, || {
                    Number::root(&coefficients, index).ok_or_else(missing)
                })?)
            }
            "call" => {
                let (name, parameters, result): (String, Vec<SortName>, SortName) =
                    details.extract()?;
                Operator::Call(Function::new(
                    &name,
                    &Vec::from_iter(parameters.into_iter().map(sort)),
                    sort(result),
                ))
            }
            "const" => details.extract().map(|(of,)| Operator::ConstantArray(sort(of)))?,
            "exists" => Operator::Exists(details.extract()?),
            "forall" => Operator::Forall(details.extract()?),
            "at-most" => {
                details.extract().map(|(weights, bound)| Operator::AtMost(weights, bound))?
            }
            "at-least" => {
                details.extract().map(|(weights, bound)| Operator::AtLeast(weights, bound))?
            }
            _ => match PLAIN.iter().find(|row| row.0 == name) {
                Some((_, operator)) => operator.clone(),
                None => return Err(PyValueError::new_err(format!("there is no operator {name}"))),
            },
        };
        Ok(Term(nucad::Term::new(operator, operands.into_iter().map(|operand| operand.0))))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, timeout: Option<f64>) -> PyResult<(Term, Vec<String>)> {
        let (term, notes) = chore(py, timeout, || nucad::Term::from_infix_with_notes(text))?;
        Ok((Term(term), notes))
    }

    fn head<'py>(&self, py: Python<'py>) -> PyResult<(&'static str, Bound<'py, PyAny>)> {
        Ok(match self.0.operator() {
            Operator::Constant(name, of) => {
                ("constant", (name, sort_name(&of)).into_bound_py_any(py)?)
            }
            Operator::Member(name, of) => ("member", (name, sort_name(&of)).into_bound_py_any(py)?),
            Operator::Number(Number::Rational(number)) => {
                ("rational", number.into_raw().into_bound_py_any(py)?)
            }
            Operator::Number(Number::Irrational(root)) => {
                ("algebraic", (root.coefficients(), root.index()).into_bound_py_any(py)?)
            }
            Operator::Call(function) => {
                let (parameters, result) = function.signature();
                let parameters = Vec::from_iter(parameters.iter().map(sort_name));
                ("call", (function.name(), parameters, sort_name(result)).into_bound_py_any(py)?)
            }
            Operator::ConstantArray(of) => ("const", (sort_name(&of),).into_bound_py_any(py)?),
            Operator::Exists(names) => ("exists", names.into_bound_py_any(py)?),
            Operator::Forall(names) => ("forall", names.into_bound_py_any(py)?),
            Operator::AtMost(weights, bound) => {
                ("at-most", (weights, bound).into_bound_py_any(py)?)
            }
            Operator::AtLeast(weights, bound) => {
                ("at-least", (weights, bound).into_bound_py_any(py)?)
            }
            plain => match PLAIN.iter().find(|row| row.1 == plain) {
                Some((name, _)) => (name, py.None().into_bound(py)),
                None => return Err(crate::Error::new_err(format!("{plain:?} is not supported"))),
            },
        })
    }

    fn operands(&self) -> Vec<Term> {
        self.0.operands().into_iter().map(Term).collect()
    }

    fn identity(&self) -> usize {
        self.0.identity()
    }

    fn bounds(&self, py: Python, bits: usize) -> PyResult<[(BigInt, BigInt); 2]> {
        let ends = match self.0.operator() {
            Operator::Number(Number::Rational(number)) => (number.clone(), number),
            Operator::Number(Number::Irrational(root)) => {
                chore(py, None, || Ok(root.try_enclosure(bits)?))?
            }
            _ => return Err(PyValueError::new_err("the term is no number")),
        };
        Ok([ends.0, ends.1].map(BigRational::into_raw))
    }

    /// How many parts it has in ordinary notation, where a shared one is written each time but for the factors
    /// of a power.
    fn size(&self) -> u64 {
        let (mut sizes, mut pending) =
            (HashMap::<usize, u64>::new(), vec![(self.0.clone(), false)]);
        while let Some((term, has_operands)) = pending.pop() {
            let mut operands = term.operands();
            if has_operands {
                if operands.len() > 1 && term.operator() == Operator::Multiply {
                    operands.dedup_by_key(|operand| operand.identity());
                }
                let parts = operands.iter().map(|operand| sizes[&operand.identity()]);
                sizes.insert(term.identity(), parts.fold(1, u64::saturating_add));
            } else if !sizes.contains_key(&term.identity()) {
                pending.push((term, true));
                pending.extend(operands.into_iter().map(|operand| (operand, false)));
            }
        }
        sizes[&self.0.identity()]
    }

    fn infix(&self, py: Python) -> PyResult<String> {
        if self.size() > MOST_WRITTEN {
            return Err(crate::Error::new_err(
                "the term is too large to write out; sexpr() names its shared parts",
            ));
        }
        chore(py, None, || self.0.to_infix())
    }

    fn smtlib(&self, py: Python) -> PyResult<String> {
        chore(py, None, || self.0.to_smtlib())
    }
}
