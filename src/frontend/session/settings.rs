//! The options of `set-option` and `get-option`.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;

use super::dialects::{Effect, effect, is_off, spelling};
use crate::cad::decompose::QeForm;
use crate::frontend::names::spelling::unquote;
use crate::frontend::print::numbers::AlgebraicForm;
use crate::frontend::print::sexpr;
use crate::frontend::tuning::{MOST_PLACES, WORK_PER_RESOURCE};
use crate::proof::Format;
use crate::schedule::{Engine, Lane, SatCore, Splitting};
use crate::solver::{Options, Order, Priority, select_methods, selected_names};

/// A setting with a few named values.
pub trait Choice: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn from_name(name: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(other, _)| *other == name.trim_matches('"'));
        let names = || Self::NAMES.iter().map(|(name, _)| name).join(", ");
        found.map(|&(_, choice)| choice).ok_or_else(|| format!("one of {}", names()))
    }

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, other)| *other == self).map_or("", |(name, _)| name)
    }
}

impl Choice for Format {
    const NAMES: &[(&str, Self)] = &[("nucad", Format::Nucad), ("coq", Format::Coq)];
}

impl Choice for bool {
    const NAMES: &[(&str, bool)] = &[("true", true), ("false", false)];
}

impl Choice for Engine {
    const NAMES: &[(&str, Engine)] =
        &[("auto", Engine::Auto), ("calc", Engine::Calc), ("nucad", Engine::Nucad)];
}

impl Choice for SatCore {
    const NAMES: &[(&str, SatCore)] =
        &[("auto", SatCore::Auto), ("varisat", SatCore::Varisat), ("eager", SatCore::Online)];
}

impl Choice for Splitting {
    const NAMES: &[(&str, Splitting)] = &[
        ("auto", Splitting::Auto),
        ("plain", Splitting::Plain),
        ("improved", Splitting::Improved),
    ];
}

impl Choice for QeForm {
    const NAMES: &[(&str, QeForm)] =
        &[("plain", QeForm::Plain), ("roots", QeForm::Roots), ("cells", QeForm::Cells)];
}

impl Choice for AlgebraicForm {
    const NAMES: &[(&str, AlgebraicForm)] = &[
        ("interval", AlgebraicForm::Interval),
        ("root-obj", AlgebraicForm::RootObject),
        ("decimal", AlgebraicForm::Decimal),
    ];
}

impl Choice for Priority {
    const NAMES: &[(&str, Priority)] =
        &[("lex", Priority::Lexicographic), ("box", Priority::Box), ("pareto", Priority::Pareto)];
}

const ORDER_RULES: [(&str, Order); 4] = [
    ("auto", Order::Auto),
    ("brown", Order::Brown),
    ("pickering", Order::Pickering),
    ("declared", Order::Declared),
];

/// Options that are remembered but change nothing. What they ask for is always on.
const INERT: &[&str] = &[
    ":incremental",
    ":interactive-mode",
    ":produce-assertions",
    ":produce-assignments",
    ":produce-models",
    ":produce-unsat-assumptions",
    ":produce-unsat-cores",
];

/// What became of an option that was not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    Accepted,
    Unsupported,
}

/// The options that concern the language, as opposed to the solver.
#[derive(Clone, Debug)]
pub struct Settings {
    pub print_success: bool,
    pub global_declarations: bool,
    produce_proofs: bool,
    /// Whether the command line asks for a certificate, whatever the script says.
    pub writes_proof: bool,
    pub proof_format: Format,
    /// Whether `sat` is followed by the model.
    pub dump_models: bool,
    /// Whether an eliminated formula is repeated in a comment, in infix notation.
    pub infix: bool,
    /// The choice of `:algebraic`, if one was made.
    pub algebraic: Option<AlgebraicForm>,
    /// Whether an element of a declared sort is written `(as @U_0 U)`.
    pub abstract_values: bool,
    /// Whether the logic has `Int` and no `Real`.
    is_integer_logic: bool,
    /// Whether the client has shown that it takes this for z3.
    pub is_z3: bool,
    /// z3's `:pp.decimal`, and its precision.
    decimal: (bool, usize),
    /// From 1 on, the steps of the paper's algorithms are told.
    pub verbosity: u64,
    pub regular_channel: String,
    pub diagnostic_channel: String,
    inert: BTreeMap<String, String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            print_success: false,
            global_declarations: false,
            produce_proofs: false,
            writes_proof: false,
            proof_format: Format::Nucad,
            dump_models: false,
            infix: false,
            algebraic: None,
            abstract_values: false,
            is_integer_logic: false,
            is_z3: false,
            decimal: (false, 10),
            verbosity: 0,
            regular_channel: "stdout".into(),
            diagnostic_channel: "stderr".into(),
            inert: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// Whether an answer may be asked for its certificate.
    pub fn keeps_answers(&self) -> bool {
        self.produce_proofs || self.writes_proof
    }

