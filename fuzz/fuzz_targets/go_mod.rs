//! Any bytes as `go.mod` and `vendor/modules.txt`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gosift_engine::load::fuzzing::go_mod(bytes));
