//! Generated code at one size and at ten times that, with every analyzer on.

use divan::Bencher;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, TYPECHECK};

fn run(bencher: Bencher<'_, '_>, code: &str) {
    run_expecting(bencher, code, TYPECHECK, 0);
}

/// The count shows that the analyzer which a shape is meant for has done its work.
fn run_expecting(bencher: Bencher<'_, '_>, code: &str, analyzer: &str, count: usize) {
    let fixture = Fixture::from_text(&format!("package p\n{code}\n")).unwrap();
    let mut suite = crate::default_suite();
    suite.enable("all").unwrap();
    let open =
        || Host::builder(fixture.loader()).analyzers(suite.clone()).one_shot().open().unwrap();
    bencher.with_inputs(open).bench_local_refs(|host| {
        let findings = host.snapshot().findings().unwrap();
        assert_eq!(findings.iter().find(|it| it.is_failure || it.analyzer == TYPECHECK), None);
        assert_eq!(findings.iter().filter(|it| it.analyzer == analyzer).count(), count);
    });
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

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn interface_methods(bencher: Bencher<'_, '_>, count: usize) {
    let listed = lines(count, |n| format!("m{n}()"));
    let declared = lines(count, |n| format!("func (T) m{n}() {{}}"));
    let code =
        format!("type I interface {{\n{listed}}}\ntype T int\nfunc (T) idle() {{}}\n{declared}");
    run_expecting(bencher, &code, "U1000", 1);
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn findings_under_directives(bencher: Bencher<'_, '_>, count: usize) {
    let ignored = lines(count, |n| format!("//lint:ignore SA4028 why\nvar V{n} = N % 1"));
    run_expecting(bencher, &format!("var N int\nvar Reported = N % 1\n{ignored}"), "SA4028", 1);
}

#[divan::bench(args = [400, 4_000], sample_count = 5, sample_size = 1)]
fn nested_loops_with_closures(bencher: Bencher<'_, '_>, depth: usize) {
    let heads = lines(depth, |n| format!("for i{n} := range s {{"));
    let uses = lines(depth, |n| format!("println(i{n})"));
    let code =
        format!("func F(s []int) {{\n{heads}go func() {{\n{uses}}}()\n{}}}", "}\n".repeat(depth));
    let module = "-- go.mod --\nmodule example.com/m\n\ngo 1.21";
    run_expecting(bencher, &format!("{code}\n{module}"), "loopclosure", depth);
}

#[divan::bench(args = [900, 9_000], sample_count = 5, sample_size = 1)]
fn nested_loops_with_defers(bencher: Bencher<'_, '_>, depth: usize) {
    let heads = "for {\ndefer println()\n".repeat(depth);
    run_expecting(
        bencher,
        &format!("func F() {{\n{heads}{}}}", "}\n".repeat(depth)),
        "SA5003",
        depth,
    );
}

/// A function with `count` contexts. `each` follows every one, and `last` comes after them all.
fn contexts(count: usize, each: fn(usize) -> String, last: fn(usize) -> String) -> String {
    let made = lines(count, |n| format!("_, cancel{n} := context.WithCancel(c)\n{}", each(n)));
    format!(
        "import \"context\"\nfunc F(c context.Context, b bool) {{\n{made}{}}}",
        lines(count, last)
    )
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn cancelled_contexts(bencher: Bencher<'_, '_>, count: usize) {
    let code = contexts(count, |_| "if b { println() }".to_owned(), |n| format!("cancel{n}()"));
    run_expecting(bencher, &code, "lostcancel", 0);
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn leaked_contexts(bencher: Bencher<'_, '_>, count: usize) {
    let code = contexts(count, |n| format!("if b {{ cancel{n}() }}"), |_| String::new());
    run_expecting(bencher, &code, "lostcancel", 2 * count);
}

const WRAPPER: &str = "func(format string, args ...any) { fmt.Printf(format, args...) }";

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn local_variadic_closures(bencher: Bencher<'_, '_>, count: usize) {
    let body = lines(count, |n| format!("log{n} := {WRAPPER}\nlog{n}(\"%d\")"));
    run_expecting(bencher, &format!("import \"fmt\"\nfunc F() {{\n{body}}}"), "printf", count);
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn global_variadic_closures(bencher: Bencher<'_, '_>, count: usize) {
    let code =
        lines(count, |n| format!("var log{n} = {WRAPPER}\nfunc F{n}() {{ log{n}(\"%d\") }}"));
    run_expecting(bencher, &format!("import \"fmt\"\n{code}"), "printf", count);
}
