//! Any bytes as a Go file: the tree gives them back, and errors lie within them.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tree = gosift_syntax::parse(bytes);
    assert_eq!(tree.to_bytes(), bytes);
    assert!(tree.errors().iter().all(|error| error.span().end() <= bytes.len()));
});
