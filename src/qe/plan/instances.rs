//! Counterexample-guided search for `∃∀` sentences.

use rustc_hash::{FxHashMap, FxHashSet};

use super::points::has_value;
use super::quantifiers::{Reach, strip_existentials};
use crate::algebra::{Point, Var};
use crate::budget::Interruptible;
use crate::formula::{Binder, BoolVar, Formula, Formulas, Model, Node, Variables};
use crate::smt::Search;
use crate::theory::Strategy;

/// States that `counterexample` is false for all values of `binder`.
#[derive(Clone, Debug)]
pub struct Universal {
    /// Stands for the statement in [`Prefix::skeleton`].
    pub proxy: BoolVar,
    pub binder: Binder,
    pub counterexample: Formula,
}

/// A formula whose only quantifiers are universal, and not nested.
#[derive(Clone, Debug)]
pub struct Prefix {
    /// Quantifier-free, and monotone in the proxies.
    pub skeleton: Formula,
    pub universals: Vec<Universal>,
}

impl Prefix {
    /// An equisatisfiable form of `formula`, if it has one alternation.
    pub fn of(formulas: &mut Formulas, formula: Formula) -> Interruptible<Option<Prefix>> {
        let (_, formula) = strip_existentials(formulas, formula, Reach::All)?;
        let mut universals = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![formula];
        while let Some(next) = pending.pop() {
            match formulas.node(next).clone() {
                _ if !seen.insert(next) => {}
                Node::Exists(..) if !next.is_negated() => return Ok(None),
                Node::Exists(..) => {
                    let (binder, counterexample) = strip_existentials(formulas, !next, Reach::All)?;
                    if formulas.has_quantifier(&[counterexample]) {
                        return Ok(None);
                    }
                    universals.push((
                        next,
                        Universal { proxy: formulas.fresh_bool(), binder, counterexample },
                    ));
                }
                Node::And(operands) => {
                    pending.extend(operands.iter().map(|at| at.negated_if(next.is_negated())))
                }
                _ => {}
            }
        }
        let skeleton = replace_blocks(formulas, formula, &universals);
        Ok(Some(Prefix {
            skeleton,
            universals: universals.into_iter().map(|(_, of)| of).collect(),
        }))
    }
}

fn replace_blocks(
    formulas: &mut Formulas,
    root: Formula,
    universals: &[(Formula, Universal)],
) -> Formula {
    let mut images: FxHashMap<Formula, Formula> =
        universals.iter().map(|(block, of)| (block.positive(), !formulas.bool(of.proxy))).collect();
    let image = |images: &FxHashMap<Formula, Formula>, of: Formula| {
        images[&of.positive()].negated_if(of.is_negated())
    };
    for node in formulas.descendants(&[root]) {
        if !images.contains_key(&node) {
            let rebuilt = formulas.with_children(node, |child| image(&images, child));
            images.insert(node, rebuilt);
        }
    }
    image(&images, root)
}

/// Finds values under which the instances so far hold, and adds an instance at each counterexample to them.
#[derive(Debug)]
pub struct Instances {
    universals: Vec<Universal>,
    assertions: Vec<Formula>,
    search: Search,
}

impl Instances {
    pub fn new(prefix: Prefix) -> Instances {
        Instances {
            universals: prefix.universals,
            assertions: vec![prefix.skeleton],
            search: Search::default(),
        }
    }

    /// Runs until it has the answer, which may be never. It can go on after a stop.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        while let Some(candidate) = self.search.check(formulas, &self.assertions, strategy)? {
            let old = self.assertions.len();
            for universal in self.universals.iter().filter(|of| candidate.bool(of.proxy)) {
                self.assertions.extend(refute(formulas, universal, &candidate, strategy)?);
            }
            log::trace!("{} instances", self.assertions.len());
            if self.assertions.len() == old {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

/// An instance of `universal` that `candidate` violates, if there is one.
fn refute(
    formulas: &mut Formulas,
    universal: &Universal,
    candidate: &Model,
    strategy: Strategy,
) -> Interruptible<Option<Formula>> {
    let Universal { proxy, binder, counterexample } = universal;
    let bound = Variables {
        reals: binder.reals.iter().copied().collect(),
        bools: binder.bools.iter().copied().collect(),
    };
    let free = formulas.free_variables(&[*counterexample]);
    let free = Variables { reals: &free.reals - &bound.reals, bools: &free.bools - &bound.bools };
    let question = instantiate(formulas, *counterexample, &free, candidate)?;
    let Some(witness) = Search::default().check(formulas, &[question], strategy)? else {
        return Ok(None);
    };
    let instance = instantiate(formulas, !*counterexample, &bound, &witness)?;
    let proxy = formulas.bool(*proxy);
    Ok(Some(formulas.implies(proxy, instance)))
}

/// `formula` with the values of `model` for `vars`. A fresh variable is pinned to each irrational value.
pub fn instantiate(
    formulas: &mut Formulas,
    formula: Formula,
    vars: &Variables,
    model: &Model,
) -> Interruptible<Formula> {
    let mut parts = Vec::new();
    let mut pinned: FxHashMap<Var, Var> = FxHashMap::default();
    for &var in vars.reals.iter().filter(|&&var| model.coordinate(var).as_rational().is_none()) {
        let fresh = formulas.fresh_real();
        pinned.insert(var, fresh);
        parts.push(has_value(formulas, fresh, model.coordinate(var))?);
    }
    let value = |var| vars.reals.contains(&var).then(|| model.coordinate(var).as_rational())?;
    parts.push(formulas.rewrite(formula, |formulas, node| match *formulas.node(node) {
        Node::Bool(var) if vars.bools.contains(&var) => Ok(Formula::constant(model.bool(var))),
        Node::Atom(atom) => {
            let poly = formulas.poly(atom.poly).specialize(value)?;
            let poly = poly.rename(|var| pinned.get(&var).copied().unwrap_or(var));
            Ok(formulas.constraint(&poly, atom.sign.into()))
        }
        _ => Ok(node),
    })?);
    Ok(formulas.and(parts))
}
