//! Chooses the summands of a certificate: products of constraints, and sparse bases of monomials.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::certificate::{Summand, has_no_zero_off, product};
use super::program::Block;
use super::rounding::Gram;
use crate::algebra::{Int, Monomial, Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::tuning::{BASIS_MONOMIALS, GRAM_ENTRIES, MOST_PRODUCTS};

/// More variables are not tried. Their parities fit a word.
const MOST_VARIABLES: usize = 64;

/// The size of a certificate.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub degree: u32,
    /// Whether constraints are multiplied with each other (Schmüdgen), or only with squares (Putinar).
    pub has_products: bool,
    /// Whether a square has only variables that meet in terms (Waki, Kim, Kojima and Muramatsu).
    pub is_sparse: bool,
}

/// A certificate with unknown Gram matrices.
pub struct Ansatz {
    pub blocks: Vec<Block>,
    /// For each block, a summand without basis and matrix, and whether its multiplier is positive.
    summands: Vec<(Summand, bool)>,
}

impl Ansatz {
    /// `None` if it is too large. The constraints at `fixed` positions get no multiplier.
    pub fn new(
        constraints: &[Constraint],
        fixed: &[usize],
        shape: Shape,
    ) -> Interruptible<Option<Ansatz>> {
        let Some(monomials) = Monomials::new(constraints, shape)? else { return Ok(None) };
        let usable = (0..constraints.len()).filter(|at| !fixed.contains(at));
        let (equations, others): (Vec<_>, Vec<_>) =
            usable.partition(|&at| constraints[at].signs == SignSet::ZERO);
        let mut ansatz = Ansatz { blocks: Vec::new(), summands: Vec::new() };
        let leads = equations.iter().filter_map(|&at| {
            let monomials = constraints[at].poly.terms().iter().map(|term| &term.monomial);
            monomials.max_by_key(|monomial| (monomial.total_degree(), *monomial))
        });
        // An equation rewrites the multiples of its leading monomial, with no rise in degree.
        let leads = leads.collect_vec();
        for factors in products(constraints, &others, shape) {
            let negatives =
                factors.iter().filter(|&&at| constraints[at].signs.contains(Sign::Negative));
            let cofactor = Poly::constant(if negatives.count() % 2 == 0 { 1 } else { -1 });
            let (multiplier, signs) = product(&factors, &cofactor, constraints)?;
            let Some(bases) = monomials.for_squares(&multiplier)? else { return Ok(None) };
            for mut basis in bases {
                basis.retain(|monomial| leads.iter().all(|lead| monomial.divide(lead).is_none()));
                let basis =
                    basis.into_iter().map(|monomial| Poly::term(Int::ONE, monomial)).collect();
                let block = Block { multiplier: multiplier.clone(), basis, is_free: false };
                ansatz.add(block, &factors, cofactor.clone(), signs == SignSet::POSITIVE);
            }
        }
        for at in equations {
            let Some(cofactors) = monomials.for_equation(&constraints[at].poly)? else {
                return Ok(None);
            };
            for cofactor in cofactors.into_iter().map(|monomial| Poly::term(Int::ONE, monomial)) {
                let block = Block::free(cofactor.mul(&constraints[at].poly)?);
                ansatz.add(block, &[at], cofactor, false);
            }
        }
        let entries = ansatz.blocks.iter().map(|block| block.basis.len().pow(2));
        Ok((entries.sum::<usize>() <= GRAM_ENTRIES).then_some(ansatz))
    }

    fn add(&mut self, block: Block, factors: &[usize], cofactor: Poly, is_positive: bool) {
        self.blocks.push(block);
        let summand =
            Summand { factors: factors.to_vec(), cofactor, basis: Vec::new(), gram: Vec::new() };
        self.summands.push((summand, is_positive));
    }

