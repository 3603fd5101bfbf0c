//! Seeded dialogues, in which each answer, model and core is put to a fresh solver; and plain formulas at a size
//! that a search without their reason could not finish.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Options, run_script};

use crate::support::Dialogue;

const DECLARATIONS: &str =
    "(declare-const x Real)(declare-const y Real)(declare-const n Int)(declare-const p Bool)
    (declare-fun f (Real) Real)(assert (<= (- 3) n 3))";

fn within_work(work: u64, script: &str) -> String {
    let (mut options, mut replies) = (Options::default(), Vec::new());
    options.work_limit = Some(work);
    run_script(script.as_bytes(), &mut replies, options).unwrap();
    String::from_utf8(replies).unwrap().trim().into()
}

/// The answer of a fresh solver. `t` is the name that scopes declare again and again.
fn afresh<'a>(formulas: impl IntoIterator<Item = &'a String>) -> String {
    let formulas = formulas.into_iter().join(" ");
    within_work(
        100_000_000,
        &format!("{DECLARATIONS}(declare-const t Real)(assert (and true {formulas}))(check-sat)"),
    )
}

struct Generator {
    rng: Rng,
    has_t: bool,
    has_products: bool,
}

impl Generator {
    fn term(&mut self, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 5 } else { 11 }) {
            0 => "x".into(),
            1 => "y".into(),
            2 => "(to_real n)".into(),
            3 if self.has_t => "t".into(),
            3 | 4 => format!("{}.0", self.rng.u8(..3)),
            5 => format!("(f {})", self.term(depth - 1)),
            6 => format!(
                "(ite {} {} {})",
                self.formula(0),
                self.term(depth - 1),
                self.term(depth - 1)
            ),
            7 if self.has_products => format!("(* x {})", self.term(0)),
            7 | 8 => format!("(+ {} {})", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("(- {} {})", self.term(depth - 1), self.term(0)),
        }
    }

    fn formula(&mut self, depth: u32) -> String {
        match self.rng.u8(..8) {
            0 => ["p", "(not p)"][self.rng.usize(..2)].into(),
            1 if depth > 0 => format!("(or {} {})", self.formula(1), self.formula(1)),
            _ => {
                let relation = ["<", "<=", "=", "distinct", ">"][self.rng.usize(..5)];
                format!("({relation} {} {})", self.term(depth), self.term(depth))
            }
        }
    }
}

/// How many answers of each kind a dialogue has given, and how many of its cores left something out.
#[derive(Debug, Default)]
struct Tally {
    sat: usize,
    unsat: usize,
    proper_cores: usize,
}

/// Checks under `assumptions`, with `asserted` in force. The formula at a position is named `a` and that number, if at all.
fn check(
    solver: &mut Dialogue,
    asserted: &[(String, bool)],
    assumptions: &[String],
    tally: &mut Tally,
) {
    let all = asserted.iter().map(|(formula, _)| formula).chain(assumptions).collect_vec();
    let answer = solver.ask(&format!("(check-sat-assuming ({}))\n", assumptions.join(" ")));
    assert_eq!(answer, afresh(all.iter().copied()), "{all:?}");
    if answer == "sat" {
        let pins = ["x", "y", "n", "p"]
            .map(|name| format!("(= {name} {})", solver.ask(&format!("(eval {name})\n"))));
        assert_eq!(afresh(all.iter().copied().chain(&pins)), "sat", "{all:?} {pins:?}");
        tally.sat += 1;
    } else if answer == "unsat" {
        let core = solver.ask("(get-unsat-core)\n");
        let is_listed =
            |at: usize| core.split([' ', '(', ')']).contains(&format!("a{at}").as_str());
        let needed =
            asserted.iter().enumerate().filter(|&(at, &(_, is_named))| !is_named || is_listed(at));
        let assumed = assumptions.iter().filter(|&assumption| core.contains(assumption));
        let needed = needed.map(|(_, (formula, _))| formula).chain(assumed).collect_vec();
        assert_eq!(afresh(needed.iter().copied()), "unsat", "{all:?} {core}");
        tally.unsat += 1;
        tally.proper_cores += usize::from(needed.len() < all.len());
    }
}

