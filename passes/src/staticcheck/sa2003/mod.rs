#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::locks::Locking;

/// The `SA2003` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA2003", include_str!("doc.md"))
        .with_alias("deferlock")
        .in_group("staticcheck")
        .on_calls_to(&["(*sync.Mutex).Lock", "(*sync.RWMutex).Lock", "(*sync.RWMutex).RLock"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    if let Some(statement) = call.parent().and_then(|parent| parent.cast::<ExprStmt>())
        && let Some(next) = statement.next_sibling().and_then(|next| next.cast::<DeferStmt>())
        && let Some(locking) = Locking::of(statement)
        && let Some(deferred) = next.call().cast::<CallExpr>()
        && locking.is_receiver_of(deferred, locking.acquire)
        && let Some(method) = deferred.fun().unparen().child(Role::Selector)
    {
        let Locking { lock, release, .. } = locking;
        pass.report(next, format!("this locks {lock} a second time; defer {release}"))
            .fix(Fix::new(format!("Defer {release}")).replace(method, release));
    }
}
