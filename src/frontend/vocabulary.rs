//! The names of commands and functions.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::token::{CommandName, PlainCommand, Token, is_number};
use crate::algebra::SignSet;
use crate::term::{Function, Transcendental};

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
        plain("get-unsat-core", GetUnsatCore, "show what conflicts, after unsat"),
        plain("get-unsat-assumptions", GetUnsatAssumptions, "show only the assumptions of that"),
        command("get-qe", GetQe, "TERM", "eliminate a formula's quantifiers"),
        command("get-qe-disjunct", GetQeDisjunct, "TERM", "show one part of that result"),
        command("get-qe-generic", GetQeGeneric, "TERM", "eliminate, but for the zeros of some polynomials"),
        command("solve-for", SolveFor, "NAME TERM", "give the bounds on a constant, by cases"),
        command("get-solutions", GetSolutions, "(NAME…)", "list all values of these constants"),
        command("get-interpolant", GetInterpolant, "NAME TERM", "show why the assertions imply it"),
        command("apply", Apply, "TACTIC", "eliminate from or simplify the assertions"),
        command("simplify", Simplify, "TERM", "simplify a term"),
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
        command("set-logic", SetLogic, "NAME", "has no effect"),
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
            | "get-interpolant"
            | "apply"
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
        "root-of-with-ordering" => Token::RootInOrder,
        _ => return None,
    })
}

/// Whether a symbol of this name must be written in bars for other readers of SMT-LIB.
pub fn is_reserved(name: &str) -> bool {
    const WORDS: &str = "BINARY DECIMAL HEXADECIMAL NUMERAL STRING lambda match par apply assert check-sat \
        check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort define-const \
        define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
        get-model get-objectives get-option get-proof get-qe get-qe-disjunct get-unsat-assumptions get-unsat-core \
        get-value help maximize minimize pop push reset reset-assertions set-info set-logic set-option simplify";
    static RESERVED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| WORDS.split(' ').collect());
    special_form(name).is_some() || RESERVED.contains(name)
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

/// Further functions, which give way to a user's declaration or definition.
pub const EXTRA_FUNCTIONS: &[(&str, Function)] = &[
    ("^", Function::Power),
    ("pow", Function::Power),
    ("sqrt", Function::Sqrt),
    ("root", Function::Root),
    ("abs", Function::Abs),
    ("min", Function::Min),
    ("max", Function::Max),
    ("div", Function::Div),
    ("mod", Function::Mod),
    ("rem", Function::Rem),
    ("to_real", Function::ToReal),
    ("to_int", Function::ToInt),
    ("is_int", Function::IsInt),
    ("iff", Function::Iff),
    ("equiv", Function::Iff),
    ("implies", Function::Implies),
    ("exp", Function::Transcendental(Transcendental::Exp)),
    ("log", Function::Transcendental(Transcendental::Log)),
    ("ln", Function::Transcendental(Transcendental::Log)),
    ("sin", Function::Transcendental(Transcendental::Sin)),
    ("cos", Function::Transcendental(Transcendental::Cos)),
    ("tan", Function::Transcendental(Transcendental::Tan)),
    ("cot", Function::Transcendental(Transcendental::Cot)),
    ("sec", Function::Transcendental(Transcendental::Sec)),
    ("csc", Function::Transcendental(Transcendental::Csc)),
    ("arcsin", Function::Transcendental(Transcendental::Arcsin)),
    ("asin", Function::Transcendental(Transcendental::Arcsin)),
    ("arccos", Function::Transcendental(Transcendental::Arccos)),
    ("acos", Function::Transcendental(Transcendental::Arccos)),
    ("arctan", Function::Transcendental(Transcendental::Arctan)),
    ("atan", Function::Transcendental(Transcendental::Arctan)),
    ("sinh", Function::Transcendental(Transcendental::Sinh)),
    ("cosh", Function::Transcendental(Transcendental::Cosh)),
    ("tanh", Function::Transcendental(Transcendental::Tanh)),
];

/// The same for constants.
pub fn extra_constant(name: &str) -> Option<Function> {
    match name {
        "real.pi" | "pi" | "π" => Some(Function::Transcendental(Transcendental::Pi)),
        "euler" => Some(Function::Transcendental(Transcendental::Euler)),
        _ => None,
    }
}

pub fn transcendental_name(function: Transcendental) -> &'static str {
    EXTRA_FUNCTIONS
        .iter()
        .find(|row| row.1 == Function::Transcendental(function))
        .map_or("real.pi", |row| row.0)
}

pub fn extra_function(name: &str) -> Option<Function> {
    EXTRA_FUNCTIONS.iter().find(|(other, _)| *other == name).map(|&(_, function)| function)
}

/// The built-in functions whose names are words.
pub fn function_names<'a>() -> impl Iterator<Item = &'a str> {
    let standard = ["and", "distinct", "exists", "forall", "ite", "let", "not", "or", "xor"];
    standard.into_iter().chain(EXTRA_FUNCTIONS.iter().map(|&(name, _)| name))
}

/// Whether it names a sort of a theory that is only abstracted.
pub fn is_foreign_sort(name: &str) -> bool {
    "Array String RegLan RegEx Unicode Seq Set Bag List Tuple UnitTuple Relation RoundingMode Float16 Float32 Float64 Float128 ->".split(' ').any(|word| word == name)
}

/// The same for an operation or a constant, be it indexed or not.
pub fn is_foreign_function(name: &str) -> bool {
    const PREFIXES: &str =
        "str. re. seq. fp. set. bag. rel. ff. tuple. int.to. char. roundNearest roundToward to_fp";
    const WORDS: &str = "select store const map as-array default update update-field tuple concat extract repeat \
        zero_extend sign_extend rotate_left rotate_right int2bv nat2bv int_to_bv ubv_to_int sbv_to_int fp char \
        RNE RNA RTP RTN RTZ +oo -oo +zero -zero NaN iand @";
    const AFTER_BV: &str = "not and or xor nand nor xnor comp neg add sub mul udiv urem sdiv srem smod shl lshr ashr \
        ult ule ugt uge slt sle sgt sge 2nat 2int redor redand nego uaddo saddo usubo ssubo umulo smulo sdivo";
    let is_bit_vector =
        |rest: &str| AFTER_BV.split(' ').any(|word| word == rest) || is_number(rest);
    PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
        || WORDS.split(' ').any(|word| word == name)
        || name.strip_prefix("bv").is_some_and(is_bit_vector)
}

/// The end of a message about an unknown name: the most similar of the `known` ones, if any is like it.
pub fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LONGEST: usize = 60;
    let lower = name.to_lowercase();
    let distance = |other: &'a str| (strsim::osa_distance(&lower, &other.to_lowercase()), other);
    let nearest = known
        .filter(|other| other.len().max(name.len()) <= LONGEST)
        .map(distance)
        .min_by_key(|found| found.0);
    match nearest {
        Some((distance, other)) if distance == 0 || 2 * distance < name.len().max(other.len()) => {
            format!("; did you mean '{other}'?")
        }
        _ => String::new(),
    }
}
