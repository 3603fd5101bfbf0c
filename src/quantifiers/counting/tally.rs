//! States, without quantifiers, how many permanences and variations some sequences of polynomials have.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Model};

/// Its value is a Cauchy index or a signature: the sum over neighbours that are not zero of 1 if their
/// signs agree, and else -1. Zeros between them turn that, or cancel it if their number is odd (Frobenius).
#[derive(Clone)]
pub struct Sequence {
    /// The first is not zero.
    pub polys: Vec<Poly>,
    /// Whether all are zero after two that are, as for the coefficients of a polynomial with real roots only.
    pub is_real_rooted: bool,
}

impl Sequence {
    /// Its value is 1.
    pub fn one() -> Sequence {
        Sequence { polys: vec![Poly::one(); 2], is_real_rooted: false }
    }

    pub fn value_at(&self, point: &Model) -> Interruptible<i64> {
        let start = State { sequence: 0, position: 0, last: None, missing: 0 };
        let mut signs = self.polys.iter().map(|poly| poly.sign_at(point));
        Ok(-signs.fold_ok(start, |state, sign| state.after(sign, 1))?.missing)
    }
}

/// The value of a sequence times a weight where the guard holds, and elsewhere zero.
pub struct Summand {
    pub guard: Formula,
    pub weight: i64,
    pub sequence: Sequence,
}

/// How far a reader of the signs has got.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    sequence: usize,
    position: usize,
    /// The last sign that was not zero, and the number of zeros after it modulo 4.
    last: Option<(Sign, u8)>,
    missing: i64,
}

/// States that the values of the sequences add up to at least `least`.
pub fn at_least(
    formulas: &mut Formulas,
    sequences: &[Sequence],
    least: i64,
) -> Interruptible<Formula> {
    let summand = |of: &Sequence| Summand { guard: Formula::TRUE, weight: 1, sequence: of.clone() };
    sum_at_least(formulas, &sequences.iter().map(summand).collect::<Vec<_>>(), least)
}

/// The same for summands.
pub fn sum_at_least(
    formulas: &mut Formulas,
    summands: &[Summand],
    least: i64,
) -> Interruptible<Formula> {
    let mut tally =
        Tally { formulas, summands, known: FxHashMap::default(), atoms: FxHashMap::default() };
    tally.formula(State { sequence: 0, position: 0, last: None, missing: least })
}

struct Tally<'a> {
    formulas: &'a mut Formulas,
    summands: &'a [Summand],
    known: FxHashMap<State, Formula>,
    /// By sequence and position. Storing a long polynomial again for each state would cost more than finding it did.
    atoms: FxHashMap<(usize, usize, SignSet), Formula>,
}

impl Tally<'_> {
    fn formula(&mut self, state: State) -> Interruptible<Formula> {
        let gaps = state.last.map_or(0, |(_, zeros)| usize::from(zeros % 2));
        let read =
            [state.position.saturating_sub(1) + gaps].into_iter().chain(std::iter::repeat(0));
        let later = self.summands.iter().skip(state.sequence).zip(read).map(|(of, read)| {
            of.weight.abs() * (of.sequence.polys.len() - 1).saturating_sub(read) as i64
        });
        let left: i64 = later.sum();
        if state.missing > left || state.missing <= -left {
            return Ok(Formula::constant(state.missing <= -left));
        }
        if let Some(&formula) = self.known.get(&state) {
            return Ok(formula);
        }
        let Summand { guard, weight, sequence: Sequence { polys, is_real_rooted } } =
            &self.summands[state.sequence];
        let following = State { sequence: state.sequence + 1, position: 0, last: None, ..state };
        let Some(poly) = polys.get(state.position) else { return self.formula(following) };
        spend(20)?;
        let possible = if poly.is_constant() { poly.leading_sign().into() } else { SignSet::ANY };
        let mut branches: BTreeMap<Formula, SignSet> = BTreeMap::new();
        for sign in possible.iter().filter(|&sign| sign != Sign::Zero || state.last.is_some()) {
            let next = match (sign, state.last) {
                (Sign::Zero, Some((_, 1..))) if *is_real_rooted => following,
                _ => state.after(sign, *weight),
            };
            let signs = branches.entry(self.formula(next)?).or_insert(SignSet::EMPTY);
            *signs = *signs | sign.into();
        }
        let mut formula = self.by_signs(state, poly, branches);
        if state.position == 0 && *guard != Formula::TRUE {
            let without = self.formula(following)?;
            formula = self.formulas.ite(*guard, formula, without);
        }
        self.known.insert(state, formula);
        Ok(formula)
    }

    fn by_signs(
        &mut self,
        state: State,
        poly: &Poly,
        branches: BTreeMap<Formula, SignSet>,
    ) -> Formula {
        let is_forced = branches.len() == 1;
        let case = |(branch, signs)| {
            let test = match is_forced {
                true => Formula::TRUE,
                false => *self
                    .atoms
                    .entry((state.sequence, state.position, signs))
                    .or_insert_with(|| self.formulas.constraint(poly, signs)),
            };
            self.formulas.and([test, branch])
        };
        let cases: Vec<Formula> = branches.into_iter().map(case).collect();
        self.formulas.or(cases)
    }
}

impl State {
    fn after(self, sign: Sign, weight: i64) -> State {
        let (last, gain) = match (sign, self.last) {
            (Sign::Zero, last) => (last.map(|(sign, zeros)| (sign, (zeros + 1) % 4)), 0),
            (_, Some((last, zeros @ (0 | 2)))) => {
                (Some((sign, 0)), if (last == sign) == (zeros == 0) { 1 } else { -1 })
            }
            _ => (Some((sign, 0)), 0),
        };
        State { position: self.position + 1, last, missing: self.missing - gain * weight, ..self }
    }
}

/// Polynomials whose signs add up to something positive where all `constraints` hold, and to zero
/// elsewhere. None of them is an equation.
pub fn weights(constraints: &[Constraint]) -> Interruptible<Vec<Poly>> {
    let mut weights = vec![Poly::one()];
    for Constraint { poly, signs } in constraints {
        let side = if signs.contains(Sign::Negative) { -poly } else { poly.clone() };
        let factors = match *signs {
            SignSet::NONZERO => vec![poly.pow(2)?],
            SignSet::POSITIVE | SignSet::NEGATIVE => vec![poly.pow(2)?, side],
            _ => vec![Poly::one(), side],
        };
        weights = weights
            .iter()
            .flat_map(|weight| factors.iter().map(|factor| weight.mul(factor)))
            .collect::<Interruptible<_>>()?;
    }
    Ok(weights)
}
