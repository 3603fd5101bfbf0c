//! Periods of sines and cosines, which bring an unbounded span back to a bounded one.

use super::elementary::times_pi;
use super::expression::{Expr, KernelId};
use super::field::{Field, X};
use super::span::Span;
use crate::algebra::{Rat, Sign};
use crate::extensions::reduction::common_unit;
use crate::term::Attempt;

impl Field {
    /// A positive period of all angles that turn at these constant `rates`, if they are commensurable.
    pub fn common_period(&mut self, rates: &[Expr]) -> Attempt<Option<Expr>> {
        let Some(first) = rates.first() else { return Ok(None) };
        let unit = rates
            .iter()
            .try_fold(Rat::ONE, |unit, rate| Some(common_unit(&unit, &rate.ratio(first)?)));
        let Some(unit) = unit else { return Ok(None) };
        let period = self.div(&times_pi(2.into()), &first.scaled(&unit))?;
        Ok(Some(if self.sign(&period)? == Sign::Negative { -&period } else { period }))
    }

    /// The rate of an `angle`, if that is a constant other than zero.
    pub fn rate(&mut self, angle: &Expr) -> Attempt<Option<Expr>> {
        let rate = self.derivative(angle, X)?;
        Ok((self.is_constant(&rate) && !rate.is_zero()).then_some(rate))
    }

    fn period_of_waves(&mut self, waves: &[KernelId]) -> Attempt<Option<Expr>> {
        let mut rates = Vec::new();
        for &wave in waves {
            let angle = self.angle(wave).expect("it is a wave").clone();
            let Some(rate) = self.rate(&angle)? else { return Ok(None) };
            rates.push(rate);
        }
        self.common_period(&rates)
    }

    /// An open part of an unbounded `span` and a point of it, at which a periodic `function` takes all its values.
    pub fn one_period(&mut self, function: &Expr, span: &Span) -> Attempt<Option<(Span, Expr)>> {
        let waves = self.endless_waves(function, span)?;
        let Some(period) = self.period_of_waves(&waves)? else { return Ok(None) };
        let moved = self.substitute(function, &[(X, Expr::from(X) + period.clone())])?;
        let part = span.clone().bounded(&period);
        let end = match span {
            Span { high: None, .. } => part.high.clone(),
            Span { low: None, .. } => part.low.clone(),
            _ => None,
        };
        Ok(end.filter(|_| moved == *function).map(|end| (part, end)))
    }

    /// Whether `function` is seen to tend to infinity along the points of `span` that are whole periods from `start`.
    pub fn rises_by_periods(
        &mut self,
        function: &Expr,
        span: &Span,
        start: &Expr,
    ) -> Attempt<bool> {
        let (waves, mut phases) = (self.endless_waves(function, span)?, Vec::new());
        if self.period_of_waves(&waves)?.is_none() {
            return Ok(false);
        }
        for wave in waves {
            phases.push((wave, self.value_at(&wave.into(), start)?));
        }
        let along = self.substitute(function, &phases)?;
        self.rises_without_bound(&along, span.ends().into_iter().filter(|end| end.point.is_none()))
    }
}
