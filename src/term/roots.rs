//! Builds indexed roots, and their comparisons.

use rustc_hash::FxHashMap;

use super::error::Built;
use super::store::Operands;
use super::{Op, Quantifier, Sort, TermError, TermId, Terms, Traits};
use crate::algebra::SignSet;

impl Terms {
    /// From a `position` that counts from 1.
    pub(super) fn indexed_root(
        &mut self,
        poly: TermId,
        position: TermId,
        variable: TermId,
    ) -> Built {
        let position = self.as_number(position).filter(|number| number.is_int());
        let position = position.and_then(|number| u32::try_from(number.numerator()).ok());
        let index = position.and_then(|position| position.checked_sub(1));
        self.root(poly, index.ok_or(TermError::RootOperands)?, variable)
    }

    /// The coefficients of `poly` may be any terms without `variable`.
    pub(super) fn root(&mut self, poly: TermId, index: u32, variable: TermId) -> Built {
        if !self.is_polynomial_in(poly, variable) {
            return Err(TermError::RootOperands);
        }
        Ok(self.intern(Op::Root(index), &[poly, variable], Sort::Root))
    }

    pub(super) fn is_polynomial_in(&self, poly: TermId, variable: TermId) -> bool {
        self.name(variable).is_some() && !self.dependence().on(&self.split_ring(poly).1, variable)
    }

    /// States that the variable of `root` minus the root has one of `signs`. Formulas have roots of polynomials
    /// only, so a quantifier names each coefficient that is none.
    pub(super) fn compare_root(&mut self, signs: SignSet, root: TermId) -> Built {
        let [poly, variable] = [0, 1].map(|at| self.operands(root)[at]);
        let (ring, coefficients) = self.split_ring(poly);
        if coefficients.is_empty() {
            return Ok(self.intern(Op::CompareRoot(signs), &[variable, root], Sort::Bool));
        }
        let names: Vec<TermId> =
            coefficients.iter().map(|_| self.bound_variable("coefficient", Sort::Real)).collect();
        let pairs = || coefficients.iter().copied().zip(names.iter().copied());
        let mut images: FxHashMap<TermId, TermId> = pairs().collect();
        for term in ring {
            let operands = self.operand_images(term, &images);
            let image = if let Op::Cast(_) = self.op(term) {
                operands[0]
            } else {
                self.rebuild(term, &operands)?
            };
            images.insert(term, image);
        }
        let named = self.intern(self.op(root), &[images[&poly], variable], Sort::Root);
        let mut parts: Operands = pairs().map(|(value, name)| self.equal(name, value)).collect();
        parts.push(self.compare_root(signs, named)?);
        let body = self.junction(Op::And, &parts);
        Ok(self.quantify(Quantifier::Exists, &names, body))
    }

    /// The sums and products of `poly` that are no polynomials, and their operands that make them so.
    fn split_ring(&self, poly: TermId) -> (Vec<TermId>, Vec<TermId>) {
        let is_piecewise = |term| self.has(term, Traits::PIECEWISE);
        let is_ring =
            |term| matches!(self.op(term), Op::Add | Op::Multiply | Op::Power(_) | Op::Cast(_));
        let ring = self.descendants(&[poly], |term| is_piecewise(term) && is_ring(term));
        let operands = ring.iter().flat_map(|&term| self.operands(term)).copied().chain([poly]);
        let mut leaves =
            Vec::from_iter(operands.filter(|&term| is_piecewise(term) && !is_ring(term)));
        leaves.sort_unstable();
        leaves.dedup();
        (ring, leaves)
    }
}
