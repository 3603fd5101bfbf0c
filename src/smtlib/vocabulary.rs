//! The names of commands and functions.

use crate::algebra::SignSet;
use crate::formula::term::Function;

use super::lexer::Token;

/// A command with a rule of its own in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandName {
    Apply,
    Assert,
    CheckSat,
    CheckSatAssuming,
    DeclareConst,
    DeclareFun,
    DefineConst,
    DefineFun,
    DefineSort,
    Echo,
    GetInfo,
    GetOption,
    GetQe,
    GetQeDisjunct,
    GetValue,
    Maximize,
    Minimize,
    Pop,
    Push,
    SetInfo,
    SetLogic,
    SetOption,
    Simplify,
}

/// A command without arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlainCommand {
    Exit,
    GetAssertions,
    GetAssignment,
    GetModel,
    GetObjectives,
    GetUnsatAssumptions,
    GetUnsatCore,
    Help,
    Reset,
    ResetAssertions,
}

/// The description of a command.
#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub token: Token,
    arguments: &'static str,
    pub purpose: &'static str,
}

impl Entry {
    pub fn usage(&self) -> String {
        format!(
            "({}{}{})",
            self.name,
            if self.arguments.is_empty() { "" } else { " " },
            self.arguments
        )
    }
}

const fn command(
    name: &'static str,
    id: CommandName,
    arguments: &'static str,
    purpose: &'static str,
) -> Entry {
    Entry { name, token: Token::Command(id), arguments, purpose }
}

const fn plain(name: &'static str, id: PlainCommand, purpose: &'static str) -> Entry {
    Entry { name, token: Token::PlainCommand(id), arguments: "", purpose }
}

#[rustfmt::skip]
pub const COMMANDS: &[Entry] = {
    use {CommandName::*, PlainCommand::*};
    &[
        command("assert", Assert, "TERM", "add a formula"),
        command("declare-const", DeclareConst, "NAME SORT", "declare a Real or Bool constant"),
        command("declare-fun", DeclareFun, "NAME () SORT", "the same"),
        command("define-const", DefineConst, "NAME SORT TERM", "name a term"),
        command("define-fun", DefineFun, "NAME ((NAME SORT)...) SORT TERM", "define a function"),
        command("define-sort", DefineSort, "NAME (NAME...) SORT", "name a sort"),
        command("check-sat", CheckSat, "", "decide the assertions"),
        command("check-sat-assuming", CheckSatAssuming, "(TERM...)", "the same, with more formulas"),
        plain("get-model", GetModel, "show all values, after sat"),
        command("get-value", GetValue, "(TERM...)", "evaluate terms, after sat"),
        plain("get-assignment", GetAssignment, "evaluate named formulas, after sat"),
        plain("get-unsat-core", GetUnsatCore, "show what conflicts, after unsat"),
        plain("get-unsat-assumptions", GetUnsatAssumptions, "show only the assumptions of that"),
        command("get-qe", GetQe, "TERM", "eliminate a formula's quantifiers"),
        command("get-qe-disjunct", GetQeDisjunct, "TERM", "show one part of that result"),
        command("apply", Apply, "qe", "eliminate from the assertions"),
        command("simplify", Simplify, "TERM", "simplify a term"),
        command("minimize", Minimize, "TERM", "make checks seek its least value"),
        command("maximize", Maximize, "TERM", "make checks seek its greatest value"),
        plain("get-objectives", GetObjectives, "show the optima, after sat"),
        command("push", Push, "[COUNT]", "open scopes"),
        command("pop", Pop, "[COUNT]", "close scopes"),
        plain("get-assertions", GetAssertions, "show the assertions"),
        plain("reset-assertions", ResetAssertions, "drop assertions and declarations"),
        plain("reset", Reset, "start afresh"),
        command("set-option", SetOption, ":KEYWORD VALUE", "set :timeout, :engine, :qe-form..."),
        command("get-option", GetOption, ":KEYWORD", "show an option"),
        command("set-info", SetInfo, ":KEYWORD VALUE", "has no effect"),
        command("get-info", GetInfo, ":KEYWORD", "show :reason-unknown, :version..."),
        command("set-logic", SetLogic, "NAME", "has no effect"),
        command("echo", Echo, "STRING", "show a string"),
        plain("help", Help, "show this list"),
        plain("exit", Exit, "quit"),
    ]
};

pub fn find_command(name: &str) -> Option<&'static Entry> {
    COMMANDS.iter().find(|entry| entry.name == name)
}

/// Whether a command leaves the assertions and declarations alone, so that a script may go on without it.
pub fn is_query(name: &str) -> bool {
    name.starts_with("get-")
        || matches!(
            name,
            "check-sat" | "check-sat-assuming" | "apply" | "simplify" | "echo" | "help"
        )
}

/// The words that have a meaning of their own after an opening parenthesis.
pub fn special_form(name: &str) -> Option<Token> {
    Some(match name {
        "!" => Token::Annotate,
        "_" => Token::Underscore,
        "as" => Token::As,
        "let" => Token::Let,
        "exists" => Token::Exists,
        "forall" => Token::Forall,
        "root-obj" => Token::RootObject,
        "root-of-with-interval" => Token::RootInInterval,
        _ => return None,
    })
}

/// Whether a symbol of this name must be written in bars for other readers of SMT-LIB.
pub fn is_reserved(name: &str) -> bool {
    const OTHERS: &str = "BINARY DECIMAL HEXADECIMAL NUMERAL STRING lambda match par declare-datatype \
        declare-datatypes declare-sort define-fun-rec define-funs-rec get-proof";
    special_form(name).is_some()
        || find_command(name).is_some()
        || OTHERS.split(' ').any(|word| word == name)
}

/// The functions of the standard's theories, which cannot be defined anew.
pub fn standard_function(name: &str) -> Option<Function> {
    Some(match name {
        "*" => Function::Multiply,
        "+" => Function::Add,
        "-" => Function::Subtract,
        "/" => Function::Divide,
        "=" => Function::Equal,
        "<" => Function::Compare(SignSet::NEGATIVE),
        "<=" => Function::Compare(SignSet::NONPOSITIVE),
        ">" => Function::Compare(SignSet::POSITIVE),
        ">=" => Function::Compare(SignSet::NONNEGATIVE),
        "=>" => Function::Implies,
        "and" => Function::And,
        "distinct" => Function::Distinct,
        "ite" => Function::Ite,
        "not" => Function::Not,
        "or" => Function::Or,
        "xor" => Function::Xor,
        _ => return None,
    })
}

/// Further functions, which give way to a user's definition.
pub fn extra_function(name: &str) -> Option<Function> {
    Some(match name {
        "^" | "pow" => Function::Power,
        "abs" => Function::Abs,
        "root" => Function::Root,
        "to_real" => Function::ToReal,
        _ => return None,
    })
}

/// What to say of a symbol that other solvers know.
pub fn refusal(name: &str) -> Option<&'static str> {
    Some(match name {
        "sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "asin" | "acos" | "atan" | "arcsin"
        | "arccos" | "arctan" | "sinh" | "cosh" | "tanh" | "exp" | "log" | "pi" | "real.pi" => {
            "transcendental functions are not supported"
        }
        "div" | "mod" | "rem" | "to_int" | "is_int" => "integer arithmetic is not supported",
        "sqrt" => "declare a constant s with (>= s 0) and (= (* s s) TERM) instead",
        _ => return None,
    })
}
