//! Working out what fixes make of files.

use expect_test::expect;
use gosift_engine::load::Loader;
use gosift_engine::prelude::*;
use gosift_engine::{Host, Suite};

use crate::{builder, fixture, literal};

/// The new texts, and which fixes were applied.
fn fixed(analyzers: impl IntoIterator<Item = Analyzer>, text: &str) -> (Vec<String>, Vec<bool>) {
    let module = fixture(text);
    let snapshot = builder(&module, analyzers).open().unwrap().snapshot();
    let findings = snapshot.findings().unwrap();
    let fixed = snapshot.apply_fixes(findings.iter().flat_map(|finding| &finding.fixes)).unwrap();
    let texts = fixed.files.into_iter().map(|file| String::from_utf8(file.after).unwrap());
    (texts.collect(), fixed.fixes.iter().map(Option::is_some).collect())
}

fn zeroing_calls() -> Analyzer {
    Analyzer::new("calls", "Makes each call 0.").on_call_expr(|pass, call| {
        _ = pass.report(call, "call").fix(Fix::new("0").replace(call, "0"))
    })
}

#[test]
fn of_two_that_overlap_the_first_is_applied_and_equal_ones_are_one() {
    let analyzers = [zeroing_calls(), literal("one", "1"), literal("again", "1")];
    let (texts, applied) = fixed(analyzers, "package p\nvar _, _ = int(1), 1\n");
    assert_eq!(
        (&*texts[0], applied),
        ("package p\nvar _, _ = 0, 0\n", vec![true, false, false, true, true])
    );
}

#[test]
fn a_fix_across_files_is_applied_whole_or_not_at_all() {
    let renaming = Analyzer::new("renaming", "Copies callees.").on_call_expr(|pass, call| {
        let (name, new) = (
            call.callee().unwrap().location().unwrap(),
            format!("from_{}", call.declaration().object().name()),
        );
        let fix = Fix::new("Call a copy").replace(call, format!("{new}()"));
        pass.report(call, "call").fix(fix.replace(name, format!("c() {{}}; func {new}")));
    });
    let file = |name: &str, body: &str| format!("package p\nfunc {name}() {{ {body} }}\n");
    let text = format!(
        "{}-- b.go --\n{}-- c.go --\n{}",
        file("a", "c()"),
        file("b", "c()"),
        file("c", "")
    );
    assert_eq!(
        fixed([renaming], &text),
        (vec![file("a", "from_a()"), file("c() {}; func from_a", "")], vec![true, false])
    );
}

#[test]
fn an_import_goes_with_its_last_use() {
    for (imports, left) in [
        ("import \"os\"\n\n", ""),
        ("import (\n\t\"os\" // why\n)\n\n", ""),
        (
            "import (\n\t_ \"io\"\n\t\"os\"\n\t_ \"time\"\n)\n\n",
            "import (\n\t_ \"io\"\n\t_ \"time\"\n)\n\n",
        ),
        ("import (_ \"io\"; os \"os\"; _ \"time\")\n\n", "import (_ \"io\";  _ \"time\")\n\n"),
    ] {
        for end in ["\n", "\r\n"] {
            let file = |imports, value| {
                format!("package p\n\n{imports}var _ = {value}\n").replace('\n', end)
            };
            assert_eq!(
                fixed([zeroing_calls()], &file(imports, "os.Getpid()")).0,
                [file(left, "0")]
            );
        }
    }
    let kept = "package p\nimport \"os\"\nvar _, _ = os.Args, ";
    assert_eq!(fixed([zeroing_calls()], &format!("{kept}os.Getpid()\n")).0, [format!("{kept}0\n")]);
}

/// Each literal `"a=>b"` gets a fix that replaces the first `a` of its file with `b`.
fn scripted() -> Analyzer {
    Analyzer::new("scripted", "Offers the fixes that strings spell out.")
        .despite_errors()
        .on_basic_lit(|pass, literal| {
            let (script, file) = (literal.source_text(), pass.file());
            let Some((old, new)) = script.trim_matches('`').split_once("=>") else { return };
            let start = memchr::memmem::find(file.text(), old.as_bytes()).unwrap();
            let place = file.at(Span::new(start, start + old.len()));
            pass.report(literal, script.clone()).fix(Fix::new("Do so").replace(place, new));
        })
}

