//! Systems whose solutions are known by construction.

use fastrand::Rng;
use itertools::Itertools;

use super::{poly, product, random_int, random_poly, x};
use crate::algebra::modular::{Field, Primes};
use crate::algebra::{Ideal, Int, Poly, Rat, Real, Sign, System, Variety, compare_lists};
use crate::budget::with_work_limit;

fn system(equations: &[&str]) -> System {
    System::new(&equations.iter().map(|text| poly(text)).collect_vec(), 1).unwrap().unwrap()
}

fn sorted_solutions(system: &mut System) -> Vec<Vec<Real>> {
    let (mut solutions, order) =
        (system.real_solutions().unwrap().unwrap(), system.unknowns().to_vec());
    system.settle_ties(&mut solutions, &order).unwrap();
    solutions.sort_by(|a, b| compare_lists(a.iter().zip(b)).unwrap());
    solutions
}

fn rationals(solutions: &[Vec<Real>]) -> Vec<Vec<Rat>> {
    let point = |point: &Vec<Real>| {
        point.iter().map(|value| value.as_rational().unwrap().clone()).collect()
    };
    solutions.iter().map(point).collect()
}

/// Equations with multiple and complex solutions whose real ones are a sheared grid, and that grid.
fn disguised_grid(rng: &mut Rng) -> (Vec<Poly>, Vec<Vec<Rat>>) {
    let (mut equations, mut points) = (Vec::<Poly>::new(), vec![Vec::new()]);
    for at in 0..rng.usize(2..=3) {
        let shear = Int::from(if at == 0 { 0 } else { rng.i32(-1..=1) });
        let form = &Poly::var(x(at)) - &Poly::var(x(0)).scale(&shear);
        let mut value = || Rat::from_parts_signed(random_int(rng, 70), random_int(rng, 3) * 2 + 1);
        let values = [value(), value()].into_iter().dedup().collect_vec();
        let factor = |value: &Rat| {
            &form.scale(&value.denominator().clone().into())
                - &Poly::constant(value.numerator().clone())
        };
        let third = [Poly::one(), factor(&values[0]), &form.pow(2).unwrap() + &Poly::one()];
        let own = product(values.iter().map(factor).chain([third[rng.usize(..3)].clone()]));
        let earlier =
            equations.iter().map(|other| other.mul(&random_poly(rng, at + 1, 1, 4)).unwrap());
        equations.push(earlier.fold(own, |sum, multiple| &sum + &multiple));
        let extend = |(mut point, value): (Vec<Rat>, &Rat)| {
            point.push(value + point.first().unwrap_or(&Rat::ZERO) * &shear);
            point
        };
        points = points.into_iter().cartesian_product(&values).map(extend).collect();
    }
    (equations, points.into_iter().sorted().collect())
}

#[test]
fn multiple_solutions_are_listed_once() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..12 {
        let (equations, points) = disguised_grid(&mut rng);
        let mut system = System::new(&equations, 1).unwrap().unwrap();
        assert_eq!(rationals(&sorted_solutions(&mut system)), points, "{equations:?}");
    }
    // No linear form generates this local ring.
    assert_eq!(rationals(&sorted_solutions(&mut system(&["x^2", "x*y", "y^2"]))), [[Rat::ZERO; 2]]);
}

#[test]
fn threads_find_the_same_solutions() {
    let mut rng = Rng::with_seed(4);
    for threads in 2..6 {
        let (equations, points) = disguised_grid(&mut rng);
        let mut system = System::new(&equations, threads).unwrap().unwrap();
        let mut limits = std::iter::successors(Some(1000), |work| Some(2 * work));
        limits.find(|&work| with_work_limit(work, || system.real_solutions()).unwrap().is_some());
        assert_eq!(rationals(&sorted_solutions(&mut system)), points, "{equations:?}");
    }
    // Some threads have unlucky primes.
    let one_more = first_primes(2) + Int::ONE;
    let equations = ["y - x", &format!("{one_more}*x^2 - x*y + x - 1")].map(poly);
    assert_eq!(sorted_solutions(&mut System::new(&equations, 3).unwrap().unwrap()).len(), 2);
}

