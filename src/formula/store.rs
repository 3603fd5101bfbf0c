//! Builds formulas, so that equal ones get one id.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Atom, Binder, BoolVar, Constraint, Formula, Node, PolyId, RootAtom};
use crate::algebra::{Poly, Real, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge};

/// Larger conjunctions are not copied into their parents, so that long chains take linear space.
const FLATTEN_LIMIT: usize = 32;

/// The arena that gives meaning to [`Formula`], [`PolyId`] and variables. It only grows.
#[derive(Clone, Debug)]
pub struct Formulas {
    nodes: IndexSet<Node, FxBuildHasher>,
    polys: IndexSet<Poly, FxBuildHasher>,
    real_count: usize,
    bool_count: u32,
}

impl Default for Formulas {
    fn default() -> Formulas {
        let nodes = IndexSet::from_iter([Node::True]);
        Formulas { nodes, polys: IndexSet::default(), real_count: 0, bool_count: 0 }
    }
}

impl Formulas {
    pub fn fresh_real(&mut self) -> Var {
        self.real_count += 1;
        Var::new(self.real_count - 1)
    }

    pub fn fresh_bool(&mut self) -> BoolVar {
        self.bool_count += 1;
        BoolVar(self.bool_count - 1)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node of a formula, whether or not it is negated.
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.node_index()]
    }

    pub fn poly(&self, id: PolyId) -> &Poly {
        &self.polys[id.0 as usize]
    }

    /// What an atom or a negated atom states.
    pub fn as_constraint(&self, formula: Formula) -> Option<Constraint> {
        let Node::Atom(atom) = self.node(formula) else { return None };
        let signs = SignSet::from(atom.sign);
        let signs = if formula.is_negated() { !signs } else { signs };
        Some(Constraint { poly: self.poly(atom.poly).clone(), signs })
    }

    pub fn bool(&mut self, var: BoolVar) -> Formula {
        self.intern(Node::Bool(var))
    }

    /// States that the sign of `poly` is in `signs`.
    pub fn constraint(&mut self, poly: &Poly, signs: SignSet) -> Formula {
        if poly.is_constant() || signs == SignSet::EMPTY || signs == SignSet::ANY {
            return Formula::constant(signs.contains(poly.leading_sign()));
        }
        let signs = if poly.leading_sign() == Sign::Negative { -signs } else { signs };
        let negated = signs.iter().count() == 2;
        let sign = Sign::ALL.into_iter().find(|&sign| signs.contains(sign) != negated);
        let sign = sign.expect("the set or its complement has one sign");
        let poly = self.intern_poly(poly);
        self.intern(Node::Atom(Atom { poly, sign })).negated_if(negated)
    }

    /// States that `var` is `value`.
    pub fn has_value(&mut self, var: Var, value: &Real) -> Interruptible<Formula> {
        let Some(root) = value.minimal_root()? else {
            let value = value.as_rational().expect("an irrational has a minimal root");
            return Ok(self.constraint(&Poly::offset(var, value), SignSet::ZERO));
        };
        let (lower, upper) = value.enclosure(0)?;
        let parts = [
            self.constraint(&root.poly(var), SignSet::ZERO),
            self.constraint(&Poly::offset(var, &lower), SignSet::POSITIVE),
            self.constraint(&Poly::offset(var, &upper), SignSet::NEGATIVE),
        ];
        Ok(self.and(parts))
    }

    /// States that `var` minus the real root of `poly` at `index`, from 0, exists and has a sign in `signs`.
    pub fn root(&mut self, var: Var, poly: &Poly, index: usize, signs: SignSet) -> Formula {
        if index >= poly.degree(var) as usize || signs == SignSet::EMPTY {
            return Formula::FALSE;
        }
        let poly = self.intern_poly(poly);
        self.intern(Node::Root(RootAtom { var, poly, index, signs }))
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for operand in operands {
            match self.node(operand) {
                Node::And(inner) if !operand.is_negated() && inner.len() <= FLATTEN_LIMIT => {
                    flat.extend_from_slice(inner);
                }
                _ if operand == Formula::TRUE => {}
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        if flat.first() == Some(&Formula::FALSE) || flat.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return Formula::FALSE;
        }
        match flat[..] {
            [] => Formula::TRUE,
            [only] => only,
            _ => self.intern(Node::And(flat.into())),
        }
    }

    /// The same with no operand opened, and no two compared.
    pub fn plain_and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: Vec<_> = operands.into_iter().filter(|&of| of != Formula::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Formula::TRUE,
            [only] | [only @ Formula::FALSE, ..] => only,
            _ => self.intern(Node::And(operands.into())),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    pub fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        let negated = a.is_negated() != b.is_negated();
        let (low, high) = (a.min(b).positive(), a.max(b).positive());
        let positive = match low {
            _ if low == high => Formula::FALSE,
            Formula::TRUE => !high,
            _ => self.intern(Node::Xor([low, high])),
        };
        positive.negated_if(negated)
    }

    pub fn ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        match (condition.as_constant(), then.as_constant(), otherwise.as_constant()) {
            (Some(true), ..) => then,
            (Some(false), ..) => otherwise,
            _ if then == otherwise => then,
            (_, Some(true), _) => self.or([condition, otherwise]),
            (_, Some(false), _) => self.and([!condition, otherwise]),
            (.., Some(true)) => self.or([!condition, then]),
            (.., Some(false)) => self.and([condition, then]),
            _ if condition.is_negated() => self.intern(Node::Ite([!condition, otherwise, then])),
            _ => self.intern(Node::Ite([condition, then, otherwise])),
        }
    }

    pub fn exists(&mut self, binder: Binder, body: Formula) -> Formula {
        if body.as_constant().is_some() || binder == Binder::default() {
            return body;
        }
        self.intern(Node::Exists(Box::new(binder), body))
    }

    pub fn forall(&mut self, binder: Binder, body: Formula) -> Formula {
        !self.exists(binder, !body)
    }

    fn intern(&mut self, node: Node) -> Formula {
        charge(10 + 2 * node.children().len());
        Formula::of_node(self.nodes.insert_full(node).0)
    }

    fn intern_poly(&mut self, poly: &Poly) -> PolyId {
        charge(10 + 4 * poly.terms().len());
        PolyId(self.polys.insert_full(poly.normalized()).0 as u32)
    }
}
