//! Searches for a short way to write a polynomial: factored, collected by a variable or by degree, or in terms of
//! the sums that its reader knows.

use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::length::exponent_length;
use super::limits::{MOST_FACTORED_TERMS, NESTING_COST};
use crate::algebra::{Int, Monomial, Poly, Power, Term, Var};
use crate::budget::{Interruptible, spend};

/// A sum of products.
pub struct Form {
    pub summands: Vec<Summand>,
    /// Its characters, and more for each pair of parentheses.
    pub cost: usize,
}

#[derive(Clone)]
pub struct Summand {
    pub coefficient: Int,
    pub monomial: Monomial,
    /// Sums, with their exponents.
    pub factors: Vec<(Rc<Form>, u32)>,
}

/// What a variable stands for.
pub struct Leaf {
    pub cost: usize,
    /// Its place in a product.
    pub rank: usize,
}

/// How far a search goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Effort {
    /// How often a coefficient is collected in turn.
    pub depth: u8,
    pub uses_known: bool,
}

#[derive(Default)]
pub struct Forms {
    /// By variable.
    pub leaves: Vec<Leaf>,
    /// The variables that stand for sums of the question, with those.
    pub known: Vec<(Var, Poly)>,
    shortest: FxHashMap<(Poly, Effort), Rc<Form>>,
    factors: FxHashMap<Poly, Vec<(Poly, u32)>>,
}

impl Forms {
    /// `poly`, which is not zero, as a term times a polynomial that has no such factor and starts without a minus.
    pub fn split(&self, poly: &Poly) -> Interruptible<(Term, Poly)> {
        spend(20 * poly.terms().len())?;
        let least = |power: &Power| {
            let exponents = poly.terms().iter().map(|term| term.monomial.degree(power.var));
            Power { var: power.var, exponent: exponents.min().unwrap_or(0) }
        };
        let monomial = Monomial::from_powers(poly.terms()[0].monomial.powers().iter().map(least));
        let coefficient = poly.content() * self.first_sign(poly);
        let rest = poly.divide(&Poly::term(coefficient.clone(), monomial.clone()))?;
        Ok((Term { coefficient, monomial }, rest.expect("it divides each term")))
    }

    fn first_sign(&self, poly: &Poly) -> Int {
        let first = poly.terms().iter().min_by_key(|term| self.rank(&term.monomial));
        first.map_or(Int::ONE, |term| term.coefficient.signum())
    }

    /// The irreducible factors of what [`split`](Self::split) leaves. Each starts without a minus, so `poly` is
    /// their product.
    pub fn factors(&mut self, poly: &Poly) -> Interruptible<Vec<(Poly, u32)>> {
        if !self.factors.contains_key(poly) {
            let turned = |(factor, exponent): (Poly, u32)| {
                (factor.scale(&self.first_sign(&factor)), exponent)
            };
            let factors = poly.factor()?.factors.into_iter().map(turned);
            let factors = factors
                .sorted_by_key(|it| (it.0.total_degree(), it.0.terms().len(), Reverse(it.1)));
            self.factors.insert(poly.clone(), factors.collect());
        }
        Ok(self.factors[poly].clone())
    }

    /// The shortest form of `poly` that this `effort` finds.
    pub fn shortest(&mut self, poly: &Poly, effort: Effort) -> Interruptible<Rc<Form>> {
        if poly.terms().len() < 2 {
            return Ok(self.multiplied_out(poly));
        } else if let Some(form) = self.shortest.get(&(poly.clone(), effort)) {
            return Ok(form.clone());
        }
        let (common, rest) = self.split(poly)?;
        let mut candidates = vec![self.multiplied_out(poly)];
        if rest == *poly {
            candidates.extend(self.factored(poly, effort)?);
            candidates.extend(self.collected(poly, effort)?);
            if effort.uses_known {
                candidates.extend(self.by_known_sums(poly, effort)?);
            }
        } else {
            let rest = self.shortest(&rest, effort)?;
            let times = |own: &Summand| Summand {
                coefficient: &own.coefficient * &common.coefficient,
                monomial: &own.monomial * &common.monomial,
                factors: own.factors.clone(),
            };
            candidates.push(self.form(rest.summands.iter().map(times).collect()));
            let Term { coefficient, monomial } = common;
            candidates.push(self.form(vec![Summand {
                coefficient,
                monomial,
                factors: vec![(rest, 1)],
            }]));
        }
        let best = candidates.into_iter().min_by_key(|form| form.cost).expect("there is one");
        self.shortest.insert((poly.clone(), effort), best.clone());
        Ok(best)
    }

    pub fn multiplied_out(&self, poly: &Poly) -> Rc<Form> {
        let terms = poly.terms().iter().sorted_by_cached_key(|term| self.rank(&term.monomial));
        let summand =
            |Term { coefficient, monomial }| Summand { coefficient, monomial, factors: Vec::new() };
        self.form(terms.cloned().map(summand).collect())
    }

