//! Solves a formula for one variable: cases on the parameters, each with the bounds on that variable.
//!
//! A sample of the parameters shows one shape of the solution. Elimination finds all the parameters for
//! which that shape is right, so cases that agree are one from the start.

use itertools::Itertools;

use super::context::project_context;
use super::exact::eliminate;
use super::spot_check::{Claim, survives_spot_check};
use super::strict::none_vanishes;
use crate::algebra::{NamedRoot, Poly, Real, Sign, SignSet, Var, distinct_roots, gaps};
use crate::budget::Interruptible;
use crate::cad::decompose::QeForm;
use crate::formula::{Binder, Formula, Formulas, Model};
use crate::rewrite::{Factors, weight};
use crate::schedule::Strategy;
use crate::smt::Search;

/// A root of a polynomial in the variable.
#[derive(Clone, Debug)]
pub enum Root {
    Linear(Poly),
    /// The root is the greater one or the lesser, where the leading coefficient is positive.
    Quadratic {
        poly: Poly,
        is_greater: bool,
    },
    Indexed {
        poly: Poly,
        index: usize,
    },
}

/// States that the variable minus the root has one of these signs.
pub type Bound = (Root, SignSet);

pub struct Case {
    pub condition: Formula,
    /// A disjunction of conjunctions: intervals and points, ascending. Single points may be taken out of an interval.
    pub pieces: Vec<Vec<Bound>>,
}

