//! The search over Tseitin's clauses. The solver's own methods find the conflicts, and only those that the
//! refutation needs are then proved.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refusal;
use super::conflict::{Finding, Prover, Verdict};
use super::logic::Meaning;
use super::recorder::{Origin, Recorder};
use super::replay::{ClauseId, Entry, replay};
use super::splits::Splits;
use super::steps::{Rule, StepId};
use crate::algebra::{Int, Poly, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Node};
use crate::smt::{Assignment, Cdcl, Core, Literal, Proposal, Theory};

/// It can go on after a stop.
pub struct ClauseSearch {
    core: Cdcl,
    theory: Recorder,
    /// The one assumption, which all clauses depend on. The simplex would not cite what holds without one.
    given: Literal,
    /// What the positive literal of each variable stands for.
    formulas: Vec<Formula>,
    literals: FxHashMap<Formula, Literal>,
    /// The formulas that imply their meaning by now.
    encoded: FxHashSet<Formula>,
    /// The clauses of which a candidate must justify one literal.
    roots: Vec<Vec<Formula>>,
    /// The body of each existential formula at its witnesses.
    bodies: FxHashMap<Formula, Formula>,
    has_congruences: bool,
    splits: Splits,
    /// The clauses that are needed, once the core has found that there is no assignment.
    refutation: Option<Vec<(ClauseId, Entry)>>,
    proved: BTreeMap<ClauseId, StepId>,
}

impl ClauseSearch {
    pub fn new(prover: &mut Prover, facts: &[StepId]) -> Interruptible<ClauseSearch> {
        let mut theory = Recorder::default();
        let [truth, given] = [(); 2].map(|()| theory.arithmetic.add_variable());
        let mut search = ClauseSearch {
            core: Cdcl::new(0),
            theory,
            given,
            formulas: vec![Formula::TRUE; 2],
            literals: [(Formula::TRUE, truth)].into_iter().collect(),
            encoded: FxHashSet::default(),
            roots: Vec::new(),
            bodies: FxHashMap::default(),
            has_congruences: false,
            splits: Splits::default(),
            refutation: None,
            proved: BTreeMap::new(),
        };
        Core::<Recorder>::add_clause(&mut search.core, &[truth]);
        let mut roots = facts.to_vec();
        for (meaning, (var, _)) in prover.logic.meanings.clone() {
            for clause in prover.logic.consequences(&meaning)? {
                roots.push(prover.steps.add(clause, Rule::Define(var)));
            }
        }
        roots.into_iter().try_for_each(|root| search.require(prover, root))?;
        search.linearise_cases(prover)?;
        Ok(search)
    }

    /// Where an equation gives a value to a variable, its products are linear. The simplex is told so.
    fn linearise_cases(&mut self, prover: &mut Prover) -> Interruptible<()> {
        let atoms = self.encoded.iter().copied().sorted_unstable();
        let atoms =
            atoms.filter_map(|atom| Some((atom, prover.logic.formulas.as_constraint(atom)?)));
        let atoms = atoms.collect_vec();
        let terms = atoms.iter().flat_map(|(_, constraint)| constraint.poly.terms());
        let products =
            terms.map(|term| &term.monomial).filter(|of| of.total_degree() == 2).unique();
        let users = products.flat_map(|of| of.powers().iter().map(move |power| (power.var, of)));
        let users = users.into_group_map();
        for (equation, Constraint { poly, signs }) in &atoms {
            let (&SignSet::ZERO, true, &[var]) = (signs, poly.is_linear(), &poly.vars()[..]) else {
                continue;
            };
            for cofactor in
                users.get(&var).into_iter().flatten().flat_map(|of| of.divide(&var.into()))
            {
                let multiple = prover.logic.is_zero(&poly.mul(&Poly::term(Int::ONE, cofactor))?);
                self.add(prover, &[!*equation, multiple], Origin::Conflict);
                self.encode(prover, vec![multiple])?;
            }
        }
        Ok(())
    }

    fn require(&mut self, prover: &mut Prover, step: StepId) -> Interruptible<()> {
        let clause = prover.steps[step].clause.clone();
        if !clause.contains(&Formula::TRUE) {
            self.add(prover, &clause, Origin::Step(step));
            self.roots.push(clause.clone());
            self.encode(prover, clause)?;
        }
        Ok(())
    }

