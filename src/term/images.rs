//! Rebuilds a term over new operands, for results that people read.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Built, Op, Sort, TermId, Terms, Traits};

impl Terms {
    /// `term`, which is no quantifier, with the `images` of its operands.
    pub fn over_images(&mut self, term: TermId, images: &FxHashMap<TermId, TermId>) -> Built {
        let operands = self.operand_images(term, images);
        if operands[..] == *self.operands(term) { Ok(term) } else { self.rebuild(term, &operands) }
    }

    /// The same for a connective, which loses the operands that have become truths.
    pub fn folded_over_images(
        &mut self,
        term: TermId,
        images: &FxHashMap<TermId, TermId>,
    ) -> Built {
        let (op, operands) = (self.op(term), self.operand_images(term, images));
        match (op, &operands[..]) {
            (Op::Xor, &[a, b] | &[b, a]) if let Op::Truth(truth) = self.op(a) => {
                Ok(self.negated_if(b, truth))
            }
            _ => self.decided(op, &operands).map_or_else(|| self.over_images(term, images), Ok),
        }
    }

    /// Whether a part is defined only where its condition is, as `sign(1/x)`, but is printed as a plain `ite`.
    fn hides_domain(&self, root: TermId) -> bool {
        let is_partial = |term| self.has(term, Traits::PARTIAL);
        self.descendants(&[root], is_partial).into_iter().any(|term| {
            self.op(term) == Op::Ite
                && is_partial(self.operands(term)[0])
                && self.as_written(term).is_none()
        })
    }

    /// A formula without the conjuncts which only say that the sides of a comparison beside them are defined.
    /// Ordinary notation puts those back when it reads it.
    pub fn without_domains(&mut self, root: TermId) -> Built {
        let enter = |terms: &Terms, term| {
            terms.sort(term) == Sort::Bool && terms.has(term, Traits::PARTIAL)
        };
        self.rewrite_where(root, enter, |terms, term| {
            let (Op::And, conjuncts) = (terms.op(term), terms.operands(term).to_vec()) else {
                return Ok(None);
            };
            let comparisons =
                conjuncts.iter().filter(|&&it| matches!(terms.op(it), Op::Compare(_)));
            let sides = comparisons.flat_map(|&it| terms.operands(it)).copied();
            let sides = sides.filter(|&side| !terms.hides_domain(side)).collect_vec();
            let domains: Vec<TermId> =
                sides.into_iter().map(|side| terms.is_defined(side)).try_collect()?;
            let kept = conjuncts.iter().copied().filter(|it| !domains.contains(it)).collect_vec();
            Ok((kept != conjuncts).then(|| terms.junction(Op::And, &kept)))
        })
    }
}