/// For each fix, `applied`, `overlaps` or why it is withheld.
fn verdicts(text: &str, narrow: impl Fn(Loader) -> Loader) -> Vec<String> {
    let module = fixture(text);
    let builder =
        Host::builder(narrow(module.loader())).analyzers(Suite::new([scripted()]).unwrap());
    let snapshot = builder.one_shot().open().unwrap().snapshot();
    let findings = snapshot.findings().unwrap();
    let fixed = snapshot.apply_fixes(findings.iter().flat_map(|finding| &finding.fixes)).unwrap();
    let verdict = |(index, files): (usize, &Option<_>)| match (
        files,
        fixed.withheld.iter().find(|one| one.index == index),
    ) {
        (Some(_), None) => "applied".to_owned(),
        (None, None) => "overlaps".to_owned(),
        (None, Some(one)) => one.reason.replace("it would bring an error to ", ""),
        (Some(_), Some(_)) => panic!("fix {index} is both applied and withheld"),
    };
    fixed.fixes.iter().enumerate().map(verdict).collect()
}

#[test]
fn a_fix_that_brings_an_error_is_withheld_and_the_others_apply() {
    let text = "package p
func f() int { n := 1; print(n); return 2 }
func g() { print(3) }
var _ = []string{`print(n)=>print()`, `2=>4`, `3=>3 +`, `print(3)=>println(3)`}
";
    expect![[r#"
        [
            "a.go: declared and not used: n",
            "applied",
            "a.go: syntax error: expected an expression, found ')'",
            "applied",
        ]
    "#]]
    .assert_debug_eq(&verdicts(text, |loader| loader));
}

#[test]
fn of_two_fixes_that_break_only_together_the_first_applies() {
    let text = "package p\nfunc f(m int) { n := m; print(n); println(n) }
var _ = []string{`print(n)=>print()`, `println(n)=>println()`}\n";
    expect![[r#"
        [
            "applied",
            "a.go: declared and not used: n",
        ]
    "#]]
    .assert_debug_eq(&verdicts(text, |loader| loader));
}

#[test]
fn two_fixes_that_need_each_other_both_apply() {
    let text = "package p\nfunc old() {}\nfunc f() { old() }
var _ = []string{`func old=>func fresh`, `{ old=>{ fresh`}\n";
    assert_eq!(verdicts(text, |loader| loader), ["applied"; 2]);
}

#[test]
fn importers_and_tests_are_checked_even_if_they_are_not_selected() {
    let text = r#"package p
func A() {}
func B() {}
func C() {}
func D() {}
var _ = []string{`A()=>A(int)`, `B()=>B(int)`, `C()=>C(int)`, `D()=>D(int)`, `package p=>package p; import _ "example.com/m/q"`}
-- a_test.go --
package p
var _ func() = A
-- x_test.go --
package p_test
import "example.com/m"
var _ func() = p.B
-- q/q.go --
package q
import "example.com/m"
var V = p.C
-- r/r.go --
package r
import "example.com/m/q"
var _ func() = q.V
"#;
    let found = verdicts(text, |loader| loader.patterns(["."]).tests(false));
    let files = found.iter().map(|verdict| verdict.split(':').next().unwrap());
    assert_eq!(Vec::from_iter(files)[..4], ["a_test.go", "x_test.go", "r.go", "applied"]);
    assert!(found[4].contains("import cycle"), "{found:?}");
    assert_eq!(verdicts(text, |loader| loader), found);
}

#[test]
fn an_error_that_was_there_before_withholds_nothing() {
    let text = "package p\nfunc f() { print(1); missing() }\nvar _ = `print(1)=>print(10)`\n";
    assert_eq!(verdicts(text, |loader| loader), ["applied"]);
}

#[test]
fn many_broken_fixes_are_told_from_many_sound_ones() {
    let function =
        |n| format!("func f{n}() {{ print({n}.0, {n}.5); _, _ = `{n}.0=>0`, `{n}.5=>x` }}\n");
    let text = format!("package p\n{}", String::from_iter((1000..1400).map(function)));
    let found = verdicts(&text, |loader| loader);
    assert_eq!(found, [["applied", "a.go: undefined: x"]; 400].concat());
}
