//! Splits the denial of a claim into cases, until the atoms of each conflict.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::argument::{Argument, Case, Explanation, Lemma};
use super::identity::known_signs;
use super::lemmas::{at_once, in_steps};
use super::problem::{Problem, parts};
use super::tuning::{MOST_CASES, MOST_FACTS, MOST_NODES, WHOLE_WORK};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Constraint, Formula, Node};
use crate::proof::Refusal;
use crate::proof::conflict::{Finding, Prover, Verdict};
use crate::proof::logic::Logic;
use crate::term::{TermId, Terms};

/// For a `claim` that is known to follow from the assumptions. `None` if no short proof is found.
pub fn explain(
    terms: &Terms,
    assumptions: &[TermId],
    claim: TermId,
) -> Result<Option<Explanation>, Refusal> {
    let Problem { logic, unknowns, facts, denial } = Problem::new(terms, assumptions, claim)?;
    let nodes = logic.formulas.descendants(&facts);
    // A bound variable will stand for a witness, so no two quantifiers may share it.
    let mut bound = nodes.iter().filter_map(|&node| logic.quantifier(node)).flat_map(|of| of.0);
    if nodes.len() > MOST_NODES || !bound.all_unique() {
        return Ok(None);
    }
    let mut denials = parts(&logic, denial);
    // An equivalence has no parts that could be concluded.
    let is_indirect = denials.iter().any(|&part| denials.contains(&!part));
    denials.retain(|_| !is_indirect);
    let mut search = Search { denials, prover: Prover::new(logic), cases_left: MOST_CASES };
    let found = with_work_limit(WHOLE_WORK, || search.refute(&facts))?.flatten();
    Ok(found.map(|Refutation { argument, .. }| Explanation {
        formulas: search.prover.logic.formulas,
        unknowns,
        is_indirect,
        argument,
    }))
}

struct Refutation {
    argument: Argument,
    /// The atoms and disjunctions that it rests on, and perhaps more.
    used: FxHashSet<Formula>,
}

struct Search {
    prover: Prover,
    /// The formulas that deny a part of the conclusion.
    denials: FxHashSet<Formula>,
    cases_left: usize,
}

impl Search {
    /// A variable of an existential fact stands for its witness, and a universal fact is not used.
    fn refute(&mut self, facts: &[Formula]) -> Interruptible<Option<Refutation>> {
        let Some(left) = self.cases_left.checked_sub(1) else { return Ok(None) };
        self.cases_left = left;
        let facts = self.opened(facts);
        if facts.contains(&Formula::FALSE) {
            let used = FxHashSet::from_iter([Formula::FALSE]);
            return Ok(Some(Refutation { argument: Argument::Lemmas(Vec::new()), used }));
        }
        let logic = &self.prover.logic;
        let (mut atoms, others): (Vec<_>, Vec<_>) =
            facts.iter().partition(|&&fact| logic.formulas.as_constraint(fact).is_some());
        atoms.sort_by_key(|atom| self.denials.contains(atom));
        let known = logic.constraints(&atoms);
        let core = match self.prover.examine(&atoms)? {
            Finding::Core(core) => core,
            Finding::Settled(Verdict::Refuted(step)) => {
                self.prover.steps[step].clause.iter().map(|&literal| !literal).collect()
            }
            Finding::Settled(_) => {
                let open = others.iter().filter_map(|&fact| self.open_cases(fact, &known, &facts));
                let Some((fact, cases)) = open.min_by_key(|(_, cases)| cases.len()) else {
                    return Ok(None);
                };
                return self.split(&facts, fact, cases);
            }
        };
        let core = atoms.iter().copied().filter(|atom| core.contains(atom)).collect_vec();
        let all = (core.len() < atoms.len() && atoms.len() <= MOST_FACTS).then_some(&atoms[..]);
        if let Some(lemma) = at_once(&mut self.prover, [&core[..]].into_iter().chain(all))? {
            return Ok(Some(self.concluded(vec![lemma])));
        }
        let is_two_sided = |&&atom: &&Formula| {
            known_signs(&self.prover.logic.constraint(atom).poly, &known) == SignSet::NONZERO
        };
        if let Some(&atom) = core.iter().rfind(is_two_sided) {
            let Logic { formulas, .. } = &mut self.prover.logic;
            let poly = formulas.as_constraint(atom).expect("it is an atom").poly;
            let sides =
                [SignSet::NEGATIVE, SignSet::POSITIVE].map(|of| formulas.constraint(&poly, of));
            if self.denials.contains(&atom) {
                self.denials.extend(sides);
            }
            return self.split(&facts, atom, sides.into());
        }
        let lemmas = in_steps(&mut self.prover, &core)?;
        Ok(Some(self.concluded(lemmas)))
    }

