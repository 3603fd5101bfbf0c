//! Counterexample-guided inductive synthesis (CEGIS) for `∃∀` sentences.

use super::prefix::{Prefix, Universal};
use crate::algebra::{Int, Point, Poly};
use crate::budget::Interruptible;
use crate::formula::{Binder, Formula, Formulas, Integers, Model, Variables};
use crate::quantifiers::qe::try_eliminate;
use crate::quantifiers::tuning::{LINE_PERIOD, LINE_WORK};
use crate::rewrite::Effort;
use crate::schedule::Strategy;
use crate::smt::Search;

/// Where a universal statement is instantiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    Points,
    /// Also on whole lines. They end an endless walk from point to point, but
    /// make the instances harder.
    Lines,
}

/// Finds values under which the instances so far hold, and adds an instance at each counterexample to them.
#[derive(Debug)]
pub struct Instances {
    /// Each with its counterexamples.
    universals: Vec<(Universal, Vec<Model>)>,
    places: Places,
    assertions: Vec<Formula>,
    search: Search,
}

impl Instances {
    pub fn new(prefix: Prefix, places: Places, integers: &Integers) -> Instances {
        let universals =
            prefix.universals.into_iter().map(|universal| (universal, Vec::new())).collect();
        Instances {
            universals,
            places,
            assertions: vec![prefix.skeleton],
            search: Search::over(integers.clone()),
        }
    }

    /// Runs until it has the answer, which may be never. It can go on after a stop.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        while let Some(candidate) = self.search.check(formulas, &self.assertions, strategy)? {
            let old = self.assertions.len();
            for (universal, witnesses) in
                self.universals.iter_mut().filter(|(of, _)| candidate.bool(of.proxy))
            {
                let Some(witness) = universal.refute(formulas, &candidate, strategy)? else {
                    continue;
                };

                let mut instance = formulas.instantiate(
                    !universal.counterexample,
                    &universal.bound(),
                    &witness,
                )?;
                witnesses.push(witness);
                if self.places == Places::Lines && witnesses.len() % LINE_PERIOD == 0 {
                    let line = universal.on_line(formulas, witnesses, strategy)?;
                    instance = formulas.and([instance, line]);
                }
                let proxy = formulas.bool(universal.proxy);
                self.assertions.push(formulas.implies(proxy, instance));
            }
            log::trace!("{} instances at {:?}", self.assertions.len(), self.places);
            if self.assertions.len() == old {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

impl Universal {
    fn bound(&self) -> Variables {
        let Binder { reals, bools } = &self.binder;
        Variables { reals: reals.iter().copied().collect(), bools: bools.iter().copied().collect() }
    }

    /// Values of the bound variables for which `candidate` violates the statement, if there are any.
    fn refute(
        &self,
        formulas: &mut Formulas,
        candidate: &Model,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let (all, bound) = (formulas.free_variables(&[self.counterexample]), self.bound());
        let free = Variables { reals: &all.reals - &bound.reals, bools: &all.bools - &bound.bools };
        let question = formulas.instantiate(self.counterexample, &free, candidate)?;
        Search::default().check(formulas, &[question], strategy)
    }

    /// A quantifier-free consequence: the statement on a line through the last witness, or true.
    fn on_line(
        &self,
        formulas: &mut Formulas,
        witnesses: &[Model],
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        let [.., previous, last] = witnesses else { return Ok(Formula::TRUE) };
        let (reals, turn) = (&self.binder.reals, witnesses.len() / LINE_PERIOD);
        let position = formulas.fresh_real();
        let mut instance = !self.counterexample;
        for (at, &var) in reals.iter().enumerate() {
            let Some(origin) = last.coordinate(var).as_rational() else { return Ok(Formula::TRUE) };
            // Diagonals in the direction of the last step alternate with the axes.
            let slope = match turn % 2 {
                0 => i8::from(at == turn / 2 % reals.len()),
                _ => last.coordinate(var).compare(previous.coordinate(var))? as i8,
            };
            let denominator = Int::from(origin.denominator().clone());
            let numerator = &Poly::var(position).scale(&(&denominator * slope))
                + &Poly::constant(origin.numerator().clone());
            let denominator = Poly::constant(denominator);
            instance = formulas
                .replace_polys(instance, |poly| poly.substitute(var, &numerator, &denominator))?;
        }
        let line = formulas
            .forall(Binder { reals: vec![position], bools: self.binder.bools.clone() }, instance);
        Ok(try_eliminate(formulas, line, Effort::Everything, LINE_WORK, strategy)?
            .unwrap_or(Formula::TRUE))
    }
}
