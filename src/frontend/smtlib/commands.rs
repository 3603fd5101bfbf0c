//! The names of the commands and special forms.

use super::token::{CommandName, PlainCommand, Token};
use crate::frontend::sought::Sought;
use crate::solver::Direction;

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
        command("declare-const", DeclareConst, "NAME SORT", "declare a constant"),
        command("declare-fun", DeclareFun, "NAME (SORT...) SORT", "declare a function"),
        command("declare-sort", DeclareSort, "NAME [ARITY]", "declare a sort"),
        command("declare-sort-parameter", DeclareSortParameter, "NAME", "declare a name for any sort"),
        command("declare-datatype", DeclareDatatype, "NAME ((NAME)...)", "declare an enumeration"),
        command("declare-datatypes", DeclareDatatypes, "((NAME 0)...) (((NAME)...)...)", "declare several"),
        command("define-const", DefineConst, "NAME SORT TERM", "name a term"),
        command("define-fun", DefineFun, "NAME ((NAME SORT)...) SORT TERM", "define a function"),
        command("define-fun-rec", DefineFunRec, "NAME ((NAME SORT)...) SORT TERM", "define one that calls itself"),
        command("define-funs-rec", DefineFunsRec, "(HEAD...) (TERM...)", "define some that call each other"),
        command("define-sort", DefineSort, "NAME (NAME...) SORT", "name a sort"),
        command("check-sat", CheckSat, "", "decide the assertions"),
        command("check-sat-assuming", CheckSatAssuming, "(TERM...)", "the same, with more formulas"),
        command("check-sat-using", CheckSatUsing, "TACTIC", "the same; only try-for counts"),
        plain("get-model", GetModel, "show all values, after sat"),
        command("get-value", GetValue, "(TERM...)", "evaluate terms, after sat"),
        command("eval", Eval, "TERM", "evaluate one term, after sat"),
        command("block-model-values", BlockModelValues, "(TERM...)", "exclude these values, after sat"),
        command("block-model", BlockModel, ":values", "exclude the model, after sat"),
        plain("get-assignment", GetAssignment, "evaluate named formulas, after sat"),
        plain("get-proof", GetProof, "show a certificate of the last answer"),
        plain("get-unsat-core", GetUnsatCore, "show what conflicts, after unsat"),
        plain("get-unsat-assumptions", GetUnsatAssumptions, "show only the assumptions of that"),
        command("get-qe", GetQe, "TERM", "eliminate a formula's quantifiers"),
        command("get-qe-disjunct", GetQeDisjunct, "TERM", "show one part of that result"),
        command("get-qe-generic", GetQeGeneric, "TERM", "eliminate, but for the zeros of some polynomials"),
        command("solve-for", SolveFor, "NAME TERM", "give the bounds on a constant, by cases"),
        command("solve-for-all", Seek(Sought::Solutions), "(NAME…) TERM", "the same for several"),
        command("count-for", Seek(Sought::Count), "(NAME…) TERM", "count the solutions, by cases"),
        command("find-for", Seek(Sought::Witness), "(NAME…) TERM", "give one solution, by cases"),
        command("minimize-for", Seek(Sought::Optimum(Direction::Minimize)), "(NAME…) TERM TERM", "give the least value, by cases"),
        command("maximize-for", Seek(Sought::Optimum(Direction::Maximize)), "(NAME…) TERM TERM", "give the greatest value, by cases"),
        command("get-components", Seek(Sought::Components), "(NAME…) TERM", "list the connected components"),
        command("get-solutions", GetSolutions, "(NAME…)", "list all values of these constants"),
        command("get-decomposition", GetDecomposition, "TERM [:merged true]", "show the tree of a formula's cells"),
        command("get-cell", GetCell, "TERM ((NAME VALUE)...)", "show its cell around a point"),
        command("get-interpolant", GetInterpolant, "NAME TERM", "show why the assertions imply it"),
        command("get-interpolants", GetInterpolants, "NAME NAME…", "show why these conflict, after unsat"),
        command("apply", Apply, "TACTIC", "eliminate from or simplify the assertions"),
        command("simplify", Simplify, "TERM", "simplify a term"),
        command("get-simplified", GetSimplified, "TERM", "the same, by what the assertions decide"),
        command("minimize", Minimize, "TERM", "make checks seek its least value"),
        command("maximize", Maximize, "TERM", "make checks seek its greatest value"),
        command("assert-soft", AssertSoft, "TERM [:weight W] [:id NAME]", "add a formula that may fail"),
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
        command("set-logic", SetLogic, "NAME", "any name; without Real, a numeral is an Int"),
        command("model-add", Ignored, "...", "has no effect"),
        command("model-del", Ignored, "...", "has no effect"),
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
        || is_search(name)
        || matches!(name, "eval" | "simplify" | "echo" | "help")
}

/// Whether a command is a check or an elimination, whose reply may be `unknown`.
pub fn is_search(name: &str) -> bool {
    matches!(
        name,
        "check-sat"
            | "check-sat-assuming"
            | "check-sat-using"
            | "get-qe"
            | "get-qe-disjunct"
            | "get-qe-generic"
            | "get-solutions"
            | "solve-for"
            | "get-simplified"
            | "get-decomposition"
            | "get-cell"
            | "get-interpolant"
            | "get-interpolants"
            | "apply"
    ) || find_command(name)
        .is_some_and(|entry| matches!(entry.token, Token::Command(CommandName::Seek(_))))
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
        "root-of-with-ordering" => Token::RootInOrder,
        _ => return None,
    })
}
