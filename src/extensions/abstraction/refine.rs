//! Chooses the lemmas that exclude a candidate which is wrong about transcendental applications.

use std::f64::consts::FRAC_PI_2;

use dashu_base::Abs;
use itertools::Itertools;

use super::applications::{Application, Applications};
use super::bounds::{self, Graph, combination, same_sign};
use crate::algebra::{Rat, Real, Sign};
use crate::extensions::reduction::{on_circle, rotated};
use crate::extensions::tuning::{
    ERROR_PRECISIONS, HIGHEST_ARCTAN_ORDER, HIGHEST_EXP_ORDER, HIGHEST_SINE_ORDER, MOST_FACTORS,
    MOST_RELATED,
};
use crate::numeric::{RationalInterval, Thin};
use crate::term::{
    Attempt, Evaluator, Function, LinearForm, Op, Primitive, TermError, TermId, Terms, Valuation,
};

impl Applications {
    /// Adds lemmas that `model` breaks, for the functions that it gets most wrong.
    pub fn cut_off(&mut self, terms: &mut Terms, model: &mut Valuation) -> Attempt<()> {
        let mut errors = Vec::new();
        for application in self.all() {
            errors.extend(
                error(terms, application, model)?.map(|error| (application.clone(), error)),
            );
        }
        let mut relations = [self.monotonicity(terms)?, self.products(terms)?].concat();
        relations.retain(|&lemma| Evaluator::new(terms, model).truth(lemma) == Ok(Some(false)));
        self.lemmas.extend(relations);
        let greatest = errors.iter().map(|(_, error)| error.size.clone()).max().unwrap_or_default();
        for (application, error) in
            errors.into_iter().filter(|(_, error)| &error.size * Rat::from(64) >= greatest)
        {
            let lemma = self.bound(terms, &application, &error, model)?;
            self.lemmas.extend(lemma);
        }
        Ok(())
    }

    /// The bound of lowest degree that cuts the model off.
    fn bound(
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
            return Ok(Some(terms.is_between(graph.y, low, high)));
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
                if Evaluator::new(terms, model).truth(lemma)? == Some(false) {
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
        self.all().filter(|of| of.primitive != Primitive::Pi).take(MOST_RELATED)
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
    pub fn add_identities(&mut self, terms: &mut Terms) -> Result<(), TermError> {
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
        self.lemmas.extend(lemmas.into_iter().unique());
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
    for bits in ERROR_PRECISIONS {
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
