#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `missingbody` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("missingbody", include_str!("doc.md"))
        .with_severity(Severity::Error)
        .on_func_decl(run)
}

fn run(pass: &mut Pass<'_>, function: FuncDecl<'_>) {
    // The runtime supplies bodies to many standard packages without their saying so.
    if function.body().is_some()
        || pass.package().is_standard()
        || pass.package().has_non_go_sources()
        || pass.package().files().any(File::uses_cgo)
    {
        return;
    }
    let is_supplied = |comment: Comment<'_>| {
        ["//go:linkname ", "//go:wasmimport "]
            .iter()
            .any(|directive| comment.text().starts_with(directive))
    };
    if !pass.file().comments().any(is_supplied) {
        pass.report(function.name(), "missing function body");
    }
}
