//! Running analyzers on a file, and gathering all its findings with their positions.

use gosift_syntax::Span;
use gosift_syntax::internal::{LineDirectives, LineIndex};
use gosift_types::internal::{
    self, Cx, DeclId, FileId, FileInput, Locator, Place, Question, TypeError, file_errors,
    file_units, finish, restored,
};
use gosift_types::{ErrorCode, query};
use rustc_hash::FxHashMap;

use super::declarations::{self, failure, without_failed};
use super::facts::{package_run, viewpoint};
use super::summaries::{WorkspaceRun, analyze_workspace};
use super::{EngineDb, Outcome, Plan, indexing, read_summary};
use crate::{
    Directive, Edit, Finding, Pass, Range, Related, Report, RestatedPosition, SuggestedFix,
};

#[derive(Default, PartialEq)]
pub(crate) struct FileFindings {
    pub(crate) outcome: Outcome,
    /// Declarations of other packages whose errors left a type in this file unknown.
    pub(crate) blamed: Vec<DeclId>,
}

/// Does the bulk of a file's work, none of which waits for the package's other bodies.
/// `checkpoint` is called between declarations.
pub(crate) fn analyze_contents(
    db: &dyn EngineDb,
    file: FileId,
    indexes: bool,
    checkpoint: &dyn Fn(),
) {
    let plan = Plan::of(db);
    let summaries = Vec::from_iter(plan.wanted_summaries());
    for unit in
        file.role(db.store()).is_checked().then(|| file_units(db, file)).into_iter().flatten()
    {
        checkpoint();
        if plan.wants_nodes() {
            declarations::reports(db, unit, |_| ());
        }
        summaries.iter().for_each(|&number| _ = read_summary(db, number, unit));
        if indexes {
            _ = indexing::summarize(db, unit);
        }
        finish(db, unit);
    }
    file_reports(db, file);
}

fn file_reports(db: &dyn EngineDb, file: FileId) -> &[Report] {
    let is_checked = file.role(db.store()).is_checked();
    let has_handlers = |(_, analyzer): (_, &crate::Analyzer)| {
        !if is_checked { &analyzer.on_files } else { &analyzer.on_other_files }.is_empty()
    };
    if Plan::of(db).enabled().any(has_handlers) || has_wanted_head(db, file) {
        analyze_file(db, file)
    } else {
        &[]
    }
}

query!(
    /// Re-runs when anything that a file function read changed; for most, the text.
    #[query(key = FileInput, answers = Question::FileReports(file))]
    pub(super) fn analyze_file(db: &dyn EngineDb, file: FileId) -> Vec<Report> {
        restored(db, Question::FileReports(file), |input| input.take())
            .unwrap_or_else(|| run_on_file(db, file))
    }
);

fn run_on_file(db: &dyn EngineDb, file: FileId) -> Vec<Report> {
    let plan = Plan::of(db);
    let cx = Cx::new(db, file);
    let mut pass = Pass::new(db, &cx, plan, file);
    let mut failures = Vec::new();
    for (index, analyzer) in plan.enabled() {
        let handlers = if file.role(db.store()).is_checked() {
            &analyzer.on_files
        } else {
            &analyzer.on_other_files
        };
        if let Err(why) = pass
            .run(index, |pass| handlers.iter().for_each(|run| run(pass, internal::file(&cx, file))))
        {
            failures.push(failure(
                plan,
                index,
                Place::Span(file, Span::default()),
                &file.label(db.store()),
                &why,
            ));
        }
    }
    let mut reports = without_failed(without_broken(&cx, plan, pass.reports), failures);
    if has_wanted_head(db, file) {
        reports.extend(declarations::reports_on_head(db, file));
    }
    reports
}

fn has_wanted_head(db: &dyn EngineDb, file: FileId) -> bool {
    file.role(db.store()).is_checked() && Plan::of(db).wants_heads(&db.store().names)
}

/// Drops what a file or package function reported in declarations that have errors.
pub(super) fn without_broken(cx: &Cx<'_>, plan: &Plan, mut reports: Vec<Report>) -> Vec<Report> {
    let is_broken =
        |report: &Report| matches!(report.place, Place::Node(unit, ..) if cx.met_errors_in(unit));
    reports.retain(|report| {
        plan.members[report.analyzer].analyzer.despite_errors || !is_broken(report)
    });
    reports
}

query!(
    /// Re-runs after every edit of the file, and when a report or error in it changed.
    #[query(key = FileInput, within = Question::Anything(file.package(db.store())))]
    pub(crate) fn file_findings(db: &dyn EngineDb, file: FileId) -> FileFindings {
        gather(db, file)
    }
);

