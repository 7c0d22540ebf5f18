//! Computing facts, and running package functions.

use gosift_syntax::Span;
use gosift_syntax::internal::with_stack;
use gosift_types::internal::{
    self, Cx, FileId, Keyed, PackageId, Place, Work, at_home, at_work, note,
};

use super::database::{Key, imported_facts, key};
use super::declarations::{failure, without_failed};
use super::files::without_broken;
use super::{EngineDb, Plan};
use crate::analysis::{Exports, FactOutcome, FactSource, SKIPPED_BECAUSE, Subject};
use crate::{Pass, Report};

pub(crate) fn read_fact(db: &dyn EngineDb, number: usize, subject: Subject) -> &FactOutcome {
    let plan = Plan::of(db);
    let label = || format!("{}: {}", subject.label(db.store()), plan.name(plan.facts[number].0));
    note(db, subject.question(number));
    with_stack(|| fact(db, key(db, &db.tables().fact_keys, (number, subject), label)))
}

/// Re-runs when something that its derivation read changed, or the package's exports did.
#[salsa::tracked(cycle_initial = nothing_known, cycle_fn = next_round)]
fn fact(db: &dyn EngineDb, key: Key) -> FactOutcome {
    let (store, plan) = (db.store(), Plan::of(db));
    let &(number, subject) = db.tables().fact_keys.get(key.index(db));
    let Some((owner, fact)) = plan.facts.get(number) else { return Ok(None) };
    let question = subject.question(number);
    let _home = at_work(db, Work::Answer(question));
    if let Some(facts) = imported_facts(db).of(question.package(store).path(store)) {
        let question = if let Subject::Package(package, _) = subject {
            Subject::Package(package, false).question(number)
        } else {
            question
        };
        let decode = |json: String| {
            (fact.from_json)(&json)
                .map_err(|error| format!("the fact {} cannot be read back: {error}", fact.name))
        };
        return facts.get(&question.spelled(store)).cloned().map(|json| decode(json?)).transpose();
    }
    let file = match subject {
        Subject::Object(object) => internal::key_owner(object).file(store),
        Subject::Package(package, with_tests)
            if let Some(file) = viewpoint(db, package, with_tests) =>
        {
            file
        }
        Subject::Package(..) => return Ok(None),
    };
    let cx = Cx::new(db, file);
    let mut pass = Pass::new(db, &cx, plan, file);
    let outcome = match (&fact.source, subject) {
        (FactSource::Object(_, derive), Subject::Object(object)) => {
            let outcome = pass.run(*owner, |pass| derive(pass, internal::object(&cx, object)?));
            if !plan.members[*owner].analyzer.despite_errors
                && cx.met_errors_in(internal::key_owner(object).unit(db))
            {
                return Ok(None);
            }
            outcome
        }
        (FactSource::Package(derive), Subject::Package(package, _)) => {
            pass.run(*owner, |pass| derive(pass, internal::package(&cx, package)))
        }
        (FactSource::Exported, _) => {
            let run = package_run(db, file.package(store), file.in_test(store), *owner);
            return match run.reports.iter().find(|report| report.is_failure) {
                Some(failure) => Err(first_cause(&failure.message)),
                None => Ok(run.exports.get(&(number, subject)).cloned()),
            };
        }
        _ => Ok(None),
    };
    outcome.map_err(|why| {
        first_cause(&format!(
            "on {}, analyzer {} {why}",
            subject.label(db.store()),
            plan.name(*owner)
        ))
    })
}

/// A failure spreads along chains of calls, and its account must not grow on the way.
fn first_cause(account: &str) -> String {
    account.rsplit(SKIPPED_BECAUSE).next().unwrap_or(account).to_owned()
}

fn nothing_known(_: &dyn EngineDb, _: salsa::Id, _: Option<&FactOutcome>, _: Key) -> FactOutcome {
    Ok(None)
}

/// A derivation that keeps changing its mind is cut off, well before salsa would panic. All heads
/// of the cycle fail in the same round, so that the next one is the last.
fn next_round(
    db: &dyn EngineDb,
    cycle: &salsa::Cycle<'_>,
    previous: &FactOutcome,
    next: FactOutcome,
    key: Key,
) -> FactOutcome {
    match previous {
        Err(_) => previous.clone(),
        Ok(_) if cycle.iteration() > 100 => {
            let (plan, &(number, subject)) =
                (Plan::of(db), db.tables().fact_keys.get(key.index(db)));
            let (subject, owner) = (subject.label(db.store()), plan.name(plan.facts[number].0));
            Err(format!("on {subject}, analyzer {owner} failed: its fact does not settle"))
        }
        Ok(_) => next,
    }
}

/// A file from which the package looks as it should: a test file sees the other test files.
pub(super) fn viewpoint(db: &dyn EngineDb, package: PackageId, with_tests: bool) -> Option<FileId> {
    package.key(db).files(db).iter().copied().rfind(|file| with_tests || !file.in_test(db.store()))
}

#[derive(Default, PartialEq)]
pub(super) struct PackageRun {
    pub(super) reports: Vec<Report>,
    exports: Exports,
}

pub(super) fn package_run(
    db: &dyn EngineDb,
    package: PackageId,
    with_tests: bool,
    analyzer: usize,
) -> &PackageRun {
    let label = || format!("{}: {}", package.path(db.store()), Plan::of(db).name(analyzer));
    note(db, package.question(db.store()));
    analyze_package(db, key(db, &db.tables().package_keys, (package, with_tests, analyzer), label))
}

/// Re-runs when anything that the analyzer read of the package changed.
#[salsa::tracked]
fn analyze_package(db: &dyn EngineDb, key: Key) -> PackageRun {
    let plan = Plan::of(db);
    let &(package, with_tests, analyzer) = db.tables().package_keys.get(key.index(db));
    let _home = at_home(db, package);
    let (Some(file), Some(member)) =
        (viewpoint(db, package, with_tests), plan.members.get(analyzer))
    else {
        return PackageRun::default();
    };
    let cx = Cx::new(db, file);
    let mut pass = Pass::new(db, &cx, plan, file);
    pass.exports = Some(Exports::default());
    let outcome = pass.run(analyzer, |pass| {
        member
            .analyzer
            .on_packages
            .iter()
            .for_each(|run| run(pass, internal::package(&cx, package)))
    });
    let subject = Subject::Package(package, with_tests).label(db.store());
    let failures = outcome
        .err()
        .map(|why| failure(plan, analyzer, Place::Span(file, Span::default()), &subject, &why));
    let reports = without_failed(without_broken(&cx, plan, pass.reports), Vec::from_iter(failures));
    PackageRun { reports, exports: pass.exports.unwrap_or_default() }
}
