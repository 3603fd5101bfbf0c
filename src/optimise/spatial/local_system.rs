//! Solves polynomial equations exactly, near a point in floats. The point tells which factors and
//! coefficients are not zero, which saves most of the work; the solution confirms it.

use dashu_base::BitTest;
use itertools::Itertools;

use super::program::Definitions;
use crate::algebra::{Poly, Real, SignSet, Var, scaled_float};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::optimise::tuning::{CLEAR, SUBSTITUTION_DEGREE, TINY};

pub struct LocalSystem {
    /// For the first variables. The others must be linear, and are only required to exist.
    guess: Vec<f64>,
    pub equations: Vec<Poly>,
    definitions: Definitions,
    /// What was taken not to be zero.
    units: Vec<Poly>,
    /// The variables that resultants have eliminated, each with an equation for it, and what is left.
    pivots: Vec<(Var, Poly)>,
    eliminants: Option<Vec<Poly>>,
}

impl LocalSystem {
    pub fn new(guess: Vec<f64>, equations: Vec<Poly>) -> LocalSystem {
        LocalSystem {
            guess,
            equations,
            definitions: Definitions::default(),
            units: Vec::new(),
            pivots: Vec::new(),
            eliminants: None,
        }
    }

    fn is_guessed(&self, var: Var) -> bool {
        var.index() < self.guess.len()
    }

    fn is_unit(&self, poly: &Poly) -> bool {
        if !poly.vars().into_iter().all(|var| self.is_guessed(var)) {
            return false;
        }
        let bits = poly.terms().iter().map(|term| term.coefficient.bit_len()).max().unwrap_or(0);
        let (mut value, mut size) = (0.0, 0.0);
        for term in poly.terms() {
            let coefficient = scaled_float(&term.coefficient, bits);
            let powers = || {
                term.monomial
                    .powers()
                    .iter()
                    .map(|of| (self.guess[of.var.index()], of.exponent as i32))
            };
            value +=
                coefficient * powers().map(|(base, exponent)| base.powi(exponent)).product::<f64>();
            size += coefficient.abs()
                * powers()
                    .map(|(base, exponent)| base.abs().max(TINY).powi(exponent))
                    .product::<f64>();
        }
        value.abs() > CLEAR * size
    }

    /// The product of the distinct factors that may vanish, and the others.
    fn split(&self, poly: &Poly) -> Interruptible<(Poly, Vec<Poly>)> {
        let factors = poly.factor()?.factors.into_iter().map(|factor| factor.0);
        let (units, rest): (Vec<_>, Vec<_>) = factors.partition(|factor| self.is_unit(factor));
        Ok((rest.iter().try_fold(Poly::one(), |product, factor| product.mul(factor))?, units))
    }

    /// Divides by units, and substitutes the variables that have a unit for their only coefficient,
    /// except the `kept` one. Near the solution, the new equations vanish wherever the old ones do.
    pub fn reduce(&mut self, kept: Option<Var>) -> Interruptible<()> {
        let mut known: Vec<Poly> = Vec::new();
        loop {
            self.equations.retain(|equation| !equation.is_zero());
            for at in 0..self.equations.len() {
                if !self.equations[at].is_linear() && !known.contains(&self.equations[at]) {
                    let (rest, units) = self.split(&self.equations[at])?;
                    self.equations[at] = rest;
                    self.units.extend(units);
                }
            }
            known.clone_from(&self.equations);
            let Some((at, var)) = self.cheapest_definition(kept)? else { return Ok(()) };
            let equation = self.equations.remove(at);
            self.units.push(equation.coefficient(var, 1));
            let definitions = if self.is_guessed(var) {
                &mut self.definitions
            } else {
                &mut Definitions::default()
            };
            definitions.add(var, equation, &mut self.equations)?;
        }
    }

