//! Refutes constraints in a few variables by dropping one after another: by an equation, by homogeneity,
//! and by moving a variable to where the function is least.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cells::Cell;
use super::enclosure::optional;
use super::expression::{Expr, KernelId, Product};
use super::field::{Constraint, Field, Kernel, X};
use super::reading::{Halt, Reader, Region};
use super::span::Span;
use super::tuning::{CHECK_WORK, DEEPEST_ARGUMENT, MOST_CASES};
use super::writing::Writer;
use crate::algebra::{Rat, Sign, SignSet};
use crate::extensions::extension::Decide;
use crate::numeric::Primitive;
use crate::schedule::Strategy;
use crate::term::{Attempt, Reason, TermId, Terms, within_work};

/// A list of constraints holds at a point if each is defined there, and has one of its signs. The last is the goal.
pub struct Refutation<'a> {
    terms: &'a mut Terms,
    variables: &'a [TermId],
    field: Field,
    checker: Box<dyn Decide>,
    strategy: Strategy,
    /// What the methods that drop no variable have said.
    known: FxHashMap<Vec<Constraint>, Outcome>,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Refuted,
    Satisfiable,
    Open,
}

impl<'a> Refutation<'a> {
    pub fn new(
        terms: &'a mut Terms,
        variables: &'a [TermId],
        checker: Box<dyn Decide>,
        strategy: Strategy,
    ) -> Self {
        Refutation {
            terms,
            variables,
            field: Field::new(),
            checker,
            strategy,
            known: FxHashMap::default(),
        }
    }