/// Disjoint cases, outside which there is no solution. They are right wherever `context` holds.
pub fn solve_for(
    formulas: &mut Formulas,
    var: Var,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Vec<Case>> {
    let plain = eliminate(formulas, formula, context, QeForm::Plain, strategy)?;
    let cases = cases(formulas, var, plain, context, strategy)?;
    debug_assert!(
        survives_spot_check(formulas, formula, |formulas| {
            Claim { result: solved_form(formulas, var, &cases), context }
        }),
        "a solved form agrees with its input"
    );
    Ok(cases)
}

/// States that `var` lies in a piece of a case that holds.
pub(super) fn solved_form(formulas: &mut Formulas, var: Var, cases: &[Case]) -> Formula {
    let mut pieces = Vec::new();
    for case in cases {
        for piece in &case.pieces {
            let bounds = piece.iter().map(|(root, signs)| root.compare(formulas, var, *signs));
            let parts = bounds.chain([case.condition]).collect_vec();
            pieces.push(formulas.and(parts));
        }
    }
    formulas.or(pieces)
}

/// The cases of a formula without quantifiers and indexed roots.
fn cases(
    formulas: &mut Formulas,
    var: Var,
    plain: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Vec<Case>> {
    let binder = Binder { reals: vec![var], bools: Vec::new() };
    let is_solvable = formulas.exists(binder.clone(), plain);
    let context = project_context(formulas, context, is_solvable, strategy)?;
    let mut uncovered = eliminate(formulas, is_solvable, context, QeForm::Plain, strategy)?;
    let polys = factors_with(formulas, plain, var)?;
    let (is_regular, mut cases) = (regularity(formulas, &polys, var)?, Vec::new());
    loop {
        // The cases of full dimension come first, and take in what they can of their boundaries.
        let is_inside = none_vanishes(formulas, &formulas.atom_polys(&[uncovered]));
        let preferences = [formulas.and([is_regular, is_inside]), is_inside, Formula::TRUE];
        let samples = preferences
            .into_iter()
            .map(|wish| Search::default().check(formulas, &[context, uncovered, wish], strategy));
        let Some(sample) = samples.flatten_ok().next().transpose()? else { return Ok(cases) };
        let pieces = pieces_at(formulas, plain, &polys, var, sample)?;
        let (mut shape, mut conditions) = (Formula::FALSE, vec![uncovered]);
        for piece in &pieces {
            let mut bounds = Vec::new();
            for (root, signs) in piece {
                conditions.push(root.is_defined(formulas, var)?);
                bounds.push(root.compare(formulas, var, *signs));
            }
            let piece = formulas.and(bounds);
            shape = formulas.or([shape, piece]);
        }
        let differs = formulas.xor(plain, shape);
        conditions.push(!formulas.exists(binder.clone(), differs));
        let condition = formulas.and(conditions);
        let condition = eliminate(formulas, condition, context, QeForm::Plain, strategy)?;
        uncovered = formulas.and([uncovered, !condition]);
        cases.push(Case { condition, pieces });
    }
}

/// The factors of the polynomials of `formula` that hold `var`, the simplest first.
fn factors_with(formulas: &Formulas, formula: Formula, var: Var) -> Interruptible<Vec<Poly>> {
    let (mut factors, mut polys) = (Factors::default(), Vec::new());
    for poly in formulas.atom_polys(&[formula]) {
        polys.extend(
            factors
                .of(&poly)?
                .iter()
                .map(|(factor, _)| factor.clone())
                .filter(|factor| factor.contains(var)),
        );
    }
    Ok(polys.into_iter().unique().sorted_by_key(|poly| (poly.degree(var), weight(poly))).collect())
}

/// States that no polynomial loses a degree, and no two roots meet.
fn regularity(formulas: &mut Formulas, polys: &[Poly], var: Var) -> Interruptible<Formula> {
    let mut projection = Vec::new();
    for (at, poly) in polys.iter().enumerate() {
        projection.extend([poly.leading_coefficient(var), poly.discriminant(var)?]);
        for other in &polys[..at] {
            projection.push(poly.resultant(other, var)?);
        }
    }
    Ok(none_vanishes(formulas, &projection))
}

/// The solutions over one `point` of the parameters.
fn pieces_at(
    formulas: &Formulas,
    formula: Formula,
    polys: &[Poly],
    var: Var,
    mut point: Model,
) -> Interruptible<Vec<Vec<Bound>>> {
    let polys: Vec<Poly> = polys.iter().map(|poly| as_seen_at(poly, var, &point)).try_collect()?;
    let polys = polys
        .into_iter()
        .filter(|poly| poly.contains(var))
        .sorted_by_key(|poly| poly.degree(var))
        .collect_vec();
    let roots = distinct_roots(&polys, var, &point)?;
    let values = roots.iter().map(|root| root.value.clone()).collect_vec();
    let holds = |value: Real| {
        point.set_real(var, value);
        point.satisfies(formulas, &[formula])
    };
    let truths: Vec<bool> =
        gaps(&values)?.into_iter().interleave(values).map(holds).try_collect()?;
    let (mut pieces, mut open) = (Vec::new(), Vec::new());
    for (root, around) in roots.iter().zip(truths.windows(3).step_by(2)) {
        let allowed: SignSet = Sign::ALL
            .into_iter()
            .zip(around)
            .filter(|(_, holds)| **holds)
            .map(|(sign, _)| sign)
            .collect();
        if allowed != SignSet::EMPTY && allowed != SignSet::ANY {
            open.push((Root::of(root, var), allowed));
        }
        if !around[2] && !open.is_empty() {
            pieces.push(std::mem::take(&mut open));
        }
    }
    pieces.extend(truths.last().filter(|holds| **holds).map(|_| open));
    Ok(pieces)
}

/// A polynomial with the same roots at `point` and a positive leading coefficient; a linear one for a double root.
fn as_seen_at(poly: &Poly, var: Var, point: &Model) -> Interruptible<Poly> {
    let mut coefficients = poly.coefficients(var);
    while let Some(leading) = coefficients.last() {
        let sign = leading.sign_at(point)?;
        if sign != Sign::Zero {
            let poly = Poly::from_coefficients(var, &coefficients);
            let poly = if sign == Sign::Negative { -&poly } else { poly };
            let is_double =
                poly.degree(var) == 2 && poly.discriminant(var)?.sign_at(point)? == Sign::Zero;
            return Ok(if is_double { poly.derivative(var) } else { poly });
        }
        coefficients.pop();
    }
    Ok(Poly::zero())
}

impl Root {
    fn of(NamedRoot { poly, index, .. }: &NamedRoot, var: Var) -> Root {
        match (poly.clone(), poly.degree(var)) {
            (poly, 1) => Root::Linear(poly),
            (poly, 2) => Root::Quadratic { poly, is_greater: *index == 1 },
            (poly, _) => Root::Indexed { poly, index: *index },
        }
    }

    /// States that its formula in radicals has a value.
    fn is_defined(&self, formulas: &mut Formulas, var: Var) -> Interruptible<Formula> {
        let (Root::Linear(poly) | Root::Quadratic { poly, .. }) = self else {
            return Ok(Formula::TRUE);
        };
        let keeps_degree = formulas.constraint(&poly.leading_coefficient(var), SignSet::NONZERO);
        let is_real = formulas.constraint(&poly.discriminant(var)?, SignSet::NONNEGATIVE);
        Ok(formulas.and([keeps_degree, is_real]))
    }

    /// States that `var` minus the root, where that is defined, has one of `signs`.
    pub fn compare(&self, formulas: &mut Formulas, var: Var, signs: SignSet) -> Formula {
        let (poly, negated) = match self {
            Root::Linear(poly) => (poly, Root::Linear(-poly)),
            Root::Quadratic { poly, is_greater } => {
                (poly, Root::Quadratic { poly: -poly, is_greater: !is_greater })
            }
            Root::Indexed { .. } => return self.compare_if_positive(formulas, var, signs),
        };
        let is_positive = formulas.constraint(&poly.leading_coefficient(var), SignSet::POSITIVE);
        let [then, otherwise] =
            [self, &negated].map(|root| root.compare_if_positive(formulas, var, signs));
        formulas.ite(is_positive, then, otherwise)
    }

    /// The same where the leading coefficient is positive.
    fn compare_if_positive(&self, formulas: &mut Formulas, var: Var, signs: SignSet) -> Formula {
        match self {
            Root::Linear(poly) => formulas.constraint(poly, signs),
            Root::Indexed { poly, index } => formulas.root(var, poly, *index, signs),
            Root::Quadratic { poly, is_greater } => {
                // By Thom's lemma, from the signs of the polynomial and of its derivative.
                let side = |signs: SignSet| if *is_greater { signs } else { -signs };
                let [beyond, reached] = [SignSet::POSITIVE, SignSet::NONNEGATIVE].map(|outward| {
                    let parts = [
                        formulas.constraint(poly, outward),
                        formulas.constraint(&poly.derivative(var), side(outward)),
                    ];
                    formulas.and(parts)
                });
                let places = [!reached, formulas.and([reached, !beyond]), beyond];
                let wanted = Sign::ALL
                    .into_iter()
                    .zip(places)
                    .filter(|&(sign, _)| side(signs).contains(sign));
                formulas.or(wanted.map(|(_, place)| place))
            }
        }
    }
}
