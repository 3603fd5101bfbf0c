//! Eliminates the quantifiers over integers that occur linearly, from the inside out.
//!
//! Of a block with reals too, those go first, by the elimination of real arithmetic unless they are linear.
//! Each floor of one becomes another integer of the block.

mod comparisons;
mod conditions;
mod floors;
mod projection;
mod translation;

use dashu_base::Abs;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::floors::Floors;
use self::translation::Reader;
use super::tuning::MOST_DEPTH;
use crate::algebra::SignSet;
use crate::cad::decompose::QeForm;
use crate::formula::Formula;
use crate::quantifiers::qe;
use crate::schedule::Strategy;
use crate::term::{
    Attempt, Function, Lowering, Op, Quantifier, Reason, Sort, TermId, Terms, Traits,
};

/// An equivalent of `root` without axioms. Quantifiers of real arithmetic may stay.
pub fn eliminate_integers(terms: &mut Terms, root: TermId, strategy: Strategy) -> Attempt<TermId> {
    without_axioms(terms, root, strategy.nested(), 0)
}

/// `formula` with its comparisons of integer quotients rounded, and with `mod` where that is shorter.
pub fn with_remainders(terms: &mut Terms, formula: TermId) -> Attempt<TermId> {
    let is_entered =
        |terms: &Terms, term| terms.sort(term) == Sort::Bool && terms.has(term, Traits::INTEGER);
    Ok(terms.rewrite_where(formula, is_entered, |terms, term| {
        if !matches!(terms.op(term), Op::Compare(_)) || terms.has(term, Traits::BOUND) {
            return Ok(None);
        }
        let floors = &mut Floors::new(terms);
        // A comparison that cannot be read is right as it is, and a stop shows again at the next step.
        Ok(Reader::read(floors, term, &[]).and_then(|condition| floors.write(&condition)).ok())
    })?)
}

fn without_axioms(
    terms: &mut Terms,
    root: TermId,
    strategy: Strategy,
    depth: usize,
) -> Attempt<TermId> {
    if depth > MOST_DEPTH {
        return Err(Reason::TooLarge);
    }
    let outside =
        terms.descendants(&[root], |term| terms.has(term, Traits::AXIOM) && !terms.is_axiom(term));
    let operands = outside.iter().flat_map(|&term| terms.operands(term)).chain([&root]);
    let entered: FxHashSet<TermId> =
        operands.copied().filter(|&term| terms.has(term, Traits::AXIOM)).collect();
    let mut obstacle = None;
    let result = terms.rewrite_where(
        root,
        |_, term| entered.contains(&term),
        |terms, term| {
            let is_due = terms.is_axiom(term) && obstacle.is_none();
            let result = is_due.then(|| without_block(terms, term, strategy, depth));
            Ok(result.and_then(|result| result.map_err(|reason| obstacle = Some(reason)).ok()))
        },
    );
    match (obstacle, result) {
        (Some(reason), _) => Err(reason),
        (_, Ok(result)) if terms.has(result, Traits::AXIOM) => Err(Reason::NotReal),
        (_, result) => Ok(result?),
    }
}

/// Eliminates a quantifier together with the like ones directly inside.
fn without_block(
    terms: &mut Terms,
    quantifier: TermId,
    strategy: Strategy,
    depth: usize,
) -> Attempt<TermId> {
    let (mut variables, mut body) = (Vec::new(), quantifier);
    while terms.op(body) == terms.op(quantifier) {
        let (bound, inner) = terms.quantified(body);
        variables.extend(bound);
        body = inner;
    }
    let is_plain =
        |&variable: &TermId| matches!(terms.sort(variable), Sort::Int | Sort::Real | Sort::Bool);
    if !variables.iter().all(is_plain) || terms.has(quantifier, Traits::FOREIGN | Traits::DEFINED) {
        return Err(Reason::NotReal);
    }
    let constants =
        variables.iter().map(|&variable| terms.twin(variable, Terms::constant)).collect_vec();
    let (body, is_universal) = (
        terms.instantiate(&variables, body, &constants)?,
        terms.op(quantifier) == Op::Quantified(Quantifier::Forall),
    );
    let matrix = terms.negated_if(body, is_universal);
    let mut matrix = without_axioms(terms, matrix, strategy, depth + 1)?;
    let (mut integers, reals): (Vec<_>, Vec<_>) =
        constants.into_iter().partition(|&constant| terms.sort(constant) == Sort::Int);
    if !reals.is_empty() {
        matrix = with_named_floors(terms, matrix, &reals, &mut integers)?;
    }
    match without_linear(terms, matrix, &[&reals[..], &integers].concat(), is_universal) {
        Err(Reason::NotReal) if !reals.is_empty() || terms.has(matrix, Traits::QUANTIFIER) => {
            let matrix = without_reals(terms, matrix, &reals, strategy)?;
            without_linear(terms, matrix, &integers, is_universal)
        }
        result => result,
    }
}

