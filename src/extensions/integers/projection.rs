//! Eliminates integers from a condition: Cooper's method, with floors in its test points (Weispfenning).
//!
//! A variable is first brought out of all floors. Then the least solution is at the ceiling of a lower bound. A real
//! that is in no floor goes the same way, with test points at and just above its lower bounds (Loos and Weispfenning).

use dashu_base::{Abs, Signed};
use itertools::Itertools;

use super::conditions::{Atom, Condition};
use super::floors::{
    Floors, common_denominator, inverse_numerator, minus, negated, number, part, plus, shifted,
    split,
};
use crate::algebra::{Int, Rat, Sign, SignSet};
use crate::budget::spend;
use crate::extensions::tuning::{MOST_CASES_OF_STEP, MOST_DEPTH, MOST_DISTRIBUTED};
use crate::term::{Attempt, LinearForm, Reason, Sort, TermId};

/// States that some values of the `variables` make `condition` true.
pub fn exists(
    floors: &mut Floors,
    variables: &[TermId],
    condition: Condition,
) -> Attempt<Condition> {
    let (mut condition, mut variables) = (condition.simplified()?, variables.to_vec());
    loop {
        spend(10 * variables.len() * condition.atoms().count())?;
        let cost = |&variable: &TermId| Projection { floors, variable, depth: 0 }.cost(&condition);
        let Some(cheapest) = variables.iter().map(cost).position_min() else {
            return Ok(condition);
        };
        let variable = variables.remove(cheapest);
        condition = Projection { floors, variable, depth: 0 }.project(condition)?;
    }
}

/// The elimination of one variable.
struct Projection<'a, 'b> {
    floors: &'a mut Floors<'b>,
    variable: TermId,
    depth: usize,
}

/// Integers among which a solution is if there is one: from one of the `starts` to `width` above it.
struct Windows {
    starts: Vec<LinearForm>,
    width: Rat,
}

impl Projection<'_, '_> {
    fn is_integer(&self) -> bool {
        self.floors.terms.sort(self.variable) == Sort::Int
    }

    /// The floors in `atom` that hold the variable, at its top.
    fn floors_in(&self, atom: &Atom) -> impl Iterator<Item = TermId> {
        atom.sum.keys().copied().filter(|&term| self.floors.hides(term, self.variable))
    }

    fn is_in_floor(&self, atom: &Atom) -> bool {
        self.floors_in(atom).next().is_some()
    }

    fn occurs(&self, atom: &Atom) -> bool {
        atom.sum.contains_key(&self.variable) || self.is_in_floor(atom)
    }

    /// What the variable is compared with, and how, if it occurs and is in no floor.
    fn solved(&self, atom: &Atom) -> Option<(LinearForm, SignSet)> {
        let factor = atom.sum.get(&self.variable).filter(|_| !self.is_in_floor(atom))?;
        let root = split(&atom.form(), self.variable).1.scaled(&(Rat::NEG_ONE / factor));
        Some((root, if factor.is_negative() { -atom.signs } else { atom.signs }))
    }

    /// Reals go first, since integers would leave them in floors. Then equations, and then variables whose elimination makes no floors.
    fn cost(&self, condition: &Condition) -> impl Ord + use<> {
        let atoms = condition.atoms().filter(|atom| self.occurs(atom)).collect_vec();
        let size = |atom: &&Atom| atom.sum.get(&self.variable).cloned().map(Abs::abs);
        let equations =
            atoms.iter().filter(|atom| atom.signs == SignSet::ZERO && !self.is_in_floor(atom));
        let (pivot, hidden) = (
            equations.filter_map(size).min(),
            atoms.iter().filter(|atom| self.is_in_floor(atom)).count(),
        );
        (
            self.is_integer(),
            pivot.is_none(),
            pivot,
            hidden,
            atoms.iter().filter_map(size).max(),
            atoms.len(),
        )
    }

    fn project(&mut self, condition: Condition) -> Attempt<Condition> {
        if self.depth == MOST_DEPTH {
            return Err(Reason::TooLarge);
        }
        let condition = self.inverted(&condition)?.simplified()?;
        let (own, mut parts): (Vec<_>, Vec<_>) = condition
            .conjuncts()
            .into_iter()
            .partition(|part| part.atoms().any(|atom| self.occurs(atom)));
        self.depth += 1;
        match &own[..] {
            [] => {}
            [Condition::Or(cases)] => parts.push(self.by_cases(cases, |_, case| Ok(case.clone()))?),
            _ => parts.push(self.project_conjunction(own)?),
        }
        self.depth -= 1;
        Ok(Condition::all(parts).simplified()?)
    }

