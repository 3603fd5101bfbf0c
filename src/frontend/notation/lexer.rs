//! The signs and words of the notation, each by itself. What depends on its neighbours is settled in [`phrasing`].
//!
//! [`phrasing`]: super::phrasing

use std::borrow::Cow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::syntax::{Combination, Command, Ends, NumberSet};
use crate::algebra::SignSet;
use crate::frontend::names::spelling::{SUPERSCRIPTS, is_name_part};
use crate::frontend::span::Span;
use crate::solver::Direction;
use crate::term::{Quantifier, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Number,
    Superscript,
    Infinity,
    Relation(SignSet),
    In,
    NotIn,
    Divides,
    Combine(Combination),
    Quantifier(Quantifier),
    Open,
    Close,
    OpenBar,
    CloseBar,
    Comma,
    Colon,
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Not,
    And,
    Or,
    Xor,
    Implies,
    Iff,
    If,
    Any,
    Unless,
    For,
    Where,
    Assume,
    Components,
    Count,
    Declare(Sort),
    Eliminate,
    Simplify,
    Expand,
    Explain,
    Factor,
    Find,
    Let,
    Optimize(Direction),
    Plot,
    Prove,
    Solve,
    Command(Command),

    // The parser never sees these.
    /// It has no meaning, as LaTeX's spaces.
    Skip,
    /// A command of LaTeX that only sets the type of its argument.
    Font,
    /// A bar that may open or close.
    Bar,
    Bang,
    Dot,
    Percent,
    /// What lies before the first token and after the last.
    End,

    // Only the context makes these.
    /// A name before its arguments in parentheses.
    Function,
    /// A function before one factor, as in `√2`.
    Prefix,
    /// A function before one operand that it takes before any power does, as in `Real.sin x ^ 2`.
    Applied,
    /// The same with two operands, as in `\frac{a}{b}` and `max a b`.
    Curried,
    /// A function between two factors, as in `n mod 2`.
    Infix,
    /// The exponent of the function that follows, from `sin^2 x`.
    Raised,
    /// A sign that binds tighter than a product, as in `-7 % 2`.
    Negative,
    /// The `!` of `∃!`.
    Unique,
    /// Coq's `/ x`.
    Inverse,
    /// The end of `(x : ℝ)`.
    Cast,
    /// A comma between arguments.
    NextArgument,
    /// A comma between names that share a comparison, as in `x, y > 0`.
    Also,
    /// A name that a quantifier binds.
    Bound(NumberSet),
    /// The end of a condition on bound names.
    Given,
    Set(NumberSet),
    /// The opening bracket of an interval.
    Interval(Ends),
    /// The same for Lean's `Set.Icc a b`.
    Segment(Ends),
    /// The same for `Set.Ioi a`.
    Ray(SignSet),
    /// The opening brace of a finite set.
    Members,
    Then,
    Else,
    /// An `if` that has an `else`.
    Choose,
    /// The same for Python's `a if c else b`.
    Conditional,
    /// The `=` of a `let`.
    Define,
}

/// The spellings of each sign and reserved word.
const SPELLINGS: &[(&str, Token)] = &[
    (r"( [ { \{ ⌊ ⌈ \lfloor \lceil \lbrace \begin{cases}", Token::Open),
    (r") ] } \} ⌋ ⌉ \rfloor \rceil \rbrace \end{cases}", Token::Close),
    (r"| \vert", Token::Bar),
    (r"\left| \lvert \bigl|", Token::OpenBar),
    (r"\right| \rvert \bigr|", Token::CloseBar),
    (",", Token::Comma),
    (r": :: \colon", Token::Colon),
    (". ?", Token::Dot),
    ("!", Token::Bang),
    ("%", Token::Percent),
    ("+", Token::Plus),
    ("- − –", Token::Minus),
    (r"* × · ⋅ ∙ ∗ \cdot \times \ast", Token::Times),
    (r"/ ÷ ∕ \div \over", Token::Over),
    (r"// \bmod \mod", Token::Infix),
    ("^ **", Token::Caret),
    ("√ ∛", Token::Prefix),
    (r"∞ \infty", Token::Infinity),
    (r"< \lt", Token::Relation(SignSet::NEGATIVE)),
    (r"<= ≤ ⩽ ≦ \le \leq \[LessEqual] \leqslant \leqq", Token::Relation(SignSet::NONPOSITIVE)),
    (r"> \gt", Token::Relation(SignSet::POSITIVE)),
    (r">= ≥ ⩾ ≧ \ge \geq \[GreaterEqual] \geqslant \geqq", Token::Relation(SignSet::NONNEGATIVE)),
    ("= ==", Token::Relation(SignSet::ZERO)),
    (r"!= <> ≠ \ne \neq \not=", Token::Relation(SignSet::NONZERO)),
    (":=", Token::Define),
    (r"∈ \in \[Element]", Token::In),
    (r"∪ \cup", Token::Combine(Combination::Union)),
    (r"∩ \cap", Token::Combine(Combination::Intersection)),
    (r"∖ \setminus \backslash", Token::Combine(Combination::Difference)),
    (r"° ^\circ ^{\circ}", Token::Name),
    (r"∉ \notin", Token::NotIn),
    ("∣", Token::Divides),
    (r"not ¬ ~ \neg \lnot", Token::Not),
    (r"and ∧ & && /\ \land \wedge", Token::And),
    (r"or ∨ \/ \lor \vee", Token::Or),
    ("xor", Token::Xor),
    (
        r"implies => ==> -> --> >> \[Implies] → ⇒ ⟹ ⟶ \implies \to \rightarrow \Rightarrow \Longrightarrow \longrightarrow",
        Token::Implies,
    ),
    (
        r"iff <=> <==> <-> \[Equivalent] ↔ ⇔ ⟺ ⟷ \iff \leftrightarrow \Leftrightarrow \Longleftrightarrow",
        Token::Iff,
    ),
    (r"exists ∃ \exists", Token::Quantifier(Quantifier::Exists)),
    (r"forall ∀ \forall", Token::Quantifier(Quantifier::Forall)),
    ("if", Token::If),
    ("any", Token::Any),
    ("unless", Token::Unless),
    ("for", Token::For),
    ("where", Token::Where),
    (
        r"$ ↑ %R %Z %nat \( \) \[ \] \, \; \: \! \\ \quad \qquad \displaystyle \left \right \big \Big \bigl \bigr \Bigl \Bigr",
        Token::Skip,
    ),
    (r"\text \textrm \mbox \mathrm \mathit \mathbf \mathbb \operatorname", Token::Font),
];

