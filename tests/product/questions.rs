//! Questions with parameters: at values of those, each must agree with the same question without them.

use std::cell::Cell;
use std::fmt::Debug;

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BoolTerm, Count, Error, Optimum, RealTerm, Solver};

use crate::support::run_input;

/// With small coefficients, many of these lie on the boundary of a case.
const VALUES: [i64; 5] = [-2, -1, 0, 1, 2];

struct Problem {
    unknowns: Vec<RealTerm>,
    formula: BoolTerm,
    objective: RealTerm,
}

impl Problem {
    fn new(seed: u64) -> Problem {
        let rng = &mut Rng::with_seed(seed);
        let unknowns = ["x", "y"][..1 + rng.usize(..2)].iter().map(|name| RealTerm::constant(name));
        let unknowns = unknowns.collect_vec();
        let factors = [&unknowns[..], &unknowns, &["a", "b"].map(RealTerm::constant)].concat();
        let most = 5 - unknowns.len();
        let poly = |rng: &mut Rng| {
            let summands = (0..3).map(|_| {
                let number = RealTerm::from([-2, -1, 1, 1][rng.usize(..4)]);
                (0..rng.usize(..most))
                    .fold(number, |own, _| own * &factors[rng.usize(..factors.len())])
            });
            RealTerm::sum(summands.collect_vec())
        };
        let atom = |rng: &mut Rng| match (poly(rng), rng.usize(..4)) {
            (poly, 0) => poly.lt(0),
            (poly, 1) => poly.le(0),
            (poly, _) => poly.equals(0),
        };
        let [first, second] = [atom(rng), atom(rng)];
        let formula = if rng.usize(..5) == 0 { first | second } else { first & second };
        Problem { objective: poly(rng), unknowns, formula }
    }
}

fn solver() -> Solver {
    let mut solver = Solver::new();
    solver.options_mut().work_limit = Some(3_000_000);
    solver
}

fn is_possible(solver: &mut Solver, formula: &BoolTerm) -> bool {
    match solver.check_assuming(std::slice::from_ref(formula)).unwrap() {
        Answer::Unknown(reason) => panic!("{formula}: {reason}"),
        answer => answer == Answer::Sat,
    }
}

/// Lets `compare` see, at some values of the parameters, the case that holds there. Its solver knows those values.
fn at_values<C: Debug>(
    ask: impl Fn(&Problem) -> Result<Vec<C>, Error>,
    condition: impl Fn(&C) -> &BoolTerm,
    compare: impl Fn(&Problem, Option<&C>, &mut Solver) -> bool,
) {
    let (mut answered, mut with_cases) = (0, 0);
    for seed in 0..60 {
        let problem = Problem::new(seed);
        let Ok(cases) = ask(&problem) else { continue };
        answered += 1;
        with_cases += usize::from(cases.len() > 1);
        for (a, b) in
            VALUES.into_iter().cartesian_product(VALUES).skip(seed as usize % 3).step_by(3)
        {
            let mut solver = solver();
            let [first, second] = ["a", "b"].map(RealTerm::constant);
            solver.assert(&(first.equals(a) & second.equals(b))).unwrap();
            let holding = cases.iter().filter(|case| is_possible(&mut solver, condition(case)));
            let case = holding.collect_vec().into_iter().at_most_one();
            let case = case.unwrap_or_else(|_| panic!("seed {seed}: cases overlap at {a}, {b}"));
            assert!(compare(&problem, case, &mut solver), "seed {seed} at {a}, {b}: {case:?}");
        }
    }
    assert!(answered >= 45 && with_cases >= 15, "{answered} answered, {with_cases} with cases");
}

fn count(problem: &Problem, formula: &BoolTerm, solver: &mut Solver) -> Count {
    solver.assert(formula).unwrap();
    match solver.solutions(&problem.unknowns) {
        Err(Error::Infinite) => Count::Infinite,
        listed => Count::Finite(listed.unwrap().len()),
    }
}

/// Whether `point` is one point, at which `formula` holds.
fn is_witness(
    problem: &Problem,
    point: &BoolTerm,
    formula: &BoolTerm,
    solver: &mut Solver,
) -> bool {
    count(problem, point, solver) == Count::Finite(1) && !is_possible(solver, &!formula)
}