    /// Whether a summand stays positive with the smaller bases of `blocks`.
    pub fn has_positive(&self, blocks: &[Block]) -> bool {
        let mut all = self.summands.iter().zip(&self.blocks).zip(blocks);
        all.any(|(((_, is_positive), own), block)| {
            *is_positive && has_no_zero_off(&block.basis, &own.multiplier)
        })
    }

    /// The summands with the bases and matrices of a solution.
    pub fn summands(&self, solution: impl IntoIterator<Item = (Block, Gram)>) -> Vec<Summand> {
        let all =
            self.summands.iter().zip(solution).filter(|(_, (block, _))| !block.basis.is_empty());
        all.map(|((summand, _), (block, gram))| Summand {
            basis: block.basis,
            gram,
            ..summand.clone()
        })
        .collect()
    }
}

/// Sets of inequalities whose degrees add up to at most that of `shape`, the small ones first.
fn products(constraints: &[Constraint], inequalities: &[usize], shape: Shape) -> Vec<Vec<usize>> {
    let (mut sets, mut next) = (vec![(Vec::new(), 0)], 0);
    let one_sided = |&&at: &&usize| !SignSet::NONZERO.is_subset(constraints[at].signs);
    let degrees = inequalities
        .iter()
        .filter(one_sided)
        .map(|&at| (at, constraints[at].poly.total_degree()))
        .collect_vec();
    while let Some((set, degree)) =
        sets.get(next).cloned().filter(|_| next == 0 || shape.has_products)
    {
        let later = degrees
            .iter()
            .filter(|(at, more)| set.last() < Some(at) && degree + more <= shape.degree);
        let room = if next == 0 { usize::MAX } else { MOST_PRODUCTS.saturating_sub(sets.len()) };
        sets.extend(
            later.take(room).map(|&(at, more)| ([&set[..], &[at]].concat(), degree + more)),
        );
        next += 1;
    }
    sets.into_iter().map(|(set, _)| set).collect()
}

/// Lists the monomials that a certificate of some shape can use.
struct Monomials {
    vars: Vec<Var>,
    degree: u32,
    /// If all constraints are homogeneous, so is a certificate.
    is_homogeneous: bool,
    cliques: Vec<Vec<Var>>,
    /// An echelon basis of the parities that the sign symmetries of the constraints cannot tell from even.
    even: Vec<u64>,
}

impl Monomials {
    fn new(constraints: &[Constraint], shape: Shape) -> Interruptible<Option<Monomials>> {
        spend(30 * constraints.iter().map(|of| of.poly.terms().len()).sum::<usize>())?;
        let vars = constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup().collect_vec();
        if vars.len() > MOST_VARIABLES {
            return Ok(None);
        }
        let cliques =
            if shape.is_sparse { cliques(constraints, &vars) } else { vec![vars.clone()] };
        if shape.is_sparse && cliques.len() <= 1 {
            return Ok(None);
        }
        let is_homogeneous = constraints.iter().all(|of| of.poly.is_homogeneous());
        let mut monomials =
            Monomials { vars, degree: shape.degree, is_homogeneous, cliques, even: Vec::new() };
        for Constraint { poly, signs } in constraints {
            // A symmetry may change the sign of an equation.
            let first = poly
                .terms()
                .first()
                .filter(|_| *signs == SignSet::ZERO)
                .map(|term| term.monomial.clone());
            for term in poly.terms() {
                let class = monomials.class(&(&term.monomial * &first.clone().unwrap_or_default()));
                monomials.even.extend((class != 0).then_some(class));
            }
        }
        Ok(Some(monomials))
    }

    /// Monomials of different classes need not share a square.
    fn class(&self, monomial: &Monomial) -> u64 {
        let bit = |var| self.vars.partition_point(|&other| other < var);
        let parity =
            monomial.powers().iter().map(|of| u64::from(of.exponent % 2) << bit(of.var)).sum();
        self.even.iter().fold(parity, |parity, even| parity.min(parity ^ even))
    }

