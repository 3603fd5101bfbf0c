//! `nucad plot`: draws a solution set over one or two constants.

use std::io;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use crate::cli::files::mistake;
use crate::cli::flags::SolverArguments;
use crate::cli::input::Input;
use crate::cli::output::write_file;
use crate::frontend::Problem;
use crate::solver::picture::Window;
use crate::term::{Sort, TermId};

#[derive(Debug, Args)]
pub struct PlotArguments {
    #[command(flatten)]
    input: Input,
    /// The SVG file to write
    #[arg(short, long, value_name = "OUT.svg")]
    output: PathBuf,
    /// The part of the line or plane to show
    #[arg(long, value_name = "XMIN,XMAX[,YMIN,YMAX]", allow_hyphen_values = true, value_parser = ranges)]
    window: Option<Ranges>,
    /// Give a constant a value, such as 2, -1/3, 0.5, true, or an SMT-LIB term
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    fix: Vec<(String, String)>,
    /// Also draw the engine's cells and sample points
    #[arg(long)]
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
    let mut problem = arguments.input.problem(arguments.solver.options())?;
    let mut conditions = Vec::from_iter(problem.goal.as_ref().map(|goal| goal.0));
    let axes = axes(&mut problem, &arguments.fix)?;
    for (name, value) in &arguments.fix {
        conditions.push(
            problem
                .equation(name, value)
                .map_err(|fault| mistake(format!("--fix {name}: {fault}")))?,
        );
    }
    let window = match arguments.window.as_ref().map(|ranges| &ranges.0[..]) {
        None => None,
        Some(&[x]) if axes.len() == 1 => Some(Window([x, [-1.0, 1.0]])),
        Some(&[x, y]) if axes.len() == 2 => Some(Window([x, y])),
        Some(_) => {
            return Err(io::Error::other(format!(
                "--window needs {} numbers here",
                2 * axes.len()
            )));
        }
    };
    let context = problem.context();

    let term = context.assertions_with(&conditions);
    let picture = context.run(|context| context.picture(term, &axes, window, arguments.cells));
    let picture = picture.map_err(|reason| mistake(format!("no picture: {reason}")))?;
    let names: Vec<&str> = axes.iter().filter_map(|&axis| context.terms.name(axis)).collect();
    write_file(&arguments.output, &picture.svg(&names))
}

/// The constants of the goal, or else of the assertions, that are not fixed.
fn axes(problem: &mut Problem, fixed: &[(String, String)]) -> io::Result<Vec<TermId>> {
    let goal = problem.goal.as_ref().map(|goal| goal.0);
    let context = problem.context();
    let subject = goal.unwrap_or_else(|| context.assertions_with(&[]));
    let name = |constant: &TermId| context.terms.name(*constant).unwrap_or_default();
    let mut axes = context.terms.constants(subject);
    axes.retain(|axis| fixed.iter().all(|(fixed, _)| fixed != name(axis)));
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