    fn literal(&mut self, prover: &Prover, formula: Formula) -> Literal {
        let ClauseSearch { literals, theory: Recorder { arithmetic, .. }, formulas, .. } = self;
        let positive = *literals.entry(formula.positive()).or_insert_with(|| {
            let own = match prover.logic.formulas.as_constraint(formula) {
                Some(constraint) => arithmetic.literal(&constraint),
                None => arithmetic.add_variable(),
            };
            debug_assert_eq!(own, Literal::positive(formulas.len()));
            formulas.push(formula);
            own.negated_if(formula.is_negated())
        });
        positive.negated_if(formula.is_negated())
    }

    fn formula(&self, literal: Literal) -> Formula {
        self.formulas[literal.variable()].negated_if(literal.is_negated())
    }

    fn add(&mut self, prover: &Prover, clause: &[Formula], origin: Origin) {
        let mut clause = clause.iter().map(|&formula| self.literal(prover, formula)).collect_vec();
        clause.push(!self.given);
        Core::<Recorder>::add_clause(&mut self.core, &clause);
        self.theory.log.push((clause, origin));
    }

    fn add_step(&mut self, prover: &mut Prover, clause: Vec<Formula>, rule: Rule) {
        let step = prover.steps.add(clause, rule);
        self.add(prover, &prover.steps[step].clause, Origin::Step(step));
    }

