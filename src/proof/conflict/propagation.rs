//! Interval propagation over the monomials. Each bound that a conflict needs follows from a few others by products.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::prover::Prover;
use crate::algebra::{Int, Monomial, Poly, Rat, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula};
use crate::proof::logic::Logic;
use crate::proof::steps::StepId;
use crate::proof::tuning::{BOUND_BITS, BOUNDED_TERMS, PROPAGATION_ROUNDS};
use crate::theory::Feasibility;
use crate::theory::linear::{Side, solve};

#[derive(Clone)]
struct Bound {
    value: Rat,
    atom: Formula,
}

struct Propagation<'a> {
    logic: &'a mut Logic,
    /// Weak bounds, by `Side`. The factors of a monomial come before it.
    bounds: IndexMap<Monomial, [Option<Bound>; 2], FxBuildHasher>,
    /// Each bound with the atoms that it follows from, oldest first.
    trail: Vec<(Formula, Vec<Formula>)>,
}

/// Two factors of a monomial that is no variable: its halves, or else a variable and the rest.
fn factors(monomial: &Monomial) -> Option<[Monomial; 2]> {
    let first = match monomial.powers() {
        [only] => Monomial::power(only.var, only.exponent / 2),
        powers => Monomial::power(powers.first()?.var, powers[0].exponent),
    };
    (!first.is_one()).then_some([monomial.divide(&first)?, first])
}

