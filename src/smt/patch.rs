//! A final check that looks for a model next to the candidate, in the running simplex: it pins each wrong product and
//! its factors to values that agree. The simplex keeps them, so in a dialogue few products are wrong the next time.

use super::arithmetic::Arithmetic;
use super::driver::{Candidate, Driver, FinalCheck, Judgement};
use super::literal::Literal;
use super::tuning::{LONGEST_PAUSE, PATCHING_PASSES};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::formula::Model;
use crate::theory::linear::{Column, Columns, Fraction, Simplex};
use crate::theory::linearisation::Products;

#[derive(Default)]
pub struct Patching {
    /// The columns of each product, after those of its two factors.
    products: Vec<[Column; 3]>,
    /// Twice the number of candidates that it leaves out after the next failure, and how many it still does.
    pause: u32,
    idle: u32,
}

impl Patching {
    pub fn catch_up(&mut self, products: &Products, columns: &Columns) {
        let column =
            |monomial| columns.find(monomial).expect("each product and factor has a column");
        let new = products.factored(self.products.len());
        self.products.extend(new.map(|monomials| monomials.map(column)));
    }

    fn model(
        &self,
        theory: &mut Arithmetic,
        mut values: Vec<Fraction>,
    ) -> Interruptible<Option<Model>> {
        let Arithmetic { simplex, columns, .. } = theory;
        for _ in 0..PATCHING_PASSES {
            let mut is_right = true;
            for &product @ [x, y, own] in &self.products {
                spend(5)?;
                if &values[x.index()] * &values[y.index()] != values[own.index()] {
                    is_right = false;
                    if !patch(simplex, columns, product, &mut values)? {
                        return Ok(None);
                    }
                }
            }
            if is_right {
                let mut integers = columns.integer_monomials();
                let is_admitted = integers.all(|(_, column)| values[column.index()].is_integer());
                return Ok(is_admitted.then(|| columns.model(&values)));
            }
            values = simplex.solution();
        }
        Ok(None)
    }
}

impl FinalCheck for Patching {
    fn check(&mut self, driver: &mut Driver, candidate: &Candidate) -> Interruptible<Judgement> {
        if self.products.is_empty() || self.idle > 0 {
            self.idle = self.idle.saturating_sub(1);
            return Ok(Judgement::Passed);
        }
        let theory = &mut *driver.abstraction.theory;
        let depth = theory.simplex.bounds().depth();
        let model = self.model(theory, candidate.solution.clone());
        theory.simplex.pop_to(depth);
        (self.idle, self.pause) = match model {
            Ok(Some(_)) => (0, 0),
            _ => (self.pause / 2, LONGEST_PAUSE.min(2 * self.pause + 1)),
        };
        Ok(model?.map_or(Judgement::Passed, Judgement::Model))
    }
}

/// Pins the three columns, of which one gets a new value, on a new level. Tells whether the bounds allow that.
fn patch(
    simplex: &mut Simplex<Literal>,
    columns: &Columns,
    product @ [x, y, _]: [Column; 3],
    values: &mut [Fraction],
) -> Interruptible<bool> {
    let [a, b, c] = product.map(|column| values[column.index()].clone());
    let quotient = |divisor: &Fraction| (x != y && !divisor.is_zero()).then(|| &c / divisor);
    let options = [
        Some([a.clone(), b.clone(), &a * &b]),
        quotient(&b).map(|a| [a, b.clone(), c.clone()]),
        quotient(&a).map(|b| [a.clone(), b, c.clone()]),
    ];
    let depth = simplex.bounds().depth();
    for option in options.into_iter().flatten() {
        spend(20)?;
        simplex.push();
        let is_allowed = product.iter().zip(&option).all(|(&column, value)| {
            (value.is_integer() || !columns.is_integer(column))
                && simplex.restrict(column, value, SignSet::ZERO, Literal::TRUE).is_ok()
        });
        if is_allowed && simplex.check()?.is_ok() {
            product.iter().zip(option).for_each(|(column, value)| values[column.index()] = value);
            return Ok(true);
        }
        simplex.pop_to(depth);
    }
    Ok(false)
}