    /// Adds the clauses by which these formulas imply what they mean (Plaisted and Greenbaum).
    fn encode(&mut self, prover: &mut Prover, mut pending: Vec<Formula>) -> Interruptible<()> {
        while let Some(formula) = pending.pop() {
            if !self.encoded.insert(formula) {
                continue;
            }
            let literal = self.literal(prover, formula);
            if self.theory.arithmetic.enforce(literal) {
                Core::<Recorder>::revive(&mut self.core, literal);
            }
            let gate = formula.positive();
            match prover.logic.formulas.node(formula).clone() {
                Node::And(operands) if formula.is_negated() => {
                    let negations = operands.iter().map(|&operand| !operand);
                    let clause = negations.clone().chain([gate]).collect();
                    self.add_step(prover, clause, Rule::Gate(gate));
                    pending.extend(negations);
                }
                Node::And(operands) => {
                    for &operand in &operands {
                        self.add_step(prover, vec![!gate, operand], Rule::Gate(gate));
                    }
                    pending.extend(operands);
                }
                Node::Exists(..) if !formula.is_negated() => {
                    let first = Meaning::Witness(formula, 0);
                    let clause = prover.logic.consequences(&first)?.concat();
                    let (body, rule) = (clause[1], Rule::Define(prover.logic.define(first)));
                    self.add_step(prover, clause, rule);
                    self.bodies.insert(formula, body);
                    pending.push(body);
                }
                Node::Atom(_) => {
                    // The simplex knows only bounds.
                    let Constraint { poly, signs } = prover.logic.constraint(formula);
                    if signs == SignSet::NONZERO {
                        let sides = [SignSet::NEGATIVE, SignSet::POSITIVE]
                            .map(|side| prover.logic.formulas.constraint(&poly, side));
                        self.add_step(prover, vec![gate, sides[0], sides[1]], Rule::Cone(vec![]));
                        pending.extend(sides);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// True atoms and universal formulas that imply all roots.
    fn justification(&self, prover: &Prover, assignment: &Assignment) -> Vec<Formula> {
        let holds = |formula: &Formula| {
            assignment.holds(self.literals[&formula.positive()].negated_if(formula.is_negated()))
        };
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        // The choices wait, so that they can take what is needed anyway.
        let (mut choices, mut pending) = (self.roots.clone(), Vec::new());
        choices.sort_by_key(|clause| clause.len() == 1);
        while let Some(clause) = choices.pop() {
            let candidates = clause.into_iter().filter(holds);
            pending.extend(candidates.min_by_key(|formula| !seen.contains(formula)));
            while let Some(formula) = pending.pop() {
                match prover.logic.formulas.node(formula) {
                    _ if !seen.insert(formula) => {}
                    Node::And(operands) if formula.is_negated() => {
                        choices.push(operands.iter().map(|&operand| !operand).collect())
                    }
                    Node::And(operands) => pending.extend(operands),
                    Node::Exists(..) if !formula.is_negated() => {
                        pending.push(self.bodies[&formula])
                    }
                    Node::True => {}
                    _ => found.push(formula),
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// Says that an operation is a function outside its domain too. Tells whether that is news.
    fn add_congruences(&mut self, prover: &mut Prover) -> Interruptible<bool> {
        if self.has_congruences {
            return Ok(false);
        }
        let meanings = prover.logic.meanings.clone();
        let partial = meanings.iter().filter(|(meaning, _)| {
            matches!(meaning, Meaning::Quotient { .. } | Meaning::Undefined(..))
        });
        let before = self.roots.len();
        for [(first, &(v, _)), (second, &(w, _))] in partial.array_combinations() {
            spend(200)?;
            let zeros = match (first, second) {
                (
                    Meaning::Quotient { dividend: a, divisor: b },
                    Meaning::Quotient { dividend: c, divisor: d },
                ) => vec![b.numerator.clone(), d.numerator.clone(), a.excess(c)],
                (Meaning::Undefined(f, a), Meaning::Undefined(g, c)) if f == g => vec![a.excess(c)],
                _ => continue,
            };
            let mut clause = zeros.iter().map(|zero| !prover.logic.is_zero(zero)).collect_vec();
            clause.push(prover.logic.is_zero(&(&Poly::var(v) - &Poly::var(w))));
            let step = prover.steps.add(clause, Rule::Congruence(v, w));
            self.require(prover, step)?;
        }
        self.has_congruences = true;
        Ok(self.roots.len() > before)
    }

    /// Excludes a solution of `atoms` that has a fraction for an integer. Otherwise there is a verdict.
    fn split(&mut self, prover: &mut Prover, atoms: &[Formula]) -> Interruptible<Option<Verdict>> {
        if self.splits.are_too_many() {
            return Ok(Some(Verdict::GaveUp(Refusal::TooLarge("the splits of integers"))));
        }
        let (model, constraints) = (prover.solution(atoms)?, prover.logic.constraints(atoms));
        let found = self.splits.against(&model, &constraints, &prover.logic.integers)?;
        for poly in &found {
            let formulas = &mut prover.logic.formulas;
            let sides = [
                formulas.constraint(poly, SignSet::NONPOSITIVE),
                formulas.constraint(&(poly - &Poly::one()), SignSet::NONNEGATIVE),
            ];
            let step = prover.steps.add(sides, Rule::Split(poly.clone()));
            self.require(prover, step)?;
            self.splits.note(poly);
        }
        Ok(found.is_empty().then_some(Verdict::Satisfiable))
    }

    pub fn run(&mut self, prover: &mut Prover) -> Interruptible<Verdict> {
        while self.refutation.is_none() {
            let Proposal::Assignment(assignment) =
                self.core.solve(&mut self.theory, &[self.given])?
            else {
                let found = replay(self.theory.variable_count(), &self.theory.log, self.given)?;
                self.refutation = Some(found.expect("the log has every clause of the core"));
                break;
            };
            let literals = self.justification(prover, &assignment);
            spend(10 * self.formulas.len())?;
            let (atoms, universals): (Vec<Formula>, Vec<Formula>) =
                literals.iter().partition(|&&literal| prover.logic.quantifier(literal).is_none());
            let verdict = match prover.examine(&atoms)? {
                Finding::Core(core) => {
                    self.add(
                        prover,
                        &core.into_iter().map(|of| !of).collect_vec(),
                        Origin::Conflict,
                    );
                    continue;
                }
                Finding::Settled(Verdict::Satisfiable) if !universals.is_empty() => {
                    prover.refute_quantified(&literals)?
                }
                Finding::Settled(verdict) => verdict,
            };
            match verdict {
                Verdict::Refuted(step) => {
                    self.add(prover, &prover.steps[step].clause, Origin::Step(step))
                }
                Verdict::Satisfiable if self.add_congruences(prover)? => {}
                Verdict::Satisfiable if !prover.logic.integers.is_empty() => {
                    match self.split(prover, &atoms)? {
                        Some(Verdict::Satisfiable) if !universals.is_empty() => {
                            let what = "an answer that rests on integers in a universal formula";
                            return Ok(Verdict::GaveUp(Refusal::unsupported(what)));
                        }
                        Some(verdict) => return Ok(verdict),
                        None => {}
                    }
                }
                other => return Ok(other),
            }
        }
        self.prove(prover)
    }

    /// Makes a step of each clause of the refutation.
    fn prove(&mut self, prover: &mut Prover) -> Interruptible<Verdict> {
        for (id, entry) in self.refutation.iter().flatten().skip(self.proved.len()) {
            let clause = entry.literals.iter().map(|&literal| self.formula(literal));
            let step = match entry.origin {
                Origin::Step(step) => step,
                Origin::Learnt => {
                    let hints = entry.hints.iter().map(|hint| self.proved[hint]).collect();
                    prover.steps.add(clause, Rule::Rup(hints))
                }
                Origin::Conflict => match prover.refute(clause.map(|of| !of).collect())? {
                    Verdict::Refuted(step) => step,
                    other => return Ok(other),
                },
            };
            self.proved.insert(*id, step);
        }
        Ok(Verdict::Refuted(*self.proved.values().next_back().expect("the empty clause is last")))
    }
}
