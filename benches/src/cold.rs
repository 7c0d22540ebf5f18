//! From nothing to all findings, as `gosift check` does it.

use divan::Bencher;
use gosift_engine::load::Loader;
use gosift_engine::{Host, Suite};

const PATTERNS: [&str; 2] = ["net/http", "std"];

fn run(bencher: Bencher<'_, '_>, pattern: &str, suite: &Suite) {
    // Returning the host keeps its teardown out of the time, as the command's exit does.
    bencher.bench_local(|| {
        let host = Host::builder(Loader::new(".").patterns([pattern]))
            .analyzers(suite.clone())
            .one_shot()
            .open()
            .unwrap();
        (host.snapshot().findings().unwrap(), host)
    });
}

#[divan::bench(args = PATTERNS, sample_count = 3, sample_size = 1)]
fn load(pattern: &str) -> impl Sized + use<> {
    Loader::new(".").patterns([pattern]).load().unwrap()
}

#[divan::bench(args = PATTERNS, sample_count = 3, sample_size = 1)]
fn type_check(bencher: Bencher<'_, '_>, pattern: &str) {
    run(bencher, pattern, &Suite::default());
}

#[divan::bench(args = PATTERNS, sample_count = 3, sample_size = 1)]
fn default_analyzers(bencher: Bencher<'_, '_>, pattern: &str) {
    run(bencher, pattern, &crate::default_suite());
}
