//! Takes unknowns out of `exp` and `log`, by solving for the application and applying the inverse function.

use super::Context;
use super::parameters::parameters;
use crate::algebra::{Sign, SignSet};
use crate::extensions::analysis::optional;
use crate::term::{
    Attempt, Function, Op, Primitive, Sort, TermError, TermId, Terms, Traits, Transcendental,
};

impl Context {
    /// A term that is equivalent wherever the assertions hold, with as few of the `unknowns` under functions as that achieves.
    pub(super) fn with_inverses(
        &mut self,
        unknowns: &[TermId],
        mut term: TermId,
    ) -> Attempt<TermId> {
        while let Some(simpler) = optional(self.with_inverse(unknowns, term))?.flatten() {
            term = simpler;
        }
        Ok(term)
    }

    /// Without the newest application to an unknown, if the bounds on that hold none.
    fn with_inverse(&mut self, unknowns: &[TermId], term: TermId) -> Attempt<Option<TermId>> {
        let has_unknown = |terms: &Terms, root: TermId| {
            unknowns.iter().any(|&unknown| terms.dependence().on(&[root], unknown))
        };
        let terms = &mut self.terms;
        let newest = parameters(terms, &[term]).into_iter().rfind(|&own| has_unknown(terms, own));
        let Some(application) = newest.filter(|&own| !terms.has(own, Traits::BOUND)) else {
            return Ok(None);
        };
        let (Op::Primitive(primitive @ (Primitive::Exp | Primitive::Log)), &[argument]) =
            (terms.op(application), terms.operands(application))
        else {
            return Ok(None);
        };
        let name = terms.constant("value", Sort::Real);
        let mut posed = vec![terms.rewrite(term, Traits::TRANSCENDENTAL, |_, own| {
            Ok((own == application).then_some(name))
        })?];
        posed
            .extend((primitive == Primitive::Exp).then(|| terms.has_sign(name, SignSet::POSITIVE)));
        let posed = terms.junction(Op::And, &posed);
        let (cases, terms) = (self.solve_for(&[name], posed)?, &mut self.terms);
        let cases = Vec::from_iter(cases.iter().map(|case| terms.junction(Op::And, case)));
        let (solved, is_formula) =
            (terms.junction(Op::Or, &cases), |terms: &Terms, own| terms.sort(own) == Sort::Bool);
        let inverted = terms.rewrite_where(solved, is_formula, |terms, atom| {
            let (signs, bound) = match (terms.op(atom), terms.operands(atom)) {
                (Op::Compare(signs), &[left, right]) if left == name => (signs, right),
                (Op::Compare(signs), &[left, right]) if right == name => (-signs, left),
                _ => return Ok(None),
            };
            let is_free = !has_unknown(terms, bound);
            is_free.then(|| compare_inverse(terms, primitive, signs, [argument, bound])).transpose()
        })?;
        Ok((!terms.dependence().on(&[inverted], name)).then_some(inverted))
    }
}

/// States that `exp` or `log` of `argument`, minus `bound`, has one of the `signs`. Both functions rise.
fn compare_inverse(
    terms: &mut Terms,
    primitive: Primitive,
    signs: SignSet,
    [argument, bound]: [TermId; 2],
) -> Result<TermId, TermError> {
    if primitive == Primitive::Log {
        let inverse = terms.primitive(Primitive::Exp, bound)?;
        return Ok(terms.compare(signs, argument, inverse));
    }
    let otherwise = terms.truth(signs.contains(Sign::Positive));
    if terms.as_number(bound).is_some_and(|number| Sign::of_rat(number) != Sign::Positive) {
        return Ok(otherwise);
    }
    let inverse = terms.apply(Function::Transcendental(Transcendental::Log), &[bound])?;
    let branches = [
        terms.has_sign(bound, SignSet::POSITIVE),
        terms.compare(signs, argument, inverse),
        otherwise,
    ];
    terms.apply(Function::Ite, &branches)
}
