//! The Boolean structure of a formula: its clauses, and the atoms that an assignment relies on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::Abstraction;
use super::literal::{Assignment, Literal};
use crate::algebra::Poly;
use crate::budget::{DeferredDrop, Interruptible, spend};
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

/// A formula as gates over the variables of an [`Abstraction`]. Operands are older than their gate.
#[derive(Debug, Default)]
pub struct Skeleton {
    gates: DeferredDrop<Vec<Gate>>,
    /// The conjuncts of the formula.
    clauses: DeferredDrop<Vec<Vec<Literal>>>,
    bools: Vec<(BoolVar, Literal)>,
    /// The literals of the formulas that can be assumed.
    pub optional: Vec<Literal>,
}

impl Skeleton {
    /// Gives `abstraction` the clauses of the `required` formulas, and a literal for each `optional` one.
    pub fn encode(
        formulas: &Formulas,
        required: &[Formula],
        optional: &[Formula],
        abstraction: &mut Abstraction,
    ) -> Interruptible<Skeleton> {
        let conjuncts = formulas.conjuncts(required).into_iter();
        let clauses: Vec<Vec<Formula>> = conjuncts.map(|c| disjuncts(formulas, c)).collect();
        let roots: Vec<Formula> = clauses.iter().flatten().chain(optional).copied().collect();
        let nodes = formulas.descendants(&roots);
        let needed = needed_polarities(formulas, &roots, &nodes)?;

        let mut skeleton = Skeleton::default();
        let mut literals: FxHashMap<Formula, Literal> = FxHashMap::default();
        for node in nodes {
            spend(15)?;
            // The positive literal is the one that is needed, so that the cores try to do without it.
            let stated = node.negated_if(!needed.contains(&node));
            let literal = skeleton.add_node(formulas, stated, &literals, abstraction);
            abstraction.enforce(literal);
            if needed.contains(&!stated) {
                abstraction.enforce(!literal);
            }
            literals.insert(node, literal.negated_if(stated.is_negated()));
        }
        for clause in clauses {
            spend(5)?;
            let clause: Vec<Literal> =
                clause.iter().map(|&part| look_up(&literals, part)).collect();
            abstraction.add_clause(&clause);
            skeleton.clauses.push(clause);
        }
        skeleton.optional = optional.iter().map(|&part| look_up(&literals, part)).collect();
        Ok(skeleton)
    }

    /// The literal of a formula whose children have theirs.
    fn add_node(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        literals: &FxHashMap<Formula, Literal>,
        abstraction: &mut Abstraction,
    ) -> Literal {
        if let Some(Constraint { poly, signs }) = formulas.as_constraint(formula) {
            let literal = abstraction.theory.literal(&Constraint { poly: poly.clone(), signs });
            let signs = if literal.is_negated() { !signs } else { signs };
            self.set_gate(literal, Gate::Atom(Constraint { poly, signs }));
            return literal;
        }
        if let Some(truth) = formula.as_constant() {
            self.set_gate(Literal::TRUE, Gate::Input);
            return Literal::TRUE.negated_if(!truth);
        }
        let output = abstraction.theory.add_variable();
        let child = |child: Formula| look_up(literals, child);
        let gate = match formulas.node(formula) {
            Node::Bool(var) => {
                self.bools.push((*var, output));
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
        let (units, choices): (Vec<_>, Vec<_>) = self.clauses.iter().partition(|c| c.len() == 1);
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
        self.bools
            .iter()
            .for_each(|&(var, literal)| reals.set_bool(var, assignment.holds(literal)));
        reals
    }
}

impl Gate {
    /// What an atom with this truth value states.
    fn statement(&self, truth: bool) -> Option<Constraint> {
        let Gate::Atom(Constraint { poly, signs }) = self else { return None };
        Some(Constraint { poly: poly.clone(), signs: if truth { *signs } else { !*signs } })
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

fn look_up(literals: &FxHashMap<Formula, Literal>, formula: Formula) -> Literal {
    literals[&formula.positive()].negated_if(formula.is_negated())
}

/// The formulas among `nodes` and their negations on which the truth of `roots` can rest.
fn needed_polarities(
    formulas: &Formulas,
    roots: &[Formula],
    nodes: &[Formula],
) -> Interruptible<FxHashSet<Formula>> {
    let mut needed = FxHashSet::from_iter(roots.iter().copied());
    for formula in nodes.iter().rev().flat_map(|&node| [node, !node]) {
        if !needed.contains(&formula) {
            continue;
        }
        let node = formulas.node(formula);
        spend(3 + 2 * node.children().len())?;
        let (both, same): (&[Formula], &[Formula]) = match node {
            Node::Xor(operands) => (operands, &[]),
            Node::Ite(operands) => operands.split_at(1),
            _ => (&[], node.children()),
        };
        needed.extend(both.iter().flat_map(|&child| [child, !child]));
        needed.extend(same.iter().map(|child| child.negated_if(formula.is_negated())));
    }
    Ok(needed)
}
