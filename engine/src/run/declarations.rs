//! Running analyzers on one declaration.

use gosift_types::internal::{self, Cx, DeclId, DeclKey, FileId, Place, Question, restored};
use gosift_types::query;

use super::keys::{Key, keyed};
use super::{EngineDb, Plan};
use crate::{Pass, Report, Severity};

#[derive(Default, PartialEq)]
struct Analysis {
    reports: Vec<Report>,
    /// The groups that have yet to run.
    triggered: Vec<usize>,
}

/// A unit, and a group of analyzers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GroupRun(DeclId, usize);

keyed!(GroupRun in group_keys);

impl GroupRun {
    fn label(self, db: &dyn EngineDb) -> String {
        format!("{}: {}", self.0.label(db.store()), Plan::of(db).group_names(self.1).join(", "))
    }
}

/// Calls `take` with the reports of all analyzers on a unit.
pub(super) fn reports<'db>(
    db: &'db dyn EngineDb,
    unit: DeclId,
    mut take: impl FnMut(&'db [Report]),
) {
    if let Some(stored) = restored_reports(db, unit) {
        return take(stored);
    }
    let analysis = analyze(db, unit);
    take(&analysis.reports);
    for &group in &analysis.triggered {
        take(analyze_with_facts(db, GroupRun(unit, group)));
    }
}

pub(super) fn restored_reports(db: &dyn EngineDb, unit: DeclId) -> Option<&[Report]> {
    let is_stored = db.store().keeps_edges && db.has_stored(Question::Reports(unit, 0));
    is_stored.then(|| stored_reports(db, unit).as_deref())?
}

query!(
    /// What all analyzers said in an earlier process, while all that they read is as it was.
    #[query(key = DeclKey, answers = Question::StoredReports(unit))]
    fn stored_reports(db: &dyn EngineDb, unit: DeclId) -> Option<Vec<Report>> {
        restored(db, Question::Reports(unit, 0), |input| input.take())
    }
);

/// What the functions for nodes say about a file's package clause and imports.
pub(super) fn reports_on_head(db: &dyn EngineDb, file: FileId) -> Vec<Report> {
    walk(db, DeclId::head_of(db.store(), file), |_| true).reports
}

/// The groups whose reports on a unit come from queries of their own.
pub(super) fn triggered_groups(db: &dyn EngineDb, unit: DeclId) -> &[usize] {
    &analyze(db, unit).triggered
}

query!(
    /// Re-runs when the unit has been type-checked again, or something that an analyzer read changed.
    #[query(key = DeclKey, answers = Question::Reports(unit, 0))]
    fn analyze(db: &dyn EngineDb, unit: DeclId) -> Analysis {
        // Where no fact can change, nothing is gained by keeping their readers apart.
        let frozen = db.store().frozen;
        walk(db, unit, |group| frozen || group == 0)
    }
);

query!(
    /// Re-runs for the same reasons, and when a fact that it read changed.
    #[query(key = Key, answers = Question::Reports(run.0, run.1 as u16))]
    fn analyze_with_facts(db: &dyn EngineDb, run: GroupRun) -> Vec<Report> {
        walk(db, run.0, |group| group == run.1).reports
    }
);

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
