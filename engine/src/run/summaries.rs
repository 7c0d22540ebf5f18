//! Summarizing declarations, and running workspace functions.

use gosift_syntax::Span;
use gosift_types::internal::{self, Cx, DeclId, PackageId, Place, Question, restored};
use gosift_types::query;

use super::database::root_files;
use super::declarations::{failure, without_failed};
use super::facts::outside_derivations;
use super::files::without_broken;
use super::keys::{Key, keyed};
use super::{EngineDb, Plan};
use crate::analysis::SummaryOutcome;
use crate::{Pass, Report};

/// A unit, and the number of a type of summary.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SummaryId(DeclId, usize);

keyed!(SummaryId in summary_keys);

impl SummaryId {
    fn question(self) -> Question {
        Question::Summary(self.0, self.1 as u16)
    }

    fn label(self, db: &dyn EngineDb) -> String {
        let plan = Plan::of(db);
        format!("{}: {}", self.0.label(db.store()), plan.name(plan.summaries[self.1].0))
    }
}

pub(super) fn read_summary(db: &dyn EngineDb, number: usize, unit: DeclId) -> &SummaryOutcome {
    summary(db, SummaryId(unit, number))
}

query!(
    /// Re-runs when the unit has been type-checked again.
    #[query(key = Key, answers = id.question(), cycle_result = needs_itself)]
    fn summary(db: &dyn EngineDb, id: SummaryId) -> SummaryOutcome {
        internal::read_clock(db);
        let _outside = outside_derivations(db);
        let (plan, SummaryId(unit, number)) = (Plan::of(db), id);
        // A memo from an earlier suite may be revalidated.
        let &(owner, summary) = plan.summaries.get(number).ok_or_else(String::new)?;
        if let Some(stored) =
            summary.codec.and_then(|codec| restored(db, id.question(), codec.decode))
        {
            return Ok(stored);
        }
        let (file, label) = (unit.file(db.store()), || unit.label(db.store()));
        let cx = Cx::new(db, file);
        Pass::new(db, &cx, plan, file)
            .run(owner, |pass| (summary.make)(pass, internal::declaration(&cx, unit)))
            .map_err(|why| format!("on {}, analyzer {} {why}", label(), plan.name(owner)))
    }
);

fn needs_itself(_: &dyn EngineDb, _: salsa::Id, _: Key) -> SummaryOutcome {
    Err("a summary depends on itself".to_owned())
}

/// An analyzer's index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct WorkspaceRun(pub(super) usize);

keyed!(WorkspaceRun in workspace_keys);

impl WorkspaceRun {
    fn label(self, db: &dyn EngineDb) -> String {
        Plan::of(db).name(self.0).to_owned()
    }
}

query!(
    /// Re-runs when anything that the analyzer read of any selected package changed. Its reads belong
    /// to no package: with such an analyzer, every package's key covers them all.
    #[query(key = Key, within = Question::Anything(PackageId::UNIVERSE))]
    pub(super) fn analyze_workspace(db: &dyn EngineDb, run: WorkspaceRun) -> Vec<Report> {
        run_on_workspace(db, run.0)
    }
);

fn run_on_workspace(db: &dyn EngineDb, analyzer: usize) -> Vec<Report> {
    let plan = Plan::of(db);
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
