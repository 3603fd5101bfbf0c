//! Runs arbitrary bytes as a script. Nothing may panic, and no model may fail its assertions.
#![no_main]

use nucad::Options;

/// Options by which a script could lift its own limits.
const LIMITS: [&str; 3] = ["resource", "rlimit", "threads"];

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let text = String::from_utf8_lossy(script).replace('\0', "").to_lowercase();
    if LIMITS.iter().any(|option| text.contains(option)) {
        return;
    }
    let mut options = Options::default();
    options.work_limit = Some(300_000);
    let mut replies = Vec::new();
    let script = [script, b"\n(get-info :reason-unknown)"].concat();
    nucad::run_script(&script[..], &mut replies, options).expect("memory can be read and written");
    let replies = String::from_utf8(replies).expect("replies are UTF-8");
    assert!(!replies.contains("(:reason-unknown \"internal error") || text.contains("internal error"));
});
