//! Refutes a formula over the integers by the residues of its variables modulo small numbers.
//!
//! An atom may have a truth if some value in the range of its polynomial has that residue and gives it that truth. The
//! conjuncts narrow the ranges: that of a remainder is short. Values that no residues allow stay out for later moduli.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::{RemEuclid, UnsignedAbs};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::skeleton::disjuncts;
use super::tuning::{
    COMMON_MODULUS, LARGEST_MODULUS, MODULUS_WORK, MOST_ABANDONED_MODULI, MOST_COMBINED_RANGES,
};
use crate::algebra::{Int, Monomial, Poly, Rat, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Formula, Formulas, Integers, Node};

/// The values that a polynomial without a constant term can still take, if they are few.
type Values = Option<Vec<Int>>;

/// The nodes of the formula, with positions for ids.
enum Gate {
    Unknown,
    /// The polynomial at this position has such a sign relative to the bound.
    Atom(usize, Rat, Sign),
    /// Each operand with whether it is negated.
    And(Vec<(usize, bool)>),
    Xor([(usize, bool); 2]),
    Ite([(usize, bool); 3]),
}

pub struct Residues {
    sums: IndexMap<Poly, Values, FxBuildHasher>,
    /// The root is the last.
    gates: Vec<Gate>,
    is_negated: bool,
    /// Those to come, the next one last.
    moduli: Vec<u64>,
    abandoned: usize,
}

/// A polynomial as a multiple of a primitive one without a constant term, less the bound on that.
fn sum_and_bound(poly: &Poly) -> (Poly, Rat) {
    let sum = poly - &Poly::constant(poly.constant_term());
    (sum.normalized(), Rat::from_parts_signed(-poly.constant_term(), sum.content()))
}

impl Residues {
    /// `None` unless some polynomial of integers is in an equation, or has a short range.
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        integers: &Integers,
    ) -> Interruptible<Option<Residues>> {
        let (mut sums, mut gates) =
            (IndexMap::<Poly, Values, FxBuildHasher>::default(), Vec::new());
        let mut positions = FxHashMap::default();
        for node in formulas.descendants(&[formula]) {
            spend(10)?;
            let link = |child: Formula| (positions[&child.positive()], child.is_negated());
            gates.push(match formulas.node(node) {
                Node::True => Gate::And(Vec::new()),
                Node::Atom(atom) if integers.cover(formulas.poly(atom.poly)) => {
                    let (sum, bound) = sum_and_bound(formulas.poly(atom.poly));
                    Gate::Atom(sums.insert_full(sum, None).0, bound, atom.sign)
                }
                Node::And(operands) => Gate::And(operands.iter().copied().map(link).collect()),
                Node::Xor(operands) => Gate::Xor(operands.map(link)),
                Node::Ite(operands) => Gate::Ite(operands.map(link)),
                _ => Gate::Unknown,
            });
            positions.insert(node, gates.len() - 1);
        }
        let ranges = short_ranges(formulas, formula, integers)?;
        let has_equation = gates.iter().any(|gate| matches!(gate, Gate::Atom(_, _, Sign::Zero)));
        if ranges.is_empty() && !has_equation {
            return Ok(None);
        }
        let combinations = Combinations::of(&ranges, integers)?;
        let mut coefficients = BTreeSet::new();
        for (sum, values) in &mut sums {
            let range = ranges
                .get(sum)
                .cloned()
                .map_or_else(|| combinations.range(sum), |own| Ok(Some(own)))?;
            if let Some([low, high]) = range
                && let Ok(count @ ..=LARGEST_MODULUS) =
                    u64::try_from((high - &low + Int::ONE).max(Int::ZERO))
            {
                spend(2 * count as usize)?;
                *values = Some((0..count).map(|step| &low + step).collect());
            }
            let sizes = sum
                .terms()
                .iter()
                .filter_map(|term| u64::try_from((&term.coefficient).unsigned_abs()).ok());
            coefficients.extend(sizes);
        }
        let moduli = moduli(coefficients)?;
        Ok(Some(Residues { sums, gates, is_negated: formula.is_negated(), moduli, abandoned: 0 }))
    }

    /// Whether some modulus refutes the formula. After a stop it can go on.
    pub fn refutes(&mut self) -> Interruptible<bool> {
        while let Some(&modulus) =
            self.moduli.last().filter(|_| self.abandoned < MOST_ABANDONED_MODULI)
        {
            match with_work_limit(MODULUS_WORK, || Cases::new(self, modulus)?.residues())? {
                None => self.abandoned += 1,
                Some(None) => return Ok(true),
                Some(Some(unseen)) => {
                    for (values, unseen) in self.sums.values_mut().zip(unseen) {
                        values.iter_mut().for_each(|own| {
                            own.retain(|value| !unseen.contains(&residue(value, modulus)))
                        });
                    }
                }
            }
            self.moduli.pop();
        }
        Ok(false)
    }
}

