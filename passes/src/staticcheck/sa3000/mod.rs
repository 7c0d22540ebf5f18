#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA3000` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA3000", include_str!("doc.md"))
        .with_alias("testmainexit")
        .in_group("staticcheck")
        .on_func_decl(run)
}

fn run<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    if function.name().identifier() != Some("TestMain") || pass.file().go_version() >= 15 {
        return;
    }
    let Some(signature) = function.name().object().and_then(Object::signature) else { return };
    let mut callees = function.descendants().filter_map(Node::callee);
    if signature.params().map(|it| it.ty.without_pointer().is_named("testing", "M")).eq([true])
        && callees.clone().any(|callee| callee.is_method("testing", "M", "Run"))
        && !callees.any(|callee| callee.is("os", "Exit"))
    {
        let message = "before Go 1.15, failures go unnoticed unless TestMain passes the \
             result of Run to os.Exit";
        pass.report(function, message);
    }
}
