//! Eliminates one variable of any degree from a conjunction, by Tarski queries.

use itertools::Itertools;

use super::tally::{Sequence, at_least, weights};
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Constraint, Formula, Formulas};
use crate::quantifiers::tuning::COUNTING_PRUNING_WORK;
use crate::schedule::Strategy;
use crate::smt::Search;

/// For each degree that `poly` can have in `var`, from the highest to 1: when it has it, and its terms up to it.
pub fn truncations(formulas: &mut Formulas, poly: &Poly, var: Var) -> Vec<(Formula, Poly)> {
    let (coefficients, mut higher_vanish, mut cases) =
        (poly.coefficients(var), Formula::TRUE, Vec::new());
    for (degree, leading) in coefficients.iter().enumerate().skip(1).rev() {
        let vanishes = formulas.constraint(leading, SignSet::ZERO);
        let condition = formulas.and([higher_vanish, !vanishes]);
        cases.extend(
            (condition != Formula::FALSE)
                .then(|| (condition, Poly::from_coefficients(var, &coefficients[..=degree]))),
        );
        higher_vanish = formulas.and([higher_vanish, vanishes]);
    }
    cases
}

/// States that `poly` is zero for all values of `var`.
pub fn is_nullified(formulas: &mut Formulas, poly: &Poly, var: Var) -> Formula {
    let zeros = poly
        .coefficients(var)
        .iter()
        .map(|of| formulas.constraint(of, SignSet::ZERO))
        .collect_vec();
    formulas.and(zeros)
}

/// States that the first of `polys` that is not zero is positive.
pub fn leads_positive(
    formulas: &mut Formulas,
    polys: impl DoubleEndedIterator<Item = Poly>,
) -> Formula {
    polys.rev().fold(Formula::FALSE, |rest, poly| {
        let [positive, zero] =
            [SignSet::POSITIVE, SignSet::ZERO].map(|signs| formulas.constraint(&poly, signs));
        let tie = formulas.and([zero, rest]);
        formulas.or([positive, tie])
    })
}

/// Collects the cases in which some value of a variable satisfies some constraints.
pub struct Cases<'a> {
    pub formulas: &'a mut Formulas,
    pub var: Var,
    pub strategy: Strategy,
    /// What holds of the parameters.
    pub context: Formula,
    /// The cases so far.
    pub found: Formula,
}

