//! A gain that rises strictly with a sum of gains, each of a problem of its own: from their optima to its optimum.

use dashu_base::Abs;
use itertools::Itertools;

use super::excerpt::Excerpt;
use super::layers::{Extended, Layer, closed_value, exact_value};
use super::problem::{Bounds, Problem, enclosed, enclosure, even_if_stopped};
use super::tuning::{FIRST_PART_WORK, LATE_WORK, LATE_WORK_PER_PART, MOST_NARROWINGS, NARROWING};
use crate::algebra::{Rat, Real, Sign, SignSet};
use crate::budget::with_bounds_mapped;
use crate::solver::objective::Gain;
use crate::solver::tuning::{BOUND_BITS, DEFAULT_GAP};
use crate::solver::{Context, Optimum};
use crate::term::{Attempt, Reason, TermId, Terms, within_work};

/// Solves one part.
pub type Solve<'a> = &'a dyn Fn(&mut Context, &mut Problem) -> Attempt<()>;

pub struct Part {
    problem: Problem,
    /// The store of its terms, unless that is the context's.
    excerpt: Option<Excerpt>,
    /// The best that any try has proved, and whether the last try is still to be taken into account.
    bounds: Bounds,
    has_news: bool,
}

pub struct Composition {
    /// The functions around the sum, the outermost first.
    layers: Vec<Layer>,
    parts: Vec<Part>,
    /// Those that have no say on the gain, but have values to keep.
    idle: Vec<Part>,
}

impl Part {
    /// A composition has at most one of these.
    pub fn in_place(problem: Problem) -> Part {
        Part { problem, excerpt: None, bounds: [None, None], has_news: true }
    }

    pub fn apart(problem: Problem, excerpt: Excerpt) -> Part {
        Part { excerpt: Some(excerpt), ..Part::in_place(problem) }
    }

    fn optimum(&self) -> &Optimum<Real> {
        &self.problem.progress.optimum
    }

    fn is_open(&self) -> bool {
        matches!(self.optimum(), Optimum::Enclosed { .. })
    }

    fn is_unbounded(&self) -> bool {
        matches!(self.optimum(), Optimum::Unbounded)
    }

    /// The optimum, if it is exact and finite.
    fn value(&self) -> Option<&Real> {
        match self.optimum() {
            Optimum::Attained(value) | Optimum::Approached(value) => Some(value),
            _ => None,
        }
    }

    fn is_irrational(&self) -> bool {
        self.value().is_some_and(|value| value.as_rational().is_none())
    }

    fn is_attained(&self) -> bool {
        matches!(self.optimum(), Optimum::Attained(_))
    }

    fn improve(&mut self, context: &mut Context, task: Solve) -> Attempt<()> {
        self.has_news = true;
        match &mut self.excerpt {
            Some(excerpt) => excerpt.enter(context, |context| task(context, &mut self.problem)),
            None => task(context, &mut self.problem),
        }
    }

    fn bounds(&mut self, terms: &Terms) -> Attempt<&Bounds> {
        if self.has_news {
            let terms = self.excerpt.as_ref().map_or(terms, |excerpt| &excerpt.terms);
            let [lower, upper] = self.problem.bounds(terms)?;
            self.bounds = [lower, upper.into_iter().chain(self.bounds[1].take()).min()];
            self.has_news = false;
        }
        Ok(&self.bounds)
    }
}

impl Composition {
    pub fn new(layers: Vec<Layer>, parts: Vec<Part>) -> Composition {
        debug_assert!(parts.iter().filter(|part| part.excerpt.is_none()).count() <= 1);
        Composition { layers, parts, idle: Vec::new() }
    }

    pub fn beside(self, idle: Vec<Part>) -> Composition {
        Composition { idle, ..self }
    }

    /// Solves the `whole` that it was made of. After a stop that has the best model and the bounds.
    pub fn solve(
        mut self,
        context: &mut Context,
        whole: &mut Problem,
        solve: Solve,
    ) -> Attempt<()> {
        log::debug!("the gain has {} layers and {} parts", self.layers.len(), self.parts.len());
        let outcome = self.optimum(context, &whole.gain, solve);
        let terms = &mut context.terms;
        self.join_models(terms, whole)?;
        whole.progress.optimum = outcome.clone().unwrap_or_else(|_| {
            let work = LATE_WORK + LATE_WORK_PER_PART * self.parts.len() as u64;
            enclosed(even_if_stopped(work, || self.bounds(terms)).unwrap_or_default())
        });
        outcome?;
        whole.optimality = self.optimality(terms)?;
        Ok(())
    }

