//! Systems of equations with parameters.