    /// Splits `formula` into cases by its comparisons, and refutes each in which it may be true.
    pub fn refutes_formula(&mut self, formula: TermId) -> Attempt<bool> {
        let (mut pending, mut cases) = (vec![Vec::<Constraint>::new()], Vec::new());
        while let Some(case) = pending.pop() {
            let region: Region =
                case.iter().map(|(form, signs)| (form.clone(), Ok(*signs))).collect();
            match Reader::new(self.terms, self.variables, &mut self.field, &region).truth(formula) {
                Ok(false) => {}
                Err(Halt::Unknown(reason)) if reason.is_limit() => return Err(reason),
                Ok(true) | Err(Halt::Unknown(_)) if cases.len() == MOST_CASES => return Ok(false),
                Ok(true) | Err(Halt::Unknown(_)) => cases.push(case),
                Err(Halt::Needs((form, signs))) => {
                    let known = region.get(&form).copied().unwrap_or(Ok(SignSet::ANY))?;
                    let others = case.into_iter().filter(|own| own.0 != form).collect_vec();
                    pending.extend(
                        [signs, !signs].map(|side| with(&others, form.clone(), known & side)),
                    );
                }
            }
        }
        for case in cases {
            if !self.refutes(&case, DEEPEST_ARGUMENT)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn refutes(&mut self, constraints: &[Constraint], depth: usize) -> Attempt<bool> {
        Ok(optional(self.argue(constraints, depth))? == Some(true))
    }

    fn argue(&mut self, constraints: &[Constraint], depth: usize) -> Attempt<bool> {
        let Some(mut given) = self.completed(constraints)? else { return Ok(true) };
        let all = given.clone();
        let Some((goal, signs)) = given.pop() else { return Ok(false) };
        for variable in self.variables_of(&goal) {
            let mut bounds = self.bounds(&given, variable).into_iter();
            if let Some((value, _)) = bounds.find(|bound| bound.1 == SignSet::ZERO) {
                return self.refutes_at(all.iter(), variable, &value, depth);
            }
        }
        if let Some(combined) = self.field.combined_logarithms(&goal, Field::varies)? {
            return self.refutes(&with(&given, combined, signs), depth);
        }
        let outcome = match self.known.get(&all) {
            Some(&outcome) => outcome,
            None => self.outcome(&all)?,
        };
        self.known.insert(all.clone(), outcome);
        if outcome != Outcome::Open || depth == 0 {
            return Ok(outcome == Outcome::Refuted);
        } else if let Some(difference) = self.logarithms_of_sides(&given, &goal)?
            && self.refutes(&with(&given, difference, signs), depth - 1)?
        {
            return Ok(true);
        } else if self.by_homogeneity(&all, depth - 1)? {
            return Ok(true);
        }
        match signs {
            SignSet::NEGATIVE | SignSet::NONPOSITIVE => {
                self.by_least_value(&given, &goal, signs, depth - 1)
            }
            SignSet::POSITIVE | SignSet::NONNEGATIVE => {
                self.by_least_value(&given, &-&goal, -signs, depth - 1)
            }
            _ => Ok(false),
        }
    }

    /// If `goal` is `a - b` with exponentials, and all their factors are positive: `log a - log b`, which has its sign.
    fn logarithms_of_sides(&mut self, given: &[Constraint], goal: &Expr) -> Attempt<Option<Expr>> {
        let (field, kernels) = (&mut self.field, goal.kernels());
        let is_positive = |&kernel: &KernelId| {
            field.is_exp(kernel) || given.contains(&(field.value(kernel), SignSet::POSITIVE))
        };
        let sides = goal.terms().iter().sorted_by_key(|term| term.1).collect_tuple();
        let Some(((b, low), (a, high))) = sides else { return Ok(None) };
        let has_growth = kernels.iter().any(|&kernel| field.is_exp(kernel) && field.varies(kernel));
        if !(has_growth && kernels.iter().all(is_positive) && low * high < Rat::ZERO) {
            return Ok(None);
        }
        Ok(Some(field.log_of_product(&a.over(b))? + field.log(&(-high / low).into())?))
    }

    /// The constraints that vary, each after its domain and once. `None` if that shows a conflict.
    fn completed(&mut self, constraints: &[Constraint]) -> Attempt<Option<Vec<Constraint>>> {
        let mut all: Vec<Constraint> = Vec::new();
        for own in constraints {
            for (function, signs) in self.field.domain(&own.0).into_iter().chain([own.clone()]) {
                let (content, form) = function.primitive();
                let mut signs = if content < Rat::ZERO { -signs } else { signs };
                if self.field.is_constant(&form) {
                    signs = signs & self.field.sign(&form)?.into();
                } else if let Some(earlier) = all.iter_mut().find(|earlier| earlier.0 == form) {
                    signs = signs & earlier.1;
                    earlier.1 = signs;
                } else {
                    all.push((form, signs));
                }
                if signs == SignSet::EMPTY {
                    return Ok(None);
                }
            }
        }
        Ok(Some(all))
    }

    fn variables_of(&self, function: &Expr) -> Vec<KernelId> {
        let kernels = self.field.descendants(function).into_iter();
        kernels.filter(|&kernel| matches!(self.field.kernel(kernel), Kernel::Variable(_))).collect()
    }

    /// By the method for one variable, if the goal has no more, and by a short check.
    fn outcome(&mut self, all: &[Constraint]) -> Attempt<Outcome> {
        if let [variable] = self.variables_of(&all[all.len() - 1].0)[..] {
            let own =
                all.iter().filter(|own| self.variables_of(&own.0) == [variable]).collect_vec();
            match optional(self.holds_on_line(&own, variable))? {
                Some(false) => return Ok(Outcome::Refuted),
                Some(true) if own.len() == all.len() => return Ok(Outcome::Satisfiable),
                _ => {}
            }
        }
        let (mut writer, mut atoms) = (
            Writer { terms: self.terms, variables: self.variables, field: &mut self.field },
            Vec::new(),
        );
        for (function, signs) in all {
            let term = writer.term(function)?;
            atoms.push(writer.terms.has_sign(term, *signs));
        }
        let check =
            within_work(CHECK_WORK, || self.checker.decide(self.terms, &atoms, self.strategy));
        Ok(match optional(check)?.flatten() {
            Some(None) => Outcome::Refuted,
            Some(Some(_)) => Outcome::Satisfiable,
            None => Outcome::Open,
        })
    }

    fn holds_on_line(&mut self, constraints: &[&Constraint], variable: KernelId) -> Attempt<bool> {
        let mut renamed = Vec::new();
        for (function, signs) in constraints {
            renamed.push((self.field.substitute(function, &[(variable, X.into())])?, *signs));
        }
        let cells = self.field.cells(&[Cell::Open(Span::default())], |field, region| {
            renamed.iter().try_fold(true, |all, (function, signs)| {
                Ok(all && field.has_sign(region, function, *signs)?)
            })
        })?;
        cells.into_iter().map(|own| own.1).find(|truth| *truth != Ok(false)).unwrap_or(Ok(false))
    }

    /// If scaling the variables of the goal multiplies it by a positive number, one of them may be taken to be
    /// -1, 0 or 1. The constraints that scaling changes otherwise are left out.
    fn by_homogeneity(&mut self, all: &[Constraint], depth: usize) -> Attempt<bool> {
        let variables = self.variables_of(&all[all.len() - 1].0);
        let exponent = self.field.intern(Kernel::Variable(self.variables.len()))?;
        let scale = self.field.intern(Kernel::Apply(Primitive::Exp, exponent.into()))?;
        let scaled = |&own: &KernelId| {
            (own, Product::power(own, Rat::ONE).times(&Product::power(scale, Rat::ONE)).into())
        };
        let (values, mut kept) = (variables.iter().map(scaled).collect_vec(), Vec::new());
        let mut is_kept = |function: &Expr| -> Attempt<bool> {
            let image = self.field.substitute(function, &values)?;
            let degree = image.exponents(scale).next().unwrap_or_default();
            Ok(image.over(&Product::power(scale, degree)) == *function)
        };
        let mut changed = Vec::new();
        for constraint in all {
            if is_kept(&constraint.0)? { kept.push(constraint) } else { changed.push(constraint) }
        }
        // Each must stay defined.
        let is_changed =
            |own: &Constraint| changed.iter().any(|other| other.0 == own.0.primitive().1);
        kept.retain(|own| !self.field.domain(&own.0).iter().any(is_changed));
        if variables.len() < 2 || kept.last().copied() != all.last() {
            return Ok(false);
        }
        for value in [Rat::ONE, Rat::NEG_ONE, Rat::ZERO] {
            if !self.refutes_at(kept.iter().copied(), variables[0], &value.into(), depth)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// With `value` for `variable`. The domain of each constraint is before it.
    fn refutes_at<'c>(
        &mut self,
        constraints: impl Iterator<Item = &'c Constraint>,
        variable: KernelId,
        value: &Expr,
        depth: usize,
    ) -> Attempt<bool> {
        let mut images = Vec::new();
        for (function, signs) in constraints {
            match self.field.substitute(function, &[(variable, value.clone())]) {
                Err(Reason::OutsideDomain) => return Ok(true),
                image => images.push((image?, *signs)),
            }
        }
        self.refutes(&images, depth)
    }

    /// Refutes that `function` has `signs`, which are those of `< 0` or of `≤ 0`.
    fn by_least_value(
        &mut self,
        given: &[Constraint],
        function: &Expr,
        signs: SignSet,
        depth: usize,
    ) -> Attempt<bool> {
        let (variables, mut anchors) = (self.variables_of(function), [Vec::new(), Vec::new()]);
        for &variable in variables.iter().rev() {
            let slope = self.field.derivative(function, variable)?;
            for factor in self.field.factors(&slope)? {
                anchors[0].extend(
                    optional(self.zero_of(&factor, variable))?.flatten().map(|own| (variable, own)),
                );
            }
            anchors[1]
                .extend(self.bounds(given, variable).into_iter().map(|own| (variable, own.0)));
            let others =
                variables.iter().filter(|&&other| other != variable).map(|&other| other.into());
            for value in others.chain([Expr::ZERO, Expr::one()]) {
                let image =
                    optional(self.field.substitute(function, &[(variable, value.clone())]))?;
                anchors[1].extend(
                    image.is_some_and(|image| image.is_zero()).then_some((variable, value)),
                );
            }
        }
        for (variable, anchor) in anchors.concat().into_iter().unique() {
            let descent = Descent { given, function, signs, variable, anchor: &anchor, depth };
            if optional(self.by_descent(&descent))? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A value of `variable` at which a `function` of two terms may be zero. It is only a candidate.
    fn zero_of(&mut self, function: &Expr, variable: KernelId) -> Attempt<Option<Expr>> {
        let field = &mut self.field;
        let groups =
            function.grouped(|kernel| field.holds(kernel, variable)).into_iter().collect_vec();
        let (power, level) = match &groups[..] {
            [(only, _)] => (only.clone(), Expr::ZERO),
            [(first, a), (second, b)] => (second.over(first), field.div(&-a, b)?),
            _ => return Ok(None),
        };
        let simpler = match power.powers() {
            [] => return Ok(None),
            all if all.iter().all(|own| field.is_exp(own.0)) => {
                &field.log_of_product(&power)? - &field.log(&level)?
            }
            [(kernel, exponent)] => {
                let value = field.power(&level, &(Rat::ONE / exponent))?;
                match field.kernel(*kernel).clone() {
                    Kernel::Variable(_) => return Ok(Some(value)),
                    Kernel::Base(base) => &base - &value,
                    Kernel::Apply(Primitive::Log, argument) => &argument - &field.exp(&value)?,
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        self.zero_of(&simpler, variable)
    }

    /// For each constraint that is linear in `variable` with a rational slope: its zero, and the signs of the
    /// variable minus that.
    fn bounds(&self, given: &[Constraint], variable: KernelId) -> Vec<Constraint> {
        let bound = |(function, signs): &Constraint| {
            let slope = function.terms().get(&Product::power(variable, Rat::ONE))?;
            let zero = &Expr::from(variable) - &function.scaled(&(Rat::ONE / slope));
            (!self.field.depends_on(&zero, variable))
                .then(|| (zero, if *slope < Rat::ZERO { -*signs } else { *signs }))
        };
        given.iter().filter_map(bound).collect()
    }

    /// By the mean value theorem, the function is no greater at the anchor if it rises from there to the point.
    fn by_descent(
        &mut self,
        &Descent { given, function, signs, variable, anchor, depth }: &Descent,
    ) -> Attempt<bool> {
        let (all, values) = (with(given, function.clone(), signs), [(variable, anchor.clone())]);
        let mut domain = self.field.domain(function);
        domain.retain(|own| self.field.depends_on(&own.0, variable));
        // What is known of the other variables, also from two bounds on this one.
        let mut rest = given
            .iter()
            .filter(|own| !self.field.depends_on(&own.0, variable))
            .cloned()
            .collect_vec();
        let bounds = self.bounds(given, variable);
        for (low, high) in itertools::iproduct!(&bounds, &bounds) {
            if low.1.is_subset(SignSet::NONNEGATIVE) && high.1.is_subset(SignSet::NONPOSITIVE) {
                let may_meet = (low.1 & high.1).contains(Sign::Zero);
                rest.push((
                    &high.0 - &low.0,
                    if may_meet { SignSet::NONNEGATIVE } else { SignSet::POSITIVE },
                ));
            }
        }
        let mut at_anchor = self.field.domain(anchor);
        for (own, signs) in &domain {
            // Of the operations that are not analytic at zero, only a root is continuous, and is substituted.
            let image = self.field.substitute(own, &values)?;
            at_anchor.extend((!image.is_zero()).then_some((image, *signs)));
        }
        for (own, signs) in at_anchor {
            if !self.refutes(&with(given, own.clone(), !signs), 0)? {
                return Ok(false);
            }
            rest.push((own, signs));
        }
        let least = self.field.substitute(function, &values)?;
        let slopes = if self.refutes(&with(&rest, least.clone(), signs), depth)? {
            SignSet::NEGATIVE
        } else if signs == SignSet::NONPOSITIVE
            && self.refutes(&with(&rest, least, SignSet::NEGATIVE), depth)?
            && self.refutes_at(all.iter(), variable, anchor, 0)?
        {
            SignSet::NONPOSITIVE
        } else {
            return Ok(false);
        };
        let (distance, slope) =
            (&Expr::from(variable) - anchor, self.field.derivative(function, variable)?);
        for side in [Sign::Positive, Sign::Negative] {
            if self.refutes(&with(given, distance.clone(), side.into()), 0)? {
                continue;
            }
            // The bounds that still hold on the way to the anchor.
            let lasting =
                bounds.iter().filter(|own| own.1.contains(-side) && !own.1.contains(side));
            let lasting = lasting.map(|(zero, signs)| (&Expr::from(variable) - zero, *signs));
            let way = with(
                &rest.iter().cloned().chain(lasting).collect_vec(),
                distance.clone(),
                side.into(),
            );
            let falling = (slope.clone(), if side == Sign::Positive { slopes } else { -slopes });
            for (own, signs) in
                domain.iter().map(|(own, signs)| (own.clone(), !*signs)).chain([falling])
            {
                if !self.refutes(&with(&way, own, signs), depth)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// An attempt to move `variable` to `anchor`, which does not hold it.
struct Descent<'a> {
    given: &'a [Constraint],
    function: &'a Expr,
    signs: SignSet,
    variable: KernelId,
    anchor: &'a Expr,
    depth: usize,
}

fn with(constraints: &[Constraint], function: Expr, signs: SignSet) -> Vec<Constraint> {
    [constraints, &[(function, signs)]].concat()
}
