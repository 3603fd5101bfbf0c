//! The flags that several subcommands share.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cad::decompose::QeForm;
use crate::frontend::session::{Choice, gap, order, order_text};
use crate::schedule::{Engine, SatCore, Selection, Splitting};
use crate::solver::{Options, Order, select_methods, selected_names};

/// Follows each command's reply, or the lack of one, under `--mark-replies`.
pub const REPLY_MARK: char = '\u{1E}';

// The flags that set the options of the solver.
#[derive(Debug, Args)]
pub struct SolverArguments {
    #[command(flatten)]
    methods: MethodArguments,
    /// The time limit for each check or elimination
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The limit on resident memory
    #[arg(long, value_name = "MB")]
    memory: Option<usize>,
}

// The flags that choose how problems are solved.
#[derive(Debug, Args)]
pub struct MethodArguments {
    /// The nonlinear procedure; calc and nucad use that decomposition alone
    #[arg(long, default_value = "auto", value_parser = choice::<Engine>())]
    engine: Engine,
    /// Run only these methods, where a query has any of them; `nucad methods` lists them
    #[arg(long, value_name = "A,B", default_value = "auto", value_parser = methods)]
    methods: Selection,
    /// The SAT solver that proposes assignments
    #[arg(long, value_name = "CORE", default_value = "auto", value_parser = choice::<SatCore>())]
    sat_core: SatCore,
    /// Give the engine the constraints as they were asserted, and run no other method
    #[arg(long)]
    no_simplify: bool,
    /// One variable order and no restarts: brown, pickering, declared, or names from the lowest, as x,y,z
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = variable_order)]
    order: Order,
    /// Sectors and sections, the paper's half-closed intervals, or those with further savings
    #[arg(long, value_name = "KIND", default_value = "auto", value_parser = choice::<Splitting>())]
    splitting: Splitting,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// The most threads to use; 0 means all cores
    #[arg(long, value_name = "N", default_value = "1")]
    threads: usize,
    /// The shape of eliminated formulas; only plain is free of indexed roots
    #[arg(long, value_name = "FORM", default_value = "plain", value_parser = choice::<QeForm>())]
    qe_form: QeForm,
    /// Stop optimising when the proved bounds are this close, relatively or absolutely
    #[arg(long, value_name = "R", default_value = "0", value_parser = gap)]
    gap: f64,
}

impl SolverArguments {
    /// Zero stands for no limit.
    pub fn options(&self) -> Options {
        let mut options = Options {
            engine: self.methods.engine,
            qe_form: self.methods.qe_form,
            timeout: self.timeout.filter(|timeout| !timeout.is_zero()),
            memory: self
                .memory
                .filter(|&megabytes| megabytes > 0)
                .map(|megabytes| megabytes.saturating_mul(1 << 20)),
            threads: self.methods.threads,
            sat_core: self.methods.sat_core,
            methods: self.methods.methods,
            simplify: !self.methods.no_simplify,
            order: self.methods.order.clone(),
            splitting: self.methods.splitting,
            seed: self.methods.seed,
            ..Options::default()
        };
        options.set_gap(self.methods.gap);
        options
    }
}

impl MethodArguments {
    /// The flags that pass these choices on to another process.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let valued = [
            format!("--order={}", order_text(&self.order)),
            format!("--splitting={}", self.splitting.name()),
            format!("--seed={}", self.seed),
            format!("--gap={}", self.gap),
            format!("--methods={}", selected_names(self.methods)),
            format!("--sat-core={}", self.sat_core.name()),
            format!("--engine={}", self.engine.name()),
            format!("--threads={}", self.threads),
            format!("--qe-form={}", self.qe_form.name()),
        ];
        valued.into_iter().chain(self.no_simplify.then(|| "--no-simplify".into()))
    }
}

pub fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| *name))
        .try_map(|name| T::from_name(&name))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn methods(names: &str) -> Result<Selection, String> {
    select_methods(names).map_err(|wanted| format!("expected {wanted}"))
}

fn variable_order(text: &str) -> Result<Order, String> {
    order(text).map_err(|wanted| format!("expected {wanted}"))
}