/// The same for the words that are special only at the start.
pub const STATEMENTS: &[(&str, Token)] = &[
    ("eliminate", Token::Eliminate),
    ("simplify", Token::Simplify),
    ("prove", Token::Prove),
    ("find", Token::Find),
    ("solve", Token::Solve),
    ("minimize minimise", Token::Optimize(Direction::Minimize)),
    ("maximize maximise", Token::Optimize(Direction::Maximize)),
    ("assume", Token::Assume),
    ("let", Token::Let),
    ("real", Token::Declare(Sort::Real)),
    ("integer", Token::Declare(Sort::Int)),
    ("boolean", Token::Declare(Sort::Bool)),
    ("push", Token::Command(Command::Push)),
    ("pop", Token::Command(Command::Pop)),
    ("reset", Token::Command(Command::Reset)),
    ("help", Token::Command(Command::Help)),
    ("exit quit", Token::Command(Command::Exit)),
];

/// The prefixes of the names of functions and constants in Python, Lean and Coq.
pub const MODULES: [&str; 12] =
    ["math", "np", "numpy", "sp", "sym", "sympy", "real", "Real", "Set", "Int", "Nat", "Z"];

/// The bytes of `\[GreaterEqual]`.
const LONGEST_SIGN: usize = 15;
pub const FRACTIONS: &str = "½⅓⅔¼¾";

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta ϑ kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ \
    Lambda Λ Sigma Σ Phi Φ Psi Ψ Omega Ω ell ℓ R ℝ Z ℤ N ℕ";

/// The token of a sign or a reserved word.
pub fn spelled(text: &str) -> Option<Token> {
    static TOKENS: LazyLock<FxHashMap<&str, Token>> = LazyLock::new(|| {
        let row =
            |&(all, token): &(&'static str, Token)| all.split(' ').map(move |one| (one, token));
        SPELLINGS.iter().flat_map(row).chain([(r"\ ", Token::Skip)]).collect()
    });
    TOKENS.get(text).copied()
}

/// The letter for which a command of LaTeX stands.
pub fn letter(command: &str) -> Option<&'static str> {
    let mut words = GREEK.split(' ');
    words.find(|&word| word == command).and_then(|_| words.next())
}

/// The name at a place, without its backticks. `x[1]` and `x_{1}` are `x_1`, and `\alpha` is `α`.
pub fn name(span: Span, text: &str) -> Cow<'_, str> {
    let written = span.of(text);
    if written.starts_with(['`', '^']) || !written.contains(['\\', '[', '{']) {
        return written.trim_matches('`').into();
    }
    let (head, index) = written.split_at(written.find(['_', '[']).unwrap_or(written.len()));
    let head = head.strip_prefix('\\').and_then(letter).unwrap_or(head);
    (head.to_owned() + &index.replace(['[', ','], "_").replace([']', '{', '}', ' '], "")).into()
}

/// Where the characters of `text` that pass `test` end, from `start` on.
fn run(text: &str, start: usize, test: impl Fn(char) -> bool) -> usize {
    text[start..].find(|next| !test(next)).map_or(text.len(), |at| start + at)
}

/// The length of LaTeX's subscript at the start of `rest`: one character, or some in braces.
pub fn subscript(rest: &str) -> usize {
    match rest.strip_prefix('_').and_then(|index| index.chars().next()) {
        Some('{') => {
            let end = run(rest, 2, |next| next.is_alphanumeric() || next == ',');
            if end > 2 && rest[end..].starts_with('}') { end + 1 } else { 0 }
        }
        Some(only) if only.is_alphanumeric() => 1 + only.len_utf8(),
        _ => 0,
    }
}