    /// A model is optimal if it is so in each part.
    fn optimality(&mut self, terms: &mut Terms) -> Attempt<Option<Vec<TermId>>> {
        let mut all = Vec::new();
        for Part { problem, excerpt, .. } in &mut self.parts {
            let Some(own) = problem.optimality.take() else { return Ok(None) };
            all.extend(match excerpt {
                Some(excerpt) => excerpt.export(terms, &own)?,
                None => own,
            });
        }
        Ok(Some(all))
    }

    fn join_models(&mut self, terms: &Terms, whole: &mut Problem) -> Attempt<()> {
        if let Some(part) = self.parts.iter_mut().find(|part| part.excerpt.is_none()) {
            whole.progress.model = Some(part.problem.model()?.clone());
        }
        for Part { problem, excerpt, .. } in self.parts.iter_mut().chain(&mut self.idle) {
            if let Some(excerpt) = excerpt {
                excerpt.embed(problem.model()?, terms, whole.model()?);
            }
        }
        Ok(())
    }

    fn optimum(
        &mut self,
        context: &mut Context,
        gain: &Gain,
        solve: Solve,
    ) -> Attempt<Optimum<Real>> {
        // Where the optimum has no exact value, the bounds must be this close.
        let wanted =
            Gain { gap: if gain.gap > 0.0 { gain.gap } else { DEFAULT_GAP }, ..gain.clone() };
        let count = self.parts.len().max(1) as f64;
        let mut gap = wanted.gap / count;
        self.solve_parts(context, gain, [gain.gap / count, gap], solve)?;
        for narrowings in 0..=MOST_NARROWINGS {
            // A sum of irrationals can have a huge degree, so under a gap its bounds get the first try.
            let irrationals = self.parts.iter().filter(|part| part.is_irrational()).count();
            let is_unbounded = self.parts.iter().any(Part::is_unbounded);
            let tries_exact = gain.gap == 0.0 || irrationals < 2 || is_unbounded || narrowings > 0;
            if tries_exact && let Some(exact) = self.exact(&mut context.terms)? {
                return Ok(exact);
            }
            for part in &mut self.parts {
                part.improve(context, &|context, problem| context.close_gap(problem, gap))?;
            }
            let bounds = self.bounds(&mut context.terms)?;
            let [low, high] = floats(&bounds);
            let is_final = tries_exact && self.parts.iter().all(Part::is_attained);
            if wanted.report(low, high) || (is_final && (high - low).is_finite()) {
                return Ok(enclosed(bounds));
            }
            let allowed = wanted.gap * (gain.sign * low + gain.offset).abs().max(1.0);
            let ([least, most], share) = (NARROWING, allowed / (high - low));
            gap *= if share.is_finite() { (most * share).clamp(least, most) } else { least };
            if narrowings < MOST_NARROWINGS {
                let open = self.parts.iter().positions(Part::is_open).collect_vec();
                let gap = if narrowings + 1 < MOST_NARROWINGS { gap } else { 0.0 };
                self.finish(context, gain, &open, gap, solve)?;
            }
        }
        Err(Reason::NoOptimum)
    }

    /// Gives each part a turn, and then those that need it all the time. That ends early if one is unbounded.
    fn solve_parts(
        &mut self,
        context: &mut Context,
        gain: &Gain,
        [asked_gap, transcendental_gap]: [f64; 2],
        solve: Solve,
    ) -> Attempt<()> {
        // Inside a transcendental function an exact optimum is worth only a turn, since its image is seldom exact.
        let is_transcendental = self.layers.iter().any(Layer::is_transcendental);
        let mut unfinished = Vec::new();
        if self.parts.len() == 1 && !(is_transcendental && asked_gap == 0.0) {
            unfinished.push(0);
        } else {
            let [low, _] = floats(&self.bounds(&mut context.terms)?);
            for (at, part) in self.parts.iter_mut().enumerate() {
                part.problem.gain.gap = asked_gap;
                let turn = || within_work(FIRST_PART_WORK, || part.improve(context, solve));
                let shown = [low, f64::INFINITY].map(|end| gain.sign * end + gain.offset);
                if with_bounds_mapped(move |_| shown, turn)?.is_none() {
                    unfinished.push(at);
                } else if part.is_unbounded() {
                    return Ok(());
                }
            }
        }
        let gap = if is_transcendental { transcendental_gap } else { asked_gap };
        self.finish(context, gain, &unfinished, gap, solve)
    }

