//! Cuts from proofs (Dillig, Dillig and Aiken): an integer sum that tight bounds hold at a fraction.
//! Branching on it ends searches that branching on variables never does, as for `2a = 2b + 1`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dashu_base::{Abs, BitTest, DivEuclid};
use itertools::Itertools;

use super::{Column, Columns, Fraction, Side, Simplex};
use crate::algebra::{Int, Rat};
use crate::budget::{Interruptible, spend};
use crate::theory::tuning::LATTICE_EQUATIONS;

/// A sum of integer multiples of columns, without zeros.
pub type Form = BTreeMap<Column, Int>;

fn add_multiple(form: &mut Form, factor: &Int, other: &Form) -> Interruptible<()> {
    for (column, coefficient) in other {
        spend(8 + (factor.bit_len() + coefficient.bit_len()) / 16)?;
        let sum = form.remove(column).unwrap_or_default() + factor * coefficient;
        if !sum.is_zero() {
            form.insert(*column, sum);
        }
    }
    Ok(())
}

/// A sum of integer columns that is a fraction at `solution`, and that narrow or tight sums near the
/// column `start` determine.
pub fn fractional_form<R: Copy>(
    simplex: &Simplex<R>,
    columns: &Columns,
    solution: &[Fraction],
    start: Column,
) -> Interruptible<Option<Form>> {
    let mut equations = tight_sums(simplex, columns, solution, start)?;
    eliminate_reals(&mut equations, columns)?;
    // A unimodular change of variables, towards Hermite's normal form: each new one, over the old ones.
    let mut meanings: BTreeMap<Column, Form> = BTreeMap::new();
    let unit = |column| Form::from([(column, Int::ONE)]);
    while let Some(mut equation) = equations.pop() {
        while let Some((&pivot, least)) = equation.iter().min_by_key(|(_, size)| (*size).abs()) {
            let mut meaning = meanings.remove(&pivot).unwrap_or_else(|| unit(pivot));
            if equation.len() == 1 {
                let value =
                    |(column, factor): (&Column, &Int)| solution[column.index()].to_rat() * factor;
                if !meaning.iter().map(value).fold(Rat::ZERO, |sum, part| sum + part).is_int() {
                    return Ok(Some(meaning));
                }
                equations.iter_mut().for_each(|other| _ = other.remove(&pivot));
                break;
            }
            // A step of Euclid's algorithm: the pivot takes in these multiples of the other variables.
            let others = equation.iter().filter(|&(&column, _)| column != pivot);
            let shift: Form =
                others.map(|(&column, size)| (column, size.div_euclid(least))).collect();
            for (column, factor) in &shift {
                add_multiple(&mut meaning, factor, meanings.get(column).unwrap_or(&unit(*column)))?;
            }
            meanings.insert(pivot, meaning);
            for row in equations.iter_mut().chain([&mut equation]) {
                spend(1)?;
                if let Some(factor) = row.get(&pivot).map(|factor| -factor) {
                    add_multiple(row, &factor, &shift)?;
                }
            }
        }
    }
    Ok(None)
}

/// The sums that are connected with `start`, and have two bounds or are at one. The narrowest come last,
/// since a split across a thin region may leave nothing on either side.
fn tight_sums<R: Copy>(
    simplex: &Simplex<R>,
    columns: &Columns,
    solution: &[Fraction],
    start: Column,
) -> Interruptible<Vec<Form>> {
    let mut rest = Vec::new();
    for (column, sum) in columns.definitions() {
        spend(3)?;
        let [lower, upper] = Side::BOTH
            .map(|side| simplex.bounds().get(column, side).map(|bound| &bound.value.real));
        let width = lower.zip(upper).map(|(lower, upper)| upper - lower);
        if width.is_some() || [lower, upper].contains(&Some(&solution[column.index()])) {
            let parts = sum.iter().map(|(part, factor)| (*part, factor.to_rat().into_parts().0));
            let sum: Form = parts.collect();
            // In steps of its coarsest column.
            let width = width.map(|width| {
                width.to_rat() / sum.values().map(|factor| factor.abs()).max().unwrap_or(Int::ONE)
            });
            rest.push((Reverse((width.is_none(), width, sum.len() == 1)), Reverse(column), sum));
        }
    }
    let (mut reached, mut found) = (vec![start], Vec::new());
    while let Some(column) = reached.pop().filter(|_| found.len() < LATTICE_EQUATIONS) {
        spend(rest.len())?;
        for tight in rest.extract_if(.., |(_, _, sum)| sum.contains_key(&column)) {
            reached.extend(tight.2.keys());
            found.push(tight);
        }
    }
    Ok(found.into_iter().sorted_unstable().map(|(_, _, sum)| sum).collect())
}

/// Gaussian elimination, which drops each equation that a real column can satisfy.
fn eliminate_reals(equations: &mut Vec<Form>, columns: &Columns) -> Interruptible<()> {
    for at in (0..equations.len()).rev() {
        let Some(&real) = equations[at].keys().find(|&&column| !columns.is_integer(column)) else {
            continue;
        };
        let solved = equations.remove(at);
        for equation in &mut equations[..at] {
            if let Some(factor) = equation.get(&real).map(|factor| -factor) {
                let mut scaled = Form::new();
                add_multiple(&mut scaled, &solved[&real], equation)?;
                add_multiple(&mut scaled, &factor, &solved)?;
                *equation = scaled;
            }
        }
    }
    Ok(())
}
