//! All solutions of a system of equations with side conditions: Krawczyk's test proves each, and branch and prune that
//! there are no others.

use itertools::Itertools;

use super::shared_sum::residual;
use super::solved_forms::open;
use super::system::{circuit_of, simplified, unless_failed, with_named_sums};
use crate::algebra::{Rat, Real};
use crate::budget::{Interruptible, spend};
use crate::extensions::preparation::{Prepared, prepare};
use crate::extensions::tuning::{EXACT_DENOMINATOR, GUARD_BITS};
use crate::numeric::boxes::{Aim, BoxSearch};
use crate::numeric::circuit::{Axis, Circuit, Gate, Wire, hull, truth};
use crate::numeric::krawczyk::{Zero, enclose_zero, pivots};
use crate::numeric::{FloatInterval, RationalInterval, Thin, exact, power_of_two};
use crate::term::{
    Attempt, Evaluator, Known, Macros, Op, Reason, Sort, TermId, Terms, Traits, Valuation,
};

/// How a search for all solutions has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    /// It is proved that there are no others.
    Completely,
    /// There may be others, such as a multiple root, one on a bound, or one far out on an unbounded side.
    Partly,
}

pub struct BoxSolutions {
    search: BoxSearch,
    roots: Roots,
}

/// The system, and those of its zeros that the search has met.
struct Roots {
    circuit: Circuit,
    unknowns: Vec<TermId>,
    /// The axes by which solutions are told apart.
    shown: Vec<Axis>,
    formula: TermId,
    macros: Macros,
    /// The node and the term that each equation takes to zero.
    equations: Vec<(Wire, TermId)>,
    found: Vec<Valuation>,
    /// What proves each of those.
    zeros: Vec<Zero>,
}

impl BoxSolutions {
    /// `None` unless the assertions are about real constants only, with the `constants` among them, and have an equation
    /// for each.
    pub fn new(
        terms: &mut Terms,
        assertions: &[TermId],
        constants: &[TermId],
    ) -> Attempt<Option<BoxSolutions>> {
        let nothing = terms.truth(true);
        let Prepared { assertions, macros, .. } = prepare(terms, assertions, nothing)?;
        let beyond = Traits::MIXED | Traits::ANY_QUANTIFIER | Traits::ROOT | Traits::ARRAY;
        if terms.any_has(&assertions, beyond | Traits::DEFINED | Traits::FOREIGN) {
            return Ok(None);
        }
        let conjuncts = open(terms, &macros, &assertions)?;
        let forms = simplified(terms, &conjuncts)?;
        let forms = with_named_sums(terms, &forms)?;
        let (circuit, unknowns) = circuit_of(terms, &forms)?;
        let mut equations = Vec::new();
        for (&form, &wire) in forms.iter().zip(&circuit.nodes[circuit.root()].1) {
            if let Some(difference) = residual(terms, form)?
                && let (Gate::Compare(_), operands) = &circuit.nodes[wire]
            {
                equations.push((operands[0], difference.term(terms)?));
            }
        }
        let axis = |constant| unknowns.iter().position(|own| own == constant);
        let Some(shown) = constants.iter().map(axis).collect() else { return Ok(None) };
        if !(1..=equations.len()).contains(&unknowns.len())
            || unknowns.iter().any(|&unknown| terms.sort(unknown) != Sort::Real)
        {
            return Ok(None);
        }
        let (search, formula) =
            (BoxSearch::new(&circuit, Aim::List), terms.junction(Op::And, &conjuncts));
        let (found, zeros) = (Vec::new(), Vec::new());
        let roots = Roots { circuit, unknowns, shown, formula, macros, equations, found, zeros };
        Ok(Some(BoxSolutions { search, roots }))
    }

    /// Works until the list is complete, or it gives up. It can go on after a stop.
    pub fn advance(&mut self, terms: &Terms) -> Interruptible<Listed> {
        self.search.run(|sides| self.roots.settle(terms, sides))?;
        Ok(if self.search.is_empty() { Listed::Completely } else { Listed::Partly })
    }

