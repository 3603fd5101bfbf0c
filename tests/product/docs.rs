//! The examples of the manual.

use std::fs;
use std::path::Path;

use crate::support::run_input;

/// The language and the content of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

#[test]
fn each_script_prints_the_output_that_follows_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for path in
        pages.chain([root.join("README.md")]).filter(|path| path.extension() == Some("md".as_ref()))
    {
        for pair in blocks(&fs::read_to_string(&path).unwrap()).windows(2) {
            if let [("smt2", script), ("output", output)] = *pair {
                assert_eq!(run_input(&[], script).output, output, "{}:\n{script}", path.display());
                count += 1;
            }
        }
    }
    assert!(count > 0);
}
