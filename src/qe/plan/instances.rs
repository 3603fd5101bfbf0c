//! Counterexample-guided search for `∃∀` sentences.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Planner;
use super::quantifiers::{Reach, drop_trivial_quantifiers, replace_nodes, strip_existentials};
use crate::algebra::{Int, Point, Poly, Var};
use crate::budget::Interruptible;
use crate::formula::{Binder, BoolVar, Formula, Formulas, Integers, Model, Node, Variables};
use crate::qe::QeForm;
use crate::simplify::{Effort, simplify};
use crate::smt::Search;
use crate::theory::Strategy;

/// A statement gets an instance along a line after every so many at points.
const LINE_PERIOD: usize = 3;
/// The work for eliminating the variable of a line.
const LINE_WORK: u64 = 500_000;

/// States that `counterexample` is false for all values of `binder`.
#[derive(Clone, Debug)]
pub struct Universal {
    /// Stands for the statement in [`Prefix::skeleton`].
    pub proxy: BoolVar,
    pub binder: Binder,
    pub counterexample: Formula,
}

/// A formula whose only quantifiers are universal, and not nested.
#[derive(Clone, Debug)]
pub struct Prefix {
    /// Quantifier-free, and monotone in the proxies.
    pub skeleton: Formula,
    pub universals: Vec<Universal>,
}

impl Prefix {
    /// An equisatisfiable form of `formula`, if it has one alternation.
    pub fn of(formulas: &mut Formulas, formula: Formula) -> Interruptible<Option<Prefix>> {
        let (_, formula) = strip_existentials(formulas, formula, Reach::All)?;
        let mut universals = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![formula];
        while let Some(next) = pending.pop() {
            match formulas.node(next).clone() {
                _ if !seen.insert(next) => {}
                Node::Exists(..) if !next.is_negated() => return Ok(None),
                Node::Exists(..) => {
                    let block = simplify(formulas, !next, Formula::TRUE)?;
                    let block = drop_trivial_quantifiers(formulas, block)?;
                    let (binder, counterexample) = strip_existentials(formulas, block, Reach::All)?;
                    if formulas.has_quantifier(&[counterexample]) {
                        return Ok(None);
                    }
                    universals.push((
                        next,
                        Universal { proxy: formulas.fresh_bool(), binder, counterexample },
                    ));
                }
                Node::And(operands) => {
                    pending.extend(operands.iter().map(|at| at.negated_if(next.is_negated())))
                }
                _ => {}
            }
        }
        let proxies = universals
            .iter()
            .map(|(block, of)| (block.positive(), !formulas.bool(of.proxy)))
            .collect();
        let skeleton = replace_nodes(formulas, formula, proxies)?;
        Ok(Some(Prefix {
            skeleton,
            universals: universals.into_iter().map(|(_, of)| of).collect(),
        }))
    }
}

/// Where a universal statement is instantiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    Points,
    /// Also on whole lines. They end an endless walk from point to point, but
    /// make the instances harder.
    Lines,
}

/// Finds values under which the instances so far hold, and adds an instance at each counterexample to them.
#[derive(Debug)]
pub struct Instances {
    /// Each with its counterexamples.
    universals: Vec<(Universal, Vec<Model>)>,
    places: Places,
    assertions: Vec<Formula>,
    search: Search,
}

impl Instances {
    pub fn new(prefix: Prefix, places: Places, integers: &Integers) -> Instances {
        let universals =
            prefix.universals.into_iter().map(|universal| (universal, Vec::new())).collect();
        Instances {
            universals,
            places,
            assertions: vec![prefix.skeleton],
            search: Search::over(integers.clone()),
        }
    }

