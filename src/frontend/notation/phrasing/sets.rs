//! Sets of numbers after `in`, and names that share a set or a comparison.

use super::tokens::Tokens;
use crate::algebra::SignSet;
use crate::frontend::names::spelling::look_up;
use crate::frontend::names::symbols::Symbol;
use crate::frontend::notation::lexer::Token;
use crate::frontend::notation::syntax::{Combination, NumberSet};
use crate::frontend::span::Error;
use crate::term::{Sort, Terms};

const REALS: NumberSet = NumberSet { sort: Some(Sort::Real), signs: SignSet::ANY };
pub const INTEGERS: NumberSet = NumberSet { sort: Some(Sort::Int), signs: SignSet::ANY };
pub const NATURALS: NumberSet = NumberSet { sort: Some(Sort::Int), signs: SignSet::NONNEGATIVE };

/// The words in lower case may also stand before a name.
const SETS: &[(&str, NumberSet)] = &[
    ("R ℝ RR Real Reals real reals", REALS),
    ("Z ℤ ZZ Int Integer Integers int integer integers", INTEGERS),
    ("N ℕ NN Nat Naturals nat natural naturals", NATURALS),
    ("positive", NumberSet { sort: None, signs: SignSet::POSITIVE }),
    ("negative", NumberSet { sort: None, signs: SignSet::NEGATIVE }),
    ("nonnegative", NumberSet { sort: None, signs: SignSet::NONNEGATIVE }),
    ("nonpositive", NumberSet { sort: None, signs: SignSet::NONPOSITIVE }),
    ("nonzero", NumberSet { sort: None, signs: SignSet::NONZERO }),
    ("number numbers", NumberSet::ANY),
    ("PositiveReals", NumberSet { signs: SignSet::POSITIVE, ..REALS }),
    ("NonNegativeReals", NumberSet { signs: SignSet::NONNEGATIVE, ..REALS }),
    ("PositiveIntegers", NumberSet { signs: SignSet::POSITIVE, ..INTEGERS }),
];

/// What may follow the letter of a set, without its braces.
const MARKS: &[(&str, SignSet)] = &[
    ("^+ ⁺ + _>0 ^>0", SignSet::POSITIVE),
    (r"_≥0 _\ge0 _\geq0 ^\ge0 ^\geq0 ≥0", SignSet::NONNEGATIVE),
    ("^- ⁻ _<0", SignSet::NEGATIVE),
    ("^* *", SignSet::NONZERO),
];
/// The most tokens of a mark, as in `_{>0}`.
const LONGEST_MARK: usize = 5;

pub const EXPECTED_SET: &str = "expected R, Z, N, an interval such as [0, 1), or numbers in braces";

/// The set of a word such as `positive` or `integer`, which can stand before a name.
pub fn adjective(word: &str) -> Option<NumberSet> {
    look_up(SETS, word).filter(|_| word.starts_with(char::is_lowercase))
}

/// The signs that a member minus an end may have, by the letter of Lean or the bracket.
fn side(end: char, signs: SignSet) -> SignSet {
    if matches!(end, 'c' | '[' | ']') { signs | SignSet::ZERO } else { signs }
}

/// Whether a name is the next after another, as `b` after `a`, or `x2` after `x1`.
fn are_siblings(first: &str, second: &str) -> bool {
    let (mut first, mut second) = (first.chars(), second.chars());
    let last = first.next_back().zip(second.next_back());
    first.eq(second) && last.is_some_and(|(a, b)| u32::from(a) + 1 == u32::from(b))
}

