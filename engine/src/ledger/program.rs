//! The joined index and what analyzers say about it, each kept while what it was made from stands.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use gosift_types::Digest;
use rustc_hash::FxHashMap;

use super::intermediates::Intermediates;
use crate::analysis::Spot;
use crate::index::Program;
use crate::index::part::{Part, hash_of};
use crate::policy::Filter;
use crate::run::{Placer, ProgramFindings, Runtime, Workers, run_on_program};
use crate::workspace::{Keys, Workspace};
use crate::{Finding, ProgramLocation, ProgramReport};

#[derive(Default)]
pub(super) struct WholeProgram {
    intermediates: Intermediates,
    program: Option<Program>,
    /// With the digest of the analyzers' settings.
    verdict: Option<(Digest, Verdict)>,
    /// By the key of their package, with a hash of all that they were made from.
    placed: FxHashMap<Arc<str>, (u64, ProgramFindings)>,
}

#[derive(Default)]
struct Verdict {
    /// By the key of their package.
    reports: BTreeMap<Arc<str>, PackageReports>,
    /// Each with the index of its analyzer.
    failures: Vec<(usize, String)>,
}

#[derive(Default)]
struct PackageReports {
    reports: Vec<(usize, ProgramReport)>,
    hash: u64,
    /// The keys of the packages in which they have places.
    involved: BTreeSet<Arc<str>>,
}

fn package_of(location: &ProgramLocation) -> Option<&Arc<str>> {
    if let Spot::Item(site) = &location.0 { Some(&site.package) } else { None }
}

impl WholeProgram {
    /// Takes the parts of all selected packages.
    pub(super) fn join(
        &mut self,
        workers: &Workers<'_>,
        keys: Option<&Keys>,
        mut parts: Vec<Arc<Part>>,
    ) -> Program {
        let between = self.intermediates.parts(workers, keys);
        let unselected = between.iter().map(|part| Arc::clone(part.key())).collect();
        parts.extend(between);
        parts.sort_by(|a, b| a.key().cmp(b.key()));
        self.program.take_if(|program| !program.is_joined_from(&parts, &unselected));
        let join = || {
            workers.runtime.note_run("join_program", "");
            self.verdict = None;
            Program::join(parts, unselected)
        };
        self.program.get_or_insert_with(join).clone()
    }

    /// Brings the findings up to date with the program that was joined last.
    pub(super) fn analyze(&mut self, workers: &Workers<'_>, filter: &Filter) {
        let (Some(program), workspace) = (&self.program, workers.workspace) else { return };
        self.verdict.take_if(|(settings, _)| *settings != filter.settings());
        let run = || (filter.settings(), Verdict::of(workers.runtime, filter, program));
        let (_, verdict) = self.verdict.get_or_insert_with(run);
        self.placed.retain(|key, _| verdict.reports.contains_key(key));
        let mut stale = Vec::new();
        for (key, own) in &verdict.reports {
            let packages = own.involved.iter().filter_map(|key| workspace.with_key(key));
            let sources = Vec::from_iter(packages.map(|at| workspace.packages[at].digest.get()));
            let stamp = hash_of((own.hash, sources, filter.number()));
            if self.placed.get(key).is_none_or(|(known, _)| *known != stamp) {
                let package = workspace.with_key(key).filter(|&at| workspace.packages[at].is_root);
                stale.extend(package.map(|package| (key, package, stamp, own)));
            }
        }
        let placed = workers.map(&stale, |worker, &(key, package, stamp, own)| {
            let mut placer = Placer::new(&worker.db, workspace);
            (Arc::clone(key), (stamp, placer.findings(filter.running(), package, &own.reports)))
        });
        self.placed.extend(placed);
    }

    /// The findings in a package, with a number that changes when they do.
    pub(super) fn findings_in(&self, key: &str) -> Option<&(u64, ProgramFindings)> {
        self.placed.get(key)
    }

    /// They are shown at the first selected file.
    pub(super) fn failures(&self, workspace: &Workspace, filter: &Filter) -> Vec<Finding> {
        let files = workspace.roots.iter().flat_map(|&root| &workspace.packages[root].files);
        let failures = self.verdict.iter().flat_map(|(_, verdict)| &verdict.failures);
        let finding = |(analyzer, why): &(usize, String)| {
            let analyzer = &filter.running().members[*analyzer].analyzer;
            Some(Placer::failure(analyzer, &files.clone().next()?.path, why.clone()))
        };
        failures.filter_map(finding).collect()
    }

    /// For a suite that has no function for the program.
    pub(super) fn forget_findings(&mut self) {
        self.verdict = None;
        self.placed.clear();
    }
}

impl Verdict {
    fn of(runtime: &Runtime, filter: &Filter, program: &Program) -> Self {
        let mut verdict = Self::default();
        let members = filter.running().members.iter().enumerate();
        for (index, member) in
            members.filter(|(_, it)| it.enabled && !it.analyzer.on_programs.is_empty())
        {
            let (name, started) = (member.analyzer.name(), Instant::now());
            runtime.note_run("analyze_program", name);
            match run_on_program(member, program, None) {
                Ok(pass) => pass.reports.into_iter().for_each(|report| verdict.add(index, report)),
                Err(why) => verdict.failures.push((index, why)),
            }
            if runtime.options.measures {
                let spent = started.elapsed().as_nanos() as u64;
                runtime.meter.clock(name).fetch_add(spent, Ordering::Relaxed);
            }
        }
        verdict.reports.values_mut().for_each(|own| own.hash = hash_of(&own.reports));
        verdict
    }

    fn add(&mut self, analyzer: usize, report: ProgramReport) {
        let Some(package) = package_of(&report.location) else { return };
        let own = self.reports.entry(Arc::clone(package)).or_default();
        let related = report.related.iter().filter_map(|(location, _)| package_of(location));
        own.involved.extend(related.chain([package]).cloned());
        own.reports.push((analyzer, report));
    }
}
