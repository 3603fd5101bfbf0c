//! From terms to conditions, and back.

use dashu_base::{Abs, Signed};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::conditions::{Atom, Condition, Values};
use super::floors::{Floors, PART_WORK, common_denominator, minus, negated, part, plus, shifted};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;
use crate::extensions::tuning::MOST_DEPTH;
use crate::term::{Attempt, Function, LinearForm, Op, Reason, Sort, TermId, Terms, Traits};

/// The terms in `root` that are or hold one of the `variables`.
fn dependents(terms: &Terms, root: TermId, variables: &[TermId]) -> Attempt<FxHashSet<TermId>> {
    let mut found = FxHashSet::from_iter(variables.iter().copied());
    let Some(&oldest) = variables.iter().min() else { return Ok(found) };
    for term in terms.descendants(&[root], |term| term > oldest) {
        spend(10)?;
        if terms.operands(term).iter().any(|operand| found.contains(operand)) {
            found.insert(term);
        }
    }
    Ok(found)
}

/// Reads formulas in which some variables must occur linearly. It fails with [`Reason::NotReal`] where one does not.
pub struct Reader<'a, 'b> {
    floors: &'a mut Floors<'b>,
    variables: &'a [TermId],
    dependents: FxHashSet<TermId>,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn read(
        floors: &'a mut Floors<'b>,
        root: TermId,
        variables: &'a [TermId],
    ) -> Attempt<Condition> {
        let dependents = dependents(floors.terms, root, variables)?;
        Reader { floors, variables, dependents }.condition(root, 0)
    }

    fn condition(&mut self, term: TermId, depth: usize) -> Attempt<Condition> {
        let terms = &*self.floors.terms;
        let (op, operands) = (terms.op(term), terms.shown_operands(term).to_vec());
        spend(PART_WORK * (1 + operands.len()))?;
        let is_dependent = self.dependents.contains(&term);
        match op {
            _ if depth > MOST_DEPTH => return Err(Reason::TooLarge),
            Op::Truth(value) => return Ok(Condition::truth(value)),
            Op::Compare(signs) if is_dependent => return self.comparison(term, signs, depth),
            Op::Compare(signs)
                if terms.sort(operands[0]).is_arithmetic() && !terms.has(term, Traits::PARTIAL) =>
            {
                return self.comparison(term, signs, depth);
            }
            Op::Not => {}
            _ if !is_dependent => return Ok(Condition::Other(term, true)),
            Op::And | Op::Or | Op::Xor | Op::Ite | Op::Pattern => {}
            _ => return Err(Reason::NotReal),
        }
        let parts: Vec<_> =
            operands.iter().map(|&operand| self.condition(operand, depth + 1)).try_collect()?;
        match (op, &parts[..]) {
            (Op::Not, _) => Ok(!Condition::all(parts)),
            (Op::Or, _) => Ok(Condition::any(parts)),
            (Op::Xor, [a, b]) => choice(a, !b.clone(), b.clone()),
            (Op::Ite, [test, a, b]) => choice(test, a.clone(), b.clone()),
            _ => Ok(Condition::all(parts)),
        }
    }

    /// Each `ite` with a variable in it becomes two cases.
    fn comparison(&mut self, term: TermId, signs: SignSet, depth: usize) -> Attempt<Condition> {
        let terms = &mut *self.floors.terms;
        let numbers = terms.descendants(&[term], |own| {
            own == term || (self.dependents.contains(&own) && terms.sort(own) != Sort::Bool)
        });
        if let Some(&ite) = numbers.iter().rfind(|&&own| terms.op(own) == Op::Ite) {
            let operands = terms.operands(ite).to_vec();
            let test = self.condition(operands[0], depth + 1)?;
            let [then, otherwise] = [operands[1], operands[2]].map(|branch| {
                let terms = &mut *self.floors.terms;
                let case = terms.rewrite(term, Traits::PIECEWISE, |_, own| {
                    Ok((own == ite).then_some(branch))
                })?;
                self.dependents.extend(dependents(terms, case, self.variables)?);
                self.condition(case, depth + 1)
            });
            return choice(&test, then?, otherwise?);
        }
        let [left, right] = [0, 1].map(|at| terms.operands(term)[at]);
        let difference = minus(&self.form(left, depth)?, &self.form(right, depth)?);
        self.floors.has_sign(&difference, signs)
    }