impl Cases<'_> {
    /// Adds those within `guard`.
    pub fn add(&mut self, guard: Formula, constraints: &[Constraint]) -> Interruptible<()> {
        if !self.is_open(guard)? {
            return Ok(());
        }
        let equations = constraints.iter().positions(|of| of.signs == SignSet::ZERO);
        if let Some(at) = equations.min_by_key(|&at| constraints[at].poly.degree(self.var)) {
            let mut others = constraints.to_vec();
            let equation = others.remove(at).poly;
            let nullified = is_nullified(self.formulas, &equation, self.var);
            let within = self.formulas.and([guard, nullified]);
            self.add(within, &others)?;
            return self.add_roots(guard, &equation, &others);
        }

        self.add_intervals(guard, constraints)?;
        for at in constraints.iter().positions(|of| of.signs.contains(Sign::Zero)) {
            let mut tight = constraints.to_vec();
            tight[at].signs = SignSet::ZERO;
            self.add(guard, &tight)?;
        }
        Ok(())
    }

    /// The cases in which all constraints hold strictly on an interval. That reaches infinity, or by
    /// Rolle's theorem it holds a root of the derivative of their product.
    fn add_intervals(&mut self, guard: Formula, constraints: &[Constraint]) -> Interruptible<()> {
        let (mut conditions, mut strict) = (vec![guard], Vec::new());
        for Constraint { poly, signs } in constraints {
            match *signs {
                SignSet::NONZERO => conditions.push(!is_nullified(self.formulas, poly, self.var)),
                _ if signs.contains(Sign::Negative) => {
                    strict.push(Constraint { poly: -poly, signs: SignSet::POSITIVE })
                }
                _ => strict.push(Constraint { poly: poly.clone(), signs: SignSet::POSITIVE }),
            }
        }
        let guard = self.formulas.and(conditions);
        for is_left in [false, true] {
            let far = |of: &Constraint| {
                let coefficients = of.poly.coefficients(self.var).into_iter().enumerate().rev();
                leads_positive(
                    self.formulas,
                    coefficients
                        .map(|(degree, own)| if is_left && degree % 2 == 1 { -&own } else { own }),
                )
            };
            let conditions = strict.iter().map(far).collect_vec();
            self.record([guard].into_iter().chain(conditions));
        }
        // An end at which a weak constraint is tight is found as its root, unless a disequation fails there.
        let has_gaps = strict.len() < constraints.len();
        let mut ends = if has_gaps { strict.clone() } else { constraints.to_vec() };
        ends.retain(|of| !of.signs.contains(Sign::Zero));
        let product = ends.iter().try_fold(Poly::one(), |product, of| product.mul(&of.poly))?;
        let weak = constraints.iter().filter(|of| !has_gaps && of.signs.contains(Sign::Zero));
        ends.extend(weak.cloned());
        self.add_roots(guard, &product.derivative(self.var), &ends)
    }

    /// The cases in which `constraints` hold at a root of `poly`, which is not nullified.
    fn add_roots(
        &mut self,
        guard: Formula,
        poly: &Poly,
        constraints: &[Constraint],
    ) -> Interruptible<()> {
        let var = self.var;
        // At a real point, equations are one sum of squares.
        let (equations, mut others): (Vec<_>, Vec<_>) =
            constraints.iter().cloned().partition(|of| of.signs == SignSet::ZERO);
        for equation in equations {
            others.push(Constraint { poly: equation.poly.pow(2)?, signs: SignSet::NONPOSITIVE });
        }
        self.join_bounds(guard, &mut others)?;
        for (degree_case, poly) in truncations(self.formulas, poly, var) {
            let within = self.formulas.and([guard, degree_case]);
            if !self.is_open(within)? {
                continue;
            }
            let query = |weight: &Poly| tarski_query(&poly, weight, var);
            let sequences =
                weights(&others)?.iter().map(query).collect::<Interruptible<Vec<_>>>()?;
            let has_root = at_least(self.formulas, &sequences, 1)?;
            self.record([within, has_root]);
        }
        Ok(())
    }

    /// Replaces two constraints of one kind by their product, if they cannot both fail. That halves the queries.
    fn join_bounds(
        &mut self,
        guard: Formula,
        constraints: &mut Vec<Constraint>,
    ) -> Interruptible<()> {
        for [first, second] in (0..constraints.len()).array_combinations() {
            let [a, b] = [first, second].map(|at| &constraints[at]);
            if a.signs.contains(Sign::Zero) != b.signs.contains(Sign::Zero)
                || [a, b].iter().any(|of| of.signs == SignSet::NONZERO)
            {
                continue;
            }
            let product = Constraint { poly: a.poly.mul(&b.poly)?, signs: a.signs * b.signs };
            let [holds_a, holds_b, joint] =
                [a, b, &product].map(|of| self.formulas.constraint(&of.poly, of.signs));
            let both = self.formulas.and([holds_a, holds_b]);
            if !self.is_possible([guard, joint, !both])? {
                constraints.remove(second);
                constraints[first] = product;
                break;
            }
        }
        Ok(())
    }

    fn record(&mut self, conditions: impl IntoIterator<Item = Formula>) {
        let case = self.formulas.and(conditions);
        self.found = self.formulas.or([self.found, case]);
    }

    /// Whether a case within `guard` might be new.
    fn is_open(&mut self, guard: Formula) -> Interruptible<bool> {
        Ok(guard != Formula::FALSE && self.is_possible([guard, !self.found])?)
    }

    fn is_possible(&mut self, parts: impl IntoIterator<Item = Formula>) -> Interruptible<bool> {
        spend(10)?;
        let parts = parts.into_iter().chain([self.context]).collect_vec();
        let check = || Search::default().check(self.formulas, &parts, self.strategy);
        Ok(with_work_limit(COUNTING_PRUNING_WORK, check)?.is_none_or(|model| model.is_some()))
    }
}

/// Where `poly` keeps its degree, its value is the sum of the signs of `weight` at the real roots.
pub fn tarski_query(poly: &Poly, weight: &Poly, var: Var) -> Interruptible<Sequence> {
    let numerator = poly.derivative(var).mul(&remainder(weight, poly, var)?)?;
    let mut polys = poly.sturm_habicht(&remainder(&numerator, poly, var)?, var)?;
    let square = poly.leading_coefficient(var).pow(2)?;
    polys.iter_mut().try_for_each(|poly| divide_out(poly, &square))?;
    Ok(Sequence { polys, is_real_rooted: false })
}

/// A polynomial of lower degree than `divisor` with the signs of `poly` at its roots.
fn remainder(poly: &Poly, divisor: &Poly, var: Var) -> Interruptible<Poly> {
    let steps = (poly.degree(var) + 1).saturating_sub(divisor.degree(var));
    let (mut rest, leading) =
        (poly.pseudo_remainder(divisor, var)?, divisor.leading_coefficient(var));
    if steps % 2 == 1 {
        rest = rest.divide(&leading)?.map_or_else(|| rest.mul(&leading), Ok)?;
    }
    divide_out(&mut rest, &leading.pow(2)?)?;
    Ok(rest)
}

/// Removes the content of `poly`, and all powers of a `positive` polynomial.
fn divide_out(poly: &mut Poly, positive: &Poly) -> Interruptible<()> {
    let primitive = positive.normalized();
    while !primitive.is_constant()
        && !poly.is_zero()
        && let Some(quotient) = poly.divide(&primitive)?
    {
        *poly = quotient;
    }
    let content = poly.content().max(1.into());
    *poly = poly.map_coefficients(|coefficient| coefficient / &content);
    Ok(())
}
