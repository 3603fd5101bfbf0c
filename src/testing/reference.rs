//! Quantified formulas, and their truth by CAlC alone.

use itertools::Itertools;

use super::formulas::Generator;
use super::limited;
use crate::algebra::{Monomial, Poly, SignSet, Term, Var};
use crate::cad::decompose;
use crate::formula::{Binder, Formula, Formulas, Model};
use crate::schedule::Engine;

pub fn binder(vars: &[Var]) -> Binder {
    Binder { reals: vars.to_vec(), bools: Vec::new() }
}

pub fn is_satisfiable(formulas: &mut Formulas, formula: Formula) -> Option<bool> {
    limited(|| decompose::decide(formulas, formula, Engine::Calc.into()))
        .map(|model| model.is_some())
}

/// The truth of a quantified formula at a point.
pub fn truth_at(formulas: &mut Formulas, formula: Formula, point: &Model) -> Option<bool> {
    let free = formulas.free_variables(&[formula]);
    let sentence = formulas.instantiate(formula, &free, point).unwrap();
    is_satisfiable(formulas, sentence)
}

/// Counts how often a reference decides, since a comparison with one that does not proves nothing.
#[derive(Debug, Default)]
pub struct Verdicts {
    asked: usize,
    decided: usize,
}

impl Verdicts {
    pub fn record<T>(&mut self, verdict: Option<T>) -> Option<T> {
        self.asked += 1;
        self.decided += usize::from(verdict.is_some());
        verdict
    }

    /// Fails if the reference finds that `formula` has a model.
    #[track_caller]
    pub fn assert_unsatisfiable(&mut self, formulas: &mut Formulas, formula: Formula, seed: u64) {
        assert_ne!(self.record(is_satisfiable(formulas, formula)), Some(true), "seed {seed}");
    }

    /// Fails unless it decided more than four questions in five.
    #[track_caller]
    pub fn assert_mostly_decided(&self) {
        assert!(5 * self.decided > 4 * self.asked, "{self:?}");
    }
}

/// One or two blocks over the last two variables.
pub fn quantified(generator: &mut Generator) -> Formula {
    let (body, side) = (generator.system(1), generator.atom());
    let [.., x, y] = generator.vars[..] else { unreachable!("there are two variables") };
    let formulas = &mut generator.formulas;
    if generator.rng.bool() {
        let body = formulas.and([body, side]);
        return formulas.exists(binder(&[x, y]), body);
    }
    let body = formulas.implies(body, side);
    let inner = formulas.forall(binder(&[y]), body);
    formulas.exists(binder(&[x]), inner)
}

/// A conjunction of linear constraints, for some values of the last variables.
pub fn projected_polyhedron(generator: &mut Generator, dropped: usize) -> Formula {
    generator.is_linear = true;
    let atoms: Vec<Formula> = (0..generator.rng.usize(2..9)).map(|_| generator.atom()).collect();
    let formulas = &mut generator.formulas;
    let is_convex = |&atom: &Formula| {
        formulas.as_constraint(atom).is_some_and(|of| of.signs != SignSet::NONZERO)
    };
    let atoms: Vec<Formula> = atoms.into_iter().filter(is_convex).collect();
    let body = formulas.and(atoms);
    formulas.exists(binder(&generator.vars[generator.vars.len() - dropped..]), body)
}

/// States that equations in the last variables, as many as those, have so many solutions under some conditions.
pub fn solvable_system(generator: &mut Generator, unknowns: usize, solutions: usize) -> Formula {
    let Generator { formulas, vars, rng, .. } = generator;
    let (parameters, unknowns) = vars.split_at(vars.len() - unknowns);
    let poly = |rng: &mut fastrand::Rng, terms: usize, degree: usize| {
        let term = |_| {
            let mut factors = (0..rng.usize(..=degree)).map(|_| rng.choice(unknowns)).collect_vec();
            factors.extend((rng.usize(..3) == 0).then(|| rng.choice(parameters)));
            let powers = factors.into_iter().flatten().map(|&var| Monomial::from(var));
            let monomial = powers.fold(Monomial::one(), |all, own| &all * &own);
            Term { monomial, coefficient: [-2, -1, 1, 2][rng.usize(..4)].into() }
        };
        Poly::from_terms((0..terms).map(term))
    };
    let (mut constraints, degree) = (Vec::new(), if unknowns.len() == 1 { 4 } else { 2 });
    for &var in unknowns {
        constraints.push((poly(rng, 4, degree), SignSet::ZERO));
        constraints.extend(rng.bool().then(|| (Poly::var(var), SignSet::POSITIVE)));
    }
    for signs in [SignSet::NEGATIVE, SignSet::NONNEGATIVE, SignSet::NONZERO] {
        constraints.extend((rng.usize(..4) == 0).then(|| (poly(rng, 2, 2), signs)));
    }
    let atoms = constraints.iter().map(|(poly, signs)| formulas.constraint(poly, *signs));
    let (mut parts, mut bound) = (atoms.collect_vec(), unknowns.to_vec());
    if solutions == 2 {
        let (mut copy, mut differences) = (formulas.and(parts.clone()), Vec::new());
        for &var in unknowns {
            let twin = formulas.fresh_real();
            let signs = [SignSet::NEGATIVE, SignSet::POSITIVE, SignSet::NONZERO][rng.usize(..3)];
            differences.push(formulas.constraint(&(&Poly::var(var) - &Poly::var(twin)), signs));
            copy = formulas.rename_real(copy, var, twin).unwrap();
            bound.push(twin);
        }
        parts.extend([copy, formulas.or(differences)]);
    }
    let body = formulas.and(parts);
    formulas.exists(binder(&bound), body)
}
