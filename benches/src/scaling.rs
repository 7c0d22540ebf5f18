//! Generated code at one size and at ten times that, with every check on.

use divan::Bencher;
use gosift_engine::testing::Fixture;
use gosift_engine::{Host, Policy, Suite, TYPECHECK};

fn run(bencher: Bencher<'_, '_>, code: &str) {
    run_expecting(bencher, code, TYPECHECK, 0);
}

/// The count shows that the analyzer which a shape is meant for has done its work.
fn run_expecting(bencher: Bencher<'_, '_>, code: &str, analyzer: &str, count: usize) {
    let fixture = Fixture::from_text(&format!("package p\n{code}\n")).unwrap();
    let mut suite = Suite::new(gosift_linters::all()).unwrap();
    suite.enable("everything").unwrap();
    // By default a finding is left out where another check has the same.
    let builder =
        || Host::builder(fixture.loader()).policy(Policy::everything().obey_directives(true));
    let open = || builder().analyzers(suite.clone()).one_shot().open().unwrap();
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

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn leaked_contexts_in_a_loop(bencher: Bencher<'_, '_>, count: usize) {
    let made =
        lines(count, |n| format!("_, cancel{n} := context.WithCancel(c)\nif b {{ cancel{n}() }}"));
    let code =
        format!("import \"context\"\nfunc F(c context.Context, b bool) {{\nfor b {{\n{made}}}\n}}");
    run_expecting(bencher, &code, "lostcancel", 2 * count);
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn switch_cases(bencher: Bencher<'_, '_>, count: usize) {
    let members = lines(count + 1, |n| format!("E{n} E = {n}"));
    let cases = lines(count, |n| format!("case E{n}:\nprintln(\"case {n}\")"));
    let code =
        format!("type E int\nconst (\n{members})\nfunc F(e E) {{\nswitch e {{\n{cases}}}\n}}");
    run_expecting(bencher, &code, "exhaustive", 1);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn type_switch_cases(bencher: Bencher<'_, '_>, count: usize) {
    let types = lines(count, |n| format!("type T{n} struct{{}}\nfunc (T{n}) M() {{}}"));
    let cases = lines(count, |n| format!("case T{n}:\nprintln({n})"));
    run(
        bencher,
        &format!("{types}func F(v interface{{ M() }}) {{\nswitch v.(type) {{\n{cases}}}\n}}"),
    );
}

#[divan::bench(args = [900, 9_000], sample_count = 5, sample_size = 1)]
fn else_if_branches(bencher: Bencher<'_, '_>, count: usize) {
    let branches =
        String::from_iter((0..count).map(|n| format!("if x == {n} {{ print({n}) }} else ")));
    run_expecting(
        bencher,
        &format!("func F(x int) {{\n{branches}{{ println() }}\n}}"),
        "ifElseChain",
        1,
    );
}

#[divan::bench(args = [3_000, 30_000], sample_count = 5, sample_size = 1)]
fn condition_terms(bencher: Bencher<'_, '_>, count: usize) {
    let terms = lines(count, |n| format!("x == {n} ||"));
    run_expecting(bencher, &format!("func F(x int) bool {{ return {terms}x < 0 }}"), "gocyclo", 1);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn struct_fields(bencher: Bencher<'_, '_>, count: usize) {
    let fields = lines(count, |n| format!("F{n} int `json:\"f{n}\"`"));
    let elements = lines(count, |n| format!("F{n}: {n},"));
    let stores = lines(count, |n| format!("t.F{n} = {n}"));
    let functions =
        format!("func F() T {{ return T{{\n{elements}}} }}\nfunc G(t *T) {{\n{stores}}}");
    run(bencher, &format!("type T struct {{\n{fields}}}\n{functions}"));
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn interfaces(bencher: Bencher<'_, '_>, count: usize) {
    let declare = |n| {
        format!(
            "type I{n} interface{{ M{n}() }}\ntype T{n} struct{{}}\nfunc (T{n}) M{n}() {{}}\n\
             func New{n}() I{n} {{ return T{n}{{}} }}"
        )
    };
    run(bencher, &lines(count, declare));
}

#[divan::bench(args = [10_000, 100_000], sample_count = 5, sample_size = 1)]
fn comment_lines(bencher: Bencher<'_, '_>, count: usize) {
    let doc = lines(count, |n| format!("// Line {n} of the text, see [F]."));
    let code = lines(count, |n| format!("// x{n} := call({n})"));
    run(bencher, &format!("{doc}func F() {{\n{code}}}"));
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn comments(bencher: Bencher<'_, '_>, count: usize) {
    let steps = lines(count, |n| format!("// TODO: step {n}\nprintln({n}) // why\n"));
    run_expecting(bencher, &format!("func F() {{\n{steps}}}"), "godox", count);
}

#[divan::bench(args = [500, 5_000], sample_count = 5, sample_size = 1)]
fn imports(bencher: Bencher<'_, '_>, count: usize) {
    let specs = lines(count, |n| format!("s{n} \"strings\""));
    let uses = lines(count, |n| format!("func F{n}(a string) string {{ return s{n}.ToLower(a) }}"));
    run(bencher, &format!("import (\n{specs})\n{uses}"));
}

#[divan::bench(args = [500, 5_000], sample_count = 5, sample_size = 1)]
fn similar_functions(bencher: Bencher<'_, '_>, count: usize) {
    let sum =
        "for i, v := range a { if v > m[i] && i%2 == 0 { t += v * m[i] } else { m[i] = t - v } }\n";
    let body = sum.repeat(6);
    let code = lines(count, |n| format!("func F{n}(a, m []int) (t int) {{\n{body}return t\n}}"));
    run_expecting(bencher, &code, "dupl", count);
}

#[divan::bench(args = [2_000, 20_000], sample_count = 5, sample_size = 1)]
fn repeated_strings(bencher: Bencher<'_, '_>, count: usize) {
    let declare = |n| {
        let uses = format!("_ = \"text {n}\"\n").repeat(3);
        format!("const C{n} = \"text {n}\"\nfunc F{n}() {{\n{uses}}}")
    };
    run(bencher, &lines(count, declare));
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn appending_loops(bencher: Bencher<'_, '_>, count: usize) {
    let fill = |n| {
        format!(
            "var s{n} []int\nfor i := 0; i < len(a); i++ {{ s{n} = append(s{n}, a[i]) }}\n\
             all = append(all, s{n}...)"
        )
    };
    run(bencher, &format!("func F(a []int) (all []int) {{\n{}return all\n}}", lines(count, fill)));
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn unclosed_bodies(bencher: Bencher<'_, '_>, count: usize) {
    let gets = lines(count, |n| format!("r{n}, _ := http.Get(url)\nprintln(r{n}.StatusCode)"));
    let code = format!("import \"net/http\"\nfunc F(url string) {{\n{gets}}}");
    run_expecting(bencher, &code, "bodyclose", count);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn tests(bencher: Bencher<'_, '_>, count: usize) {
    let subtest = |n| format!("t.Run(\"case {n}\", func(t *testing.T) {{ stop(t) }})");
    let tests = lines(count, |n| format!("func TestF{n}(t *testing.T) {{ {} }}", subtest(n)));
    let code = format!(
        "-- a_test.go --\npackage p\nimport \"testing\"\nfunc stop(t *testing.T) {{ t.Fatal() }}\n\
         {tests}func TestAll(t *testing.T) {{\n{}}}",
        lines(count, subtest)
    );
    run_expecting(bencher, &code, "thelper", 1);
}

/// Functions that pass a format on to their `callees`. Only the last prints, and a wrong call of
/// the first is found only if that fact has come all the way.
fn run_wrappers(bencher: Bencher<'_, '_>, count: usize, callees: impl Fn(usize) -> Vec<usize>) {
    let wrapper = |n| {
        let calls = String::from_iter(callees(n).iter().map(|it| format!("F{it}(f, a...)\n")));
        let print = if n == count - 1 { "fmt.Printf(f, a...)\n" } else { "" };
        format!("func F{n}(f string, a ...any) {{\n{calls}{print}}}")
    };
    let code = format!("import \"fmt\"\nfunc G() {{ F0(\"%d\") }}\n{}", lines(count, wrapper));
    run_expecting(bencher, &code, "printf", 1);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn call_chain(bencher: Bencher<'_, '_>, count: usize) {
    run_wrappers(bencher, count, |n| (n + 1..count).take(1).collect());
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn call_ring(bencher: Bencher<'_, '_>, count: usize) {
    run_wrappers(bencher, count, |n| vec![(n + 1) % count]);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn call_ring_both_ways(bencher: Bencher<'_, '_>, count: usize) {
    run_wrappers(bencher, count, |n| vec![(n + 1) % count, (n + count - 1) % count]);
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn dense_call_cycle(bencher: Bencher<'_, '_>, count: usize) {
    run_wrappers(bencher, count, |n| [1, 7, 31, 127, 509].map(|k| (n * k + 1) % count).into());
}

#[divan::bench(args = [1_000, 10_000], sample_count = 5, sample_size = 1)]
fn tainted_call_cycle(bencher: Bencher<'_, '_>, count: usize) {
    let pass_on = |n| {
        let other = (n * 7 + 3) % count;
        format!(
            "func F{n}(s string) string {{\nif s == \"\" {{ return F{other}(s) }}\nreturn F{}(s)\n}}",
            n + 1
        )
    };
    let code = format!(
        "import (\"os\"; \"os/exec\")\nfunc G() {{ F0(os.Getenv(\"A\")) }}\n{}\
         func F{count}(s string) string {{ _ = exec.Command(s); return s }}",
        lines(count, pass_on)
    );
    run(bencher, &code);
}
