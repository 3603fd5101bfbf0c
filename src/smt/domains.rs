//! Linearisation by cases: enough variables range over a few values to make every product linear.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::abstraction::Abstraction;
use super::branching::IntegerSplits;
use super::driver::{Driver, Outcome};
use super::literal::Literal;
use super::skeleton::disjuncts;
use super::tuning::{DOMAIN_SIZES, LARGEST_INTEGER};
use crate::algebra::{Monomial, Poly, Rat, SignSet, Var, power};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::schedule::{Finish, Strategy, Verdict};
use crate::theory::linearisation::{Fixing, UnaryBounds, VariableBounds, cover};

/// The values of one variable of the cover.
#[derive(Debug, Default)]
struct Domain {
    /// The monomials that the variable is split off from.
    products: Vec<Monomial>,
    /// The literals that give it a value.
    cases: Vec<Literal>,
    /// The values to come, the next one last.
    untried: Vec<Rat>,
    /// The assumption that one of the cases holds. `None` if the formula says so itself.
    guard: Option<Literal>,
}

/// The domains only supply assumptions: under them the products are what lemmas say.
pub struct DomainSearch {
    driver: Driver,
    splits: IntegerSplits,
    domains: IndexMap<Var, Domain, FxBuildHasher>,
}

/// The bounds and lists of values among the conjuncts of a formula.
pub fn ranges(
    formulas: &Formulas,
    formula: Formula,
    integers: &Integers,
) -> Interruptible<UnaryBounds> {
    let mut ranges = UnaryBounds::default();
    for conjunct in formulas.conjuncts(&[formula]) {
        spend(10)?;
        note_bounds(&mut ranges, formulas, conjunct);
    }
    integers.iter().for_each(|var| ranges.list_integers(var));
    Ok(ranges)
}

/// Takes note of a clause that holds, if it bounds a variable or lists its values.
pub fn note_bounds(bounds: &mut UnaryBounds, formulas: &Formulas, clause: Formula) {
    let parts = disjuncts(formulas, clause).into_iter().map(|part| formulas.as_constraint(part));
    bounds.add(&parts.collect::<Option<Vec<_>>>().unwrap_or_default());
}

/// States that where `var` has `value`, its `products` are multiples of what remains of them.
/// Returns the literal of that case.
pub fn linearise_case(
    abstraction: &mut Abstraction,
    var: Var,
    value: &Rat,
    products: &[Monomial],
) -> Interruptible<Literal> {
    let equation = |monomial: &Monomial| {
        let [above, below] = [value.numerator(), value.denominator().as_ibig()]
            .map(|base| power(base, monomial.degree(var)));
        let poly =
            &Poly::term(below?, monomial.clone()) - &Poly::term(above?, monomial.without(var));
        Ok(Constraint { poly, signs: SignSet::ZERO })
    };
    let case = abstraction.theory.literal(&equation(&Monomial::power(var, 1))?);
    for monomial in products {
        spend(20 + monomial.degree(var) as usize)?;
        let consequence = abstraction.theory.literal(&equation(monomial)?);
        abstraction.enforce(consequence);
        abstraction.add_clause(&[!case, consequence]);
    }
    Ok(case)
}

impl DomainSearch {
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<DomainSearch> {
        let driver = Driver::of(formulas, &[formula], integers, strategy)?;
        let ranges = ranges(formulas, formula, integers)?;
        let mut pending: Vec<Monomial> =
            driver.abstraction.theory.columns.monomials().cloned().collect();
        let fixed = cover(pending.iter(), &ranges, Fixing::Bounded);
        let domains = fixed.iter().map(|&var| (var, Domain::default())).collect();
        let mut search = DomainSearch { driver, splits: IntegerSplits::default(), domains };
        let mut seen: FxHashSet<Monomial> = pending.iter().cloned().collect();
        while let Some(monomial) = pending.pop() {
            spend(20)?;
            let mut vars = monomial.powers().iter().map(|power| power.var);
            if monomial.total_degree() > 1
                && let Some(var) = vars.find(|var| search.domains.contains_key(var))
            {
                let rest = monomial.without(var);
                pending.extend(seen.insert(rest.clone()).then(|| rest.clone()));
                search.driver.abstraction.theory.column(&rest);
                search.domains[&var].products.push(monomial);
            }
        }
        search.domains.retain(|_, domain| !domain.products.is_empty());
        for at in 0..search.domains.len() {
            let var = search.domains.keys()[at];
            match ranges.listed(var) {
                Some(listed) => {
                    listed.iter().try_for_each(|value| search.add_case(at, value))?;
                    if integers.contains(var) {
                        search.driver.abstraction.require(&search.domains[at].cases);
                    }
                }
                None => search.open(
                    at,
                    ranges.get(var).unwrap_or(&VariableBounds::default()),
                    integers.contains(var),
                )?,
            }
        }
        Ok(search)
    }

