//! Runs arbitrary text as statements. Nothing may panic, and whatever is printed must be read again.
#![no_main]

use nucad::{Options, Term};

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let mut options = Options::default();
    options.work_limit = Some(300_000);
    let mut replies = Vec::new();
    nucad::run_infix(script, &mut replies, options).expect("memory can be read and written");
    let text = String::from_utf8_lossy(script);
    assert!(!String::from_utf8_lossy(&replies).contains("internal error") || text.contains("internal error"));
    if let Ok(printed) = Term::from_infix(&text).and_then(|term| term.to_infix()) {
        let read = Term::from_infix(&printed).map_err(|error| error.to_string());
        assert!(read.as_ref().err().is_none_or(|error| error.contains("exceeds")), "{printed}: {:?}", read.err());
    }
});
