//! The exact check against corrupted certificates.

use fastrand::Rng;

use super::*;
use crate::algebra::{Int, Poly, SignSet};
use crate::formula::Constraint;
use crate::testing::planted::{constraint, poly};

/// `x y > 1/2` on the unit circle, in the right half-plane.
fn circle() -> (Vec<Constraint>, Vec<Summand>) {
    let constraints = vec![
        constraint(&[(1, &[0, 0]), (1, &[1, 1]), (-1, &[])], SignSet::ZERO),
        constraint(&[(2, &[0, 1]), (-1, &[])], SignSet::POSITIVE),
        constraint(&[(-1, &[0])], SignSet::NONPOSITIVE),
    ];
    let shape = Shape { degree: 2, has_products: true, is_sparse: false };
    let ansatz = Ansatz::new(&constraints, &[], shape).unwrap().unwrap();
    let mut search = Search::new(ansatz.blocks.clone()).unwrap();
    let summands =
        ansatz.summands(search.run(|blocks| ansatz.has_positive(blocks)).unwrap().unwrap());
    (constraints, summands)
}

#[test]
fn any_change_to_a_certificate_is_rejected() {
    let (constraints, summands) = circle();
    assert_eq!(refutes(&summands, &constraints), Ok(true));
    let changes: [fn(&mut Summand); 4] = [
        |summand| summand.gram[0][0] += 1,
        |summand| summand.gram.truncate(summand.gram.len() - 1),
        |summand| summand.factors.push(2),
        |summand| summand.basis[0] = &summand.basis[0] + &poly(&[(1, &[0, 1, 1])]),
    ];
    for at in (0..summands.len()).filter(|&at| !summands[at].gram[0][0].is_zero()) {
        for change in changes {
            let mut corrupt = summands.clone();
            change(&mut corrupt[at]);
            assert_eq!(refutes(&corrupt, &constraints), Ok(false));
        }
    }
}

#[test]
fn a_true_identity_proves_nothing_with_the_wrong_signs() {
    let (constraints, summands) = circle();
    for (at, signs) in [
        (0, SignSet::NONNEGATIVE),
        (1, SignSet::NONNEGATIVE),
        (1, SignSet::NEGATIVE),
        (1, SignSet::NONZERO),
    ] {
        let mut weaker = constraints.clone();
        weaker[at].signs = signs;
        assert_eq!(refutes(&summands, &weaker), Ok(false), "{at} {signs:?}");
    }
    // `x² · 1 + (-x²) = 0` is true at `x = 0` too, where `-x² ≥ 0` holds.
    let summand = |factors, basis| Summand {
        factors,
        cofactor: Poly::one(),
        basis: vec![basis],
        gram: vec![vec![Int::ONE]],
    };
    let identity = [summand(vec![], poly(&[(1, &[0])])), summand(vec![0], Poly::one())];
    for (signs, is_refuted) in [(SignSet::NONNEGATIVE, false), (SignSet::POSITIVE, true)] {
        assert_eq!(refutes(&identity, &[constraint(&[(-1, &[0, 0])], signs)]), Ok(is_refuted));
    }
}

#[test]
fn a_matrix_that_is_barely_indefinite_is_rejected() {
    let mut rng = Rng::with_seed(0);
    for bits in 0..100 {
        // The determinant is `∓ a²`, against entries of `2^bits · a b`.
        let (a, b) = (Int::from(rng.u16(1..)), Int::from(rng.u16(1..)));
        for excess in [-1, 1] {
            let gram = vec![
                vec![(&a * &a) << bits],
                vec![(&a * &b) << bits, ((&b * &b) << bits) + excess],
            ];
            let parts = [
                (&gram[0][0], [0, 0]),
                (&gram[1][0], [0, 1]),
                (&gram[1][0], [1, 0]),
                (&gram[1][1], [1, 1]),
            ];
            let form = parts
                .iter()
                .fold(Poly::zero(), |sum, (entry, vars)| &sum + &poly(&[(1, vars)]).scale(entry));
            let squares = Summand {
                factors: vec![],
                cofactor: Poly::one(),
                basis: vec![poly(&[(1, &[0])]), poly(&[(1, &[1])])],
                gram,
            };
            let goal = Summand {
                factors: vec![0],
                cofactor: Poly::constant(-1),
                basis: vec![Poly::one()],
                gram: vec![vec![Int::ONE]],
            };
            let is_refuted =
                refutes(&[squares, goal], &[Constraint { poly: form, signs: SignSet::NEGATIVE }])
                    .unwrap();
            assert!(
                if excess < 0 { !is_refuted } else { is_refuted || bits > 5 },
                "{bits} {excess}"
            );
        }
    }
}
