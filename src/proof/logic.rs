//! Formulas as the checker builds them: atoms, conjunctions and existential quantifiers, with no simplification
//! that the format does not specify.

use std::collections::BTreeSet;

use dashu_base::Gcd;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Int, Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Binder, Constraint, Formula, Formulas, Integers, Node};

/// A polynomial with rational coefficients, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RatPoly {
    pub numerator: Poly,
    /// It is positive.
    pub denominator: Int,
}

impl From<Poly> for RatPoly {
    fn from(numerator: Poly) -> RatPoly {
        RatPoly { numerator, denominator: Int::ONE }
    }
}

impl From<Var> for RatPoly {
    fn from(var: Var) -> RatPoly {
        Poly::var(var).into()
    }
}

impl From<&Rat> for RatPoly {
    fn from(value: &Rat) -> RatPoly {
        let numerator = Poly::constant(value.numerator().clone());
        RatPoly { numerator, denominator: value.denominator().clone().into() }
    }
}

impl RatPoly {
    pub fn reduced(numerator: Poly, denominator: Int) -> RatPoly {
        if denominator == Int::ONE {
            return numerator.into();
        }
        let common = Int::from(numerator.content().gcd(&denominator));
        let numerator = numerator.map_coefficients(|coefficient| coefficient / &common);
        RatPoly { numerator, denominator: denominator / common }
    }

    pub fn sum(summands: &[&RatPoly]) -> Interruptible<RatPoly> {
        spend(summands.iter().map(|of| 10 + 10 * of.numerator.terms().len()).sum())?;
        let common = summands.iter().fold(Int::ONE, |common, of| {
            &of.denominator / Int::from((&common).gcd(&of.denominator)) * common
        });
        let scaled = |of: &&RatPoly| of.numerator.scale(&(&common / &of.denominator));
        let terms = summands.iter().flat_map(|of| scaled(of).terms().to_vec());
        Ok(RatPoly::reduced(Poly::from_terms(terms), common))
    }

    pub fn mul(&self, other: &RatPoly) -> Interruptible<RatPoly> {
        let numerator = self.numerator.mul(&other.numerator)?;
        Ok(RatPoly::reduced(numerator, &self.denominator * &other.denominator))
    }

    pub fn as_number(&self) -> Option<Rat> {
        let RatPoly { numerator, denominator } = self;
        let number = || Rat::from_parts_signed(numerator.constant_term(), denominator.clone());
        numerator.is_constant().then(number)
    }

    pub fn negated(&self) -> RatPoly {
        RatPoly { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    /// A positive multiple of the difference.
    pub fn excess(&self, other: &RatPoly) -> Poly {
        &self.numerator.scale(&other.denominator) - &other.numerator.scale(&self.denominator)
    }
}

/// One that has no value for some operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Div,
    Mod,
    /// With this exponent, which is no integer.
    Power(Rat),
}

/// What a variable stands for, unless it is a constant of the script or is bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Quotient {
        dividend: RatPoly,
        divisor: RatPoly,
    },
    /// The integer `q` with `0 ≤ dividend - q·divisor < |divisor|`, unless the divisor is zero.
    IntegerQuotient {
        dividend: RatPoly,
        divisor: RatPoly,
    },
    /// The root that is not negative, unless the radicand is negative.
    Radical {
        radicand: RatPoly,
        degree: u32,
    },
    /// Some function of the first operand, for where the operation has no value.
    Undefined(Operation, RatPoly),
    Choice {
        condition: Formula,
        then: RatPoly,
        otherwise: RatPoly,
    },
    /// The value of the variable at this position, in a solution of an existential formula.
    Witness(Formula, usize),
}

#[derive(Clone, Debug, Default)]
pub struct Logic {
    pub formulas: Formulas,
    pub constants: IndexMap<Var, Box<str>, FxBuildHasher>,
    pub bound: BTreeSet<Var>,
    pub integers: Integers,
    /// Each with its variable, and the number of nodes that are older.
    pub meanings: IndexMap<Meaning, (Var, usize), FxBuildHasher>,
}