#[test]
fn each_answer_model_and_core_of_a_dialogue_convinces_a_fresh_solver() {
    let mut tally = Tally::default();
    for (seed, core) in (0..12).cartesian_product(["eager", "varisat"]) {
        let mut generator =
            Generator { rng: Rng::with_seed(seed), has_t: false, has_products: seed % 3 == 0 };
        let (mut solver, mut rng) = (Dialogue::start(&["--sat-core", core]), Rng::with_seed(!seed));
        solver.send(&format!("(set-option :smt.core.minimize {}){DECLARATIONS}", seed % 2 == 0));
        let (mut asserted, mut heights) = (Vec::new(), Vec::new());
        for _ in 0..70 {
            match rng.u8(..10) {
                0 | 1 if !heights.is_empty() => {
                    solver.send("(pop)");
                    asserted.truncate(heights.pop().unwrap());
                }
                0..=2 => {
                    solver.send(if heights.is_empty() {
                        "(push)(declare-const t Real)"
                    } else {
                        "(push)"
                    });
                    heights.push(asserted.len());
                }
                3..=5 if !heights.is_empty() || asserted.len() < 2 => {
                    let (formula, is_named) = (generator.formula(2), rng.bool());
                    solver.send(&match is_named {
                        true => format!("(assert (! {formula} :named a{}))", asserted.len()),
                        false => format!("(assert {formula})"),
                    });
                    asserted.push((formula, is_named));
                }
                6 => {
                    let limit = |work| format!("(set-option :reproducible-resource-limit {work})");
                    solver.ask(&format!("{}(check-sat){}\n", limit(rng.u32(1..20_000)), limit(0)));
                }
                _ => {
                    let assumptions = (0..rng.u8(..4)).map(|_| generator.formula(1)).collect_vec();
                    check(&mut solver, &asserted, &assumptions, &mut tally);
                }
            }
            generator.has_t = !heights.is_empty();
        }
    }
    assert!(tally.sat > 150 && tally.unsat > 100 && tally.proper_cores > 50, "{tally:?}");
}

/// Defines `a1` … from `a0`, each by its `step` from the one before, which is written `@`, and a constant `?`.
fn chain(length: usize, mut step: impl FnMut() -> &'static str) -> String {
    let link = |at: usize| {
        let body = step().replace('@', &format!("a{at}")).replace('?', &format!("x{at}"));
        format!("(declare-const x{at} Real)(define-const a{} Real {body})", at + 1)
    };
    format!("(declare-const a0 Real){}", (0..length).map(link).join(""))
}

#[test]
fn the_bounds_on_a_chain_of_choices_exclude_none_of_its_values() {
    type Step = (&'static str, fn(i32, i32) -> i32);
    let steps: [Step; 7] = [
        ("(ite (> ? @) ? @)", i32::max),
        ("(ite (<= ? @) @ ?)", i32::max),
        ("(ite (< ? @) ? @)", i32::min),
        ("(ite (>= ? @) @ ?)", i32::min),
        ("(ite (= ? @) @ ?)", |_, x| x),
        ("(ite (> ? 4) (+ @ 2) @)", |a, x| if x > 4 { a + 2 } else { a }),
        ("(ite (> ? 4) (- @ 1) (+ @ 1))", |a, x| if x > 4 { a - 1 } else { a + 1 }),
    ];
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let kinds = [(); 2].map(|()| steps[rng.usize(..steps.len())]);
        let links =
            (0..24).map(|_| (kinds[usize::from(rng.u8(..6) == 0)], rng.i32(0..10))).collect_vec();
        let value =
            links.iter().fold(30 * (seed as i32 % 2), |value, &((_, apply), x)| apply(value, x));
        let mut texts = links.iter().map(|&((text, _), _)| text);
        let script = chain(links.len(), || texts.next().unwrap());
        let pins =
            links.iter().enumerate().map(|(at, (_, x))| format!("(assert (= x{at} {x}))")).join("");
        let claim = format!("(= (+ a24 100) {})", value + 100);
        let checks = format!(
            "(assert (= a0 {}))(check-sat-assuming ({claim}))(check-sat-assuming ((not {claim})))",
            30 * (seed % 2)
        );
        assert_eq!(
            within_work(100_000_000, &(script + &pins + &checks)),
            "sat\nunsat",
            "seed {seed}"
        );
    }
}

