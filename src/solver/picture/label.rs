//! Typesets a label: Greek letters, subscripts, exponents and signs.

use itertools::Itertools;

use super::xml::escape;

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ lamda λ \
    mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

const SIGNS: [(&str, &str); 5] =
    [("<=>", "⇔"), ("<=", "≤"), (">=", "≥"), ("!=", "≠"), (" - ", " − ")];

/// How far below the base line a character stands, in pixels.
type Depth = i8;
const BASE: Depth = 0;
const SUBSCRIPT: Depth = 4;
const EXPONENT: Depth = -5;

#[derive(Clone, Debug, Default)]
pub struct Line(Vec<(char, Depth)>);

/// A label that shows `name`: typeset if it is a word, else as it is.
pub fn of_name(name: &str) -> String {
    match name.chars().all(|character| character.is_alphanumeric() || character == '_') {
        true => name.into(),
        false => format!("`{}`", name.replace('`', "'")),
    }
}

/// The length of the run at the start of `text`.
fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

/// What a `_` or `^` before `text` moves, and the rest.
fn operand(text: &str) -> Option<(&str, &str)> {
    if let Some(inside) = text.strip_prefix('{') {
        return inside.split_once('}');
    }
    let digits = run(text, |character| character.is_ascii_digit());
    let length = if digits > 0 { digits } else { run(text, char::is_alphanumeric) };
    (length > 0).then(|| text.split_at(length))
}

fn greek(word: &str) -> Option<&'static str> {
    let word = word.strip_prefix('\\').unwrap_or(word);
    GREEK.split(' ').tuples().find(|&(name, _)| name == word).map(|(_, letter)| letter)
}

impl Line {
    pub fn typeset(label: &str) -> Line {
        let mut line = Line::default();
        line.add(label, BASE);
        line
    }

    fn add(&mut self, mut text: &str, depth: Depth) {
        while let Some(first) = text.chars().next() {
            let tail = &text[first.len_utf8()..];
            let may_move = depth == BASE && matches!(first, '_' | '^') && !self.0.is_empty();
            if may_move && let Some((moved, rest)) = operand(tail) {
                self.add(moved, if first == '_' { SUBSCRIPT } else { EXPONENT });
                text = rest;
                continue;
            }
            let (shown, rest) = if first == '`'
                && let Some(parts) = tail.split_once('`')
            {
                parts
            } else if let Some((typed, sign)) = SIGNS.iter().find(|sign| text.starts_with(sign.0)) {
                (*sign, &text[typed.len()..])
            } else {
                let is_word = first.is_alphabetic() || first == '\\';
                let more = if is_word { run(tail, char::is_alphabetic) } else { 0 };
                let (word, rest) = text.split_at(first.len_utf8() + more);
                (greek(word).unwrap_or(word), rest)
            };
            let plain = |character: char| if character.is_whitespace() { ' ' } else { character };
            self.0.extend(shown.chars().map(|character| (plain(character), depth)));
            text = rest;
        }
    }

    pub fn length(&self) -> usize {
        self.0.len()
    }

    /// Lines of at most `length` characters, broken at spaces where there are any.
    pub fn wrapped(&self, length: usize) -> Vec<Line> {
        let (mut lines, mut rest) = (Vec::new(), &self.0[..]);
        while !rest.is_empty() {
            let space = || rest[..length].iter().rposition(|&(character, _)| character == ' ');
            let end = match rest.len() <= length {
                true => rest.len(),
                false => space().map_or(length, |at| at + 1),
            };
            lines.push(Line(rest[..end].to_vec()));
            rest = &rest[end..];
        }
        lines
    }

    /// The content of a `text` element. It moves by `dy`, since not all viewers know `baseline-shift`.
    pub fn markup(&self) -> String {
        let (mut markup, mut before) = (String::new(), BASE);
        for (depth, characters) in &self.0.iter().chunk_by(|&&(_, depth)| depth) {
            let text = escape(&String::from_iter(characters.map(|&(character, _)| character)));
            let class = if depth == BASE { "" } else { " class=\"small\"" };
            markup += &match depth - before {
                0 => text,
                step => format!("<tspan{class} dy=\"{step}\">{text}</tspan>"),
            };
            before = depth;
        }
        markup
    }
}
