//! Summarizing declarations, and running workspace functions.

use gosift_syntax::Span;
use gosift_types::internal::{self, Cx, DeclId, Keyed, Place, at_home, at_large, note};

use super::database::{Key, key, root_files};
use super::declarations::{failure, without_failed};
use super::files::without_broken;
use super::{EngineDb, Plan};
use crate::analysis::SummaryOutcome;
use crate::{Pass, Report};

pub(crate) fn read_summary(db: &dyn EngineDb, number: usize, unit: DeclId) -> &SummaryOutcome {
    let plan = Plan::of(db);
    let label = || format!("{}: {}", unit.label(db.store()), plan.name(plan.summaries[number].0));
    note(db, unit.question(db.store()));
    summary(db, key(db, &db.tables().group_keys, (unit, number), label))
}

/// Re-runs when the unit has been type-checked again.
#[salsa::tracked(cycle_result = needs_itself)]
fn summary(db: &dyn EngineDb, key: Key) -> SummaryOutcome {
    let (plan, &(unit, number)) = (Plan::of(db), db.tables().group_keys.get(key.index(db)));
    // A memo from an earlier suite may be revalidated.
    let &(owner, summary) = plan.summaries.get(number).ok_or_else(String::new)?;
    let (file, label) = (unit.file(db.store()), || unit.label(db.store()));
    let _home = at_home(db, unit.package(db.store()));
    let cx = Cx::new(db, file);
    Pass::new(db, &cx, plan, file)
        .run(owner, |pass| (summary.make)(pass, internal::declaration(&cx, unit)))
        .map_err(|why| format!("on {}, analyzer {} {why}", label(), plan.name(owner)))
}

fn needs_itself(_: &dyn EngineDb, _: salsa::Id, _: Key) -> SummaryOutcome {
    Err("a summary depends on itself".to_owned())
}

pub(super) fn workspace_run(db: &dyn EngineDb, analyzer: usize) -> &[Report] {
    let label = || Plan::of(db).name(analyzer).to_owned();
    analyze_workspace(db, key(db, &db.tables().workspace_keys, analyzer, label))
}

/// Re-runs when anything that the analyzer read of any selected package changed.
#[salsa::tracked]
fn analyze_workspace(db: &dyn EngineDb, key: Key) -> Vec<Report> {
    let (plan, &analyzer) = (Plan::of(db), db.tables().workspace_keys.get(key.index(db)));
    let _home = at_large(db);
    let files = root_files(db).iter().filter(|file| file.role(db.store()).is_checked());
    let (Some(&last), Some(member)) = (files.clone().next_back(), plan.members.get(analyzer))
    else {
        return Vec::new();
    };
    let cx = Cx::new(db, last);
    let files: Vec<_> = files.map(|&file| internal::file(&cx, file)).collect();
    let mut pass = Pass::new(db, &cx, plan, last);
    let outcome = pass.run(analyzer, |pass| {
        member.analyzer.on_workspaces.iter().for_each(|run| run(pass, &files))
    });
    let place = Place::Span(last, Span::default());
    let failures = outcome.err().map(|why| failure(plan, analyzer, place, "the workspace", &why));
    without_failed(without_broken(&cx, plan, pass.reports), Vec::from_iter(failures))
}
