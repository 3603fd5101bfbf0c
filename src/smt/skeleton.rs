//! The Boolean structure of a formula: its clauses, and the atoms that an assignment relies on.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::abstraction::Abstraction;
use super::literal::{Assignment, Literal};
use crate::algebra::Poly;
use crate::budget::{DeferredDrop, Interruptible, charge, spend};
use crate::formula::{BoolVar, Constraint, Formula, Formulas, Model, Node};

/// What the positive literal of a variable stands for.
#[derive(Debug)]
enum Gate {
    /// A Boolean variable, or a variable that the formula does not know.
    Input,
    Atom(Constraint),
    And(Vec<Literal>),
    Xor([Literal; 2]),
    Ite([Literal; 3]),
}

#[derive(Clone, Copy, Debug)]
pub struct ClauseId(usize);

/// Formulas as gates over the variables of an [`Abstraction`]. Operands are older than their gate.
///
/// A gate is defined for good, but counts only while a clause or an assumption needs it.
#[derive(Debug, Default)]
pub struct Skeleton {
    gates: DeferredDrop<Vec<Gate>>,
    literals: DeferredDrop<FxHashMap<Formula, Literal>>,
    /// A retired one has no literals.
    clauses: DeferredDrop<Vec<Vec<Literal>>>,
    inputs: Vec<(BoolVar, Literal)>,
    /// The polynomials of the atoms, oldest first.
    pub polys: Vec<Poly>,
    /// For each literal, how many clauses, assumptions and needed gates can rest on its truth.
    uses: Vec<u32>,
    needed: usize,
}

impl Skeleton {
    /// Gives `abstraction` a clause for each formula, with a literal for each operand if it is a disjunction.
    pub fn add_clauses(
        &mut self,
        formulas: &Formulas,
        clauses: &[Formula],
        abstraction: &mut Abstraction,
    ) -> Interruptible<Vec<ClauseId>> {
        let clauses: Vec<Vec<Formula>> =
            clauses.iter().map(|&clause| disjuncts(formulas, clause)).collect();
        self.encode(formulas, &clauses.concat(), abstraction)?;
        let add = |clause: Vec<Formula>| {
            spend(5)?;
            let clause: Vec<Literal> = clause.into_iter().map(|part| self.look_up(part)).collect();
            clause.iter().for_each(|&literal| self.need(literal, abstraction));
            abstraction.add_clause(&clause);
            self.clauses.push(clause);
            self.needed += 1;
            Ok(ClauseId(self.clauses.len() - 1))
        };
        clauses.into_iter().map(add).collect()
    }

    /// A literal for each formula, which can be assumed until it is [released](Self::release).
    pub fn add_assumptions(
        &mut self,
        formulas: &Formulas,
        roots: &[Formula],
        abstraction: &mut Abstraction,
    ) -> Interruptible<Vec<Literal>> {
        self.encode(formulas, roots, abstraction)?;
        let literals: Vec<Literal> = roots.iter().map(|&root| self.look_up(root)).collect();
        literals.iter().for_each(|&literal| self.need(literal, abstraction));
        Ok(literals)
    }

    /// No model has to satisfy this clause any more. The core keeps it, so it must do no harm there.
    pub fn retire(&mut self, ClauseId(clause): ClauseId, abstraction: &mut Abstraction) {
        let literals = std::mem::take(&mut self.clauses[clause]);
        self.needed -= usize::from(!literals.is_empty());
        literals.into_iter().for_each(|literal| self.release(literal, abstraction));
    }

    pub fn is_alive(&self, ClauseId(clause): ClauseId) -> bool {
        !self.clauses[clause].is_empty()
    }

