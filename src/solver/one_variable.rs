//! Questions about one real unknown and transcendental functions, which the [analysis](crate::extensions) answers.

use dashu_base::Abs;
use itertools::Itertools;

use super::objective::Gain;
use super::optimum::Progress;
use super::parameters::Case;
use super::solved_forms::unused_name;
use super::{Context, Direction, Optimum, Outcome};
use crate::algebra::{Int, Rat, Real, Sign, SignSet};
use crate::extensions::analysis::{
    self, Constant, Extremum, Piece, Solutions, is_under_function, optional,
};
use crate::extensions::{Prepared, Reduction, prepare};
use crate::quantifiers::cases::Count;
use crate::term::{Attempt, Function, Macros, Op, Quantifier, Reason, Sort, TermId, Terms, Traits};

/// The places of the decimals around a root, after its leading zeros.
const PLACES: usize = 15;

/// An optimum that is finite, in closed form.
pub struct ClosedOptimum {
    pub value: Constant,
    pub unknown: TermId,
    /// Where it is attained, if it is.
    pub point: Option<Constant>,
}

/// An end of a piece of a solved form.
pub struct Limit {
    /// It has no closed form if the end is a decimal, rounded outward, which is then both of its bounds.
    pub end: Constant,
    /// Those of the unknown minus the end.
    pub signs: SignSet,
}

pub struct SolvedForm {
    /// Ascending, each by its limits from the lower. A root between two decimals has two that are closed.
    pub pieces: Vec<(Vec<Limit>, Extent)>,
    /// An integer constant, and its product with the period, which is to be added to each end.
    pub shift: Option<[TermId; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Point,
    Interval,
}

impl Limit {
    pub fn term(&self, terms: &mut Terms, shift: Option<[TermId; 2]>) -> Attempt<TermId> {
        let end = self.end.closed_form.unwrap_or_else(|| terms.number(self.end.bounds.0.clone()));
        Ok(match shift {
            None => end,
            Some([_, shift]) if terms.as_number(end) == Some(&Rat::ZERO) => shift,
            Some([_, shift]) => terms.apply(Function::Add, &[end, shift])?,
        })
    }
}

impl SolvedForm {
    pub fn is_exact(&self) -> bool {
        self.pieces.iter().flat_map(|piece| &piece.0).all(|limit| limit.end.closed_form.is_some())
    }
}

/// These run under whatever limits [`Context::run`] has set. Each gives `None` if the question is of another kind.
impl Context {
    /// `term` and the assertions about the unknown, if that is all they and the `objective` name.
    fn on_line(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
        objective: Option<TermId>,
    ) -> Attempt<Option<TermId>> {
        let (&[unknown], written) = (unknowns, self.asserted_terms()) else { return Ok(None) };
        let is_transcendental = |terms: &Terms, roots: &[TermId]| {
            terms.any_has(&[roots, objective.as_slice()].concat(), Traits::TRANSCENDENTAL)
        };
        let all = [&written[..], &[term]].concat();
        if !self.are_real(unknowns) || !is_transcendental(&self.terms, &all) {
            return Ok(None);
        }
        let Prepared { mut assertions, subject, .. } = prepare(&mut self.terms, &written, term)?;
        assertions.retain(|&own| self.terms.dependence().on(&[own], unknown));
        let whole = self.terms.junction(Op::And, &[&assertions[..], &[subject]].concat());
        let names = self.terms.dependence().constants(&[&[whole], objective.as_slice()].concat());
        if names.iter().any(|&own| own != unknown) || !is_transcendental(&self.terms, &[whole]) {
            return Ok(None);
        }
        analysis::eliminate_ranges(&mut self.terms, whole).map(Some)
    }