#[test]
fn a_solved_form_has_the_same_solutions() {
    let proved = Cell::new(0);
    at_values(
        |problem| solver().solve_for_all(&problem.unknowns, &problem.formula),
        |case| &case.condition,
        |problem, case, solver| match case {
            // To refute a difference in radicals can take long. One that exists is found soon.
            Some(case) => {
                solver.options_mut().work_limit = Some(300_000);
                let answer = solver.check_assuming(&[&case.solution ^ &problem.formula]).unwrap();
                proved.set(proved.get() + i32::from(answer == Answer::Unsat) * 2 - 1);
                answer != Answer::Sat
            }
            None => !is_possible(solver, &problem.formula),
        },
    );
    assert!(proved.get() > 100, "most were proved equal");
}

#[test]
fn a_count_is_the_length_of_the_list() {
    at_values(
        |problem| solver().count_for(&problem.unknowns, &problem.formula),
        |case| &case.0,
        |problem, case, solver| case.unwrap().1 == count(problem, &problem.formula, solver),
    );
}

#[test]
fn a_witness_is_a_solution_wherever_there_is_one() {
    at_values(
        |problem| solver().find_for(&problem.unknowns, &problem.formula),
        |case| &case.condition,
        |problem, case, solver| match case {
            Some(case) => is_witness(problem, &case.solution, &problem.formula, solver),
            None => !is_possible(solver, &problem.formula),
        },
    );
}

#[test]
fn an_optimum_is_that_of_the_optimiser() {
    let value = RealTerm::constant("optimum");
    at_values(
        |problem| solver().maximize_for(&problem.objective, &problem.unknowns, &problem.formula),
        |case| &case.condition,
        |problem, case, solver| {
            solver.push();
            solver.maximize(&problem.objective).unwrap();
            let found =
                is_possible(solver, &problem.formula).then(|| solver.optima().unwrap().remove(0));
            solver.pop().unwrap();
            match (found, case.map(|case| (&case.value, &case.point))) {
                (None, None) | (Some(Optimum::Unbounded), Some((None, None))) => true,
                (Some(Optimum::Approached(best)), Some((Some(equation), None))) => {
                    is_possible(solver, &(equation & value.equals(best)))
                }
                (Some(Optimum::Attained(best)), Some((Some(equation), Some(point)))) => {
                    let is_best =
                        &problem.formula & problem.objective.equals(&value) & value.equals(best);
                    is_witness(problem, &(equation & point), &is_best, solver)
                }
                _ => false,
            }
        },
    );
}

/// Balls with whole centres and radii often touch. Two are connected if they overlap, or touch and one is closed.
#[test]
fn components_of_balls_are_those_of_their_contacts() {
    let mut counts = Vec::new();
    for seed in 0..24 {
        let (rng, dimension) = (&mut Rng::with_seed(seed), if seed % 4 == 0 { 3 } else { 2 });
        let axes =
            ["x", "y", "z"][..dimension].iter().map(|name| RealTerm::constant(name)).collect_vec();
        let ball = |_| {
            let centre = (0..dimension).map(|axis| rng.i64(0..if axis == 0 { 6 } else { 2 }));
            (centre.collect_vec(), rng.i64(1..3), rng.bool())
        };
        let balls = (0..5 - dimension).map(ball).collect_vec();
        let mut labels = (0..balls.len()).collect_vec();
        for [(i, a), (j, b)] in balls.iter().enumerate().array_combinations() {
            let distance: i64 = a.0.iter().zip(&b.0).map(|(p, q)| (p - q).pow(2)).sum();
            if distance < (a.1 + b.1).pow(2) + i64::from(a.2 || b.2) {
                let (kept, dropped) = (labels[i], labels[j]);
                labels.iter_mut().filter(|own| **own == dropped).for_each(|own| *own = kept);
            }
        }
        let set = BoolTerm::any(balls.iter().map(|(centre, radius, is_closed)| {
            let square =
                RealTerm::sum(axes.iter().zip(centre).map(|(axis, &at)| (axis - at).pow(2)));
            if *is_closed { square.le(radius * radius) } else { square.lt(radius * radius) }
        }));
        let solver = &mut solver();
        solver.options_mut().work_limit = Some(100_000_000);
        let found = solver.components(&axes, &set).unwrap();
        assert_eq!(found.len(), labels.iter().unique().count(), "{set}");
        assert!(!is_possible(
            solver,
            &(&set ^ BoolTerm::any(found.iter().map(|own| &own.formula)))
        ));
        for (at, own) in found.iter().enumerate() {
            let point = BoolTerm::all(
                axes.iter().zip(&own.point).map(|(axis, value)| axis.equals(value.clone())),
            );
            let holding =
                found.iter().positions(|other| is_possible(solver, &(&point & &other.formula)));
            assert_eq!(holding.collect_vec(), [at], "{set}");
        }
        counts.push(found.len());
    }
    assert!(counts.iter().unique().count() > 1, "{counts:?}");
}