/// The token at the start of `rest` and its length, whatever its context.
pub fn first_token(rest: &str) -> Option<(Token, usize)> {
    let is_raised = |next| next == '⁻' || next == '⁺' || SUPERSCRIPTS.contains(next);
    let mut characters = rest.chars();
    let (first, second) = (characters.next()?, characters.next().unwrap_or(' '));
    match first {
        '0'..='9' => Some((Token::Number, number(rest))),
        '.' if second.is_ascii_digit() => Some((Token::Number, number(rest))),
        '`' => Some((Token::Name, rest[1..].find('`')? + 2)),
        '\\' if second.is_ascii_alphabetic() => Some(command(rest)),
        // In `1/\sqrt{2}` the backslash starts a command.
        '/' if second == '\\' && run(rest, 2, |next| next.is_ascii_alphabetic()) > 3 => {
            Some((Token::Over, 1))
        }
        // The sign of `R^+` does not carry a statement over to the next line.
        '^' if "+*".contains(second) && rest[2..].starts_with('\n') => {
            Some((Token::Superscript, 2))
        }
        _ if is_raised(first) => Some((Token::Superscript, run(rest, 0, is_raised))),
        _ if first.is_alphabetic() || first == '_' => Some(word(rest)),
        _ if FRACTIONS.contains(first) => Some((Token::Number, first.len_utf8())),
        _ => (1..=if "\\^".contains(first) { LONGEST_SIGN } else { 4 })
            .rev()
            .find_map(|end| Some((spelled(rest.get(..end)?)?, end))),
    }
}

fn number(rest: &str) -> usize {
    let digits = |from| run(rest, from, |next| next.is_ascii_digit());
    let mut end = digits(0);
    // Python's `1_000`.
    while rest[end..].starts_with('_') && digits(end + 1) == end + 4 {
        end += 4;
    }
    if let Some(fraction) = rest[end..].chars().next().filter(|&next| FRACTIONS.contains(next)) {
        return end + fraction.len_utf8();
    }
    if rest[end..].starts_with('.') && digits(end + 1) > end + 1 {
        end = digits(end + 1);
    }
    let exponent =
        ["e-", "e+", "e", "E-", "E+", "E"].into_iter().find(|mark| rest[end..].starts_with(mark));
    let start = exponent.map(|mark| end + mark.len()).filter(|&start| digits(start) > start);
    start.map_or(end, digits)
}

fn word(rest: &str) -> (Token, usize) {
    let mut end = run(rest, 0, is_name_part);
    let member = rest[end..].strip_prefix('.').filter(|it| it.starts_with(char::is_alphabetic));
    if member.is_some() && MODULES.contains(&&rest[..end]) {
        end = run(rest, end + 1, is_name_part);
    } else if rest.starts_with("s.t.") {
        return (Token::Where, 4);
    } else if rest[..end].ends_with('_') && rest[end..].starts_with('{') {
        end += subscript(&rest[end - 1..]).saturating_sub(1);
    }
    (spelled(&rest[..end]).unwrap_or(Token::Name), end)
}

/// A command of LaTeX. One that is no sign is a name, with its subscript.
fn command(rest: &str) -> (Token, usize) {
    let end = run(rest, 1, |next| next.is_ascii_alphabetic());
    let sign = [end + "{cases}".len(), end + 1, end]
        .into_iter()
        .find_map(|end| Some((spelled(rest.get(..end)?)?, end)));
    sign.unwrap_or_else(|| (Token::Name, end + subscript(&rest[end..])))
}

/// The length of the white space and comments at the start.
pub fn gap(text: &str) -> usize {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.trim_start_matches(|next| next != '\n').trim_start();
    }
    text.len() - rest.len()
}

impl Token {
    pub fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | Superscript | Infinity | Close | Bar | CloseBar | Set(_))
    }

    /// Whether it starts an operand that can follow another without a sign between them.
    pub fn starts_factor(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | Open | Bar | OpenBar | Prefix)
            || matches!(self, Function | Applied | Curried | Raised)
    }

    pub fn starts_operand(self) -> bool {
        use Token::*;
        self.starts_factor() || matches!(self, Minus | Not | Bang | Quantifier(_) | If)
    }

    pub fn is_connective(self) -> bool {
        matches!(self, Token::And | Token::Or | Token::Xor | Token::Implies | Token::Iff)
    }

    /// Whether it makes a formula of the terms around it.
    pub fn compares(self) -> bool {
        matches!(self, Token::Relation(_) | Token::In | Token::NotIn | Token::Divides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::names::spelling::is_infix_keyword;

    #[test]
    fn the_printer_knows_every_keyword() {
        let spellings = SPELLINGS.iter().chain(STATEMENTS).flat_map(|row| row.0.split(' '));
        for word in spellings.filter(|word| word.chars().all(is_name_part)) {
            assert!(is_infix_keyword(word), "{word}");
        }
    }
}
