//! Sentences with one alternation, as a quantifier-free skeleton over universal statements.

use rustc_hash::FxHashSet;

use crate::budget::Interruptible;
use crate::formula::{Binder, BoolVar, Formula, Formulas, Node};
use crate::quantifiers::qe::{Reach, drop_trivial_quantifiers, replace_nodes, strip_existentials};
use crate::rewrite::simplify;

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
        let Some(Layer { skeleton, blocks }) = Layer::of(formulas, formula)? else {
            return Ok(None);
        };
        let mut universals = Vec::new();
        for (proxy, block) in blocks {
            let block = simplify(formulas, block, Formula::TRUE)?;
            let block = drop_trivial_quantifiers(formulas, block)?;
            let (binder, counterexample) = strip_existentials(formulas, block, Reach::All)?;
            if formulas.has_quantifier(&[counterexample]) {
                return Ok(None);
            }
            universals.push(Universal { proxy, binder, counterexample });
        }
        Ok(Some(Prefix { skeleton, universals }))
    }
}

/// A formula without its outer existential quantifiers, in which each proxy states that its block is false.
struct Layer {
    /// Quantifier-free, and monotone in the proxies.
    skeleton: Formula,
    blocks: Vec<(BoolVar, Formula)>,
}

impl Layer {
    /// `None` if the quantifiers are nested too deeply.
    fn of(formulas: &mut Formulas, formula: Formula) -> Interruptible<Option<Layer>> {
        let (_, formula) = strip_existentials(formulas, formula, Reach::All)?;
        let (mut blocks, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            match formulas.node(next).clone() {
                _ if !seen.insert(next) => {}
                Node::Exists(..) if !next.is_negated() => return Ok(None),
                Node::Exists(..) => blocks.push((formulas.fresh_bool(), !next)),
                Node::And(operands) => {
                    pending.extend(operands.iter().map(|at| at.negated_if(next.is_negated())))
                }
                _ => {}
            }
        }
        let proxies = blocks.iter().map(|&(proxy, block)| (block, !formulas.bool(proxy))).collect();
        Ok(Some(Layer { skeleton: replace_nodes(formulas, formula, proxies)?, blocks }))
    }
}
