//! Reads and replaces the atoms of a formula.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge};
use crate::formula::{Constraint, Formula, Formulas, Node};

impl Formulas {
    /// The polynomial that `formula` states to be zero.
    pub fn as_equation(&self, formula: Formula) -> Option<Poly> {
        let Constraint { poly, signs } = self.as_constraint(formula)?;
        (signs == SignSet::ZERO).then_some(poly)
    }

    /// The distinct operands of `formula` as a disjunction.
    pub fn disjuncts(&self, formula: Formula) -> Vec<Formula> {
        self.conjuncts(&[!formula]).into_iter().map(|operand| !operand).collect()
    }

    /// The conjuncts of `roots` that are atoms or negated atoms.
    pub fn atomic_conjuncts(&self, roots: &[Formula]) -> Vec<Constraint> {
        self.conjuncts(roots).into_iter().filter_map(|part| self.as_constraint(part)).collect()
    }

    /// The distinct polynomials of the atoms below `roots`, without those of indexed roots.
    pub fn atom_polys(&self, roots: &[Formula]) -> Vec<Poly> {
        let ids = self.descendants(roots).into_iter().filter_map(|node| match self.node(node) {
            Node::Atom(atom) => Some(atom.poly),
            _ => None,
        });
        ids.unique().map(|id| self.poly(id).clone()).collect()
    }

    /// The variables of indexed roots, for which nothing can be substituted.
    pub fn root_variables(&self, root: Formula) -> BTreeSet<Var> {
        let nodes = self.descendants(&[root]).into_iter();
        let vars = nodes.flat_map(|node| match self.node(node) {
            Node::Root(root) => self.poly(root.poly).vars(),
            _ => Vec::new(),
        });
        vars.collect()
    }

    /// The leaves of the negation normal form of `root`, which is monotone in them.
    pub fn signed_leaves(&self, root: Formula) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut leaves = Vec::new();
        let mut pending = vec![root];
        while let Some(formula) = pending.pop() {
            let signed = |child: &Formula| child.negated_if(formula.is_negated());
            match self.node(formula) {
                _ if !seen.insert(formula) => {}
                Node::True => {}
                Node::Bool(_) | Node::Atom(_) | Node::Root(_) => leaves.push(formula),
                Node::And(operands) => pending.extend(operands.iter().map(signed)),
                Node::Xor([a, b]) => pending.extend([*a, !*a, *b, !*b]),
                Node::Ite([test, a, b]) => pending.extend([*test, !*test, signed(a), signed(b)]),
                Node::Exists(_, body) => pending.push(signed(body)),
            }
        }
        charge(6 * seen.len());
        leaves
    }

    /// The polynomials of the equations and weak inequalities of `root`, which has no indexed root.
    /// If it holds at a point where none of them is zero, it holds around that point.
    pub fn closed_atom_polys(&self, root: Formula) -> Vec<Poly> {
        let atoms = self.signed_leaves(root).into_iter().filter_map(|at| self.as_constraint(at));
        atoms.filter(|atom| atom.signs.contains(Sign::Zero)).map(|atom| atom.poly).collect()
    }

    /// The number of atoms in `root` when it is written without sharing.
    pub fn printed_atoms(&self, root: Formula) -> usize {
        let mut counts: FxHashMap<Formula, usize> = FxHashMap::default();
        for formula in self.descendants(&[root]) {
            let node = self.node(formula);
            let own = usize::from(matches!(node, Node::Bool(_) | Node::Atom(_) | Node::Root(_)));
            let below = node.children().iter().map(|child| counts[&child.positive()]);
            counts.insert(formula, below.fold(own, usize::saturating_add));
        }
        counts[&root.positive()]
    }

    /// Replaces each atom, which has one sign, by what `replace` returns for it, if anything.
    pub fn replace_atoms(
        &mut self,
        root: Formula,
        mut replace: impl FnMut(&mut Formulas, &Constraint) -> Interruptible<Option<Formula>>,
    ) -> Interruptible<Formula> {
        self.rewrite(root, |formulas, node| match formulas.as_constraint(node) {
            Some(atom) => Ok(replace(formulas, &atom)?.unwrap_or(node)),
            None => Ok(node),
        })
    }

    /// Replaces the polynomial of each atom.
    pub fn replace_polys(
        &mut self,
        root: Formula,
        mut replace: impl FnMut(&Poly) -> Interruptible<Poly>,
    ) -> Interruptible<Formula> {
        self.replace_atoms(root, |formulas, atom| {
            let poly = replace(&atom.poly)?;
            Ok((poly != atom.poly).then(|| formulas.constraint(&poly, atom.signs)))
        })
    }

    /// `root` at the zero of `equation`, in which `var` is linear with a constant coefficient.
    pub fn substitute_solution(
        &mut self,
        root: Formula,
        var: Var,
        equation: &Poly,
    ) -> Interruptible<Formula> {
        self.replace_polys(root, |poly| at_solution(poly, var, equation))
    }
}

/// A multiple of `poly` at the zero of `equation`, in which `var` is linear. It is a positive one if the coefficient
/// of `var` is constant.
pub fn at_solution(poly: &Poly, var: Var, equation: &Poly) -> Interruptible<Poly> {
    if !poly.contains(var) {
        return Ok(poly.clone());
    }
    let (slope, offset) = (equation.coefficient(var, 1), equation.coefficient(var, 0));
    match SignSet::POSITIVE.contains(slope.leading_sign()) {
        true => poly.substitute(var, &-&offset, &slope),
        false => poly.substitute(var, &offset, &-&slope),
    }
}

/// Whether `var` is linear in `poly`, with a constant coefficient.
pub fn is_solvable(poly: &Poly, var: Var) -> bool {
    let occurrences = poly.terms().iter().filter(|term| term.monomial.degree(var) > 0);
    occurrences.exactly_one().is_ok_and(|term| term.monomial.total_degree() == 1)
}

/// How hard a polynomial is to work with: its terms plus their degrees.
pub fn weight(poly: &Poly) -> usize {
    poly.terms().iter().map(|term| 1 + term.monomial.total_degree() as usize).sum()
}