    /// Runs until it has the answer, which may be never. It can go on after a stop.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        while let Some(candidate) = self.search.check(formulas, &self.assertions, strategy)? {
            let old = self.assertions.len();
            for (universal, witnesses) in
                self.universals.iter_mut().filter(|(of, _)| candidate.bool(of.proxy))
            {
                let Some(witness) = universal.refute(formulas, &candidate, strategy)? else {
                    continue;
                };

                let mut instance =
                    instantiate(formulas, !universal.counterexample, &universal.bound(), &witness)?;
                witnesses.push(witness);
                if self.places == Places::Lines && witnesses.len() % LINE_PERIOD == 0 {
                    let line = universal.on_line(formulas, witnesses, strategy)?;
                    instance = formulas.and([instance, line]);
                }
                let proxy = formulas.bool(universal.proxy);
                self.assertions.push(formulas.implies(proxy, instance));
            }
            log::trace!("{} instances at {:?}", self.assertions.len(), self.places);
            if self.assertions.len() == old {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

impl Universal {
    fn bound(&self) -> Variables {
        let Binder { reals, bools } = &self.binder;
        Variables { reals: reals.iter().copied().collect(), bools: bools.iter().copied().collect() }
    }

    /// Values of the bound variables for which `candidate` violates the statement, if there are any.
    fn refute(
        &self,
        formulas: &mut Formulas,
        candidate: &Model,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let (all, bound) = (formulas.free_variables(&[self.counterexample]), self.bound());
        let free = Variables { reals: &all.reals - &bound.reals, bools: &all.bools - &bound.bools };
        let question = instantiate(formulas, self.counterexample, &free, candidate)?;
        Search::default().check(formulas, &[question], strategy)
    }

    /// A quantifier-free consequence: the statement on a line through the last witness, or true.
    fn on_line(
        &self,
        formulas: &mut Formulas,
        witnesses: &[Model],
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        let [.., previous, last] = witnesses else { return Ok(Formula::TRUE) };
        let (reals, turn) = (&self.binder.reals, witnesses.len() / LINE_PERIOD);
        let position = formulas.fresh_real();
        let mut instance = !self.counterexample;
        for (at, &var) in reals.iter().enumerate() {
            let Some(origin) = last.coordinate(var).as_rational() else { return Ok(Formula::TRUE) };
            // Diagonals in the direction of the last step alternate with the axes.
            let slope = match turn % 2 {
                0 => i8::from(at == turn / 2 % reals.len()),
                _ => last.coordinate(var).compare(previous.coordinate(var))? as i8,
            };
            let denominator = Int::from(origin.denominator().clone());
            let numerator = &Poly::var(position).scale(&(&denominator * slope))
                + &Poly::constant(origin.numerator().clone());
            let denominator = Poly::constant(denominator);
            instance = formulas
                .replace_polys(instance, |poly| poly.substitute(var, &numerator, &denominator))?;
        }
        let line = formulas
            .forall(Binder { reals: vec![position], bools: self.binder.bools.clone() }, instance);
        let mut planner = Planner::new(formulas, QeForm::Plain, strategy);
        Ok(planner
            .take_turn(Effort::Everything, LINE_WORK, line, Formula::TRUE)?
            .unwrap_or(Formula::TRUE))
    }
}

/// `formula` with the values of `model` for `vars`. A fresh variable is pinned to each irrational value.
pub fn instantiate(
    formulas: &mut Formulas,
    formula: Formula,
    vars: &Variables,
    model: &Model,
) -> Interruptible<Formula> {
    let mut parts = Vec::new();
    let mut pinned: FxHashMap<Var, Var> = FxHashMap::default();
    for &var in vars.reals.iter().filter(|&&var| model.coordinate(var).as_rational().is_none()) {
        let fresh = formulas.fresh_real();
        pinned.insert(var, fresh);
        parts.push(formulas.has_value(fresh, model.coordinate(var))?);
    }
    let value = |var| vars.reals.contains(&var).then(|| model.coordinate(var).as_rational())?;
    parts.push(formulas.rewrite(formula, |formulas, node| match *formulas.node(node) {
        Node::Bool(var) if vars.bools.contains(&var) => Ok(Formula::constant(model.bool(var))),
        Node::Atom(atom) => {
            let poly = formulas.poly(atom.poly).specialize(value)?;
            let poly = poly.rename(|var| pinned.get(&var).copied().unwrap_or(var));
            Ok(formulas.constraint(&poly, atom.sign.into()))
        }
        _ => Ok(node),
    })?);
    Ok(formulas.and(parts))
}