    fn cheapest_definition(&self, kept: Option<Var>) -> Interruptible<Option<(usize, Var)>> {
        let mut choices = Vec::new();
        for (at, equation) in self.equations.iter().enumerate() {
            let vars = equation.vars();
            let has_unguessed = !vars.iter().all(|&var| self.is_guessed(var));
            for &var in vars.iter().filter(|_| kept.is_none_or(|kept| !vars.contains(&kept))) {
                spend(self.equations.iter().map(|other| other.terms().len()).sum())?;
                let users =
                    self.equations.iter().filter(|other| *other != equation && other.contains(var));
                let raised = users.map(|other| {
                    other.total_degree() + other.degree(var) * (equation.total_degree() - 1)
                });
                let (is_guessed, raised) = (self.is_guessed(var), raised.max().unwrap_or(0));
                if equation.degree(var) == 1
                    && (!is_guessed
                        || (!has_unguessed
                            && (raised <= SUBSTITUTION_DEGREE || equation.is_linear())))
                    && self.is_unit(&equation.coefficient(var, 1))
                {
                    let slope = equation.coefficient(var, 1).total_degree();
                    choices.push((
                        is_guessed,
                        !equation.is_linear(),
                        slope,
                        raised,
                        equation.terms().len(),
                        at,
                        var,
                    ));
                }
            }
        }
        Ok(choices.into_iter().min().map(|(.., at, var)| (at, var)))
    }

    /// A solution near the guess. It can go on after a stop.
    pub fn solve(&mut self) -> Interruptible<Option<Model>> {
        let mut point = Model::default();
        if !self.triangulate()? {
            return Ok(None);
        }
        for (var, equation) in self.pivots.iter().rev() {
            let mut nearest: Option<(f64, Real)> = None;
            for root in equation.roots_at(*var, &point)?.unwrap_or_default() {
                let distance = (root.to_f64()? - self.guess[var.index()]).abs();
                if nearest.as_ref().is_none_or(|nearest| distance < nearest.0) {
                    nearest = Some((distance, root));
                }
            }
            let Some((_, root)) = nearest else { return Ok(None) };
            point.set_real(*var, root);
        }
        let Some(point) = self.definitions.extend(point)? else { return Ok(None) };
        let that = |signs| move |poly: &Poly| Constraint { poly: poly.clone(), signs };
        let claims = self
            .units
            .iter()
            .map(that(SignSet::NONZERO))
            .chain(self.equations.iter().map(that(SignSet::ZERO)));
        Ok(point.satisfies_constraints(&claims.collect_vec())?.then_some(point))
    }

    /// Takes resultants with one pivot after the other. Returns false if the equations are not fit for that.
    fn triangulate(&mut self) -> Interruptible<bool> {
        loop {
            let rest = self.eliminants.as_ref().unwrap_or(&self.equations);
            log::debug!(
                "equations of degrees {:?}",
                rest.iter().map(Poly::total_degree).collect_vec()
            );
            let vars = rest.iter().flat_map(Poly::vars).sorted().dedup().collect_vec();
            if vars.len() > rest.len() || !vars.iter().all(|&var| self.is_guessed(var)) {
                return Ok(false);
            }
            let degrees = |var: Var| rest.iter().map(|equation| equation.degree(var)).sum::<u32>();
            let Some(var) = vars.into_iter().min_by_key(|&var| degrees(var)) else {
                return Ok(true);
            };
            let (users, mut next): (Vec<_>, Vec<_>) =
                rest.iter().cloned().partition(|of| of.contains(var));
            let users = users
                .into_iter()
                .sorted_by_key(|of| (of.degree(var), of.terms().len()))
                .collect_vec();
            for other in &users[1..] {
                next.push(self.split(&users[0].resultant(other, var)?)?.0);
            }
            self.eliminants =
                Some(next.into_iter().filter(|of| !of.is_constant()).unique().collect());
            self.pivots.push((var, users[0].clone()));
        }
    }
}
