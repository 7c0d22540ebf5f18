#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::arguments::call_site;
use crate::shared::locals::local_variable;
use crate::shared::never_nil::call_behind;
use crate::shared::origins::{function_of, settled};
use crate::ssa;

/// The `SA9007` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9007", include_str!("doc.md"))
        .with_alias("removesystemdir")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_calls_to(&["os.RemoveAll"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let is_shared = |callee: Object<'_>| {
        ["TempDir", "UserCacheDir", "UserConfigDir", "UserHomeDir"]
            .iter()
            .any(|name| callee.is("os", name))
    };
    let may_be_shared = |path: &Node<'a>| {
        path.callee().is_some_and(is_shared)
            || local_variable(*path).is_some_and(|it| it.kind() == ObjectKind::Var)
    };
    let Some(path) = call.args().next().map(|it| it.unparen()).filter(may_be_shared) else {
        return;
    };
    let function = function_of(pass, path);
    if let Some(value) = function.value_of(path).map(settled)
        && let Some((source, _)) = call_behind(value).filter(|&(callee, _)| is_shared(callee))
    {
        let message =
            format!("this deletes all of os.{}(), which other programs use too", source.name());
        pass.report(call_site(call), message)
            .related(value.node(), "the directory comes from here");
    }
}