impl Logic {
    /// Of a formula that is known to be an atom or its negation.
    pub fn constraint(&self, literal: Formula) -> Constraint {
        self.formulas.as_constraint(literal).expect("the literal is an atom")
    }

    pub fn constraints(&self, literals: &[Formula]) -> Vec<Constraint> {
        literals.iter().map(|&literal| self.constraint(literal)).collect()
    }

    pub fn is_zero(&mut self, poly: &Poly) -> Formula {
        self.formulas.constraint(poly, SignSet::ZERO)
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        self.formulas.plain_and(operands)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn branch(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        let cases = [self.or([!condition, then]), self.or([condition, otherwise])];
        self.and(cases)
    }

    pub fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        self.branch(a, !b, b)
    }

    pub fn exists(&mut self, reals: Vec<Var>, body: Formula) -> Formula {
        self.formulas.exists(Binder { reals, bools: Vec::new() }, body)
    }

    /// The variables and the body of an existential formula, or of the one that is negated.
    pub fn quantifier(&self, formula: Formula) -> Option<(&[Var], Formula)> {
        let Node::Exists(binder, body) = self.formulas.node(formula) else { return None };
        Some((&binder.reals, *body))
    }

    /// The variables of `roots`, free or bound.
    pub fn variables(&self, roots: &[Formula]) -> BTreeSet<Var> {
        let own = |formula| match self.formulas.node(formula) {
            Node::Atom(atom) => self.formulas.poly(atom.poly).vars(),
            Node::Exists(binder, _) => binder.reals.clone(),
            _ => Vec::new(),
        };
        self.formulas.descendants(roots).into_iter().flat_map(own).collect()
    }

    /// The most nodes around an atom of `roots`.
    pub fn nesting(&self, roots: &[Formula]) -> usize {
        let mut depths: FxHashMap<Formula, usize> = FxHashMap::default();
        for formula in self.formulas.descendants(roots) {
            let children = self.formulas.node(formula).children().iter();
            let depth = children.map(|child| depths[&child.positive()] + 1).max().unwrap_or(0);
            depths.insert(formula, depth);
        }
        depths.into_values().max().unwrap_or(0)
    }

    pub fn is_abs(&mut self, meaning: &Meaning) -> bool {
        let Meaning::Choice { condition, then, otherwise } = meaning else { return false };
        *then == otherwise.negated()
            && *condition == self.formulas.constraint(&otherwise.numerator, SignSet::NEGATIVE)
    }

    pub fn is_integer(&self, poly: &RatPoly) -> bool {
        poly.denominator == Int::ONE && self.integers.cover(&poly.numerator)
    }

    pub fn define(&mut self, meaning: Meaning) -> Var {
        if let Some(&(var, _)) = self.meanings.get(&meaning) {
            return var;
        }
        let var = self.formulas.fresh_real();
        let is_integer = match &meaning {
            Meaning::IntegerQuotient { .. }
            | Meaning::Undefined(Operation::Div | Operation::Mod, _) => true,
            Meaning::Choice { then, otherwise, .. } => {
                self.is_integer(then) && self.is_integer(otherwise)
            }
            _ => false,
        };
        if is_integer {
            self.integers.insert(var);
        }
        self.meanings.insert(meaning, (var, self.formulas.node_count()));
        var
    }

    /// One for each variable of an existential formula.
    pub fn witnesses(&mut self, formula: Formula) -> Vec<Var> {
        let count = self.quantifier(formula).map_or(0, |(vars, _)| vars.len());
        (0..count).map(|at| self.define(Meaning::Witness(formula, at))).collect()
    }

