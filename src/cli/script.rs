//! Runs a file, or the commands of standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::arguments::Arguments;
use super::compatibility::has_their_time_limit;
use super::files::at_path;
use super::flags::REPLY_MARK;
use super::output::{StandardOutput, conclude, ignore_closed_pipe, print, standard_output};
use super::signals::is_ignored;
use super::tuning::DOUBLE_PRESS;
use super::{certificate, logging, marked, repl};
use crate::budget::{Budget, Interrupt};
use crate::frontend::print::statistics;
use crate::frontend::session::{Interpreter, Labelled, Mode, Session};
use crate::frontend::smtlib::commands::{is_query, is_search};
use crate::frontend::smtlib::lexer::head;
use crate::term::Reason;

/// The status by which shells report a Ctrl-C.
const INTERRUPTED: i32 = 128 + SIGINT;

pub fn run(arguments: &Arguments) -> io::Result<u8> {
    let (path, text) = (arguments.input.path(), arguments.input.text.as_deref());
    let mode = match path {
        _ if path.is_some() || text.is_some() => Mode::File,
        // It is a file of `regress`, and is cut into statements as one.
        _ if arguments.mark_replies && arguments.input.is_infix() => Mode::File,
        _ if io::stdin().is_terminal() && io::stdout().is_terminal() => Mode::Terminal,
        _ => Mode::Pipe,
    };
    let interrupt = Interrupt::default();
    // Ctrl-C stops the query that is running. Outside one it ends the process, except at the prompt.
    let is_idle = Arc::new(AtomicBool::new(mode != Mode::Terminal));
    if !is_ignored(SIGINT) {
        flag::register(SIGINT, interrupt.flag())?;
        flag::register_conditional_default(SIGINT, is_idle.clone())?;
    }
    let (options, settings) = arguments.initial_state()?;
    let mut interpreter = Interpreter::new(options, settings, mode, interrupt);
    interpreter.owns_standard_output = true;
    arguments.proof.as_deref().map_or(Ok(()), certificate::clear)?;
    let counted = arguments.stats.then(|| interpreter.context.budget().clone());
    if let Some(limit) = arguments.total_timeout.filter(|limit| !limit.is_zero()) {
        exit_after(limit, counted.clone())?;
    }
    // The system frees the solver's memory much faster than its destructor would.
    let session = Box::leak(Box::new(Session::new(interpreter, standard_output())));
    let result = match path {
        Some(path) => {
            let file = File::open(path).map_err(at_path(path))?;
            feed(session, Labelled::new(path.display(), file), arguments, &is_idle)
        }
        None if let Some(text) = text => feed(session, text.as_bytes(), arguments, &is_idle),
        None if mode == Mode::Terminal => repl::run(session),
        None => feed(session, Labelled::new("standard input", io::stdin()), arguments, &is_idle),
    };
    ignore_closed_pipe(result.and_then(|()| {
        counted.map_or(Ok(()), |budget| session.write_line(final_statistics(&budget)))
    }))?;
    if let Some(proof) = &arguments.proof
        && !certificate::write(proof, &mut session.interpreter, arguments.input.is_infix())?
    {
        return Ok(1);
    }
    Ok(u8::from(mode == Mode::File && session.has_failed))
}

fn feed(
    session: &mut Session<StandardOutput>,
    input: impl Read,
    arguments: &Arguments,
    is_idle: &AtomicBool,
) -> io::Result<()> {
    if arguments.input.is_infix() {
        return session.run_statements(input, |interpreter, text| {
            is_idle.store(false, Ordering::Relaxed);
            logging::follow(interpreter.settings.verbosity);
            let reply = text.and_then(|text| interpreter.execute_entry(text));
            is_idle.store(true, Ordering::Relaxed);
            if arguments.mark_replies { Ok(marked::send(reply)) } else { reply }
        });
    }
    let mut last_press: Option<Instant> = None;
    session.run_commands(input, |session, text, position| {
        let name = head(text).of(text);
        is_idle.store(!is_query(name), Ordering::Relaxed);
        logging::follow(session.interpreter.settings.verbosity);
        session.step(text, position)?;
        is_idle.store(true, Ordering::Relaxed);
        if is_search(name) && session.interpreter.reason == Some(Reason::Interrupted) {
            let previous = last_press.replace(Instant::now());
            if arguments.input.file.is_some()
                && previous.is_some_and(|press| press.elapsed() < DOUBLE_PRESS)
            {
                process::exit(INTERRUPTED);
            }
        }
        if arguments.mark_replies { print(REPLY_MARK.to_string()) } else { Ok(()) }
    })
}

/// Those of the whole run, with the CPU time of the process.
fn final_statistics(budget: &Budget) -> String {
    #[cfg(unix)]
    let cpu_time = {
        let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
        Some(format!(":cpu-seconds {}.{:06}", time.tv_sec, time.tv_nsec / 1000))
    };
    #[cfg(not(unix))]
    let cpu_time = None;
    statistics::write(&budget.statistics().report(), cpu_time)
}

/// Prints `timeout` and ends the process, as z3's `-T` does. The statistics of a budget follow that word.
fn exit_after(limit: Duration, counted: Option<Budget>) -> io::Result<()> {
    let wait = move || {
        thread::sleep(limit);
        // The lock is held to the end, so that no reply follows.
        let _output = io::stdout().lock();
        let statistics = counted.map(|budget| final_statistics(&budget) + "\n");
        let written = print(format!("timeout\n{}", statistics.unwrap_or_default()));
        if has_their_time_limit() {
            // Why3's drivers for both look for these words.
            _ = writeln!(io::stderr(), "nucad: interrupted by timeout");
        }
        process::exit(conclude(written.map(|()| 0)).into());
    };
    thread::Builder::new().spawn(wait).map(drop)
}