    /// Gives a variable its first cases.
    fn open(&mut self, at: usize, range: &VariableBounds, is_integer: bool) -> Interruptible<()> {
        let sizes = if is_integer {
            (0..=LARGEST_INTEGER).map(|size| (size, 1)).collect()
        } else {
            DOMAIN_SIZES.to_vec()
        };
        let simple =
            sizes.iter().flat_map(|&(a, b)| [a, -a].map(|a| Rat::from_parts(a.into(), b.into())));
        let near_ends =
            range.ends().take(4).flat_map(|end| [end.clone(), end + Rat::ONE, end - Rat::ONE]);
        let values = simple
            .chain(near_ends)
            .filter(|value| range.allows(value) && (value.is_int() || !is_integer));
        let mut values: Vec<Rat> = values.unique().collect();
        spend(30 * values.len())?;
        let signed = values.iter().take(3).any(|value| *value < Rat::ZERO);
        values.reverse();
        self.domains[at].untried = values;
        self.widen(at, if signed { 3 } else { 2 })
    }

    /// Adds up to `count` values to a domain, under a new guard.
    fn widen(&mut self, at: usize, count: usize) -> Interruptible<()> {
        for _ in 0..count {
            let Some(value) = self.domains[at].untried.last().cloned() else { break };
            self.add_case(at, &value)?;
            self.domains[at].untried.pop();
        }
        let (domain, guard) =
            (&mut self.domains[at], self.driver.abstraction.theory.add_variable());
        if let Some(old) = domain.guard.replace(guard) {
            self.driver.abstraction.add_clause(&[!old]);
        }
        self.driver.abstraction.require(&[&domain.cases[..], &[!guard]].concat());
        Ok(())
    }

    fn add_case(&mut self, at: usize, value: &Rat) -> Interruptible<()> {
        let var = self.domains.keys()[at];
        let domain = &mut self.domains[at];
        domain.cases.push(linearise_case(
            &mut self.driver.abstraction,
            var,
            value,
            &domain.products,
        )?);
        Ok(())
    }

    /// Gives up once the values have run out. After a stop it can go on.
    pub fn run(&mut self) -> Interruptible<Finish<Verdict<Model>>> {
        loop {
            let guards: Vec<Literal> =
                self.domains.values().filter_map(|domain| domain.guard).collect();
            let failed: FxHashSet<Literal> =
                match self.driver.solve(&guards, &mut [&mut self.splits])? {
                    Outcome::Model(model) => return Ok(Finish::Answer(Verdict::Sat(model))),
                    Outcome::Failed(failed) if failed.is_empty() => {
                        return Ok(Finish::Answer(Verdict::Unsat));
                    }
                    Outcome::Failed(failed) => failed.into_iter().map(|at| guards[at]).collect(),
                    Outcome::Undecided => return Ok(Finish::GaveUp),
                };
            log::debug!("{} of {} domains are too small", failed.len(), guards.len());
            let can_grow = |domain: &Domain| {
                !domain.untried.is_empty()
                    && domain.guard.is_some_and(|guard| failed.contains(&guard))
            };
            let growing: Vec<usize> = self.domains.values().positions(can_grow).collect();
            if growing.is_empty() {
                return Ok(Finish::GaveUp);
            }
            growing.into_iter().try_for_each(|at| self.widen(at, 1))?;
        }
    }
}
