//! The resultant as the determinant of a Bézout matrix, without any division.

use crate::algebra::Poly;
use crate::algebra::product::{Product, sum_of_products};
use crate::budget::Interruptible;

/// The degree of `f` is small, and not below that of `g`.
pub fn resultant(f: &[Poly], g: &[Poly]) -> Interruptible<Poly> {
    determinant(&matrix(f, g)?)
}

/// The matrix of multiplication by `g` modulo `f`, from a basis that clears all denominators.
fn matrix(f: &[Poly], g: &[Poly]) -> Interruptible<Vec<Vec<Poly>>> {
    let (m, n) = (f.len() - 1, g.len() - 1);
    let (zero, one) = (Poly::zero(), Poly::one());
    let shifted = |shift: usize, i: usize| g.get(i.wrapping_sub(shift)).unwrap_or(&zero);
    let mut rows: Vec<Vec<Poly>> =
        (0..m - n).map(|shift| (0..m).map(|i| shifted(shift, i).clone()).collect()).collect();
    let mut row = Vec::new();
    for k in 0..n {
        let entry = |i: usize| {
            sum_of_products(&[
                Product::plus(row.get(i.wrapping_sub(1)).unwrap_or(&zero), &one),
                Product::plus(&f[m - k], shifted(m - n, i)),
                Product::minus(&g[n - k], &f[i]),
            ])
        };
        row = (0..m).map(entry).collect::<Interruptible<_>>()?;
        rows.push(row.clone());
    }
    Ok(rows)
}

/// The leading principal minors of the Bézout matrix, from the highest powers on. `g` has a lower degree.
pub fn principal_minors(f: &[Poly], mut g: Vec<Poly>) -> Interruptible<Vec<Poly>> {
    g.resize(f.len(), Poly::zero());
    let mut rows = matrix(f, &g)?;
    rows.iter_mut().for_each(|row| row.reverse());
    let minors = minors(&rows)?;
    Ok((0..f.len()).map(|size| minors[(1 << size) - 1].clone()).collect())
}

pub fn determinant(rows: &[Vec<Poly>]) -> Interruptible<Poly> {
    Ok(minors(rows)?.pop().unwrap_or_default())
}

/// Expansion by minors, each computed once. A minor has the first rows, and a set of columns.
fn minors(rows: &[Vec<Poly>]) -> Interruptible<Vec<Poly>> {
    let mut minors = vec![Poly::one()];
    for set in 1..1usize << rows.len() {
        let last = set.count_ones() as usize - 1;
        let columns = (0..rows.len()).rev().filter(|column| set >> column & 1 == 1);
        let products = columns.enumerate().map(|(position, column)| {
            Product::signed(&rows[last][column], &minors[set ^ 1 << column], position % 2 == 1)
        });
        minors.push(sum_of_products(&products.collect::<Vec<_>>())?);
    }
    Ok(minors)
}
