//! What `help` prints.

use itertools::Itertools;

use crate::frontend::names::suggestion;

/// Its words, an example, what that does, and more about it.
struct Topic(&'static str, &'static str, &'static str, &'static str);

#[rustfmt::skip]
const TOPICS: &[Topic] = &[
    Topic("eliminate", "eliminate exists x: x^2 + b x + c = 0", "a formula without quantifiers",
        "The result is equivalent wherever the assumptions hold; 'where b > 0' adds one for this question."),
    Topic("simplify", "simplify |x - 3| + x where x < 1", "a term or formula that is no longer",
        "It drops each abs, min, max, ite and comparison that the assumptions decide."),
    Topic("prove", "prove forall x, y: x^2 + y^2 >= 2 x y", "true, or a counterexample",
        "A free name stands for any value that the assumptions allow; 'where x > 0' adds one for this question."),
    Topic("explain", "explain x^2 + y^2 >= 2 x y", "a proof for people, or a counterexample",
        "It shows the squares, the cofactors and the cases, if a short proof is found. Conditions are as for 'prove'."),
    Topic("find", "find x^2 + y^2 = 1, x > y", "values that make it true",
        "The reply is false if there are none. With 'for x', they are in terms of the other names, by cases."),
    Topic("solve", "solve x^2 + b x < c for x", "all solutions, by cases on the other names",
        "Outside the cases there is no solution. Without 'for', all names are solved for; 'for n in Z' asks for integers."),
    Topic("count", "count x^3 + p x + 1 = 0 for x", "the number of solutions, by cases",
        "It is oo if they fill a curve. Without 'for', all names are counted."),
    Topic("components", "components x y > 1", "the connected pieces, each with a point",
        "The formula has up to three real names."),
    Topic("maximize minimize maximise minimise", "maximize x + y where x^2 + y^2 <= 3", "the exact optimum; also minimize",
        "A second line has its point. An optimum may also be not attained, or unbounded. With 'for x', it is by cases on the other names."),
    Topic("factor expand diff", "factor x^3 - x", "also expand T, and diff(T, x)",
        "Polynomials are factored over the rationals, or multiplied out. A derivative can stand in any term."),
    Topic("plot", "plot x^2 + y^2 < 1", "writes a picture, and names its file",
        "The formula needs one or two real names. For layers, labels, PDF and PNG, see 'nucad plot --help'."),
    Topic("assume push pop", "assume 0 < a <= 1", "holds for all that follows; push and pop limit it",
        "'pop' drops all since the last 'push'."),
    Topic("let %", "let area = a b/2", "names a term; also let f(x) = …, and % for the last result",
        "A name can be given a new meaning. A quantifier binds the names inside it, as if its text stood there."),
    Topic("integer real boolean", "integer m, n", "also real and boolean; other names need no declaration",
        "Other names are real, unless they stand where a formula must."),
    Topic("assumptions undo", "assumptions, undo", "list what is assumed and named, or take back the last",
        "Both concern 'assume' and 'let', and the assertions and definitions of SMT-LIB."),
    Topic("save load", "save FILE, load FILE", "write what is in force as a script, or run one",
        "A script that is loaded may hold both languages. If it has an error, nothing of it stays."),
    Topic("timeout", "timeout 5", "the seconds for each question; 0 for no limit",
        "Alone, it shows the limit. Ctrl-C stops a question at any time."),
    Topic("reset exit quit", "reset, exit", "start afresh, or quit",
        "'reset' also restores the options."),
    Topic("terms help", "help terms, help solve", "the signs and functions, or more on one statement",
        "+ - * / ^ |x| sqrt abs min max floor ceil sign div mod ite exp log sin cos tan arcsin sinh pi euler diff\n\
        < <= > >= = != in, as in 0 < x <= 1, x in [0, 1), n in Z\n\
        not and or xor => <=>, forall x > 0: F, exists n in Z: F, if A then B\n\
        Their usual spellings in LaTeX, Lean, Coq, Mathematica and Python are read too."),
];

impl Topic {
    fn line(&self) -> String {
        format!("{:44}{}", self.1, self.2)
    }
}

/// The words that `help` explains.
pub fn words<'a>() -> impl Iterator<Item = &'a str> {
    TOPICS.iter().flat_map(|topic| topic.0.split(' '))
}

pub fn overview() -> String {
    let last = format!("{:44}the commands of SMT-LIB, at the prompt", "(help)");
    TOPICS.iter().map(Topic::line).chain([last]).join("\n")
}

pub fn on(word: &str) -> Result<String, String> {
    let topic =
        TOPICS.iter().find(|topic| topic.0.split(' ').any(|own| own.eq_ignore_ascii_case(word)));
    let topic =
        topic.ok_or_else(|| format!("there is no help on this{}", suggestion(word, words())))?;
    Ok(format!("{}\n{}", topic.line(), topic.3))
}
