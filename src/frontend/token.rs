//! The kinds of token.

/// A kind of token. Words are reserved only where they would have their meaning, so that real
/// files may call a constant `reset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Open,
    Close,
    Symbol,
    Keyword,
    Number,
    BitLiteral,
    String,
    Annotate,
    Underscore,
    As,
    Let,
    Exists,
    Forall,
    RootObject,
    RootInInterval,
    RootInOrder,
    ForeignBinder,
    Command(CommandName),
    PlainCommand(PlainCommand),
}

/// A command with a rule of its own in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommandName {
    Apply,
    Assert,
    AssertSoft,
    BlockModel,
    BlockModelValues,
    CheckSat,
    CheckSatAssuming,
    CheckSatUsing,
    DeclareConst,
    DeclareDatatype,
    DeclareDatatypes,
    DeclareFun,
    DeclareSort,
    DeclareSortParameter,
    DefineConst,
    DefineFun,
    DefineFunRec,
    DefineFunsRec,
    DefineSort,
    Echo,
    Eval,
    GetInfo,
    GetInterpolant,
    GetOption,
    GetQe,
    GetQeDisjunct,
    GetQeGeneric,
    GetSolutions,
    SolveFor,
    GetValue,
    Ignored,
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

/// Whether a word is a numeral or a decimal, such as `5`, `5.`, `0.25` or `1e-3`.
pub fn is_number(word: &str) -> bool {
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    !whole.is_empty()
        && !exponent.is_empty()
        && [whole, fraction, exponent].into_iter().all(is_digits)
}
