//! Linear programs that choose a few among many products. Their vertices have few terms and small weights.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::identity::{Product, checked, cost, known_signs};
use super::tuning::{EXTRA_DEGREE, MOST_FACTORS, MOST_PRODUCTS, PROGRAM_WORK};
use crate::algebra::{Poly, Rat, Sign, SignSet};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::Constraint;
use crate::proof::conflict::farkas;
use crate::theory::Feasibility;
use crate::theory::linear::solve;

type Found = Interruptible<Option<Vec<Product>>>;

/// Each product, without its weight, by its polynomial.
type Menu = IndexMap<Poly, (SignSet, Product), FxBuildHasher>;

/// An identity of some of the `products`. Each that it has is then left out in turn, to see if that gives a shorter one.
pub fn choose(products: Vec<Product>, facts: &[Constraint]) -> Found {
    let mut menu = Menu::default();
    for product in products.into_iter().filter(|of| !of.factors.is_empty()).take(MOST_PRODUCTS) {
        let product = Product::of(product.factors);
        let signs = product.signs(facts);
        // It can be the only one that is not zero, and then its sign does not matter.
        let signs = if signs == SignSet::NONZERO { SignSet::POSITIVE } else { signs };
        if signs != SignSet::ANY {
            let poly = product.expanded()?.numerator;
            match menu.get(&poly) {
                Some((known, same)) if *known & signs == SignSet::EMPTY => {
                    let negative = Product { weight: Rat::NEG_ONE, ..same.clone() };
                    return checked(vec![product, negative], facts);
                }
                Some((known, _)) if known.is_subset(signs) => {}
                _ => _ = menu.insert(poly, (signs, product)),
            }
        }
    }
    let Some(mut best) = vertex(&menu, facts)? else { return Ok(None) };
    for unwanted in best.clone() {
        let mut rest = menu.clone();
        rest.retain(|_, (_, product)| product.factors != unwanted.factors);
        if rest.len() < menu.len()
            && let Some(other) =
                vertex(&rest, facts)?.filter(|other| cost(other, facts) <= cost(&best, facts))
        {
            (menu, best) = (rest, other);
        }
    }
    Ok(Some(best))
}

fn vertex(menu: &Menu, facts: &[Constraint]) -> Found {
    let rows = menu.iter().map(|(poly, &(signs, _))| Constraint { poly: poly.clone(), signs });
    let rows = rows.collect_vec();
    let summands = with_work_limit(PROGRAM_WORK, || match solve(&rows)? {
        Feasibility::Infeasible(core) => {
            farkas(&core.into_iter().sorted().map(|at| rows[at].clone()).collect_vec())
        }
        Feasibility::Feasible(_) => Ok(None),
    })?;
    let Some(summands) = summands.flatten() else { return Ok(None) };
    let products = summands.into_iter().map(|summand| {
        let factors = summand.factors.iter().flat_map(|row| menu[row].1.factors.clone());
        Product::new(summand.coefficient, factors)
    });
    checked(products.collect(), facts)
}

/// From multiples of equations, and products of inequalities with squares of one or two monomials.
///
/// The last fact is the one to conclude against, so at first it is multiplied by nothing.
pub fn elementary(facts: &[Constraint]) -> Found {
    let polys = facts.iter().rev().map(|fact| &fact.poly).unique().collect_vec();
    let with = |test: fn(SignSet) -> bool| {
        polys.iter().copied().filter(|poly| test(known_signs(poly, facts))).cloned().collect_vec()
    };
    let equations = with(|signs| signs == SignSet::ZERO);
    let nonzero = with(|signs| !signs.contains(Sign::Zero));
    let inequalities = with(|signs| signs != SignSet::ZERO);
    let least = polys.iter().map(|poly| poly.total_degree()).max().unwrap_or(0);
    for degree in least..=least + EXTRA_DEGREE {
        let Some(monomials) = monomials(facts, degree)? else { break };
        let multiples = equations.iter().cartesian_product(&monomials);
        let multiples = multiples.map(|(zero, by)| Product::of([zero.clone(), by.clone()]));
        let multiples = multiples.filter(|of| of.degree() <= degree).collect_vec();
        if facts.last().is_some_and(|last| last.signs == SignSet::NONZERO) {
            for head in products(&nonzero, degree).filter(|of| of.factors.contains(polys[0])) {
                if let Some(found) = choose([&[head], &multiples[..]].concat(), facts)? {
                    return Ok(Some(found));
                }
            }
        }
        let is_sided = |of: &Product| !SignSet::NONZERO.is_subset(of.signs(facts));
        let all = products(&inequalities, degree).filter(is_sided).collect_vec();
        let (last, others): (Vec<_>, Vec<_>) = all
            .iter()
            .cloned()
            .partition(|of| polys.first().is_some_and(|p| of.factors.contains(p)));
        let alone = last.iter().filter(|of| of.factors.len() == 1).cloned().collect_vec();
        let mut menus = vec![[alone, multiples.clone(), with_squares(&others, &monomials, degree)]];
        if !last.is_empty() {
            menus.push([Vec::new(), multiples, with_squares(&all, &monomials, degree)]);
        }
        for menu in menus.iter().map(|parts| parts.concat()).dedup() {
            if let Some(found) = choose(menu, facts)? {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

/// Those of a few `polys` up to a degree, the empty one first.
fn products(polys: &[Poly], degree: u32) -> impl Iterator<Item = Product> {
    let sets = (0..=MOST_FACTORS)
        .flat_map(|count| polys.iter().cloned().combinations_with_replacement(count));
    sets.take(MOST_PRODUCTS).map(Product::of).filter(move |of| of.degree() <= degree)
}

/// By rising degree. `None` if they are too many.
fn monomials(facts: &[Constraint], degree: u32) -> Interruptible<Option<Vec<Poly>>> {
    let vars = facts.iter().flat_map(|fact| fact.poly.vars()).sorted().dedup().collect_vec();
    let sets =
        (0..=degree as usize).flat_map(|count| vars.iter().combinations_with_replacement(count));
    let all: Vec<Poly> = sets
        .take(MOST_PRODUCTS + 1)
        .map(|set| set.into_iter().try_fold(Poly::one(), |all, &var| all.mul(&Poly::var(var))))
        .try_collect()?;
    Ok((all.len() <= MOST_PRODUCTS).then_some(all))
}

/// The simpler ones first.
fn with_squares(multipliers: &[Product], monomials: &[Poly], degree: u32) -> Vec<Product> {
    let basis = |multiplier: &Product| {
        let room = (degree - multiplier.degree()) / 2;
        &monomials[..monomials.partition_point(|of| of.total_degree() <= room)]
    };
    let plain = multipliers.iter().flat_map(|of| basis(of).iter().map(|by| of.times_square(by)));
    let paired = multipliers.iter().flat_map(|of| pairs(basis(of)).map(|by| of.times_square(&by)));
    plain.chain(paired).take(MOST_PRODUCTS).collect()
}

/// The difference and the sum of each two.
pub fn pairs(basis: &[Poly]) -> impl Iterator<Item = Poly> {
    basis.iter().array_combinations().flat_map(|[a, b]| [a - b, a + b])
}
