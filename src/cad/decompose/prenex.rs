//! Prenex normal form over real variables, with as few alternations as possible.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::cad::cell::Quantifier;
use crate::formula::{Binder, BoolVar, Formula, Formulas, Node, commentary};

/// Real variables that stand for Boolean ones: `b` is `x > 0`.
#[derive(Debug, Default)]
pub struct Proxies(pub BTreeMap<BoolVar, Var>);

impl Proxies {
    fn of(&mut self, var: BoolVar, formulas: &mut Formulas) -> Var {
        *self.0.entry(var).or_insert_with(|| formulas.fresh_real())
    }

    /// Replaces every Boolean variable, free or bound.
    pub fn apply(&mut self, formulas: &mut Formulas, formula: Formula) -> Interruptible<Formula> {
        formulas.rewrite(formula, |formulas, formula| {
            Ok(match formulas.node(formula) {
                &Node::Bool(var) => {
                    let proxy = self.of(var, formulas);
                    formulas.constraint(&Poly::var(proxy), SignSet::POSITIVE)
                }
                Node::Exists(binder, body) if !binder.bools.is_empty() => {
                    let (Binder { mut reals, bools }, body) = (*binder.clone(), *body);
                    reals.extend(bools.into_iter().map(|var| self.of(var, formulas)));
                    formulas.exists(Binder { reals, bools: Vec::new() }, body)
                }
                _ => formula,
            })
        })
    }

    /// The way back, for a quantifier-free formula whose atoms over a proxy hold no other variable.
    pub fn undo(&self, formulas: &mut Formulas, formula: Formula) -> Interruptible<Formula> {
        let bools: FxHashMap<Var, BoolVar> =
            self.0.iter().map(|(&var, &proxy)| (proxy, var)).collect();
        formulas.rewrite(formula, |formulas, formula| {
            let Some(atom) = formulas.as_constraint(formula) else { return Ok(formula) };
            let Some(&var) = atom.poly.main_var().and_then(|proxy| bools.get(&proxy)) else {
                return Ok(formula);
            };
            let [then, otherwise] = [1, 0].map(|value| {
                let constant = Poly::constant(value);
                let at = |proxy| atom.poly.substitute(proxy, &constant, &Poly::one());
                Ok(formulas.constraint(&at(self.0[&var])?, atom.signs))
            });
            let condition = formulas.bool(var);
            Ok(formulas.ite(condition, then?, otherwise?))
        })
    }
}

/// A prefix and a quantifier-free matrix.
#[derive(Clone, Debug)]
pub struct Prenex {
    /// The variables of the matrix that no quantifier binds.
    pub parameters: Vec<Var>,
    /// Outermost first. Neighbours have different quantifiers, and none is empty.
    pub blocks: Vec<(Quantifier, Vec<Var>)>,
    pub matrix: Formula,
}

/// The number of blocks inside that of a variable, if the innermost is existential, and if it is universal.
type Depths = [usize; 2];

const INNERMOST: [Quantifier; 2] = [Quantifier::Exists, Quantifier::Forall];

impl Prenex {
    /// The prenex form of a formula without Boolean variables.
    pub fn new(formulas: &mut Formulas, root: Formula) -> Interruptible<Prenex> {
        let mut builder =
            Builder { formulas, matrices: FxHashMap::default(), depths: FxHashMap::default() };
        for formula in quantified_parts(builder.formulas, root) {
            spend(20)?;
            let matrix = builder.matrix_of(formula)?;
            builder.matrices.insert(formula, matrix);
        }
        let matrix = builder.known(root);
        let vars = builder.formulas.free_variables(&[matrix]).reals;
        let (bound, parameters): (Vec<Var>, Vec<Var>) =
            vars.iter().partition(|var| builder.depths.contains_key(var));
        let [first, second] = [0, 1].map(|start| builder.blocks(&bound, start));
        let cost = |blocks: &[(Quantifier, Vec<Var>)]| {
            (blocks.len(), blocks.first().is_some_and(|block| block.0 == Quantifier::Forall))
        };
        Ok(Prenex {
            parameters,
            blocks: if cost(&second) < cost(&first) { second } else { first },
            matrix,
        })
    }

