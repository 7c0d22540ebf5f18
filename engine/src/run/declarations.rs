//! Running analyzers on one declaration.

use gosift_types::internal::{self, Cx, DeclId, DeclKey, Keyed, Place, Work, at_work};

use super::database::{Key, key};
use super::{EngineDb, Plan};
use crate::{Pass, Report, Severity};

#[derive(Default, PartialEq)]
struct Analysis {
    reports: Vec<Report>,
    /// The groups that have yet to run.
    triggered: Vec<usize>,
}

/// Calls `take` with the reports of all analyzers on a unit.
pub(super) fn reports<'db>(
    db: &'db dyn EngineDb,
    unit: DeclId,
    mut take: impl FnMut(&'db [Report]),
) {
    let (plan, analysis) = (Plan::of(db), analyze(db, unit.key(db)));
    take(&analysis.reports);
    for &group in &analysis.triggered {
        let label =
            || format!("{}: {}", unit.label(db.store()), plan.group_names(group).join(", "));
        take(analyze_with_facts(db, key(db, &db.tables().group_keys, (unit, group), label)));
    }
}

/// Re-runs when the unit has been type-checked again, or something that an analyzer read changed.
#[salsa::tracked]
fn analyze(db: &dyn EngineDb, key: DeclKey) -> Analysis {
    // Where no fact can change, nothing is gained by keeping their readers apart.
    let frozen = db.store().frozen;
    let _home = at_work(db, Work::Analyze(key.id(db), 0));
    walk(db, key.id(db), |group| frozen || group == 0)
}

/// Re-runs for the same reasons, and when a fact that it read changed.
#[salsa::tracked]
fn analyze_with_facts(db: &dyn EngineDb, key: Key) -> Vec<Report> {
    let &(unit, wanted) = db.tables().group_keys.get(key.index(db));
    let _home = at_work(db, Work::Analyze(unit, wanted));
    walk(db, unit, |group| group == wanted).reports
}

fn walk(db: &dyn EngineDb, unit: DeclId, runs_now: impl Fn(usize) -> bool) -> Analysis {
    let (plan, file) = (Plan::of(db), unit.file(db.store()));
    let cx = Cx::new(db, file);
    let declaration = internal::declaration(&cx, unit);
    let has_errors = declaration.has_errors();
    let mut pass = Pass::new(db, &cx, plan, file);
    let (mut triggered, mut failures) = (Vec::new(), Vec::<Report>::new());
    plan.dispatch(declaration.node(), |handler, node| {
        let (analyzer, now) = (handler.analyzer, runs_now(handler.group));
        if (has_errors && !plan.members[analyzer].analyzer.despite_errors)
            || (!now && triggered.contains(&handler.group))
            || failures.iter().any(|failure| failure.analyzer == analyzer)
        {
            return;
        }
        let outcome = pass.run(analyzer, |pass| match handler.accepts(node) {
            true if now => (handler.run)(pass, node),
            true => triggered.push(handler.group),
            false => {}
        });
        match outcome {
            Ok(()) => {}
            Err(why) if now => failures.push(failure(
                plan,
                analyzer,
                Place::Name(unit),
                &unit.label(db.store()),
                &why,
            )),
            // The group's own run meets the same failure, and reports it.
            Err(_) => triggered.push(handler.group),
        }
    });
    Analysis { reports: without_failed(pass.reports, failures), triggered }
}

pub(super) fn failure(
    plan: &Plan,
    analyzer: usize,
    place: Place,
    subject: &str,
    why: &str,
) -> Report {
    let message = format!("on {subject}, analyzer {} {why}", plan.name(analyzer));
    Report { is_failure: true, ..Report::new(analyzer, place, Severity::Error, message) }
}

/// What an analyzer reported before it failed may be half of the truth.
pub(super) fn without_failed(mut reports: Vec<Report>, failures: Vec<Report>) -> Vec<Report> {
    reports.retain(|report| failures.iter().all(|failure| failure.analyzer != report.analyzer));
    reports.extend(failures);
    reports
}
