//! `nucad plot`: draws a solution set over one or two constants.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use crate::cli::files::{at_path, has_extension, mistake};
use crate::cli::flags::SolverArguments;
use crate::cli::input::Input;
use crate::cli::output::{ignore_closed_pipe, write_file};
use crate::cli::tuning::LABEL_LENGTH;
use crate::frontend::Problem;
use crate::solver::Context;
use crate::solver::picture::{Figure, Format, Layer, MOST_LAYERS, Window, save_picture};
use crate::term::{Op, Sort, TermId};

#[derive(Debug, Args)]
pub struct PlotArguments {
    #[command(flatten)]
    input: Input,
    /// The picture to write: *.svg, *.pdf or *.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The part of the line or plane to show
    #[arg(long, value_name = "XMIN,XMAX[,YMIN,YMAX]", allow_hyphen_values = true, value_parser = ranges)]
    window: Option<Ranges>,
    /// Give a constant a value, such as 2, -1/3, 0.5, true, or an SMT-LIB term
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    fix: Vec<(String, String)>,
    /// A further formula, drawn over the others in a colour of its own
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    layer: Vec<String>,
    /// The text of a layer in the legend; repeat it in their order
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Vec<String>,
    /// The text above the picture
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// The text at the horizontal axis [default: its name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_label: Option<String>,
    /// The text at the vertical axis [default: its name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    y_label: Option<String>,
    /// Also write the coordinates of the outlines, as CSV
    #[arg(long, value_name = "FILE.csv", value_parser = table_path)]
    outlines: Option<PathBuf>,
    /// Also draw the engine's cells and sample points
    #[arg(long, conflicts_with = "layer")]
    cells: bool,
    #[command(flatten)]
    solver: SolverArguments,
}

/// The ends of each axis.
#[derive(Clone, Debug)]
struct Ranges(Vec<[f64; 2]>);

fn ranges(text: &str) -> Result<Ranges, &'static str> {
    let ends: Option<Vec<f64>> = text
        .split(',')
        .map(|end| end.trim().parse().ok().filter(|end: &f64| end.abs() < 1e150))
        .collect();
    let ends =
        ends.filter(|ends| matches!(ends.len(), 2 | 4)).ok_or("expected two or four numbers")?;
    let ranges: Vec<[f64; 2]> = ends.chunks(2).map(|pair| [pair[0], pair[1]]).collect();
    let ascends = ranges.iter().all(|[low, high]| low < high);
    ascends.then_some(Ranges(ranges)).ok_or("each minimum must be below its maximum")
}

fn table_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let agrees = path.extension().is_none() || has_extension(&path, "csv");
    agrees.then_some(path).ok_or("expected a name that ends in .csv")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.rsplit_once('=').ok_or("expected NAME=VALUE")?;
    let value = match value.split_once('/') {
        Some((numerator, denominator)) if !value.starts_with('(') => {
            format!("(/ {numerator} {denominator})")
        }
        _ => value.into(),
    };
    Ok((name.into(), value))
}

pub fn run(arguments: &PlotArguments) -> io::Result<()> {
    let output = &arguments.output;
    Format::of(output).map_err(at_path(output))?;
    let count = 1 + arguments.layer.len();
    if count > MOST_LAYERS {
        return Err(io::Error::other(format!("a picture has at most {MOST_LAYERS} layers")));
    }
    if arguments.label.len() > count {
        return Err(io::Error::other("there are more labels than layers"));
    }
    let mut figure = draw(arguments)?;
    figure.title = arguments.title.clone().unwrap_or_default();
    for (label, given) in
        figure.axis_labels.iter_mut().zip([&arguments.x_label, &arguments.y_label])
    {
        given.iter().for_each(|given| label.clone_from(given));
    }
    for (layer, label) in figure.layers.iter_mut().zip(&arguments.label) {
        layer.label.clone_from(label);
    }
    ignore_closed_pipe(save_picture(&figure.svg(), output).map_err(at_path(output)))?;
    arguments.outlines.as_ref().map_or(Ok(()), |path| write_file(path, &table(&figure)))
}

