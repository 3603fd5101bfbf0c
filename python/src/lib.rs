//! `nucad._native`: the terms and the solver of the Rust library, for the Python package to wrap.

mod limits;
mod picture;
mod resident;
mod script;
mod solver;
mod term;

use std::ffi::OsString;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(nucad, Error, PyException, "A call that nucad cannot carry out.");
pyo3::create_exception!(nucad, Unknown, Error, "There is no answer. The message says why.");

fn raise(error: nucad::Error) -> PyErr {
    match error {
        nucad::Error::Unknown(reason) => Unknown::new_err(reason.to_string()),
        other => Error::new_err(other.to_string()),
    }
}

/// Runs the `nucad` program, and returns its exit status. It starts itself again by the words of `launcher`.
#[pyfunction]
fn run_program(py: Python, words: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    nucad::set_launcher(launcher);
    py.detach(|| nucad::run_program_with(words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.py().get_type::<Unknown>().setattr("best", module.py().None())?;
    module.add("Unknown", module.py().get_type::<Unknown>())?;
    module.add_class::<term::Term>()?;
    module.add_class::<solver::Solver>()?;
    module.add_function(wrap_pyfunction!(picture::draw, module)?)?;
    module.add_function(wrap_pyfunction!(picture::save_picture, module)?)?;
    module.add_function(wrap_pyfunction!(script::read_script, module)?)?;
    module.add_function(wrap_pyfunction!(run_program, module)?)
}