#[test]
fn long_chains_and_tables_take_little_work() {
    let each = |pattern: &str| (0..120).map(|at| pattern.replace('#', &at.to_string())).join(" ");
    let points = (0..2000).map(|at| format!("(and (= x {at}) (= y {}))", at * at)).join(" ");
    let ascent = (1..=4000)
        .map(|at| format!("(declare-const x{at} Real)(assert (< x{} x{at}))", at - 1))
        .join("");
    for (script, answer) in [
        (chain(100, || "(ite (> ? @) ? @)") + "(assert (< a100 x0))", "unsat"),
        (
            format!(
                "(declare-const x Real)(declare-const y Real)(assert (or {points}))(assert (> (+ x y) 4000000))"
            ),
            "unsat",
        ),
        (format!("(declare-const x0 Real)(assert (> x0 0)){ascent}(assert (< x4000 1))"), "sat"),
        (chain(100, || "(ite (> ? 0) (+ @ 1) @)") + "(assert (> a100 (+ a0 100)))", "unsat"),
        (
            format!(
                "{}(assert (distinct {}))",
                each("(declare-const x# Real)(assert (< 0 x# 1))"),
                each("x#")
            ),
            "sat",
        ),
        (
            format!(
                "(declare-fun f (Int) Int){}",
                each("(declare-const x# Int)(assert (= (f x#) #))")
            ),
            "sat",
        ),
    ] {
        assert_eq!(
            within_work(30_000_000, &(script.clone() + "(check-sat)")),
            answer,
            "{}",
            &script[..200]
        );
    }
}

#[test]
fn a_long_distinct_means_its_pairs_in_every_place() {
    let names = (0..40).map(|at| format!("x{at}")).join(" ");
    let pins =
        (1..40).map(|at| format!("(declare-const x{at} Int)(assert (= x{at} {at}))")).join("");
    let start = format!("(declare-const x0 Int){pins}(define-const apart Bool (distinct {names}))");
    for (question, reply) in [
        ("(assert apart)(assert (<= 1 x0 39))(check-sat)", "unsat"),
        (
            "(assert apart)(assert (<= 1 x0 40))(check-sat)(get-value (x0 apart))",
            "sat\n((x0 40) (apart true))",
        ),
        (
            "(assert (not apart))(check-sat-assuming ((> x0 39)))(check-sat-assuming ((> x0 38)))",
            "unsat\nsat",
        ),
        (
            "(push)(assert (= 1 (ite apart 1 0)))(check-sat)(pop)(assert (= x0 7))(check-sat)(eval apart)",
            "sat\nsat\nfalse",
        ),
        ("(assert apart)(assert (> x0 0))(minimize x0)(check-sat)(eval x0)", "sat\n40"),
    ] {
        assert_eq!(within_work(100_000_000, &(start.clone() + question)), reply, "{question}");
    }
}

#[test]
fn each_step_of_an_unrolling_builds_on_the_bounds_and_refutations_before_it() {
    let step = |at: usize| {
        "(declare-const h@ Real)(declare-const on@ Bool)(declare-const u@ Real)(declare-const w@ Real)
        (assert (and (<= 1 u@ 3) (<= 1 w@ 2) (= on@ (or (< h# 10) (and on# (< h# 30))))))
        (assert (= h@ (+ h# (ite on@ (* u@ w@) 0) (- 1))))
        (check-sat-assuming ((> h@ 35)))(check-sat-assuming ((> h@ 5)))"
            .replace('@', &at.to_string())
            .replace('#', &(at - 1).to_string())
    };
    let script = format!(
        "(declare-const h0 Real)(declare-const on0 Bool)(assert (<= 20 h0 30)){}",
        (1..=40).map(step).join("")
    );
    assert_eq!(within_work(3_000_000, &script), ["unsat\nsat"; 40].join("\n"));
}