fn residue(value: &Int, modulus: u64) -> u64 {
    u64::try_from(value.rem_euclid(Int::from(modulus))).expect("it is below the modulus")
}

/// The small prime powers, the `coefficients` and the prime powers in them, descending.
fn moduli(coefficients: BTreeSet<u64>) -> Interruptible<Vec<u64>> {
    let mut found = BTreeSet::from_iter(coefficients.range(2..=LARGEST_MODULUS).copied());
    for mut rest in (2..=COMMON_MODULUS).chain(coefficients) {
        let mut prime = 2;
        while prime * prime <= rest && prime <= LARGEST_MODULUS {
            spend(1)?;
            let mut power = 1;
            while rest % prime == 0 {
                (rest, power) = (rest / prime, power * prime);
                found.insert(power);
            }
            prime += 1;
        }
        found.insert(rest);
    }
    Ok(found.range(2..=LARGEST_MODULUS).rev().copied().collect())
}

/// The least and the greatest value of the sums that the conjuncts bound narrowly.
fn short_ranges(
    formulas: &Formulas,
    formula: Formula,
    integers: &Integers,
) -> Interruptible<BTreeMap<Poly, [Int; 2]>> {
    let mut ends: BTreeMap<Poly, [Option<Int>; 2]> = BTreeMap::new();
    for conjunct in formulas.conjuncts(&[formula]) {
        spend(20)?;
        let cases = disjuncts(formulas, conjunct).into_iter().map(|case| {
            let constraint =
                formulas.as_constraint(case).filter(|own| integers.cover(&own.poly))?;
            let ((sum, bound), signs) = (sum_and_bound(&constraint.poly), constraint.signs);
            let is_weak = signs.contains(Sign::Zero);
            let low = if is_weak { bound.ceil() } else { bound.floor() + 1 };
            let high = if is_weak { bound.floor() } else { bound.ceil() - 1 };
            Some((
                sum,
                (!signs.contains(Sign::Negative)).then_some(low),
                (!signs.contains(Sign::Positive)).then_some(high),
            ))
        });
        let Some(cases) = cases.collect::<Option<Vec<_>>>() else { continue };
        let Ok(sum) = cases.iter().map(|case| &case.0).all_equal_value() else { continue };
        let low = cases.iter().map(|case| case.1.clone()).min().flatten();
        let high = cases.iter().map(|case| case.2.clone()).collect::<Option<Vec<_>>>();
        let [least, greatest] = ends.entry(sum.clone()).or_default();
        *least = least.take().max(low);
        *greatest =
            greatest.take().into_iter().chain(high.and_then(|all| all.into_iter().max())).min();
    }
    let ranges = ends.into_iter().filter_map(|(sum, [low, high])| Some((sum, [low?, high?])));
    Ok(ranges.filter(|(_, [low, high])| high - low < Int::from(LARGEST_MODULUS)).collect())
}

/// Finds the range of a linear combination of sums that have one, such as the difference of two remainders.
struct Combinations {
    /// Equations in echelon form, each with its pivot, in which a new variable stands for each sum.
    rows: Vec<(Monomial, Poly)>,
    ranges: BTreeMap<Var, [Int; 2]>,
    /// Stands for the combination.
    unknown: Var,
}

impl Combinations {
    fn of(ranges: &BTreeMap<Poly, [Int; 2]>, integers: &Integers) -> Interruptible<Combinations> {
        let unknown = Var::new(integers.iter().last().map_or(0, |var| var.index() + 1));
        let mut known = Combinations { rows: Vec::new(), ranges: BTreeMap::new(), unknown };
        let narrowest =
            ranges.iter().sorted_by_key(|(_, [low, high])| high - low).take(MOST_COMBINED_RANGES);
        for ((sum, range), name) in narrowest.zip((unknown.index() + 1..).map(Var::new)) {
            let row = known.reduced(sum - &Poly::var(name))?;
            if let Some(pivot) =
                row.terms().iter().find(|term| integers.cover_monomial(&term.monomial))
            {
                known.rows.push((pivot.monomial.clone(), row.clone()));
                known.ranges.insert(name, range.clone());
            }
        }
        Ok(known)
    }

