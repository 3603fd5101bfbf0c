//! What the line editor needs to know of both languages: when an entry is whole, and how words may end.

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use crate::frontend::names::spelling::is_symbol_byte;
use crate::frontend::notation::{self, help};
use crate::frontend::smtlib::Splitter;
use crate::frontend::smtlib::commands::{COMMANDS, find_command};
use crate::frontend::smtlib::lexer::is_smtlib;

/// The words, other than commands and declared names, that are long enough to complete.
const WORDS: &str = "Bool Int Real distinct exists false forall true :abstract-values :algebraic :all-statistics :engine \
    :dump-models :infix :last-statistics :memory :merged :methods :named :order :qe-form :random-seed :reason-unknown \
    :sat-core :simplify :splitting :threads :timeout :verbosity";

pub struct Assistant {
    /// The names that are declared or defined.
    pub names: Vec<String>,
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if line.starts_with("load ") || line.starts_with("save ") {
            let (start, files) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let before = line[..cursor].trim_end_matches(|last: char| {
            !last.is_ascii() || last == '|' || is_symbol_byte(last as u8)
        });
        let starts_command =
            before.trim_end().strip_suffix('(').is_some_and(|earlier| !is_open(earlier));
        let words: Vec<&str> = match starts_command {
            true => COMMANDS.iter().map(|entry| entry.name).collect(),
            false if matches!(before.trim_end(), "" | "help") => {
                let is_statement =
                    |word: &&str| !word.ends_with("ise") && !["%", "terms", "quit"].contains(word);
                help::words().filter(|word| !before.is_empty() || is_statement(word)).collect()
            }
            false => self.names.iter().map(String::as_str).chain(WORDS.split(' ')).collect(),
        };
        let word = &line[before.len()..cursor];
        let matching: Vec<&str> =
            words.into_iter().filter(|other| other.starts_with(word)).collect();
        // A pasted script may have tabs between its words, and they must not change it.
        let earlier = || before.split(|gap: char| gap.is_whitespace() || "()".contains(gap));
        let is_new_name = earlier()
            .rfind(|last| !last.is_empty())
            .is_some_and(|last| last.starts_with("de") && find_command(last).is_some());
        let is_whole =
            word.is_empty() || matching.contains(&word) || earlier().any(|other| other == word);
        if matching.is_empty() || is_new_name || (is_whole && !(word.is_empty() && starts_command))
        {
            return Ok((cursor, vec![" ".into()]));
        }
        Ok((before.len(), matching.into_iter().map(String::from).collect()))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let entry = context.input();
        let goes_on =
            if is_smtlib(entry) { is_open(entry) } else { notation::is_unfinished(entry) };
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

fn is_open(text: &str) -> bool {
    let mut splitter = Splitter::default();
    while splitter.next(text).is_some() {}
    splitter.is_open()
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Highlighter for Assistant {}

impl rustyline::Helper for Assistant {}