/// States that some values of the `variables` make `matrix` true, or that none do.
fn without_linear(
    terms: &mut Terms,
    matrix: TermId,
    variables: &[TermId],
    is_negated: bool,
) -> Attempt<TermId> {
    let floors = &mut Floors::new(terms);
    let condition = Reader::read(floors, matrix, variables)?;
    let condition = projection::exists(floors, variables, condition)?;
    floors.write(&condition.negated_if(is_negated))
}

/// `matrix` with a new one of the `integers` for each floor of one of the `reals`, and the bounds that define it.
fn with_named_floors(
    terms: &mut Terms,
    matrix: TermId,
    reals: &[TermId],
    integers: &mut Vec<TermId>,
) -> Attempt<TermId> {
    let mut conjuncts = Vec::new();
    let named = terms.rewrite(matrix, Traits::INTEGER, |terms, term| {
        let (Op::IntegerQuotient, &[dividend, divisor]) = (terms.op(term), terms.operands(term))
        else {
            return Ok(None);
        };
        let has_real = reals.iter().any(|&real| terms.dependence().on(&[dividend], real));
        let Some(size) = terms.as_number(divisor).filter(|size| has_real && !size.is_zero()) else {
            return Ok(None);
        };
        let (size, quotient) =
            (terms.number(size.clone().abs()), terms.constant("floor", Sort::Int));
        let multiple = terms.apply(Function::Multiply, &[divisor, quotient])?;
        let rest = terms.apply(Function::Subtract, &[dividend, multiple])?;
        conjuncts.extend([
            terms.has_sign(rest, SignSet::NONNEGATIVE),
            terms.compare(SignSet::NEGATIVE, rest, size),
        ]);
        integers.push(quotient);
        Ok(Some(quotient))
    })?;
    conjuncts.push(named);
    Ok(terms.junction(Op::And, &conjuncts))
}

/// Eliminates the `reals` and the quantifiers of real arithmetic from `matrix`, with the integers as parameters.
fn without_reals(
    terms: &mut Terms,
    matrix: TermId,
    reals: &[TermId],
    strategy: Strategy,
) -> Attempt<TermId> {
    let bound = reals.iter().map(|&real| terms.twin(real, Terms::bound_variable)).collect_vec();
    let body = terms.instantiate(reals, matrix, &bound)?;
    let root = terms.quantify(Quantifier::Exists, &bound, body);
    if terms.has(root, Traits::AXIOM | Traits::ELEMENT) {
        return Err(Reason::NotReal);
    } else if terms.has(root, Traits::PARTIAL) {
        return Err(Reason::undefined(terms, &[root]));
    }
    let mut lowering = Lowering::default();
    let body = lowering.formula(terms, root)?;
    let (auxiliaries, definitions) = lowering.definitions(terms, &[root]);
    let formulas = &mut lowering.formulas;
    let body = formulas.and(definitions.into_iter().chain([body]));
    let input = formulas.exists(auxiliaries, body);
    let result = qe::eliminate(formulas, input, Formula::TRUE, QeForm::Plain, strategy)?;
    lowering.raise(terms, result)
}
