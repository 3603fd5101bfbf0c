//! The cores and the methods against each other, on seeded random formulas.

use fastrand::Rng;
use itertools::Itertools;

use super::abstraction::Abstraction;
use super::branching::IntegerSplits;
use super::driver::Driver;
use super::recent::RecentModels;
use super::sat::Proposal;
use super::{Check, Dialogue, Outcome, Premise, Search};
use crate::algebra::{Monomial, Poly, Rat, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::{Formula, Formulas, Integers, Model, Stack};
use crate::rewrite::{Anchor, fix_scales};
use crate::schedule::{Engine, Finish, Lane, Query, SatCore, Strategy, Workspace, deferred};
use crate::theory::Pipeline;

const CORES: [SatCore; 2] = [SatCore::Varisat, SatCore::Online];

fn with_core(sat_core: SatCore) -> Strategy {
    Strategy { sat_core, ..Engine::Auto.into() }
}

struct Generator {
    formulas: Formulas,
    rng: Rng,
    vars: Vec<Var>,
    degree: usize,
}

impl Generator {
    fn new(seed: u64, vars: usize, degree: usize) -> Generator {
        let mut formulas = Formulas::default();
        let vars = (0..vars).map(|_| formulas.fresh_real()).collect();
        Generator { formulas, rng: Rng::with_seed(seed), vars, degree }
    }

    fn term(&mut self, degree: usize) -> Term {
        let factors =
            (0..degree).map(|_| Monomial::power(self.vars[self.rng.usize(..self.vars.len())], 1));
        let monomial = factors.fold(Monomial::one(), |product, factor| &product * &factor);
        Term { monomial, coefficient: self.rng.i32(-3..=3).into() }
    }

    fn atom(&mut self) -> Formula {
        let degrees = [0, 1, self.rng.usize(..=self.degree), self.rng.usize(..=self.degree)];
        let poly = Poly::from_terms(degrees.map(|degree| self.term(degree)));
        let signs = SignSet::from(Sign::ALL[self.rng.usize(..3)]);
        self.formulas.constraint(&poly, signs).negated_if(self.rng.u8(..3) == 0)
    }

    fn assertion(&mut self) -> Formula {
        let [a, b, c] = [(); 3].map(|()| self.atom());
        match self.rng.u8(..8) {
            0 => self.formulas.xor(a, b),
            1 => self.formulas.ite(a, b, c),
            2 => {
                let both = self.formulas.and([a, b]);
                self.formulas.or([both, c])
            }
            3 => a,
            4 | 5 => self.formulas.or([a, b]),
            _ => self.formulas.or([a, b, c]),
        }
    }

    fn homogeneous_atoms(&mut self) -> Vec<Formula> {
        let atom = |at: usize| {
            let poly = Poly::from_terms([(); 2].map(|()| self.term(1 + at % 2)));
            self.formulas.constraint(&poly, [SignSet::POSITIVE, SignSet::NONPOSITIVE][at / 3])
        };
        (0..5).map(atom).collect()
    }

    /// An equation for the square of each variable, so that there are finitely many solutions, and an atom.
    fn finite_system(&mut self) -> Vec<Formula> {
        let mut parts = vec![self.atom()];
        for var in self.vars.clone() {
            let rest = Poly::from_terms([0, 1, 1].map(|degree| self.term(degree)));
            let poly = &Poly::term(1.into(), Monomial::power(var, 2)) + &rest;
            parts.push(self.formulas.constraint(&poly, SignSet::ZERO));
        }
        parts
    }

    fn assertions(&mut self, count: usize) -> Vec<Formula> {
        (0..count).map(|_| self.assertion()).collect()
    }
}

/// Runs a task again and again with slowly growing limits, so that it is stopped in many places.
fn in_slices<T>(slices: u64, mut task: impl FnMut() -> Interruptible<T>) -> Option<T> {
    (1..=slices).find_map(|slice| with_work_limit(100 * slice * slice, &mut task).unwrap())
}

/// Returns whether there is a model.
fn cores_agree(
    formulas: &Formulas,
    assertions: &[Formula],
    integers: &Integers,
    seed: u64,
) -> bool {
    let [first, second] = CORES.map(|core| {
        let mut driver = Driver::of(formulas, assertions, integers, with_core(core)).unwrap();
        let splits = &mut IntegerSplits::default();
        let Outcome::Model(model) = in_slices(10_000, || driver.solve(&[], &mut [splits])).unwrap()
        else {
            return false;
        };
        assert_eq!(model.satisfies(formulas, assertions), Ok(true), "seed {seed}");
        true
    });
    assert_eq!(first, second, "seed {seed}");
    first
}

#[test]
fn the_cores_agree_on_linear_formulas() {
    let mut satisfiable = 0;
    for seed in 0..300 {
        let vars = 2 + seed as usize % 9;
        let mut generator = Generator::new(seed, vars, 1);
        let assertions = generator.assertions(4 * vars);
        let reals = Integers::default();
        satisfiable += usize::from(cores_agree(&generator.formulas, &assertions, &reals, seed));
    }
    assert!((50..250).contains(&satisfiable), "{satisfiable}");
}

/// Small constants give many cycles of length zero, where strictness decides.
#[test]
fn the_cores_agree_on_differences() {
    let mut satisfiable = 0;
    for seed in 0..600 {
        let Generator { mut formulas, mut rng, vars, .. } =
            Generator::new(seed, 3 + seed as usize % 4, 1);
        let mut integers = Integers::default();
        vars.iter().filter(|_| rng.u64(..2) < seed % 3).for_each(|&var| integers.insert(var));
        let turned = vars.iter().map(|&var| Poly::var(var).scale(&[-1, 1][rng.usize(..2)].into()));
        let nodes = turned.chain([Poly::zero()]).collect_vec();
        let mut clause = |_| {
            let atoms = [(); 2].map(|()| {
                let [a, b] = [(); 2].map(|()| &nodes[rng.usize(..nodes.len())]);
                let poly =
                    &(a - b).scale(&rng.i32(1..=2).into()) + &Poly::constant(rng.i32(-2..=2));
                formulas
                    .constraint(&poly, Sign::ALL[rng.usize(..3)].into())
                    .negated_if(rng.u8(..3) == 0)
            });
            formulas.or(atoms)
        };
        let assertions = (0..3 * vars.len()).map(&mut clause).collect_vec();
        satisfiable += usize::from(cores_agree(&formulas, &assertions, &integers, seed));
    }
    assert!((100..500).contains(&satisfiable), "{satisfiable}");
}

fn pigeonhole(holes: usize, core: SatCore) -> Abstraction {
    let mut abstraction = Abstraction::new(&Integers::default(), with_core(core));
    let mut row = || (0..holes).map(|_| abstraction.theory.add_variable()).collect_vec();
    let pigeons = (0..=holes).map(|_| row()).collect_vec();
    for (at, pigeon) in pigeons.iter().enumerate() {
        abstraction.require(pigeon);
        for (&a, &b) in pigeons[..at].iter().flat_map(|other| other.iter().zip(pigeon)) {
            abstraction.add_clause(&[!a, !b]);
        }
    }
    abstraction
}

#[test]
fn the_cores_can_be_stopped_and_go_on() {
    for core in CORES {
        let mut endless = pigeonhole(20, core);
        assert!(with_work_limit(1_000_000, || endless.propose(&[])).unwrap().is_none());
        let mut hard = pigeonhole(8, core);
        assert!(with_work_limit(100_000, || hard.propose(&[])).unwrap().is_none());
        assert!(matches!(hard.propose(&[]), Ok(Proposal::Failed(_))));
    }
}

/// Runs each method alone, stopping it often, and counts the answers that are its own. They must all say `expected`.
fn compare_methods(
    formulas: &mut Formulas,
    formula: Formula,
    query: &Check,
    expected: bool,
    seed: u64,
    decided: &mut [usize],
) {
    let strategy = Strategy { seed: seed % 3, ..with_core(CORES[seed as usize / 3 % 2]) };
    for (method, decided) in Check::METHODS.iter().zip(decided) {
        let (mut step, memory) = (deferred(method.start, formula), &mut Pipeline::default());
        let answer =
            in_slices(30, || step(&mut Workspace { query, store: formulas, memory, strategy }));
        let is_own = matches!(answer, Some(Finish::Answer(_)));
        let Some(verdict) = answer.and_then(Finish::answer) else { continue };
        let is_model = |model: Model| {
            query.integers.admit(&model) && model.satisfies(formulas, &[formula]).unwrap()
        };
        assert_eq!(
            verdict.model().map(is_model),
            expected.then_some(true),
            "{seed} {}",
            method.name
        );
        *decided += usize::from(is_own);
    }
}

/// The methods that have answered at most five times.
fn rarely_decisive(decided: &[usize]) -> Vec<&'static str> {
    let counts = Check::METHODS.iter().zip(decided);
    counts.filter(|&(_, &count)| count <= 5).map(|(method, _)| method.name).collect()
}

