//! Functions for the nodes that stand in no declaration.

use gosift_engine::prelude::*;
use gosift_engine::testing::check;

#[test]
fn imports_have_their_paths_and_packages() {
    let analyzer = Analyzer::new("imports", "Describes imports.").on_import_spec(|pass, spec| {
        let object = spec.name().map_or(spec.implicit_object(), |name| name.defined_object());
        let package = object.and_then(Object::imported_package).map(Package::name);
        pass.report(spec, format!("{} is {package:?}", spec.path().constant().unwrap()));
    });
    let text = r#"package p
import "unsafe" // want `"unsafe" is Some\("unsafe"\)`
import (
    r "example.com/m/q" // want `"example.com/m/q" is Some\("other"\)`
)
var _ = unsafe.Sizeof(r.V)
-- q/q.go --
package other
var V int
"#;
    check(analyzer.clone(), text);
    check(analyzer, &format!("\u{feff}{text}"));
}

#[test]
fn the_file_and_its_package_clause_trigger_once() {
    let analyzer = Analyzer::new("heads", "Describes heads.")
        .on_source_file(|pass, file| {
            _ = pass.report(file, format!("{} parts", file.decls().count()))
        })
        .on_package_clause(|pass, clause| {
            _ = pass.report(clause.name(), clause.name().source_text())
        });
    check(
        analyzer,
        "// want `2 parts`\n\npackage p // want `^p$`\nimport _ \"unsafe\"\nfunc f() {}\n",
    );
}

#[test]
fn functions_for_other_nodes_see_nothing_of_the_head() {
    let analyzer = Analyzer::new("others", "Reports what a head is made of.")
        .on_import_spec(|_, _| ())
        .on_nodes(&[NodeKind::Ident, NodeKind::BasicLit, NodeKind::GenDecl], |pass, node| {
            pass.report(node, "seen");
        });
    check(analyzer, "package p\nimport _ \"unsafe\"\nfunc f() {} // want `seen`\n");
}