#[test]
fn a_stopped_system_goes_on() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..4 {
        let (equations, points) = disguised_grid(&mut rng);
        let mut system = System::new(&equations, 1).unwrap().unwrap();
        let mut limits = std::iter::successors(Some(20), |work| Some(work + work / 8));
        let stops = limits
            .position(|work| with_work_limit(work, || system.real_solutions()).unwrap().is_some());
        assert!(stops > Some(20));
        assert_eq!(rationals(&sorted_solutions(&mut system)), points);
    }
}

#[test]
fn shared_irrational_coordinates_become_one_root() {
    let solutions =
        sorted_solutions(&mut system(&["x^2 - 2", "y^2 - x - 3", "z^2 - 1", "w - x*y*z"]));
    assert_eq!(solutions.len(), 8);
    for (at, solution) in solutions.iter().enumerate() {
        let sign = |bit: usize| if at >> bit & 1 == 1 { 1.0 } else { -1.0 };
        let first = sign(2) * 2f64.sqrt();
        let second = sign(1) * (first + 3.0).sqrt();
        for (value, expected) in
            solution.iter().zip([first, second, sign(0), first * second * sign(0)])
        {
            assert!((value.to_f64().unwrap() - expected).abs() < 1e-12);
        }
        assert!(solution[0].is_identical(&solutions[at ^ 2][0]) && solution[2].is_integer());
    }
}

#[test]
fn random_curves_meet_where_their_resultant_says() {
    let (mut rng, mut count) = (Rng::with_seed(3), 0);
    for _ in 0..60 {
        let [f, g] = [(); 2].map(|()| random_poly(&mut rng, 2, 3, 5));
        let resultant = f.resultant(&g, x(1)).unwrap();
        if !f.contains(x(1))
            || !g.contains(x(1))
            || f.degree(x(0)) == 0
            || !f.gcd(&g).unwrap().is_constant()
        {
            continue;
        }
        let mut expected = Vec::new();
        for first in resultant.roots_at(x(0), &[][..]).unwrap().unwrap() {
            let roots = |poly: &Poly| poly.roots_at(x(1), std::slice::from_ref(&first)).unwrap();
            let points =
                roots(&f).or_else(|| roots(&g)).unwrap().into_iter().map(|y| [first.clone(), y]);
            expected.extend(points.filter(|point| g.sign_at(&point[..]) == Ok(Sign::Zero)));
        }
        let found = sorted_solutions(&mut System::new(&[f, g], 1).unwrap().unwrap());
        for (found, expected) in found.iter().flatten().zip_eq(expected.iter().flatten()) {
            assert_eq!(
                (found.as_rational(), found.minimal_root()),
                (expected.as_rational(), expected.minimal_root())
            );
        }
        count += found.len();
    }
    assert!(count > 40, "{count}");
}

/// The first prime of F4, and so many batches of those that replay it.
fn first_primes(batches: usize) -> Int {
    let small = (0..batches).flat_map(|number| Primes::batch(number).unwrap().primes());
    small.map(Int::from).product::<Int>() * Field::large_primes(0).next().unwrap().prime()
}

#[test]
fn unlucky_primes_neither_hide_nor_invent_a_solution() {
    for unlucky in [0, 1, 12].map(first_primes) {
        let one_more = &unlucky + Int::ONE;
        // Modulo the primes one solution is at infinity, and then the only one is.
        let mut hidden = system(&["y - x", &format!("{one_more}*x^2 - x*y + x - 1")]);
        assert_eq!(sorted_solutions(&mut hidden).len(), 2);
        let mut lines = system(&["x + y - 1", &format!("x + {one_more}*y - 2")]);
        let small = Rat::ONE / Rat::from(unlucky.clone());
        assert_eq!(lines.refutation(), Ok(None));
        assert_eq!(rationals(&sorted_solutions(&mut lines)), [[Rat::ONE - &small, small]]);
        // Here there are solutions only modulo the primes, and there two solutions are one.
        let apart = ["x^2 - 1", "y - 1", &format!("x^2 - {one_more}")];
        assert!(sorted_solutions(&mut system(&apart)).is_empty());
        let mut ideal = Ideal::new(&apart.map(poly), |_| true).unwrap().unwrap();
        assert!(matches!(ideal.variety(), Ok(Variety::Empty)));
        let mut close = system(&["y - x", &format!("x^2 - x - {one_more}*y + {one_more}")]);
        assert_eq!(
            rationals(&sorted_solutions(&mut close)),
            [Rat::ONE, one_more.into()].map(|at| [at.clone(), at])
        );
    }
}

