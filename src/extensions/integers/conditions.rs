//! Formulas over linear forms in negation normal form, and their simplification in context (Dolzmann and Sturm).

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Not;
use std::rc::Rc;

use itertools::Itertools;

use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::term::{LinearForm, TermId};

/// The values that a sum can take.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Values {
    Reals,
    Integers,
    /// The integers between these ends, for a remainder.
    Between(Rc<[Rat; 2]>),
}

/// States that the sign of `sum - bound` is in `signs`. The coefficients are coprime integers, and the first is
/// positive. Among integers no inequality is strict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub sum: Rc<BTreeMap<TermId, Rat>>,
    pub bound: Rat,
    pub signs: SignSet,
    pub values: Values,
}

impl Atom {
    pub fn form(&self) -> LinearForm {
        LinearForm { parts: BTreeMap::clone(&self.sum), constant: -&self.bound }
    }

    pub fn is_inequality(&self) -> bool {
        self.signs != -self.signs
    }

    /// Whether it can hold together with `others`, which have the same sum. It is tried at and beside each bound.
    fn is_possible_with(&self, others: &[&Atom]) -> Interruptible<bool> {
        let all = || others.iter().copied().chain([self]);
        let ends = if let Values::Between(ends) = &self.values { &ends[..] } else { &[] };
        for bound in all().map(|atom| &atom.bound).rev().chain(ends) {
            spend(10 * (others.len() + 1))?;
            for side in [Ordering::Equal, Ordering::Less, Ordering::Greater] {
                let (value, side) = match self.values {
                    Values::Reals => (bound.clone(), side),
                    _ => (bound + Rat::from(side as i8), Ordering::Equal),
                };
                if (ends.is_empty() || (ends[0] <= value && value <= ends[1]))
                    && all()
                        .all(|atom| atom.signs.contains(value.cmp(&atom.bound).then(side).into()))
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// A truth, or the tightest atom that says the same, where `others` with the same sum hold.
    fn given(mut self, others: &[&Atom]) -> Interruptible<Condition> {
        if others.is_empty() {
            return Ok(Condition::Atom(self));
        } else if !self.is_possible_with(others)? {
            return Ok(Condition::truth(false));
        } else if !(!self.clone()).is_possible_with(others)? {
            return Ok(Condition::truth(true));
        }
        if [SignSet::NONNEGATIVE, SignSet::NONPOSITIVE].contains(&self.signs) {
            let at_bound = |atom: &Atom| Atom { signs: SignSet::ZERO, ..atom.clone() };
            let step = if self.signs == SignSet::NONNEGATIVE { Rat::ONE } else { Rat::NEG_ONE };
            while self.values != Values::Reals && !at_bound(&self).is_possible_with(others)? {
                self.bound += &step;
            }
            if !(!at_bound(&self)).is_possible_with(&[others, &[&self]].concat())? {
                self.signs = SignSet::ZERO;
            }
        }
        Ok(Condition::Atom(self))
    }
}

impl Not for Atom {
    type Output = Atom;
    fn not(self) -> Atom {
        match self.signs {
            _ if self.values == Values::Reals => Atom { signs: !self.signs, ..self },
            SignSet::NONNEGATIVE => {
                Atom { signs: -self.signs, bound: self.bound - Rat::ONE, ..self }
            }
            SignSet::NONPOSITIVE => {
                Atom { signs: -self.signs, bound: self.bound + Rat::ONE, ..self }
            }
            _ => Atom { signs: !self.signs, ..self },
        }
    }
}

/// No junction has just one operand, or one of its own kind. The truths are the empty ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Atom(Atom),
    /// A formula without the variables that are eliminated has this truth.
    Other(TermId, bool),
    And(Vec<Condition>),
    Or(Vec<Condition>),
}

impl Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        let negations = |parts: Vec<Condition>| parts.into_iter().map(Not::not).sorted().collect();
        match self {
            Condition::Atom(atom) => Condition::Atom(!atom),
            Condition::Other(term, truth) => Condition::Other(term, !truth),
            Condition::And(parts) => Condition::Or(negations(parts)),
            Condition::Or(parts) => Condition::And(negations(parts)),
        }
    }
}

impl Condition {
    pub fn truth(value: bool) -> Condition {
        if value { Condition::And(Vec::new()) } else { Condition::Or(Vec::new()) }
    }

    pub fn all(parts: impl IntoIterator<Item = Condition>) -> Condition {
        let flat = parts.into_iter().flat_map(Condition::conjuncts).collect();
        Condition::junction(flat, Condition::truth(false), Condition::And)
    }

    pub fn any(parts: impl IntoIterator<Item = Condition>) -> Condition {
        let flat = parts.into_iter().flat_map(Condition::disjuncts).collect();
        Condition::junction(flat, Condition::truth(true), Condition::Or)
    }

    fn junction(
        mut parts: Vec<Condition>,
        decisive: Condition,
        join: fn(Vec<Condition>) -> Condition,
    ) -> Condition {
        parts.sort();
        parts.dedup();
        match parts.len() {
            _ if parts.contains(&decisive) => decisive,
            1 => parts.remove(0),
            _ => join(parts),
        }
    }

