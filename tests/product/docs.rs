//! The examples of the manual.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::run_input;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = paths
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|path| path.extension() == Some("md".as_ref()));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// The language and the content of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

#[test]
fn each_block_is_of_a_kind_that_is_run() {
    for (path, page) in pages() {
        let blocks = blocks(&page);
        let mut languages = blocks.iter().map(|block| block.0);
        while let Some(language) = languages.next() {
            let is_run = match language {
                "smt2" => languages.next() == Some("output"),
                // That page is a doctest.
                "rust" => path.ends_with("library.md"),
                // The tests of the Python package run `pycon`.
                _ => ["console", "prompt", "pycon", "sh", "text"].contains(&language),
            };
            assert!(is_run, "{}: a block of `{language}`", path.display());
        }
    }
}

#[test]
fn each_script_prints_the_output_that_follows_it() {
    let mut count = 0;
    for (path, page) in pages() {
        for pair in blocks(&page).windows(2) {
            if let [("smt2", script), ("output", output)] = *pair {
                assert_eq!(run_input(&[], script).output, output, "{}:\n{script}", path.display());
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn each_session_at_the_prompt_goes_as_shown() {
    let mut count = 0;
    for (path, page) in pages() {
        for (_, session) in blocks(&page).into_iter().filter(|block| block.0 == "prompt") {
            let (entries, replies): (Vec<_>, Vec<_>) =
                session.lines().partition(|line| line.starts_with("nucad> "));
            let output =
                run_input(&["--syntax", "infix"], entries.join("\n").replace("nucad> ", "")).output;
            assert_eq!(output.trim_end(), replies.join("\n"), "{}", path.display());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[cfg(unix)]
mod shell {
    use std::os::unix::fs::symlink;

    use super::*;
    use crate::support::{Finished, NUCAD, finish, shell};

    /// `cargo run` starts the binary under test, and `cargo test` is running already.
    const CARGO: &str = r#"cargo() { case "$*" in "run --release -- "*) shift 3; nucad "$@";; test) ;; *) false;; esac; }"#;

    /// A folder with the scripts that the manual names, in which nucad also stands in for its peers.
    fn workplace() -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, target) in
            [("examples", "examples"), ("regress", "regress"), ("QF_NRA", "regress/paper")]
        {
            symlink(Path::new(ROOT).join(target), folder.path().join(name)).unwrap();
        }
        fs::create_dir(folder.path().join("bin")).unwrap();
        for name in ["nucad", "z3", "cvc5"] {
            symlink(NUCAD, folder.path().join("bin").join(name)).unwrap();
        }
        folder
    }

    fn run(folder: &Path, lines: &str) -> Finished {
        let search_path = format!("{}/bin:{}", folder.display(), std::env::var("PATH").unwrap());
        finish(shell(lines).env("PATH", search_path).current_dir(folder))
    }

    /// Each line that starts with `$` prints the lines after it.
    #[test]
    fn each_console_session_goes_as_shown() {
        let mut count = 0;
        for (path, page) in pages() {
            let folder = workplace();
            for (_, session) in blocks(&page).into_iter().filter(|block| block.0 == "console") {
                for step in format!("\n{session}").split("\n$ ").skip(1) {
                    let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                    let done = run(folder.path(), line);
                    let printed = done.output + &done.diagnostics;
                    assert_eq!(printed.trim(), shown.trim(), "{}: {line}", path.display());
                    count += 1;
                }
            }
        }
        assert!(count > 0);
    }

    /// Those of `cluster.md` need GNU Parallel, so `tests/tools/cluster.sh` runs them.
    #[test]
    fn each_command_succeeds() {
        let mut count = 0;
        for (path, page) in pages().filter(|(path, _)| !path.ends_with("cluster.md")) {
            for (_, lines) in blocks(&page).into_iter().filter(|block| block.0 == "sh") {
                let done = run(workplace().path(), &format!("set -e\n{CARGO}\n{lines}"));
                let printed = done.output + &done.diagnostics;
                assert_eq!(done.status, Some(0), "{}:\n{lines}{printed}", path.display());
                assert!(!printed.is_empty() && !printed.contains("crash"), "{lines}{printed}");
                count += 1;
            }
        }
        assert!(count > 0);
    }
}
