//! Names each application by a constant, and tells the polynomial solver what it gets wrong about them
//! (as in MetiTarski, and in the incremental linearisation of Cimatti et al., but at any degree).

use std::f64::consts::FRAC_PI_2;

use dashu_base::{Abs, Signed};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bounds::{self, Graph, between, combination, same_sign};
use super::reduce::{on_circle, rotated};
use crate::algebra::{Int, Rat, Real, Sign, SignSet};
use crate::budget::spend;
use crate::numeric::{RationalInterval, Thin};
use crate::term::{
    Attempt, Built, Evaluator, Function, LinearForm, Op, Primitive, Sort, TermError, TermId, Terms,
    Traits, Valuation,
};

/// The highest orders of the bounds that are exact at a point.
const HIGHEST_EXP_ORDER: usize = 8;
const HIGHEST_SINE_ORDER: usize = 9;
const HIGHEST_ARCTAN_ORDER: usize = 40;
/// After so many rounds it also states the addition theorems, whose equations make decompositions dearer.
const ROUNDS_WITHOUT_IDENTITIES: usize = 4;
/// The most applications that are related to each other.
const MOST_RELATED: usize = 24;
const MOST_FACTORS: usize = 6;
/// A model that is right to so many bits is not told from a true one.
const PRECISIONS: [usize; 3] = [64, 256, 1024];

#[derive(Clone)]
struct Application {
    /// It is never `Log`, which is `Exp` read backwards.
    primitive: Primitive,
    form: LinearForm,
    graph: Graph,
}

pub struct Abstraction {
    /// The assertions, and the lemmas so far.
    pub constraints: Vec<TermId>,
    /// Whether no assertion was dropped for a function of a bound variable.
    pub is_whole: bool,
    applications: Vec<Application>,
    logarithms: FxHashMap<TermId, TermId>,
    pi: Option<TermId>,
    rounds: usize,
}

impl Abstraction {
    pub fn new(terms: &mut Terms, conjuncts: &[TermId]) -> Result<Abstraction, TermError> {
        let (constraints, applications, logarithms) = Default::default();
        let mut abstraction = Abstraction {
            constraints,
            is_whole: true,
            applications,
            logarithms,
            pi: None,
            rounds: 0,
        };
        for &conjunct in conjuncts {
            let named =
                terms.rewrite(conjunct, Traits::TRANSCENDENTAL, |terms, term| {
                    match terms.op(term) {
                        Op::Primitive(primitive) if !terms.has(term, Traits::BOUND) => {
                            abstraction.name(terms, primitive, term).map(Some)
                        }
                        _ => Ok(None),
                    }
                })?;
            match terms.has(named, Traits::TRANSCENDENTAL) {
                true => abstraction.is_whole = false,
                false => abstraction.constraints.push(named),
            }
        }
        Ok(abstraction)
    }

