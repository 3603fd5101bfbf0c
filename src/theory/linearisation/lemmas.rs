//! Chooses the products whose signs become lemmas.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sign_rule::WrongSign;
use super::{Lemma, Relaxation};
use crate::algebra::{Int, Monomial, Poly, Power, Rat, SignSet, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::tuning::{LEMMA_PARTNERS, LEMMA_YIELD};

/// A way to choose `p` and `q`, for a monomial `x · y` with a wrong value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `x` and `y`; this covers zero.
    Sign,
    /// `x`, and its cofactor in a constraint that fails.
    Factor,
    /// `x` or a bound on it, and a constraint on `y`.
    Bounds,
    /// `x` and `y - z`, where `x · z` is another monomial.
    Monotonicity,
    /// `x - a` and `y - b`, near the values `a` and `b` of the factors. There always is one.
    Tangent,
}

/// The nonlinear monomials of a problem, each as a product of two smaller ones.
#[derive(Debug, Default)]
pub struct Products {
    /// The monomials and their factors, of which the first so many have been split.
    known: IndexSet<Monomial, FxBuildHasher>,
    done: usize,
    splits: IndexMap<Monomial, Vec<[Monomial; 2]>, FxBuildHasher>,
    /// The monomials that each monomial is multiplied with.
    cofactors: FxHashMap<Monomial, Vec<Monomial>>,
}

impl Products {
    /// Takes in more monomials. After a stop it can go on.
    pub fn extend(&mut self, monomials: impl IntoIterator<Item = Monomial>) -> Interruptible<()> {
        self.known.extend(monomials);
        while let Some(monomial) = self.known.get_index(self.done).cloned() {
            spend(10 + 20 * monomial.powers().len().pow(2))?;
            self.done += 1;
            if monomial.total_degree() > 1 {
                let splits = splits(&monomial, |factor| self.known.contains(factor));
                for [x, y] in &splits {
                    self.known.extend([x.clone(), y.clone()]);
                    for (factor, cofactor) in [(x, y), (y, x)].into_iter().dedup() {
                        self.cofactors.entry(factor.clone()).or_default().push(cofactor.clone());
                    }
                }
                self.splits.insert(monomial, splits);
            }
        }
        Ok(())
    }

    /// The number of products.
    pub fn count(&self) -> usize {
        self.splits.len()
    }

    /// The products from the one at `first` on, and their factors, each once.
    pub fn monomials(&self, first: usize) -> impl Iterator<Item = &Monomial> {
        let products = self.splits[first..].iter();
        products.flat_map(|(product, splits)| splits.iter().flatten().chain([product])).unique()
    }

    /// The products from the one at `first` on, each after two factors that it has.
    pub fn factored(&self, first: usize) -> impl Iterator<Item = [&Monomial; 3]> {
        self.splits[first..].iter().map(|(product, splits)| [&splits[0][0], &splits[0][1], product])
    }

    /// Lemmas of one kind that `relaxation` breaks. It solves `constraints` as linear forms, but the
    /// values of its variables break the `failing` ones.
    pub fn lemmas(
        &self,
        kind: Kind,
        constraints: &[Constraint],
        failing: &[Constraint],
        relaxation: Relaxation,
    ) -> Interruptible<Vec<Lemma>> {
        if kind == Kind::Factor {
            return factor_lemmas(failing, relaxation);
        }
        let mentions =
            if kind == Kind::Bounds { mentions(constraints)? } else { Mentions::default() };
        let mut lemmas = Vec::new();
        for [x, y] in self.wrong_splits(failing, relaxation)? {
            match kind {
                Kind::Sign => {
                    let wrong = WrongSign::find(&as_poly(x), &as_poly(y), relaxation)?;
                    lemmas.extend(wrong.iter().flat_map(WrongSign::all_clauses));
                }
                Kind::Tangent => lemmas.extend(tangent_lemmas(x, y, relaxation)?),
                _ => {
                    for (x, y) in [(x, y), (y, x)].into_iter().dedup() {
                        let pairs = match kind {
                            Kind::Bounds => self.bound_pairs(x, y, &mentions, relaxation),
                            _ => self.order_pairs(x, y, relaxation),
                        };
                        lemmas.extend(first_lemmas(pairs, relaxation)?);
                    }
                }
            }
        }
        Ok(lemmas)
    }

