//! Sorts and uninterpreted functions.

use std::sync::Arc;

/// What an unknown ranges over. Equal values mean the same sort, in every solver.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// The truths.
    Bool,
    /// The real numbers.
    Real,
    /// The integers.
    Int,
    /// A set of which only the name is known, and that it is not empty.
    Uninterpreted(String),
    /// A set with a name, and the names of all its members.
    Enumeration(String, Vec<String>),
    /// The arrays with these indices and elements.
    Array(Box<Sort>, Box<Sort>),
}

impl Sort {
    /// The sort of the arrays from `index` to `element`.
    pub fn array(index: Sort, element: Sort) -> Sort {
        Sort::Array(index.into(), element.into())
    }
}

/// A function of which nothing is known but what the assertions say. Equal names and sorts mean the
/// same function, in every solver.
///
/// ```
/// use nucad::{Answer, Function, RealTerm, Solver, Sort};
///
/// let gain = Function::new("gain", &[Sort::Real], Sort::Real);
/// let [s, t] = ["s", "t"].map(RealTerm::constant);
/// let mut solver = Solver::new();
/// solver.assert(&(gain.apply([&s]).real() * gain.apply([&t]).real()).lt(0))?;
/// assert_eq!(solver.check(), Answer::Sat);
/// solver.assert(&s.pow(3).equals(t.pow(3)))?;
/// assert_eq!(solver.check(), Answer::Unsat);
/// # Ok::<(), nucad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function(pub(super) Arc<(String, Vec<Sort>, Sort)>);

impl Function {
    /// The function of this name, from `parameters` to `result`.
    pub fn new(name: &str, parameters: &[Sort], result: Sort) -> Function {
        Function(Arc::new((name.into(), parameters.to_vec(), result)))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The sorts of its arguments, and that of its values.
    pub fn signature(&self) -> (&[Sort], &Sort) {
        (&self.0.1, &self.0.2)
    }
}