    fn name(&mut self, terms: &mut Terms, primitive: Primitive, term: TermId) -> Built {
        let Some(&argument) = terms.operands(term).first() else { return Ok(self.pi(terms)) };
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
                self.constraints.push(terms.implies(&parts));
                self.logarithms.insert(argument, logarithm);
                Ok(logarithm)
            }
            Primitive::Sin | Primitive::Cos => {
                // Periods and symmetries: `y = ±sin(t + quarters · π/2)`, with no such multiple left in `t`.
                let mut quarters = Int::from(u8::from(primitive == Primitive::Cos));
                if let Some((pi, factor)) = self.pi.and_then(|pi| form.parts.remove_entry(&pi)) {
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

    fn pi(&mut self, terms: &mut Terms) -> TermId {
        *self.pi.get_or_insert_with(|| {
            let pi = terms.constant("pi", Sort::Real);
            self.constraints.push(between(
                terms,
                pi,
                Rat::from(333) / Rat::from(106),
                Rat::from(355) / Rat::from(113),
            ));
            self.applications.push(Application {
                primitive: Primitive::Pi,
                form: LinearForm::default(),
                graph: Graph { t: pi, y: pi },
            });
            pi
        })
    }

    /// The constant for the value of a function. A new one comes with its signs and its range.
    fn application(&mut self, terms: &mut Terms, primitive: Primitive, form: LinearForm) -> Built {
        spend(5 * self.applications.len())?;
        if let Some(known) =
            self.applications.iter().find(|of| of.primitive == primitive && of.form == form)
        {
            return Ok(known.graph.y);
        }
        let (mut t, y) = (form.term(terms)?, terms.constant("value", Sort::Real));
        if !form.parts.keys().all(|&part| terms.is_constant(part)) {
            let name = terms.constant("argument", Sort::Real);
            self.constraints.push(terms.equal(name, std::mem::replace(&mut t, name)));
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
                vec![between(terms, y, Rat::NEG_ONE, Rat::ONE), terms.implies(&parts)]
            }
        };
        self.constraints.extend(facts);
        self.applications.push(Application { primitive, form, graph });
        Ok(y)
    }

    /// States that all arguments are zero. Each value is then exact. `None` if π stands in the way.
    pub fn at_origin(&self, terms: &mut Terms) -> Option<TermId> {
        let zeros = self
            .applications
            .iter()
            .map(|of| terms.has_sign(of.graph.t, SignSet::ZERO))
            .collect_vec();
        (self.is_whole && self.pi.is_none()).then(|| terms.junction(Op::And, &zeros))
    }

    /// Adds lemmas that `model` breaks, for the functions that it gets most wrong. Tells whether there were any.
    pub fn refine(&mut self, terms: &mut Terms, model: &mut Valuation) -> Attempt<bool> {
        let (count, mut errors) = (self.constraints.len(), Vec::new());
        for application in &self.applications {
            errors.extend(
                error(terms, application, model)?.map(|error| (application.clone(), error)),
            );
        }
        let mut relations = [self.monotonicity(terms)?, self.products(terms)?].concat();
        relations.retain(|&lemma| Evaluator::new(terms, model).truth(lemma) == Ok(false));
        self.constraints.extend(relations);
        let greatest = errors.iter().map(|(_, error)| error.size.clone()).max().unwrap_or_default();
        for (application, error) in
            errors.into_iter().filter(|(_, error)| &error.size * Rat::from(64) >= greatest)
        {
            let lemma = self.cut(terms, &application, &error, model)?;
            self.constraints.extend(lemma);
        }
        self.rounds += 1;
        if self.rounds == ROUNDS_WITHOUT_IDENTITIES
            || (self.rounds < ROUNDS_WITHOUT_IDENTITIES && self.constraints.len() == count)
        {
            self.rounds = ROUNDS_WITHOUT_IDENTITIES;
            self.add_identities(terms)?;
        }
        Ok(self.constraints.len() > count)
    }

    /// The bound of lowest degree that cuts the model off.
    fn cut(
        &mut self,
        terms: &mut Terms,
        application: &Application,
        error: &Error,
        model: &mut Valuation,
    ) -> Attempt<Option<TermId>> {
        let (&Application { primitive, graph, .. }, near) =
            (application, error.argument.to_f64().value());
        if primitive == Primitive::Pi || application.form.parts.is_empty() {
            let RationalInterval { low, high, .. } = RationalInterval::new(
                (error.truth.low.clone(), error.truth.high.clone()),
                error.bits(),
            );
            return Ok(Some(between(terms, graph.y, low, high)));
        }
        // The multiple of π/2 to expand around. Zero needs no π.
        let turns = (near / FRAC_PI_2).round();
        let is_beside = (near - turns * FRAC_PI_2).abs() < 0.1;
        let turns =
            if near.abs() < 2.8 && !is_beside || near.abs() > 1e9 { 0 } else { turns as i64 };
        let needs_pi =
            primitive == Primitive::Arctan || (primitive != Primitive::Exp && turns != 0);
        let pi = if needs_pi { self.pi(terms) } else { graph.t };
        if needs_pi && model.get(terms, pi).sign()? == Sign::Zero {
            model.set(terms, pi, RationalInterval::point(Rat::ZERO, 64).pi()?.low.into());
        }
        let highest = match primitive {
            Primitive::Exp => HIGHEST_EXP_ORDER,
            Primitive::Arctan => HIGHEST_ARCTAN_ORDER,
            _ => HIGHEST_SINE_ORDER,
        };
        for order in 1..=highest {
            let candidates = match primitive {
                Primitive::Exp => bounds::exp(terms, graph, order)?,
                Primitive::Arctan => {
                    let side = (near.abs() > 1.5).then(|| (Rat::from(near.signum() as i8), pi));
                    vec![bounds::arctan(terms, graph, side, order)?]
                }
                _ => {
                    let t = combination(
                        terms,
                        [(graph.t, Rat::ONE), (pi, Rat::from(-turns) / Rat::from(2))],
                    )?;
                    let quarters =
                        (turns + i64::from(primitive == Primitive::Cos)).rem_euclid(4) as u8;
                    vec![bounds::sine(terms, Graph { t, ..graph }, quarters, order)?]
                }
            };
            for lemma in candidates {
                if !Evaluator::new(terms, model).truth(lemma)? {
                    return Ok(Some(lemma));
                }
            }
        }
        match primitive {
            Primitive::Arctan => Ok(None),
            _ => bounds::local(terms, primitive, graph, &error.argument, &error.size),
        }
    }

    fn related(&self) -> impl Iterator<Item = &Application> + Clone {
        self.applications.iter().filter(|of| of.primitive != Primitive::Pi).take(MOST_RELATED)
    }

    /// `exp` and `arctan` rise; `sin` and `cos` change less than their arguments.
    fn monotonicity(&self, terms: &mut Terms) -> Result<Vec<TermId>, TermError> {
        let pairs = self.related().array_combinations().filter(|[a, b]| a.primitive == b.primitive);
        let relate = |[a, b]: [&Application; 2]| {
            let [run, rise] = [(a.graph.t, b.graph.t), (a.graph.y, b.graph.y)]
                .map(|(a, b)| combination(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)]));
            let (run, rise) = (run?, rise?);
            if matches!(a.primitive, Primitive::Exp | Primitive::Arctan) {
                return Ok(same_sign(terms, rise, run));
            }
            let [less, more] =
                [-1, 1].map(|side| combination(terms, [(run, Rat::ONE), (rise, side.into())]));
            let cases = [less?, more?].map(|term| same_sign(terms, term, run));
            Ok(terms.junction(Op::And, &cases))
        };
        pairs.map(relate).collect()
    }

    /// Values of `exp` multiply just where their arguments add up. That is how a logarithm of a product shows.
    fn products(&self, terms: &mut Terms) -> Result<Vec<TermId>, TermError> {
        let graphs = self
            .related()
            .filter(|of| of.primitive == Primitive::Exp)
            .map(|of| of.graph)
            .take(MOST_FACTORS)
            .collect_vec();
        let (origin, mut lemmas) =
            (Graph { t: terms.number(Rat::ZERO), y: terms.number(Rat::ONE) }, Vec::new());
        for (pair, whole) in graphs
            .iter()
            .combinations_with_replacement(2)
            .cartesian_product(graphs.iter().chain([&origin]))
        {
            let (sum, product) = (
                terms.apply(Function::Add, &[pair[0].t, pair[1].t])?,
                terms.apply(Function::Multiply, &[pair[0].y, pair[1].y])?,
            );
            let equations = [terms.equal(sum, whole.t), terms.equal(product, whole.y)];
            lemmas.push(terms.equal(equations[0], equations[1]));
        }
        Ok(lemmas)
    }

    /// The addition theorems, for arguments that add up as they are written, and the circle.
    fn add_identities(&mut self, terms: &mut Terms) -> Result<(), TermError> {
        let related =
            self.related().filter(|of| of.primitive != Primitive::Arctan).cloned().collect_vec();
        let is_exp = |of: &Application| of.primitive == Primitive::Exp;
        let mut lemmas = Vec::new();
        for (a, b) in
            related.iter().enumerate().flat_map(|(at, a)| related[at..].iter().map(move |b| (a, b)))
        {
            if is_exp(a) != is_exp(b) {
                continue;
            }
            let parts = [a, b]
                .into_iter()
                .flat_map(|of| of.form.parts.clone())
                .chain([(terms.number(&a.form.constant + &b.form.constant), Rat::ONE)]);
            let sum = LinearForm::of(terms, parts.collect_vec())?;
            let whole = related.iter().find(|of| is_exp(of) == is_exp(a) && of.form == sum);
            if is_exp(a) && (whole.is_some() || sum.is_zero()) {
                let value = whole.map_or_else(|| terms.number(Rat::ONE), |whole| whole.graph.y);
                let product = terms.apply(Function::Multiply, &[a.graph.y, b.graph.y])?;
                lemmas.push(terms.equal(product, value));
            } else if !is_exp(a)
                && (whole.is_some() || (a.form == b.form && a.primitive != b.primitive))
            {
                let mut point = |terms: &mut Terms, of: &Application| {
                    let [cos, sin] = [Primitive::Cos, Primitive::Sin]
                        .map(|primitive| self.application(terms, primitive, of.form.clone()));
                    let point = [cos?, sin?];
                    lemmas.push(on_circle(terms, point[0], point[1])?);
                    Ok::<_, TermError>(point)
                };
                let (first, second) = (point(terms, a)?, point(terms, b)?);
                if let Some(whole) = whole {
                    let (named, turned) = (point(terms, whole)?, rotated(terms, first, second)?);
                    lemmas.extend([0, 1].map(|at| terms.equal(named[at], turned[at])));
                }
            }
        }
        self.constraints.extend(lemmas.into_iter().unique());
        Ok(())
    }
}