    fn algebraic_form(&self) -> AlgebraicForm {
        self.algebraic.unwrap_or(if self.is_z3 {
            AlgebraicForm::RootObject
        } else {
            AlgebraicForm::default()
        })
    }

    pub fn term_style(&self) -> sexpr::Style {
        sexpr::Style { form: self.algebraic_form(), is_integer_logic: self.is_integer_logic }
    }

    pub fn set_logic(&mut self, name: &str) {
        self.is_integer_logic =
            (name.contains("IA") || name.contains("IDL")) && !name.contains("RA");
    }

    pub fn decimal_places(&self) -> Option<usize> {
        self.decimal.0.then_some(self.decimal.1)
    }

    pub fn set(
        &mut self,
        options: &mut Options,
        keyword: &str,
        value: &str,
    ) -> Result<Support, String> {
        let name = format!(":{}", spelling(&keyword[1..]));
        let own = self.set_own(options, &name, value);
        if own.map_err(|wanted| format!("the value of {keyword} must be {wanted}"))?
            == Support::Accepted
        {
            return Ok(Support::Accepted);
        }
        match effect(&name[1..]) {
            Some(Effect::Meaning) if !is_off(value) => {
                return Err(format!("{keyword} would change the replies, and is not supported"));
            }
            Some(_) => _ = self.inert.insert(name, value.into()),
            None => return Ok(Support::Unsupported),
        }
        Ok(Support::Accepted)
    }

    /// Knows the options that are acted on. An error says what the value must be.
    fn set_own(
        &mut self,
        options: &mut Options,
        keyword: &str,
        value: &str,
    ) -> Result<Support, String> {
        let channel = || unquote(value).ok_or("a string");
        match keyword {
            ":print-success" => self.print_success = bool::from_name(value)?,
            ":global-declarations" | ":global-decls" => {
                self.global_declarations = bool::from_name(value)?
            }
            ":dump-models" => self.dump_models = bool::from_name(value)?,
            ":abstract-values" => self.abstract_values = bool::from_name(value)?,
            ":infix" => self.infix = bool::from_name(value)?,
            ":algebraic" => self.algebraic = Some(AlgebraicForm::from_name(value)?),
            ":smtlib2-compliant" => self.is_z3 |= bool::from_name(value)?,
            ":pp.decimal" => {
                self.decimal.0 = bool::from_name(value)?;
                self.is_z3 |= !self.decimal.0;
            }
            ":pp.decimal-precision" => {
                let places = value.parse().ok().filter(|&places| places <= MOST_PLACES);
                self.decimal.1 = places.ok_or(format!("a numeral of at most {MOST_PLACES}"))?;
            }
            ":opt.priority" => options.priority = Priority::from_name(value)?,
            ":smt.core.minimize" | ":minimal-unsat-cores" => {
                options.minimal_cores = bool::from_name(value)?
            }
            ":opt.gap" => options.set_gap(gap(value)?),
            ":rlimit" | ":rlimit-per" | ":opt.rlimit" => {
                options.work_limit =
                    limit(value)?.map(|units: u64| units.saturating_mul(WORK_PER_RESOURCE))
            }
            ":input-language" | ":output-language"
                if !value.trim_matches('"').starts_with("smt") =>
            {
                return Err("smt2".into());
            }
            ":regular-output-channel" => self.regular_channel = channel()?,
            ":diagnostic-output-channel" => self.diagnostic_channel = channel()?,
            ":engine" => options.engine = Engine::from_name(value)?,
            ":sat-core" => options.sat_core = SatCore::from_name(value)?,
            ":methods" => options.methods = select_methods(value.trim_matches(['"', '|']))?,
            ":simplify" => options.simplify = bool::from_name(value)?,
            ":readable" => options.readable = bool::from_name(value)?,
            ":exact" => options.exact = bool::from_name(value)?,
            ":order" => options.order = order(value)?,
            ":splitting" => options.splitting = Splitting::from_name(value)?,
            ":random-seed" => options.seed = limit::<u128>(value)?.unwrap_or(0) as u64,
            ":verbosity" => {
                self.verbosity = limit::<u128>(value)?.unwrap_or(0).try_into().unwrap_or(u64::MAX)
            }
            ":lane" => options.lane = lane(value).ok_or("a string such as \"3/8\"")?,
            ":qe-form" => options.qe_form = QeForm::from_name(value)?,
            ":timeout" | ":soft-timeout" | ":smt.timeout" | ":solver.timeout" | ":opt.timeout"
            | ":tlimit" | ":tlimit-per" => {
                options.timeout = limit(value)?.map(Duration::from_millis)
            }
            ":memory" | ":memory-max-size" => {
                options.memory =
                    limit(value)?.map(|megabytes: usize| megabytes.saturating_mul(1 << 20))
            }
            ":reproducible-resource-limit" => options.work_limit = limit(value)?,
            ":threads" => options.threads = limit(value)?.unwrap_or(0),
            ":produce-proofs" => self.produce_proofs = bool::from_name(value)?,
            _ if INERT.contains(&keyword) => {
                bool::from_name(value)?;
                self.inert.insert(keyword.into(), value.into());
            }
            _ => return Ok(Support::Unsupported),
        }
        Ok(Support::Accepted)
    }

