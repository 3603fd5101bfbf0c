//! Eliminations, lists of solutions and refutations over the integers, against enumeration.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use crate::support::run_input;

/// A term of SMT-LIB. Its numbers are small fractions, so floats that are rounded to 30 binary places tell them apart.
#[derive(Debug)]
enum Tree {
    Number(f64),
    Name(String),
    List(Vec<Tree>),
}

fn parse(text: &str) -> Vec<Tree> {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let tree = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Tree::List(open.pop().unwrap()),
            _ => token.parse().map_or_else(|_| Tree::Name(token.into()), Tree::Number),
        };
        open.last_mut().unwrap().push(tree);
    }
    open.pop().unwrap()
}

type Values<'a> = Vec<(&'a str, f64)>;

impl Tree {
    fn name(&self) -> &str {
        if let Tree::Name(name) = self { name } else { panic!("{self:?} is no name") }
    }

    fn list(&self) -> &[Tree] {
        if let Tree::List(list) = self { list } else { panic!("{self:?} is no list") }
    }

    fn holds<'a>(&'a self, values: &mut Values<'a>, reach: i32) -> bool {
        self.value(values, reach) != 0.0
    }

    /// A truth is zero or one. A quantifier binds one variable, which is tried up to `reach` in size: a real at the
    /// multiples of a sixteenth.
    fn value<'a>(&'a self, values: &mut Values<'a>, reach: i32) -> f64 {
        let (head, operands) = match self {
            Tree::Number(number) => return *number,
            Tree::Name(name) if name == "true" || name == "false" => {
                return (name == "true").into();
            }
            Tree::Name(name) => return values.iter().rfind(|own| own.0 == name).expect(name).1,
            Tree::List(list) => (list[0].name(), &list[1..]),
        };
        if head == "exists" || head == "forall" {
            let (name, wanted) = (operands[0].list()[0].list()[0].name(), head == "exists");
            let steps = if operands[0].list()[0].list()[1].name() == "Real" { 16 } else { 1 };
            let is_witness = |value: i32| {
                values.push((name, f64::from(value) / f64::from(steps)));
                let truth = operands[1].holds(values, reach);
                values.pop();
                truth == wanted
            };
            return ((-reach * steps..=reach * steps).any(is_witness) == wanted).into();
        } else if head == "let" {
            let (height, pairs) = (values.len(), operands[0].list().iter().map(Tree::list));
            let new =
                pairs.map(|pair| (pair[0].name(), pair[1].value(values, reach))).collect_vec();
            values.extend(new);
            let value = operands[1].value(values, reach);
            values.truncate(height);
            return value;
        }
        let mut all = operands.iter().map(|operand| operand.value(values, reach));
        let mut next = || all.next().unwrap();
        match head {
            "and" => all.all(|own| own != 0.0).into(),
            "or" => all.any(|own| own != 0.0).into(),
            "+" => all.sum(),
            "*" => all.product(),
            "-" if operands.len() == 1 => -next(),
            "-" => next() - next(),
            "/" => next() / next(),
            "not" => 1.0 - next(),
            "abs" => next().abs(),
            "div" => next().div_euclid(next()),
            "mod" => next().rem_euclid(next()),
            "to_int" => rounded(next()).floor(),
            "to_real" => next(),
            "ite" => {
                let [test, then, otherwise] = [next(), next(), next()];
                if test != 0.0 { then } else { otherwise }
            }
            "=" => (rounded(next() - next()) == 0.0).into(),
            "distinct" | "xor" => (rounded(next() - next()) != 0.0).into(),
            "<" => (rounded(next() - next()) < 0.0).into(),
            "<=" => (rounded(next() - next()) <= 0.0).into(),
            ">" => (rounded(next() - next()) > 0.0).into(),
            ">=" => (rounded(next() - next()) >= 0.0).into(),
            _ => panic!("unknown operator {head}"),
        }
    }
}

fn rounded(value: f64) -> f64 {
    let scale = f64::from(1 << 30);
    (value * scale).round() / scale
}

fn numeral(value: i32) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

struct Generator {
    random: Rng,
    /// What sums are made of.
    parts: Vec<&'static str>,
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn number(&mut self, range: RangeInclusive<i32>) -> String {
        numeral(self.random.i32(range))
    }

    fn sum(&mut self, depth: u32) -> String {
        let count = self.random.usize(1..=2);
        let summands = (0..count).map(|_| {
            format!("(* {} {})", numeral(self.pick(&[1, 1, -1, -1, 2, -2, 3])), self.part(depth))
        });
        format!("(+ {} {})", summands.collect_vec().join(" "), self.number(-4..=4))
    }