    /// The conjuncts, also those under an existential quantifier.
    fn opened(&self, facts: &[Formula]) -> Vec<Formula> {
        let logic = &self.prover.logic;
        let parts = logic.formulas.conjuncts(facts).into_iter().flat_map(|fact| {
            match logic.quantifier(fact).filter(|_| !fact.is_negated()) {
                Some((_, body)) => self.opened(&[body]),
                None => vec![fact],
            }
        });
        parts.unique().collect()
    }

    /// A disjunction of which no case is known to hold, with the cases that no atom of the same polynomial excludes.
    fn open_cases(
        &self,
        fact: Formula,
        known: &[Constraint],
        facts: &[Formula],
    ) -> Option<(Formula, Vec<Formula>)> {
        let formulas = &self.prover.logic.formulas;
        let Node::And(_) = formulas.node(fact) else { return None };
        let cases = formulas.conjuncts(&[!fact]).into_iter().map(|case| !case).collect_vec();
        let is_excluded = |&part: &Formula| {
            let own = formulas.as_constraint(part);
            own.is_some_and(|own| known_signs(&own.poly, known) & own.signs == SignSet::EMPTY)
        };
        let holds = |&case: &Formula| {
            self.opened(&[case]).iter().all(|&part| facts.contains(&part) || is_excluded(&!part))
        };
        let is_open = |&case: &Formula| !self.opened(&[case]).iter().any(is_excluded);
        let open = cases.iter().copied().filter(is_open).collect_vec();
        // If all are excluded, the reader is told why.
        (!cases.iter().any(holds)).then_some((fact, if open.is_empty() { cases } else { open }))
    }

    /// A case whose condition is not used needs no others.
    fn split(
        &mut self,
        facts: &[Formula],
        fact: Formula,
        conditions: Vec<Formula>,
    ) -> Interruptible<Option<Refutation>> {
        let (mut cases, mut used) = (Vec::new(), FxHashSet::from_iter([fact]));
        // Cases may have been excluded by an atom of the same polynomial.
        let excluding = parts(&self.prover.logic, fact);
        let polys = |formula: &Formula| self.prover.logic.formulas.as_constraint(*formula);
        let polys_of_fact = excluding.iter().filter_map(polys).map(|of| of.poly).collect_vec();
        used.extend(
            facts.iter().filter(|of| polys(of).is_some_and(|of| polys_of_fact.contains(&of.poly))),
        );
        let (mut known, has_several) = (facts.to_vec(), conditions.len() > 1);
        for condition in conditions {
            let Some(mut inner) = self.refute(&[&known[..], &[condition]].concat())? else {
                return Ok(None);
            };
            let is_needed = |part: &Formula| inner.used.contains(part) && !facts.contains(part);
            if !self.opened(&[&known[..], &[condition]].concat()).iter().any(is_needed) {
                return Ok(Some(inner));
            }
            // A case that one lemma excludes is a fact for the others.
            if has_several
                && let Argument::Lemmas(lemmas) = &mut inner.argument
                && let [Lemma { premises, conclusion, .. }] = &mut lemmas[..]
            {
                if conclusion.is_none() && premises.contains(&condition) {
                    premises.retain(|&premise| premise != condition);
                    *conclusion = Some(!condition);
                }
                known.extend(conclusion.filter(|&shown| shown == !condition));
            }
            used.extend(inner.used);
            let is_denial = self.denials.contains(&condition);
            cases.push(Case { condition, is_denial, argument: inner.argument });
        }
        let argument = match cases.len() {
            1 => cases.remove(0).argument,
            _ => Argument::Cases(cases),
        };
        Ok(Some(Refutation { argument, used }))
    }

    /// The last lemma concludes a part of the claim, unless an earlier one has denied that.
    fn concluded(&self, mut lemmas: Vec<Lemma>) -> Refutation {
        let used = lemmas.iter().flat_map(|lemma| lemma.premises.clone()).collect();
        if let Some((last, earlier)) = lemmas.split_last_mut()
            && let Some(at) = last.premises.iter().rposition(|of| self.denials.contains(of))
            && earlier.iter().all(|lemma| !lemma.premises.contains(&last.premises[at]))
        {
            last.conclusion = Some(!last.premises.remove(at));
        }
        Refutation { argument: Argument::Lemmas(lemmas), used }
    }
}
