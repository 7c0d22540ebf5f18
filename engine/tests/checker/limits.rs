//! Large generated code is checked, and absurd code meets a named limit.

use std::fmt::Write;

use gosift_engine::Suite;

use crate::findings_of;

fn messages(code: &str) -> Vec<String> {
    let findings =
        findings_of(Suite::default(), &[("a.go", format!("package p\n{code}\n").as_bytes())]);
    findings.into_iter().map(|finding| finding.message).collect()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).fold(String::new(), |mut text, index| {
        writeln!(text, "{}", line(index)).unwrap();
        text
    })
}

/// Each has one mistake at its very end, which shows that all of it was checked.
#[test]
fn large_generated_code_is_checked_to_the_end() {
    for code in [
        format!("func f(x int) {{\n{}_ = last\n}}", lines(200_000, |n| format!("x += {n}"))),
        format!("{}var _ = last", lines(50_000, |n| format!("func f{n}() int {{ return {n} }}"))),
        format!("var _ = map[int]string{{\n{}0: last}}", lines(50_000, |n| format!("{n}: \"v\","))),
        format!(
            "const s = {}\"\"\nvar _ = [len(s)]int{{99_999: last}}",
            "\"0123456789\" + ".repeat(10_000)
        ),
        format!("func f(x int) int {{ return {}last }}", "x + ".repeat(100_000)),
        format!("const s = \"{}\"\nvar _ = s[10<<20-1] + last", "x".repeat(10 << 20)),
        format!(
            "const c0 = 0\n{}var _ = [c20000]int{{19_999: last}}",
            lines(20_000, |n| format!("const c{} = c{} + 1", 20_001 - n, 20_000 - n))
        ),
        format!(
            "func f(x int) int {{\n{} {{ return last }}\n}}",
            "if x == 0 { return 0 } else ".repeat(20_000)
        ),
        format!("var _ = {}last{}", "(".repeat(9_000), ")".repeat(9_000)),
    ] {
        assert_eq!(messages(&code), ["undefined: last"], "{}", &code[..60]);
    }
}

#[test]
fn absurd_code_meets_a_named_limit() {
    let nesting = "syntax error: nesting is deeper than the limit of 10000";
    for (code, message) in [
        (format!("var _ = {}1{}", "(".repeat(100_000), ")".repeat(100_000)), nesting),
        (format!("var _ {}int", "[]".repeat(100_000)), nesting),
        (format!("func f() {}{}", "{".repeat(100_000), "}".repeat(100_000)), nesting),
        (
            format!("var _ = 1{}", "+1".repeat(300_000)),
            "syntax error: expression is longer than the limit of 200000 operators",
        ),
        (
            format!("const _ = {}", "9".repeat(20_000)),
            "number is longer than the limit of 10000 digits",
        ),
        ("const _ = 1 << 512".to_owned(), "integer constant is larger than the limit of 512 bits"),
        (
            "const _ = 1 << 1_000_000_000".to_owned(),
            "shift count 1_000_000_000 (untyped int constant 1000000000) is above the limit of 1074",
        ),
        (
            "const _ = 1e99999999999".to_owned(),
            "constant's exponent is larger than the limit of 32 bits",
        ),
        (
            format!(
                "const s0 = \"x\"\n{}",
                lines(60, |n| format!("const s{n} = s{0} + s{0}", n - 1))
            ),
            "string is longer than the limit of 256 MiB",
        ),
        (
            format!(
                "type T0[P any] struct{{}}\n{}var _ map[T60[int]]int",
                lines(60, |n| format!(
                    "type T{n}[P any] struct {{ a T{0}[*P]; b T{0}[chan P] }}",
                    n - 1
                ))
            ),
            "declaration needs more generic instances than the limit of 100000",
        ),
    ] {
        assert_eq!(messages(&code), [message], "{}", &code[..code.len().min(60)]);
    }
}

#[test]
fn types_that_double_at_every_step_stay_cheap() {
    let steps = lines(200, |n| format!("v{n} := pair(v{})", n - 1));
    let code = format!(
        "func pair[T any](x T) (p struct {{ a, b T }}) {{ return }}\nfunc f(v0 int) {{\n{steps}_ = v200 == v200\nvar _ int = v200\n}}"
    );
    let found = messages(&code);
    assert!(
        found.len() == 1 && found[0].starts_with("cannot use v200") && found[0].len() < 5000,
        "{found:?}"
    );
}