#[test]
fn each_method_alone_agrees_with_the_coverings() {
    let (query, mut decided) =
        (Check { integers: Integers::default() }, vec![0; Check::METHODS.len()]);
    for seed in 0..140 {
        let mut generator =
            Generator::new(seed, 2 + usize::from((80..120).contains(&seed)), 2 + seed as usize % 2);
        let assertions = match seed {
            ..80 => generator.assertions(8),
            80..120 => generator.homogeneous_atoms(),
            _ => generator.finite_system(),
        };
        let formulas = &mut generator.formulas;
        let expected = Search::default().check(formulas, &assertions, Engine::Calc.into()).unwrap();
        let formula = formulas.and(assertions);
        compare_methods(formulas, formula, &query, expected.is_some(), seed, &mut decided);
    }
    assert_eq!(rarely_decisive(&decided), ["half-degree", "bounded", "residues"]);
}

#[test]
fn nucad_over_varisat_agrees_with_the_online_core_at_every_size() {
    let mut answers = [0; 2];
    for (seed, copies) in (0..8).cartesian_product([1, 4, 16, 64]) {
        // Small problems over their own variables, of which neighbours share a clause.
        let mut generator = Generator::new(seed, 2 * copies, 2);
        let (mut assertions, mut link) = (Vec::new(), Formula::TRUE);
        for pair in generator.vars.clone().chunks(2) {
            generator.vars = pair.to_vec();
            assertions.extend(generator.assertions(if copies == 1 { 9 } else { 3 }));
            let (previous, next) = (link, generator.atom());
            assertions.push(generator.formulas.or([previous, next]));
            link = generator.atom();
        }
        let formulas = &mut generator.formulas;
        let promised = Strategy { sat_core: SatCore::Varisat, ..Engine::Nucad.into() };
        let [found, expected] = [promised, with_core(SatCore::Online)]
            .map(|strategy| Search::default().check(formulas, &assertions, strategy).unwrap());
        answers[usize::from(expected.is_some())] += 1;
        let holds = found.map(|model| model.satisfies(formulas, &assertions).unwrap());
        assert_eq!(holds, expected.map(|_| true), "{seed} {copies}");
    }
    assert!(answers.iter().all(|&count| count > 3), "{answers:?}");
}

