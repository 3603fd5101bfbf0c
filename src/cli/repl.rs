//! The interactive prompt.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use indicatif::ProgressBar;
use itertools::Itertools;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Assistant;
use super::logging;
use super::output::{StandardOutput, standard_output};
use super::pager::{MORE, Pager};
use super::tuning::{PROGRESS_DELAY, PROGRESS_PERIOD};
use crate::budget::{Budget, Counter};
use crate::formula::commentary;
use crate::frontend::notation::{self, Layout};
use crate::frontend::session::Session;
use crate::frontend::smtlib::Splitter;
use crate::frontend::smtlib::lexer::is_smtlib;
use crate::frontend::span::Position;

pub fn run(session: &mut Session<StandardOutput>) -> io::Result<()> {
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Assistant, FileHistory> =
        Editor::with_config(config).map_err(io::Error::other)?;
    // A history that cannot be read or written is no reason to stop.
    let history = history_path();
    _ = history.as_ref().map(|path| editor.load_history(path));
    let version = env!("CARGO_PKG_VERSION");
    writeln!(
        standard_output(),
        "nucad {version}. Type help, or a formula such as x^2 > 2. Tab completes, Ctrl-D quits."
    )?;
    let (mut layout, mut pager) = (Layout::default(), Pager::default());
    while !session.has_ended {
        editor.set_helper(Some(Assistant { names: session.interpreter.names().collect() }));
        let prompt = match session.interpreter.context.depth() {
            0 => "nucad> ".into(),
            depth => format!("nucad[{depth}]> "),
        };
        match editor.readline(&prompt) {
            Ok(entry) => {
                _ = history.as_ref().map(|path| editor.append_history(path));
                run_entry(session, &entry, &mut layout, &mut pager)?;
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(io::Error::other(error)),
        }
    }
    Ok(())
}

/// `NUCAD_HISTORY` names the file; if it is empty, none is kept.
fn history_path() -> Option<PathBuf> {
    match std::env::var_os("NUCAD_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(std::env::home_dir()?.join(".nucad_history")),
    }
}

fn run_entry(
    session: &mut Session<StandardOutput>,
    entry: &str,
    layout: &mut Layout,
    pager: &mut Pager,
) -> io::Result<()> {
    let entry = if entry.trim() == "?" { "help" } else { entry };
    if session.interpreter.symbols.terms.get(MORE).is_none()
        && let Some(reply) = pager.execute(entry)
    {
        return session.answer(reply);
    } else if !is_smtlib(entry) {
        return run_statements(session, entry, layout, pager);
    }
    let mut splitter = Splitter::default();
    while !session.has_ended
        && let Some(range) = splitter.next(entry).or_else(|| splitter.rest())
    {
        let (text, context) = (&entry[range.clone()], &session.interpreter.context);
        context.interrupt().clear();
        logging::follow(session.interpreter.settings.verbosity);
        match with_progress(context.budget().clone(), || session.execute(text)) {
            Ok(reply) => {
                session.interpreter.record_command(text);
                session.answer(reply)?
            }
            Err(error) => {
                writeln!(standard_output(), "{}", error.span.marked(entry, range.start))?;
                session.complain(&error, text, Position::START.after(&entry[..range.start]))?;
            }
        }
    }
    Ok(())
}

fn run_statements(
    session: &mut Session<StandardOutput>,
    entry: &str,
    layout: &mut Layout,
    pager: &mut Pager,
) -> io::Result<()> {
    for range in notation::statements(entry) {
        let context = &session.interpreter.context;
        context.interrupt().clear();
        logging::follow(session.interpreter.settings.verbosity);
        let reply = with_progress(context.budget().clone(), || {
            session.interpreter.execute_entry(layout.take(entry, range.clone())?)
        });
        let (has_failed, position) = (reply.is_err(), Position::START.after(&entry[..range.start]));
        session.conclude_statement(
            reply.map(|reply| pager.summed_up(reply)),
            entry,
            range,
            position,
        )?;
        if has_failed {
            break;
        }
    }
    Ok(())
}

fn with_progress<T>(budget: Budget, task: impl FnOnce() -> T) -> T {
    if commentary::is_watched() {
        return task();
    }
    let (running, ended) = mpsc::channel::<()>();
    let methods = budget.clone();
    let counts = move || {
        [Counter::Cells, Counter::TheoryChecks].map(|counter| budget.statistics().get(counter))
    };
    let (started, before) = (Instant::now(), counts());
    let display = thread::Builder::new().spawn(move || {
        let mut spinner = None;
        let mut wait = PROGRESS_DELAY;
        while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            let (seconds, now) = (started.elapsed().as_secs_f64(), counts());
            let (cells, checks) =
                (now[0].saturating_sub(before[0]), now[1].saturating_sub(before[1]));
            let (running, bounds) = {
                let log = methods.statistics().methods.lock();
                (
                    log.running.iter().unique().map(|method| format!("{method}, ")).join(""),
                    log.bounds,
                )
            };
            let state = match bounds {
                Some([best, bound]) => {
                    // As `--gap` measures it.
                    let gap = (bound - best).abs() / best.abs().min(bound.abs()).max(1.0);
                    let gap = if gap.is_nan() { f64::INFINITY } else { gap };
                    format!("best {best:.8}, bound {bound:.8}, gap {gap:.1e}")
                }
                None => format!("{cells} cells, {checks} theory checks"),
            };
            let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("{seconds:.1} s, {running}{state} (Ctrl-C stops)"));
            spinner.tick();
            wait = PROGRESS_PERIOD;
        }
        spinner.inspect(ProgressBar::finish_and_clear);
    });
    let result = task();
    drop(running);
    // Without a thread, the command has run without a display.
    _ = display.map(JoinHandle::join);
    result
}