    pub fn negated_if(self, negate: bool) -> Condition {
        if negate { !self } else { self }
    }

    pub fn conjuncts(self) -> Vec<Condition> {
        if let Condition::And(parts) = self { parts } else { vec![self] }
    }

    pub fn disjuncts(self) -> Vec<Condition> {
        if let Condition::Or(parts) = self { parts } else { vec![self] }
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Condition::Atom(atom) = self { Some(atom) } else { None }
    }

    fn operands(&self) -> &[Condition] {
        if let Condition::And(parts) | Condition::Or(parts) = self { parts } else { &[] }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let mut pending = vec![self];
        let nodes = std::iter::from_fn(move || {
            pending.pop().inspect(|node| pending.extend(node.operands()))
        });
        nodes.filter_map(Condition::as_atom)
    }

    /// The number of disjuncts in the disjunctive normal form.
    pub fn case_count(&self) -> usize {
        let counts = self.operands().iter().map(Condition::case_count);
        match self {
            Condition::Or(_) => counts.fold(0, usize::saturating_add),
            _ => counts.fold(1, usize::saturating_mul),
        }
    }

    pub fn map_atoms<E>(
        &self,
        image: &mut impl FnMut(&Atom) -> Result<Condition, E>,
    ) -> Result<Condition, E> {
        let parts: Vec<_> =
            self.operands().iter().map(|part| part.map_atoms(image)).try_collect()?;
        match self {
            Condition::Atom(atom) => image(atom),
            Condition::Other(..) => Ok(self.clone()),
            Condition::And(_) => Ok(Condition::all(parts)),
            Condition::Or(_) => Ok(Condition::any(parts)),
        }
    }

    pub fn simplified(self) -> Interruptible<Condition> {
        self.given(&[])
    }

    /// An equivalent where the `facts` hold, which are no junctions.
    fn given(self, facts: &[&Condition]) -> Interruptible<Condition> {
        spend(20 + 2 * facts.len() + 20 * self.operands().len())?;
        match self {
            Condition::Atom(atom) => {
                let others = facts.iter().filter_map(|fact| fact.as_atom());
                let others = others.filter(|other| other.sum == atom.sum).collect_vec();
                atom.given(&others)
            }
            Condition::Other(..) if facts.contains(&&self) => Ok(Condition::truth(true)),
            Condition::Other(..) if facts.contains(&&!self.clone()) => Ok(Condition::truth(false)),
            Condition::Other(..) => Ok(self),
            Condition::Or(_) => Ok(!(!self).given(facts)?),
            Condition::And(parts) => conjunction_given(parts, facts),
        }
    }
}

fn conjunction_given(mut parts: Vec<Condition>, facts: &[&Condition]) -> Interruptible<Condition> {
    loop {
        let (clauses, mut literals): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| matches!(part, Condition::Or(_)));
        // An inequality takes in the other atoms of its sum, which then go.
        literals.sort_by_key(|literal| !literal.as_atom().is_some_and(Atom::is_inequality));
        for at in 0..literals.len() {
            let literal = std::mem::replace(&mut literals[at], Condition::truth(true));
            literals[at] = literal.given(&facts.iter().copied().chain(&literals).collect_vec())?;
            if literals[at] == Condition::truth(false) {
                return Ok(Condition::truth(false));
            }
        }
        let known = facts.iter().copied().chain(&literals).collect_vec();
        let clauses: Vec<_> =
            clauses.into_iter().map(|clause| clause.given(&known)).try_collect()?;
        let is_clause = |part: &Condition| matches!(part, Condition::Or(_));
        if clauses.iter().all(|part| is_clause(part) || *part == Condition::truth(true)) {
            return Ok(Condition::all(literals.into_iter().chain([merged(clauses)?])));
        }
        parts = Condition::all(literals.into_iter().chain(clauses)).conjuncts();
    }
}

/// The conjunction of disjunctions, without those that hold another, and with what all share written once.
fn merged(clauses: Vec<Condition>) -> Interruptible<Condition> {
    let clauses = Condition::all(clauses).conjuncts();
    spend(5 * clauses.len() * clauses.len())?;
    let has = |clause: &Condition, part: &Condition| clause.operands().binary_search(part).is_ok();
    let is_weaker = |clause: &Condition, other: &Condition| {
        other.operands().len() < clause.operands().len()
            && other.operands().iter().all(|part| has(clause, part))
    };
    let kept =
        clauses.iter().filter(|clause| !clauses.iter().any(|other| is_weaker(clause, other)));
    let kept = kept.collect_vec();
    let shared = kept.iter().take(1).flat_map(|first| first.operands());
    let shared = shared.filter(|part| kept.iter().all(|clause| has(clause, part))).collect_vec();
    let rests = kept.iter().map(|clause| {
        Condition::any(clause.operands().iter().filter(|part| !shared.contains(part)).cloned())
    });
    let rest = Condition::all(rests);
    Ok(Condition::any(shared.into_iter().cloned().chain([rest])))
}