#[test]
fn the_methods_for_integers_agree_with_enumeration() {
    let (mut decided, mut satisfiable) = (vec![0; Check::METHODS.len()], 0);
    for seed in 0..120 {
        let mut generator = Generator::new(seed, 2 + usize::from(seed < 80), 1 + seed as usize % 3);
        let mut parts = if seed < 80 { generator.assertions(8) } else { generator.finite_system() };
        let (formulas, vars, reach) =
            (&mut generator.formulas, &generator.vars, 2 + seed as i32 % 2 * 3);
        // Every third problem keeps a real.
        let (mut integers, whole) = (Integers::default(), &vars[usize::from(seed % 3 == 0)..]);
        for &var in whole {
            integers.insert(var);
            parts
                .push(formulas.constraint(&Poly::offset(var, &reach.into()), SignSet::NONPOSITIVE));
            parts.push(
                formulas.constraint(&Poly::offset(var, &(-reach).into()), SignSet::NONNEGATIVE),
            );
        }
        let formula = formulas.and(parts);
        let expected =
            whole.iter().map(|_| -reach..=reach).multi_cartesian_product().any(|point| {
                let values = point.into_iter().map(Rat::from).collect_vec();
                let value =
                    |var| whole.iter().position(|&other| other == var).map(|at| &values[at]);
                let rest = formulas.replace_polys(formula, |poly| poly.specialize(value)).unwrap();
                Search::default().check(formulas, &[rest], Engine::Calc.into()).unwrap().is_some()
            });
        satisfiable += usize::from(expected);
        let is_model = |formulas: &Formulas, model: &Model| {
            integers.admit(model) && model.satisfies(formulas, &[formula]).unwrap()
        };
        let found = Search::over(integers.clone())
            .check(formulas, &[formula], Engine::Auto.into())
            .unwrap();
        assert_eq!(
            found.map(|model| is_model(formulas, &model)),
            expected.then_some(true),
            "{seed}"
        );
        compare_methods(formulas, formula, &Check { integers }, expected, seed, &mut decided);
    }
    assert!((10..100).contains(&satisfiable), "{satisfiable}");
    // These need hard, symmetric or homogeneous inequalities, which the problems seldom have.
    let excused = [
        "bernstein",
        "boxes",
        "half-degree",
        "scaled",
        "scaled-short",
        "border",
        "sos",
        "residues",
    ];
    let rare = rarely_decisive(&decided);
    assert!(rare.iter().all(|name| excused.contains(name)), "{rare:?}");
}

