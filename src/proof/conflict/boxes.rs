//! Bisects a box until Bernstein's coefficients show, on each part, that one of the atoms is false.

use itertools::Itertools;

use super::prover::Prover;
use crate::algebra::{Int, Poly, Rat, Real, Sign, SignSet, Var, distinct_roots, gaps};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Model};
use crate::proof::cover::Covering;
use crate::proof::limits::MAX_COEFFICIENTS;
use crate::proof::steps::{Bisection, Rule, Side, StepId};
use crate::proof::tuning::{BISECTIONS, BOUND_BITS};

/// The Bernstein coefficients of the polynomial of an atom, times a positive number. The first axis runs fastest.
#[derive(Clone)]
struct Form {
    atom: Formula,
    signs: SignSet,
    /// For each side of the box, one more than the degree.
    lengths: Vec<usize>,
    coefficients: Vec<Int>,
}

impl Form {
    /// `None` if it is too large.
    fn new(atom: Formula, constraint: Constraint, sides: &[Side]) -> Interruptible<Option<Form>> {
        let Constraint { mut poly, signs } = constraint;
        let lengths = sides.iter().map(|side| poly.degree(side.var) as usize + 1).collect_vec();
        let size = lengths.iter().fold(1, |size: usize, &length| size.saturating_mul(length));
        if size > MAX_COEFFICIENTS {
            return Ok(None);
        }
        spend(5 * size)?;
        for Side { var, low, high } in sides {
            let scale = Int::from(low.denominator() * high.denominator());
            let [low, width] = [low.clone(), high - low].map(|of| (of * &scale).trunc());
            let line = &Poly::var(*var).scale(&width) + &Poly::constant(low);
            poly = poly.substitute(*var, &line, &Poly::constant(scale))?;
        }
        let mut form = Form { atom, signs, lengths, coefficients: vec![Int::ZERO; size] };
        for term in poly.terms() {
            let power = |axis: usize| term.monomial.degree(sides[axis].var) as usize;
            let at: usize = (0..sides.len()).map(|axis| power(axis) * form.stride(axis)).sum();
            form.coefficients[at] = term.coefficient.clone();
        }
        for axis in 0..sides.len() {
            // d! · bᵢ = Σ C(i, j) · j! · (d − j)! · aⱼ
            let factorial = |count: usize| (1..=count).map(Int::from).product::<Int>();
            let last = form.lengths[axis] - 1;
            let weights = (0..=last).map(|at| factorial(at) * factorial(last - at)).collect_vec();
            form.along(axis, |line| {
                line.iter_mut().zip(&weights).for_each(|(value, weight)| *value *= weight);
                add_neighbours(line);
            })?;
        }
        Ok(Some(form))
    }

    fn stride(&self, axis: usize) -> usize {
        self.lengths[..axis].iter().product()
    }

    /// The positions at which the lines along an axis start.
    fn starts(&self, axis: usize) -> impl Iterator<Item = usize> + use<> {
        let (stride, length) = (self.stride(axis), self.lengths[axis]);
        (0..self.coefficients.len()).filter(move |at| (at / stride).is_multiple_of(length))
    }

    fn along(&mut self, axis: usize, change: impl Fn(&mut [Int])) -> Interruptible<()> {
        let (stride, length) = (self.stride(axis), self.lengths[axis]);
        for start in self.starts(axis) {
            spend(length * (5 + 2 * length))?;
            let places = (start..).step_by(stride).take(length);
            let take = |at: usize| std::mem::take(&mut self.coefficients[at]);
            let mut line = places.clone().map(take).collect_vec();
            change(&mut line);
            places.zip(line).for_each(|(at, value)| self.coefficients[at] = value);
        }
        Ok(())
    }

    /// On the lower or upper half of an axis, by de Casteljau's scheme.
    fn half(&self, axis: usize, is_upper: bool) -> Interruptible<Form> {
        let mut half = self.clone();
        half.along(axis, |line| {
            let orient = |line: &mut [Int]| {
                if is_upper {
                    line.reverse()
                }
            };
            orient(line);
            add_neighbours(line);
            line.iter_mut().rev().enumerate().for_each(|(shift, value)| *value <<= shift);
            orient(line);
        })?;
        Ok(half)
    }

    fn range(&self) -> SignSet {
        let signs: SignSet = self.coefficients.iter().map(Sign::of_int).collect();
        if SignSet::NONZERO.is_subset(signs) { SignSet::ANY } else { signs }
    }

    /// The share of the coefficients at which the atom would hold, in thousandths. For an equation, of the rarer sign.
    fn share_that_holds(&self) -> usize {
        let count = |sign| self.coefficients.iter().filter(|of| Sign::of_int(of) != sign).count();
        let excluded = (!self.signs & SignSet::NONZERO).iter();
        excluded.map(|sign| 1000 * count(sign) / self.coefficients.len()).min().unwrap_or(1000)
    }

    /// How much the coefficients change along an axis.
    fn variation(&self, axis: usize) -> Int {
        let (stride, length) = (self.stride(axis), self.lengths[axis]);
        let spread = |start: usize| {
            let line = self.coefficients[start..].iter().step_by(stride).take(length);
            line.minmax().into_option().map(|(least, greatest)| greatest - least)
        };
        self.starts(axis).filter_map(spread).max().unwrap_or_default()
    }
}

/// Makes entry `i` the sum of `C(i, j)` times entry `j`.
fn add_neighbours(line: &mut [Int]) {
    for round in 1..line.len() {
        for at in (round..line.len()).rev() {
            line[at] = &line[at] + &line[at - 1];
        }
    }
}