    /// The products in and below `failing` whose value is not that of their factors.
    fn wrong_splits(
        &self,
        failing: &[Constraint],
        relaxation: Relaxation,
    ) -> Interruptible<Vec<&[Monomial; 2]>> {
        let terms = failing.iter().flat_map(|constraint| constraint.poly.terms());
        let mut reached: IndexSet<&Monomial, FxBuildHasher> = terms.map(|t| &t.monomial).collect();
        let (mut wrong, mut next) = (Vec::new(), 0);
        while let Some(&monomial) = reached.get_index(next) {
            next += 1;
            spend(10)?;
            for split @ [x, y] in self.splits.get(monomial).into_iter().flatten() {
                reached.extend([x, y].into_iter().filter(|factor| relaxation.is_wrong(factor)));
                let factors = relaxation.assigned(x).zip(relaxation.assigned(y));
                if factors.map(|(a, b)| &a * &b) != relaxation.assigned(monomial) {
                    wrong.push(split);
                }
            }
        }
        Ok(wrong)
    }

    fn order_pairs(&self, x: &Monomial, y: &Monomial, relaxation: Relaxation) -> Vec<[Poly; 2]> {
        let sign_of_difference = |a: &Monomial, b: &Monomial| {
            Some((&relaxation.assigned(a)? - &relaxation.assigned(b)?).sign())
        };
        let out_of_order = |z: &&Monomial| {
            let expected = relaxation.assigned(x).zip(sign_of_difference(y, z));
            expected.map(|(x, order)| x.sign() * order) != sign_of_difference(&(x * y), &(x * *z))
        };
        let others =
            self.cofactors[x].iter().take(LEMMA_PARTNERS).filter(out_of_order).take(LEMMA_YIELD);
        others.map(|z| [as_poly(x), &as_poly(y) - &as_poly(z)]).collect()
    }

    fn bound_pairs(
        &self,
        x: &Monomial,
        y: &Monomial,
        mentions: &Mentions,
        relaxation: Relaxation,
    ) -> Vec<[Poly; 2]> {
        let about =
            |monomial| mentions.get(monomial).into_iter().flatten().take(LEMMA_PARTNERS).copied();
        let is_bound = |poly: &&Poly| poly.terms().len() == 2 && !poly.constant_term().is_zero();
        let has_columns = |poly: &&Poly| {
            poly.terms().iter().all(|term| relaxation.assigned(&(x * &term.monomial)).is_some())
        };
        let left = about(x).filter(is_bound).cloned().chain([as_poly(x)]).collect_vec();
        let right = about(y).filter(has_columns);
        right.flat_map(|q| left.iter().map(|p| [p.clone(), q.clone()])).collect()
    }
}

/// The polynomials that hold each monomial.
type Mentions<'a> = FxHashMap<&'a Monomial, Vec<&'a Poly>>;

fn mentions(constraints: &[Constraint]) -> Interruptible<Mentions<'_>> {
    let mut mentions = Mentions::default();
    for Constraint { poly, .. } in constraints {
        spend(6 * poly.terms().len())?;
        poly.terms().iter().for_each(|term| mentions.entry(&term.monomial).or_default().push(poly));
    }
    Ok(mentions)
}

/// All ways to split off a variable that leave a `known` monomial, or else one way.
fn splits(monomial: &Monomial, known: impl Fn(&Monomial) -> bool) -> Vec<[Monomial; 2]> {
    let split = |factor: Monomial| Some([monomial.divide(&factor)?, factor]);
    let mut singles =
        monomial.powers().iter().filter_map(|power| split(Monomial::power(power.var, 1)));
    let mut splits: Vec<_> = singles.clone().filter(|[rest, _]| known(rest)).collect();
    if monomial.total_degree() == 2 {
        splits.truncate(1);
    }
    // Halving keeps the chain of factors short for any exponent.
    let halves =
        monomial.powers().iter().map(|&power| Power { exponent: power.exponent / 2, ..power });
    let half = Monomial::from_powers(halves);
    let square = &half * &half;
    if square == *monomial {
        splits.retain(|[rest, _]| *rest != half);
        splits.extend(split(half));
    } else if splits.is_empty() {
        splits.extend(if half.is_one() { singles.next_back() } else { split(square) });
    }
    splits
}

