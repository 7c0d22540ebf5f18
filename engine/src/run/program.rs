//! Running the functions for the program and for `go.mod`, and giving their reports positions.
//!
//! They run outside any query, on plain data.

use std::path::{Path, PathBuf};

use gosift_syntax::Span;
use gosift_syntax::internal::LineIndex;
use gosift_types::internal::{
    self, Cx, Db, DeclId, FileId, ItemKey, Place, contain_panic, file_names,
};
use rustc_hash::FxHashMap;

use super::{Database, Outcome, Resolver};
use crate::analysis::{Member, Spot};
use crate::index::part::ItemId;
use crate::index::{Item, Program, Site};
use crate::workspace::Workspace;
use crate::{
    Analyzer, Finding, ModuleFile, ProgramLocation, ProgramPass, ProgramReport, Range, Related,
    Severity, Suite,
};

/// What the functions for the program say about one package.
#[derive(Default)]
pub(crate) struct ProgramFindings {
    pub(crate) findings: Vec<Finding>,
    /// Those of their files that are generated.
    pub(crate) generated: Vec<PathBuf>,
}

/// The finished pass, or why the analyzer did not get through.
pub(crate) fn run_on_program<'a>(
    member: &'a Member,
    program: &'a Program,
    questioned: Option<Item<'a>>,
) -> Result<ProgramPass<'a>, String> {
    let name = member.analyzer.name();
    if let Some((_, why)) = program.failure() {
        return Err(format!("on the program, analyzer {name} was skipped, because {why}"));
    }
    let mut pass = ProgramPass::new(member, questioned);
    contain_panic(|| member.analyzer.on_programs.iter().for_each(|run| run(&mut pass, program)))
        .map_err(|why| format!("on the program, analyzer {name} panicked: {why}"))?;
    Ok(pass)
}

/// What is reported in the wanted `go.mod` files, each with a selected package of its module.
pub(crate) fn module_findings(
    db: &Database,
    workspace: &Workspace,
    suite: &Suite,
    is_wanted: impl Fn(&Path) -> bool,
) -> Vec<(usize, Outcome)> {
    let mut outcomes = Vec::new();
    for (module, path, text) in workspace.module_files.iter().filter(|it| is_wanted(&it.1)) {
        let is_own = |&&root: &&usize| {
            workspace.packages[root].about.module.as_ref().is_some_and(|it| it.path == *module)
        };
        let Some(&package) = workspace.roots.iter().find(is_own) else { continue };
        let (file, mut placer) =
            (ModuleFile { path, text: text.bytes() }, Placer::new(db, workspace));
        let mut findings = Vec::new();
        for member in suite.members.iter().filter(|member| member.enabled) {
            let (analyzer, mut pass) = (&member.analyzer, ProgramPass::new(member, None));
            match contain_panic(|| {
                analyzer.on_module_files.iter().for_each(|run| run(&mut pass, file))
            }) {
                Ok(()) => findings
                    .extend(pass.reports.iter().filter_map(|it| placer.finding(analyzer, it))),
                Err(why) => {
                    let why = format!("on go.mod, analyzer {} panicked: {why}", analyzer.name());
                    findings.push(Placer::failure(analyzer, path, why));
                }
            }
        }
        findings.sort();
        outcomes.push((package, Outcome { findings, ..Outcome::default() }));
    }
    outcomes
}

/// Finds the declarations and positions of items.
pub(crate) struct Placer<'a> {
    db: &'a Database,
    workspace: &'a Workspace,
    pub(crate) resolver: Resolver<'a>,
    names: FxHashMap<FileId, FxHashMap<ItemId, DeclId>>,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(db: &'a Database, workspace: &'a Workspace) -> Self {
        Self { db, workspace, resolver: Resolver::new(db), names: FxHashMap::default() }
    }

    /// The name that an item has, or is a member of.
    pub(crate) fn declaration(&mut self, site: &Site) -> Option<DeclId> {
        let (db, store) = (self.db, self.db.store());
        let package = self.workspace.with_key(&site.package)?;
        let entry = self.workspace.packages[package].files.get(site.file as usize)?;
        let file = entry.id(store, self.workspace.package_id(store, package));
        let with_id = |decl| (ItemId::of_key(ItemKey::of_declaration(decl), store), decl);
        // Of two declarations of one name, the index has the first.
        let names = || file_names(db, file).into_iter().rev().map(with_id).collect();
        self.names.entry(file).or_insert_with(names).get(&site.declaration).copied()
    }

    pub(crate) fn range_of(&mut self, site: &Site) -> Option<Range> {
        let decl = self.declaration(site)?;
        let place = site.member.map_or(Place::Name(decl), |ordinal| Place::Member(decl, ordinal));
        Some(self.resolver.range(place))
    }

    fn range(&mut self, location: &ProgramLocation) -> Option<Range> {
        match &location.0 {
            Spot::Item(site) => self.range_of(site),
            Spot::Bytes(path, start, end) => {
                let lines = LineIndex::new(self.workspace.text(path)?.bytes());
                Some(Range::new(path, &lines, Span::new(*start, *end)))
            }
        }
    }

    pub(crate) fn related(&mut self, places: &[(ProgramLocation, String)]) -> Vec<Related> {
        let related = |(location, message): &(_, String)| {
            Some(Related { range: self.range(location)?, message: message.clone() })
        };
        places.iter().filter_map(related).collect()
    }

    fn finding(&mut self, analyzer: &Analyzer, report: &ProgramReport) -> Option<Finding> {
        Some(Finding {
            analyzer: analyzer.name().to_owned(),
            category: report.category.clone(),
            severity: analyzer.severity,
            url: analyzer.url().map(str::to_owned),
            related: self.related(&report.related),
            ..Finding::error("", self.range(&report.location)?, report.message.clone())
        })
    }

    /// Takes the reports on one package, each with the index of its analyzer.
    pub(crate) fn findings(
        &mut self,
        suite: &Suite,
        package: usize,
        reports: &[(usize, ProgramReport)],
    ) -> ProgramFindings {
        let is_standard = self.workspace.packages[package].about.is_standard;
        let finding = |(analyzer, report): &(usize, _)| {
            let Member { analyzer, named, .. } = &suite.members[*analyzer];
            let is_spared = is_standard && analyzer.spares_standard && !named;
            self.finding(analyzer, report).filter(|_| !is_spared)
        };
        let findings = Vec::from_iter(reports.iter().filter_map(finding));
        let is_generated =
            |&&file: &&FileId| internal::file(&Cx::new(self.db, file), file).is_generated();
        let generated = self.names.keys().filter(is_generated);
        let generated = generated.map(|file| file.path(self.db.store()).to_owned()).collect();
        ProgramFindings { findings, generated }
    }

    pub(crate) fn failure(analyzer: &Analyzer, file: &Path, message: String) -> Finding {
        Finding {
            analyzer: analyzer.name().to_owned(),
            category: None,
            severity: Severity::Error,
            is_failure: true,
            ..Finding::problem("", file, &[], Span::default(), &message)
        }
    }
}