/// How a model is wrong about one application.
struct Error {
    argument: Rat,
    truth: RationalInterval,
    /// A positive lower bound on the distance.
    size: Rat,
}

impl Error {
    /// The precision at which the true value is well told from that of the model.
    fn bits(&self) -> usize {
        (self.truth.exponent().max(-64) - RationalInterval::point(self.size.clone(), 64).exponent())
            .max(0) as usize
            * 3
            / 2
            + 12
    }
}

fn error(
    terms: &Terms,
    application: &Application,
    model: &mut Valuation,
) -> Attempt<Option<Error>> {
    let [t, y]: [Attempt<Real>; 2] = [application.graph.t, application.graph.y]
        .map(|term| Evaluator::new(terms, model).real(term));
    let (t, y) = (t?, y?);
    for bits in PRECISIONS {
        let (argument, value) =
            (RationalInterval::around(&t, bits)?, RationalInterval::around(&y, bits)?);
        let Some(truth) = argument.apply(application.primitive)? else {
            // The value is too large to write, so the model's is too small.
            return Ok(Some(Error {
                argument: argument.low,
                size: value.high.clone().abs() + Rat::ONE,
                truth: value,
            })
            .filter(|_| !application.form.parts.is_empty()));
        };
        let size = (&truth.low - &value.high).max(&value.low - &truth.high);
        if size > &truth.high - &truth.low {
            return Ok(Some(Error { argument: argument.middle(), truth, size }));
        } else if truth.low == value.high && truth.high == value.low {
            break;
        }
    }
    Ok(None)
}