#[test]
fn earlier_checks_threads_and_lanes_change_no_answer() {
    let mut generator = Generator::new(5, 3, 2);
    let base = generator.assertions(3);
    let mut search = Search::default();
    for round in 0..100 {
        let assertions = [base.clone(), generator.assertions(6)].concat();
        let formulas = &mut generator.formulas;
        let strategy = Strategy {
            threads: 1 + round % 3,
            lane: Lane::new(round % 4, 4 + round % 5).unwrap(),
            ..Engine::Auto.into()
        };
        let model = search.check(formulas, &assertions, strategy).unwrap();
        let afresh = Search::default().check(formulas, &assertions, Engine::Calc.into()).unwrap();
        assert_eq!(model.is_some(), afresh.is_some(), "round {round}");
        assert!(model.is_none_or(|model| model.satisfies(formulas, &assertions).unwrap()));
    }
}

#[test]
fn old_models_are_tried_as_far_as_the_searches_pay_for_it() {
    let (mut formulas, x) = (Formulas::default(), Var::new(0));
    let is = |formulas: &mut Formulas, value: i32| {
        formulas.constraint(&(&Poly::var(x) - &Poly::constant(value)), SignSet::ZERO)
    };
    for (search_work, finds_oldest) in [(0, false), (1_000_000, true)] {
        let mut models = RecentModels::default();
        for value in 0..100 {
            let mut model = Model::default();
            model.set_real(x, Rat::from(value).into());
            models.record(Some(&model), &[is(&mut formulas, value)], search_work);
        }
        for (value, is_found) in [(95, true), (0, finds_oldest), (100, false)] {
            let wanted = [is(&mut formulas, value)];
            let found = models.find(&formulas, &wanted).unwrap();
            assert_eq!(found.is_some(), is_found, "{value}");
            assert!(found.is_none_or(|model| model.satisfies(&formulas, &wanted).unwrap()));
        }
    }
}

#[test]
fn fixing_scales_keeps_homogeneous_formulas_satisfiable() {
    let mut answers = [0; 2];
    for seed in 0..60 {
        let mut generator = Generator::new(seed, 3, 2);
        let atoms = generator.homogeneous_atoms();
        let formulas = &mut generator.formulas;
        let formula = formulas.and(atoms);
        let anchor = [Anchor::Frequent, Anchor::Short][seed as usize % 2];
        let scaled = fix_scales(formulas, formula, anchor).unwrap();
        let [before, after] = [formula, scaled].map(|formula| {
            Search::default().check(formulas, &[formula], Engine::Calc.into()).unwrap().is_some()
        });
        assert_eq!(before, after, "seed {seed}");
        answers[usize::from(before)] += usize::from(scaled != formula);
    }
    assert!(answers.iter().all(|&count| count > 5), "{answers:?}");
}