#[test]
fn a_curve_modulo_one_prime_is_none_for_the_next() {
    let mut lines = system(&["x + y - 1", &format!("x + {}*y - 1", first_primes(0) + Int::ONE)]);
    assert!(lines.real_solutions().unwrap().is_none());
    assert_eq!(rationals(&sorted_solutions(&mut lines)), [[Rat::ONE, Rat::ZERO]]);
}

#[test]
fn arithmetic_at_a_solution_agrees_with_that_on_its_minimal_polynomials() {
    let (mut rng, mut count) = (Rng::with_seed(5), 0);
    for _ in 0..50 {
        let [f, g, a, b] = [(); 4].map(|()| random_poly(&mut rng, 2, 2, 5));
        let Some(mut system) = System::new(&[f.clone(), g.clone()], 1).unwrap() else { continue };
        let points = system.real_solutions().unwrap().unwrap_or_default();
        for point in points.iter().filter(|point| point.len() == 2) {
            let plain = point.iter().map(|value| value.over_rationals().unwrap()).collect_vec();
            let member = &f.mul(&a).unwrap() + &g.mul(&b).unwrap();
            assert_eq!(member.sign_at(&point[..]), Ok(Sign::Zero));
            // This is too near to zero for intervals.
            let near = &member.scale(&(Int::ONE << 400)) + &a;
            assert_eq!(near.sign_at(&point[..]), a.sign_at(&plain[..]));
            let [own, other] =
                [point, &plain].map(|at| a.value_at(&at[..]).unwrap().neg().unwrap());
            assert_eq!(own.minimal_root(), other.minimal_root());
            assert!(point[1].compare(&plain[1]).unwrap().is_eq());
            count += usize::from(point[1].field_degree().unwrap() > 2);
        }
    }
    assert!(count > 8, "{count}");
}

#[test]
fn a_number_from_elsewhere_is_told_from_its_conjugate_at_a_solution() {
    let numbers = poly("x^2 - 2").roots_at(x(0), &[Real::ZERO][..]).unwrap().unwrap();
    let points = sorted_solutions(&mut system(&["x^2 - 2", "y^3 - x*y - 5", "z^2 - x - y"]));
    assert!(!points.is_empty());
    for (point, number) in points.iter().cartesian_product(&numbers) {
        let at = [&point[..], std::slice::from_ref(number)].concat();
        let (member, sign) = (poly("y^3 - w*y - 5"), number.sign().unwrap());
        let is_zero = member.sign_at(&at[..]) == Ok(Sign::Zero);
        assert_eq!(is_zero, point[0].sign() == Ok(sign));
        // These are too near to zero for intervals.
        for (text, expected) in [("w", sign), ("1", Sign::Positive), ("w^2 - 2", Sign::Zero)] {
            let near = &member.scale(&(Int::ONE << 400)) + &poly(text);
            assert!(!is_zero || near.sign_at(&at[..]) == Ok(expected), "{text}");
        }
    }
}

#[test]
fn a_conflict_names_its_equations_and_a_curve_is_not_listed() {
    assert_eq!(
        system(&["x^2 - 1", "z^2 - 3", "y - x", "x*y"]).refutation(),
        Ok(Some(vec![0, 2, 3]))
    );
    for curve in [&["x^2 + y^2"][..], &["x*y - x", "x^2 - x"]] {
        assert!(system(curve).real_solutions().unwrap().is_none());
    }
}
