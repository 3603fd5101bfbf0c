//! The options of `set-option` and `get-option`.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;

use super::lexer::unquote;
use super::print;
use crate::qe::QeForm;
use crate::solver::Options;
use crate::theory::Engine;

/// How irrational values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Interval,
    RootObject,
    Decimal,
}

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

impl Choice for bool {
    const NAMES: &[(&str, bool)] = &[("true", true), ("false", false)];
}

impl Choice for Engine {
    const NAMES: &[(&str, Engine)] =
        &[("auto", Engine::Auto), ("calc", Engine::Calc), ("nucad", Engine::Nucad)];
}

impl Choice for QeForm {
    const NAMES: &[(&str, QeForm)] =
        &[("plain", QeForm::Plain), ("roots", QeForm::Roots), ("cells", QeForm::Cells)];
}

impl Choice for Notation {
    const NAMES: &[(&str, Notation)] = &[
        ("interval", Notation::Interval),
        ("root-obj", Notation::RootObject),
        ("decimal", Notation::Decimal),
    ];
}

/// Options that are remembered but change nothing, with their first values. What they ask for is always on.
const INERT: &[(&str, &str)] = &[
    (":incremental", "true"),
    (":interactive-mode", "true"),
    (":produce-assertions", "true"),
    (":produce-assignments", "true"),
    (":produce-models", "true"),
    (":produce-unsat-assumptions", "true"),
    (":produce-unsat-cores", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
];

/// The options that concern the language, as opposed to the solver.
#[derive(Clone, Debug)]
pub struct Settings {
    pub print_success: bool,
    pub global_declarations: bool,
    /// Whether `sat` is followed by the model.
    pub dump_models: bool,
    /// Whether an eliminated formula is repeated in a comment, in infix notation.
    pub infix: bool,
    pub notation: Notation,
    pub regular_channel: String,
    pub diagnostic_channel: String,
    inert: BTreeMap<&'static str, String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            print_success: false,
            global_declarations: false,
            dump_models: false,
            infix: false,
            notation: Notation::default(),
            regular_channel: "stdout".into(),
            diagnostic_channel: "stderr".into(),
            inert: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// Returns whether the option is supported, or else says what its value must be.
    pub(super) fn set(
        &mut self,
        options: &mut Options,
        keyword: &str,
        value: &str,
    ) -> Result<bool, String> {
        let channel = || unquote(value).ok_or("a string");
        match keyword {
            ":print-success" => self.print_success = bool::from_name(value)?,
            ":global-declarations" | ":global-decls" => {
                self.global_declarations = bool::from_name(value)?
            }
            ":dump-models" => self.dump_models = bool::from_name(value)?,
            ":infix" => self.infix = bool::from_name(value)?,
            ":algebraic" => self.notation = Notation::from_name(value)?,
            ":regular-output-channel" => self.regular_channel = channel()?,
            ":diagnostic-output-channel" => self.diagnostic_channel = channel()?,
            ":engine" => options.engine = Engine::from_name(value)?,
            ":qe-form" => options.qe_form = QeForm::from_name(value)?,
            ":timeout" => options.timeout = limit(value)?.map(Duration::from_millis),
            ":memory" => {
                options.memory =
                    limit(value)?.map(|megabytes: usize| megabytes.saturating_mul(1 << 20))
            }
            ":reproducible-resource-limit" => options.work_limit = limit(value)?,
            ":threads" => options.threads = limit(value)?.ok_or("a positive numeral")?,
            ":produce-proofs" => return Ok(!bool::from_name(value)?),
            _ => {
                let Some(&(keyword, first)) = INERT.iter().find(|(other, _)| *other == keyword)
                else {
                    return Ok(false);
                };
                match first {
                    "true" => _ = bool::from_name(value)?,
                    _ => _ = limit::<u128>(value)?,
                }
                self.inert.insert(keyword, value.into());
            }
        }
        Ok(true)
    }

    pub(super) fn get(&self, options: &Options, keyword: &str) -> Option<String> {
        Some(match keyword {
            ":print-success" => self.print_success.to_string(),
            ":global-declarations" | ":global-decls" => self.global_declarations.to_string(),
            ":dump-models" => self.dump_models.to_string(),
            ":infix" => self.infix.to_string(),
            ":algebraic" => self.notation.name().into(),
            ":regular-output-channel" => print::string(&self.regular_channel),
            ":diagnostic-output-channel" => print::string(&self.diagnostic_channel),
            ":engine" => options.engine.name().into(),
            ":qe-form" => options.qe_form.name().into(),
            ":timeout" => options.timeout.unwrap_or_default().as_millis().to_string(),
            ":memory" => (options.memory.unwrap_or(0) >> 20).to_string(),
            ":reproducible-resource-limit" => options.work_limit.unwrap_or(0).to_string(),
            ":threads" => options.threads.to_string(),
            ":produce-proofs" => false.to_string(),
            _ => {
                let (_, first) = INERT.iter().find(|(other, _)| *other == keyword)?;
                self.inert.get(keyword).map_or(*first, String::as_str).into()
            }
        })
    }
}

/// A numeral, where zero stands for no limit.
fn limit<T: FromStr + Default + PartialEq>(value: &str) -> Result<Option<T>, &'static str> {
    let number: T = value.parse().map_err(|_| "a numeral of at most 64 bits")?;
    Ok((number != T::default()).then_some(number))
}
