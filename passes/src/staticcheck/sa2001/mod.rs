#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::cfg::call_of;
use crate::shared::locks::Locking;

/// The `SA2001` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA2001", include_str!("doc.md"))
        .with_alias("emptylock")
        .in_group("staticcheck")
        .on_expr_stmt(run)
}

fn run<'a>(pass: &mut Pass<'a>, statement: ExprStmt<'a>) {
    if let Some(locking) = Locking::of(statement)
        && statement.parent().is_some_and(|parent| parent.kind() == NodeKind::BlockStmt)
        // The tests of package sync exercise the locks themselves.
        && pass.package().path() != "sync_test"
        && let Some(next) = statement.next_sibling()
        && call_of(next).is_some_and(|call| locking.is_receiver_of(call, locking.release))
    {
        pass.report(
            next,
            format!("nothing happens while {} is locked; is a defer missing?", locking.lock),
        );
    }
}
