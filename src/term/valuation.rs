//! The values of constants and functions.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::array_values::ArrayValues;
use super::limits::MAX_SAMPLES;
use super::{
    ArrayOperation, Built, Definition, FunctionId, FunctionSymbol, Op, Quantifier, Sort, TermError,
    TermId, TermMark, Terms, Traits,
};
use crate::algebra::{Rat, Real, SignSet, compare_lists, insert_distinct, search_sorted};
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
    pub const NONE: Macros = Macros(BTreeMap::new());

    /// The definition of a function: as a macro, or else its own.
    pub fn definition<'a>(
        &'a self,
        terms: &'a Terms,
        function: FunctionId,
    ) -> Option<&'a Definition> {
        self.0.get(&function).or_else(|| terms.definition(function))
    }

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
    /// The functions that have a definition in place of a table.
    pub macros: Macros,
    /// What the values of arrays stand for, once it is settled.
    pub arrays: ArrayValues,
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
        search_sorted(self.table(symbol), |entry| {
            compare_lists(entry.arguments.iter().zip(arguments))
        })
    }

    /// Gives each constant, argument and value of this sort its `image`. Two rows of a table may come to have
    /// the same arguments.
    pub fn rename(
        &mut self,
        terms: &Terms,
        sort: Sort,
        image: impl Fn(&Real) -> Real,
    ) -> Interruptible<()> {
        spend(self.reals.len())?;
        let own = self.reals.iter_mut().filter(|(term, _)| terms.sort(**term) == sort);
        own.for_each(|(_, value)| *value = image(value));
        for (symbol, table) in std::mem::take(&mut self.tables) {
            for mut entry in table {
                let places = terms.operands(entry.source).iter().zip(&mut entry.arguments);
                let places = places.chain([(&entry.source, &mut entry.value)]);
                let own = places.filter(|(term, _)| terms.sort(**term) == sort);
                own.for_each(|(_, value)| *value = image(value));
                let (Ok(at) | Err(at)) = self.find(symbol, &entry.arguments)?;
                self.tables.entry(symbol).or_default().insert(at, entry);
            }
        }
        Ok(())
    }

    /// The term for a value of this valuation. An array is written with `store`.
    pub fn term(&self, terms: &mut Terms, value: &Real, sort: Sort) -> Built {
        let Some([index, element]) = terms.array_parts(sort) else {
            return Ok(terms.value(value, sort));
        };
        let array = self.arrays.get(sort, value);
        let default = self.term(terms, &array.default, element)?;
        let mut term = terms.apply_to_arrays(ArrayOperation::Constant, sort, &[default])?;
        for [at, value] in &array.entries {
            spend(100)?;
            let operands = [term, self.term(terms, at, index)?, self.term(terms, value, element)?];
            term = terms.apply_to_arrays(ArrayOperation::Store, sort, &operands)?;
        }
        Ok(term)
    }

    /// States that `term` has a value of this valuation.
    pub fn equation(&self, terms: &mut Terms, term: TermId, value: &Real) -> Built {
        let value = self.term(terms, value, terms.sort(term))?;
        Ok(terms.equal(term, value))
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

    /// Some values at which to try a quantifier over `sort`: those of the oldest constants and of the arguments in
    /// the tables, and zero.
    pub(super) fn samples(&self, terms: &Terms, sort: Sort) -> Vec<Real> {
        let fits = |term: TermId| {
            terms.sort(term) == sort || (terms.sort(term), sort) == (Sort::Int, Sort::Real)
        };
        let constants = self.reals.iter().filter(|(term, _)| terms.is_constant(**term));
        let constants = constants.sorted_unstable_by_key(|(term, _)| **term);
        let entries = self.tables.values().flatten();
        let arguments =
            entries.flat_map(|entry| terms.operands(entry.source).iter().zip(&entry.arguments));
        let own = constants
            .chain(arguments)
            .filter(|(term, _)| fits(**term))
            .map(|(_, value)| value.clone());
        let one = (sort == Sort::Bool || sort.is_arithmetic()).then(|| Rat::ONE.into());
        let distinct = own.chain(one).chain([Real::ZERO]).dedup_by(Real::is_identical);
        distinct.take(MAX_SAMPLES).collect()
    }

    /// The constants that may have another value in `other`, and whether a function may.
    pub fn changes(&self, other: &Valuation) -> (Vec<TermId>, bool) {
        let mut constants =
            Vec::from_iter(self.truths.symmetric_difference(&other.truths).copied());
        for (own, other) in [(self, other), (other, self)] {
            let has_changed = |(term, value): &(&TermId, &Real)| {
                !value.is_identical(other.reals.get(term).unwrap_or(&Real::ZERO))
            };
            constants.extend(own.reals.iter().filter(has_changed).map(|(&term, _)| term));
            constants.extend(own.enclosures.keys());
        }
        fn numbers(of: &Valuation) -> impl Iterator<Item = (FunctionSymbol, &Real)> {
            of.tables.iter().flat_map(|(&symbol, table)| {
                let all =
                    table.iter().flat_map(|entry| entry.arguments.iter().chain([&entry.value]));
                all.map(move |number| (symbol, number))
            })
        }
        let has_same_tables = numbers(self)
            .zip_longest(numbers(other))
            .all(|pair| pair.both().is_some_and(|(a, b)| a.0 == b.0 && a.1.is_identical(b.1)));
        let has_only_tables = |of: &Valuation| of.macros.0.is_empty() && of.arrays.is_empty();
        (constants, !(has_same_tables && has_only_tables(self) && has_only_tables(other)))
    }

    /// Whether each constant and application of sort `Int` has an integer, and each of an enumeration a constructor.
    pub fn is_well_sorted(&self, terms: &Terms) -> bool {
        let constants = self.reals.iter().filter(|(term, _)| terms.is_constant(**term));
        let entries = self.tables.values().flatten().map(|entry| (&entry.source, &entry.value));
        constants.chain(entries).all(|(&term, value)| match terms.sort(term) {
            Sort::Int => value.is_integer(),
            sort @ Sort::Enumeration(_) => {
                let positions = Rat::ZERO..Rat::from(terms.constructors(sort).len());
                value.as_rational().is_some_and(|at| at.is_int() && positions.contains(at))
            }
            _ => true,
        })
    }

    /// Forgets the constants and the proposals that are not `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(TermId) -> bool) {
        self.reals.retain(|&term, _| wanted(term));
        self.truths.retain(|&term| wanted(term));
        self.enclosures.retain(|&term, _| wanted(term));
    }

    /// Takes over all that `other` lists. The two have no function in common.
    pub fn extend(&mut self, other: Valuation) {
        self.reals.extend(other.reals);
        self.truths.extend(other.truths);
        self.enclosures.extend(other.enclosures);
        self.tables.extend(other.tables);
        self.macros.0.extend(other.macros.0);
        self.arrays.extend(other.arrays);
    }

    /// Whether it refers to no term that is newer than `mark`.
    pub fn is_covered(&self, mark: TermMark) -> bool {
        let constants = self.reals.keys().chain(&self.truths).chain(self.enclosures.keys());
        let sources = self.tables.values().flatten().map(|entry| &entry.source);
        let definitions =
            self.macros.0.values().flat_map(|of| of.parameters.iter().chain([&of.body]));
        constants.chain(sources).chain(definitions).all(|&term| mark.covers(term))
    }

    /// `term` with the definitions and tables of the declared functions in place of their applications.
    pub fn tabulate(&self, terms: &mut Terms, term: TermId) -> Built {
        let term = self.macros.expand(terms, term)?;
        terms.rewrite(term, Traits::FUNCTION, |terms, term| {
            let is_free = terms.function(term).is_some_and(|id| terms.is_uninterpreted(id));
            is_free.then(|| self.cases(terms, term)).transpose()
        })
    }

    /// `term` with the tables of the operations outside their domains in place of their applications.
    pub fn tabulate_completions(&self, terms: &mut Terms, term: TermId) -> Built {
        terms.rewrite(term, Traits::PARTIAL, |terms, term| {
            match (terms.op(term), terms.operands(term)) {
                (Op::Apply(symbol), _) if symbol.is_completion() => {
                    self.cases(terms, term).map(Some)
                }
                (Op::Divide, &[_, divisor, by_zero]) => {
                    let (is_zero, value) =
                        (terms.has_sign(divisor, SignSet::ZERO), self.cases(terms, by_zero)?);
                    Ok(Some(terms.ite(is_zero, value, term)))
                }
                _ => Ok(None),
            }
        })
    }

    /// The value of an application, as a choice among the entries of its table.
    fn cases(&self, terms: &mut Terms, application: TermId) -> Built {
        let Op::Apply(symbol) = terms.op(application) else { unreachable!("it is an application") };
        let (operands, sort) = (terms.operands(application).to_vec(), terms.sort(application));
        let mut value = self.term(terms, &Real::ZERO, sort)?;
        for entry in self.table(symbol) {
            spend(50 * operands.len())?;
            let equal = |(&operand, argument)| self.equation(terms, operand, argument);
            let equations: Vec<_> =
                operands.iter().zip(&entry.arguments).map(equal).try_collect()?;
            let (is_here, here) =
                (terms.junction(Op::And, &equations), self.term(terms, &entry.value, sort)?);
            value = terms.ite(is_here, here, value);
        }
        Ok(value)
    }

    /// Formulas that give its values to all that `term` depends on, but for the `free` constants. They leave open
    /// the operations outside their domains, and a constant within its enclosure. `term` is tabulated.
    pub fn pins(
        &self,
        terms: &mut Terms,
        term: TermId,
        free: &[TermId],
    ) -> Result<Vec<TermId>, TermError> {
        let (mut pins, mut functions) = (Vec::new(), FxHashSet::default());
        for part in self.macros.dependence(terms).all(&[term]) {
            if let Some(function) = terms.function(part) {
                // Only the body of a recursive function can still call it.
                if terms.is_uninterpreted(function) && functions.insert(function) {
                    let (parameters, head) = terms.generic_call(function)?;
                    let value = self.tabulate(terms, head)?;
                    let equation = terms.equal(head, value);
                    pins.push(terms.quantify(Quantifier::Forall, &parameters, equation));
                }
            } else if terms.is_constant(part) && !free.contains(&part) {
                pins.push(match self.enclosures.get(&part) {
                    Some((low, high)) => terms.is_between(part, low.clone(), high.clone()),
                    None => self.equation(terms, part, &self.get(terms, part))?,
                });
            }
        }
        Ok(pins)
    }
}
