//! The questions about formulas in one variable: a model, all solutions, an optimum, and the values of a function.

use std::cmp::Reverse;

use dashu_base::BitTest;

use super::cells::{Cell, Peak};
use super::enclosure::optional;
use super::expression::Expr;
use super::field::{Field, UNDECIDED};
use super::reading::{Halt, Read, Reader, Region};
use super::sets::{Cut, Interval};
use super::span::Span;
use super::tuning::{APPROACH_BITS, MOST_READ_TERMS, NEARBY};
use super::writing::{Constant, Writer};
use crate::algebra::{Rat, Sign, SignSet};
use crate::numeric::{Primitive, power_of_two};
use crate::term::{Attempt, Op, Reason, Sort, TermId, Terms, Traits, Valuation};

#[derive(Clone, Debug)]
pub enum Piece {
    Point(Constant),
    Interval([Cut<Constant>; 2]),
}

/// Ascending pieces that do not touch. With a period, the set also has them moved by each integer multiple of that.
pub struct Solutions {
    pub pieces: Vec<Piece>,
    pub period: Option<Constant>,
}

pub enum Extremum {
    Infeasible,
    Attained {
        value: Constant,
        point: Constant,
    },
    /// A supremum that is not algebraic may come with a point whose value is near it, and a lower bound on that.
    Approached {
        value: Constant,
        near: Option<(Constant, Rat)>,
    },
    Unbounded,
}

impl Solutions {
    /// `None` if they are infinitely many.
    pub fn points(&self) -> Option<Vec<&Constant>> {
        let points = self.pieces.iter().map(|piece| match piece {
            Piece::Point(point) if self.period.is_none() => Some(point),
            _ => None,
        });
        points.collect()
    }
}

impl Constant {
    /// The model in which `variable` has this value.
    pub fn model(&self, terms: &Terms, variable: TermId) -> Valuation {
        let mut model = Valuation::default();
        model.is_settled = true;
        match &self.algebraic {
            Some(value) => model.set(terms, variable, value.clone()),
            None => _ = model.enclosures.insert(variable, self.bounds.clone()),
        }
        model
    }
}

/// Whether all unknowns of `roots` are of this `sort`, and they are so small that they can be read by recursion.
pub fn is_readable(terms: &Terms, roots: &[TermId], sort: Sort) -> bool {
    let all = terms.descendants(roots, |_| true);
    let unreadable = Traits::ELEMENT | Traits::FUNCTION | Traits::AXIOM | Traits::FOREIGN;
    all.len() <= MOST_READ_TERMS
        && !terms.any_has(roots, unreadable)
        && all.iter().all(|&term| terms.name(term).is_none() || terms.sort(term) == sort)
}

pub struct Line<'a> {
    pub terms: &'a mut Terms,
    pub field: Field,
    variable: [TermId; 1],
    /// One that all terms have, which the line was made for.
    period: Option<Expr>,
}