    fn reduced(&self, mut poly: Poly) -> Interruptible<Poly> {
        let coefficient = |poly: &Poly, pivot: &Monomial| {
            poly.terms()
                .iter()
                .find(|term| term.monomial == *pivot)
                .map(|term| term.coefficient.clone())
        };
        for (pivot, row) in &self.rows {
            spend(poly.terms().len())?;
            if let Some((own, other)) = coefficient(&poly, pivot).zip(coefficient(row, pivot)) {
                poly = (&poly.scale(&other) - &row.scale(&own)).normalized();
            }
        }
        Ok(poly)
    }

    fn range(&self, sum: &Poly) -> Interruptible<Option<[Int; 2]>> {
        let equation = self.reduced(sum - &Poly::var(self.unknown))?;
        let divisor = -equation.coefficient(self.unknown, 1).constant_term();
        let [mut low, mut high] = [Rat::ZERO, Rat::ZERO];
        for term in equation.coefficient(self.unknown, 0).terms() {
            let name = term.monomial.powers().first().and_then(|power| self.ranges.get(&power.var));
            let Some(ends) = name else { return Ok(None) };
            let [a, b] = ends
                .each_ref()
                .map(|end| Rat::from_parts_signed(end * &term.coefficient, divisor.clone()));
            (low, high) = if a <= b { (low + a, high + b) } else { (low + b, high + a) };
        }
        Ok(Some([low.ceil(), high.floor()]))
    }
}

/// Whether something may be false, and whether it may be true.
type Truths = [bool; 2];

/// A term modulo a number: its coefficient, and its exponents with the levels of their variables.
type ReducedTerm = (u64, Vec<(usize, u32)>);

/// The search through all residues modulo one number.
struct Cases<'a> {
    problem: &'a Residues,
    modulus: u64,
    sums: Vec<Vec<ReducedTerm>>,
    /// For each sum, how many variables must have a residue before it has one.
    depths: Vec<usize>,
    /// For each gate of an atom whose sum has few values, the truths at each residue.
    tables: Vec<Vec<Truths>>,
}

