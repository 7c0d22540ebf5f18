//! Generated code at one size and at ten times that, with the default analyzers.

use divan::Bencher;
use gosift_engine::Host;
use gosift_engine::testing::Fixture;

fn run(bencher: Bencher<'_, '_>, code: &str) {
    let fixture = Fixture::from_text(&format!("package p\n{code}\n")).unwrap();
    let open = || {
        Host::builder(fixture.loader()).analyzers(crate::default_suite()).one_shot().open().unwrap()
    };
    bencher
        .with_inputs(open)
        .bench_local_refs(|host| assert_eq!(host.snapshot().findings().unwrap(), []));
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[divan::bench(args = [20_000, 200_000], sample_count = 5, sample_size = 1)]
fn functions(bencher: Bencher<'_, '_>, count: usize) {
    run(
        bencher,
        &lines(count, |n| format!("func f{n}(x int) int {{ return f{}(x) + {n} }}", n / 2)),
    );
}

#[divan::bench(args = [20_000, 200_000], sample_count = 5, sample_size = 1)]
fn statements(bencher: Bencher<'_, '_>, count: usize) {
    run(
        bencher,
        &format!(
            "func f(x int) {{\n{}}}",
            lines(count, |n| format!("v{n} := x + {n}; if v{n} > 1 {{ x = v{n} }}"))
        ),
    );
}

#[divan::bench(args = [50_000, 500_000], sample_count = 5, sample_size = 1)]
fn literal_elements(bencher: Bencher<'_, '_>, count: usize) {
    run(
        bencher,
        &format!(
            "var _ = map[string]struct{{ n int }}{{\n{}}}",
            lines(count, |n| format!("\"key{n}\": {{n: {n}}},"))
        ),
    );
}

#[divan::bench(args = [10_000, 100_000], sample_count = 5, sample_size = 1)]
fn string_terms(bencher: Bencher<'_, '_>, count: usize) {
    run(bencher, &format!("const _ = {}\"\"", lines(count, |n| format!("\"term {n}\" +"))));
}

#[divan::bench(args = [10, 100], sample_count = 5, sample_size = 1)]
fn string_megabytes(bencher: Bencher<'_, '_>, count: usize) {
    run(bencher, &format!("const _ = \"{}\"", "0123456\\n".repeat(count << 17)));
}

#[divan::bench(args = [900, 9_000], sample_count = 5, sample_size = 1)]
fn nested_blocks(bencher: Bencher<'_, '_>, depth: usize) {
    run(
        bencher,
        &format!(
            "func f(x int) {{\n{}{}}}",
            "if x := x + 1; x > 0 {\n".repeat(depth),
            "}\n".repeat(depth)
        ),
    );
}
