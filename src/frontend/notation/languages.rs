//! Knows input for other programs by its start, and shows how nucad asks the same kind of question.

use super::lexer::{first_token, gap};
use crate::frontend::names::spelling::is_among;
use crate::frontend::names::symbols::Symbols;
use crate::frontend::span::{Error, Span};

const ELIMINATE: &str = "eliminate exists x: x^2 + b x + c = 0";
const PROVE: &str = "prove forall x, y: x^2 + y^2 >= 2 x y";
const FIND: &str = "find x^2 + y^2 < 1, x > y";

/// Commands, the signs that may follow them, their language, and the like of it here.
const COMMANDS: &[(&str, &str, &str, &str)] = &[
    ("Resolve CylindricalDecomposition", "[", "Mathematica", ELIMINATE),
    ("Reduce Solve NSolve SolveValues", "[", "Mathematica", "solve x^2 + b x < c for x"),
    ("FindInstance", "[", "Mathematica", FIND),
    ("Simplify FullSimplify Refine Assuming", "[", "Mathematica", "simplify x^2 > 4 where x > 0"),
    (
        "Minimize Maximize NMinimize NMaximize MinValue MaxValue",
        "[",
        "Mathematica",
        "maximize x + y where x^2 + y^2 <= 3",
    ),
    ("Expand Factor", "[", "Mathematica", "factor x^3 - x"),
    ("rlqe rlgqe rlcad rlposqe rlsimpl rlset load_package", "", "Redlog", ELIMINATE),
    ("rlqea rlgqea", "", "Redlog", "solve a x > b for x"),
    ("ex all", "(", "Redlog", ELIMINATE),
    ("fof tff thf cnf include", "(", "TPTP", PROVE),
];

/// Refuses a statement that is written for another program.
pub fn refuse_foreign(text: &str, symbols: &Symbols) -> Result<(), Error> {
    let is_new = |word: &str| symbols.terms.get(word).is_none();
    let mut rest = &text[gap(text)..];
    // The first word may be nucad's own, before what was pasted.
    for _ in 0..2 {
        let length = first_token(rest).map_or(0, |token| token.1);
        let (word, next) = (&rest[..length], &rest[length..]);
        let start = (text.len() - rest.len()) as u32;
        let span = Span { start, end: start + length as u32 };
        let is_command = |row: &&(&str, &str, &str, &str)| {
            is_among(word, row.0) && next.starts_with(row.1) && is_new(word)
        };
        let command =
            COMMANDS.iter().find(is_command).filter(|row| row.1 != "(" || next.contains(','));
        if let Some((language, example)) =
            command.map(|row| (row.2, row.3)).or_else(|| by_signs(rest, is_new))
        {
            return Err(
                span.error(format!("this is input for {language}; nucad asks as in '{example}'"))
            );
        }
        if is_smtlib(rest) && rest.len() + gap(text) == text.len() {
            return Err(span.error(
                "this is SMT-LIB; name the file *.smt2, or run a file in both languages with 'load FILE'",
            ));
        }
        if !["prove", "eliminate", "find", "solve", "simplify"].contains(&word) {
            break;
        }
        rest = &next[gap(next)..];
    }
    Ok(())
}

fn by_signs(text: &str, is_new: impl Fn(&str) -> bool) -> Option<(&'static str, &'static str)> {
    // QEPCAD's input starts with a title in brackets, and writes a quantifier as `(E x)[`.
    let title = text.strip_prefix('[').and_then(|rest| rest.trim_end().strip_suffix(']'));
    let is_title = title.is_some_and(|title| {
        let is_word =
            |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic) && is_new(word);
        title.split(' ').any(is_word) && !title.contains(|sign| "+*/^<>=[]|".contains(sign))
    });
    let bound = ["(A ", "(E ", "(F ", "(G "].iter().find_map(|start| text.strip_prefix(start));
    let after =
        bound.and_then(|rest| rest.trim_start_matches(char::is_alphanumeric).strip_prefix(')'));
    let is_block = after
        .is_some_and(|rest| ["[", "(A ", "(E "].iter().any(|it| rest.trim_start().starts_with(it)));
    let is_tptp =
        text.strip_prefix(['!', '?']).is_some_and(|rest| rest.trim_start().starts_with('['))
            && text.contains(':');
    match () {
        _ if is_title || is_block => Some(("QEPCAD", ELIMINATE)),
        _ => is_tptp.then_some(("TPTP", PROVE)),
    }
}

fn is_smtlib(text: &str) -> bool {
    let starts = [
        "(declare-",
        "(define-",
        "(set-logic",
        "(set-option",
        "(set-info",
        "(assert ",
        "(check-sat",
    ];
    starts.iter().any(|start| text.starts_with(start))
}
