//! Replaces variables and subterms, and unfolds definitions.

use rustc_hash::FxHashMap;

use super::error::Built;
use super::limits::{MAX_EXPANSION, MAX_UNFOLDINGS};
use super::store::Operands;
use super::{Definition, Op, Sort, TermError, TermId, Terms, Traits};
use crate::budget::spend;

/// The work of making one term.
const TERM_WORK: usize = 30;

/// A step of [`Terms::rewrite`].
enum Step {
    Open(TermId),
    Rebuild(TermId),
    /// The image of the first is that of the second.
    Adopt(TermId, TermId),
}

impl Terms {
    /// `body` with `arguments` for `parameters`. Its quantifiers get new variables.
    pub fn instantiate(
        &mut self,
        parameters: &[TermId],
        body: TermId,
        arguments: &[TermId],
    ) -> Built {
        self.instantiate_by(parameters, body, arguments, Terms::rebuild)
    }

    fn instantiate_by(
        &mut self,
        parameters: &[TermId],
        body: TermId,
        arguments: &[TermId],
        mut rebuild: impl FnMut(&mut Terms, TermId, &[TermId]) -> Built,
    ) -> Built {
        let sorts: Vec<Sort> = parameters.iter().map(|&parameter| self.sort(parameter)).collect();
        let arguments = self.arguments(arguments, &sorts)?;
        let mut images: FxHashMap<TermId, TermId> =
            parameters.iter().copied().zip(arguments).collect();
        // What is older than the parameters cannot hold them.
        let Some(&oldest) = parameters.iter().min() else { return Ok(body) };
        let affected = self.descendants(&[body], |term| term >= oldest);
        if affected.len() > MAX_EXPANSION {
            return Err(TermError::Expansion);
        }
        for term in affected {
            spend(TERM_WORK)?;
            let image = match self.name(term).map(str::to_owned) {
                Some(_) if images.contains_key(&term) || !self.has(term, Traits::BOUND) => continue,
                Some(name) => self.bound_variable(&name, self.sort(term)),
                None => rebuild(self, term, &self.operand_images(term, &images))?,
            };
            images.insert(term, image);
        }
        Ok(*images.get(&body).unwrap_or(&body))
    }

    pub(super) fn operand_images(
        &self,
        term: TermId,
        images: &FxHashMap<TermId, TermId>,
    ) -> Operands {
        self.operands(term).iter().map(|operand| *images.get(operand).unwrap_or(operand)).collect()
    }

    pub(super) fn rebuild(&mut self, term: TermId, operands: &[TermId]) -> Built {
        match self.op(term) {
            op @ (Op::Add | Op::Multiply) => self.arithmetic(op, operands),
            Op::Power(exponent) => self.power(operands[0], exponent),
            Op::Divide => self.divide(operands[0], operands[1]),
            Op::IntegerQuotient => Ok(self.integer_quotient(operands[0], operands[1])),
            Op::Radical(degree) => Ok(self.radical(operands[0], degree)),
            Op::Primitive(primitive) if !operands.is_empty() => {
                self.primitive(primitive, operands[0])
            }
            Op::Distinct => self.distinct(operands),
            Op::Cast(sort) => Ok(self.cast(operands[0], sort)),
            Op::Root(index) => self.root(operands[0], index, operands[1]),
            Op::CompareRoot(signs) => self.compare_root(signs, operands[1]),
            op => Ok(self.intern(op, operands, self.sort(term))),
        }
    }

    /// What a comparison or a connective comes to because some of these operands are constants.
    pub(super) fn decided(&mut self, op: Op, operands: &[TermId]) -> Option<TermId> {
        let truth = |at: usize| {
            if let Op::Truth(value) = self.op(operands[at]) { Some(value) } else { None }
        };
        match op {
            Op::Compare(signs) => {
                let order = self.as_number(operands[0])?.cmp(self.as_number(operands[1])?);
                Some(self.truth(signs.contains(order.into())))
            }
            Op::Not => truth(0).map(|value| self.truth(!value)),
            Op::Ite => truth(0).map(|holds| operands[if holds { 1 } else { 2 }]),
            Op::And | Op::Or => {
                if let Some(at) = (0..operands.len()).find(|&at| truth(at) == Some(op == Op::Or)) {
                    return Some(operands[at]);
                }
                let open: Operands = (0..operands.len())
                    .filter(|&at| truth(at).is_none())
                    .map(|at| operands[at])
                    .collect();
                (open.len() < operands.len()).then(|| self.junction(op, &open))
            }
            _ => None,
        }
    }

    /// The value of an application by a definition, and whether the arguments have settled a
    /// condition on which a further call depends.
    pub fn expand(
        &mut self,
        application: TermId,
        definition: &Definition,
    ) -> Result<(TermId, bool), TermError> {
        let mut has_settled = false;
        let rebuild = |terms: &mut Terms, term, operands: &[TermId]| match terms
            .decided(terms.op(term), operands)
        {
            Some(value) => {
                has_settled |= terms.has(term, Traits::DEFINED);
                Ok(value)
            }
            None => terms.rebuild(term, operands),
        };
        let arguments = Operands::from_slice(self.operands(application));
        let value =
            self.instantiate_by(&definition.parameters, definition.body, &arguments, rebuild)?;
        Ok((self.argument(value, 0, self.sort(application))?, has_settled))
    }