    /// Whether all solutions that are not found yet are known to lie in a bounded box.
    pub fn is_bounded(&self) -> bool {
        self.search.hull().iter().flatten().all(|side| side.width().is_finite())
    }

    /// The solutions so far, in no order. Each is exact, or has enclosures that hold it and no other. Any two lie apart in
    /// one of the `constants`.
    pub fn found(&self) -> &[Valuation] {
        &self.roots.found
    }

    /// Narrows all enclosures to a width of `2^-bits`, as far as terms can be evaluated so finely.
    pub fn narrow(&mut self, terms: &Terms, bits: usize) -> Attempt<()> {
        (0..self.roots.found.len()).try_for_each(|at| self.roots.narrow(terms, at, bits))
    }
}

fn overlap(a: &[FloatInterval], b: &[FloatInterval], mut axes: impl Iterator<Item = Axis>) -> bool {
    axes.all(|axis| a[axis].intersect(b[axis]).is_some())
}

impl Roots {
    /// Whether all solutions in a small box are listed now. Its zero may lie outside it, or on its border.
    fn settle(&mut self, terms: &Terms, sides: &[FloatInterval]) -> Interruptible<bool> {
        let (circuit, axes) = (&self.circuit, (0..sides.len()).collect_vec());
        let centre = sides.iter().map(|side| side.centre()).collect_vec();
        let all = self.equations.iter().map(|equation| equation.0).collect_vec();
        let square = pivots(circuit, &centre, &all, &axes)?.iter().map(|of| of.0).collect_vec();
        if square.len() < axes.len() {
            return Ok(false);
        }
        let Some(zero) = enclose_zero(circuit, &centre, &square, &axes)? else { return Ok(false) };
        let mut reach = hull(zero.sides.clone(), sides);
        spend(self.zeros.len())?;
        // A listed solution solves all equations, so it is this zero if there is no other between them.
        let known = self.zeros.iter().find(|of| overlap(&of.sides, &zero.sides, 0..axes.len()));
        if let Some(known) = known {
            reach = hull(reach, &known.sides);
        }
        if !zero.is_alone_in(circuit, &reach)? {
            return Ok(false);
        } else if known.is_some() {
            return Ok(true);
        }
        let (holds, model, zero) = match self.as_rational(terms, &zero)? {
            Some(mut model) => {
                let holds = Evaluator::new(terms, &mut model).truth(self.formula);
                (unless_failed(holds)?.flatten(), model, zero)
            }
            None => {
                let zero = zero.with_short_coordinates(circuit)?;
                let ranges = circuit.ranges(&zero.sides, &square)?;
                let ends = zero.sides.iter().map(|side| (exact(side.low()), exact(side.high())));
                (truth(ranges[circuit.root()]), self.model(terms, ends), zero)
            }
        };
        if holds != Some(true) {
            // Another value for an operation outside its domain could make it true, which only the circuit knows.
            let by_circuit = truth(circuit.ranges(&zero.sides, &square)?[circuit.root()]);
            let is_total = !terms.has(self.formula, Traits::PARTIAL);
            return Ok(by_circuit == Some(false) || (holds == Some(false) && is_total));
        }
        let is_alike =
            |other: &Zero| overlap(&other.sides, &zero.sides, self.shown.iter().copied());
        if self.zeros.iter().any(is_alike) {
            return Ok(false);
        }
        self.found.push(model);
        self.zeros.push(zero);
        Ok(true)
    }

    fn model(&self, terms: &Terms, ends: impl Iterator<Item = (Rat, Rat)>) -> Valuation {
        let mut model = Valuation::default();
        (model.is_settled, model.macros) = (true, self.macros.clone());
        for (&unknown, (low, high)) in self.unknowns.iter().zip(ends) {
            match low == high {
                true => model.set(terms, unknown, low.into()),
                false => _ = model.enclosures.insert(unknown, (low, high)),
            }
        }
        model
    }

