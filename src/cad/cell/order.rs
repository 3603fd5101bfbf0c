//! Variable orders: a first guess from features of the polynomials, and others to restart with.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Level;
use crate::algebra::{Poly, Var};
use crate::budget::charge;
use crate::cad::tuning::ORDER_NOISE;
use crate::formula::commentary::Names;
use crate::formula::{Formula, Formulas, Node};
use crate::schedule::OrderRule;

/// The variables by level. The lowest is sampled first and projected last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableOrder {
    vars: Vec<Var>,
    levels: FxHashMap<Var, Level>,
}

impl VariableOrder {
    pub fn new(vars: Vec<Var>) -> VariableOrder {
        let levels =
            vars.iter().enumerate().map(|(index, &var)| (var, Level::new(index))).collect();
        VariableOrder { vars, levels }
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// The first level above all variables.
    pub fn end(&self) -> Level {
        Level::new(self.vars.len())
    }

    pub fn level(&self, var: Var) -> Level {
        self.levels[&var]
    }

    pub fn describe(&self, names: &Names) -> String {
        self.vars.iter().map(|&var| names.var(var)).join(", ")
    }

    pub fn to_levels(&self, poly: &Poly) -> Poly {
        poly.rename(|var| self.level(var).var())
    }

    pub fn to_variables(&self, poly: &Poly) -> Poly {
        poly.rename(|var| self.vars[var.index()])
    }
}

/// How much a variable weighs in the polynomials.
#[derive(Clone, Copy, Debug, Default)]
struct Features {
    /// The sum over polynomials of its degree.
    degree_sum: u64,
    /// The sum over polynomials of its average degree per term, in thousandths.
    average_sum: u64,
    /// The sum of its degrees over all terms.
    term_degree_sum: u64,
    max_degree: u32,
    /// The greatest total degree of a term that holds it.
    max_term_degree: u32,
    term_count: u64,
}

/// An endless, reproducible sequence of orders that keep the blocks in place. It may repeat itself.
#[derive(Clone, Debug)]
pub struct Orders {
    blocks: Vec<Vec<Var>>,
    /// Variables that one extra order, tried first, puts lowest.
    preferred: BTreeSet<Var>,
    features: FxHashMap<Var, Features>,
    /// For the variable of an indexed root, the other variables of its polynomial.
    predecessors: FxHashMap<Var, Vec<Var>>,
}

impl Orders {
    pub fn new(formulas: &Formulas, roots: &[Formula], blocks: Vec<Vec<Var>>) -> Orders {
        let mut orders = Orders {
            blocks,
            preferred: BTreeSet::new(),
            features: FxHashMap::default(),
            predecessors: FxHashMap::default(),
        };
        let mut seen = FxHashSet::default();
        for formula in formulas.descendants(roots) {
            let id = match formulas.node(formula) {
                Node::Atom(atom) => atom.poly,
                Node::Root(root) => {
                    let others =
                        formulas.poly(root.poly).vars().into_iter().filter(|&var| var != root.var);
                    orders.predecessors.entry(root.var).or_default().extend(others);
                    root.poly
                }
                _ => continue,
            };
            if seen.insert(id) {
                orders.weigh(formulas.poly(id));
            }
        }
        orders
    }

    pub fn starting_with(self, preferred: BTreeSet<Var>) -> Orders {
        Orders { preferred, ..self }
    }

    /// Whether there is just one order.
    pub fn is_forced(&self) -> bool {
        self.blocks.iter().all(|block| block.len() < 2)
    }

    /// Leaves no choice: the variables of each block keep their order.
    pub fn only_declared(mut self) -> Orders {
        self.blocks = self.blocks.concat().into_iter().map(|var| vec![var]).collect();
        self
    }

    pub fn first(&self) -> VariableOrder {
        self.nth(0, 0)
    }

    pub fn by(&self, rule: OrderRule) -> VariableOrder {
        let attempt = match rule {
            OrderRule::Brown => 1,
            OrderRule::Pickering => 2,
            OrderRule::Declared => 3,
        };
        self.nth(attempt, 0)
    }

    /// The order for one attempt. Brown's comes first, then that of Pickering et al.
    pub fn nth(&self, attempt: usize, seed: u64) -> VariableOrder {
        let mut random = fastrand::Rng::with_seed(attempt as u64 ^ seed.rotate_left(32));
        let mut vars = Vec::new();
        for block in &self.blocks {
            let mut block = block.clone();
            charge(20 * block.len());
            let of = |var: &Var| self.features.get(var).copied().unwrap_or_default();
            match attempt.saturating_sub(1) {
                1 => block.sort_by_key(|var| {
                    Reverse((of(var).degree_sum, of(var).average_sum, of(var).term_degree_sum))
                }),
                0 => block.sort_by_key(|var| {
                    Reverse((of(var).max_degree, of(var).max_term_degree, of(var).term_count))
                }),
                2 => {}
                3 => block.reverse(),
                _ => block.sort_by_cached_key(|var| {
                    Reverse((of(var).degree_sum + 1) * random.u64(ORDER_NOISE))
                }),
            }
            block.sort_by_key(|var| attempt == 0 && !self.preferred.contains(var));
            vars.extend(self.predecessors_first(block));
        }
        VariableOrder::new(vars)
    }

    fn weigh(&mut self, poly: &Poly) {
        let mut degrees: FxHashMap<Var, (u32, u64)> = FxHashMap::default();
        for term in poly.terms() {
            charge(5 * term.monomial.powers().len());
            for power in term.monomial.powers() {
                let (degree, sum) = degrees.entry(power.var).or_default();
                (*degree, *sum) = (power.exponent.max(*degree), *sum + u64::from(power.exponent));
                let features = self.features.entry(power.var).or_default();
                features.max_term_degree =
                    features.max_term_degree.max(term.monomial.total_degree());
                features.term_count += 1;
            }
        }
        for (var, (degree, sum)) in degrees {
            let features = self.features.entry(var).or_default();
            features.degree_sum += u64::from(degree);
            features.average_sum += 1000 * sum / poly.terms().len() as u64;
            features.term_degree_sum += sum;
            features.max_degree = features.max_degree.max(degree);
        }
    }

    /// Moves the variable of each indexed root behind the others of its polynomial, where no cycle prevents it.
    fn predecessors_first(&self, mut pending: Vec<Var>) -> Vec<Var> {
        if self.predecessors.is_empty() {
            return pending;
        }
        let mut placed = Vec::new();
        while !pending.is_empty() {
            let is_ready = |var: &Var| {
                self.predecessors
                    .get(var)
                    .is_none_or(|before| before.iter().all(|var| !pending.contains(var)))
            };
            placed.push(pending.remove(pending.iter().position(is_ready).unwrap_or(0)));
        }
        placed
    }
}