impl Propagation<'_> {
    fn track(&mut self, monomial: &Monomial) {
        if !self.bounds.contains_key(monomial) {
            factors(monomial).iter().flatten().for_each(|factor| self.track(factor));
            self.bounds.insert(monomial.clone(), [None, None]);
        }
    }

    fn tighten(&mut self, monomial: &Monomial, side: Side, value: Rat, reasons: Vec<Formula>) {
        let scale = Int::ONE << BOUND_BITS;
        let value = match side {
            _ if Int::from(value.denominator().clone()) <= scale => value,
            Side::Lower => Rat::from((value * &scale).floor()) / scale,
            Side::Upper => Rat::from((value * &scale).ceil()) / scale,
        };
        let old = &mut self.bounds[monomial][side as usize];
        let (signs, is_news) = match side {
            Side::Lower => (SignSet::NONNEGATIVE, old.as_ref().is_none_or(|of| of.value < value)),
            Side::Upper => (SignSet::NONPOSITIVE, old.as_ref().is_none_or(|of| of.value > value)),
        };
        if is_news {
            let atom =
                self.logic.formulas.constraint(&Poly::offset(monomial.clone(), &value), signs);
            *old = Some(Bound { value, atom });
            self.trail.push((atom, reasons));
        }
    }

    /// Bounds each term of `poly`, which `atom` says is not positive, by the least values of the others.
    fn bound_terms(&mut self, atom: Formula, poly: &Poly) -> Interruptible<()> {
        spend(30 * poly.terms().len().pow(2))?;
        let terms = poly.terms().iter().filter(|term| !term.monomial.is_one()).collect_vec();
        let sides = |coefficient| match Sign::of_int(coefficient) {
            Sign::Positive => [Side::Lower, Side::Upper],
            _ => [Side::Upper, Side::Lower],
        };
        for term in &terms {
            let (mut rest, mut reasons) = (Rat::from(poly.constant_term()), vec![atom]);
            for other in terms.iter().filter(|other| other.monomial != term.monomial) {
                if let Some(least) =
                    &self.bounds[&other.monomial][sides(&other.coefficient)[0] as usize]
                {
                    rest += &least.value * &other.coefficient;
                    reasons.push(least.atom);
                }
            }
            if reasons.len() == terms.len() {
                let value = -rest / &term.coefficient;
                self.tighten(&term.monomial, sides(&term.coefficient)[1], value, reasons);
            }
        }
        Ok(())
    }

    /// Bounds a product by its corners, and a number by its square.
    fn bound_product(&mut self, product: &Monomial, [x, y]: [Monomial; 2]) -> Interruptible<()> {
        spend(300)?;
        if x == y {
            self.tighten(product, Side::Lower, Rat::ZERO, Vec::new());
            if let Some(Bound { value, atom }) = self.bounds[product][Side::Upper as usize].clone()
                && let Some(scaled) = (value * (Int::ONE << (2 * BOUND_BITS))).ceil().as_ubig()
            {
                let floor = scaled.nth_root(2);
                let ceiling = &floor + u8::from(floor.pow(2) < *scaled);
                let root = Rat::from(ceiling) / (Int::ONE << BOUND_BITS);
                self.tighten(&x, Side::Lower, -root.clone(), vec![atom]);
                self.tighten(&x, Side::Upper, root, vec![atom]);
            }
        }
        if let [[Some(a), Some(b)], [Some(c), Some(d)]] = [&x, &y].map(|of| self.bounds[of].clone())
        {
            let corners =
                [(&a, &c), (&a, &d), (&b, &c), (&b, &d)].map(|(p, q)| &p.value * &q.value);
            let (corners, reasons) = (corners.into_iter().sorted(), [a, b, c, d].map(|of| of.atom));
            for (side, value) in [Side::Lower, Side::Upper].into_iter().zip(corners.step_by(3)) {
                self.tighten(product, side, value, reasons.into_iter().unique().collect());
            }
        }
        Ok(())
    }

    /// Some of the `atoms` and of the bounds that conflict as linear forms.
    fn conflict(&mut self, atoms: &[Formula]) -> Interruptible<Option<Vec<Formula>>> {
        let mut atoms = atoms.to_vec();
        atoms.retain(|&atom| self.logic.constraint(atom).signs != SignSet::NONZERO);
        let constraints = self.logic.constraints(&atoms);
        let short =
            atoms.iter().zip(&constraints).filter(|(_, of)| of.poly.terms().len() <= BOUNDED_TERMS);
        for term in constraints.iter().flat_map(|of| of.poly.terms()) {
            spend(30)?;
            self.track(&term.monomial);
        }
        for _ in 0..PROPAGATION_ROUNDS {
            let before = self.trail.len();
            for (&atom, Constraint { poly, signs }) in short.clone() {
                for (sign, oriented) in [(Sign::Positive, poly.clone()), (Sign::Negative, -poly)] {
                    if !signs.contains(sign) {
                        self.bound_terms(atom, &oriented)?;
                    }
                }
            }
            for product in self.bounds.keys().cloned().collect_vec() {
                factors(&product)
                    .map_or(Ok(()), |factors| self.bound_product(&product, factors))?;
            }
            let bounds = self.bounds.values().flatten().flatten().map(|bound| bound.atom);
            let all = atoms.iter().copied().chain(bounds).collect_vec();
            if let Feasibility::Infeasible(core) = solve(&self.logic.constraints(&all))? {
                return Ok(Some(core.into_iter().map(|at| all[at]).collect()));
            } else if self.trail.len() == before {
                break;
            }
        }
        Ok(None)
    }
}

impl Prover {
    pub(super) fn by_propagation(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        let (bounds, trail) = Default::default();
        let mut propagation = Propagation { logic: &mut self.logic, bounds, trail };
        let Some(conflict) = propagation.conflict(atoms)? else { return Ok(None) };
        let trail = propagation.trail;
        let Some(mut step) = self.by_products(&conflict)? else { return Ok(None) };
        for (bound, reasons) in trail.into_iter().rev() {
            if self.steps.has(step, !bound) && !atoms.contains(&bound) {
                let denial = [reasons, vec![!bound]].concat();
                let Some(reason) = self.by_products(&denial)? else { return Ok(None) };
                step = self.steps.resolve(reason, bound, step);
            }
        }
        Ok(Some(step))
    }
}