    /// Also `None` if the analysis cannot tell, and has no advice.
    pub fn solutions_on_line(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<Solutions>> {
        let Some(whole) = self.on_line(unknowns, term, None)? else { return Ok(None) };
        match analysis::solutions(&mut self.terms, unknowns[0], whole) {
            Err(Reason::Transcendental) => Ok(None),
            found => found.map(Some),
        }
    }

    /// A solution in closed form, if one is found.
    pub fn closed_solution(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<Constant>> {
        let Some(whole) = self.on_line(unknowns, term, None)? else { return Ok(None) };
        let found = optional(analysis::example(&mut self.terms, unknowns[0], whole))?.flatten();
        Ok(found.filter(|point| point.closed_form.is_some()))
    }

    pub fn solved_form(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<SolvedForm>> {
        // A polynomial with coefficients such as `pi` has exact roots.
        let is_own = |&unknown: &TermId| is_under_function(&self.terms, &[term], unknown);
        if !unknowns.iter().any(is_own) && !self.terms.has(term, Traits::QUANTIFIER) {
            return Ok(None);
        }
        let Some(solutions) = self.solutions_on_line(unknowns, term)? else { return Ok(None) };
        if !are_apart(&solutions) {
            return Err(Reason::Inexact);
        }
        let Solutions { pieces, period } = solutions;
        let shift = period.map(|period| -> Attempt<_> {
            let name = unused_name(&self.terms, "k", &[&self.asserted_terms(), unknowns].concat());
            let turns = self.terms.constant(&name, Sort::Int);
            let period = period.closed_form.ok_or(Reason::Inexact)?;
            Ok([turns, multiple(&mut self.terms, period, turns)?])
        });
        Ok(Some(SolvedForm {
            pieces: pieces.iter().map(limits).collect(),
            shift: shift.transpose()?,
        }))
    }

    /// As one formula. If it has decimals, `term` stands beside them, so that it is still equivalent.
    pub(super) fn solve_on_line(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<Vec<Case>>> {
        let Some(form) = self.solved_form(unknowns, term)? else { return Ok(None) };
        let (terms, mut disjuncts) = (&mut self.terms, Vec::new());
        for (limits, _) in &form.pieces {
            let mut bounds = Vec::new();
            for limit in limits {
                let end = limit.term(terms, form.shift)?;
                bounds.push(match limit.signs {
                    SignSet::POSITIVE | SignSet::NONNEGATIVE if limits.len() > 1 => {
                        terms.compare(-limit.signs, end, unknowns[0])
                    }
                    signs => terms.compare(signs, unknowns[0], end),
                });
            }
            disjuncts.push(terms.junction(Op::And, &bounds));
        }
        let mut solution = terms.junction(Op::Or, &disjuncts);
        if let Some([turns, _]) = form.shift {
            let variable = terms.twin(turns, Terms::bound_variable);
            let body = terms.instantiate(&[turns], solution, &[variable])?;
            solution = terms.quantify(Quantifier::Exists, &[variable], body);
        }
        if !form.is_exact() {
            solution = terms.junction(Op::And, &[solution, term]);
        }
        Ok(Some(Vec::from_iter((!disjuncts.is_empty()).then(|| [terms.truth(true), solution]))))
    }

    pub(super) fn count_on_line(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<Count>> {
        let found = self.solutions_on_line(unknowns, term)?;
        Ok(found.map(|all| all.points().map_or(Count::Infinite, |own| Count::Finite(own.len()))))
    }

    /// As [`optimum_for`](Self::optimum_for), which states it of `name`.
    pub(super) fn best_on_line(
        &mut self,
        direction: Direction,
        [name, objective]: [TermId; 2],
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Option<Vec<[TermId; 3]>>> {
        let is_own =
            |&unknown: &TermId| is_under_function(&self.terms, &[term, objective], unknown);
        if !unknowns.iter().any(is_own) {
            return Ok(None);
        }
        let Some(whole) = self.on_line(unknowns, term, Some(objective))? else { return Ok(None) };
        let terms = &mut self.terms;
        let [never, always] = [false, true].map(|truth| terms.truth(truth));
        let found = analysis::optimum(terms, unknowns[0], (objective, better(direction)), whole)?;
        let mut equation = |left, right: Constant| {
            right.closed_form.map(|it| terms.equal(left, it)).ok_or(Reason::Inexact)
        };
        Ok(Some(match found {
            Extremum::Infeasible => Vec::new(),
            Extremum::Attained { value, point } => {
                vec![[always, equation(name, value)?, equation(unknowns[0], point)?]]
            }
            Extremum::Approached { value, .. } => vec![[always, equation(name, value)?, never]],
            Extremum::Unbounded => vec![[always, always, never]],
        }))
    }

    /// The one unknown of some prepared terms, and the optimum over it, if the analysis finds that.
    fn sole_optimum(
        &mut self,
        roots: &[TermId],
        objective: TermId,
        direction: Direction,
    ) -> Attempt<Option<(TermId, Extremum)>> {
        let all = [roots, &[objective]].concat();
        let names = self.terms.dependence().constants(&all);
        let (&[unknown], true) = (&names[..], self.terms.any_has(&all, Traits::TRANSCENDENTAL))
        else {
            return Ok(None);
        };
        let whole = self.terms.junction(Op::And, roots);
        let found =
            analysis::optimum(&mut self.terms, unknown, (objective, better(direction)), whole);
        Ok(optional(found)?.map(|found| (unknown, found)))
    }

    /// Completes `progress`, and tells whether it could. An optimum that is not algebraic gets narrow bounds.
    pub(super) fn optimum_on_line(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<bool> {
        let Some((unknown, found)) = self.sole_optimum(roots, gain.term, Direction::Maximize)?
        else {
            return Ok(false);
        };
        let (optimum, point) = match found {
            Extremum::Unbounded => (Optimum::Unbounded, None),
            Extremum::Attained { value: Constant { algebraic: Some(value), .. }, point } => {
                (Optimum::Attained(value), Some(point))
            }
            Extremum::Approached { value: Constant { algebraic: Some(value), .. }, .. } => {
                (Optimum::Approached(value), None)
            }
            _ if self.is_reducible(roots, gain.term, unknown)? => return Ok(false),
            Extremum::Attained { value, point } => {
                (enclosed(value.bounds.0, value.bounds.1), Some(point))
            }
            Extremum::Approached { value, near: Some((point, level)) } => {
                (enclosed(level, value.bounds.1), Some(point))
            }
            Extremum::Approached { near: None, .. } | Extremum::Infeasible => return Ok(false),
        };
        (progress.optimum, progress.is_at_model) = (optimum, point.is_some());
        if let Some(point) = point {
            progress.model = Some(point.model(&self.terms, unknown));
        }
        Ok(true)
    }

    /// Then the optimum is algebraic, even if its form does not show it.
    fn is_reducible(
        &mut self,
        roots: &[TermId],
        objective: TermId,
        unknown: TermId,
    ) -> Attempt<bool> {
        let stated = self.terms.has_sign(objective, SignSet::ZERO);
        let whole = self.terms.junction(Op::And, &[roots, &[stated]].concat());
        let reduction = Reduction::new(&mut self.terms, &Macros::NONE, &[unknown], whole)?;
        Ok(reduction.is_some_and(|own| !self.terms.has(own.formula, Traits::TRANSCENDENTAL)))
    }

    /// For the one objective of the last check, if that was `sat`.
    pub fn closed_optimum(&mut self) -> Attempt<Option<ClosedOptimum>> {
        let is_sat = matches!(self.outcome, Some(Outcome::Sat(_)));
        let ([(_, objective)], true) = (&self.objectives[..], is_sat) else { return Ok(None) };
        let (objective, written) =
            (objective.clone(), [&self.asserted_terms()[..], &self.assumed].concat());
        let is_transcendental =
            self.terms.any_has(&[&written[..], &[objective.term]].concat(), Traits::TRANSCENDENTAL);
        if !is_transcendental || self.penalties().next().is_some() {
            return Ok(None);
        }
        let Prepared { mut assertions, subject, .. } =
            prepare(&mut self.terms, &written, objective.term)?;
        let [unknown] = self.terms.constants(subject)[..] else { return Ok(None) };
        // The others have a model, and unless these name a second unknown it goes with any of theirs.
        assertions.retain(|&own| self.terms.dependence().on(&[own], unknown));
        let found = match self.sole_optimum(&assertions, subject, objective.direction)? {
            Some((unknown, Extremum::Attained { value, point })) => {
                ClosedOptimum { value, unknown, point: Some(point) }
            }
            Some((unknown, Extremum::Approached { value, .. })) => {
                ClosedOptimum { value, unknown, point: None }
            }
            _ => return Ok(None),
        };
        Ok(found.value.closed_form.is_some().then_some(found))
    }
}

/// `pi k/2` rather than `pi/2 k`.
fn multiple(terms: &mut Terms, period: TermId, turns: TermId) -> Attempt<TermId> {
    let (Op::Divide, &[above, below, _]) = (terms.op(period), terms.operands(period)) else {
        return Ok(terms.apply(Function::Multiply, &[period, turns])?);
    };
    let above = terms.apply(Function::Multiply, &[above, turns])?;
    Ok(terms.fraction(above, below))
}

/// Whether the decimals around each point without a closed form keep clear of all other pieces.
fn are_apart(Solutions { pieces, period }: &Solutions) -> bool {
    let ends = pieces.iter().flat_map(|piece| {
        let is_enclosed = matches!(piece, Piece::Point(Constant { closed_form: None, .. }));
        piece.limits().into_iter().map(move |limit| (decimals(limit.0), is_enclosed))
    });
    let mut ends = ends.collect_vec();
    ends.extend(ends.first().cloned().zip(period.as_ref()).map(|(((low, high), own), period)| {
        ((low + &period.bounds.0, high + &period.bounds.1), own)
    }));
    ends.iter().tuple_windows().all(|((a, first), (b, second))| !(first | second) || a.1 < b.0)
}

/// The sign of a change for the better.
fn better(direction: Direction) -> Sign {
    if direction == Direction::Maximize { Sign::Positive } else { Sign::Negative }
}

fn enclosed(lower: Rat, upper: Rat) -> Optimum<Real> {
    Optimum::Enclosed { lower: Some(lower.into()), upper: Some(upper.into()) }
}

/// Bounds on a constant, which are decimals if it has no closed form.
fn decimals(constant: &Constant) -> (Rat, Rat) {
    let ((low, high), mut scale) = (&constant.bounds, Int::from(10).pow(PLACES));
    if constant.closed_form.is_some() {
        return constant.bounds.clone();
    }
    while (low * &scale).abs() < Rat::from(Int::from(10).pow(PLACES - 3)) {
        scale *= 10;
    }
    (Rat::from((low * &scale).ceil() - 1) / &scale, Rat::from((high * &scale).floor() + 1) / &scale)
}

fn limits(piece: &Piece) -> (Vec<Limit>, Extent) {
    let mut found = Vec::new();
    for (end, signs) in piece.limits() {
        let (low, high) = decimals(end);
        let decimal = |own: Rat, signs| Limit {
            end: Constant { bounds: (own.clone(), own), ..end.clone() },
            signs,
        };
        match signs {
            _ if end.closed_form.is_some() => found.push(Limit { end: end.clone(), signs }),
            SignSet::ZERO => found
                .extend([decimal(low, SignSet::NONNEGATIVE), decimal(high, SignSet::NONPOSITIVE)]),
            SignSet::POSITIVE | SignSet::NONNEGATIVE => found.push(decimal(low, signs)),
            _ => found.push(decimal(high, signs)),
        }
    }
    (found, if let Piece::Point(_) = piece { Extent::Point } else { Extent::Interval })
}
