//! What makes a session a place to work: `undo`, `assumptions`, `%`, `save`, `load`, `timeout` and `help`.
//!
//! These concern the entries of both languages.

use std::fs;
use std::io::{self, Read, Write};
use std::iter::successors;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;

use super::notation::lexer::{Token, first_token, gap};
use super::notation::{Layout, first_statement, help, with_positions, written_out};
use super::session::decode::decode_all;
use super::session::input::is_notation;
use super::session::journal::{Journal, Role};
use super::session::{Interpreter, Reply, Session};
use super::smtlib::Splitter;
use super::smtlib::lexer::{head, is_smtlib, normalize};
use super::span::{Error, Note, Position, Span};
use super::tuning::DEEPEST_LOAD;
use crate::solver::Options;

/// A statement about the session itself.
pub(super) enum Errand<'s> {
    Undo,
    Assumptions,
    Save(&'s str),
    Load(&'s str),
    Timeout(&'s str),
    Help(&'s str),
}

impl Interpreter {
    /// Executes a text that holds exactly one statement of ordinary notation, be it about the session or not.
    pub fn execute_entry(&mut self, text: &str) -> Result<Reply, Error> {
        self.execute_nested(text, 0)
    }

    /// The same within so many files that are being loaded.
    fn execute_nested(&mut self, text: &str, nesting: usize) -> Result<Reply, Error> {
        let whole = Span { start: 0, end: text.len() as u32 };
        let reply = match self.errand(text) {
            None => return self.execute_with_last_result(text),
            Some(Errand::Save(_) | Errand::Load(_)) if !self.owns_standard_output => {
                Err("this script cannot read or write files".into())
            }
            Some(Errand::Undo) => self.undo(),
            Some(Errand::Assumptions) => Ok(lines(self.journal.premises().join("\n"))),
            Some(Errand::Save(path)) => self.save(Path::new(path)),
            Some(Errand::Load(path)) => self.load(path, nesting),
            Some(Errand::Timeout(seconds)) => self.limit_time(seconds, text),
            Some(Errand::Help(word)) => help::on(word).map(Reply::Text),
        };
        reply.map_err(|message| whole.error(message))
    }

    /// Its word is a name if the script has declared it, or if what follows suits a name better.
    pub(super) fn errand<'s>(&self, text: &'s str) -> Option<Errand<'s>> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let rest = rest.trim();
        let quoted =
            ['"', '\''].iter().find_map(|&mark| rest.strip_prefix(mark)?.strip_suffix(mark));
        let is_word = |rest: &&str| {
            !rest.contains(char::is_whitespace) && !rest.starts_with(|it| "(+-*^<>=!".contains(it))
        };
        let argument = quoted.or(Some(rest).filter(is_word));
        match (word, argument?) {
            ("help", topic) if !topic.is_empty() => Some(Errand::Help(topic)),
            _ if self.symbols.terms.get(word).is_some() => None,
            ("undo", "") => Some(Errand::Undo),
            ("assumptions", "") => Some(Errand::Assumptions),
            ("save", path) => Some(Errand::Save(path)),
            ("load", path) => Some(Errand::Load(path)),
            ("timeout", seconds) => Some(Errand::Timeout(seconds)),
            _ => None,
        }
    }

    /// The text of the last result takes the place of `%`, so that the journal does not depend on any question.
    fn execute_with_last_result(&mut self, text: &str) -> Result<Reply, Error> {
        let marks = if text.contains('%') { result_marks(text) } else { Vec::new() };
        let Some(&first) = marks.first() else { return self.execute_statement(text) };
        let place = Span { start: first as u32, end: first as u32 + 1 };
        let result =
            self.last_result.as_ref().ok_or_else(|| place.error("there is no last result"))?;
        let result = written_out(result).ok_or_else(|| {
            place.error("the last result is too long to write out; enter its 'let' lines instead")
        })?;
        let starts = [0].into_iter().chain(marks.iter().map(|mark| mark + 1));
        let mut parts = starts
            .zip(marks.iter().copied().chain([text.len()]))
            .map(|(start, end)| &text[start..end]);
        let expanded = parts.join(&format!("({result})"));
        let reply = self.execute_statement(&expanded);
        // Only the places before the first mark are still those of the text.
        let locate = |error: &mut Error| {
            error.span = if error.span.end <= place.start { error.span } else { place }
        };
        self.notes.iter_mut().for_each(|note| locate(&mut note.0));
        reply.map_err(|mut error| {
            locate(&mut error);
            error
        })
    }

    /// Enters a command of SMT-LIB in the journal, if it has left something behind.
    pub fn record_command(&mut self, text: &str) {
        let role = match head(text).of(text) {
            "set-option" | "set-logic" => Role::Setting,
            "assert" | "assert-soft" | "minimize" | "maximize" => Role::Assumption,
            name if name.starts_with("declare-") || name == "define-sort" => Role::Declaration,
            name if name.starts_with("define-") => Role::Definition,
            // What these assert depends on a model, which a later run need not find.
            "block-model" | "block-model-values"
                if let Some(Some(clause)) = self.assertions.last() =>
            {
                return self.record(&format!("(assert {})", clause.text), Role::Assumption);
            }
            _ => return,
        };
        self.record(&normalize(text), role);
    }

    /// Executes an entry in either language.
    fn execute_either(&mut self, text: &str, nesting: usize) -> Result<Reply, Error> {
        if !is_smtlib(text) {
            return self.execute_nested(text, nesting);
        }
        let reply = self.execute_command(text)?;
        self.record_command(text);
        Ok(reply)
    }

    /// Starts afresh, and runs the entries of a `journal` with `depth` scopes open at the end.
    fn replay(&mut self, journal: &Journal, depth: usize) -> Result<(), Error> {
        let last_result = self.last_result.take();
        self.reset();
        let result = journal
            .script(depth)
            .iter()
            .try_for_each(|entry| self.execute_either(entry, 0).map(drop));
        (self.last_result, self.notes) = (last_result, Vec::new());
        result
    }

    /// Goes back to an earlier state after a change has failed with this `message`.
    fn restore(&mut self, journal: &Journal, depth: usize, message: String) -> String {
        match self.replay(journal, depth) {
            Ok(()) => message,
            Err(lost) => format!("{message}; and not all is in force again: {}", lost.message),
        }
    }

    fn undo(&mut self) -> Result<Reply, String> {
        let mut shorter = self.journal.clone();
        if !shorter.drop_premise() {
            return Err("nothing is assumed or named".into());
        }
        let (journal, depth) = (std::mem::take(&mut self.journal), self.context.depth());
        self.replay(&shorter, depth).map(|()| Reply::Success).map_err(|error| {
            self.restore(&journal, depth, format!("a later entry needs it: {}", error.message))
        })
    }

    fn save(&self, path: &Path) -> Result<Reply, String> {
        if !is_notation(path) {
            return Err("expected the name of a file that ends in '.nucad'".into());
        }
        let script = self.journal.script(self.context.depth());
        let text: String = script.iter().flat_map(|entry| [entry, "\n"]).collect();
        fs::write(path, text)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        Ok(Reply::Success)
    }

    fn load(&mut self, path: &str, nesting: usize) -> Result<Reply, String> {
        if nesting == DEEPEST_LOAD {
            return Err("too many files load each other".into());
        }
        let text = read_text(path).map_err(|error| format!("cannot read '{path}': {error}"))?;
        let (journal, depth) = (self.journal.clone(), self.context.depth());
        self.run_text(&text, path, nesting + 1)
            .map_err(|message| self.restore(&journal, depth, message))
    }

    /// The replies to the entries of a file, up to its end or an `exit`.
    fn run_text(&mut self, text: &str, path: &str, nesting: usize) -> Result<Reply, String> {
        let (mut replies, mut notes, mut layout) = (Vec::new(), Vec::new(), Layout::default());
        let entries = successors(next_entry(text, 0..0), |last| next_entry(text, last.clone()));
        for (range, position) in with_positions(text, Position::START, entries) {
            let entry = &text[range.clone()];
            let placed = |error: &Error| format!("in {path}, {}", error.placed(entry, position));
            let reply =
                layout.take(text, range).and_then(|entry| self.execute_either(entry, nesting));
            notes
                .extend(self.notes.drain(..).map(|Note(note)| Span::default().note(placed(&note))));
            match reply.map_err(|error| placed(&error))? {
                Reply::Text(reply) => replies.push(reply),
                Reply::Exit => break,
                Reply::Success | Reply::Sent => {}
            }
        }
        self.notes = notes;
        Ok(lines(replies.join("\n")))
    }

    fn limit_time(&mut self, seconds: &str, text: &str) -> Result<Reply, String> {
        let timeout = &mut self.context.options.timeout;
        if seconds.is_empty() {
            return Ok(timeout.unwrap_or_default().as_secs_f64().to_string().into());
        }
        let limit = seconds
            .trim_end_matches('s')
            .parse()
            .ok()
            .and_then(|it| Duration::try_from_secs_f64(it).ok());
        *timeout = Some(limit.ok_or("expected seconds, or 0 for no limit")?)
            .filter(|limit| !limit.is_zero());
        self.record(text, Role::Setting);
        Ok(Reply::Success)
    }
}

fn lines(text: String) -> Reply {
    if text.is_empty() { Reply::Success } else { Reply::Text(text) }
}

/// The offsets of each `%` that follows no operand, as a remainder or per cent would.
fn result_marks(text: &str) -> Vec<usize> {
    let (mut marks, mut at, mut follows_operand) = (Vec::new(), 0, false);
    while let Some((token, length)) = first_token(&text[at..]) {
        let next = at + length + gap(&text[at + length..]);
        marks.extend((token == Token::Percent && !follows_operand).then_some(at));
        // The first word may be that of the statement.
        let is_word = at == 0 && help::words().any(|word| word == &text[..length]);
        (at, follows_operand) = (next, token.ends_operand() && !is_word);
    }
    marks
}

fn read_text(path: &str) -> io::Result<String> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is no plain file"));
    }
    Ok(decode_all(&fs::read(path)?) + "\n")
}