fn draw(arguments: &PlotArguments) -> io::Result<Figure> {
    let mut problem = arguments.input.problem(arguments.solver.options())?;
    let formulas = formulas(&mut problem, arguments)?;
    problem.notes.iter().for_each(|note| _ = writeln!(io::stderr(), "note: {note}"));
    let axes = axes(problem.context(), &formulas, arguments)?;
    let mut conditions = Vec::new();
    for (name, value) in &arguments.fix {
        let equation = problem.equation(name, value);
        conditions.push(equation.map_err(|fault| mistake(format!("--fix {name}: {fault}")))?);
    }
    let wrong = || io::Error::other(format!("--window needs {} numbers here", 2 * axes.len()));
    let window = arguments.window.as_ref();
    let window =
        window.map(|ranges| Window::new(&ranges.0, axes.len()).ok_or_else(wrong)).transpose()?;
    if axes.len() == 1 && arguments.y_label.is_some() {
        return Err(io::Error::other("--y-label needs a picture over two constants"));
    }
    // Without a goal, the assertions are the first layer, and do not limit the others.
    if problem.goal.is_some() {
        conditions.insert(0, problem.context().assertions_with(&[]));
    }
    let context = problem.context();
    let layers = formulas.iter().map(|(term, label)| {
        (label.as_str(), context.terms.junction(Op::And, &[&conditions[..], &[*term]].concat()))
    });
    let layers = layers.collect_vec();
    let figure = context.run(|context| context.figure(&layers, &axes, window, arguments.cells));
    figure.map_err(|reason| mistake(format!("no picture: {reason}")))
}

/// The goal, or else the assertions, and then the further layers. If there are any, each has its text for a label.
fn formulas(problem: &mut Problem, arguments: &PlotArguments) -> io::Result<Vec<(TermId, String)>> {
    let is_infix = arguments.input.is_infix();
    let goal = problem.goal.clone();
    let first = goal.as_ref().map_or_else(|| problem.context().assertions_with(&[]), |goal| goal.0);
    let text = match goal {
        _ if arguments.layer.is_empty() => String::new(),
        Some((_, statement)) if is_infix => statement,
        _ => problem.infix(first),
    };
    let mut formulas = vec![(first, label(&text))];
    for layer in &arguments.layer {
        let read = problem.formula(layer, !is_infix);
        let (term, text) = read.map_err(|fault| mistake(format!("--layer '{layer}': {fault}")))?;
        formulas.push((term, label(&text)));
    }
    Ok(formulas)
}

/// The start of a question, without the word that asks it.
fn label(statement: &str) -> String {
    let words = ["eliminate ", "find ", "prove ", "solve "];
    let text = words.iter().find_map(|word| statement.strip_prefix(word)).unwrap_or(statement);
    let cut = text.char_indices().nth(LABEL_LENGTH);
    cut.map_or_else(|| text.into(), |(end, _)| format!("{} …", &text[..end]))
}

/// The constants of the formulas that are not fixed.
fn axes(
    context: &Context,
    formulas: &[(TermId, String)],
    arguments: &PlotArguments,
) -> io::Result<Vec<TermId>> {
    let name = |constant: &TermId| context.terms.name(*constant).unwrap_or_default();
    let free = |(formula, _): &(TermId, String)| {
        let mut constants = context.terms.constants(*formula);
        constants.retain(|constant| arguments.fix.iter().all(|(fixed, _)| fixed != name(constant)));
        constants
    };
    let mut axes = formulas.iter().flat_map(free).unique().collect_vec();
    // The order in which the layers come does not choose the axes.
    if axes.len() > free(&formulas[0]).len() {
        match arguments.input.is_infix() {
            true => axes.sort_by_key(name),
            false => axes.sort(),
        }
    }
    if matches!(axes.len(), 1 | 2)
        && axes.iter().all(|&axis| context.terms.sort(axis) == Sort::Real)
    {
        return Ok(axes);
    }
    let names = if axes.is_empty() { "none".into() } else { axes.iter().map(name).join(", ") };
    Err(mistake(format!(
        "a picture needs one or two free constants, of sort Real; here are {names}. Use --fix NAME=VALUE for others"
    )))
}

/// The corners of the outlines as CSV. A single point is an outline too.
fn table(figure: &Figure) -> String {
    let mut rows = String::from("layer,outline,included,x,y\n");
    for (layer, Layer { outlines, included_points, excluded_points, .. }) in
        (1..).zip(&figure.layers)
    {
        let curves = outlines.iter().map(|outline| (&outline.points[..], outline.is_included));
        let included = included_points.chunks(1).map(|point| (point, true));
        let excluded = excluded_points.chunks(1).map(|point| (point, false));
        for (outline, (points, is_included)) in (1..).zip(curves.chain(included).chain(excluded)) {
            let row = |[x, y]: &[f64; 2]| format!("{layer},{outline},{is_included},{x:?},{y:?}\n");
            rows.extend(points.iter().map(row));
        }
    }
    rows
}
