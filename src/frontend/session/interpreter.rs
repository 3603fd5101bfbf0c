//! The assertions, names and settings of a session.

use super::journal::{Journal, Role};
use super::settings::Settings;
use crate::budget::Interrupt;
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::print::sexpr;
use crate::frontend::span::Note;
use crate::proof::{Question, Refusal};
use crate::solver::{Context, Level, Options, SpareNames, spare_name};
use crate::term::{Op, Reason, Sort, TermId};

/// Who sends the commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Nobody reads the errors, so one that drops an assertion or a declaration ends the run.
    File,
    Pipe,
    /// A person, who gets decimals beside irrational values.
    Terminal,
}

/// The response to a command that did not fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Success,
    Text(String),
    /// The reply has been written already.
    Sent,
    Exit,
}

impl<T: Into<String>> From<T> for Reply {
    fn from(text: T) -> Reply {
        Reply::Text(text.into())
    }
}

/// An assertion as it was written.
#[derive(Debug)]
pub struct Written {
    pub text: Box<str>,
    pub name: Option<Box<str>>,
}

/// What the commands of both languages work on.
#[derive(Debug)]
pub struct Interpreter {
    pub context: Context,
    pub settings: Settings,
    pub mode: Mode,
    /// Whether its replies are the standard output of the process. Only then may scripts redirect them.
    pub owns_standard_output: bool,
    /// Whether a script has been told that any error ends the run.
    pub has_promised_exit: bool,
    /// What `reset` returns to.
    initial: (Options, Settings),
    pub symbols: Symbols,
    /// One for each assertion of `context`; `None` for those that keep abstract values apart.
    pub assertions: Vec<Option<Written>>,
    /// Those of the last check, as they were written.
    pub assumptions: Vec<Box<str>>,
    /// Why the last check or elimination had no result.
    pub reason: Option<Reason>,
    pub journal: Journal,
    /// The last result of a question in ordinary notation, as a term or formula.
    pub last_result: Option<String>,
    /// Those on the last statement, until they are shown.
    pub notes: Vec<Note>,
    /// The last answer, if the settings keep answers for certificates.
    pub answer: Result<Question, Refusal>,
    /// The first part of the script that no checker of certificates would read.
    pub unreadable: Option<String>,
}

impl Interpreter {
    pub fn new(
        options: Options,
        settings: Settings,
        mode: Mode,
        interrupt: Interrupt,
    ) -> Interpreter {
        Interpreter::over(Context::new(options, interrupt), settings, mode)
    }

    /// Keeps the next reply from using a name that would read back as something else.
    pub(in crate::frontend) fn choose_spare_names(&mut self) {
        let (usual, symbols, terms) = (SpareNames::default(), &self.symbols, &self.context.terms);
        let is_no_real = |name: &str| match symbols.terms.get(name) {
            Some(&Symbol::Declared(constant)) => terms.sort(constant) != Sort::Real,
            other => other.is_some(),
        };
        self.context.spare_names = SpareNames {
            variable: spare_name(&usual.variable, is_no_real),
            optimum: spare_name(&usual.optimum, |name| symbols.is_taken(name)),
        };
    }

    fn over(context: Context, settings: Settings, mode: Mode) -> Interpreter {
        Interpreter {
            initial: (context.options.clone(), settings.clone()),
            context,
            settings,
            mode,
            owns_standard_output: false,
            has_promised_exit: false,
            symbols: Symbols::default(),
            assertions: Vec::new(),
            assumptions: Vec::new(),
            reason: None,
            journal: Journal::default(),
            last_result: None,
            notes: Vec::new(),
            answer: Err(Refusal::NoAnswer),
            unreadable: None,
        }
    }

    /// For a script that runs inside another program.
    pub fn embedded(options: Options) -> Interpreter {
        Interpreter::new(options, Settings::default(), Mode::File, Interrupt::default())
    }

    /// The declared and defined names, as they must be written.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.symbols.terms.iter().map(|(name, _)| sexpr::symbol(name).into_owned())
    }

    /// Frees what a command has left behind.
    pub fn tidy(&mut self) {
        debug_assert_eq!(self.assertions.len(), self.context.assertion_count());
        self.context.discard_terms();
    }

    pub fn declaration_level(&self) -> Level {
        if self.settings.global_declarations { Level::GLOBAL } else { self.context.level() }
    }

    pub fn introduce(&mut self, name: &str, symbol: Symbol) {
        self.context.keep_terms(self.declaration_level());
        self.symbols.terms.insert(name, self.declaration_level(), symbol);
    }

    /// Enters in the journal what has just been executed.
    pub fn record(&mut self, text: &str, role: Role) {
        let level = match role {
            Role::Setting => Level::GLOBAL,
            Role::Declaration | Role::Definition => self.declaration_level(),
            Role::Assumption => self.context.level(),
        };
        self.journal.add(text, role, level, self.context.depth());
    }

    pub fn add_assertion(&mut self, term: TermId, written: Written) {
        self.context.assert(term, written.name.is_some());
        self.assertions.push(Some(written));
    }

    pub fn pop(&mut self, levels: u32) -> Result<(), String> {
        let depth = self.context.depth();
        let too_many = || format!("cannot pop {levels}: the stack has depth {depth}");
        self.context.pop(levels).ok_or_else(too_many)?;
        self.symbols.fall_to(self.context.level());
        self.drop_written(self.context.level());
        Ok(())
    }

    pub fn reset_assertions(&mut self) {
        self.context.reset_assertions();
        self.symbols.keep_globals(&self.context.terms);
        self.drop_written(Level::GLOBAL);
    }

    /// Follows a fall of the stack. Abstract values that outlive it must stay apart.
    fn drop_written(&mut self, level: Level) {
        self.journal.fall_to(level, self.context.depth());
        if self.assertions.drain(self.context.assertion_count()..).any(|written| written.is_none())
        {
            let values = self.abstract_values();
            (0..values.len()).for_each(|at| self.keep_apart(values[at], &values[..at]));
        }
    }

    pub fn introduce_abstract_value(&mut self, name: &str, constant: TermId) {
        self.keep_apart(constant, &self.abstract_values());
        self.introduce(name, Symbol::AbstractValue(constant));
    }

    fn abstract_values(&self) -> Vec<TermId> {
        let constant = |(_, symbol): (&str, &Symbol)| match *symbol {
            Symbol::AbstractValue(constant) => Some(constant),
            _ => None,
        };
        self.symbols.terms.iter().filter_map(constant).collect()
    }

    /// Asserts that `value` differs from those `others` that have its sort.
    fn keep_apart(&mut self, value: TermId, others: &[TermId]) {
        let (terms, mut differences) = (&mut self.context.terms, Vec::new());
        for &other in others {
            if terms.sort(other) == terms.sort(value) {
                let equation = terms.equal(value, other);
                differences.push(terms.not(equation));
            }
        }
        let all = terms.junction(Op::And, &differences);
        self.context.assert(all, false);
        self.assertions.push(None);
    }

    /// A client that waits for `success` goes on getting it.
    pub fn reset(&mut self) {
        let kept = (self.settings.print_success, self.owns_standard_output, self.has_promised_exit);
        let (options, settings) = self.initial.clone();
        *self = Interpreter::over(self.context.successor(options), settings, self.mode);
        (self.settings.print_success, self.owns_standard_output, self.has_promised_exit) = kept;
    }
}