/// `None` if the atoms may hold together, or come too near to that.
fn bisect(
    mut forms: Vec<Form>,
    sides: &[Side],
    depth: usize,
    used: &mut Vec<Formula>,
) -> Interruptible<Option<Bisection>> {
    spend(forms.iter().map(|form| 20 + 3 * sides.len() * form.coefficients.len()).sum())?;
    if let Some(form) = forms.iter().find(|form| form.range() & form.signs == SignSet::EMPTY) {
        used.push(!form.atom);
        return Ok(Some(Bisection::Leaf(!form.atom)));
    }
    forms.retain(|form| !form.range().is_subset(form.signs));
    let weakest = forms.iter().min_by_key(|form| form.share_that_holds());
    let axis = weakest.and_then(|form| (0..sides.len()).max_by_key(|&axis| form.variation(axis)));
    let Some(axis) = axis.filter(|_| depth < BISECTIONS * sides.len()) else { return Ok(None) };
    let middle = (&sides[axis].low + &sides[axis].high) / Rat::from(2);
    let mut half = |is_upper| {
        let mut sides = sides.to_vec();
        *if is_upper { &mut sides[axis].low } else { &mut sides[axis].high } = middle.clone();
        let forms = forms.iter().map(|form| form.half(axis, is_upper)).try_collect()?;
        bisect(forms, &sides, depth + 1, used)
    };
    let Some(below) = half(false)? else { return Ok(None) };
    let Some(above) = half(true)? else { return Ok(None) };
    Ok(Some(Bisection::Split(sides[axis].var, middle, Box::new([below, above]))))
}

/// A closed interval around the solutions of constraints in one variable, if they are bounded.
fn hull(constraints: &[Constraint], var: Var) -> Interruptible<Option<Side>> {
    let polys = constraints.iter().map(|of| of.poly.clone()).collect_vec();
    let roots = distinct_roots(&polys, var, &Model::default())?;
    let roots = roots.into_iter().map(|root| root.value).collect_vec();
    let holds = |value: &Real| {
        let mut point = Model::default();
        point.set_real(var, value.clone());
        point.satisfies_constraints(constraints)
    };
    let (between, mut ends) = (gaps(&roots)?, Vec::new());
    if holds(&between[0])? || holds(&between[roots.len()])? {
        return Ok(None);
    }
    for (root, beside) in roots.iter().zip(between.windows(2)) {
        if holds(root)? || holds(&beside[0])? || holds(&beside[1])? {
            ends.push(root.bounds(BOUND_BITS)?);
        }
    }
    Ok(ends.first().zip(ends.last()).map(|(first, last)| Side {
        var,
        low: first.0.clone(),
        high: last.1.clone(),
    }))
}

impl Prover {
    /// For atoms in one variable.
    fn by_one_line(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        if !self.decomposes {
            return self.by_products(atoms);
        }
        Ok(match self.coverings.refute(&mut self.logic, atoms, 0)? {
            Covering::Refutes(clause, rule) => Some(self.steps.add(clause, rule)),
            Covering::Satisfiable | Covering::TooLarge => None,
        })
    }

    fn univariate_atoms(&self, atoms: &[Formula], var: Var) -> Vec<Formula> {
        atoms.iter().copied().filter(|&of| self.logic.constraint(of).poly.vars() == [var]).collect()
    }

    /// The box that the atoms in one variable give to the variables of the others, as far as they bound them.
    pub(super) fn bounding_box(&self, atoms: &[Formula]) -> Interruptible<Vec<Side>> {
        let vars = atoms.iter().map(|&atom| self.logic.constraint(atom).poly.vars());
        let mut sides = Vec::new();
        for var in vars.filter(|vars| vars.len() > 1).flatten().sorted().dedup() {
            spend(10 * atoms.len())?;
            sides.extend(hull(&self.logic.constraints(&self.univariate_atoms(atoms, var)), var)?);
        }
        Ok(sides)
    }

    /// It leaves out the atoms that have an unbounded variable.
    pub(super) fn by_boxes(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        let vars = |atom| self.logic.constraint(atom).poly.vars();
        let (sides, mut forms, mut clause) = (self.bounding_box(atoms)?, Vec::new(), Vec::new());
        if !self.decomposes && sides.iter().any(|side| side.low == side.high) {
            // Coq's proof divides by the widths.
            return Ok(None);
        }
        let is_bounded = |var: &Var| sides.iter().any(|side| side.var == *var);
        for &atom in atoms.iter().filter(|&&atom| vars(atom).iter().all(is_bounded)) {
            forms.extend(Form::new(atom, self.logic.constraint(atom), &sides)?);
        }
        let Some(tree) = bisect(forms, &sides, 0, &mut clause)? else { return Ok(None) };
        let mut outside = Vec::new();
        for Side { var, low, high } in &sides {
            for (end, signs) in [(low, SignSet::NEGATIVE), (high, SignSet::POSITIVE)] {
                outside
                    .push((var, self.logic.formulas.constraint(&Poly::offset(*var, end), signs)));
            }
        }
        clause.extend(outside.iter().map(|&(_, atom)| atom));
        let mut step = self.steps.add(clause, Rule::Bounds(sides.clone(), tree));
        for (var, atom) in outside.into_iter().filter(|&(_, atom)| !atoms.contains(&!atom)) {
            let Some(reason) =
                self.by_one_line(&[self.univariate_atoms(atoms, *var), vec![atom]].concat())?
            else {
                return Ok(None);
            };
            step = self.steps.resolve(reason, !atom, step);
        }
        Ok(Some(step))
    }
}
