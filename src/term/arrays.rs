//! The sorts and operations of arrays. To the search an array is a real, its *handle*, and each operation is a function.

use super::store::Identity;
use super::{
    ArrayOperation, Built, FunctionId, Signature, Sort, SortName, TermError, TermId, Terms, Traits,
};
use crate::algebra::Rat;

impl Terms {
    /// A sort that a theory names. Unless it is one of arrays that can be decided, it is foreign.
    pub fn theory_sort(&mut self, name: SortName) -> Result<Sort, TermError> {
        let is_decided = |sort: Sort| !sort.is_foreign() && !matches!(sort, Sort::Parameter(_));
        let is_array = match name.arguments[..] {
            // The indices must be listed, or else be more than the stores can cover.
            [index @ Sort::Array(_), _] if !self.is_infinite(index) => false,
            [index, element] => &*name.head == "Array" && is_decided(index) && is_decided(element),
            _ => false,
        };
        self.declare_sort(name).map(if is_array { Sort::Array } else { Sort::Foreign })
    }

    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, TermError> {
        let arguments = [index, element].into();
        self.theory_sort(SortName { head: "Array".into(), arguments, ..SortName::default() })
    }

    /// The sorts of the indices and of the elements.
    pub fn array_parts(&self, sort: Sort) -> Option<[Sort; 2]> {
        let name = self.declared_sort(sort).filter(|_| matches!(sort, Sort::Array(_)))?;
        Some([name.arguments[0], name.arguments[1]])
    }

    /// Whether a sort has infinitely many values in every model.
    pub fn is_infinite(&self, sort: Sort) -> bool {
        match self.array_parts(sort) {
            Some([index, Sort::Bool]) => self.is_infinite(index),
            Some([_, element]) => self.is_infinite(element),
            None => sort.is_arithmetic(),
        }
    }

    /// The values of the truths or of an enumeration. No other sort lists any.
    pub fn members(&self, sort: Sort) -> impl Iterator<Item = Rat> + use<> {
        (0..if sort == Sort::Bool { 2 } else { self.constructors(sort).len() }).map(Rat::from)
    }

    pub fn array_operation(&self, function: FunctionId) -> Option<ArrayOperation> {
        if let Identity::Array(operation) = self.key(function).1 { Some(operation) } else { None }
    }

    /// The same for the function that `term` applies.
    pub fn applied_to_arrays(&self, term: TermId) -> Option<ArrayOperation> {
        self.array_operation(self.function(term)?)
    }

    /// Applies an operation of the arrays of this sort.
    pub fn apply_to_arrays(
        &mut self,
        operation: ArrayOperation,
        sort: Sort,
        arguments: &[TermId],
    ) -> Built {
        let Some([index, element]) = self.array_parts(sort) else {
            let (expected, found) = ("an array".into(), self.sort_text(sort));
            return Err(TermError::Sort { position: 1, expected, found });
        };
        let (name, parameters, result): (Box<str>, &[Sort], _) = match operation {
            ArrayOperation::Select => ("select".into(), &[sort, index], element),
            ArrayOperation::Store => ("store".into(), &[sort, index, element], sort),
            ArrayOperation::Constant => {
                (format!("(as const {})", self.sort_text(sort)).into(), &[element], sort)
            }
            ArrayOperation::Witness => ("witness".into(), &[sort, sort], index),
        };
        let signature = Signature { name, parameters: parameters.into(), result: Some(result) };
        let function = self.identified_function(signature, Identity::Array(operation));
        self.call(function, arguments)
    }

    /// Whether `roots` do nothing with arrays but read them, so that they are no more than functions.
    pub fn only_reads_arrays(&self, roots: &[TermId]) -> bool {
        let is_array = |&term: &TermId| matches!(self.sort(term), Sort::Array(_));
        self.descendants(roots, |term| self.has(term, Traits::ARRAY)).into_iter().all(|term| {
            match self.applied_to_arrays(term) {
                Some(ArrayOperation::Select) => !is_array(&self.operands(term)[1]),
                Some(_) => false,
                None => !self.operands(term).iter().any(is_array),
            }
        })
    }

    /// The sorts that are no arrays and that the values of `sort` are made of.
    pub fn base_sorts(&self, sort: Sort) -> Vec<Sort> {
        self.array_parts(sort)
            .map_or(vec![sort], |parts| parts.map(|part| self.base_sorts(part)).concat())
    }

    pub fn select(&mut self, array: TermId, index: TermId) -> Built {
        self.apply_to_arrays(ArrayOperation::Select, self.sort(array), &[array, index])
    }
}