    /// Binds the parameters existentially.
    pub fn close(&mut self) {
        let mut outer = std::mem::take(&mut self.parameters);
        if self.blocks.first().is_some_and(|block| block.0 == Quantifier::Exists) {
            outer.extend(self.blocks.remove(0).1);
        }
        if !outer.is_empty() {
            self.blocks.insert(0, (Quantifier::Exists, outer));
        }
    }
}

/// The subformulas that hold a quantifier, in each polarity that `root` uses, children first.
fn quantified_parts(formulas: &Formulas, root: Formula) -> Vec<Formula> {
    let quantified = formulas.quantified_nodes(root);
    let (mut parts, mut pending) = (std::collections::BTreeSet::new(), vec![root]);
    while let Some(formula) = pending.pop() {
        if quantified.contains(&formula.positive()) && parts.insert(formula) {
            let node = formulas.node(formula);
            pending
                .extend(node.children().iter().map(|child| child.negated_if(formula.is_negated())));
            match node {
                Node::Xor([a, b]) => pending.extend([*a, !*a, *b, !*b]),
                Node::Ite([condition, ..]) => pending.extend([*condition, !*condition]),
                _ => {}
            }
        }
    }
    Vec::from_iter(parts)
}

struct Builder<'a> {
    formulas: &'a mut Formulas,
    /// The matrix of each quantified part. A part and its negation have different variables.
    matrices: FxHashMap<Formula, Formula>,
    /// The variables of all prefixes.
    depths: FxHashMap<Var, Depths>,
}

impl Builder<'_> {
    fn known(&self, formula: Formula) -> Formula {
        self.matrices.get(&formula).copied().unwrap_or(formula)
    }

    fn matrix_of(&mut self, formula: Formula) -> Interruptible<Formula> {
        let negated = formula.is_negated();
        Ok(match self.formulas.node(formula).clone() {
            Node::And(operands) => {
                let parts: Vec<Formula> = operands
                    .iter()
                    .map(|operand| self.known(operand.negated_if(negated)))
                    .collect();
                if negated { self.formulas.or(parts) } else { self.formulas.and(parts) }
            }
            Node::Xor([a, b]) => self.select(a, b.negated_if(!negated), b.negated_if(negated)),
            Node::Ite([condition, a, b]) => {
                self.select(condition, a.negated_if(negated), b.negated_if(negated))
            }
            Node::Exists(binder, body) => {
                let quantifier = if negated { Quantifier::Forall } else { Quantifier::Exists };
                self.bind(quantifier, &binder.reals, self.known(body.negated_if(negated)))?
            }
            _ => formula,
        })
    }

    fn select(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        let cases = [[condition, then], [!condition, otherwise]]
            .map(|case| case.map(|part| self.known(part)));
        let cases = cases.map(|case| self.formulas.and(case));
        self.formulas.or(cases)
    }

    /// Puts a quantifier in front of the prefix of `matrix`. All variables of the longer prefix are
    /// fresh, since the matrix may also stand elsewhere.
    fn bind(
        &mut self,
        quantifier: Quantifier,
        own: &[Var],
        matrix: Formula,
    ) -> Interruptible<Formula> {
        let vars = self.formulas.free_variables(&[matrix]).reals;
        let inner: Vec<(Var, Depths)> =
            vars.iter().filter_map(|var| Some((*var, *self.depths.get(var)?))).collect();
        let depths: Depths = [0, 1].map(|start| {
            let deepest = inner.iter().map(|(_, depths)| depths[start]).max().unwrap_or(0);
            deepest + usize::from(INNERMOST[(start + deepest) % 2] != quantifier)
        });
        let mut renaming = FxHashMap::default();
        for (var, depths) in own.iter().sorted().map(|&var| (var, depths)).chain(inner) {
            let fresh = self.formulas.fresh_real();
            commentary::introduce_copy(fresh, var);
            self.depths.insert(fresh, depths);
            renaming.insert(var, fresh);
        }
        self.formulas.rename(matrix, &renaming, &FxHashMap::default())
    }

    fn blocks(&self, vars: &[Var], start: usize) -> Vec<(Quantifier, Vec<Var>)> {
        let mut vars = vars.to_vec();
        vars.sort_by_key(|var| std::cmp::Reverse(self.depths[var][start]));
        let quantifier = |var: &Var| INNERMOST[(start + self.depths[var][start]) % 2];
        let runs = vars.chunk_by(|a, b| quantifier(a) == quantifier(b));
        runs.map(|run| (quantifier(&run[0]), run.to_vec())).collect()
    }
}