impl<'a> Line<'a> {
    /// For questions about these `roots` and their parts.
    pub fn new(terms: &'a mut Terms, variable: TermId, roots: &[TermId]) -> Attempt<Line<'a>> {
        if !is_readable(terms, roots, Sort::Real) {
            return Err(UNDECIDED);
        }
        let mut line = Line { terms, field: Field::new(), variable: [variable], period: None };
        line.period = line.period_of(roots)?;
        Ok(line)
    }

    /// An integer at which `formula` holds.
    pub fn integer_example(
        terms: &'a mut Terms,
        variable: TermId,
        formula: TermId,
    ) -> Attempt<Option<Constant>> {
        if !is_readable(terms, &[formula], Sort::Int) {
            return Err(UNDECIDED);
        }
        Line { terms, field: Field::new(), variable: [variable], period: None }.example(formula)
    }

    /// A period, if the variable occurs only in linear angles whose rates are commensurable.
    fn period_of(&mut self, roots: &[TermId]) -> Attempt<Option<Expr>> {
        let (terms, region, mut rates, mut linear) =
            (&*self.terms, Region::default(), Vec::new(), Vec::new());
        for wave in terms.descendants(roots, |term| terms.has(term, Traits::TRANSCENDENTAL)) {
            let Op::Primitive(Primitive::Sin | Primitive::Cos) = terms.op(wave) else { continue };
            let angle = match Reader::new(terms, &self.variable, &mut self.field, &region)
                .value(terms.operands(wave)[0])
            {
                Ok(angle) => angle,
                Err(Halt::Unknown(reason)) if reason.is_limit() => return Err(reason),
                Err(_) => continue,
            };
            if let Some(rate) = self.field.rate(&angle)? {
                rates.push(rate);
                linear.push(wave);
            }
        }
        // The value of an operation outside its domain is never read.
        let is_read = |term| !linear.contains(&term) && !matches!(terms.op(term), Op::Apply(_));
        let is_outside = terms.descendants(roots, is_read).contains(&self.variable[0]);
        if is_outside { Ok(None) } else { self.field.common_period(&rates) }
    }

    /// Those of the line, or of one period.
    fn cells<T>(
        &mut self,
        read: impl Fn(&mut Reader) -> Read<T>,
    ) -> Attempt<Vec<(Cell, Attempt<T>)>> {
        let window = match self.period.clone() {
            None => vec![Cell::Open(Span::default())],
            high => vec![Cell::Point(Expr::ZERO), Cell::Open(Span { low: Some(Expr::ZERO), high })],
        };
        self.cells_in(&window, read)
    }

    fn cells_in<T>(
        &mut self,
        window: &[Cell],
        read: impl Fn(&mut Reader) -> Read<T>,
    ) -> Attempt<Vec<(Cell, Attempt<T>)>> {
        let (terms, variable) = (&*self.terms, &self.variable);
        self.field
            .cells(window, |field, region| read(&mut Reader::new(terms, variable, field, region)))
    }

    /// The cells on which `read` gives something. It must be told on all.
    fn chosen<T>(
        &mut self,
        read: impl Fn(&mut Reader) -> Read<Option<T>>,
    ) -> Attempt<Vec<(Cell, T)>> {
        let cells = self.cells(read)?.into_iter();
        cells.filter_map(|(cell, own)| Some(own.transpose()?.map(|own| (cell, own)))).collect()
    }

    fn constant(&mut self, constant: &Expr) -> Attempt<Constant> {
        Writer { terms: self.terms, variables: &[], field: &mut self.field }.constant(constant)
    }

    pub fn pieces(&mut self, intervals: &[Interval]) -> Attempt<Vec<Piece>> {
        let piece = |[low, high]: &Interval| match low.point().zip(high.point()) {
            Some((from, to)) if self.field.compare(from, to)?.is_eq() => {
                self.constant(from).map(Piece::Point)
            }
            _ => Ok(Piece::Interval([
                low.try_map(|it| self.constant(it))?,
                high.try_map(|it| self.constant(it))?,
            ])),
        };
        intervals.iter().map(piece).collect()
    }

    /// A point at which `formula` holds: of the simplest kind, if there is a choice.
    pub fn example(&mut self, formula: TermId) -> Attempt<Option<Constant>> {
        let read = |reader: &mut Reader| reader.truth(formula);
        let (mut cells, mut members) = (self.cells(read)?, Vec::new());
        // Where roots have no end, some may still be near.
        if let Some((Cell::Open(span), _)) =
            cells.iter().find(|own| own.1 == Err(Reason::Oscillation))
            && cells.iter().all(|own| own.1 != Ok(true))
        {
            let start = span.clone().bounded(&Rat::from(NEARBY).into());
            cells.extend(self.cells_in(&[Cell::Open(start)], read)?);
        }
        for (cell, _) in cells.iter().filter(|own| own.1 == Ok(true)) {
            match self.terms.sort(self.variable[0]) {
                Sort::Int => members.extend(self.field.integer_in(cell)?),
                _ => members.push(self.field.member(cell)?),
            }
        }
        let rank = |own: &&Expr| {
            let (is_algebraic, is_closed) =
                (self.field.is_algebraic(own), self.field.is_closed(own));
            Reverse((own.is_zero(), own.as_rational().is_some(), is_algebraic, is_closed))
        };
        match members.iter().min_by_key(rank) {
            Some(member) => self.constant(member).map(Some),
            None => cells.into_iter().try_for_each(|own| own.1.map(drop)).map(|()| None),
        }
    }

    pub fn solutions(&mut self, formula: TermId) -> Attempt<Solutions> {
        let cells = self.chosen(|reader| Ok(reader.truth(formula)?.then_some(())))?;
        let intervals = self.field.union(cells.into_iter().map(|own| own.0.into()))?;
        let (intervals, period) = match self.period.clone() {
            Some(period) => self.field.shortest_period(intervals, period)?,
            None => (intervals, None),
        };
        Ok(Solutions {
            pieces: self.pieces(&intervals)?,
            period: period.map(|it| self.constant(&it)).transpose()?,
        })
    }

    pub fn optimum(
        &mut self,
        (objective, better): (TermId, Sign),
        formula: TermId,
    ) -> Attempt<Extremum> {
        let turned = |own: Expr| if better == Sign::Positive { own } else { -&own };
        let read = |reader: &mut Reader| {
            reader.truth(formula)?.then(|| reader.value(objective).map(turned)).transpose()
        };
        let pieces = match self.chosen(read) {
            Err(Reason::Oscillation) if self.has_pole(read)? => return Ok(Extremum::Unbounded),
            pieces => pieces?,
        };
        if pieces.is_empty() {
            return Ok(Extremum::Infeasible);
        }
        let Some(Peak { value, point }) = self.field.supremum(&pieces)? else {
            return Ok(Extremum::Unbounded);
        };
        let value = self.constant(&turned(value))?;
        Ok(match point {
            Some(point) => Extremum::Attained { value, point: self.constant(&point)? },
            None if value.algebraic.is_some() || better != Sign::Positive => {
                Extremum::Approached { value, near: None }
            }
            None => Extremum::Approached {
                near: optional(self.approach(&pieces, &value.bounds.0))?,
                value,
            },
        })
    }

    /// Whether the function that is `read` is seen to have no upper bound near zero.
    fn has_pole(&mut self, read: impl Fn(&mut Reader) -> Read<Option<Expr>>) -> Attempt<bool> {
        let [low, high] = [-Rat::from(NEARBY), NEARBY.into()].map(|end| Some(end.into()));
        for (cell, function) in self.cells_in(&[Cell::Open(Span { low, high })], read)? {
            if let (Cell::Open(span), Ok(Some(function))) = (cell, function)
                && self.field.rises_without_bound(&function, span.ends())?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A point whose value is above a level a little below `supremum`, and that level.
    fn approach(&mut self, pieces: &[(Cell, Expr)], supremum: &Rat) -> Attempt<(Constant, Rat)> {
        let grid = power_of_two(supremum.floor().bit_len() as i64 - APPROACH_BITS);
        let level = Rat::from((supremum / &grid).floor() - 1) * grid;
        for (cell, function) in pieces {
            let parts = self.field.signs(&(function - &level.clone().into()), cell)?;
            if let Some((part, _)) = parts.iter().find(|part| part.1 == Sign::Positive) {
                let member = self.field.member(part)?;
                return Ok((self.constant(&member)?, level));
            }
        }
        Err(UNDECIDED)
    }

    /// The `y` for which some point has one of the `conditions`, and there a sign beside it of `a + y (b - a)`.
    pub fn projection(
        &mut self,
        [a, b]: [TermId; 2],
        conditions: &[(TermId, SignSet)],
    ) -> Attempt<Vec<Interval>> {
        let mut intervals = Vec::new();
        for &(condition, signs) in conditions {
            // The signs that `y - f` may have, with `f`.
            let cells = self.chosen(|reader| {
                if !reader.truth(condition)? {
                    return Ok(None);
                } else if signs == SignSet::ANY {
                    return Ok(Some((signs, Expr::ZERO)));
                }
                let constant = reader.value(a)?;
                let slope = &reader.value(b)? - &constant;
                if reader.has_sign(&slope, SignSet::ZERO)? {
                    return Ok(reader
                        .has_sign(&constant, signs)?
                        .then_some((SignSet::ANY, Expr::ZERO)));
                }
                let signs =
                    if reader.has_sign(&slope, SignSet::POSITIVE)? { signs } else { -signs };
                Ok(Some((signs, reader.field.div(&-&constant, &slope)?)))
            })?;
            let parts = |signs: SignSet| {
                if signs == SignSet::NONZERO {
                    signs.iter().map(SignSet::from).collect()
                } else {
                    vec![signs]
                }
            };
            for (cell, (signs, function)) in cells {
                for signs in parts(signs) {
                    let [low, high] = [Sign::Negative, Sign::Positive]
                        .map(|side| self.reach(&function, &cell, signs, side));
                    intervals.push([low?, high?]);
                }
            }
        }
        self.field.union(intervals)
    }

    /// How far to one `side` the `y` go for which `y - function` has one of the `signs` in `cell`. By the
    /// intermediate value theorem, all between the two sides do.
    fn reach(
        &mut self,
        function: &Expr,
        cell: &Cell,
        signs: SignSet,
        side: Sign,
    ) -> Attempt<Cut<Expr>> {
        let is_upper = side == Sign::Positive;
        let turned = |own: &Expr| if is_upper { own.clone() } else { -own };
        let peak = match signs.contains(side) {
            true => None,
            false => self.field.supremum(&[(cell.clone(), turned(function))])?,
        };
        Ok(match peak {
            None if is_upper => Cut::Top,
            None => Cut::Bottom,
            Some(Peak { value, point })
                if (point.is_some() && signs.contains(Sign::Zero)) == is_upper =>
            {
                Cut::Above(turned(&value))
            }
            Some(Peak { value, .. }) => Cut::Below(turned(&value)),
        })
    }
}

impl Piece {
    /// Each end that is a number, from the lower, with the signs of a member minus it.
    pub fn limits(&self) -> Vec<(&Constant, SignSet)> {
        match self {
            Piece::Point(point) => vec![(point, SignSet::ZERO)],
            Piece::Interval([low, high]) => {
                let from =
                    if let Cut::Below(_) = low { SignSet::NONNEGATIVE } else { SignSet::POSITIVE };
                let to =
                    if let Cut::Above(_) = high { SignSet::NONPOSITIVE } else { SignSet::NEGATIVE };
                low.point().zip(Some(from)).into_iter().chain(high.point().zip(Some(to))).collect()
            }
        }
    }
}
