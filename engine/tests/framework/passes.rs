//! What an analyzer sees, and what its findings carry.

use expect_test::expect;
use gosift_engine::prelude::*;
use gosift_engine::testing::check;

use crate::{findings, listing, named};

#[test]
fn errors_silence_analyzers_in_their_declaration_alone() {
    let code = "package p\nfunc a() { _ = x }\nfunc b() { a() }\nfunc c() { a( }\n";
    let count_errors = |pass: &mut Pass<'_>, declaration: Declaration<'_>| {
        pass.report(declaration.node(), format!("{} errors", declaration.type_errors().len()));
    };
    let analyzers = [
        named("careful").on_declaration(count_errors),
        named("bold").despite_errors().on_declaration(count_errors),
        named("wide").on_file(|pass, file| {
            file.declarations().into_iter().for_each(|one| _ = pass.report(one.node(), "seen"));
        }),
    ];
    expect![[r#"
        a.go:2 bold: 1 errors
        a.go:2 typecheck: undefined: x
        a.go:3 bold: 0 errors
        a.go:3 careful: 0 errors
        a.go:3 wide: seen
        a.go:4 bold: 0 errors
        a.go:4 typecheck: syntax error: expected an expression, found '}'
    "#]]
    .assert_eq(&listing(&analyzers, code));
}

#[test]
fn other_and_ignored_files_take_findings_against_their_text() {
    let analyzer = named("todo").on_other_file(|pass, file| {
        if let Some(start) = file.text().windows(4).position(|word| word == b"TODO") {
            pass.report(file.at(Span::new(start, start + 4)), format!("{:?}", file.role()));
        }
    });
    let code = "package p // TODO\nimport \"C\"\n-- a.s --\n\n// TODO\n-- a.c --\n// TODO\n\
        -- a_windows.go --\npackage p\n// TODO\n-- notes.txt --\nTODO\n";
    expect![[r#"
        a.c:1 todo: Other
        a.s:2 todo: Other
        a_windows.go:2 todo: Ignored
    "#]]
    .assert_eq(&listing(&[analyzer], code));
}

#[test]
fn a_pass_knows_the_module_the_version_and_the_sizes() {
    let analyzer = named("about").on_type_spec(|pass, spec| {
        let module = pass.package().module().unwrap();
        let size = spec.name().defined_object().and_then(Object::ty).and_then(Type::size).unwrap();
        let (version, arch) = (pass.file().go_version(), pass.package().goarch());
        pass.report(spec, format!("{} go1.{version} {arch} {size}", module.path));
    });
    let code = "package p\ntype A [2]int // want `^example.com/m go1.26 386 8$`\n-- b.go --\n\
        //go:build go1.22\npackage p\ntype B *A // want `go1.22 386 4$`\n-- go.env --\nGOARCH=386\n";
    check(analyzer, code);
}

#[test]
fn each_file_is_analysed_once_though_its_package_has_tests() {
    let analyzer = named("a")
        .on_func_decl(|pass, func| _ = pass.report(func, pass.package().path()))
        .on_package(|pass, package| {
            let first = package.files().next().unwrap();
            pass.report(first.at(Span::default()), format!("{} files", package.files().count()));
        });
    let code = "package p\nfunc f() {}\n-- a_test.go --\npackage p\nfunc g() {}\n\
        -- x_test.go --\npackage p_test\nfunc h() {}\n";
    expect![[r#"
        a.go:1 a: 2 files
        a.go:2 a: example.com/m
        a_test.go:2 a: example.com/m
        x_test.go:1 a: 1 files
        x_test.go:2 a: example.com/m_test
    "#]]
    .assert_eq(&listing(&[analyzer], code));
}

#[test]
fn calls_trigger_by_the_callee_and_not_by_its_spelling() {
    let analyzer =
        named("a").on_calls_to(&["example.com/m/b.F", "(example.com/m/b.T).F"], |pass, call| {
            pass.report(call, "called");
        });
    let code = r#"package p
import other "example.com/m/b"
func F() {
	other.F()       // want "called"
	(other.T{}.F)() // want "called"
	F()
}
-- b/b.go --
package b
type T struct{}
func (T) F() {}
func F() {}
"#;
    check(analyzer, code);
}

#[test]
fn a_finding_carries_all_that_was_reported() {
    let analyzer = named("a").with_url("https://example.com/a").with_severity(Severity::Hint);
    let analyzer = analyzer.on_binary_expr(|pass, sum| {
        pass.report(sum.left(), "plain");
        pass.report(sum.right(), "rich")
            .category("kind")
            .severity(Severity::Error)
            .url("https://example.com/b")
            .related(sum.left(), "see")
            .fix(Fix::new("Double it").replace(sum.right().after(), "*2"))
            .fix(Fix::new("Drop it").remove(sum));
    });
    let found = findings(&[analyzer], "package p\nvar _ = 1 + 234\n");
    let [plain, rich] = &found[..] else { panic!("{found:#?}") };
    assert_eq!((plain.severity, plain.category.as_deref()), (Severity::Hint, None));
    assert_eq!(plain.url.as_deref(), Some("https://example.com/a"));
    assert_eq!((rich.severity, rich.category.as_deref()), (Severity::Error, Some("kind")));
    assert_eq!(rich.url.as_deref(), Some("https://example.com/b"));
    assert_eq!(
        (rich.range.start.line, rich.range.start.column, rich.range.end.column),
        (2, 13, 16)
    );
    assert_eq!((&rich.related[0].range, &*rich.related[0].message), (&plain.range, "see"));
    let fixes = rich.fixes.iter().map(|fix| {
        let edit = &fix.edits[0];
        (&*fix.title, edit.range.start.offset..edit.range.end.offset, &*edit.text)
    });
    assert_eq!(Vec::from_iter(fixes), [("Double it", 25..25, "*2"), ("Drop it", 18..25, "")]);
}
