//! Writes values and models.

use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::abstract_values::{AbstractNames, Universe};
use crate::algebra::Real;
use crate::budget::Interruptible;
use crate::frontend::names::builtins::transcendental_name;
use crate::frontend::print::numbers::{
    AlgebraicForm, write_decimal, write_integer, write_places, write_real,
};
use crate::frontend::print::sexpr;
use crate::solver::{Context, Elements, Value};
use crate::term::{Array, Definition, FunctionId, FunctionSymbol, Sort, TermId, Terms, Valuation};

/// A value, and perhaps a comment for people.
pub type Item = (String, Option<String>);

/// The names, as far as z3 has them, and the sorts of the functions that complete the partial operations.
const COMPLETIONS: [(FunctionSymbol, &str, Sort); 4] = [
    (FunctionSymbol::QuotientByZero, "/0", Sort::Real),
    (FunctionSymbol::DivByZero, "div0", Sort::Int),
    (FunctionSymbol::ModByZero, "mod0", Sort::Int),
    (FunctionSymbol::UndefinedPower, "^0", Sort::Real),
];

#[derive(Debug)]
pub struct Style {
    pub terms: sexpr::Style,
    /// Present under `:abstract-values`.
    pub abstract_names: Option<AbstractNames>,
    /// So many decimal places for every real, in place of its exact form.
    pub places: Option<usize>,
    /// Whether an irrational has its decimal in a comment.
    pub has_comments: bool,
}

pub struct Writer<'a> {
    terms: &'a Terms,
    valuation: &'a Valuation,
    elements: Elements<'a>,
    universes: FxHashMap<Sort, Universe>,
    style: &'a Style,
}