    fn part(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 1 } else { 14 }) {
            ..=8 => self.pick(&self.parts.clone()).into(),
            9 => format!("(abs {})", self.sum(depth - 1)),
            _ => {
                let (operator, divisor) =
                    (self.pick(&["div", "mod"]), self.pick(&[2, 3, 4, 5, 8, -2, -3]));
                format!("({operator} {} {})", self.sum(depth - 1), numeral(divisor))
            }
        }
    }

    /// Some atoms have the `extra` summand.
    fn formula(&mut self, depth: u32, extra: &str) -> String {
        if depth == 0 {
            let (relation, nesting) =
                (self.pick(&["=", "=", "<", "<=", ">=", "distinct"]), self.pick(&[1, 1, 1, 2]));
            return format!(
                "({relation} {} (+ {} {}))",
                self.sum(nesting),
                self.part(1),
                self.pick(&["0", "0", extra])
            );
        }
        let (connective, other) =
            (self.pick(&["and", "and", "and", "and", "or", "or", "xor"]), self.random.u32(..depth));
        format!("({connective} {} {})", self.formula(depth - 1, extra), self.formula(other, extra))
    }

    /// Its atoms change their truth only where the real is a multiple of an eighth.
    fn with_real(&mut self) -> String {
        self.parts = vec!["(to_int t)", "(to_int (+ t r))", "a"];
        let (relation, other) =
            (self.pick(&["<", "<=", "=", "distinct", ">"]), self.pick(&["<", "<=", ">="]));
        let choice = format!("(or ({relation} (* 2 t) (+ a r)) {})", self.formula(0, "1"));
        format!(
            "(exists ((t Real)) (and (< (- b 1) t) (<= t (+ r 2)) ({other} (* 2 t) a) {choice}))"
        )
    }

    /// With two variables, each is within bounds that depend on the parameters.
    fn quantified(&mut self, has_two: bool, extra: &str) -> String {
        let [outer, inner] = [0; 2].map(|_| self.pick(&["exists", "exists", "forall"]));
        self.parts = if has_two {
            vec!["x", "x", "y", "y", "a", "b"]
        } else {
            vec!["x", "x", "x", "x", "a", "b", "(* a b)"]
        };
        let body = self.formula(if has_two { 1 } else { 2 }, extra);
        if !has_two {
            return format!(
                "({outer} ((x Int)) {})",
                if outer == "forall" { format!("(not {body})") } else { body }
            );
        }
        let bind = |quantifier, name, range: &str, body: &str| match quantifier {
            "exists" => format!("(exists (({name} Int)) (and {range} {body}))"),
            _ => format!("(forall (({name} Int)) (or (not {range}) {body}))"),
        };
        let body = bind(inner, "y", "(and (<= (- b 4) y) (<= (* 2 y) (+ x 9)))", &body);
        bind(outer, "x", "(and (< (- a 5) x) (<= x (+ b 3)))", &body)
    }
}

const DECLARATIONS: &str = "(declare-const a Int)(declare-const b Int)(declare-const r Real)";

fn replies(arguments: &[&str], script: &str) -> Vec<Tree> {
    let script = format!("{DECLARATIONS}{script}");
    parse(&run_input(arguments, script).output)
}

#[test]
fn eliminations_agree_with_enumeration() {
    let (mut varying, count) = (0, 60);
    for seed in 0..count {
        let mut generator = Generator { random: Rng::with_seed(seed), parts: Vec::new() };
        let extra = if seed % 4 == 0 { "r" } else { "1" };
        let (text, reach) = match seed % 5 {
            0 | 1 => (generator.quantified(false, extra), 300),
            2 | 3 => (generator.quantified(true, extra), 9),
            _ => (generator.with_real(), 5),
        };
        let (formula, result) = (parse(&text), replies(&[], &format!("(get-qe {text})")));
        let truths = (0..20).map(|_| {
            let [a, b] = [0; 2].map(|_| generator.random.i32(-4..=4).into());
            let point = &mut vec![
                ("a", a),
                ("b", b),
                ("r", f64::from(generator.random.i32(-12..=12)) / 4.0),
            ];
            let expected = formula[0].holds(point, reach);
            // With no reach, a quantifier that was left would show.
            assert_eq!(result[0].holds(point, -1), expected, "{seed} {text} at {point:?}");
            expected
        });
        varying += u64::from(!truths.collect_vec().iter().all_equal());
    }
    assert!(varying > count / 3, "{varying}");
}

