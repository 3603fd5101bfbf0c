//! The cores and the methods against each other, on seeded random formulas.

use fastrand::Rng;
use itertools::Itertools;

use super::abstraction::Abstraction;
use super::recent::RecentModels;
use super::sat::Candidate;
use super::skeleton::Skeleton;
use super::{Check, Search};
use crate::algebra::{Monomial, Poly, Rat, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Formulas, Integers, Model};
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
        let mut abstraction = Abstraction::new(integers, with_core(core));
        let skeleton = Skeleton::encode(formulas, assertions, &[], &mut abstraction).unwrap();
        let candidate = in_slices(10_000, || abstraction.solve(&[])).unwrap();
        candidate.is_ok_and(|Candidate { assignment, solution }| {
            let model = skeleton.complete(abstraction.theory.columns.model(&solution), &assignment);
            assert_eq!(model.satisfies(formulas, assertions), Ok(true), "seed {seed}");
            true
        })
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
        abstraction.add_clause(pigeon);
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
        assert!(with_work_limit(1_000_000, || endless.solve(&[])).unwrap().is_none());
        let mut hard = pigeonhole(8, core);
        assert!(with_work_limit(100_000, || hard.solve(&[])).unwrap().is_none());
        assert!(hard.solve(&[]).unwrap().is_err());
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
    assert_eq!(rarely_decisive(&decided), ["bounded"]);
}

#[test]
fn nucad_over_varisat_agrees_with_the_eager_core_at_every_size() {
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
    // These need hard or homogeneous inequalities, which the problems seldom have.
    let excused = ["bernstein", "boxes", "scaled", "scaled-short", "border", "sos"];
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
fn failed_assumptions_suffice_and_leave_some_out() {
    let (mut kept, mut offered) = (0, 0);
    for seed in 0..60 {
        let mut generator = Generator::new(seed, 2, 1 + seed as usize % 2);
        let (mut assertions, assumptions) =
            (generator.assertions(2), generator.assertions(10 + seed as usize));
        let (formulas, strategy) = (&mut generator.formulas, Engine::Auto.into());
        let failed =
            Search::default().failed_assumptions(formulas, &assertions, &assumptions, strategy);
        let Some(failed) = failed.unwrap() else { continue };
        (kept, offered) = (kept + failed.len(), offered + assumptions.len());
        assertions.extend(failed.iter().map(|&at| assumptions[at]));
        assert!(
            Search::default().check(formulas, &assertions, strategy).unwrap().is_none(),
            "{seed}"
        );
    }
    assert!(kept < offered / 2, "{kept} of {offered}");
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
