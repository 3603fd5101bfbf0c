//! Chooses between exact values and enclosures for a list of solutions, in either language.

use dashu_base::Abs;
use itertools::Itertools;

use crate::algebra::{Int, Rat, Real};
use crate::budget::{Interruptible, spend};
use crate::frontend::tuning::{
    COMMENTING_WORK, ENCLOSURE_BITS, ENCLOSURE_DIGITS, HIGHEST_PRINTED_DEGREE,
    MOST_COMMENTED_SOLUTIONS,
};
use crate::solver::{Context, Value, shares_places};
use crate::term::{Attempt, TermId, Terms, Valuation, within_work};

/// How the values of a solution are to be written.
#[derive(Clone, Copy)]
pub enum Form {
    /// Each that is known exactly.
    Exact,
    /// Those of a high degree as enclosures.
    Short,
    /// With so many decimal places, where those are known.
    Places(usize),
}

type Range = (Rat, Rat);

/// The values of the `constants` in each of the ascending `models`. The ends of an enclosure are short decimals.
pub fn rows(
    terms: &Terms,
    models: &[Valuation],
    constants: &[TermId],
    form: Form,
) -> Interruptible<Vec<Vec<Value>>> {
    let row = |model| constants.iter().map(|&own| value(terms, model, own, form)).try_collect();
    let mut rows: Vec<Vec<Value>> = models.iter().map(row).try_collect()?;
    if !rows.iter().flatten().any(|value| matches!(value, Value::Between(..))) {
        return Ok(rows);
    }
    let known = rows.clone();
    for digits in ENCLOSURE_DIGITS {
        for (value, known) in rows.iter_mut().flatten().zip(known.iter().flatten()) {
            spend(100)?;
            if let Value::Between(low, high) = known {
                *value = rounded(low, high, digits);
            }
        }
        if are_apart(&rows)? {
            break;
        }
    }
    Ok(rows)
}

fn value(terms: &Terms, model: &Valuation, constant: TermId, form: Form) -> Interruptible<Value> {
    let number = model.get(terms, constant);
    Ok(match (model.enclosures.get(&constant), form) {
        (Some(ends), Form::Places(places)) if shares_places(ends, places) => {
            Value::Real(ends.0.clone().into())
        }
        (Some((low, high)), _) => Value::Between(low.clone(), high.clone()),
        (None, Form::Short) if number.field_degree()? > HIGHEST_PRINTED_DEGREE => {
            // A tiny number needs more places for as many digits.
            let zeros = (-number.to_f64()?.abs().max(f64::MIN_POSITIVE).log2()).max(0.0);
            let (low, high) = number.bounds(ENCLOSURE_BITS + zeros as usize)?;
            Value::Between(low, high)
        }
        (None, _) => Value::new(number, terms.sort(constant))?,
    })
}

/// Rounds outward to so many significant `digits`. Around zero, that is the number of places.
fn rounded(low: &Rat, high: &Rat, digits: usize) -> Value {
    let size = if *low <= Rat::ZERO && Rat::ZERO <= *high { Rat::ONE } else { low.clone().abs() };
    let (least, mut scale) = (Rat::from(Int::from(10).pow(digits - 1)), Rat::ONE);
    while &size * &scale < least {
        scale *= Rat::from(10);
    }
    Value::Between(
        Rat::from((low * &scale).floor()) / &scale,
        Rat::from((high * &scale).ceil()) / &scale,
    )
}

/// Whether each two rows differ visibly in some value.
fn are_apart(rows: &[Vec<Value>]) -> Interruptible<bool> {
    let range = |value: &Value| match value {
        Value::Bool(truth) => Real::from(Rat::from(u8::from(*truth))).bounds(0),
        Value::Real(number) => number.bounds(ENCLOSURE_BITS),
        Value::Between(low, high) => Ok((low.clone(), high.clone())),
    };
    let ranges: Vec<Vec<Range>> =
        rows.iter().map(|row| row.iter().map(range).try_collect()).try_collect()?;
    let overlap = |(a, b): (&Range, &Range)| a.0 <= b.1 && b.0 <= a.1;
    for (at, row) in ranges.iter().enumerate() {
        // The first values ascend, so the later rows are apart by them.
        for other in ranges[at + 1..].iter().take_while(|other| overlap((&row[0], &other[0]))) {
            spend(10 * row.len())?;
            if row.iter().zip(other).all(overlap) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The lines that follow `unknown`: a comment for each solution that the last listing has proved, as `line` writes it.
/// Call it outside the limits of the question.
pub fn proved_in_comments(
    context: &Context,
    constants: &[TermId],
    form: Form,
    comment_mark: char,
    line: impl Fn(&Valuation, &[Value]) -> Attempt<String>,
) -> String {
    let (proved, mut lines) = (&context.proved_solutions, Vec::new());
    let shown = &proved[..proved.len().min(MOST_COMMENTED_SOLUTIONS)];
    // What a failure leaves unwritten is counted below.
    _ = within_work(COMMENTING_WORK, || {
        for (model, row) in shown.iter().zip(rows(&context.terms, shown, constants, form)?) {
            lines.push(line(model, &row)?);
        }
        Ok(())
    });
    let rest = proved.len() - lines.len();
    lines.extend((rest > 0).then(|| format!("{rest} more are proved")));
    // A name may have a line break.
    lines
        .iter()
        .flat_map(|line| line.lines())
        .map(|line| format!("\n{comment_mark} {line}"))
        .collect()
}