/// Pushes, pops, lasting assertions, activation literals that are retired, and stops.
#[test]
fn the_live_search_agrees_with_a_fresh_one_in_random_dialogues() {
    let (mut answers, mut cores) = ([0; 2], 0);
    for (seed, core) in (0..24).cartesian_product(CORES) {
        let mut generator = Generator::new(seed, 3, 1 + usize::from(seed % 3 == 2));
        let (mut search, mut dialogue, mut stack) =
            (Search::default(), Dialogue::default(), Stack::default());
        let (mut rng, mut guards) = (Rng::with_seed(seed), Vec::new());
        let push =
            |stack: &mut Stack<Premise>, formula| stack.push(Premise { formula, is_lemma: false });
        if seed % 3 == 1 {
            search.integers.insert(generator.vars[0]);
            for (end, signs) in [(-4, SignSet::NONNEGATIVE), (4, SignSet::NONPOSITIVE)] {
                push(
                    &mut stack,
                    generator
                        .formulas
                        .constraint(&Poly::offset(generator.vars[0], &end.into()), signs),
                );
            }
            stack.lasting = stack.len();
        }
        for round in 0..30 {
            stack.truncate(rng.usize(stack.lasting..=stack.len()));
            if stack.len() == stack.lasting {
                let (var, assertion) = (generator.formulas.fresh_bool(), generator.assertion());
                let guard = generator.formulas.bool(var).negated_if(rng.bool());
                push(&mut stack, generator.formulas.implies(guard, assertion));
                guards.push(guard);
                // A retired guard may still be assumed, which then fails by a unit.
                (rng.u8(..3) == 0).then(|| push(&mut stack, !guards[rng.usize(..guards.len())]));
                stack.lasting = stack.len();
            }
            for _ in 0..rng.usize(1..5) {
                let guard = rng.choice(&guards).filter(|_| rng.u8(..4) == 0).copied();
                push(&mut stack, guard.unwrap_or_else(|| generator.assertion()));
            }
            let (formulas, strategy) = (&mut generator.formulas, with_core(core));
            let mut check = || search.continue_dialogue(&mut dialogue, formulas, &stack, strategy);
            if with_work_limit(rng.u64(..3000), &mut check).unwrap().is_none() && rng.bool() {
                continue;
            }
            let (model, all) =
                (check().unwrap(), stack.iter().map(|premise| premise.formula).collect_vec());
            answers[usize::from(model.is_some())] += 1;
            if let Some(model) = model {
                assert!(
                    search.integers.admit(&model) && model.satisfies(formulas, &all).unwrap(),
                    "{seed} {round}"
                );
                continue;
            }
            let failed = dialogue
                .failed
                .as_ref()
                .map(|failed| failed.iter().copied().chain(0..stack.lasting));
            let needed =
                failed.map_or(all.clone(), |positions| positions.map(|at| all[at]).collect());
            cores += usize::from(needed.len() < all.len());
            let afresh =
                Search::over(search.integers.clone()).check(formulas, &needed, Engine::Calc.into());
            assert!(afresh.unwrap().is_none(), "{seed} {round}");
        }
    }
    assert!(answers.iter().all(|&count| count > 200) && cores > 150, "{answers:?} {cores}");
}

#[test]
fn the_work_of_a_live_check_does_not_grow_with_the_dialogue() {
    for (core, is_scoped) in CORES.into_iter().cartesian_product([false, true]) {
        let mut generator = Generator::new(1, 4, 1);
        let (mut search, mut dialogue, mut stack) =
            (Search::default(), Dialogue::default(), Stack::default());
        let [early, _, _, late] = [(); 4].map(|()| {
            let start = work_done();
            for _ in 0..150 {
                let (assertion, formulas) = (generator.assertion(), &mut generator.formulas);
                let (var, premise) =
                    (formulas.fresh_bool(), |formula| Premise { formula, is_lemma: false });
                let guard = formulas.bool(var);
                stack.push(premise(formulas.implies(guard, assertion)));
                stack.lasting = if is_scoped { 0 } else { stack.len() };
                stack.push(premise(guard));
                search.continue_dialogue(&mut dialogue, formulas, &stack, with_core(core)).unwrap();
                stack.truncate(stack.lasting);
                (!is_scoped).then(|| stack.push(premise(!guard)));
            }
            work_done() - start
        });
        assert!(2 * late < 3 * early, "{core:?} {is_scoped}: {early} then {late}");
    }
}
