//! Any bytes as a rule file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gosift_rules::fuzzing::rule_file(bytes));