#[test]
fn checks_with_alternations_agree_with_enumeration() {
    let mut answers = [0; 2];
    for seed in 0..24 {
        let mut generator = Generator { random: Rng::with_seed(seed), parts: Vec::new() };
        let text = generator.quantified(true, "1");
        let formula = parse(&text);
        // What one scope has learnt must not reach the next.
        let cases = [(false, -4), (true, -4), (false, 1), (true, 1)].map(|(is_negated, low)| {
            let claim = if is_negated { format!("(not {text})") } else { text.clone() };
            let mut points = (low..=low + 3).cartesian_product(-4..=4);
            let expected = points.any(|(a, b)| {
                formula[0].holds(&mut vec![("a", a.into()), ("b", b.into())], 9) != is_negated
            });
            let range = format!("(<= {} a {}) (<= (- 4) b 4)", numeral(low), numeral(low + 3));
            (format!("(push)(assert (and {range} {claim}))(check-sat)(pop)"), expected)
        });
        let found = replies(&[], &cases.iter().map(|case| &case.0).join(""));
        for ((_, expected), answer) in cases.iter().zip_eq(found) {
            assert_eq!(answer.name(), if *expected { "sat" } else { "unsat" }, "{seed} {text}");
            answers[usize::from(*expected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}

#[test]
fn lists_of_solutions_agree_with_enumeration() {
    let mut total = 0;
    for seed in 0..60 {
        let mut generator = Generator { random: Rng::with_seed(seed), parts: vec!["a", "b"] };
        let [p, q, s, t] = [0; 4].map(|_| generator.number(-3..=3));
        let (level, sign) = (generator.pick(&[4, 6, 9, 12, 16]), generator.pick(&[1, -1]));
        let product = numeral(level * sign);
        // No solution of one of these is above 60 in size.
        let shape = match seed % 6 {
            0 => {
                format!("(= (+ (* 2 a a) (* a b) (* 3 b b) (* {p} a) (* {q} b)) {})", level * level)
            }
            1 => format!("(= (* (+ a {p}) (+ (* 2 b) {q})) {product})"),
            2 => format!("(= (* (+ a b {p}) (+ a (* (- 2) b) {q})) {product})"),
            3 => format!("(= (* (+ (* a a) 1) (+ b {p} (* {s} a))) {product})"),
            4 => format!("(<= (+ (* a a a a) (* b b b b) (* {p} a b b) (* {t} a)) {level})"),
            _ => format!("(or (= (* a b) {product}) (< (+ (abs (- a {p})) (abs (+ b {q}))) 3))"),
        };
        let side = if seed % 4 < 2 { generator.formula(0, "1") } else { "true".into() };
        let text = format!("(and {shape} {side})");
        let formula = parse(&text);
        let holds = |&[a, b]: &[f64; 2]| formula[0].holds(&mut vec![("a", a), ("b", b)], 0);
        let points = (-60..=60).cartesian_product(-60..=60).map(|(a, b)| [a, b].map(f64::from));
        let expected = points.filter(holds).collect_vec();
        let script = format!("(assert {text})(get-solutions (a b))(get-solutions (b))");
        let found = replies(&[], &script);
        let rows = |reply: &Tree| {
            let value = |pair: &Tree| pair.list()[1].value(&mut Vec::new(), 0);
            reply.list().iter().map(|row| row.list().iter().map(value).collect_vec()).collect_vec()
        };
        assert_eq!(rows(&found[0]), expected, "{seed} {text}");
        let seconds =
            expected.iter().map(|point| [point[1]]).sorted_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(rows(&found[1]), seconds.dedup().collect_vec(), "{seed} {text}");
        total += expected.len();
    }
    assert!(total > 300, "{total}");
}

#[test]
fn residues_refute_what_has_no_solution_and_nothing_else() {
    let (mut refuted, mut impossible) = (0, 0);
    for seed in 0..150 {
        let parts =
            vec!["(* a a)", "(* b b)", "(* a a a)", "(* a a b b)", "(* a (+ a 1))", "(* b b b b)"];
        let mut generator = Generator { random: Rng::with_seed(seed), parts };
        // Each atom has the period 24 in both variables.
        let mut atom = || {
            let (modulus, relation) = (
                generator.pick(&[2, 3, 4, 6, 8, -4]),
                generator.pick(&["=", "=", "=", ">", "distinct"]),
            );
            format!(
                "({relation} (mod {} {}) {})",
                generator.sum(0),
                numeral(modulus),
                generator.number(0..=2)
            )
        };
        let text = format!(
            "(and {} ({} {} {}))",
            atom(),
            ["and", "or", "xor"][seed as usize % 3],
            atom(),
            atom()
        );
        let formula = parse(&text);
        let mut points = (0..24).cartesian_product(0..24);
        let is_possible =
            points.any(|(a, b)| formula[0].holds(&mut vec![("a", a.into()), ("b", b.into())], 0));
        let found = replies(&["--methods", "residues"], &format!("(assert {text})(check-sat)"));
        assert_ne!(found[0].name(), if is_possible { "unsat" } else { "sat" }, "{seed} {text}");
        impossible += usize::from(!is_possible);
        refuted += usize::from(found[0].name() == "unsat");
    }
    assert!(
        (30..120).contains(&impossible) && refuted * 10 >= impossible * 9,
        "{refuted} of {impossible}"
    );
}
