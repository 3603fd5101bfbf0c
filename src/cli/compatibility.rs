//! The command lines with which clients start z3 and cvc5.

use std::ffi::OsString;
use std::path::Path;

use super::certificate;
use super::files::{has_extension, is_notation};
use crate::frontend::session::Choice;
use crate::frontend::session::dialects::{Effect, effect, spelling};
use crate::proof::Format;

/// The flags of cvc5 whose value may be the next word.
const VALUED: &str = "-L --lang --input-language --output-lang --output-language --tlimit --tlimit-per --rlimit --rlimit-per \
    --seed --sat-random-seed --random-freq --verbosity --dag-thresh --expr-depth --force-logic --decision --simplification \
    --nl-ext --nl-rlv --nl-cov-proj --nl-cov-lift --nl-cov-linear-model --mbqi-mode --inst-when --inst-max-level --user-pat \
    --trigger-sel --prenex-quant --term-db-mode --theoryof-mode --bitblast --bv-solver --bv-sat-solver --sat-solver \
    --unsat-cores-mode --model-cores --proof-format-mode --proof-granularity --solve-int-as-bv --solve-bv-as-int";

pub fn is_called_z3() -> bool {
    super::words::all()
        .first()
        .is_some_and(|path| Path::new(&path).file_stem() == Some("z3".as_ref()))
}

/// Whether the limit on the whole run was given as z3 or cvc5 take it.
pub fn has_their_time_limit() -> bool {
    let words = super::words::all();
    words
        .iter()
        .filter_map(|word| word.to_str()?.split([':', '=']).next())
        .any(|name| matches!(name, "-T" | "--tlimit"))
}

/// Replaces the flags of z3 and cvc5 by ours, and drops those that ask for nothing new.
pub fn translate(words: Vec<OsString>, is_subcommand: impl Fn(&str) -> bool) -> Vec<OsString> {
    // The shell has already made the empty file of `nucad man > man`.
    let is_script = |word: &OsString| {
        Path::new(word).metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
    };
    let has_subcommand = words.get(1).is_some_and(|first| {
        first.to_str().is_some_and(&is_subcommand) && !(words.len() == 2 && is_script(first))
    });
    let solves =
        !has_subcommand || ["regress", "plot", "split"].iter().any(|name| words[1] == *name);
    let is_regress = has_subcommand && words[1] == "regress";
    let mut words = words.into_iter().peekable();
    let mut translated = Vec::from_iter(words.next());
    while let Some(word) = words.next_if(|word| word != "--") {
        let text = word.to_str().unwrap_or_default();
        let is_file = Path::new(&word).metadata().is_ok_and(|found| !found.is_dir());
        if !is_file && ["-e", "--execute"].contains(&text) {
            translated.extend([word].into_iter().chain(words.next()));
            continue;
        }
        if is_file
            && !has_subcommand
            && (text.starts_with('-') || is_subcommand(text))
            && text != "-"
        {
            translated.push(Path::new(".").join(word).into());
            continue;
        }
        let (name, mut value) =
            match text.split_once(if text.starts_with('-') { &[':', '='][..] } else { &['='] }) {
                Some((name, value)) => (name, Some(value.to_owned())),
                None => (text, None),
            };
        if value.is_none() && VALUED.split(' ').any(|flag| flag == name) {
            value = words
                .next_if(|next| {
                    !Path::new(next).is_file() && !next.as_encoded_bytes().starts_with(b"-")
                })
                .and_then(|next| next.into_string().ok());
        }
        let next = words.peek().map(|next| next.to_string_lossy());
        let replacement = match name {
            _ if is_file => Replacement::Unchanged,
            "--proofs" if is_regress && value.is_none() => Replacement::Unchanged,
            "--proof" | "--proof-format" if has_subcommand => Replacement::Dropped,
            "--proof" if names_a_proof(text, next.as_deref().filter(|of| !is_subcommand(of))) => {
                Replacement::Unchanged
            }
            "--proof-format" => match value.as_deref().or(next.as_deref()) {
                Some(format) if Format::from_name(format).is_ok() => Replacement::Unchanged,
                _ => Replacement::Flag("--foreign-proof-format".into()),
            },
            _ => replacement(name, value.as_deref()),
        };
        match replacement {
            Replacement::Flag(_) if !solves && matches!(name, "--seed" | "--no-simplify") => {}
            Replacement::Flag(flag) => translated.push(flag.into()),
            Replacement::Option(option) if !has_subcommand => {
                translated.push(format!("--option={option}").into())
            }
            Replacement::Option(_) if name.ends_with("seed") => {}
            // `plot --fix` and `regress --solver` take words like z3's.
            Replacement::Option(_) | Replacement::Unchanged => translated.push(word),
            Replacement::Dropped => {}
        }
    }
    translated.extend(words);
    translated
}