    fn form(&mut self, term: TermId, depth: usize) -> Attempt<LinearForm> {
        if depth > MOST_DEPTH {
            return Err(Reason::TooLarge);
        }
        let mut form = LinearForm::of(self.floors.terms, [(term, Rat::ONE)])?;
        for (own, factor) in form.parts.clone() {
            let terms = &*self.floors.terms;
            if let (Op::IntegerQuotient, &[dividend, divisor]) =
                (terms.op(own), terms.operands(own))
                && let Some(divisor) = terms.as_number(divisor).filter(|of| !of.is_zero()).cloned()
            {
                let quotient =
                    self.form(dividend, depth + 1)?.scaled(&(Rat::ONE / divisor.clone().abs()));
                let floor = self.floors.floor(&quotient)?;
                let value = if divisor.is_negative() { negated(&floor) } else { floor };
                form = plus(&form, &factor, &minus(&value, &part(own)));
            } else if self.dependents.contains(&own) && !self.variables.contains(&own) {
                return Err(Reason::NotReal);
            }
        }
        Ok(form)
    }
}

fn choice(test: &Condition, then: Condition, otherwise: Condition) -> Attempt<Condition> {
    let cases = [[test.clone(), then], [!test.clone(), otherwise]].map(Condition::all);
    Ok(Condition::any(cases).simplified()?)
}

impl Floors<'_> {
    pub fn write(&mut self, condition: &Condition) -> Attempt<TermId> {
        let (op, parts) = match condition {
            Condition::Atom(atom) => return self.write_atom(atom),
            &Condition::Other(term, truth) => return Ok(self.terms.negated_if(term, !truth)),
            Condition::And(parts) => (Op::And, parts),
            Condition::Or(parts) => (Op::Or, parts),
        };
        let parts: Vec<_> = parts.iter().map(|own| self.write(own)).try_collect()?;
        Ok(self.terms.junction(op, &parts))
    }

    /// The parts are sorted onto two sides by their signs.
    fn write_atom(&mut self, atom: &Atom) -> Attempt<TermId> {
        spend(5 * PART_WORK * atom.sum.len())?;
        let (mut form, mut signs) = (self.with_remainders(atom.form())?, atom.signs);
        if form.parts.values().all(Rat::is_negative) {
            (form, signs) = (negated(&form), -signs);
        }
        let mut left = form.clone();
        left.parts.retain(|_, factor| factor.is_positive());
        let has_two_sides = left.parts.len() < form.parts.len();
        if has_two_sides && atom.values != Values::Reals && atom.is_inequality() {
            let (step, strict) = match signs {
                SignSet::NONNEGATIVE => (Rat::ONE, SignSet::POSITIVE),
                _ => (Rat::NEG_ONE, SignSet::NEGATIVE),
            };
            if form.constant == -&step {
                (form, signs) = (shifted(form, step), strict);
            }
        }
        let is_left = has_two_sides && form.constant.is_positive();
        left.constant = if is_left { form.constant.clone() } else { Rat::ZERO };
        let sides = [left.term(self.terms)?, minus(&left, &form).term(self.terms)?];
        Ok(self.terms.compare(signs, sides[0], sides[1]))
    }

    /// `form` with a remainder in place of each quotient where that makes it shorter.
    fn with_remainders(&mut self, mut form: LinearForm) -> Attempt<LinearForm> {
        for floor in form.parts.keys().rev().copied().collect_vec() {
            let (Some(argument), Some(factor)) = (self.argument(floor), form.parts.get(&floor))
            else {
                continue;
            };
            let divisor = common_denominator(argument.parts.values());
            let (rest, multiple) =
                (plus(&form, factor, &minus(argument, &part(floor))), factor / divisor);
            if self.has_integer_parts(argument)
                && multiple.is_int()
                && rest.parts.len() + 1 < form.parts.len()
            {
                let operands = self.terms.operands(floor).to_vec();
                form = plus(&rest, &-multiple, &part(self.terms.apply(Function::Mod, &operands)?));
            }
        }
        Ok(form)
    }
}
