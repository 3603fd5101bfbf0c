//! What a model says of functions, and of operations outside their domains.

use super::convert::export_value;
use super::expression::{Expression, Head, apply};
use super::{BoolTerm, Error, Solver, Term};
use crate::algebra::Real;
use crate::term::{Entry, Function, FunctionSymbol};

impl Solver {
    /// `term` with the functions of the last model in place of their applications. Constants stay.
    ///
    /// ```
    /// use nucad::{Function, RealTerm, Solver, Sort};
    ///
    /// let (cost, x) = (Function::new("cost", &[Sort::Real], Sort::Real), RealTerm::constant("x"));
    /// let mut solver = Solver::new();
    /// solver.assert(&cost.apply([RealTerm::from(2)]).real().equals(7))?;
    /// solver.check();
    /// assert_eq!(solver.tabulate(&cost.apply([&x]))?.to_string(), "(ite (= x 2.0) 7.0 0.0)");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn tabulate(&mut self, term: &Term) -> Result<Term, Error> {
        self.tidy();
        let term = self.import(&term.0)?;
        let cases = self.context.run(|context| {
            let Some((terms, model)) = context.terms_and_valuation() else { return Ok(None) };
            let cases = model.tabulate(terms, term)?;
            Ok(Some(Term(export_value(terms, cases, model)?)))
        });
        cases?.ok_or(Error::NoModel)
    }

    /// Equations such as `1/0 = 5`: the values that the last model gives to operations outside their domains.
    /// Any other such value is zero.
    pub fn completions(&self) -> Result<Vec<BoolTerm>, Error> {
        let tables = &self.context.valuation().ok_or(Error::NoModel)?.tables;
        let rows = tables.iter().flat_map(|(&symbol, table)| {
            table.iter().filter_map(move |entry| completion(symbol, entry))
        });
        Ok(rows.collect())
    }
}

fn completion(symbol: FunctionSymbol, entry: &Entry) -> Option<BoolTerm> {
    let (function, divisor) = match symbol {
        FunctionSymbol::Declared(_) => return None,
        FunctionSymbol::QuotientByZero => (Function::Divide, Some(Real::ZERO)),
        FunctionSymbol::DivByZero => (Function::Div, Some(Real::ZERO)),
        FunctionSymbol::ModByZero => (Function::Mod, Some(Real::ZERO)),
        FunctionSymbol::UndefinedPower => (Function::Power, None),
        FunctionSymbol::Outside(function) => (Function::Transcendental(function), None),
    };
    let number = |value| Expression::new(Head::Number(value), []);
    let application = apply(function, entry.arguments.iter().cloned().chain(divisor).map(number));
    Some(BoolTerm(apply(Function::Equal, [application, number(entry.value.clone())])))
}
