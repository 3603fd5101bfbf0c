//! Solves a formula for one variable.

use itertools::Itertools;

use super::parametric::{Cases, Parametric};
use super::root::{Root, as_seen_at};
use crate::algebra::{Poly, Real, Sign, SignSet, Var, distinct_roots};
use crate::budget::Interruptible;
use crate::cad::arrangement::samples;
use crate::formula::{Formula, Formulas, Model};
use crate::rewrite::{Factors, is_solvable, weight};

/// States that the variable minus the root has one of these signs.
pub type Bound = (Root, SignSet);

/// A conjunction: a point, or an interval from which single points may be taken out.
pub type Piece = Vec<Bound>;

/// The pieces of each unknown, in terms of the parameters and of the unknowns before it.
pub type Branch = Vec<Vec<Piece>>;

/// Whether the roots that bound the pieces of a case may meet on its boundary.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ends {
    /// That gives the fewest cases.
    MayMeet,
    /// Then no piece is empty, and no two share a point.
    Apart,
}

impl Parametric<'_> {
    /// The pieces in which `var` makes `formula` true, ascending. Outside the cases there are none.
    pub(super) fn bounds(
        &mut self,
        var: Var,
        formula: Formula,
        ends: Ends,
    ) -> Interruptible<Cases<Vec<Piece>>> {
        let mut uncovered = self.projection(&[var], formula)?;
        let conjuncts = self.formulas.conjuncts(&[formula]).into_iter();
        let equations = conjuncts.filter_map(|part| self.formulas.as_equation(part));
        if let Some(equation) = equations.filter(|poly| is_solvable(poly, var)).min_by_key(weight) {
            let point = vec![(Root::new(equation, 0, var), SignSet::ZERO)];
            let is_possible = self.model(&[self.context, uncovered])?.is_some();
            return Ok(Vec::from_iter(is_possible.then(|| (uncovered, vec![point]))));
        }
        let polys = factors_with(self.formulas, formula, var)?;
        let (degeneracies, mut cases) = (degeneracies(&polys, var)?, Vec::new());
        while let Some(sample) = self.sample(uncovered, &degeneracies)? {
            let pieces = pieces_at(self.formulas, formula, &polys, var, sample)?;
            let mut conditions = vec![uncovered];
            for (root, _) in pieces.iter().flatten() {
                conditions.push(root.is_defined(self.formulas, var)?);
            }
            if ends == Ends::Apart {
                for ((lower, _), (upper, _)) in pieces.iter().flatten().tuple_windows() {
                    conditions.push(self.is_below(lower, upper, var)?);
                }
            }
            let shape = union(self.formulas, var, &pieces);
            let differs = self.formulas.xor(formula, shape);
            conditions.push(!self.exists(&[var], differs));
            let condition = self.formulas.and(conditions);
            let condition = self.plain(condition)?;
            uncovered = self.formulas.and([uncovered, !condition]);
            cases.push((condition, pieces));
        }
        Ok(cases)
    }

    fn is_below(&mut self, lower: &Root, upper: &Root, var: Var) -> Interruptible<Formula> {
        let sides = [(lower, SignSet::POSITIVE), (upper, SignSet::NEGATIVE)]
            .map(|(root, signs)| root.compare(self.formulas, var, signs));
        let (between, inner) = (self.formulas.and(sides), self.formulas.fresh_real());
        let between = self.formulas.rename_real(between, var, inner)?;
        Ok(self.exists(&[inner], between))
    }
}

/// States that `var` lies in one of the `pieces`.
pub(super) fn union(formulas: &mut Formulas, var: Var, pieces: &[Piece]) -> Formula {
    let mut parts = Vec::new();
    for piece in pieces {
        let bounds = piece.iter().map(|(root, signs)| root.compare(formulas, var, *signs));
        let bounds = bounds.collect_vec();
        parts.push(formulas.and(bounds));
    }
    formulas.or(parts)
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
    let rank = |poly: &Poly| {
        (poly.degree(var), !poly.leading_coefficient(var).is_constant(), weight(poly))
    };
    Ok(polys.into_iter().unique().sorted_by_cached_key(rank).collect())
}

/// Where none of these vanishes, no polynomial loses a degree, and no two roots meet.
fn degeneracies(polys: &[Poly], var: Var) -> Interruptible<Vec<Poly>> {
    let mut projection = Vec::new();
    for (at, poly) in polys.iter().enumerate() {
        projection.extend([poly.leading_coefficient(var), poly.discriminant(var)?]);
        for other in &polys[..at] {
            projection.push(poly.resultant(other, var)?);
        }
    }
    Ok(projection)
}

/// The solutions over one `point` of the parameters.
fn pieces_at(
    formulas: &Formulas,
    formula: Formula,
    polys: &[Poly],
    var: Var,
    mut point: Model,
) -> Interruptible<Vec<Piece>> {
    let polys: Vec<Poly> = polys.iter().map(|poly| as_seen_at(poly, var, &point)).try_collect()?;
    let polys = polys
        .into_iter()
        .filter(|poly| poly.contains(var))
        .sorted_by_key(|poly| poly.degree(var))
        .collect_vec();
    let roots = distinct_roots(&polys, var, &point)?;
    let holds = |value: Real| {
        point.set_real(var, value);
        point.satisfies(formulas, &[formula])
    };
    let truths: Vec<bool> = samples(&roots)?.into_iter().map(holds).try_collect()?;
    let (mut pieces, mut open) = (Vec::new(), Vec::new());
    for (root, around) in roots.iter().zip(truths.windows(3).step_by(2)) {
        let allowed: SignSet = Sign::ALL
            .into_iter()
            .zip(around)
            .filter(|(_, holds)| **holds)
            .map(|(sign, _)| sign)
            .collect();
        if allowed != SignSet::EMPTY && allowed != SignSet::ANY {
            open.push((Root::new(root.poly.clone(), root.index, var), allowed));
        }
        if !around[2] && !open.is_empty() {
            pieces.push(std::mem::take(&mut open));
        }
    }
    pieces.extend(truths.last().filter(|holds| **holds).map(|_| open));
    Ok(pieces)
}
