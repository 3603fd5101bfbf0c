//! The floating-point image of a formula: clauses over the signs of functions of one point.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::charge;
use crate::formula::{BoolVar, Integers};
use crate::theory::tuning::CANCELLATION;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            pub fn new(index: usize) -> $name {
                $name(index as u32)
            }
        }

        impl<T> Index<$name> for [T] {
            type Output = T;
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

index_type!(
    /// A coordinate of the point.
    Axis
);
index_type!(FunctionId);
index_type!(ClauseId);

/// What a coordinate stands for. A Boolean is true where its coordinate is positive.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Real(Var),
    Bool(BoolVar),
    /// The name of a subformula.
    Name,
}

#[derive(Clone, Debug)]
pub struct Dimension {
    pub meaning: Meaning,
    /// Closed bounds that unit clauses imply. No search leaves them.
    pub low: f64,
    pub high: f64,
    pub is_integer: bool,
    /// The functions that depend on the coordinate, each with the position of the axis in its `axes`.
    pub uses: Vec<(FunctionId, usize)>,
}

impl Dimension {
    /// The nearest value that the coordinate may have.
    pub fn clamp(&self, value: f64) -> f64 {
        let value = if self.is_integer { value.round() } else { value };
        value.max(self.low).min(self.high)
    }
}

#[derive(Clone, Debug)]
pub struct Term {
    pub coefficient: f64,
    /// An axis is repeated as often as its exponent says.
    pub factors: SmallVec<[Axis; 8]>,
}

/// A polynomial, scaled so that its largest coefficient of a variable is about one.
#[derive(Clone, Debug)]
pub struct Function {
    /// `None` for the coordinate of a Boolean.
    pub exact: Option<Poly>,
    pub terms: Vec<Term>,
    /// The work of multiplying out eight terms.
    pub term_work: usize,
    pub axes: Vec<Axis>,
    /// For each of `axes`, the positions of the terms that have it.
    pub terms_with: Vec<Vec<u32>>,
    /// The clauses that mention the function, and the signs that satisfy them.
    pub uses: Vec<(ClauseId, SignSet)>,
}

/// The value of a function, and the sum of the sizes of its terms, which bounds the rounding error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Value {
    pub sum: f64,
    pub size: f64,
}

impl Value {
    /// The sign, where anything within rounding error or within `slack` of zero is zero.
    pub fn sign(self, slack: f64) -> Sign {
        match self.sum {
            sum if sum.abs() <= CANCELLATION * self.size + slack => Sign::Zero,
            sum if sum > 0.0 => Sign::Positive,
            _ => Sign::Negative,
        }
    }
}

impl Function {
    pub fn value(&self, point: &[f64]) -> Value {
        charge(1 + self.terms.len() * self.term_work / 8);
        self.terms.iter().fold(Value::default(), |Value { sum, size }, term| {
            let product = term.factors.iter().fold(term.coefficient, |p, &axis| p * point[axis]);
            Value { sum: sum + product, size: size + product.abs() }
        })
    }

    /// The degree and coefficient, in `axes[position]`, of each term that has this axis.
    pub fn along<'a>(
        &'a self,
        position: usize,
        point: &'a [f64],
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let axis = self.axes[position];
        charge(1 + self.terms_with[position].len() * self.term_work / 4);
        self.terms_with[position].iter().map(move |&term| {
            let Term { coefficient, factors } = &self.terms[term as usize];
            factors.iter().fold((0, *coefficient), |(degree, product), &factor| {
                if factor == axis {
                    (degree + 1, product)
                } else {
                    (degree, product * point[factor])
                }
            })
        })
    }

    /// Whether the function has degree one in some coordinate.
    pub fn has_linear_axis(&self) -> bool {
        self.axes.iter().zip(&self.terms_with).any(|(axis, terms)| {
            let degree = |&term: &u32| {
                self.terms[term as usize].factors.iter().filter(|&a| a == axis).count()
            };
            terms.iter().all(|term| degree(term) == 1)
        })
    }

    /// The partial derivative by `axes[position]`.
    pub fn slope(&self, position: usize, point: &[f64]) -> f64 {
        let x = point[self.axes[position]];
        let slope = |(degree, c)| (1..degree).fold(c * degree as f64, |slope, _| slope * x);
        self.along(position, point).map(slope).sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub function: FunctionId,
    pub signs: SignSet,
}

/// A disjunction. In a [`Problem`] it is not empty, and its functions are distinct.
pub type Clause = SmallVec<[Literal; 2]>;

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub dimensions: Vec<Dimension>,
    pub functions: Vec<Function>,
    pub clauses: Vec<Clause>,
}

impl Problem {
    pub fn axes(&self) -> impl Iterator<Item = Axis> + use<> {
        (0..self.dimensions.len()).map(Axis::new)
    }

    /// Keeps the coordinates of these variables on integers.
    pub fn restrict(&mut self, integers: &Integers) {
        for dimension in &mut self.dimensions {
            if matches!(dimension.meaning, Meaning::Real(var) if integers.contains(var)) {
                (dimension.low, dimension.high) = (dimension.low.ceil(), dimension.high.floor());
                dimension.is_integer = true;
            }
        }
    }

    pub fn values(&self, point: &[f64]) -> Vec<Value> {
        self.functions.iter().map(|function| function.value(point)).collect()
    }

    /// A point within the bounds, near one whose coordinates come from `draw`.
    pub fn point_from(&self, mut draw: impl FnMut() -> f64) -> Vec<f64> {
        let place = |dimension: &Dimension| match draw() {
            value if value < dimension.low => dimension.clamp(dimension.low + value.abs()),
            value if value > dimension.high => dimension.clamp(dimension.high - value.abs()),
            value => value,
        };
        self.dimensions.iter().map(place).collect()
    }
}
