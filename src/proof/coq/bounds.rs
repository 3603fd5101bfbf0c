//! A `bounds` step. On each part of the box, a polynomial is one in the distances to its faces, with coefficients of one sign.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::afford;
use super::names::Writer;
use super::rules::suppose;
use crate::algebra::{Int, Poly, Rat, Sign, Var, power};
use crate::formula::{Constraint, Formula};
use crate::proof::Refusal;
use crate::proof::logic::RatPoly;
use crate::proof::steps::{Bisection, Side};

/// A polynomial without negative coefficients, by Horner's scheme, over the `facts` that its variables are not negative.
fn horner(poly: &Poly, facts: &FxHashMap<Var, String>) -> String {
    let Some(var) = poly.main_var() else { return format!("(number' {})", poly.constant_term()) };
    let coefficients = poly.coefficients(var).into_iter().rev().map(|of| horner(&of, facts));
    let step = |higher, own| format!("(horner' {} {higher} {own})", facts[&var]);
    coefficients.reduce(step).unwrap_or_default()
}

impl Writer {
    pub fn bounds(
        &mut self,
        clause: &[Formula],
        sides: &[Side],
        tree: &Bisection,
    ) -> Result<String, Refusal> {
        let mut proof = format!("{}; {}.\n", self.unfold_atoms(clause), suppose(clause));
        self.bisection(sides, tree, &mut proof)?;
        Ok(proof)
    }

    fn bisection(
        &mut self,
        sides: &[Side],
        tree: &Bisection,
        out: &mut String,
    ) -> Result<(), Refusal> {
        let (var, middle, halves) = match tree {
            Bisection::Leaf(atom) => return self.leaf(sides, self.logic.constraint(!*atom), out),
            Bisection::Split(var, middle, halves) => (*var, middle, halves),
        };
        *out += &format!(
            "destruct (halves' {} {}).\n",
            self.variable(var),
            self.value(&RatPoly::from(middle))
        );
        for (half, is_upper) in halves.iter().zip([false, true]) {
            let mut sides = sides.to_vec();
            for side in sides.iter_mut().filter(|side| side.var == var) {
                *if is_upper { &mut side.low } else { &mut side.high } = middle.clone();
            }
            self.bisection(&sides, half, out)?;
        }
        Ok(())
    }

    /// Refutes a constraint on a box that is not flat.
    fn leaf(
        &mut self,
        sides: &[Side],
        Constraint { poly, signs }: Constraint,
        out: &mut String,
    ) -> Result<(), Refusal> {
        // `form` is `scale` times the polynomial, and `unit` is `scale`.
        let (mut form, mut unit, mut scale) = (poly.clone(), Poly::one(), Int::ONE);
        let mut facts = FxHashMap::default();
        for Side { var, low, high } in sides.iter().filter(|side| poly.contains(side.var)) {
            let distances = [Poly::offset(*var, low), -&Poly::offset(*var, high)];
            let names = distances.each_ref().map(|distance| {
                let (name, fact) = (self.logic.formulas.fresh_real(), format!("d'{}", facts.len()));
                *out += &format!("assert ({fact} : 0 <= {}) by lra.\n", self.poly(distance));
                facts.insert(name, fact);
                Poly::var(name)
            });
            let mean = |[a, b]: &[Poly; 2], part: fn(&Rat) -> Int| {
                &a.scale(&part(high)) + &b.scale(&part(low))
            };
            let above = mean(&names, |end| end.numerator().clone());
            let [below, width] =
                [&names, &distances].map(|of| mean(of, |end| end.denominator().clone().into()));
            form = form.substitute(*var, &above, &below)?;
            unit = unit.mul(&below.pow(poly.degree(*var))?)?;
            scale *= power(&width.constant_term(), poly.degree(*var))?;
        }
        let mut value = poly.scale(&scale);
        if form.leading_sign() == Sign::Negative {
            (form, value) = (-&form, -&value);
        }
        if signs.contains(Sign::Zero) {
            // No coefficient is zero, so a little can be taken from each.
            let greatest =
                unit.terms().iter().map(|term| &term.coefficient).max().expect("no side is flat");
            (form, value) =
                (&form.scale(greatest) - &unit, &value.scale(greatest) - &Poly::constant(scale));
        }
        let (value, form) = (self.poly(&value), horner(&form, &facts));
        let facts = facts.values().sorted_unstable().join(" ");
        *out += &format!(
            "assert (0 <= {value}) by (apply (nonnegative_form' {form}); [reflexivity | cbv [value']; ring]).\nclear {facts}; lra.\n"
        );
        afford(out.len())
    }
}
