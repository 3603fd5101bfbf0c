//! The constants that stand for transcendental applications, with their signs and ranges.

use dashu_base::Signed;

use super::bounds::{self, Graph, combination, same_sign};
use crate::algebra::{Int, Rat, SignSet};
use crate::budget::spend;
use crate::extensions::scoped::Scoped;
use crate::term::{Built, LinearForm, Op, Primitive, Sort, TermId, Terms, Traits};

#[derive(Clone, Debug)]
pub struct Application {
    /// It is never `Log`, which is `Exp` read backwards.
    pub primitive: Primitive,
    pub form: LinearForm,
    pub graph: Graph,
}

#[derive(Debug, Default)]
pub struct Applications {
    /// By the constants for their values.
    applications: Scoped<TermId, Application>,
    /// By their arguments.
    logarithms: Scoped<TermId, TermId>,
    /// What the polynomial solver is still to be told.
    pub lemmas: Vec<TermId>,
}

impl Applications {
    pub fn push(&mut self) {
        self.applications.push();
        self.logarithms.push();
    }

    pub fn pop(&mut self) {
        self.applications.pop();
        self.logarithms.pop();
        self.lemmas.clear();
    }

    pub fn all(&self) -> impl Iterator<Item = &Application> + Clone {
        self.applications.values()
    }

    /// `root` with a constant for each application that has no bound variable. An axiom stays as it is, and has
    /// its instances named.
    pub fn named(&mut self, terms: &mut Terms, root: TermId) -> Built {
        let enter =
            |terms: &Terms, term| terms.has(term, Traits::TRANSCENDENTAL) && !terms.is_axiom(term);
        terms.rewrite_where(root, enter, |terms, term| match terms.op(term) {
            Op::Primitive(primitive) if !terms.has(term, Traits::BOUND) => {
                self.name(terms, primitive, term).map(Some)
            }
            _ => Ok(None),
        })
    }

    fn name(&mut self, terms: &mut Terms, primitive: Primitive, term: TermId) -> Built {
        let Some(&argument) = terms.operands(term).first() else { return Ok(self.pi(terms)) };
        let argument = with_total_roots(terms, argument)?;
        let mut form = LinearForm::of(terms, [(argument, Rat::ONE)])?;
        match primitive {
            Primitive::Log if let Some(&known) = self.logarithms.get(&argument) => Ok(known),
            Primitive::Log => {
                let logarithm = terms.constant("log", Sort::Real);
                let power = self.application(
                    terms,
                    Primitive::Exp,
                    LinearForm::of(terms, [(logarithm, Rat::ONE)])?,
                )?;
                let parts =
                    [terms.has_sign(argument, SignSet::POSITIVE), terms.equal(power, argument)];
                self.lemmas.push(terms.implies(&parts));
                self.logarithms.get_or_insert(argument, logarithm);
                Ok(logarithm)
            }
            Primitive::Sin | Primitive::Cos => {
                // Periods and symmetries: `y = ±sin(t + quarters · π/2)`, with no such multiple left in `t`.
                let mut quarters = Int::from(u8::from(primitive == Primitive::Cos));
                if let Some((pi, factor)) =
                    self.known_pi().and_then(|pi| form.parts.remove_entry(&pi))
                {
                    let whole = (&factor * Rat::from(2)).floor();
                    form.parts.extend(
                        Some((pi, factor - Rat::from(whole.clone()) / Rat::from(2)))
                            .filter(|rest| !rest.1.is_zero()),
                    );
                    quarters += whole;
                }
                if form.parts.values().next().unwrap_or(&form.constant).is_negative() {
                    (form, quarters) = (form.scaled(&Rat::NEG_ONE), 2 - quarters);
                }
                let quarters = u8::try_from(quarters & Int::from(3)).unwrap_or_default();
                let value = self.application(
                    terms,
                    if quarters.is_multiple_of(2) { Primitive::Sin } else { Primitive::Cos },
                    form,
                )?;
                Ok(if quarters < 2 { value } else { terms.negate(value) })
            }
            _ => self.application(terms, primitive, form),
        }
    }

    fn known_pi(&self) -> Option<TermId> {
        self.all().find(|of| of.primitive == Primitive::Pi).map(|of| of.graph.y)
    }

    pub fn pi(&mut self, terms: &mut Terms) -> TermId {
        self.known_pi().unwrap_or_else(|| {
            let pi = terms.constant("pi", Sort::Real);
            let [low, high] = [(333, 106), (355, 113)].map(|(a, b)| Rat::from(a) / Rat::from(b));
            self.lemmas.push(terms.is_between(pi, low, high));
            let (form, graph) = (LinearForm::default(), Graph { t: pi, y: pi });
            self.applications
                .get_or_insert(pi, Application { primitive: Primitive::Pi, form, graph });
            pi
        })
    }

    /// The constant for the value of a function. A new one comes with its signs and its range.
    pub fn application(
        &mut self,
        terms: &mut Terms,
        primitive: Primitive,
        form: LinearForm,
    ) -> Built {
        spend(5 * self.applications.len())?;
        if let Some(known) = self.all().find(|of| of.primitive == primitive && of.form == form) {
            return Ok(known.graph.y);
        }
        let (mut t, y) = (form.term(terms)?, terms.constant("value", Sort::Real));
        if !form.parts.keys().all(|&part| terms.is_constant(part)) {
            let name = terms.constant("argument", Sort::Real);
            self.lemmas.push(terms.equal(name, std::mem::replace(&mut t, name)));
        }
        let graph = Graph { t, y };
        let facts = match primitive {
            Primitive::Exp => {
                vec![terms.has_sign(y, SignSet::POSITIVE), bounds::exp(terms, graph, 0)?[0]]
            }
            Primitive::Arctan => {
                let pi = self.pi(terms);
                let [below, above] =
                    [2, -2].map(|side| combination(terms, [(pi, Rat::ONE), (y, side.into())]));
                vec![
                    same_sign(terms, y, t),
                    terms.has_sign(below?, SignSet::POSITIVE),
                    terms.has_sign(above?, SignSet::POSITIVE),
                ]
            }
            _ => {
                let start = terms.number(u8::from(primitive == Primitive::Cos).into());
                let parts = [terms.has_sign(t, SignSet::ZERO), terms.equal(y, start)];
                vec![terms.is_between(y, Rat::NEG_ONE, Rat::ONE), terms.implies(&parts)]
            }
        };
        self.lemmas.extend(facts);
        self.applications.get_or_insert(y, Application { primitive, form, graph });
        Ok(y)
    }
}

/// `argument` with zero for each root of a negative number. The lemmas take it out of the choice that guards such a
/// root, and the search would be free to give that a value which the evaluator does not.
fn with_total_roots(terms: &mut Terms, argument: TermId) -> Built {
    let is_unguarded =
        |terms: &Terms, term| terms.has(term, Traits::PIECEWISE) && terms.op(term) != Op::Ite;
    terms.rewrite_where(argument, is_unguarded, |terms, term| {
        let (Op::Radical(_), &[radicand]) = (terms.op(term), terms.operands(term)) else {
            return Ok(None);
        };
        let (is_outside, zero) =
            (terms.has_sign(radicand, SignSet::NEGATIVE), terms.number(Rat::ZERO));
        Ok(Some(terms.ite(is_outside, zero, term)))
    })
}