fn notation(statements: &str) -> String {
    run_input(&["--syntax", "infix", "--timeout", "60"], statements).output
}

#[test]
fn components_follow_poles_pinches_and_vertical_lines() {
    for (set, count) in [
        ("x^2 > 1", 2),
        ("x y = 1", 2),
        ("x y > 0", 2),
        ("x y >= 0", 1),
        ("x^2 y = 1 or x = 0", 3),
        ("y^2 = x^2 (x - 1)", 2),
        ("(x^2 + y^2 - 1) (x^2 + y^2 - 4) != 0", 3),
        ("x^2 + y^2 < z^2", 2),
        ("x^2 + y^2 <= z^2", 1),
        ("x z = y and z^2 > 1", 2),
        ("x z = y and x^2 + y^2 > 0", 2),
        ("x y z > 1", 4),
    ] {
        let reply = notation(&format!("components {set}"));
        assert_eq!(reply.matches("# at").count(), count, "{set}: {reply}");
    }
    assert!(notation("components w + x + y + z > 0").contains("three dimensions"));
    assert!(notation("components x^2 < a for x").contains("no parameter"));
}

#[test]
fn assumptions_on_the_unknowns_count() {
    assert_eq!(notation("assume x > 0\nsolve a x = 1 for x"), "if a > 0: x = 1/a\n");
    assert_eq!(notation("assume x > y, y > 0\nsolve x^2 = 4 for x"), "x = 2\n");
    assert_eq!(notation("assume x > 0, a > 0\ncount x^2 = a for x"), "1\n");
    assert_eq!(notation("assume x >= a\nminimize x for x"), "optimum = a, x = a\n");
}

#[test]
fn the_ends_of_a_midpoint_capture_no_parameter() {
    let script = "find 0 < x^3 + lower < 2 for x\nprove % => 0 < x^3 + lower < 2";
    assert!(notation(script).ends_with("\ntrue\n"), "{}", notation(script));
}

#[test]
fn a_reply_uses_no_name_that_has_another_meaning() {
    for script in [
        "let x = 2 y\nmaximize t where t^3 + t <= 1\nprove 1/2 < % < 1",
        "boolean x\nmaximize t where t^3 + t <= 1\nprove 1/2 < % < 1",
    ] {
        assert!(notation(script).ends_with("\ntrue\n"), "{}", notation(script));
    }
    assert!(notation("let optimum = 3\nminimize x^2 + a x for x").starts_with("optimum_ = "));
}

#[test]
fn no_count_or_witness_rests_on_a_chosen_quotient_by_zero() {
    let head = "(declare-const x Real) (declare-const n Int)";
    for question in [
        "(count-for (x) (= (/ 2 x) 1))",
        "(count-for (n) (and (= n (div 3 0)) (<= 0 n 2)))",
        "(find-for (x) (= (/ 2 x) 0))",
    ] {
        assert_eq!(run_input(&[], format!("{head} {question}")).output, "unknown\n", "{question}");
    }
    assert_eq!(notation("count 2/x = 1\ncount 2/x > 1"), "1\noo\n");
}

#[test]
fn a_simpler_formula_keeps_the_domain_of_a_sign() {
    let reply = notation("simplify sign(2/x) < y\nprove x = 0 => not %");
    assert!(reply.ends_with("\ntrue\n"), "{reply}");
}

#[test]
fn only_the_named_unknowns_get_values() {
    assert_eq!(notation("assume a > 0\nfind 2 x = 1 for x"), "x = 1/2\n");
}

#[test]
fn the_new_words_stay_names_where_they_were() {
    assert_eq!(notation("count - 1 = 2"), "count = 3\n");
    assert_eq!(notation("expand (count + 1) x - x"), "count * x\n");
    assert_eq!(notation("count -x^2 + 1 = 0"), "2\n");
    assert_eq!(notation("find x^2 = 4 for x > 0"), "x = 2\n");
}
