//! The examples of the manual.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{NUCAD, finish, run_input};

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

/// Each line that starts with `$` runs in a folder that has the examples, and prints the lines after it.
#[cfg(unix)]
#[test]
fn each_console_session_goes_as_shown() {
    let program_folder = Path::new(NUCAD).parent().unwrap().display();
    let search_path = format!("{program_folder}:{}", std::env::var("PATH").unwrap());
    let mut count = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(
            Path::new(ROOT).join("examples"),
            folder.path().join("examples"),
        )
        .unwrap();
        for (_, session) in blocks(&page).into_iter().filter(|block| block.0 == "console") {
            for step in format!("\n{session}").split("\n$ ").skip(1) {
                let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                let mut shell = std::process::Command::new("sh");
                let done =
                    finish(shell.args(["-c", line]).env("PATH", &search_path).current_dir(&folder));
                assert_eq!(
                    (done.output + &done.diagnostics).trim(),
                    shown.trim(),
                    "{}: {line}",
                    path.display()
                );
                count += 1;
            }
        }
    }
    assert!(count > 0);
}