    fn factored(&mut self, poly: &Poly, effort: Effort) -> Interruptible<Option<Rc<Form>>> {
        let is_worth = (3..=MOST_FACTORED_TERMS).contains(&poly.terms().len()) && !poly.is_linear();
        if !is_worth && !self.factors.contains_key(poly) {
            return Ok(None);
        }
        let found = self.factors(poly)?;
        if let [(_, 1)] = found[..] {
            return Ok(None);
        }
        let mut factors = Vec::new();
        for (factor, exponent) in found {
            factors.push((self.shortest(&factor, effort)?, exponent));
        }
        Ok(Some(self.form(vec![Summand {
            coefficient: Int::ONE,
            monomial: Monomial::one(),
            factors,
        }])))
    }

    /// By the powers of each variable, and by total degree.
    fn collected(&mut self, poly: &Poly, effort: Effort) -> Interruptible<Vec<Rc<Form>>> {
        let Some(depth) = effort.depth.checked_sub(1).filter(|_| !poly.is_linear()) else {
            return Ok(Vec::new());
        };
        let (mut forms, inner) = (Vec::new(), Effort { depth, uses_known: false });
        let vars = poly.vars().into_iter().sorted_by_key(|var| self.leaves[var.index()].rank);
        for var in vars.map(Some).chain([None]) {
            spend(30 * poly.terms().len())?;
            let degree = |term: &Term| {
                Reverse(var.map_or(term.monomial.total_degree(), |var| term.monomial.degree(var)))
            };
            let mut summands = Vec::new();
            for (_, group) in &poly.terms().iter().cloned().sorted_by_key(degree).chunk_by(degree) {
                summands
                    .extend_from_slice(&self.shortest(&Poly::from_terms(group), inner)?.summands);
            }
            forms.push(self.form(summands));
        }
        Ok(forms)
    }

    /// Brings in each known sum in turn that makes the form shorter.
    fn by_known_sums(&mut self, poly: &Poly, effort: Effort) -> Interruptible<Option<Rc<Form>>> {
        let (effort, vars) = (Effort { uses_known: false, ..effort }, poly.vars());
        let (mut current, mut best) = (poly.clone(), self.shortest(poly, effort)?);
        for (name, sum) in self.known.clone() {
            // Any other leaf could bring a domain of its own.
            if !sum.vars().iter().all(|var| vars.contains(var)) {
                continue;
            }
            let start = current.clone();
            for var in sum.vars() {
                let Some(reduced) = in_terms_of(&start, name, &sum, var)? else { continue };
                let form = self.shortest(&reduced, effort)?;
                if form.cost <= best.cost {
                    (current, best) = (reduced, form);
                }
            }
        }
        Ok((current != *poly).then_some(best))
    }

    fn form(&self, summands: Vec<Summand>) -> Rc<Form> {
        let cost = |Summand { coefficient, monomial, factors }: &Summand| {
            let powers =
                monomial.powers().iter().map(|it| (self.leaves[it.var.index()].cost, it.exponent));
            let sums = factors.iter().map(|(form, exponent)| (form.cost + NESTING_COST, *exponent));
            let rest: usize = powers
                .chain(sums)
                .map(|(cost, exponent)| cost + exponent_length(exponent) + 1)
                .sum();
            let digits = (coefficient * coefficient.signum()).to_string();
            rest + if digits == "1" && rest > 0 { 0 } else { digits.len() + 1 } + "+ ".len()
        };
        let cost = summands.iter().map(cost).sum::<usize>().saturating_sub(" + ".len());
        Rc::new(Form { summands, cost })
    }

    /// The powers of a monomial as they are written.
    pub fn ordered(&self, monomial: &Monomial) -> impl Iterator<Item = Power> + use<> {
        let mut powers = monomial.powers().to_vec();
        powers.sort_by_key(|power| self.leaves[power.var.index()].rank);
        powers.into_iter()
    }

    /// A term order, by falling degree and then by the powers of the first leaves.
    fn rank(&self, monomial: &Monomial) -> (Reverse<u32>, Vec<(usize, Reverse<u32>)>) {
        let powers = self
            .ordered(monomial)
            .map(|it| (self.leaves[it.var.index()].rank, Reverse(it.exponent)));
        (Reverse(monomial.total_degree()), powers.collect())
    }
}

/// The remainder of `poly` by `sum - name` in `var`, if that needs no fraction and has `name` in a product.
fn in_terms_of(poly: &Poly, name: Var, sum: &Poly, var: Var) -> Interruptible<Option<Poly>> {
    let (degree, sign) = (sum.degree(var), sum.leading_coefficient(var));
    if sign != Poly::one() && sign != Poly::constant(-1) {
        return Ok(None);
    }
    let (zero, mut rest) = ((sum - &Poly::var(name)).mul(&sign)?, poly.clone());
    while let Some(excess) = rest.degree(var).checked_sub(degree) {
        let shift = Poly::term(Int::ONE, Monomial::power(var, excess));
        rest = &rest - &rest.leading_coefficient(var).mul(&shift)?.mul(&zero)?;
    }
    let is_factor =
        |term: &Term| term.monomial.degree(name) > 0 && term.monomial.total_degree() > 1;
    Ok(rest.terms().iter().any(is_factor).then_some(rest))
}
