//! Gives a name to a long sum that most equations have in common. Once that unknown is narrow, the equations fall apart.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Rat, SignSet};
use crate::extensions::tuning::SHORTEST_SHARED_SUM;
use crate::term::{LinearForm, Op, Sort, TermError, TermId, Terms};

/// The difference of the sides of an equation.
pub fn residual(terms: &Terms, conjunct: TermId) -> Result<Option<LinearForm>, TermError> {
    let (Op::Compare(SignSet::ZERO), &[a, b]) = (terms.op(conjunct), terms.operands(conjunct))
    else {
        return Ok(None);
    };
    let is_numeric = terms.sort(a).is_arithmetic();
    is_numeric.then(|| LinearForm::of(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)])).transpose()
}

/// The same conjuncts, or ones with one more constant, which the last of them defines.
pub fn name_shared_sum(terms: &mut Terms, conjuncts: &[TermId]) -> Result<Vec<TermId>, TermError> {
    let forms: Vec<_> =
        conjuncts.iter().map(|&conjunct| residual(terms, conjunct)).try_collect()?;
    let (mut counts, equations) = (BTreeMap::<_, usize>::new(), forms.iter().flatten().count());
    forms
        .iter()
        .flatten()
        .flat_map(|form| &form.parts)
        .for_each(|part| *counts.entry(part).or_default() += 1);
    let common = counts.into_iter().filter(|of| 2 * of.1 > equations.max(SHORTEST_SHARED_SUM));
    let parts = common.map(|((&part, factor), _)| (part, factor.clone())).collect();
    let (mut definition, mut named) =
        (LinearForm { parts, constant: Rat::ZERO }, conjuncts.to_vec());
    if definition.parts.len() < SHORTEST_SHARED_SUM {
        return Ok(named);
    }
    definition.parts.insert(terms.constant("sum", Sort::Real), Rat::NEG_ONE);
    let zero = definition.term(terms)?;
    for (conjunct, form) in named.iter_mut().zip(forms) {
        let Some(form) = form else { continue };
        let whole = form.term(terms)?;
        let rest = LinearForm::of(terms, [(whole, Rat::ONE), (zero, Rat::NEG_ONE)])?;
        if rest.parts.len() < form.parts.len() {
            let rest = rest.term(terms)?;
            *conjunct = terms.has_sign(rest, SignSet::ZERO);
        }
    }
    if named != conjuncts {
        named.push(terms.has_sign(zero, SignSet::ZERO));
    }
    Ok(named)
}