    /// The disjunction of the projections of some cases. It is looked at now and then, since it may be true early.
    fn by_cases<T>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut condition: impl FnMut(&mut Self, T) -> Attempt<Condition>,
    ) -> Attempt<Condition> {
        let mut found = Vec::new();
        for (case, count) in cases.into_iter().zip(1usize..) {
            let case = condition(self, case)?;
            found.push(self.project(case)?);
            if count.is_power_of_two() {
                found = vec![Condition::any(found).simplified()?];
            }
            if found.last() == Some(&Condition::truth(true)) {
                break;
            } else if count > MOST_CASES_OF_STEP {
                return Err(Reason::TooLarge);
            }
        }
        Ok(Condition::any(found))
    }

    fn substitute(
        &mut self,
        condition: &Condition,
        old: TermId,
        value: &LinearForm,
    ) -> Attempt<Condition> {
        let floors = &mut *self.floors;
        condition.map_atoms(&mut |atom| {
            if !atom.sum.keys().any(|&term| term == old || floors.hides(term, old)) {
                return Ok(Condition::Atom(atom.clone()));
            }
            let form = floors.substitute(&atom.form(), old, value)?;
            floors.has_sign(&form, atom.signs)
        })
    }

    /// If the variable is in just one floor of `atom`: its argument, the signs, and what the floor is compared with.
    fn floor_comparison(&self, atom: &Atom) -> Option<(LinearForm, SignSet, LinearForm)> {
        let floor = self.floors_in(atom).exactly_one().ok()?;
        let (factor, rest) = split(&atom.form(), floor);
        let signs = if factor.is_negative() { -atom.signs } else { atom.signs };
        Some((self.floors.argument(floor)?.clone(), signs, rest.scaled(&(Rat::NEG_ONE / factor))))
    }

    /// Turns each comparison of a floor of the variable into one of its argument.
    fn inverted(&mut self, condition: &Condition) -> Attempt<Condition> {
        condition.map_atoms(&mut |atom| {
            spend(10 + 2 * atom.sum.len())?;
            if let Some((argument, signs, level)) = self.floor_comparison(atom)
                && let (slope, level) = split(&level, self.variable)
                && slope.is_int()
            {
                let argument = plus(&argument, &-slope, &part(self.variable));
                let plainer = self.floors.compare_floor(&argument, signs, &level)?;
                return self.inverted(&plainer);
            }
            Ok(Condition::Atom(atom.clone()))
        })
    }

    /// The variable occurs in each of the `conjuncts`.
    fn project_conjunction(&mut self, mut conjuncts: Vec<Condition>) -> Attempt<Condition> {
        let atoms = conjuncts.iter().filter_map(Condition::as_atom);
        let roots =
            atoms.filter_map(|atom| self.solved(atom)).filter(|root| root.1 == SignSet::ZERO);
        let whole = Condition::all(conjuncts.clone());
        if let Some((root, _)) = roots.min_by_key(|root| common_denominator(root.0.parts.values()))
        {
            let rest = self.substitute(&whole, self.variable, &root)?;
            let is_whole = self.is_integer().then(|| self.floors.is_integer(&root)).transpose()?;
            return Ok(Condition::all(is_whole.into_iter().chain([rest])));
        }
        if let Some(solved) = self.without_congruence(&conjuncts)? {
            return self.project(solved);
        }
        if let Some(at) = conjuncts.iter().position(|part| matches!(part, Condition::Or(_)))
            && whole.case_count() <= MOST_DISTRIBUTED
        {
            let cases = conjuncts.swap_remove(at).disjuncts();
            return self.by_cases(cases, |_, case| {
                Ok(Condition::all(conjuncts.iter().cloned().chain([case])))
            });
        }
        let parts = whole.atoms().flat_map(|atom| atom.sum.keys());
        let floors = parts.flat_map(|&term| self.floors.around(term, self.variable));
        match &floors.sorted().dedup().collect_vec()[..] {
            [] => self.at_test_points(&whole),
            floors => self.without_floor(&conjuncts, floors),
        }
    }

    /// Solves an equation `⌊p x / k + a⌋ = p x / k + b` for `x` modulo `k`. The variable then counts the periods.
    fn without_congruence(&mut self, conjuncts: &[Condition]) -> Attempt<Option<Condition>> {
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let Some((argument, SignSet::ZERO, level)) =
                conjunct.as_atom().and_then(|atom| self.floor_comparison(atom))
            else {
                continue;
            };
            let (fraction, (slope, offset)) =
                (minus(&argument, &level), split(&level, self.variable));
            if fraction
                .parts
                .keys()
                .any(|&term| term == self.variable || self.floors.hides(term, self.variable))
            {
                continue;
            }
            let numerator = offset.scaled(&common_denominator([&slope]));
            let value = self.residue_class(&slope, &numerator)?;
            let others = Condition::all([&conjuncts[..at], &conjuncts[at + 1..]].concat());
            return Ok(Some(Condition::all([
                self.floors.is_integer(&numerator)?,
                self.floors.is_fraction(fraction)?,
                self.substitute(&others, self.variable, &value)?,
            ])));
        }
        Ok(None)
    }

    /// The integers `x` for which `k` divides `p x + ⌊offset⌋`, where `slope` is `p / k`, as a form in the variable.
    fn residue_class(&mut self, slope: &Rat, offset: &LinearForm) -> Attempt<LinearForm> {
        let period = common_denominator([slope]);
        let start = self.floors.floor(offset)?.scaled(&(-inverse_numerator(slope) / &period));
        Ok(plus(&self.floors.fraction(&start), &Rat::ONE, &part(self.variable)).scaled(&period))
    }

    /// Takes the variable out of the innermost of the `floors`, by cases on its value or on the residue of its argument.
    fn without_floor(&mut self, conjuncts: &[Condition], floors: &[TermId]) -> Attempt<Condition> {
        let whole = Condition::all(conjuncts.iter().cloned());
        let argument = self.floors.argument(floors[0]).expect("it is a floor").clone();
        let (slope, offset) = split(&argument, self.variable);
        let period = common_denominator([&slope]);
        let upto = |last: Int| {
            std::iter::successors(Some(Int::ZERO), |at| Some(at + 1))
                .take_while(move |at| *at <= last)
        };
        if let Some(Windows { starts, width }) = self.windows(conjuncts, floors)?
            && let steps = (&width * slope.clone().abs()).ceil()
            && Rat::from((&steps + 1) * starts.len()) < period
        {
            let cases =
                starts.iter().flat_map(|start| upto(steps.clone()).map(move |step| (start, step)));
            return self.by_cases(cases, |own, (start, step)| {
                let inside =
                    minus(&part(own.variable), start).scaled(&(Rat::ONE / (&width + Rat::ONE)));
                let first = own.floors.floor(&plus(&offset, &slope, start))?;
                let value = shifted(first, if slope.is_negative() { -step } else { step });
                Ok(Condition::all([
                    own.floors.is_fraction(inside)?,
                    own.floors.is_fraction(minus(&argument, &value))?,
                    own.substitute(&whole, floors[0], &value)?,
                ]))
            });
        }
        // With such an offset, the remainder is a number in each case.
        let mut offset = offset.scaled(&period);
        if !self.floors.fraction(&offset).parts.is_empty() {
            offset = number(Rat::ZERO);
        }
        self.by_cases(upto(period.floor() - 1), |own, residue| {
            let value = own.residue_class(&slope, &shifted(offset.clone(), -residue))?;
            own.substitute(&whole, own.variable, &value)
        })
    }

    /// Between two bounds at a constant distance; or, if all but the bounds is periodic, for one period beside a bound.
    fn windows(&mut self, conjuncts: &[Condition], floors: &[TermId]) -> Attempt<Option<Windows>> {
        let (mut lower, mut upper, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match conjunct
                .as_atom()
                .filter(|atom| atom.is_inequality())
                .and_then(|atom| self.solved(atom))
            {
                Some((root, signs)) if signs.contains(Sign::Positive) => lower.push((root, signs)),
                Some((root, signs)) => upper.push((root, signs)),
                None => others.push(conjunct.clone()),
            }
        }
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        for (root, signs) in &lower {
            starts.push(self.first_integer(root, *signs)?);
        }
        for (root, signs) in &upper {
            ends.push(negated(&self.first_integer(&negated(root), *signs)?));
        }
        let pairs = lower.iter().zip(&starts).cartesian_product(&upper);
        let narrowest = pairs
            .filter(|((low, _), high)| low.0.parts == high.0.parts)
            .map(|((low, start), high)| Windows {
                starts: vec![start.clone()],
                width: (&high.0.constant - &low.0.constant).floor().max(Int::ZERO).into(),
            })
            .min_by_key(|windows| windows.width.clone());
        let slopes = floors
            .iter()
            .filter_map(|&floor| self.floors.argument(floor)?.parts.get(&self.variable));
        let (period, others) = (common_denominator(slopes), Condition::all(others));
        let (next, width) = (shifted(part(self.variable), period.clone()), period - Rat::ONE);
        if narrowest.as_ref().is_some_and(|windows| windows.width <= width)
            || self.substitute(&others, self.variable, &next)?
                != self.substitute(&others, self.variable, &part(self.variable))?
        {
            return Ok(narrowest);
        }
        let ends = ends.into_iter().map(|end| shifted(end, -&width)).collect_vec();
        let starts =
            [starts, ends].into_iter().filter(|side| !side.is_empty()).min_by_key(Vec::len);
        Ok(Some(Windows { starts: starts.unwrap_or_else(|| vec![number(Rat::ZERO)]), width }))
    }

    /// The least integer that is at least `root`, or above it if `signs` exclude zero.
    fn first_integer(&mut self, root: &LinearForm, signs: SignSet) -> Attempt<LinearForm> {
        match signs.contains(Sign::Zero) {
            true => self.floors.ceiling(root),
            false => Ok(shifted(self.floors.floor(root)?, 1)),
        }
    }

    /// The variable is in no floor. The test points are on the side that has fewer.
    fn at_test_points(&mut self, condition: &Condition) -> Attempt<Condition> {
        let roots = condition.atoms().filter_map(|atom| self.solved(atom)).collect_vec();
        let count = |sign| roots.iter().filter(|root| root.1.contains(sign)).count();
        if count(Sign::Positive) > count(Sign::Negative) {
            let mirrored =
                self.substitute(condition, self.variable, &negated(&part(self.variable)))?;
            return self.at_lower_bounds(&mirrored);
        }
        self.at_lower_bounds(condition)
    }

    /// `condition` at the first value that is at least `root`, or above it if `signs` exclude zero.
    fn at_point(
        &mut self,
        condition: &Condition,
        (root, signs): &(LinearForm, SignSet),
    ) -> Attempt<Condition> {
        if self.is_integer() {
            let point = self.first_integer(root, *signs)?;
            return self.substitute(condition, self.variable, &point);
        } else if signs.contains(Sign::Zero) {
            return self.substitute(condition, self.variable, root);
        }
        condition.map_atoms(&mut |atom| {
            let Some((other, own)) = self.solved(atom) else {
                return Ok(Condition::Atom(atom.clone()));
            };
            match [Sign::Negative, Sign::Positive].map(|sign| own.contains(sign)) {
                [true, false] => self.floors.has_sign(&minus(root, &other), SignSet::NEGATIVE),
                [false, true] => self.floors.has_sign(&minus(root, &other), SignSet::NONNEGATIVE),
                [truth, _] => Ok(Condition::truth(truth)),
            }
        })
    }

    fn at_lower_bounds(&mut self, condition: &Condition) -> Attempt<Condition> {
        let atoms = condition.atoms().sorted().dedup().filter_map(|atom| self.solved(atom));
        let points = atoms
            .filter(|own| !matches!(own.1, SignSet::NEGATIVE | SignSet::NONPOSITIVE))
            .collect_vec();
        let far_below = condition.map_atoms(&mut |atom| -> Attempt<_> {
            let truth = self
                .solved(atom)
                .map(|(_, signs)| Condition::truth(signs.contains(Sign::Negative)));
            Ok(truth.unwrap_or_else(|| Condition::Atom(atom.clone())))
        })?;
        let conjuncts = condition.clone().conjuncts();
        let bound =
            |part: &Condition| self.solved(part.as_atom().filter(|atom| atom.is_inequality())?);
        if conjuncts.iter().all(|part| bound(part).is_some()) {
            // Each lower bound must be below each upper one (Fourier and Motzkin).
            let is_upper =
                |part: &Condition| bound(part).is_some_and(|own| own.1.contains(Sign::Negative));
            let upper = Condition::all(conjuncts.into_iter().filter(is_upper));
            let pairs = points.iter().map(|point| self.at_point(&upper, point));
            return Ok(Condition::all(pairs.collect::<Attempt<Vec<_>>>()?));
        }
        self.by_cases([None].into_iter().chain(points.iter().map(Some)), |own, point| match point {
            Some(point) => own.at_point(condition, point),
            None => Ok(far_below.clone()),
        })
    }
}
