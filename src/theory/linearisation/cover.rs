//! Sets of variables whose values make a problem linear.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::algebra::{Monomial, Rat, Sign, SignSet, Var};
use crate::budget::charge;
use crate::formula::Constraint;
use crate::theory::tuning::MOST_LISTED;

/// Which variables a cover takes, where it has the choice. Neither rule is better everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixing {
    /// Those with bounds, such as the multipliers of Farkas' lemma.
    Bounded,
    /// Those without bounds, such as the coefficients of a template.
    Unbounded,
}

/// What is known of the values of one variable.
#[derive(Clone, Debug, Default)]
pub struct VariableBounds {
    /// The signs that the variable minus a value can have.
    limits: Vec<(Rat, SignSet)>,
    /// All its values, if they are listed.
    listed: Option<Vec<Rat>>,
}

impl VariableBounds {
    pub fn allows(&self, value: &Rat) -> bool {
        self.limits.iter().all(|(limit, signs)| signs.contains(value.cmp(limit).into()))
    }

    /// The values at which it is bounded.
    pub fn ends(&self) -> impl Iterator<Item = &Rat> {
        self.limits.iter().map(|(limit, _)| limit)
    }
}

/// The ranges that constraints on single variables give.
#[derive(Debug, Default)]
pub struct UnaryBounds(FxHashMap<Var, VariableBounds>);

impl UnaryBounds {
    pub fn get(&self, var: Var) -> Option<&VariableBounds> {
        self.0.get(&var)
    }

    /// All the values of a variable, if they are listed.
    pub fn listed(&self, var: Var) -> Option<&[Rat]> {
        self.get(var)?.listed.as_deref()
    }

    /// The greatest lower and the least upper bound of a variable, if it has both.
    pub fn hull(&self, var: Var) -> Option<[Rat; 2]> {
        let limits = &self.get(var)?.limits;
        let ends = |side| {
            limits.iter().filter(move |(_, signs)| !signs.contains(side)).map(|(end, _)| end)
        };
        Some([ends(Sign::Negative).max()?.clone(), ends(Sign::Positive).min()?.clone()])
    }

    /// Lists the values of an integer variable, if its bounds leave few.
    pub fn list_integers(&mut self, var: Var) {
        if let Some([low, high]) = self.hull(var)
            && let Some(range) = self.0.get_mut(&var)
            && high - &low < Rat::from(MOST_LISTED)
        {
            let values = (0..MOST_LISTED).map(|step| Rat::from(low.ceil() + step));
            range.listed = Some(values.filter(|value| range.allows(value)).collect());
        }
    }

    pub(super) fn forget_lists(&mut self) {
        self.0.values_mut().for_each(|range| range.listed = None);
    }

    /// Takes note of a disjunction that holds, if it bounds one variable or lists its values.
    pub fn add(&mut self, clause: &[Constraint]) {
        let limits: Option<Vec<_>> = clause.iter().map(as_limit).collect();
        let Some(limits @ [(var, first, signs), ..]) = limits.as_deref() else { return };
        if limits.iter().all(|(other, _, signs)| other == var && *signs == SignSet::ZERO) {
            let values = limits.iter().map(|(_, value, _)| value.clone());
            self.0.entry(*var).or_default().listed = Some(values.collect());
        } else if limits.len() == 1 {
            self.0.entry(*var).or_default().limits.push((first.clone(), *signs));
        }
    }
}

/// The constraint as the signs of a variable minus a value.
fn as_limit(Constraint { poly, signs }: &Constraint) -> Option<(Var, Rat, SignSet)> {
    charge(5);
    let (first, rest) = poly.terms().split_first()?;
    if first.monomial.total_degree() != 1 || rest.iter().any(|term| !term.monomial.is_one()) {
        return None;
    }
    let signs = if poly.leading_sign() == Sign::Negative { -*signs } else { *signs };
    Some((poly.main_var()?, Rat::from(-poly.constant_term()) / &first.coefficient, signs))
}

/// Variables that leave at most one linear factor of each monomial. Listed variables are taken first, and
/// among equals those of many products.
pub fn cover<'a>(
    monomials: impl Iterator<Item = &'a Monomial>,
    ranges: &UnaryBounds,
    fixing: Fixing,
) -> Vec<Var> {
    let mut products: IndexMap<Var, Vec<&Monomial>, FxBuildHasher> = IndexMap::default();
    for monomial in monomials.filter(|monomial| monomial.total_degree() > 1) {
        charge(15 * monomial.powers().len());
        monomial
            .powers()
            .iter()
            .for_each(|power| products.entry(power.var).or_default().push(monomial));
    }
    products.sort_by_cached_key(|&var, monomials| {
        (
            ranges.listed(var).is_some(),
            ranges.get(var).is_some() == (fixing == Fixing::Bounded),
            monomials.len(),
        )
    });
    let (mut free, mut fixed) = (FxHashSet::default(), Vec::new());
    for (var, monomials) in products {
        let listed = ranges.listed(var).is_some();
        let mut powers = monomials.iter().flat_map(|monomial| monomial.powers());
        match listed || powers.any(|p| free.contains(&p.var) || (p.var == var && p.exponent > 1)) {
            true => fixed.push(var),
            false => _ = free.insert(var),
        }
    }
    fixed
}
