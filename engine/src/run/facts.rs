//! Computing facts, and running package functions.

mod keys;
mod memos;
mod search;

use std::sync::LazyLock;

use gosift_syntax::Span;
use gosift_types::internal::{self, Cx, FileId, PackageId, Place, Question, restored};
use gosift_types::{Decoder, Digest, Encoder, query};

use super::database::imported_facts;
use super::declarations::{failure, without_failed};
use super::files::without_broken;
use super::keys::{Key, keyed};
use super::{EngineDb, Plan};
use crate::analysis::{
    AnyFact, Exports, FactOutcome, FactSource, FactType, SKIPPED_BECAUSE, Subject,
};
use crate::{Pass, Report};
pub(super) use keys::FactKeys;
use memos::Value;
pub(super) use memos::{Derivations, outside_derivations};

/// The number of a fact's type, and what it is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FactId(pub(super) usize, pub(super) Subject);

impl FactId {
    fn question(self) -> Question {
        self.1.question(self.0)
    }

    fn label(self, db: &dyn EngineDb) -> String {
        let owner = Plan::of(db).fact_owner(self.0).unwrap_or_default();
        format!("{}: {owner}", self.1.label(db.store()))
    }
}

pub(super) fn read_fact(db: &dyn EngineDb, number: usize, subject: Subject) -> FactOutcome {
    let (Value::Final(outcome) | Value::Provisional(outcome)) =
        memos::read(db, FactId(number, subject));
    outcome
}

/// `None` if the question is not about a fact, or is asked from within that fact's cycle.
pub(super) fn fact_of(db: &dyn EngineDb, question: Question) -> Option<FactOutcome> {
    let id = match question {
        Question::ObjectFact(key, number) => FactId(number.into(), Subject::Object(key)),
        Question::PackageFact(package, with_tests, number) => {
            FactId(number.into(), Subject::Package(package, with_tests))
        }
        _ => return None,
    };
    match memos::read(db, id) {
        Value::Final(outcome) => Some(outcome),
        Value::Provisional(_) => None,
    }
}

query!(
    /// Re-runs when the fact changes. It is for askers outside any cycle of facts.
    #[query(key = Key, within = id.question())]
    pub(super) fn fact_digest(db: &dyn EngineDb, id: FactId) -> Option<Digest> {
        digest_of_outcome(&read_fact(db, id.0, id.1))
    }
);

/// `None` for a fact that cannot be serialized.
pub(super) fn digest_of_outcome(outcome: &FactOutcome) -> Option<Digest> {
    static NO_FACT: LazyLock<Digest> = LazyLock::new(|| Digest::of(&[]));
    Some(match outcome {
        Ok(None) => *NO_FACT,
        Ok(Some(fact)) => Digest::of(fact.to_json().ok()?.as_bytes()),
        Err(why) => Digest::of(format!("failed: {why}").as_bytes()),
    })
}

/// Says whether the outcome is one to keep: no failure, and a fact that reads back as itself.
pub(super) fn encode_fact(outcome: &FactOutcome, out: &mut Encoder<'_>) -> bool {
    let Ok(fact) = outcome else { return false };
    let Ok(json) = fact.as_ref().map(AnyFact::to_json).transpose() else { return false };
    out.put(&json);
    fact.as_ref().is_none_or(AnyFact::survives_serialization)
}

fn decode_fact(fact: &FactType, input: &mut Decoder<'_>) -> Option<Option<AnyFact>> {
    input.take::<Option<String>>()?.map(|json| (fact.from_json)(&json)).transpose().ok()
}

fn derive(db: &dyn EngineDb, id: FactId, may_restore: bool) -> FactOutcome {
    let (store, plan) = (db.store(), Plan::of(db));
    let (FactId(number, subject), question) = (id, id.question());
    let Some((owner, fact)) = plan.facts.get(number) else { return Ok(None) };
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
    if may_restore && let Some(stored) = restored(db, question, |input| decode_fact(fact, input)) {
        return Ok(stored);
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

fn never_settles(db: &dyn EngineDb, FactId(number, subject): FactId) -> String {
    let owner = Plan::of(db).fact_owner(number).unwrap_or_default();
    format!("on {}, analyzer {owner} failed: its fact does not settle", subject.label(db.store()))
}

/// A file from which the package looks as it should: a test file sees the other test files.
pub(super) fn viewpoint(db: &dyn EngineDb, package: PackageId, with_tests: bool) -> Option<FileId> {
    package.files(db).iter().copied().rfind(|file| with_tests || !file.in_test(db.store()))
}

#[derive(Default, PartialEq)]
pub(super) struct PackageRun {
    pub(super) reports: Vec<Report>,
    pub(super) exports: Exports,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PackageRunId {
    package: PackageId,
    with_tests: bool,
    analyzer: usize,
}

keyed!(PackageRunId in package_keys);

impl PackageRunId {
    fn question(self) -> Question {
        Question::PackageReports(self.package, self.with_tests, self.analyzer as u16)
    }

    fn label(self, db: &dyn EngineDb) -> String {
        format!("{}: {}", self.package.path(db.store()), Plan::of(db).name(self.analyzer))
    }
}

pub(super) fn package_run(
    db: &dyn EngineDb,
    package: PackageId,
    with_tests: bool,
    analyzer: usize,
) -> &PackageRun {
    analyze_package(db, PackageRunId { package, with_tests, analyzer })
}

query!(
    /// Re-runs when anything that the analyzer read of the package changed.
    #[query(key = Key, answers = id.question())]
    fn analyze_package(db: &dyn EngineDb, id: PackageRunId) -> PackageRun {
        let _outside = outside_derivations(db);
        match restored(db, id.question(), |input| input.take()) {
            Some(reports) => PackageRun { reports, exports: Exports::default() },
            None => run_on_package(db, id),
        }
    }
);

fn run_on_package(db: &dyn EngineDb, id: PackageRunId) -> PackageRun {
    let (plan, PackageRunId { package, with_tests, analyzer }) = (Plan::of(db), id);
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
