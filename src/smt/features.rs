//! The general features of a formula that its methods get their shares by.

use rustc_hash::FxHashSet;

use super::domains::ranges;
use super::tuning::{
    FIRST_SHARE, LONG_PRODUCTS, MEDIUM_FACTORS, SHARE_PER_TERM, SMALL_FACTORS, SYSTEM_EQUATIONS,
};
use crate::algebra::{Monomial, Poly, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Integers, Node};
use crate::schedule::Strategy;
use crate::theory::is_square;

/// The columns of the table of methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Linear, or for an engine that was asked for by name.
    Plain,
    /// At most 14 variables in products.
    Small,
    /// The same with over 1,000 terms in them, which a decomposition hardly gets through.
    Long,
    /// At most 30.
    Medium,
    Large,
    /// The formula lists the values of a cover, so that linearisation by cases is complete.
    Listed,
    LinearInteger,
    /// With integers, and at most 30 variables in products.
    SmallInteger,
    LargeInteger,
    /// With integers, for an engine that was asked for by name.
    PlainInteger,
}

/// The class of a formula, and the work of one share in the first round.
pub fn classify(
    formulas: &Formulas,
    formula: Formula,
    integers: &Integers,
    strategy: Strategy,
) -> Interruptible<(Class, u64)> {
    let nodes = formulas.descendants(&[formula]);
    let atoms = nodes.iter().filter_map(|&node| match formulas.node(node) {
        Node::Atom(atom) => Some(formulas.poly(atom.poly)),
        _ => None,
    });
    let mut products: Vec<&Monomial> =
        atoms.flat_map(Poly::terms).map(|term| &term.monomial).collect();
    let size = products.len() + nodes.len();
    spend(5 * size)?;
    products.retain(|monomial| monomial.total_degree() > 1);
    let class = match (strategy.has_other_methods(), integers.is_empty(), products.is_empty()) {
        (true, true, false) => nonlinear_class(formulas, formula, &products)?,
        (true, false, true) => Class::LinearInteger,
        (true, false, false) if factor_count(&products) <= MEDIUM_FACTORS => Class::SmallInteger,
        (true, false, false) => Class::LargeInteger,
        (_, true, _) => Class::Plain,
        (_, false, _) => Class::PlainInteger,
    };
    Ok((class, FIRST_SHARE.max(SHARE_PER_TERM * size as u64)))
}

fn nonlinear_class(
    formulas: &Formulas,
    formula: Formula,
    products: &[&Monomial],
) -> Interruptible<Class> {
    let ranges = ranges(formulas, formula, &Integers::default())?;
    let is_linear_by_cases = |product: &&Monomial| {
        let unlisted = product.powers().iter().filter(|power| ranges.listed(power.var).is_none());
        unlisted.map(|power| power.exponent).sum::<u32>() <= 1
    };
    Ok(match factor_count(products) {
        _ if products.iter().all(is_linear_by_cases) => Class::Listed,
        ..=SMALL_FACTORS if products.len() > LONG_PRODUCTS => Class::Long,
        ..=SMALL_FACTORS => Class::Small,
        count if count <= MEDIUM_FACTORS => Class::Medium,
        _ => Class::Large,
    })
}

fn factor_count(products: &[&Monomial]) -> usize {
    let factors = products.iter().flat_map(|product| product.powers()).map(|power| power.var);
    factors.collect::<FxHashSet<_>>().len()
}

/// Whether the formula states an equation for each of its variables, which are too many for a decomposition.
pub fn is_system(formulas: &Formulas, formula: Formula) -> bool {
    let conjuncts = formulas.conjuncts(&[formula]).into_iter();
    let constraints: Vec<_> = conjuncts.filter_map(|own| formulas.as_constraint(own)).collect();
    let count = constraints.iter().filter(|own| own.signs == SignSet::ZERO).count();
    count >= SYSTEM_EQUATIONS && is_square(&constraints)
}