/// States that a monomial with even exponents is not negative.
pub fn square_lemma(monomial: &Monomial) -> Option<Lemma> {
    let is_square = monomial.powers().iter().all(|power| power.exponent.is_multiple_of(2));
    is_square.then(|| vec![Constraint { poly: as_poly(monomial), signs: SignSet::NONNEGATIVE }])
}

fn as_poly(monomial: &Monomial) -> Poly {
    Poly::term(Int::ONE, monomial.clone())
}

fn first_lemmas(pairs: Vec<[Poly; 2]>, relaxation: Relaxation) -> Interruptible<Vec<Lemma>> {
    let mut lemmas = Vec::new();
    for [p, q] in pairs {
        let wrong = WrongSign::find(&p, &q, relaxation)?;
        lemmas.extend(wrong.iter().flat_map(WrongSign::broken_clauses));
        if lemmas.len() >= LEMMA_YIELD {
            break;
        }
    }
    Ok(lemmas)
}

fn factor_lemmas(failing: &[Constraint], relaxation: Relaxation) -> Interruptible<Vec<Lemma>> {
    let mut lemmas = Vec::new();
    for Constraint { poly, .. } in failing {
        let mut cofactors: IndexMap<Var, Vec<Term>, FxBuildHasher> = IndexMap::default();
        for Term { monomial, coefficient } in poly.terms() {
            spend(10 * monomial.powers().len())?;
            for power in monomial.powers() {
                let quotient = monomial.divide(&Monomial::power(power.var, 1));
                let term =
                    quotient.map(|monomial| Term { monomial, coefficient: coefficient.clone() });
                cofactors.entry(power.var).or_default().extend(term);
            }
        }
        let shared = cofactors.into_iter().filter(|(_, terms)| terms.len() > 1);
        let pairs = shared.map(|(var, terms)| [Poly::var(var), Poly::from_terms(terms)]);
        lemmas.extend(first_lemmas(pairs.collect(), relaxation)?);
    }
    Ok(lemmas)
}

/// Lemmas around the coarsest grid point that cuts the relaxation off, since long numbers slow the simplex.
fn tangent_lemmas(x: &Monomial, y: &Monomial, relaxation: Relaxation) -> Interruptible<Vec<Lemma>> {
    let value = |monomial| relaxation.assigned(monomial).unwrap_or_default().to_rat();
    let (a, b, c) = (value(x), value(y), value(&(x * y)));
    let error = &c - &a * &b;
    for bits in 0.. {
        spend(300 + bits)?;
        for (near_a, near_b) in grid_points(&a, bits).cartesian_product(grid_points(&b, bits)) {
            // The expanded product has the value `area + error`, which should have the sign of `area`.
            let area = (&a - &near_a) * (&b - &near_b);
            if &area * (&area + &error) <= Rat::ZERO
                && let Some(wrong) = WrongSign::find(
                    &Poly::offset(x.clone(), &near_a),
                    &Poly::offset(y.clone(), &near_b),
                    relaxation,
                )?
            {
                let mut lemmas = wrong.broken_clauses();
                if x != y && area.is_zero() {
                    lemmas.extend(wrong.plane_clauses());
                }
                return Ok(lemmas);
            }
        }
    }
    unreachable!("the area shrinks below the error")
}

/// The multiples of `2^-bits` next to `value`, or `value` itself if it is as short.
fn grid_points(value: &Rat, bits: usize) -> impl Iterator<Item = Rat> + Clone + use<> {
    let scale = Int::ONE << bits;
    let scaled = value * &scale;
    match Int::from(value.denominator().clone()) <= scale {
        true => vec![value.clone()].into_iter(),
        false => {
            vec![Rat::from(scaled.floor()) / &scale, Rat::from(scaled.ceil()) / &scale].into_iter()
        }
    }
}
