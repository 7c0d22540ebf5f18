//! Any bytes as `go.work`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gosift_engine::load::fuzzing::go_work(bytes));
