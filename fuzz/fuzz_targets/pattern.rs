//! Any text as a pattern, a condition and a fix, with NUL bytes between them.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gosift_rules::fuzzing::pattern(bytes));