    /// For each clique that can take `poly`, the monomials whose `power`-th powers leave it within the degree.
    fn cofactors(&self, poly: &Poly, power: u32) -> Interruptible<Option<Vec<Vec<Monomial>>>> {
        let (vars, Some(room)) = (poly.vars(), self.degree.checked_sub(poly.total_degree())) else {
            return Ok(Some(Vec::new()));
        };
        let mut homes = self
            .cliques
            .iter()
            .filter(|clique| vars.iter().all(|var| clique.contains(var)))
            .collect_vec();
        let none = Vec::new();
        if homes.is_empty() {
            homes.push(&none);
        }
        let degrees =
            (0..=room / power).filter(|degree| !self.is_homogeneous || degree * power == room);
        let mut lists = Vec::new();
        for clique in homes {
            let all = degrees
                .clone()
                .flat_map(|degree| clique.iter().combinations_with_replacement(degree as usize));
            let monomial = |vars: Vec<&Var>| {
                vars.into_iter().fold(Monomial::one(), |all, &var| &all * &var.into())
            };
            let list = all.take(BASIS_MONOMIALS + 1).map(monomial).collect_vec();
            spend(10 + 30 * list.len())?;
            if list.len() > BASIS_MONOMIALS {
                return Ok(None);
            }
            lists.push(list);
        }
        Ok(Some(lists))
    }

    fn for_squares(&self, multiplier: &Poly) -> Interruptible<Option<Vec<Vec<Monomial>>>> {
        let by_class = |list: Vec<Monomial>| {
            let mut classes = BTreeMap::<u64, Vec<Monomial>>::new();
            list.into_iter().for_each(|monomial| {
                classes.entry(self.class(&monomial)).or_default().push(monomial)
            });
            classes.into_values()
        };
        Ok(self
            .cofactors(multiplier, 2)?
            .map(|lists| lists.into_iter().flat_map(by_class).unique().collect()))
    }

    fn for_equation(&self, poly: &Poly) -> Interruptible<Option<Vec<Monomial>>> {
        let is_even = |monomial: &Monomial| {
            poly.terms().iter().take(1).all(|term| self.class(&(monomial * &term.monomial)) == 0)
        };
        Ok(self
            .cofactors(poly, 1)?
            .map(|lists| lists.into_iter().flatten().unique().filter(is_even).collect()))
    }
}

/// The maximal cliques of a chordal graph, by least degree, in which the variables of each term meet.
fn cliques(constraints: &[Constraint], vars: &[Var]) -> Vec<Vec<Var>> {
    let mut neighbours: BTreeMap<Var, BTreeSet<Var>> =
        vars.iter().map(|&var| (var, [var].into())).collect();
    let join = |neighbours: &mut BTreeMap<Var, BTreeSet<Var>>, group: &[Var]| {
        group.iter().for_each(|var| neighbours.entry(*var).or_default().extend(group));
    };
    for poly in constraints.iter().map(|of| &of.poly) {
        poly.terms().iter().for_each(|term| {
            join(&mut neighbours, &term.monomial.powers().iter().map(|of| of.var).collect_vec())
        });
        // A short constraint should fit a clique too, so that squares can multiply it.
        join(
            &mut neighbours,
            &Some(poly.vars()).filter(|own| 2 * own.len() <= vars.len()).unwrap_or_default(),
        );
    }
    let mut cliques: Vec<Vec<Var>> = Vec::new();
    while let Some((&var, group)) = neighbours.iter().min_by_key(|(_, group)| group.len()) {
        let clique = group.iter().copied().collect_vec();
        join(&mut neighbours, &clique);
        neighbours.remove(&var);
        neighbours.values_mut().for_each(|group| _ = group.remove(&var));
        if cliques.iter().all(|other| clique.iter().any(|var| !other.contains(var))) {
            cliques.push(clique);
        }
    }
    cliques
}