    /// Solves the parts at some ascending `positions` in turn, up to the first that is unbounded. Whoever watches
    /// sees the bounds on the objective as it was written.
    fn finish(
        &mut self,
        context: &mut Context,
        &Gain { sign, offset, .. }: &Gain,
        positions: &[usize],
        gap: f64,
        solve: Solve,
    ) -> Attempt<()> {
        let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
        // The sums of the bounds of the parts before the current one, and from each part on.
        let (mut before, mut onward) = ([0.0; 2], vec![[0.0; 2]; self.parts.len() + 1]);
        for (at, part) in self.parts.iter_mut().enumerate().rev() {
            onward[at] = add(onward[at + 1], floats(part.bounds(&context.terms)?));
        }
        for (at, part) in self.parts.iter_mut().enumerate() {
            if positions.binary_search(&at).is_ok() {
                let (layers, others) = (self.layers.clone(), add(before, onward[at + 1]));
                let image =
                    move |sum| layers.iter().rev().fold(sum, |inner, layer| layer.estimate(inner));
                let shown = move |own| add(own, others).map(|sum| sign * image(sum) + offset);
                part.problem.gain.gap = gap;
                with_bounds_mapped(shown, || part.improve(context, solve))?;
                if part.is_unbounded() {
                    break;
                }
            }
            before = add(before, floats(part.bounds(&context.terms)?));
        }
        Ok(())
    }

    /// The optimum, if those of the parts decide it and it is algebraic.
    fn exact(&self, terms: &mut Terms) -> Attempt<Option<Optimum<Real>>> {
        let sum = if self.parts.iter().any(Part::is_unbounded) {
            Extended::Infinite(Sign::Positive)
        } else if self.parts.iter().any(Part::is_open) {
            return Ok(None);
        } else {
            let mut values = self.parts.iter().filter_map(Part::value);
            let sum = values.try_fold(Real::ZERO, |sum, value| sum.add(value))?;
            Extended::Finite(terms.real(&sum))
        };
        let is_attained = self.parts.iter().all(Part::is_attained);
        Ok(match self.image(terms, sum)? {
            Extended::Infinite(_) => Some(Optimum::Unbounded),
            Extended::Finite(term) => exact_value(terms, term)?.map(if is_attained {
                Optimum::Attained
            } else {
                Optimum::Approached
            }),
        })
    }

    fn image(&self, terms: &mut Terms, sum: Extended) -> Attempt<Extended> {
        self.layers.iter().rev().try_fold(sum, |inner, layer| layer.image(terms, inner))
    }

    fn bounds(&mut self, terms: &mut Terms) -> Attempt<Bounds> {
        let mut sums = [Some(Rat::ZERO), Some(Rat::ZERO)];
        for part in &mut self.parts {
            for (sum, end) in sums.iter_mut().zip(part.bounds(terms)?) {
                *sum = sum.take().zip(end.as_ref()).map(|(sum, end)| sum + end);
            }
        }
        let [lower, upper] = sums;
        let mut image = |sum: Option<Rat>, side| -> Attempt<Option<(Rat, Rat)>> {
            let sum =
                sum.map_or(Extended::Infinite(side), |sum| Extended::Finite(terms.number(sum)));
            let ends = self.image(terms, sum).and_then(|image| match image {
                Extended::Finite(term) => enclosure(closed_value(terms, term)?).map(Some),
                Extended::Infinite(_) => Ok(None),
            });
            // A loose bound can have an image that is too large to write.
            ends.or_else(|reason| if reason.is_limit() { Err(reason) } else { Ok(None) })
        };
        let lower = image(lower, Sign::Negative)?.map(|ends| ends.0);
        Ok([lower, image(upper, Sign::Positive)?.map(|ends| ends.1)])
    }
}

impl Context {
    /// If no model has the optimum, finds one that is within `gap` of it, or beyond `1 / gap`.
    fn close_gap(&mut self, problem: &mut Problem, gap: f64) -> Attempt<()> {
        let gap =
            Rat::simplest_from_f64(gap).filter(|gap| !gap.is_zero()).ok_or(Reason::NoOptimum)?;
        let level = match &problem.progress.optimum {
            Optimum::Approached(value) => {
                let low = value.bounds(BOUND_BITS)?.0;
                &low - gap * low.clone().abs().max(Rat::ONE)
            }
            Optimum::Unbounded => Rat::ONE / gap,
            _ => return Ok(()),
        };
        let near = self.comparison(&problem.gain, &level.into(), SignSet::POSITIVE);
        let model = self.decide(&[&problem.roots[..], &[near]].concat())?;
        problem.progress.model = Some(model.ok_or(Reason::InvalidModel)?);
        Ok(())
    }
}

fn floats([lower, upper]: &Bounds) -> [f64; 2] {
    let float =
        |end: &Option<Rat>, infinity| end.as_ref().map_or(infinity, |end| end.to_f64().value());
    [float(lower, f64::NEG_INFINITY), float(upper, f64::INFINITY)]
}
