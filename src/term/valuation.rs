//! The values of constants and functions.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, FunctionId, FunctionSymbol, Op, Sort, TermError, TermId, Terms, Traits};
use crate::algebra::{Rat, Real, insert_distinct};
use crate::budget::{Interruptible, spend};

/// The value of a function at one point. A truth is zero or one.
#[derive(Clone, Debug)]
pub struct Entry {
    pub arguments: Vec<Real>,
    pub value: Real,
    /// The application that gave the value.
    pub source: TermId,
}

/// The functions that axioms define. No definition leads back to its own function.
#[derive(Clone, Debug, Default)]
pub struct Macros(pub BTreeMap<FunctionId, Definition>);

impl Macros {
    /// `term` without applications of these functions.
    pub fn expand(&self, terms: &mut Terms, term: TermId) -> Result<TermId, TermError> {
        if self.0.is_empty() {
            return Ok(term);
        }
        terms.rewrite(term, Traits::FUNCTION, |terms, term| {
            let definition = terms.function(term).and_then(|function| self.0.get(&function));
            definition.map(|definition| Ok(terms.expand(term, definition)?.0)).transpose()
        })
    }
}

/// A value for every constant, and for every function at every point: zero or false, unless it is listed.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    /// The constants, and the values that the search proposes for applications and axioms.
    pub(super) reals: FxHashMap<TermId, Real>,
    pub(super) truths: FxHashSet<TermId>,
    /// The constants of which only bounds are known. Their `reals` mean nothing.
    pub enclosures: BTreeMap<TermId, (Rat, Rat)>,
    /// The proposals that evaluation has taken up, by ascending arguments.
    pub tables: BTreeMap<FunctionSymbol, Vec<Entry>>,
    /// Whether the tables change no more.
    pub is_settled: bool,
    /// Expand these before evaluating.
    pub macros: Macros,
}

impl Valuation {
    /// The value of a constant, or the proposal for an application or an axiom.
    pub fn get(&self, terms: &Terms, term: TermId) -> Real {
        match terms.sort(term) {
            Sort::Bool => Rat::from(u8::from(self.holds(term))).into(),
            _ => self.reals.get(&term).cloned().unwrap_or(Real::ZERO),
        }
    }

    /// A truth is zero or one.
    pub fn set(&mut self, terms: &Terms, constant: TermId, value: Real) {
        match terms.sort(constant) {
            Sort::Bool if value.as_rational() == Some(&Rat::ZERO) => {
                _ = self.truths.remove(&constant)
            }
            Sort::Bool => _ = self.truths.insert(constant),
            _ => _ = self.reals.insert(constant, value),
        }
    }

    pub fn holds(&self, term: TermId) -> bool {
        self.truths.contains(&term)
    }

    pub fn table(&self, symbol: FunctionSymbol) -> &[Entry] {
        self.tables.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// The position of a point in a table, or else where it belongs.
    pub(super) fn find(
        &self,
        symbol: FunctionSymbol,
        arguments: &[Real],
    ) -> Interruptible<Result<usize, usize>> {
        let table = self.table(symbol);
        let (mut low, mut high) = (0, table.len());
        while low < high {
            spend(5 + arguments.len())?;
            let middle = low.midpoint(high);
            let mut orders =
                table[middle].arguments.iter().zip(arguments).map(|(a, b)| a.compare(b));
            match orders.find(|order| *order != Ok(Ordering::Equal)).transpose()? {
                Some(Ordering::Less) => low = middle + 1,
                Some(_) => high = middle,
                None => return Ok(Ok(middle)),
            }
        }
        Ok(Err(low))
    }

    /// The values that stand for the elements of an uninterpreted sort, ascending. Zero is one of them.
    pub fn universe(&self, terms: &Terms, sort: Sort) -> Interruptible<Vec<Real>> {
        let constants = self.reals.iter().filter(|(term, _)| terms.is_constant(**term));
        let entries = self.tables.values().flatten().map(|entry| (&entry.source, &entry.value));
        let mut universe = vec![Real::ZERO];
        for (_, value) in constants.chain(entries).filter(|(term, _)| terms.sort(**term) == sort) {
            insert_distinct(&mut universe, value.clone(), Real::compare)?;
        }
        Ok(universe)
    }

    /// `term` with the tables of the declared functions in place of their applications.
    pub fn tabulate(&self, terms: &mut Terms, term: TermId) -> Result<TermId, TermError> {
        terms.rewrite(term, Traits::FUNCTION, |terms, term| {
            let Some(function) =
                terms.function(term).filter(|&found| terms.definition(found).is_none())
            else {
                return Ok(None);
            };
            let (operands, sort) = (terms.operands(term).to_vec(), terms.sort(term));
            let mut value = terms.value(&Real::ZERO, sort);
            for entry in self.table(FunctionSymbol::Declared(function)) {
                spend(50 * operands.len())?;
                let equal = |(&operand, argument)| {
                    let argument = terms.value(argument, terms.sort(operand));
                    terms.equal(operand, argument)
                };
                let equations: Vec<TermId> =
                    operands.iter().zip(&entry.arguments).map(equal).collect();
                let (is_here, here) =
                    (terms.junction(Op::And, &equations), terms.value(&entry.value, sort));
                value = terms.ite(is_here, here, value);
            }
            Ok(Some(value))
        })
    }
}