    pub fn get(&self, options: &Options, keyword: &str) -> Option<String> {
        let keyword = &*spelling(keyword);
        Some(match keyword {
            ":print-success" => self.print_success.to_string(),
            ":global-declarations" | ":global-decls" => self.global_declarations.to_string(),
            ":dump-models" => self.dump_models.to_string(),
            ":abstract-values" => self.abstract_values.to_string(),
            ":infix" => self.infix.to_string(),
            ":algebraic" => self.algebraic_form().name().into(),
            ":pp.decimal" => self.decimal.0.to_string(),
            ":pp.decimal-precision" => self.decimal.1.to_string(),
            ":opt.priority" => options.priority.name().into(),
            ":smt.core.minimize" | ":minimal-unsat-cores" => options.minimal_cores.to_string(),
            ":opt.gap" => options.gap().to_string(),
            ":regular-output-channel" => sexpr::string(&self.regular_channel),
            ":diagnostic-output-channel" => sexpr::string(&self.diagnostic_channel),
            ":engine" => options.engine.name().into(),
            ":sat-core" => options.sat_core.name().into(),
            ":methods" => sexpr::string(&selected_names(options.methods)),
            ":simplify" => options.simplify.to_string(),
            ":readable" => options.readable.to_string(),
            ":exact" => options.exact.to_string(),
            ":order" if matches!(options.order, Order::Names(_)) => {
                sexpr::string(&order_text(&options.order))
            }
            ":order" => order_text(&options.order),
            ":splitting" => options.splitting.name().into(),
            ":random-seed" => options.seed.to_string(),
            ":verbosity" => self.verbosity.to_string(),
            ":lane" => format!("\"{}/{}\"", options.lane.index() + 1, options.lane.count()),
            ":qe-form" => options.qe_form.name().into(),
            ":timeout" => options.timeout.unwrap_or_default().as_millis().to_string(),
            ":memory" => (options.memory.unwrap_or(0) >> 20).to_string(),
            ":reproducible-resource-limit" => options.work_limit.unwrap_or(0).to_string(),
            ":threads" => options.threads.to_string(),
            ":produce-proofs" => self.produce_proofs.to_string(),
            _ => {
                let first = INERT.contains(&keyword).then_some("true");
                self.inert.get(keyword).map(String::as_str).or(first)?.into()
            }
        })
    }
}

/// A numeral, where zero stands for no limit.
fn limit<T: FromStr + Default + PartialEq>(value: &str) -> Result<Option<T>, &'static str> {
    let number: T = value.parse().map_err(|_| "a numeral of at most 64 bits")?;
    Ok((number != T::default()).then_some(number))
}

pub fn gap(value: &str) -> Result<f64, &'static str> {
    let gap =
        value.trim_matches('"').parse().ok().filter(|gap: &f64| gap.is_finite() && *gap >= 0.0);
    gap.ok_or("a number such as 0.01 or 1e-6")
}

/// Reads the name of a rule, or names with commas between them. A list in parentheses will do too.
pub fn order(value: &str) -> Result<Order, &'static str> {
    let text = value.trim_matches('"');
    if let Some((_, rule)) = ORDER_RULES.into_iter().find(|(name, _)| *name == text) {
        return Ok(rule);
    }
    let names: Vec<&str> = match text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(list) => list.split_whitespace().collect(),
        None if text.contains(',') => text.split(',').map(str::trim).collect(),
        None => Vec::new(),
    };
    let names = names.into_iter().filter(|name| !name.is_empty());
    let names = names.map(|name| name.trim_matches('|').to_owned()).collect_vec();
    let is_list = !names.is_empty() && names.iter().all_unique();
    is_list
        .then_some(Order::Names(names))
        .ok_or("auto, brown, pickering, declared, or different names such as x,y,z")
}

/// The text that [`order`] reads.
pub fn order_text(order: &Order) -> String {
    match (order, ORDER_RULES.iter().find(|(_, rule)| rule == order)) {
        (Order::Names(names), _) => names.join(",") + if names.len() < 2 { "," } else { "" },
        (_, rule) => rule.map_or("", |(name, _)| name).into(),
    }
}

/// Reads `"3/8"` as the third of eight lanes.
fn lane(value: &str) -> Option<Lane> {
    let (number, count) = value.trim_matches('"').split_once('/')?;
    Lane::new(number.parse::<usize>().ok()?.checked_sub(1)?, count.parse::<u16>().ok()?.into())
}
