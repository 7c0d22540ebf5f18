//! Any bytes as the header of a Go file and as a build constraint.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gosift_engine::load::fuzzing::build_constraint(bytes));