    /// The clauses that the rule `define` gives for a variable with this meaning.
    pub fn consequences(&mut self, meaning: &Meaning) -> Interruptible<Vec<Vec<Formula>>> {
        let value = RatPoly::from(self.define(meaning.clone()));
        Ok(match meaning {
            Meaning::Quotient { dividend, divisor } => {
                let equation = value.mul(divisor)?.excess(dividend);
                vec![vec![self.is_zero(&divisor.numerator), self.is_zero(&equation)]]
            }
            Meaning::IntegerQuotient { dividend, divisor } => {
                let rest = RatPoly::sum(&[dividend, &value.mul(divisor)?.negated()])?;
                let is_natural = self.formulas.constraint(&rest.numerator, SignSet::NONNEGATIVE);
                let mut clauses = vec![vec![self.is_zero(&divisor.numerator), is_natural]];
                for size in [divisor.clone(), divisor.negated()] {
                    clauses.push(vec![
                        self.formulas.constraint(&size.numerator, SignSet::NONPOSITIVE),
                        self.formulas.constraint(&rest.excess(&size), SignSet::NEGATIVE),
                    ]);
                }
                clauses
            }
            Meaning::Radical { radicand, degree } => {
                let equation = RatPoly::from(value.numerator.pow(*degree)?).excess(radicand);
                let outside = self.formulas.constraint(&radicand.numerator, SignSet::NEGATIVE);
                vec![
                    vec![self.formulas.constraint(&value.numerator, SignSet::NONNEGATIVE)],
                    vec![outside, self.is_zero(&equation)],
                ]
            }
            Meaning::Undefined(..) => Vec::new(),
            Meaning::Choice { condition, then, otherwise } => vec![
                vec![!*condition, self.is_zero(&value.excess(then))],
                vec![*condition, self.is_zero(&value.excess(otherwise))],
            ],
            Meaning::Witness(formula, _) => {
                let witnesses =
                    self.witnesses(*formula).into_iter().map(RatPoly::from).collect_vec();
                vec![vec![!*formula, self.instance(*formula, &witnesses)?]]
            }
        })
    }

    /// The body of an existential formula at `values`, in which none of its variables occurs.
    pub fn instance(&mut self, formula: Formula, values: &[RatPoly]) -> Interruptible<Formula> {
        let (_, body) = self.quantifier(formula).expect("the formula is existential");
        Ok(self.instances(formula, values)?[&body.positive()].negated_if(body.is_negated()))
    }

    /// The same for each node of the body.
    pub fn instances(
        &mut self,
        formula: Formula,
        values: &[RatPoly],
    ) -> Interruptible<FxHashMap<Formula, Formula>> {
        let (vars, body) = self.quantifier(formula).expect("the formula is existential");
        let values = vars.iter().copied().zip_eq(values).collect();
        self.images(body, &values)
    }

    /// `formula` with these values, in which none of their variables occurs.
    pub fn substituted(
        &mut self,
        formula: Formula,
        values: &FxHashMap<Var, &RatPoly>,
    ) -> Interruptible<Formula> {
        Ok(self.images(formula, values)?[&formula.positive()].negated_if(formula.is_negated()))
    }

    fn images(
        &mut self,
        root: Formula,
        values: &FxHashMap<Var, &RatPoly>,
    ) -> Interruptible<FxHashMap<Formula, Formula>> {
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        for part in self.formulas.descendants(&[root]) {
            spend(20)?;
            let image = |child: &Formula| images[&child.positive()].negated_if(child.is_negated());
            let rebuilt = match self.formulas.node(part).clone() {
                Node::Atom(_) => {
                    let Constraint { mut poly, signs } = self.constraint(part);
                    for var in poly.vars().into_iter().filter(|var| values.contains_key(var)) {
                        let RatPoly { numerator, denominator } = values[&var];
                        poly =
                            poly.substitute(var, numerator, &Poly::constant(denominator.clone()))?;
                    }
                    self.formulas.constraint(&poly, signs)
                }
                Node::And(operands) => self.and(operands.iter().map(image)),
                Node::Exists(binder, inner) => self.exists(binder.reals, image(&inner)),
                _ => part,
            };
            images.insert(part, rebuilt);
        }
        Ok(images)
    }
}