    fn residual(&self, wire: Wire) -> TermId {
        self.equations.iter().find(|of| of.0 == wire).expect("a zero solves given equations").1
    }

    /// The zero, if it is a point of short fractions.
    fn as_rational(&self, terms: &Terms, zero: &Zero) -> Interruptible<Option<Valuation>> {
        let short = |side: &FloatInterval| {
            let [low, high] = [side.low(), side.high()].map(exact);
            let is_short = |of: &Rat| *of.denominator() <= EXACT_DENOMINATOR.into();
            Some(Rat::simplest_in(low, high)).filter(is_short).map(|value| (value.clone(), value))
        };
        spend(200 * zero.sides.len())?;
        let Some(point) = zero.sides.iter().map(short).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let mut model = self.model(terms, point.into_iter());
        for &wire in &zero.equations {
            let value = unless_failed(Evaluator::new(terms, &mut model).real(self.residual(wire)))?;
            if value.as_ref().and_then(Real::as_rational) != Some(&Rat::ZERO) {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }

    /// Krawczyk's operator again, in rationals. The bound on `I - Y J` stays that of the first box, so each step gains
    /// about as many digits as a float has.
    fn narrow(&mut self, terms: &Terms, at: usize, bits: usize) -> Attempt<()> {
        let (zero, precision) = (&self.zeros[at], bits + GUARD_BITS);
        let contraction = zero.contraction(&self.circuit, &zero.sides)?.ok_or(Reason::Inexact)?;
        let mut goal = None;
        loop {
            let side = |unknown: &TermId| match self.found[at].enclosures.get(unknown) {
                Some(ends) => ends.clone(),
                None => {
                    let value = self.found[at]
                        .get(terms, *unknown)
                        .as_rational()
                        .cloned()
                        .unwrap_or_default();
                    (value.clone(), value)
                }
            };
            let mut sides = self.unknowns.iter().map(side).collect_vec();
            let widest = sides.iter().map(|(low, high)| high - low).max().unwrap_or_default();
            if widest <= power_of_two(-(bits as i64)) {
                return Ok(());
            } else if goal.replace(&widest / Rat::from(2)).is_some_and(|goal| widest > goal) {
                return Err(Reason::Inexact);
            }
            let middle = sides.iter().map(|(low, high)| (low + high) / Rat::from(2)).collect_vec();
            let mut model = self.model(terms, middle.iter().map(|of| (of.clone(), of.clone())));
            let mut evaluator = Evaluator::new(terms, &mut model).at_precision(precision);
            let residual = |&wire: &Wire| match evaluator.known(self.residual(wire))? {
                Known::Exact(value) => Ok(RationalInterval::around(&value, precision)?),
                Known::Between(range) => Ok(range),
                Known::Nothing(reason) => Err(reason),
            };
            let residuals: Vec<_> = zero.equations.iter().map(residual).try_collect()?;
            let number = |value: Rat| RationalInterval::point(value, precision);
            let offset = |&axis: &Axis| number(&sides[axis].1 - &middle[axis]).either_sign();
            let offsets = zero.axes.iter().map(offset).collect_vec();
            for (row, &axis) in zero.axes.iter().enumerate() {
                spend(100 * offsets.len())?;
                let term = |column: usize| {
                    number(exact(contraction[(row, column)])) * offsets[column].clone()
                        - number(exact(zero.inverse[(row, column)])) * residuals[column].clone()
                };
                let step = (0..offsets.len()).map(term).fold(number(Rat::ZERO), |a, b| a + b);
                let RationalInterval { low, high, .. } = number(middle[axis].clone()) + step;
                sides[axis] = (low.max(sides[axis].0.clone()), high.min(sides[axis].1.clone()));
            }
            self.found[at] = self.model(terms, sides.into_iter());
        }
    }
}
