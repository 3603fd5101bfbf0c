//! Eliminates a quantifier over one variable, if the other names meet it in one comparison, as a linear term.

use itertools::Itertools;

use super::enclosure::optional;
use super::field::UNDECIDED;
use super::line::{Line, Piece, is_readable};
use super::reading::applications;
use super::sets::complement;
use super::tuning::QUESTION_WORK;
use crate::algebra::{Rat, SignSet};
use crate::extensions::preparation::conjuncts;
use crate::term::{Attempt, Function, Op, Quantifier, Sort, TermId, Terms, Traits, within_work};

/// Whether `variable` occurs under a transcendental function.
pub fn is_under_function(terms: &Terms, roots: &[TermId], variable: TermId) -> bool {
    terms.dependence().on(&applications(terms, roots), variable)
}

/// An equivalent of `root` without the quantifiers for which that can be done. Others stay.
pub fn eliminate_ranges(terms: &mut Terms, root: TermId) -> Attempt<TermId> {
    let (mut limit, mut has_range) = (None, false);
    let result = terms.rewrite(root, Traits::TRANSCENDENTAL, |terms, term| {
        let (Op::Quantified(quantifier), &[variable, body]) =
            (terms.op(term), terms.operands(term))
        else {
            return Ok(None);
        };
        // The ends of an inner range would stop the methods for polynomials too.
        if limit.is_some() || !(has_range || is_under_function(terms, &[body], variable)) {
            return Ok(None);
        }
        let attempt = within_work(QUESTION_WORK, || eliminated(terms, quantifier, variable, body));
        let result = optional(attempt).unwrap_or_else(|reason| limit.replace(reason).and(None));
        has_range |= result.flatten().is_some();
        Ok(result.flatten())
    });
    limit.map_or(Ok(result?), Err)
}

fn eliminated(
    terms: &mut Terms,
    quantifier: Quantifier,
    variable: TermId,
    body: TermId,
) -> Attempt<TermId> {
    if !is_readable(terms, &[body], Sort::Real) || terms.has(body, Traits::ANY_QUANTIFIER) {
        return Err(UNDECIDED);
    }
    let is_universal = quantifier == Quantifier::Forall;
    let (mut pending, mut own, mut others) =
        (vec![terms.negated_if(body, is_universal)], Vec::new(), Vec::new());
    while let Some(part) = pending.pop() {
        match conjuncts(terms, part) {
            Some(parts) => pending.extend(parts.into_iter().rev()),
            None if terms.dependence().on(&[part], variable) => own.push(part),
            None => others.push(terms.negated_if(part, is_universal)),
        }
    }
    // Constants can be replaced without regard to the quantifiers around.
    let (whole, unknown) = (terms.junction(Op::And, &own), terms.twin(variable, Terms::constant));
    let whole =
        terms.rewrite(whole, Traits::BOUND, |_, term| Ok((term == variable).then_some(unknown)))?;
    let has_names = |terms: &Terms, term| {
        terms
            .descendants(&[term], |_| true)
            .iter()
            .any(|&it| it != unknown && terms.name(it).is_some())
    };
    let along = terms.descendants(&[whole], |term| terms.dependence().on(&[term], unknown));
    let beside =
        along.iter().flat_map(|&term| terms.operands(term)).filter(|term| !along.contains(term));
    let beside = beside.copied().filter(|&term| has_names(terms, term)).unique().collect_vec();
    let mut atoms = along
        .iter()
        .filter(|&&term| matches!(terms.op(term), Op::Compare(_)) && has_names(terms, term));
    let result = match (&beside[..], atoms.next(), atoms.next()) {
        ([], ..) => {
            let exists = Line::new(terms, unknown, &[whole])?.example(whole)?.is_some();
            terms.truth(exists != is_universal)
        }
        (&[level], Some(&atom), None)
            if terms.sort(level) != Sort::Bool && !terms.has(level, Traits::PARTIAL) =>
        {
            let pieces = levels(terms, [unknown, level], [whole, atom], is_universal)?;
            let parts: Vec<TermId> =
                pieces.iter().map(|piece| holds(terms, piece, level)).try_collect()?;
            terms.junction(Op::Or, &parts)
        }
        _ => return Err(UNDECIDED),
    };
    others.push(result);
    Ok(terms.junction(if is_universal { Op::Or } else { Op::And }, &others))
}

/// The values of `level` for which some `unknown` makes `whole` true, or if they are `denied` none does.
fn levels(
    terms: &mut Terms,
    [unknown, level]: [TermId; 2],
    [whole, atom]: [TermId; 2],
    are_denied: bool,
) -> Attempt<Vec<Piece>> {
    let (Op::Compare(signs), &[left, right]) = (terms.op(atom), terms.operands(atom)) else {
        unreachable!("the atom is a comparison")
    };
    let replaced = |terms: &mut Terms, root, old, new| {
        terms.rewrite_where(root, |_, term| term >= old, |_, term| Ok((term == old).then_some(new)))
    };
    let (difference, name) =
        (terms.apply(Function::Subtract, &[left, right])?, terms.constant("level", Sort::Real));
    let difference = replaced(terms, difference, level, name)?;
    if !is_linear(terms, difference, name) {
        return Err(UNDECIDED);
    }
    let [a, b] = [Rat::ZERO, Rat::ONE].map(|value| {
        let value = terms.number(value);
        terms.instantiate(&[name], difference, &[value])
    });
    let [holds, fails] = [true, false].map(|truth| {
        let truth = terms.truth(truth);
        replaced(terms, whole, atom, truth)
    });
    let (sides, holds, fails) = ([a?, b?], holds?, fails?);
    // Where the atom does not matter, it need not be defined.
    let (only_holds, only_fails) = ([holds, terms.not(fails)], [fails, terms.not(holds)]);
    let conditions = [([holds, fails], SignSet::ANY), (only_holds, signs), (only_fails, !signs)]
        .map(|(parts, signs)| (terms.junction(Op::And, &parts), signs));
    let mut line = Line::new(terms, unknown, &[holds, fails, sides[0], sides[1]])?;
    let intervals = line.projection(sides, &conditions)?;
    line.pieces(&if are_denied { complement(intervals) } else { intervals })
}

/// Whether `name` occurs in `root` only through sums, dividends, and one factor of a product.
fn is_linear(terms: &Terms, root: TermId, name: TermId) -> bool {
    let has_name = |term: TermId| terms.dependence().on(&[term], name);
    terms.descendants(&[root], has_name).into_iter().all(|term| {
        match (terms.op(term), terms.operands(term)) {
            (Op::Multiply, factors) => {
                factors.iter().filter(|&&factor| has_name(factor)).count() == 1
            }
            (Op::Divide, operands) => !has_name(operands[1]),
            (Op::Apply(symbol), _) => symbol.is_completion(),
            (op, _) => op == Op::Add || term == name,
        }
    })
}

/// States that `level` is in `piece`.
fn holds(terms: &mut Terms, piece: &Piece, level: TermId) -> Attempt<TermId> {
    let mut parts = Vec::new();
    for (end, signs) in piece.limits() {
        parts.push(terms.compare(signs, level, end.closed_form.ok_or(UNDECIDED)?));
    }
    Ok(terms.junction(Op::And, &parts))
}
