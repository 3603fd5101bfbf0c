//! Projects a polyhedron by the convex hull method (Lassez and Lassez).
//!
//! The hull of some points of the projection lies inside it. A linear program over the polyhedron either
//! proves that a facet of that hull holds on all of it, by Farkas' lemma, or finds a vertex beyond the facet.

mod dictionary;
mod double_description;

use dashu_base::BitTest;
use itertools::Itertools;

use self::dictionary::Dictionary;
use self::double_description::{Cone, dot, primitive};
use crate::algebra::{
    Int, Monomial, Point, Poly, Rat, Sign, SignSet, Term, Var, content, integers,
};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::{Feasibility, linear};

/// Works on the cone over the polyhedron. Its coordinates are the kept variables, the margin of the
/// strict constraints if there are any, the constant, and the other variables.
pub struct Projection {
    kept: Vec<Var>,
    has_margin: bool,
    /// `None` if the polyhedron is empty.
    section: Option<Dictionary>,
    hull: Cone,
    /// So many equations of the hull are known to hold on the projection.
    final_equations: usize,
}

impl Projection {
    /// The constraints are linear, and none is `≠`.
    pub fn new(constraints: &[Constraint], dropped: &[Var]) -> Interruptible<Projection> {
        let vars = constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup();
        let (dropped, kept): (Vec<Var>, Vec<Var>) = vars.partition(|var| dropped.contains(var));
        let has_margin = constraints.iter().any(|of| !of.signs.contains(Sign::Zero));
        let outputs = kept.len() + usize::from(has_margin) + 1;
        let mut constant = vec![Int::ZERO; outputs + dropped.len()];
        constant[outputs - 1] = Int::ONE;
        let (mut equations, mut inequalities) = (Vec::new(), vec![constant]);
        for Constraint { poly, signs } in constraints {
            spend(5 * (outputs + dropped.len() + poly.terms().len()))?;
            let poly = if signs.contains(Sign::Negative) { -poly } else { poly.clone() };
            let mut row = vec![Int::ZERO; outputs + dropped.len()];
            row[kept.len()] = -Int::from(!signs.contains(Sign::Zero));
            for Term { monomial, coefficient } in poly.terms() {
                let place = |var| {
                    kept.binary_search(&var)
                        .unwrap_or_else(|_| outputs + dropped.partition_point(|&other| other < var))
                };
                row[monomial.powers().first().map_or(outputs - 1, |of| place(of.var))] =
                    coefficient.clone();
            }
            if *signs == SignSet::ZERO { equations.push(row) } else { inequalities.push(row) }
        }
        shorten(&mut equations.iter_mut().chain(&mut inequalities).collect_vec(), outputs)?;
        let height = height(&equations, &inequalities, outputs)?;
        let (mut section, lines) = Dictionary::of_cone(&equations, &inequalities, outputs)?;
        let mut hull = Cone::origin(outputs);
        for line in lines {
            hull.add_ray(&line)?;
            hull.add_ray(&line.iter().map(|value| -value).collect_vec())?;
        }
        let section = section.cut(&height)?.then_some(section);
        Ok(Projection { kept, has_margin, section, hull, final_equations: 0 })
    }

    /// The constraints of the projection. It can go on after a stop.
    pub fn constraints(&mut self) -> Interruptible<Vec<Constraint>> {
        let Some(section) = &mut self.section else {
            return Ok(vec![Constraint { poly: Poly::one(), signs: SignSet::ZERO }]);
        };
        let hull = &mut self.hull;
        while let Some(equation) = hull.equations.get(self.final_equations) {
            let opposite = equation.iter().map(|value| -value).collect_vec();
            match beyond(section, equation)?
                .map_or_else(|| beyond(section, &opposite), |ray| Ok(Some(ray)))?
            {
                Some(ray) => hull.add_ray(&ray)?,
                None => self.final_equations += 1,
            }
        }
        while let Some(at) = hull.facets.iter().position(|facet| !facet.is_final) {
            spend(1 + hull.facets.len() / 16)?;

            match beyond(section, &hull.facets[at].normal)? {
                Some(ray) => hull.add_ray(&ray)?,
                None => hull.facets[at].is_final = true,
            }
        }
        let equations =
            self.hull.equations.iter().map(|normal| self.constraint(normal, SignSet::ZERO));
        let facets = self
            .hull
            .facets
            .iter()
            .map(|facet| self.constraint(&facet.normal, SignSet::NONNEGATIVE));
        Ok(equations.chain(facets).collect())
    }

