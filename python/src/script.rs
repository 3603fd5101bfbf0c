//! The statements of an SMT-LIB script.

use nucad::{BigInt, Statement};
use pyo3::prelude::*;

use crate::limits::chore;
use crate::term::Term;

/// Its command, its term, its text or name or group, and its weight.
type Row = (&'static str, Option<Term>, Option<String>, Option<(BigInt, BigInt)>);

#[pyfunction]
pub fn read_script(py: Python, script: &[u8], earlier: &str) -> PyResult<Vec<Row>> {
    let row = |statement| {
        Ok(match statement {
            Statement::Declaration(text) => ("declare", None, Some(text), None),
            Statement::Assert { formula, name, .. } => {
                ("assert", Some(Term(formula.into())), name, None)
            }
            Statement::AssertSoft { formula, weight, group, .. } => {
                ("assert-soft", Some(Term(formula.into())), Some(group), Some(weight.into_raw()))
            }
            Statement::Minimize(term) => ("minimize", Some(Term(term.into())), None, None),
            Statement::Maximize(term) => ("maximize", Some(Term(term.into())), None, None),
            other => return Err(crate::Error::new_err(format!("{other:?} is not supported"))),
        })
    };
    chore(py, None, || Statement::read_script(script, earlier))?.into_iter().map(row).collect()
}