impl<'a> Cases<'a> {
    fn new(problem: &'a Residues, modulus: u64) -> Interruptible<Cases<'a>> {
        let (mut levels, mut sums) =
            (FxHashMap::<Var, usize>::default(), vec![Vec::new(); problem.sums.len()]);
        // The variables of short sums come first, so that those are judged early. Inequalities alone say nothing.
        let mut telling = Vec::from_iter(problem.sums.values().positions(Option::is_some));
        telling.extend(problem.gates.iter().filter_map(|gate| match *gate {
            Gate::Atom(sum, _, Sign::Zero) => Some(sum),
            _ => None,
        }));
        let poly = |at: usize| problem.sums.get_index(at).expect("it is a position").0;
        for at in telling.into_iter().unique().sorted_by_key(|&at| poly(at).terms().len()) {
            for term in poly(at).terms() {
                spend(10)?;
                let coefficient = residue(&term.coefficient, modulus);
                let powers =
                    term.monomial.powers().iter().filter(|_| coefficient != 0).map(|power| {
                        let next = levels.len();
                        (*levels.entry(power.var).or_insert(next), power.exponent)
                    });
                sums[at].push((coefficient, powers.collect_vec()));
            }
        }
        let depth = |terms: &Vec<ReducedTerm>| {
            terms.iter().flat_map(|term| &term.1).map(|power| power.0 + 1).max()
        };
        let depths = sums.iter().map(|terms| depth(terms).unwrap_or(0)).collect();
        let mut tables = vec![Vec::new(); problem.gates.len()];
        for (gate, table) in problem.gates.iter().zip(&mut tables) {
            spend(2)?;
            if let Gate::Atom(sum, bound, sign) = gate
                && let Some(values) = &problem.sums[*sum]
            {
                spend(10 * values.len() + modulus as usize / 16)?;
                *table = vec![[false; 2]; modulus as usize];
                for value in values {
                    let holds =
                        SignSet::from(*sign).contains(Rat::from(value.clone()).cmp(bound).into());
                    table[residue(value, modulus) as usize][usize::from(holds)] = true;
                }
            }
        }
        Ok(Cases { problem, modulus, sums, depths, tables })
    }

    /// `None` if no residues may satisfy the formula. Otherwise, for each sum, those of its values that none give it.
    fn residues(&self) -> Interruptible<Option<Vec<BTreeSet<u64>>>> {
        let of_values = |values: &Values| {
            values.iter().flatten().map(|value| residue(value, self.modulus)).collect()
        };
        let mut unseen: Vec<BTreeSet<u64>> = self.problem.sums.values().map(of_values).collect();
        let (mut point, mut sums, mut truths) =
            (Vec::new(), vec![None; self.sums.len()], Vec::new());
        let (depth, mut is_possible) = (self.depths.iter().copied().max().unwrap_or(0), false);
        loop {
            spend(2 * self.problem.gates.len() + self.sums.len())?;
            for (at, sum) in
                sums.iter_mut().enumerate().filter(|&(at, _)| self.depths[at] >= point.len())
            {
                *sum =
                    (self.depths[at] == point.len()).then(|| self.value(at, &point)).transpose()?;
            }
            // Once the formula is possible, only a residue that is still unseen is worth a look.
            let is_new = |(sum, unseen): (&Option<u64>, &BTreeSet<u64>)| {
                sum.map_or(!unseen.is_empty(), |own| unseen.contains(&own))
            };
            if (!is_possible || sums.iter().zip(&unseen).any(is_new))
                && self.may_hold(&sums, &mut truths)
            {
                if point.len() < depth {
                    point.push(0);
                    continue;
                }
                is_possible = true;
                unseen
                    .iter_mut()
                    .zip(sums.iter().flatten())
                    .for_each(|(own, sum)| _ = own.remove(sum));
            }
            while point.pop_if(|last| *last + 1 == self.modulus).is_some() {}
            match point.last_mut() {
                Some(last) if !is_possible || unseen.iter().any(|own| !own.is_empty()) => {
                    *last += 1
                }
                _ => return Ok(is_possible.then_some(unseen)),
            }
        }
    }

    fn value(&self, sum: usize, point: &[u64]) -> Interruptible<u64> {
        let mut total = 0;
        for (coefficient, powers) in &self.sums[sum] {
            spend(1 + 2 * powers.len())?;
            let mut product = *coefficient;
            for &(level, mut exponent) in powers {
                let mut base = point[level];
                while exponent > 0 {
                    product =
                        if exponent & 1 == 1 { product * base % self.modulus } else { product };
                    (base, exponent) = (base * base % self.modulus, exponent >> 1);
                }
            }
            total = (total + product) % self.modulus;
        }
        Ok(total)
    }

    fn may_hold(&self, sums: &[Option<u64>], truths: &mut Vec<Truths>) -> bool {
        truths.clear();
        for (gate, table) in self.problem.gates.iter().zip(&self.tables) {
            let may = |(at, is_negated): (usize, bool), truth: bool| {
                truths[at][usize::from(truth != is_negated)]
            };
            let own = match *gate {
                Gate::Atom(sum, ref bound, sign) => match sums[sum] {
                    Some(own) if !table.is_empty() => table[own as usize],
                    Some(own) if sign == Sign::Zero => {
                        [true, bound.is_int() && residue(bound.numerator(), self.modulus) == own]
                    }
                    _ => [true; 2],
                },
                Gate::And(ref parts) => [
                    parts.iter().any(|&part| may(part, false)),
                    parts.iter().all(|&part| may(part, true)),
                ],
                Gate::Xor([a, b]) => [false, true].map(|truth| {
                    (may(a, false) && may(b, truth)) || (may(a, true) && may(b, !truth))
                }),
                Gate::Ite([test, a, b]) => [false, true].map(|truth| {
                    (may(test, true) && may(a, truth)) || (may(test, false) && may(b, truth))
                }),
                Gate::Unknown => [true; 2],
            };
            truths.push(own);
        }
        truths.last().is_some_and(|root| root[usize::from(!self.problem.is_negated)])
    }
}