    /// A margin can always shrink, so a facet that has one holds for some positive margin just if it is strict.
    fn constraint(&self, normal: &[Int], signs: SignSet) -> Constraint {
        let monomials = self.kept.iter().map(|&var| Monomial::from(var)).zip(normal);
        let terms = monomials.chain([Monomial::one()].into_iter().zip(normal.last()));
        let poly = Poly::from_terms(
            terms.map(|(monomial, value)| Term { monomial, coefficient: value.clone() }),
        );
        let is_strict = self.has_margin && !normal[self.kept.len()].is_zero();
        Constraint { poly, signs: if is_strict { SignSet::POSITIVE } else { signs } }
    }
}

/// Rescales the coordinates after the `outputs` if that shortens the numbers. Where each stands for a
/// vertex with its own denominator, clearing the fractions by rows makes huge determinants.
fn shorten(rows: &mut [&mut Vec<Int>], outputs: usize) -> Interruptible<()> {
    let width = rows[0].len();
    spend(10 * rows.len() * width)?;
    let divisors =
        rows.iter().map(|row| content(row[..outputs].iter()).max(Int::ONE)).collect_vec();
    let scale = |column: usize| {
        let users = rows.iter().zip(&divisors).filter(|(row, _)| !row[column].is_zero());
        let fractions = users
            .map(|(row, divisor)| Rat::from_parts_signed(row[column].clone(), divisor.clone()));
        integers(&fractions.chain([Rat::ONE]).collect_vec()).pop().unwrap_or(Int::ONE)
    };
    let scales = (0..width).map(scale).collect_vec();
    let scaled = rows
        .iter()
        .map(|row| primitive(row.iter().zip(&scales).map(|(a, b)| a * b).collect()))
        .collect_vec();
    let bits = |row: &[Int]| row.iter().map(BitTest::bit_len).sum::<usize>();
    if scaled.iter().map(|row| bits(row)).sum::<usize>() < rows.iter().map(|row| bits(row)).sum() {
        rows.iter_mut().zip(scaled).for_each(|(row, scaled)| **row = scaled);
    }
    Ok(())
}

/// A ray of the projection on which `normal` is negative.
fn beyond(section: &mut Dictionary, normal: &[Int]) -> Interruptible<Option<Vec<Int>>> {
    let ray = section.maximise(&normal.iter().map(|value| -value).collect_vec())?;
    Ok((dot(normal, &ray) < Int::ZERO).then(|| primitive(ray)))
}

/// A sum of as many constraints as can be, in which only the `outputs` are left. It is positive on
/// the projection but for its lines, so that the vertices of a section are the extreme rays.
fn height(
    equations: &[Vec<Int>],
    inequalities: &[Vec<Int>],
    outputs: usize,
) -> Interruptible<Vec<Int>> {
    let rows = inequalities.iter().chain(equations).collect_vec();
    let sum = |column: usize| {
        let terms = rows.iter().enumerate().filter(|(_, row)| !row[column].is_zero());
        Poly::from_terms(terms.map(|(at, row)| Term {
            monomial: Var::new(at).into(),
            coefficient: row[column].clone(),
        }))
    };
    let bound = |at: usize, least: &Rat| Constraint {
        poly: Poly::offset(Var::new(at), least),
        signs: SignSet::NONNEGATIVE,
    };
    let bounds = (0..inequalities.len()).map(|at| bound(at, &Rat::ONE));
    let cancelled = (outputs..rows[0].len())
        .map(|column| Constraint { poly: sum(column), signs: SignSet::ZERO });
    let mut system = bounds.chain(cancelled).collect_vec();
    loop {
        match linear::solve(&system)? {
            Feasibility::Feasible(weights) => {
                let value = |column: usize| {
                    let weight = |at| {
                        weights.coordinate(Var::new(at)).as_rational().cloned().unwrap_or_default()
                    };
                    rows.iter()
                        .enumerate()
                        .fold(Rat::ZERO, |sum, (at, row)| sum + weight(at) * &row[column])
                };
                spend(30 * outputs * rows.len())?;
                return Ok(primitive(integers(&(0..outputs).map(value).collect_vec())));
            }
            Feasibility::Infeasible(core) => {
                core.into_iter()
                    .filter(|&at| at < inequalities.len())
                    .for_each(|at| system[at] = bound(at, &Rat::ZERO));
            }
        }
    }
}