    /// The number of literals and clauses that count.
    pub fn needed(&self) -> usize {
        self.needed
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The Boolean variables, oldest first.
    pub fn inputs(&self) -> &[(BoolVar, Literal)] {
        &self.inputs
    }

    /// The literal of a formula, if it has one.
    pub fn literal(&self, formula: Formula) -> Option<Literal> {
        Some(self.literals.get(&formula.positive())?.negated_if(formula.is_negated()))
    }

    fn look_up(&self, formula: Formula) -> Literal {
        self.literal(formula).expect("operands are encoded first")
    }

    fn need(&mut self, root: Literal, abstraction: &mut Abstraction) {
        let mut pending: SmallVec<[Literal; 16]> = smallvec![root];
        while let Some(literal) = pending.pop() {
            charge(2);
            self.uses[literal.index()] += 1;
            if self.uses[literal.index()] == 1 {
                self.needed += 1;
                abstraction.enforce(literal);
                self.gates[literal.variable()].rests_on(literal.is_negated(), &mut pending);
            }
        }
    }

    pub fn release(&mut self, root: Literal, abstraction: &mut Abstraction) {
        let mut pending: SmallVec<[Literal; 16]> = smallvec![root];
        while let Some(literal) = pending.pop() {
            charge(2);
            self.uses[literal.index()] -= 1;
            if self.uses[literal.index()] == 0 {
                self.needed -= 1;
                abstraction.release(literal);
                self.gates[literal.variable()].rests_on(literal.is_negated(), &mut pending);
            }
        }
    }

    /// Gives a literal to each node below `roots` that has none.
    fn encode(
        &mut self,
        formulas: &Formulas,
        roots: &[Formula],
        abstraction: &mut Abstraction,
    ) -> Interruptible<()> {
        let (mut needed, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(formula) = pending.pop() {
            spend(4)?;
            if self.literal(formula).is_none() && needed.insert(formula) {
                let (both, same): (&[Formula], &[Formula]) = match formulas.node(formula) {
                    Node::Xor(operands) => (operands, &[]),
                    Node::Ite(operands) => operands.split_at(1),
                    node => (&[], node.children()),
                };
                pending.extend(both.iter().flat_map(|&child| [child, !child]));
                pending.extend(same.iter().map(|child| child.negated_if(formula.is_negated())));
            }
        }
        for node in needed.iter().map(|formula| formula.positive()).sorted_unstable().dedup() {
            spend(15)?;
            // The positive literal is the one that is needed, so that the cores try to do without it.
            let stated = node.negated_if(!needed.contains(&node));
            let literal = self.add_node(formulas, stated, abstraction);
            self.literals.insert(node, literal.negated_if(stated.is_negated()));
        }
        Ok(())
    }

    /// The literal of a formula whose children have theirs.
    fn add_node(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        abstraction: &mut Abstraction,
    ) -> Literal {
        if let Some(Constraint { poly, signs }) = formulas.as_constraint(formula) {
            let literal = abstraction.theory.literal(&Constraint { poly: poly.clone(), signs });
            let signs = if literal.is_negated() { !signs } else { signs };
            self.polys.push(poly.clone());
            self.set_gate(literal, Gate::Atom(Constraint { poly, signs }));
            return literal;
        }
        if let Some(truth) = formula.as_constant() {
            self.set_gate(Literal::TRUE, Gate::Input);
            return Literal::TRUE.negated_if(!truth);
        }
        let output = abstraction.theory.add_variable();
        let child = |child: Formula| self.look_up(child);
        let gate = match formulas.node(formula) {
            Node::Bool(var) => {
                self.inputs.push((*var, output));
                Gate::Input
            }
            Node::And(operands) => Gate::And(operands.iter().copied().map(child).collect()),
            Node::Xor(operands) => Gate::Xor(operands.map(child)),
            Node::Ite(operands) => Gate::Ite(operands.map(child)),
            _ => unreachable!("the search gets no quantifier and no indexed root"),
        };
        gate.define(output, abstraction);
        self.set_gate(output, gate);
        output.negated_if(formula.is_negated())
    }

    fn set_gate(&mut self, output: Literal, gate: Gate) {
        let length = self.gates.len().max(output.variable() + 1);
        self.gates.resize_with(length, || Gate::Input);
        self.uses.resize(2 * length, 0);
        self.gates[output.variable()] = gate;
    }

    /// True literals of atoms that make the formula and `assumptions` hold, with what they state.
    /// Where there is a choice, atoms of a low `cost` are taken.
    pub fn justify(
        &self,
        assignment: &Assignment,
        assumptions: &[Literal],
        cost: impl Fn(&Constraint) -> u32,
    ) -> Interruptible<(Vec<Literal>, Vec<Constraint>)> {
        let mut costs = self.costs(assignment, cost)?;
        let mut visited = vec![false; self.gates.len()];
        let mut pending = assumptions.to_vec();
        let (units, choices): (Vec<_>, Vec<_>) =
            self.clauses.iter().filter(|clause| !clause.is_empty()).partition(|c| c.len() == 1);
        let mut clauses = units.into_iter().chain(choices);
        let mut atoms = Vec::new();
        while let Some(literal) =
            pending.pop().or_else(|| cheapest(clauses.next()?.iter().copied(), assignment, &costs))
        {
            spend(4)?;
            let variable = literal.variable();
            if !std::mem::replace(&mut visited[variable], true) {
                costs[variable] = 0;
                let truth = assignment.0[variable];
                let literal = Literal::positive(variable).negated_if(!truth);
                atoms.extend(self.gates[variable].statement(truth).map(|atom| (literal, atom)));
                self.support(variable, assignment, &costs, |operand| pending.push(operand));
            }
        }
        atoms.sort_unstable_by_key(|(literal, _)| *literal);
        Ok(atoms.into_iter().unzip())
    }

    /// What it costs to justify the value of each variable.
    fn costs(
        &self,
        assignment: &Assignment,
        cost: impl Fn(&Constraint) -> u32,
    ) -> Interruptible<Vec<u32>> {
        let mut costs: Vec<u32> = Vec::with_capacity(self.gates.len());
        for (variable, gate) in self.gates.iter().enumerate() {
            let literal = Literal::positive(variable).negated_if(!assignment.0[variable]);
            if self.uses[literal.index()] == 0 {
                // No justification rests on this value.
                costs.push(0);
                continue;
            }
            spend(4)?;
            let mut sum = gate.statement(assignment.0[variable]).map_or(0, |atom| cost(&atom));
            self.support(variable, assignment, &costs, |operand| {
                sum = sum.saturating_add(costs[operand.variable()]);
            });
            costs.push(sum);
        }
        Ok(costs)
    }

    /// Visits operands whose values fix that of a variable.
    fn support(
        &self,
        variable: usize,
        assignment: &Assignment,
        costs: &[u32],
        visit: impl FnMut(Literal),
    ) {
        match &self.gates[variable] {
            Gate::Input | Gate::Atom(_) => {}
            Gate::And(operands) if assignment.0[variable] => {
                operands.iter().copied().for_each(visit)
            }
            Gate::And(operands) => {
                let negations = operands.iter().map(|&operand| !operand);
                cheapest(negations, assignment, costs).into_iter().for_each(visit);
            }
            Gate::Xor(operands) => operands.iter().copied().for_each(visit),
            &Gate::Ite([condition, then, otherwise]) => {
                let branch = if assignment.holds(condition) { then } else { otherwise };
                [condition, branch].into_iter().for_each(visit);
            }
        }
    }

    /// The variables up to its last gate. They mean the same in each encoding of the formula.
    pub fn variable_count(&self) -> usize {
        self.gates.len()
    }

    /// The polynomial of a literal that is an atom of the formula.
    pub fn poly(&self, literal: Literal) -> Option<&Poly> {
        let Gate::Atom(atom) = self.gates.get(literal.variable())? else { return None };
        Some(&atom.poly)
    }

    /// `reals` with the values of the Boolean variables.
    pub fn complete(&self, mut reals: Model, assignment: &Assignment) -> Model {
        let truths = self.inputs.iter().filter(|&&(_, literal)| assignment.holds(literal));
        truths.for_each(|&(var, _)| reals.set_bool(var, true));
        reals
    }
}

impl Gate {
    /// What an atom with this truth value states.
    fn statement(&self, truth: bool) -> Option<Constraint> {
        let Gate::Atom(Constraint { poly, signs }) = self else { return None };
        Some(Constraint { poly: poly.clone(), signs: if truth { *signs } else { !*signs } })
    }

    /// Lists the literals on which the truth of its output can rest, or that of the negation.
    fn rests_on(&self, is_negated: bool, literals: &mut impl Extend<Literal>) {
        let alike = |operand: &Literal| operand.negated_if(is_negated);
        match self {
            Gate::Input | Gate::Atom(_) => {}
            Gate::And(operands) => literals.extend(operands.iter().map(alike)),
            &Gate::Xor([a, b]) => literals.extend([a, !a, b, !b]),
            Gate::Ite([condition, then, otherwise]) => {
                literals.extend([*condition, !*condition, alike(then), alike(otherwise)])
            }
        }
    }

    /// Adds Tseitin's clauses.
    fn define(&self, output: Literal, abstraction: &mut Abstraction) {
        let (condition, then, otherwise) = match *self {
            Gate::Input | Gate::Atom(_) => return,
            Gate::And(ref operands) => {
                operands.iter().for_each(|&operand| abstraction.add_clause(&[!output, operand]));
                let negations = operands.iter().map(|&operand| !operand);
                return abstraction.add_clause(&negations.chain([output]).collect::<Vec<_>>());
            }
            Gate::Xor([a, b]) => (a, !b, b),
            Gate::Ite([condition, then, otherwise]) => (condition, then, otherwise),
        };
        for (case, value) in [(condition, then), (!condition, otherwise)] {
            abstraction.add_clause(&[!case, !value, output]);
            abstraction.add_clause(&[!case, value, !output]);
        }
    }
}

/// The operands of a disjunction, or else the formula itself. Nested ones stay, as they may be shared.
pub fn disjuncts(formulas: &Formulas, formula: Formula) -> Vec<Formula> {
    match formulas.node(formula) {
        Node::And(operands) if formula.is_negated() => operands.iter().map(|&part| !part).collect(),
        _ => vec![formula],
    }
}

fn cheapest(
    literals: impl Iterator<Item = Literal>,
    assignment: &Assignment,
    costs: &[u32],
) -> Option<Literal> {
    literals.filter(|&l| assignment.holds(l)).min_by_key(|literal| costs[literal.variable()])
}