impl Tokens<'_> {
    /// The set of numbers whose name starts at `at`, and the position after it.
    pub fn number_set(&self, at: usize) -> Option<(NumberSet, usize)> {
        self.undeclared(at)?;
        let marked = |end: usize| {
            let parts = (at..end)
                .map(|part| if part == at { self.name(at) } else { self.written(part).into() });
            let text = parts.collect::<String>().replace(['{', '}'], "");
            let (letter, mark) = text.split_at_checked(text.chars().next()?.len_utf8())?;
            let (set, signs) = (look_up(SETS, letter)?, look_up(MARKS, mark)?);
            let is_whole = (at..end).all(|part| self.after(part) <= end)
                && (mark.starts_with(['^', '_']) || !self.token(end).starts_operand());
            is_whole.then_some((NumberSet { signs: set.signs & signs, ..set }, end))
        };
        let last = self.list.len().min(at + 1 + LONGEST_MARK);
        (at + 2..=last).find_map(marked).or_else(|| Some((look_up(SETS, &self.name(at))?, at + 1)))
    }

    /// Marks `in`, and the set after it.
    pub fn mark_sets(&mut self) -> Result<(), Error> {
        self.read_elements();
        for at in self.positions() {
            // Lean writes the difference of sets with a lone backslash, which LaTeX takes for a space.
            if matches!(self.before(at), Token::Set(_))
                && self.written(at) == "{"
                && self.gap_before(at).trim() == "\\"
            {
                self.insert(at, Token::Combine(Combination::Difference), at);
                self.mark_set(at);
            } else if matches!(self.token(at), Token::Combine(_)) && !self.mark_set(at + 1) {
                return Err(self.error(at + 1, EXPECTED_SET));
            }
            let follows_not = self.before(at) == Token::Not && self.before(at - 1).ends_operand();
            let is_word =
                self.word(at) == Some("in") && (self.before(at).ends_operand() || follows_not);
            if !is_word && !matches!(self.token(at), Token::In | Token::NotIn) {
                continue;
            }
            let start = at + 1 + usize::from(self.word(at + 1) == Some("the"));
            if !self.mark_set(start) {
                if is_word {
                    continue;
                }
                return Err(self.error(start, EXPECTED_SET));
            }
            self.skip(at + 1..start);
            if follows_not {
                self.set(at - 1, Token::Skip);
                self.set(at, Token::NotIn);
            } else if is_word {
                self.set(at, Token::In);
            }
        }
        self.commit();
        Ok(())
    }

    /// Tells whether a set starts at `at`.
    fn mark_set(&mut self, at: usize) -> bool {
        let (up, down) = (SignSet::POSITIVE, SignSet::NEGATIVE);
        let lean = self.undeclared(at).map(|name| name.trim_start_matches("Set.").as_bytes());
        let token = if let Some((set, end)) = self.number_set(at) {
            if set == NATURALS {
                self.note(at, "the natural numbers start at 0 here");
            }
            self.skip(at + 1..end);
            Token::Set(set)
        } else if let Some(&[b'I', low, high]) = lean {
            match (char::from(low), char::from(high)) {
                (low @ ('c' | 'o'), high @ ('c' | 'o')) => {
                    Token::Segment([side(low, up), side(high, down)])
                }
                (low @ ('c' | 'o'), 'i') => Token::Ray(side(low, up)),
                ('i', high @ ('c' | 'o')) => Token::Ray(side(high, down)),
                _ => return false,
            }
        } else if self.written(at).ends_with('{') {
            Token::Members
        } else if self.token(at) == Token::Open
            && let [comma] = self.commas(at)[..]
        {
            let close = self.after(at) - 1;
            for end in [comma - 1, close - 1] {
                if matches!(self.undeclared(end), Some("oo" | "inf" | "infinity" | "Infinity")) {
                    self.set(end, Token::Infinity);
                }
            }
            if self.style.is_python {
                self.note(at, "this is read as an interval; two numbers alone stand in braces");
            }
            let bracket = |at: usize| self.written(at).chars().next().unwrap_or('(');
            Token::Interval([side(bracket(at), up), side(bracket(close), down)])
        } else {
            return false;
        };
        self.set(at, token);
        true
    }

    /// Mathematica's `Element[x, Integers]` is `(x in Integers)`.
    fn read_elements(&mut self) {
        for at in self.positions() {
            if self.word(at) == Some("Element")
                && self.touches_bracket(at)
                && let [comma] = self.commas(at + 1)[..]
            {
                self.set(at, Token::Skip);
                self.set(comma, Token::In);
                self.drop_braces(at + 2);
            }
        }
        self.commit();
    }

    /// Drops the brackets of a list that opens at `at`, as `{x, y}`.
    pub fn drop_braces(&mut self, at: usize) {
        if matches!(self.written(at), "{" | "[" | "(") && self.token(at) == Token::Open {
            self.set(self.after(at) - 1, Token::Skip);
            self.set(at, Token::Skip);
        }
    }

    /// In `x, y > 0` the comparison holds for both, unless `x` may be a truth value.
    pub fn share_comparisons(&mut self, terms: &Terms) {
        use Token::*;
        let (mut start, mut in_arguments) = (0, vec![false]);
        while start < self.list.len() {
            match self.token(start) {
                Open | Interval(_) | Members => in_arguments.push(self.before(start) == Name),
                Close => _ = in_arguments.pop(),
                _ => {}
            }
            let before = self.before(start);
            let is_first = matches!(
                before,
                Comma
                    | Colon
                    | Open
                    | Where
                    | If
                    | Assume
                    | Find
                    | Explain
                    | Prove
                    | Solve
                    | Count
                    | Components
            );
            let mut last = start;
            while (is_first || before.is_connective())
                && [last, last + 1, last + 2].map(|at| self.token(at)) == [Name, Comma, Name]
            {
                last += 2;
            }
            if last > start && self.token(last + 1).compares() && in_arguments.last() != Some(&true)
            {
                let is_number = |at| match self.declared(at) {
                    Some(&Symbol::Declared(constant)) => terms.sort(constant).is_arithmetic(),
                    Some(_) => false,
                    None => self.is_operand(at) || are_siblings(&self.name(at), &self.name(at + 2)),
                };
                let names = (start..last).step_by(2).rev();
                let count =
                    names.take_while(|&at| self.token(last + 1) == In || is_number(at)).count();
                (0..count).for_each(|back| self.set(last - 1 - 2 * back, Also));
                if count == 0 && self.token(0) == Assume && self.undeclared(last - 2).is_some() {
                    let (first, second) = (self.name(last - 2), self.name(last));
                    let message =
                        format!("'{first}' is read as a truth value; compare it as '{second}' is");
                    self.note(last - 2, message + " if it is a number");
                }
            }
            start = last + 1;
        }
    }
}
