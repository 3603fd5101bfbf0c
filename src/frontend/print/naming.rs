//! Chooses the repeated parts of long terms that get names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::infix::{Key, Printer, key};
use crate::budget::{Interruptible, spend};
use crate::frontend::tuning::{NAMED_LENGTH, PLAIN_LENGTH};
use crate::solver::api::{Expression, Head};
use crate::term::Function;

/// Gives the `printer` names that are not `taken`, and returns their terms. Each comes after those that it needs.
pub fn name_repeated<'a>(
    printer: &mut Printer,
    roots: &'a [Expression],
    taken: &FxHashSet<&str>,
) -> Interruptible<Vec<&'a Expression>> {
    let (mut order, mut uses) = (Vec::new(), FxHashMap::<Key, usize>::default());
    let mut pending: Vec<_> = roots.iter().rev().map(|root| (root, false)).collect();
    while let Some((term, is_done)) = pending.pop() {
        spend(10)?;
        if is_done {
            order.push(term);
        } else if *uses.entry(key(term)).and_modify(|count| *count += 1).or_insert(1) == 1 {
            pending.push((term, true));
            pending.extend(printer.parts(term)?.1.into_iter().rev().map(|part| (part, false)));
        }
    }
    // The length of each term when all is written out, and when its parts have their names.
    let (mut lengths, mut named) = (FxHashMap::<Key, [usize; 2]>::default(), Vec::new());
    let mut logical = FxHashSet::default();
    for term in order {
        let (own, parts) = printer.parts(term)?;
        if is_formula(term) || parts.iter().any(|part| logical.contains(&key(part))) {
            logical.insert(key(term));
        }
        let sum = |at: usize| {
            parts.iter().fold(own, |sum, part| sum.saturating_add(lengths[&key(part)][at]))
        };
        let (whole, mut short) = (sum(0), sum(1));
        let saving = (uses[&key(term)] - 1).saturating_mul(short.saturating_sub("p10".len()));
        if short >= NAMED_LENGTH && saving > "let p10 = p10\n".len() && can_be_named(term) {
            named.push(term);
            short = "p10".len();
        }
        lengths.insert(key(term), [whole, short]);
    }
    if roots.iter().map(|root| lengths[&key(root)][0]).fold(0, usize::saturating_add)
        <= PLAIN_LENGTH
    {
        return Ok(Vec::new());
    }
    // Polynomials come first. They need no formula, so the order stays right.
    named.sort_by_key(|term| logical.contains(&key(term)));
    let fresh = |letter| {
        (1..)
            .map(move |count: usize| format!("{letter}{count}"))
            .filter(|it| !taken.contains(&**it))
    };
    let (mut numbers, mut formulas) = (fresh('p'), fresh('F'));
    for &term in &named {
        let name = if is_formula(term) { formulas.next() } else { numbers.next() };
        printer.names.insert(key(term), name.expect("there are names without end"));
    }
    Ok(named)
}

/// An indexed root has a meaning only beside its variable.
fn can_be_named(term: &Expression) -> bool {
    !matches!(term.head(), Head::Function(Function::Root) | Head::Constant(..) | Head::Member(..))
}

fn is_formula(term: &Expression) -> bool {
    use Function::{And, Compare, Distinct, Equal, Not, Or, Xor};
    matches!(
        term.head(),
        Head::Function(And | Or | Not | Xor | Compare(_) | Equal | Distinct) | Head::Quantifier(..)
    )
}
