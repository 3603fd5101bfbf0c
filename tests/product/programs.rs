//! Optima by branch and bound.