fn gather(db: &dyn EngineDb, file: FileId) -> FileFindings {
    let (store, plan) = (db.store(), Plan::of(db));
    let mut resolver = Resolver::new(db);
    let mut result = FileFindings::default();
    let mut reports: Vec<&Report> = file_reports(db, file).iter().collect();
    if file.role(store).is_checked() {
        let errors = file_errors(db, file);
        result
            .outcome
            .findings
            .extend(errors.errors.iter().map(|error| resolver.type_error(error)));
        result.blamed = errors.blamed;
        for unit in file_units(db, file).filter(|_| plan.wants_nodes()) {
            declarations::reports(db, unit, |more| reports.extend(more));
        }
    }
    let package = file.package(store);
    for (index, _) in plan.enabled().filter(|(_, analyzer)| !analyzer.on_packages.is_empty()) {
        let Some(last) = viewpoint(db, package, true) else { continue };
        // What lies outside the package goes with its last file.
        let home = |report: &Report| {
            Some(report.place.file(store))
                .filter(|own| own.package(store) == package)
                .unwrap_or(last)
        };
        reports.extend(
            package_run(db, package, last.in_test(store), index)
                .reports
                .iter()
                .filter(|report| home(report) == file),
        );
    }
    for (index, _) in plan.enabled().filter(|(_, analyzer)| !analyzer.on_workspaces.is_empty()) {
        let everywhere = analyze_workspace(db, WorkspaceRun(index)).iter();
        reports.extend(everywhere.filter(|report| report.place.file(store) == file));
    }
    reports.retain(|report| {
        let member = &plan.members[report.analyzer];
        let is_spared = member.analyzer.spares_standard && !member.named;
        !is_spared || !internal::package(&Cx::new(db, file), package).is_standard()
    });
    // A report may lie in another file, whose directives then apply.
    let mut files = Vec::from_iter(
        reports.iter().map(|report| report.place.file(store)).filter(|&other| other != file),
    );
    files.dedup();
    result.outcome.findings.extend(reports.into_iter().map(|report| resolver.report(plan, report)));
    for file in files.into_iter().chain([file]).filter(|file| file.role(store).is_checked()) {
        let Outcome { findings, directives, generated, .. } = &mut result.outcome;
        directives.extend(Directive::all_in(file.path(store), file.text(db)));
        if (!findings.is_empty() || !directives.is_empty())
            && internal::file(&Cx::new(db, file), file).is_generated()
        {
            generated.push(file.path(store).to_owned());
        }
    }
    result
}

/// Turns places into lines and columns.
pub(crate) struct Resolver<'db> {
    db: &'db dyn EngineDb,
    locator: Locator<'db>,
    lines: FxHashMap<FileId, (LineIndex, LineDirectives)>,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn EngineDb) -> Self {
        Self { db, locator: Locator::new(db), lines: FxHashMap::default() }
    }

    pub(crate) fn range(&mut self, place: Place) -> Range {
        let ((file, span), store) = (self.locator.locate(place), self.db.store());
        let (lines, directives) = self.lines.entry(file).or_insert_with(|| {
            let text = file.text(self.db);
            (
                LineIndex::new(text),
                LineDirectives::new(if file.role(store).is_checked() { text } else { &[] }),
            )
        });
        let path = file.path(store);
        let restated = directives.restate(lines, span.start()).map(|(name, at)| RestatedPosition {
            file: RestatedPosition::resolve(path, name),
            written: name.to_owned(),
            line: at.line,
            column: Some(at.column).filter(|&column| column > 0),
        });
        Range { restated, ..Range::new(path, lines, span) }
    }

    fn related(&mut self, related: &[(Place, String)]) -> Vec<Related> {
        related
            .iter()
            .map(|(place, message)| Related { range: self.range(*place), message: message.clone() })
            .collect()
    }

    pub(crate) fn type_error(&mut self, error: &TypeError) -> Finding {
        let finding =
            Finding::error(error.code.name(), self.range(error.place), error.message.clone());
        Finding {
            related: self.related(&error.related),
            is_failure: error.code == ErrorCode::Internal,
            ..finding
        }
    }

    pub(super) fn report(&mut self, plan: &Plan, report: &Report) -> Finding {
        let analyzer = &plan.members[report.analyzer].analyzer;
        let fixes = report.fixes.iter().map(|fix| SuggestedFix {
            title: fix.title.clone(),
            edits: fix.edits.iter().map(|edit| self.edit(edit)).collect(),
        });
        Finding {
            fixes: fixes.collect(),
            analyzer: analyzer.name().to_owned(),
            category: report.category.clone(),
            severity: report.severity,
            range: self.range(report.place),
            message: report.message.clone(),
            url: report.url.clone().or(analyzer.url().map(str::to_owned)),
            related: self.related(&report.related),
            is_failure: report.is_failure,
            is_beyond_peer: report.is_beyond_peer,
            has_path: report.has_path,
            targets: Vec::new(),
        }
    }

    /// New lines in a fix end as the file's first line does.
    fn edit(&mut self, (place, text): &(Place, String)) -> Edit {
        let source = place.file(self.db.store()).text(self.db);
        let is_crlf =
            memchr::memchr(b'\n', source).is_some_and(|end| source[..end].ends_with(b"\r"));
        Edit {
            range: self.range(*place),
            text: if is_crlf {
                text.replace("\r\n", "\n").replace('\n', "\r\n")
            } else {
                text.clone()
            },
        }
    }
}
