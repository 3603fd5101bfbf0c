//! Eliminates several variables at once, where equations leave them finitely many complex values.
//! The signature of Hermite's matrix counts the real ones (Weispfenning; Le and Safey El Din).

use std::collections::BTreeSet;

use itertools::Itertools;

use super::tally::{Sequence, at_least, weights};
use crate::algebra::{
    Eigenvalues, Ideal, Int, Minors, Poly, Quotient, Rat, SignSet, Var, Variety, determinant,
    integers,
};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas};
use crate::quantifiers::tuning::{CRITICAL_VARIABLES, HERMITE_SOLUTIONS};
use crate::schedule::Strategy;
use crate::smt::has_closed_projection;

/// If a generic result is enough, the polynomials that were taken not to be zero.
pub type Exceptions<'a> = Option<&'a mut BTreeSet<Poly>>;

/// The two ways to the signature of a matrix.
type Matrix = (Option<Minors>, Eigenvalues);

/// It can go on after a stop.
pub struct Hermite {
    /// Systems that have a real solution just if the equations do, and are still to be tried; the next is last.
    systems: Vec<Ideal>,
    ring: Option<Quotient>,
    bound: Vec<Var>,
    weights: Vec<Poly>,
    /// For the first weights.
    matrices: Vec<Matrix>,
}

impl Hermite {
    pub fn new(
        formulas: &mut Formulas,
        constraints: &[Constraint],
        bound: Vec<Var>,
        strategy: Strategy,
    ) -> Interruptible<Hermite> {
        let (equations, others): (Vec<_>, Vec<_>) =
            constraints.iter().cloned().partition(|of| of.signs == SignSet::ZERO);
        let equations = equations.into_iter().map(|of| of.poly).collect_vec();
        let mut systems = Vec::new();
        if equations.len() >= bound.len() {
            systems.push(equations);
        } else if others.is_empty() && bound.len() <= CRITICAL_VARIABLES {
            // A closed set has a point nearest to another, and a bounded one a least coordinate too.
            let centred =
                bound.iter().zip(1..).map(|(&var, at)| &Poly::var(var) - &Poly::constant(at));
            systems.push(critical(&equations, centred.collect(), &bound)?);
            let zeros =
                equations.iter().map(|poly| formulas.constraint(poly, SignSet::ZERO)).collect_vec();
            let variety = formulas.and(zeros);
            if has_closed_projection(formulas, variety, &bound, strategy)? {
                for &axis in bound.iter().rev() {
                    systems.push(critical(
                        &equations,
                        bound.iter().map(|&var| Poly::constant(var == axis)).collect(),
                        &bound,
                    )?);
                }
            }
        }
        let ideals = systems.iter().map(|system| Ideal::new(system, |var| bound.contains(&var)));
        let systems = ideals.flatten_ok().try_collect()?;
        Ok(Hermite { systems, ring: None, bound, weights: weights(&others)?, matrices: Vec::new() })
    }

    /// `None` if no system has equally many solutions for all values of the parameters.
    pub fn eliminate(
        &mut self,
        formulas: &mut Formulas,
        exceptions: &mut Exceptions,
    ) -> Interruptible<Option<Formula>> {
        while let (None, Some(ideal)) = (&self.ring, self.systems.last_mut()) {
            match ideal.variety()? {
                Variety::Empty => return Ok(Some(Formula::FALSE)),
                Variety::Finite(ring)
                    if ring.dimension() <= HERMITE_SOLUTIONS && ring.unknowns() == self.bound =>
                {
                    self.ring = Some(ring)
                }
                _ => drop(self.systems.pop()),
            }
        }
        let Some(ring) = &mut self.ring else { return Ok(None) };
        while let Some(weight) = self.weights.get(self.matrices.len()) {
            let matrix = shortened(ring.trace_form(weight)?)?;
            let is_univariate = matrix.iter().flatten().flat_map(Poly::vars).all_equal();
            let minors = (exceptions.is_some() || is_univariate).then(|| Minors::of(&matrix));
            self.matrices.push((minors, Eigenvalues::of(matrix)));
        }
        let sequences: Vec<Sequence> =
            self.matrices.iter_mut().map(|matrix| signature(matrix, exceptions)).try_collect()?;
        at_least(formulas, &sequences, 1).map(Some)
    }
}

/// The leading minors give it unless two in a row vanish (Jacobi; Gundelfinger). The far longer
/// coefficients of the characteristic polynomial always do, by Descartes' rule of signs.
fn signature(
    (minors, eigenvalues): &mut Matrix,
    exceptions: &mut Exceptions,
) -> Interruptible<Sequence> {
    if let Some(polys) = minors.as_mut().map(Minors::leading).transpose()?.flatten() {
        let mut gcds = polys.iter().tuple_windows().map(|(a, b)| a.gcd(b));
        if let Some(exceptions) = exceptions {
            exceptions
                .extend(polys.iter().rev().step_by(2).filter(|poly| !poly.is_constant()).cloned());
        }
        if exceptions.is_some() || gcds.fold_ok(true, |all, gcd| all && gcd.is_constant())? {
            return Ok(Sequence { polys: polys.to_vec(), is_real_rooted: true });
        }
    }
    Ok(Sequence { polys: eigenvalues.symmetric_functions()?.to_vec(), is_real_rooted: true })
}

/// A congruent matrix with shorter numbers. Entries of higher monomials have higher powers of one
/// denominator, so each row and column gets only the factor that it needs beyond those before it.
fn shortened(matrix: Vec<Vec<Poly>>) -> Interruptible<Vec<Vec<Poly>>> {
    let unit = Rat::from(
        matrix
            .iter()
            .flatten()
            .map(Poly::content)
            .find(|content| !content.is_zero())
            .unwrap_or(Int::ONE),
    );
    let mut scales: Vec<Rat> = Vec::new();
    for row in &matrix {
        spend(300 * row.iter().map(|entry| entry.terms().len()).sum::<usize>())?;
        let scaled = row.iter().zip(&scales).map(|(entry, scale)| scale * entry.content() / &unit);
        let scale = integers(&scaled.chain([Rat::ONE]).collect_vec()).pop().unwrap_or(Int::ONE);
        let diagonal = Rat::from(row[scales.len()].content() * &scale * &scale) / &unit;
        scales.push(Rat::from(scale * diagonal.denominator()));
    }
    let entry = |(poly, factor): (&Poly, Rat)| {
        poly.map_coefficients(|value| value * factor.numerator() / factor.denominator())
    };
    let row = |(row, own): (&Vec<Poly>, &Rat)| {
        row.iter().zip(scales.iter().map(|other| own * other / &unit)).map(entry).collect()
    };
    Ok(matrix.iter().zip(&scales).map(row).collect())
}

/// The equations, and that their gradients are dependent together with another `gradient`.
fn critical(equations: &[Poly], gradient: Vec<Poly>, bound: &[Var]) -> Interruptible<Vec<Poly>> {
    let rows =
        equations.iter().map(|poly| bound.iter().map(|&var| poly.derivative(var)).collect_vec());
    let rows = rows.chain([gradient]).collect_vec();
    let minor = |columns: Vec<usize>| {
        determinant(
            &rows
                .iter()
                .map(|row| columns.iter().map(|&at| row[at].clone()).collect())
                .collect_vec(),
        )
    };
    equations
        .iter()
        .cloned()
        .map(Ok)
        .chain((0..bound.len()).combinations(rows.len()).map(minor))
        .collect()
}