impl<'a> Writer<'a> {
    /// `None` if there is no model.
    pub fn new(context: &'a Context, style: &'a Style) -> Option<Writer<'a>> {
        Some(Writer::over(&context.terms, context.valuation()?, style))
    }

    pub fn over(terms: &'a Terms, valuation: &'a Valuation, style: &'a Style) -> Writer<'a> {
        Writer {
            terms,
            valuation,
            elements: Elements::new(terms, valuation),
            universes: FxHashMap::default(),
            style,
        }
    }

    pub fn value(&mut self, value: &Value, sort: Sort) -> Interruptible<Item> {
        match value {
            Value::Bool(truth) => Ok((truth.to_string(), None)),
            Value::Real(number) => self.number(number, sort),
            Value::Between(low, high) => {
                let ends = [low, high].map(|end| Real::from(end.clone()));
                let comment =
                    self.style.has_comments.then(|| format!(" ; ≈ {}", low.to_f64().value()));
                Ok((self.interval(ends.each_ref().map(Some), sort)?, comment))
            }
        }
    }

    /// The value of this sort that `number` stands for.
    pub fn number(&mut self, number: &Real, sort: Sort) -> Interruptible<Item> {
        let text = match (self.style.terms.sort(sort), self.style.places) {
            (Sort::Bool, _) => return self.value(&Value::new(number.clone(), sort)?, sort),
            (Sort::Array(_), _) => return Ok((self.array(number, sort)?, None)),
            (Sort::Int, _) => write_integer(&number.floor()?),
            (Sort::Uninterpreted(_), _) if let Some(names) = &self.style.abstract_names => {
                let universe = match self.universes.entry(sort) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        new.insert(names.universe(self.terms, self.valuation, sort)?)
                    }
                };
                return Ok((sexpr::qualified(self.terms, universe.name(number), sort), None));
            }
            (Sort::Uninterpreted(_) | Sort::Enumeration(_), _) => {
                return Ok((sexpr::symbol(&self.elements.name(sort, number)?).into_owned(), None));
            }
            (_, Some(places)) => write_places(number, places)?,
            (_, None) => write_real(number, self.style.terms.form)?,
        };
        let decimal = (self.style.has_comments && number.as_rational().is_none())
            .then(|| write_decimal(number));
        Ok((text, decimal.transpose()?.map(|decimal| format!(" ; ≈ {decimal}"))))
    }

    fn array(&mut self, position: &Real, sort: Sort) -> Interruptible<String> {
        let [indices, elements] = self.terms.array_parts(sort).expect("it is a sort of arrays");
        let Array { default, entries } = self.valuation.arrays.get(sort, position);
        let mut text = "(store ".repeat(entries.len());
        text += &format!(
            "((as const {}) {})",
            self.terms.sort_text(sort),
            self.number(default, elements)?.0
        );
        for [index, element] in entries {
            text += &format!(
                " {} {})",
                self.number(index, indices)?.0,
                self.number(element, elements)?.0
            );
        }
        Ok(text)
    }

    /// Rational ends, or none where it is unbounded. They are never cut to fewer places.
    pub fn interval(&self, [low, high]: [Option<&Real>; 2], sort: Sort) -> Interruptible<String> {
        let end = |end: Option<&Real>, infinity: &str| match end {
            None => Ok(infinity.into()),
            Some(end) if self.style.terms.sort(sort) == Sort::Int && end.is_integer() => {
                Ok(write_integer(&end.floor()?))
            }
            Some(end) => write_real(end, AlgebraicForm::Interval),
        };
        Ok(format!("(interval {} {})", end(low, "(* (- 1) oo)")?, end(high, "oo")?))
    }

    /// The lines of a model. Each mentions only what stands above it.
    pub fn model(
        &mut self,
        constants: &[TermId],
        functions: &[FunctionId],
        macros: &[(FunctionId, Definition)],
    ) -> Interruptible<String> {
        let terms = self.terms;
        let signatures = functions.iter().map(|&function| terms.signature(function));
        let sorts = signatures
            .flat_map(|signature| signature.parameters.iter().chain(&signature.result).copied());
        let sorts = constants.iter().map(|&constant| terms.sort(constant)).chain(sorts);
        let sorts = sorts.flat_map(|sort| terms.base_sorts(sort));
        let mut lines = String::new();
        let is_declared = |sort: &Sort| matches!(sort, Sort::Uninterpreted(_));
        let has_declarations = self.style.abstract_names.is_none();
        for sort in sorts.filter(|sort| has_declarations && is_declared(sort)).unique() {
            for element in self.elements.universe(sort)?.to_vec() {
                lines += &format!(
                    "  (declare-fun {} () {})\n",
                    self.number(&element, sort)?.0,
                    terms.sort_text(sort)
                );
            }
        }
        for &constant in constants {
            let (name, sort) = (terms.name(constant).unwrap_or_default(), terms.sort(constant));
            let (value, comment) = match self.valuation.enclosures.get(&constant).cloned() {
                Some((low, high)) => self.value(&Value::Between(low, high), sort)?,
                None => self.number(&self.valuation.get(terms, constant), sort)?,
            };
            lines += &format!(
                "{}{}\n",
                self.definition(name, &[], sort, &value),
                comment.unwrap_or_default()
            );
        }
        for &function in functions
            .iter()
            .sorted_by_key(|function| self.valuation.macros.0.contains_key(function))
        {
            let (signature, sort) = (terms.signature(function), terms.result_sort(function));
            let parameters = signature
                .parameters
                .iter()
                .enumerate()
                .map(|(at, &sort)| (format!("x!{at}"), sort))
                .collect_vec();
            let body = match macros.iter().find(|(other, _)| *other == function) {
                Some((_, definition)) => sexpr::term(terms, definition.body, self.style.terms)?,
                None => self.table(FunctionSymbol::Declared(function), &parameters, sort)?,
            };
            lines += &(self.definition(&signature.name, &parameters, sort, &body) + "\n");
        }
        for (symbol, name, sort) in
            COMPLETIONS.into_iter().filter(|(symbol, ..)| !self.valuation.table(*symbol).is_empty())
        {
            let parameters = ["a", "b"].map(|name| (name.to_owned(), sort));
            let body = self.table(symbol, &parameters, sort)?;
            lines += &(self.definition(name, &parameters, sort, &body) + "\n");
        }
        for &symbol in self.valuation.tables.keys() {
            if let FunctionSymbol::Outside(function) = symbol {
                let parameters = [("a".to_owned(), Sort::Real)];
                let body = self.table(symbol, &parameters, Sort::Real)?;
                lines += &(self.definition(
                    &format!("{}0", transcendental_name(function)),
                    &parameters,
                    Sort::Real,
                    &body,
                ) + "\n");
            }
        }
        Ok(lines)
    }

    fn definition(
        &self,
        name: &str,
        parameters: &[(String, Sort)],
        sort: Sort,
        body: &str,
    ) -> String {
        let parameters = parameters
            .iter()
            .map(|(name, sort)| format!("({name} {})", self.terms.sort_text(*sort)))
            .join(" ");
        format!(
            "  (define-fun {} ({parameters}) {} {body})",
            sexpr::symbol(name),
            self.terms.sort_text(sort)
        )
    }

    fn table(
        &mut self,
        symbol: FunctionSymbol,
        parameters: &[(String, Sort)],
        sort: Sort,
    ) -> Interruptible<String> {
        let (table, mut text) = (self.valuation.table(symbol), String::new());
        for entry in table {
            let equation = |((name, sort), argument): (&(String, Sort), _)| {
                Ok(format!("(= {name} {})", self.number(argument, *sort)?.0))
            };
            let equations: Vec<String> = parameters
                .iter()
                .zip(&entry.arguments)
                .map(equation)
                .collect::<Interruptible<_>>()?;
            let condition = if equations.len() == 1 {
                equations.concat()
            } else {
                format!("(and {})", equations.join(" "))
            };
            text += &format!("(ite {condition} {} ", self.number(&entry.value, sort)?.0);
        }
        Ok(text + &self.number(&Real::ZERO, sort)?.0 + &")".repeat(table.len()))
    }
}
