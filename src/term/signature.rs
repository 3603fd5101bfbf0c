//! The table of the sorts and functions that were declared.

use itertools::Itertools;

use super::limits::MAX_SORT_SIZE;
use super::store::Identity;
use super::symbols::SortId;
use super::{Definition, FunctionId, Signature, Sort, SortName, TermError, Terms};

impl Terms {
    pub fn declare_sort(&mut self, name: SortName) -> Result<SortId, TermError> {
        if self.sort_size(&name) > MAX_SORT_SIZE {
            return Err(TermError::SortSize);
        }
        Ok(SortId(self.declarations.sorts.insert_full(name).0 as u32))
    }

    fn sort_size(&self, name: &SortName) -> usize {
        let size = |&sort| self.declared_sort(sort).map_or(1, |inner| self.sort_size(inner));
        1 + name.arguments.iter().map(size).sum::<usize>()
    }

    pub fn declared_sort(&self, sort: Sort) -> Option<&SortName> {
        Some(&self.declarations.sorts[sort.id()?.0 as usize])
    }

    /// The constructors of an enumeration; none for any other sort.
    pub fn constructors(&self, sort: Sort) -> &[Box<str>] {
        self.declared_sort(sort).map_or(&[], |name| &name.constructors)
    }

    /// `template` with `arguments` for its parameters.
    pub fn apply_sort(&mut self, template: Sort, arguments: &[Sort]) -> Result<Sort, TermError> {
        let mut name = match template {
            Sort::Parameter(position) => return Ok(arguments[position as usize]),
            Sort::Uninterpreted(_) | Sort::Foreign(_) => {
                self.declared_sort(template).cloned().unwrap_or_default()
            }
            _ => return Ok(template),
        };
        for inner in &mut name.arguments {
            *inner = self.apply_sort(*inner, arguments)?;
        }
        match template {
            Sort::Foreign(_) => self.theory_sort(name),
            _ => self.declare_sort(name).map(Sort::Uninterpreted),
        }
    }

    pub fn sort_text(&self, sort: Sort) -> String {
        match (sort, self.declared_sort(sort)) {
            (_, Some(SortName { head, arguments, .. })) if !arguments.is_empty() => {
                format!("({head} {})", arguments.iter().map(|&at| self.sort_text(at)).join(" "))
            }
            (_, Some(name)) => name.head.to_string(),
            (Sort::Bool, _) => "Bool".into(),
            (Sort::Int, _) => "Int".into(),
            (Sort::Real | Sort::Numeral, _) => "Real".into(),
            (Sort::Root, _) => "an indexed root".into(),
            _ => "of another theory".into(),
        }
    }

    /// Equal signatures give the same function.
    pub fn shared_function(&mut self, signature: Signature) -> FunctionId {
        self.identified_function(signature, Identity::Shared)
    }

    /// A function unlike any other.
    pub fn declare_function(&mut self, signature: Signature) -> FunctionId {
        self.identified_function(signature, Identity::Own(self.declarations.functions.len()))
    }

    pub(super) fn identified_function(
        &mut self,
        signature: Signature,
        identity: Identity,
    ) -> FunctionId {
        FunctionId(self.declarations.functions.insert_full((signature, identity), None).0 as u32)
    }

    /// Only applications that are made after the first call have `Traits::DEFINED`.
    pub fn define_function(&mut self, function: FunctionId, definition: Definition) {
        self.declarations.functions[function.0 as usize] = Some(definition);
    }

    pub fn signature(&self, function: FunctionId) -> &Signature {
        &self.key(function).0
    }

    pub(super) fn key(&self, function: FunctionId) -> &(Signature, Identity) {
        self.declarations.functions.get_index(function.0 as usize).expect("it was declared").0
    }

    /// Whether a model can choose the function freely.
    pub fn is_uninterpreted(&self, function: FunctionId) -> bool {
        self.definition(function).is_none() && self.array_operation(function).is_none()
    }

    /// The sorts of arrays that may have been used, each after those of its indices and elements.
    pub fn array_sorts(&self) -> impl Iterator<Item = Sort> {
        let names = self.declarations.sorts.iter().zip(0..);
        let names = names.filter(|(name, _)| &*name.head == "Array" && name.arguments.len() == 2);
        names.map(|(_, id)| Sort::Array(SortId(id)))
    }

    pub fn result_sort(&self, function: FunctionId) -> Sort {
        self.signature(function).result.unwrap_or(Sort::Unknown(function))
    }

    pub fn definition(&self, function: FunctionId) -> Option<&Definition> {
        self.declarations.functions[function.0 as usize].as_ref()
    }
}