/// The place of the first command or statement of `text` after the `last`.
fn next_entry(text: &str, last: Range<usize>) -> Option<Range<usize>> {
    // A semicolon ends a statement, but starts a comment after a command or at the start of a line.
    let (mut start, mut is_comment) = (last.end, last.is_empty() || is_smtlib(&text[last]));
    loop {
        let skipped = gap(&text[start..]);
        is_comment |= text[start..start + skipped].contains('\n');
        start += skipped;
        match text[start..].starts_with(';') {
            true if is_comment => start += text[start..].find('\n')?,
            true => start += 1,
            false => break,
        }
    }
    let (rest, mut splitter) = (&text[start..], Splitter::default());
    let range = if is_smtlib(rest) {
        splitter.next(rest).or_else(|| splitter.rest())
    } else {
        first_statement(rest)
    };
    range.map(|range| start + range.start..start + range.end)
}

/// The same as [`run_script`](crate::run_script) for statements in ordinary notation, as in a file named `*.nucad`.
/// It cannot read or write files, and its notes are warnings of the `log` crate.
///
/// ```
/// let mut replies = Vec::new();
/// nucad::run_infix("eliminate exists x: x^2 = a".as_bytes(), &mut replies, nucad::Options::default())?;
/// assert_eq!(replies, "a ≥ 0\n".as_bytes());
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn run_infix(script: impl Read, replies: impl Write, options: Options) -> io::Result<()> {
    Session::new(Interpreter::embedded(options), replies)
        .run_statements(script, |interpreter, text| interpreter.execute_entry(text?))
}
