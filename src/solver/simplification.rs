//! Shortens a term or a formula by what the assertions decide.

use rustc_hash::FxHashMap;

use super::Context;
use super::tuning::{DECISION_WORK, REFINEMENT_WORK};
use crate::budget::work_done;
use crate::term::{Attempt, Function, Lengths, Op, Sort, TermId, Traits, within_work};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// A [readable](Self::readable) term or formula that equals `term` under the assertions, and is defined at the
    /// same points. It has no `abs`, `min`, `max`, `ite` or comparison that little work decides. A formula loses its
    /// quantifiers; anything else does not get longer.
    pub fn simplified(&mut self, term: TermId) -> Attempt<TermId> {
        let is_formula = self.terms.sort(term) == Sort::Bool;
        if is_formula && (self.terms.has(term, Traits::ANY_QUANTIFIER) || !self.options.readable) {
            let result = self.eliminate(term)?;
            return Ok(self.readable(term, &[result])?[0]);
        } else if !self.options.readable {
            return Ok(self.simplify(term)?.unwrap_or(term));
        }
        let refined = Refiner { end: work_done() + REFINEMENT_WORK, context: self }.refine(term)?;
        let mut candidates = Vec::new();
        match is_formula.then(|| self.eliminate(refined)) {
            Some(Ok(eliminated)) => candidates.extend(self.readable(term, &[eliminated])?),
            Some(Err(reason)) if reason.is_limit() => return Err(reason),
            _ => {}
        }
        candidates.extend([self.readable(term, &[refined])?[0], refined]);
        let (mut lengths, mut best) = (Lengths::default(), (usize::MAX, refined));
        for candidate in candidates {
            let bare = self.terms.without_domains(candidate)?;
            let length = lengths.of(&self.terms, bare);
            best = if length < best.0 { (length, candidate) } else { best };
        }
        Ok(best.1)
    }
}

struct Refiner<'a> {
    context: &'a mut Context,
    /// The work after which nothing more is decided.
    end: u64,
}

impl Refiner<'_> {
    fn refine(&mut self, root: TermId) -> Attempt<TermId> {
        let terms = &self.context.terms;
        let order = terms.descendants(&[root], |term| !matches!(terms.op(term), Op::Quantified(_)));
        // The comparison in an `abs` has a domain, so only those that are connected to the root become truths.
        let is_connective = |term| matches!(terms.op(term), Op::And | Op::Or | Op::Not | Op::Xor);
        let mut formulas = terms.descendants(&[root], is_connective);
        formulas.extend(
            formulas.iter().flat_map(|&it| terms.operands(it)).copied().collect::<Vec<_>>(),
        );
        formulas.extend((terms.sort(root) == Sort::Bool).then_some(root));
        formulas.sort_unstable();
        formulas.dedup();

        let mut images = FxHashMap::default();
        for term in order {
            let rebuilt = self.context.terms.over_images(term, &images)?;
            images.insert(term, self.branch(rebuilt)?.unwrap_or(rebuilt));
        }
        for term in formulas {
            let terms = &mut self.context.terms;
            let image = match terms.op(term) {
                Op::And | Op::Or | Op::Not | Op::Xor => terms.folded_over_images(term, &images)?,
                _ => {
                    let atom = *images.get(&term).unwrap_or(&term);
                    self.truth(atom)?.map_or(atom, |truth| self.context.terms.truth(truth))
                }
            };
            images.insert(term, image);
        }
        Ok(*images.get(&root).unwrap_or(&root))
    }

    /// The branch that an `ite` takes, if that is defined only where the whole is.
    fn branch(&mut self, term: TermId) -> Attempt<Option<TermId>> {
        let terms = &self.context.terms;
        let (Op::Ite, &[condition, then, otherwise]) = (terms.op(term), terms.operands(term))
        else {
            return Ok(None);
        };
        // Such an `ite` is how `sqrt`, `log` or `div` is stored.
        let is_outside = |it| matches!(terms.op(it), Op::Apply(symbol) if symbol.is_completion());
        let is_function = matches!(
            terms.as_written(term),
            Some((Function::Power | Function::Transcendental(_), _))
        );
        if is_function || is_outside(then) || is_outside(otherwise) {
            return Ok(None);
        }
        let (mut taken, is_order) = (None, terms.as_written(term).is_some());
        if let Some(truth) = self.truth(condition)? {
            taken = Some(if truth { then } else { otherwise });
        } else if is_order {
            // Where the sides of `max(a, b)` are equal, either will do.
            for branch in [then, otherwise] {
                let is_same = self.context.terms.equal(term, branch);
                taken = taken.or(self.follows(is_same)?.then_some(branch));
            }
        }
        let terms = &mut self.context.terms;
        let Some(branch) = taken.and_then(|branch| terms.coerce(branch, terms.sort(term))) else {
            return Ok(None);
        };
        let (whole, own) = (terms.is_defined(term)?, terms.is_defined(branch)?);
        let has_same_domain = terms.equal(whole, own);
        Ok((whole == own || self.follows(has_same_domain)?).then_some(branch))
    }

    fn truth(&mut self, formula: TermId) -> Attempt<Option<bool>> {
        for truth in [true, false] {
            let claim = self.context.terms.negated_if(formula, !truth);
            if self.follows(claim)? {
                return Ok(Some(truth));
            }
        }
        Ok(None)
    }

    /// Whether little work shows it, whatever the operations yield outside their domains.
    fn follows(&mut self, claim: TermId) -> Attempt<bool> {
        let work = DECISION_WORK.min(self.end.saturating_sub(work_done()));
        let mut roots = self.context.asserted_terms();
        roots.push(self.context.terms.not(claim));
        Ok(work > 0 && within_work(work, || self.context.refutes(&roots))? == Some(true))
    }
}
