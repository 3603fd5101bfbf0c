//! The kinds of token.

use crate::frontend::sought::Sought;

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
    GetCell,
    GetDecomposition,
    GetInfo,
    GetInterpolant,
    GetInterpolants,
    GetOption,
    GetQe,
    GetQeDisjunct,
    GetQeGeneric,
    GetSimplified,
    GetSolutions,
    Seek(Sought),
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
    GetProof,
    GetUnsatAssumptions,
    GetUnsatCore,
    Help,
    Reset,
    ResetAssertions,
}
