//! Writes bounds and witnesses as terms: in radicals up to degree 2, and else by indexed roots.

use itertools::Itertools;

use super::spare_name;
use crate::algebra::{Rat, SignSet, Var};
use crate::formula::Formula;
use crate::quantifiers::cases::{Branch, Choice, Piece, Root, Witness};
use crate::term::{Attempt, Function, Lowering, Op, Quantifier, Sort, TermId, Terms};

/// `name`, with underscores after it until no constant of the `roots` is called so.
pub(super) fn unused_name(terms: &Terms, name: &str, roots: &[TermId]) -> String {
    let taken = terms.dependence().constants(roots);
    spare_name(name, |own| taken.iter().any(|&constant| terms.name(constant) == Some(own)))
}

pub(super) struct Writer<'a> {
    pub lowering: Lowering,
    pub terms: &'a mut Terms,
}

impl Writer<'_> {
    pub fn formula(&mut self, formula: Formula) -> Attempt<TermId> {
        self.lowering.raise(self.terms, formula)
    }

    pub fn branches(&mut self, unknowns: &[Var], branches: &[Branch]) -> Attempt<TermId> {
        let mut disjuncts = Vec::new();
        for branch in branches {
            let mut conjuncts = Vec::new();
            for (&var, pieces) in unknowns.iter().zip(branch) {
                match &pieces[..] {
                    [only] => conjuncts.extend(self.bounds(var, only)?),
                    _ => conjuncts.push(self.union(var, pieces)?),
                }
            }
            disjuncts.push(self.terms.junction(Op::And, &conjuncts));
        }
        Ok(self.terms.junction(Op::Or, &disjuncts))
    }

    pub fn witness(&mut self, witness: &Witness) -> Attempt<TermId> {
        let equation = |(var, choice): &(Var, Choice)| match choice {
            Choice::Root(root) => self.equation(*var, root),
            Choice::Midpoint(ends) => self.midpoint(*var, ends),
        };
        let equations: Vec<TermId> = witness.iter().map(equation).try_collect()?;
        Ok(self.terms.junction(Op::And, &equations))
    }

    pub fn equation(&mut self, var: Var, root: &Root) -> Attempt<TermId> {
        Ok(self.bounds(var, &vec![(root.clone(), SignSet::ZERO)])?[0])
    }

    fn union(&mut self, var: Var, pieces: &[Piece]) -> Attempt<TermId> {
        let mut disjuncts = Vec::new();
        for piece in pieces {
            let bounds = self.bounds(var, piece)?;
            disjuncts.push(self.terms.junction(Op::And, &bounds));
        }
        Ok(self.terms.junction(Op::Or, &disjuncts))
    }

    /// The lower end of an interval stands to the left.
    fn bounds(&mut self, var: Var, piece: &Piece) -> Attempt<Vec<TermId>> {
        let (constant, mut bounds) = (self.constant(var), Vec::new());
        for (root, signs) in piece {
            bounds.push(match (self.radical(var, root)?, *signs) {
                (Some(value), SignSet::POSITIVE | SignSet::NONNEGATIVE) if piece.len() > 1 => {
                    self.terms.compare(-*signs, value, constant)
                }
                (Some(value), _) => self.terms.compare(*signs, constant, value),
                (None, _) => {
                    let atom = root.compare(&mut self.lowering.formulas, var, *signs);
                    self.formula(atom)?
                }
            });
        }
        Ok(bounds)
    }

    /// An indexed root can only be compared with a variable, so a quantifier names it.
    fn midpoint(&mut self, var: Var, ends: &[Root; 2]) -> Attempt<TermId> {
        let (constant, mut names, mut parts) = (self.constant(var), Vec::new(), Vec::new());
        let mut values = Vec::new();
        for (root, side) in ends.iter().zip(["lower", "upper"]) {
            if let Some(value) = self.radical(var, root)? {
                values.push(value);
                continue;
            }
            let side = unused_name(self.terms, side, &self.lowering.free_terms().collect_vec());
            let (name, equation) =
                (self.terms.bound_variable(&side, Sort::Real), self.equation(var, root)?);
            parts.push(self.terms.instantiate(&[constant], equation, &[name])?);
            names.push(name);
            values.push(name);
        }
        let quotient = [self.terms.apply(Function::Add, &values)?, self.terms.number(Rat::from(2))];
        let middle = self.terms.apply(Function::Divide, &quotient)?;
        parts.push(self.terms.equal(constant, middle));
        let body = self.terms.junction(Op::And, &parts);
        Ok(if names.is_empty() {
            body
        } else {
            self.terms.quantify(Quantifier::Exists, &names, body)
        })
    }

    fn radical(&mut self, var: Var, root: &Root) -> Attempt<Option<TermId>> {
        let (poly, side) = match root {
            Root::Linear(poly) => (poly, 0),
            Root::Quadratic { poly, is_greater } => (poly, if *is_greater { 1 } else { -1 }),
            Root::Indexed { .. } => return Ok(None),
        };
        self.lowering.raise_root(self.terms, poly, var, side).map(Some)
    }

    fn constant(&self, var: Var) -> TermId {
        self.lowering.source(var).expect("an unknown is a constant")
    }
}