    /// The value of a call of a defined function; any other term is its own.
    pub fn expand_call(&mut self, call: TermId) -> Built {
        let definition =
            self.function(call).and_then(|function| self.definition(function)).cloned();
        definition.map_or(Ok(call), |definition| Ok(self.expand(call, &definition)?.0))
    }

    /// Replaces the applications of defined functions by their values: those of a recursive one as far
    /// as constant arguments steer it, and the limit allows.
    pub fn unfold(&mut self, root: TermId) -> Built {
        let mut allowance = MAX_UNFOLDINGS;
        self.rewrite(root, Traits::DEFINED, |terms, term| {
            let definition = terms.function(term).and_then(|function| terms.definition(function));
            let Some(definition) =
                definition.filter(|found| allowance > 0 || !found.is_recursive).cloned()
            else {
                return Ok(None);
            };
            allowance -= usize::from(definition.is_recursive);
            let (value, has_settled) = terms.expand(term, &definition)?;
            let is_progress =
                has_settled || !definition.is_recursive || !terms.has(value, Traits::DEFINED);
            Ok(is_progress.then_some(value))
        })
    }

    /// Rewrites bottom-up the subterms that have one of `traits`. What `replace` gives for one, which
    /// must be of the same sort, is rewritten in turn.
    pub fn rewrite(
        &mut self,
        root: TermId,
        traits: Traits,
        replace: impl FnMut(&mut Terms, TermId) -> Result<Option<TermId>, TermError>,
    ) -> Built {
        self.rewrite_where(root, |terms, term| terms.has(term, traits), replace)
    }

    /// The same for the subterms that are reached through those which pass `enter`.
    pub fn rewrite_where(
        &mut self,
        root: TermId,
        enter: impl Fn(&Terms, TermId) -> bool,
        mut replace: impl FnMut(&mut Terms, TermId) -> Result<Option<TermId>, TermError>,
    ) -> Built {
        if !enter(self, root) {
            return Ok(root);
        }
        let (start, mut images) = (self.mark(), FxHashMap::default());
        let mut pending = vec![Step::Open(root)];
        while let Some(step) = pending.pop() {
            spend(TERM_WORK)?;
            if self.mark().since(start) > MAX_EXPANSION {
                return Err(TermError::Expansion);
            }
            match step {
                Step::Open(term) if !enter(self, term) || images.contains_key(&term) => {}
                Step::Open(term) => {
                    // A term that is replaced by one that holds it stays as it is in there.
                    images.insert(term, term);
                    pending.push(Step::Rebuild(term));
                    pending.extend(self.operands(term).iter().map(|&operand| Step::Open(operand)));
                }
                Step::Rebuild(term) => {
                    let rebuilt = self.with_operands(term, &self.operand_images(term, &images))?;
                    images.insert(term, rebuilt);
                    if let Some(replacement) = replace(self, rebuilt)? {
                        pending.extend([Step::Adopt(term, replacement), Step::Open(replacement)]);
                    }
                }
                Step::Adopt(term, other) => {
                    _ = images.insert(term, *images.get(&other).unwrap_or(&other))
                }
            }
        }
        Ok(*images.get(&root).unwrap_or(&root))
    }

    fn with_operands(&mut self, term: TermId, operands: &[TermId]) -> Built {
        if self.operands(term) == operands {
            return Ok(term);
        }
        let (Op::Quantified(_), [variables @ .., body]) = (self.op(term), operands) else {
            return self.rebuild(term, operands);
        };
        // A variable belongs to one quantifier.
        let mut renamed: Operands =
            variables.iter().map(|&variable| self.twin(variable, Terms::bound_variable)).collect();
        renamed.push(self.instantiate(variables, *body, &renamed)?);
        self.rebuild(term, &renamed)
    }

    /// Copies `roots` from another store, and adds to the `copies` that are known. They have no declared function or sort.
    pub fn import(
        &mut self,
        source: &Terms,
        roots: &[TermId],
        copies: &mut FxHashMap<TermId, TermId>,
    ) -> Result<Vec<TermId>, TermError> {
        for term in source.descendants(roots, |term| !copies.contains_key(&term)) {
            spend(TERM_WORK)?;
            let sort = source.sort(term);
            let copy = match (source.name(term), source.as_real(term)) {
                (Some(name), _) if source.is_constant(term) => self.constant(name, sort),
                (Some(name), _) => self.bound_variable(name, sort),
                (_, Some(number)) => self.value(&number, sort),
                _ => self.intern(source.op(term), &source.operand_images(term, copies), sort),
            };
            copies.insert(term, copy);
        }
        Ok(roots.iter().map(|root| copies[root]).collect())
    }

    /// A new constant or bound variable with the name and the sort of `variable`.
    pub fn twin(&mut self, variable: TermId, make: fn(&mut Terms, &str, Sort) -> TermId) -> TermId {
        let (name, sort) =
            (self.name(variable).unwrap_or_default().to_owned(), self.sort(variable));
        make(self, &name, sort)
    }
}
