//! The conjuncts as the methods over boxes see them, and the way back from a box to terms.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::differences::name_differences;
use super::shared_sum::name_shared_sum;
use super::solved_forms::SolvedForms;
use crate::algebra::{Rat, SignSet};
use crate::budget::Interruptible;
use crate::extensions::interpretation::{
    define_constants, has_value, is_free_application, redefine,
};
use crate::extensions::tuning::{MANY_UNKNOWNS, NORMAL_FORM_WORK};
use crate::numeric::boxes::stated_box;
use crate::numeric::circuit::{Axis, Circuit, Gate};
use crate::numeric::{FloatInterval, fold};
use crate::term::{
    Attempt, Sort, TermId, Terms, Traits, Valuation, compile, normal_forms, within_work,
};

pub struct System {
    pub circuit: Circuit,
    /// The constant for each axis of the circuit.
    unknowns: Vec<TermId>,
    /// The conjuncts of the circuit.
    forms: Vec<TermId>,
    /// The constants that equations define; see [`SolvedForms`].
    definitions: Vec<(TermId, TermId)>,
    /// The constant that stands for each application of a declared function, inner ones first.
    applications: IndexMap<TermId, TermId, FxBuildHasher>,
}

/// The conjuncts in their normal forms, unless those are too large.
pub fn simplified(terms: &mut Terms, conjuncts: &[TermId]) -> Attempt<Vec<TermId>> {
    let forms = within_work(NORMAL_FORM_WORK, || Ok(normal_forms(terms, conjuncts)?));
    Ok(unless_failed(forms)?.flatten().unwrap_or_else(|| conjuncts.to_vec()))
}

/// Normal `forms` in which some sums may be new constants, which further conjuncts define.
pub fn with_named_sums(terms: &mut Terms, forms: &[TermId]) -> Interruptible<Vec<TermId>> {
    let named = within_work(NORMAL_FORM_WORK, || {
        Ok(match name_differences(terms, forms)? {
            Some(named) => normal_forms(terms, &named)?,
            None => name_shared_sum(terms, forms)?,
        })
    });
    Ok(unless_failed(named)?.flatten().unwrap_or_else(|| forms.to_vec()))
}

/// A limit stops the search. Any other failure leaves a value unknown.
pub fn unless_failed<T>(result: Attempt<T>) -> Interruptible<Option<T>> {
    result.map(Some).or_else(|reason| reason.as_limit().map_or(Ok(None), Err))
}

/// A circuit whose root has an operand for each conjunct, and the constant for each of its axes.
pub fn circuit_of(terms: &Terms, conjuncts: &[TermId]) -> Interruptible<(Circuit, Vec<TermId>)> {
    let (circuit, unknowns) = compile(terms, conjuncts)?;
    Ok((fold(&circuit)?, unknowns))
}

impl System {
    /// The system in the fewest unknowns, and if that is another, the one in all of them. Substitution makes enclosures
    /// tighter, but a chain of equations far harder to solve in floats.
    pub fn new(terms: &mut Terms, conjuncts: &[TermId]) -> Attempt<(System, Option<System>)> {
        let mut applications = IndexMap::default();
        let is_ground =
            |terms: &Terms, term| terms.has(term, Traits::FUNCTION) && !terms.is_axiom(term);
        let purify = |&conjunct: &TermId| {
            terms.rewrite_where(conjunct, is_ground, |terms, term| {
                Ok(is_free_application(terms, term).then(|| {
                    *applications
                        .entry(term)
                        .or_insert_with(|| terms.constant("value", terms.sort(term)))
                }))
            })
        };
        let purified: Vec<TermId> = conjuncts.iter().map(purify).try_collect()?;
        let SolvedForms { conjuncts, definitions } = SolvedForms::new(terms, &purified)?;
        let mut system = |conjuncts: &[TermId], definitions| {
            let (forms, applications) = (simplified(terms, conjuncts)?, applications.clone());
            let (circuit, unknowns) = circuit_of(terms, &forms)?;
            Attempt::Ok(System { circuit, unknowns, forms, definitions, applications })
        };
        let written =
            (!definitions.is_empty()).then(|| system(&purified, Vec::new())).transpose()?;
        Ok((system(&conjuncts, definitions)?, written))
    }

    /// The circuit with names for some sums, and the axis there for each one here.
    pub fn named(&self, terms: &mut Terms) -> Interruptible<(Circuit, Vec<Option<Axis>>)> {
        let forms = with_named_sums(terms, &self.forms)?;
        let (circuit, unknowns) = circuit_of(terms, &forms)?;
        let axes = FxHashMap::from_iter(unknowns.into_iter().zip(0..));
        Ok((circuit, self.unknowns.iter().map(|unknown| axes.get(unknown).copied()).collect()))
    }

    /// Whether it has many unknowns, each with bounds.
    pub fn is_large_box(&self) -> bool {
        let sides = stated_box(&self.circuit).unwrap_or_default();
        sides.len() >= MANY_UNKNOWNS && sides.iter().all(|side| side.width().is_finite())
    }

    /// Whether the root demands an equation.
    pub fn has_equation(&self) -> bool {
        let nodes = &self.circuit.nodes;
        nodes[self.circuit.root()]
            .1
            .iter()
            .any(|&wire| nodes[wire].0 == Gate::Compare(SignSet::ZERO))
    }

    /// The model for a box that holds a solution of the circuit, if functions can have the values in it.
    pub fn model(&self, terms: &mut Terms, sides: &[FloatInterval]) -> Attempt<Option<Valuation>> {
        let mut model = Valuation::default();
        model.is_settled = true;
        for (&constant, side) in self.unknowns.iter().zip(sides) {
            let [low, high] =
                [side.low(), side.high()].map(|end| Rat::try_from(end).unwrap_or_default());
            match terms.sort(constant) {
                Sort::Bool => {
                    model.set(terms, constant, Rat::from(u8::from(low >= Rat::ZERO)).into())
                }
                _ if low == high => model.set(terms, constant, low.into()),
                _ => _ = model.enclosures.insert(constant, (low, high)),
            }
        }
        define_constants(terms, &self.definitions, &mut model)?;
        for (&application, &constant) in &self.applications {
            let value = model.get(terms, constant);
            if model.enclosures.contains_key(&constant) {
                return Ok(None);
            } else if !has_value(terms, application, &value, &mut model)? {
                redefine(terms, application, &value, &mut model)?;
            }
        }
        for (&application, &constant) in &self.applications {
            if !has_value(terms, application, &model.get(terms, constant), &mut model)? {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }

    /// Short bounds on the real unknowns that hold in the box with these `sides`.
    pub fn bounds(&self, terms: &mut Terms, sides: &[FloatInterval]) -> Vec<TermId> {
        let mut found = Vec::new();
        for (&constant, side) in self.unknowns.iter().zip(sides) {
            if terms.sort(constant) != Sort::Real || self.applications.values().contains(&constant)
            {
                continue;
            }
            // A power of two near an eighth of the width, but not so fine that the numbers get long.
            let size = if side.width().is_finite() { side.width() } else { side.centre().abs() };
            let grid = (size / 8.0).max(1e-6 * side.centre().abs()).max(1e-9).log2().floor().exp2();
            for (end, signs) in side.ends_on(grid) {
                if let Ok(end) = Rat::try_from(end) {
                    let end = terms.number(end);
                    found.push(terms.compare(signs, constant, end));
                }
            }
        }
        found
    }
}