/// Whether a `--proof` has a path, in its own `word` or the `next`, and so is not the switch of other solvers.
fn names_a_proof(word: &str, next: Option<&str>) -> bool {
    let is_option = |word: &str| {
        word.split_once('=').is_some_and(|(key, _)| is_key(key)) && !Path::new(word).exists()
    };
    match word.strip_prefix("--proof=") {
        Some(value) => !["", "true", "false", "1", "0", "yes", "no"].contains(&value),
        None if word == "--proof" => next.is_some_and(|of| !of.starts_with('-') && !is_option(of)),
        None => false,
    }
}

/// Whether `path` follows a `--proof`, as a word of its own, and is a script rather than a place for a certificate.
pub fn is_script_after_switch(path: &Path) -> bool {
    let words = super::words::all();
    words.windows(2).any(|pair| pair[0] == "--proof" && pair[1] == path)
        && (has_extension(path, "smt2") || is_notation(path) || !certificate::is_place(path))
}

/// What becomes of a word of the command line.
enum Replacement {
    /// It is none of theirs.
    Unchanged,
    /// It asks for nothing new.
    Dropped,
    Flag(String),
    /// `KEY=VALUE`, as for `set-option`.
    Option(String),
}

fn replacement(name: &str, value: Option<&str>) -> Replacement {
    use Replacement::{Dropped, Flag, Unchanged};
    let text = value.unwrap_or_default();
    let in_seconds =
        || text.parse().map_or(text.into(), |milliseconds: f64| (milliseconds / 1e3).to_string());
    let option = |key: &str, value: &str| Replacement::Option(format!("{key}={value}"));
    match name {
        "-T" => Flag(format!("--total-timeout={text}")),
        "--tlimit" => Flag(format!("--total-timeout={}", in_seconds())),
        "-t" | "--tlimit-per" => Flag(format!("--timeout={}", in_seconds())),
        "--rlimit" | "--rlimit-per" => option("rlimit", text),
        "-memory" => Flag(format!("--memory={text}")),
        "-st" => Flag("--stats".into()),
        "-version" => Flag("--version".into()),
        "-model" | "--dump-models" => option("dump-models", value.unwrap_or("true")),
        "smtlib2_compliant" if text == "true" => Flag("--print-success".into()),
        "-smt2" | "-in" | "-v" | "-nw" | "-rs" | "-q" | "-i" | "-m" | "smtlib2_compliant" => {
            Dropped
        }
        "-L" | "--lang" | "--input-language" | "--output-lang" | "--output-language" => {
            if text.starts_with("smt") { Dropped } else { Unchanged }
        }
        "--stats" => Unchanged,
        "--no-simplify" => Flag(name.into()),
        "--seed" if text.parse::<u64>().is_ok() => Flag(format!("--seed={text}")),
        _ if let Some(key) = name.strip_prefix("--") => {
            let (key, value) = key
                .strip_prefix("no-")
                .map_or((key, value.unwrap_or("true")), |key| (key, "false"));
            match effect(key) {
                Some(Effect::Meaning) => option(key, value),
                Some(Effect::Tuning) => Dropped,
                None => Unchanged,
            }
        }
        _ if is_key(name) && value.is_some() && !text.ends_with(".smt2") => option(name, text),
        _ => Unchanged,
    }
}

fn is_key(name: &str) -> bool {
    let name = spelling(name);
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte))
}
