//! Draws formulas as the layers of a figure.

use itertools::Itertools;

use super::figure::{Figure, MOST_LAYERS};
use super::window::Window;
use crate::budget::Interrupt;
use crate::solver::api::{BoolTerm, Constants, Error, Expression, RealTerm};
use crate::solver::{Context, Options};
use crate::term::{Attempt, Sort, TermId};

impl Context {
    /// Each of one or more labelled terms as [`Context::picture`] draws it, in one window. The cells are the first's.
    pub fn figure(
        &mut self,
        layers: &[(&str, TermId)],
        axes: &[TermId],
        window: Option<Window>,
        with_cells: bool,
    ) -> Attempt<Figure> {
        debug_assert!(layers.len() == 1 || !with_cells);
        let mut pictures: Vec<_> = layers
            .iter()
            .map(|&(_, term)| self.picture(term, axes, window, with_cells))
            .try_collect()?;
        if window.is_none() && layers.len() > 1 {
            let common = Window::around(pictures.iter().map(|picture| &picture.stacks[..]))?;
            pictures.iter_mut().try_for_each(|picture| picture.move_to(common))?;
        }
        let names = axes.iter().map(|&axis| self.terms.name(axis).unwrap_or_default());
        let labelled = layers.iter().map(|&(label, _)| label).zip(&pictures);
        Ok(Figure::new(&labelled.collect_vec(), &names.collect_vec()))
    }
}

/// Draws several formulas in one picture. Threads can share it.
///
/// ```
/// use nucad::{Plotter, RealTerm};
///
/// let [x, y] = ["x", "y"].map(RealTerm::constant);
/// let layers = [("the disc", (x.pow(2) + y.pow(2)).lt(1)), ("y >= x^2", y.ge(x.pow(2)))];
/// let mut figure = Plotter::default().draw(&layers, &[x, y], &[[-2.0, 2.0]; 2])?;
/// figure.title = "Two sets".into();
/// assert!(figure.svg().contains("Two sets"));
///
/// let circle = &figure.layers[0].outlines[0];
/// assert!(!circle.is_included);
/// assert!(circle.points.iter().all(|[x, y]| (x.hypot(*y) - 1.0).abs() < 1e-9));
/// # Ok::<(), nucad::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Plotter {
    /// The limits hold for a whole figure.
    pub options: Options,
    interrupt: Interrupt,
}

impl Plotter {
    /// Draws, for each label and formula, the values of one or two real constants for which the others can make it true.
    /// The `window` has the least and the greatest value for each axis; if it is empty, it is chosen to show what matters.
    pub fn draw(
        &self,
        layers: &[(impl AsRef<str>, BoolTerm)],
        axes: &[RealTerm],
        window: &[[f64; 2]],
    ) -> Result<Figure, Error> {
        if !(1..=MOST_LAYERS).contains(&layers.len()) {
            return Err(Error::Term(format!("a picture needs 1 to {MOST_LAYERS} formulas")));
        }
        let mut context = Context::new(self.options.clone(), self.interrupt.clone());
        let mut constants = Constants::default();
        let mut import = |expression: &Expression| {
            let imported = constants.import(&mut context.terms, expression);
            imported.map_err(|fault| Error::Term(fault.to_string()))
        };
        let axes: Vec<TermId> = axes.iter().map(|axis| import(&axis.0)).try_collect()?;
        let layers: Vec<(&str, TermId)> = layers
            .iter()
            .map(|(label, formula)| import(&formula.0).map(|term| (label.as_ref(), term)))
            .try_collect()?;
        let terms = &context.terms;
        let is_axis = |&axis: &TermId| terms.is_constant(axis) && terms.sort(axis) == Sort::Real;
        if !matches!(axes.len(), 1 | 2) || !axes.iter().all(is_axis) || !axes.iter().all_unique() {
            return Err(Error::Term("a picture needs one or two real constants".into()));
        }
        let wrong = || Error::Term("the window needs two ascending numbers for each axis".into());
        let window =
            (!window.is_empty()).then(|| Window::new(window, axes.len()).ok_or_else(wrong));
        let window = window.transpose()?;
        Ok(context.run(|context| context.figure(&layers, &axes, window, false))?)
    }

    /// Stops what this plotter or a clone of it is drawing, or else their next figure.
    pub fn interrupt(&self) {
        self.interrupt.raise();
    }
}
