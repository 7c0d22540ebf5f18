//! What a snapshot can say besides the findings of the whole workspace.

use gosift_engine::prelude::*;
use gosift_engine::{Hidden, Policy, Silence};

use crate::{LAYERS, builder, fixture, literal, places, rewrite, risky};

#[test]
fn findings_by_package_take_in_both_kinds_of_test() {
    let module = fixture(
        "package p\nvar _ = 1\n-- a_test.go --\npackage p\nvar _ = 1\n-- x_test.go --\npackage p_test\nvar _ = 1\n-- q/q.go --\npackage q\nvar _ = 1\n",
    );
    let snapshot = builder(&module, [literal("one", "1")]).open().unwrap().snapshot();
    assert_eq!(Vec::from_iter(snapshot.packages()), ["example.com/m", "example.com/m/q"]);
    let of = |package| places(&snapshot.package_findings(package).unwrap());
    assert_eq!(of("example.com/m"), ["a.go:2 one", "a_test.go:2 one", "x_test.go:2 one"]);
    assert_eq!(of("example.com/m/q"), ["q.go:2 one"]);
    assert!(of("absent").is_empty());
}

#[test]
fn a_symbol_has_its_type_value_definition_and_facts() {
    let text = "package p\nimport \"example.com/m/base\"\nconst n = 2 * 3\nfunc f(t base.T) { base.Do(); _ = t.N + n }\n";
    let module = fixture(&format!("{text}{LAYERS}"));
    let snapshot = builder(&module, [risky()]).open().unwrap().snapshot();
    let at = |needle: &str| {
        let symbol =
            snapshot.symbol_at(module.dir().join("a.go"), text.rfind(needle).unwrap()).unwrap()?;
        let definition = symbol.definition.map(|own| {
            let place = own.range.map(|range| {
                format!("{}:{}", range.file.file_name().unwrap().display(), range.start.line)
            });
            let facts = String::from_iter(
                own.facts.iter().map(|fact| format!(" [{}: {}]", fact.analyzer, fact.text)),
            );
            format!(" {:?} {} {}{facts}", own.kind, own.name, place.unwrap_or_default())
        });
        Some(format!(
            "{} {}{}",
            symbol.ty.unwrap_or_default(),
            symbol.value.unwrap_or_default(),
            definition.unwrap_or_default()
        ))
    };
    assert_eq!(
        at("Do").unwrap(),
        "func()  Func example.com/m/base.Do base.go:5 [risky: may panic]"
    );
    assert_eq!(at("N +").unwrap(), "int  Field N base.go:3");
    assert_eq!(at("n }").unwrap(), "int 6 Const example.com/m.n a.go:3");
    assert_eq!(at("base.Do").unwrap(), "  Package example.com/m/base base.go:1");
    assert_eq!(at(") { base").unwrap(), "struct{N int}  Type example.com/m/base.T base.go:3");
    assert_eq!(at("+ n").unwrap(), "int ");
    assert_eq!(at("package"), None);
    assert_eq!(snapshot.symbol_at(module.dir().join("a.go"), usize::MAX).unwrap(), None);

    let facts = snapshot.facts("example.com/m/base").unwrap();
    assert_eq!(
        Vec::from_iter(facts.iter().map(|fact| (&*fact.subject, &*fact.json))),
        [("example.com/m/base.Do", "null")]
    );
}

#[test]
fn a_package_compiles_if_all_that_it_imports_does() {
    let module = fixture(&format!("{LAYERS}-- app/app_test.go --\npackage app\nvar _ = broken\n"));
    let mut host = builder(&module, []).open().unwrap();
    let mut after = |file, old, new| {
        rewrite(&module, file, old, new);
        host.reload().unwrap();
        ["app", "other", "absent"]
            .map(|name| host.snapshot().compiles(&format!("example.com/m/{name}")).unwrap())
    };
    assert_eq!(after("mid/mid.go", "", ""), [Some(true), Some(true), None]);
    assert_eq!(after("mid/mid.go", "base.Do()", "base.Do(1)"), [Some(false), Some(true), None]);
    assert_eq!(after("mid/mid.go", "(1)", "()"), [Some(true), Some(true), None]);
    assert_eq!(
        after("base/base.go", "\n\n", "\nimport _ \"example.com/m/gone\"\n"),
        [Some(false), Some(false), None]
    );
}

#[test]
fn every_silence_has_its_reason() {
    let text = "package p
import _ \"example.com/m/dep\"
var a = 1
var b = 2
var c = 1 + undefined
var d = a
var e = 1 //nolint
func f() {}
-- dep/dep.go --
package dep
-- off.go --
//go:build never

package p
-- skip.go --
package p
var s = 1
";
    let module = fixture(text);
    let failing = Analyzer::new("failing", "Fails.").on_func_decl(|pass, _| pass.fail("no"));
    let analyzers =
        gosift_engine::Suite::new([literal("one", "1"), literal("two", "2").opt_in(), failing])
            .unwrap();
    let options =
        gosift_engine::Host::builder(module.loader().patterns(["."])).analyzers(analyzers);
    let snapshot =
        options.policy(Policy::new().exclude(module.dir(), "skip.go")).open().unwrap().snapshot();
    let why = |analyzer, file, line| {
        snapshot.why_silent(analyzer, module.dir().join(file), line).unwrap()
    };
    assert_eq!(why("one", "a.go", 3), None);
    assert_eq!(why("three", "a.go", 3), Some(Silence::Unknown));
    assert_eq!(why("two", "a.go", 4), Some(Silence::Disabled));
    assert_eq!(why("one", "a.go", 4), Some(Silence::NothingFound));
    assert_eq!(why("one", "a.go", 5), Some(Silence::Errors("c".to_owned())));
    for line in [0, 1, 6, 99] {
        assert_eq!(why("one", "a.go", line), Some(Silence::NotTriggered));
    }
    assert!(matches!(why("one", "a.go", 7), Some(Silence::Hidden(Hidden::Directive(_)))));
    assert!(matches!(why("failing", "a.go", 8), Some(Silence::Failed(_))));
    assert_eq!(why("one", "dep/dep.go", 1), Some(Silence::NotSelected));
    assert_eq!(why("one", "off.go", 3), Some(Silence::NotBuilt));
    assert_eq!(
        why("one", "skip.go", 2),
        Some(Silence::Hidden(Hidden::Excluded("skip.go".to_owned())))
    );
}
