//! What an analyzer's function can do besides looking at its argument.
//!
//! Misuse, and the failure of an analyzer that this one requires, end the function by unwinding.
//! The engine catches that and reports it, so authors need handle neither.

use std::any::{Any, TypeId, type_name};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use gosift_types::internal::{self, Cx, FileId, contain_panic};
use gosift_types::{Declaration, File, Location, Node, Object, ObjectKey, Package, Predeclared};
use rustc_hash::FxHashMap;

use super::Plan;
use super::shared::Results;
use super::{
    AnyFact, Fact, FactSource, Flag, FlagValue, Queries, Report, Shared, Subject, Summary,
};
use crate::Severity;

/// The facts that a package function has exported, by the number of their type.
pub(crate) type Exports = FxHashMap<(usize, Subject), AnyFact>;

pub(crate) const SKIPPED_BECAUSE: &str = "was skipped, because ";

/// Stands for the analyzer in an embedder's pass, which may read what any analyzer owns.
pub(crate) const INSPECTOR: usize = usize::MAX;

/// Unwinds out of an analyzer that cannot go on, with the reason.
enum Skipped {
    Failed(String),
    BecauseOf(String),
}

/// One run of an analyzer's function: the way to report, and to read flags, results and facts.
pub struct Pass<'a> {
    db: &'a dyn Queries,
    cx: &'a Cx<'a>,
    plan: &'a Plan,
    file: FileId,
    /// The analyzer whose function is running.
    analyzer: usize,
    results: Results<'a>,
    pub(crate) reports: Vec<Report>,
    /// Only a package function has any.
    pub(crate) exports: Option<Exports>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(db: &'a dyn Queries, cx: &'a Cx<'a>, plan: &'a Plan, file: FileId) -> Self {
        Self {
            db,
            cx,
            plan,
            file,
            analyzer: 0,
            results: Results::default(),
            reports: Vec::new(),
            exports: None,
        }
    }

    /// Runs a function of `analyzer`. The error says why it did not finish, in words that
    /// follow the analyzer's name.
    #[inline]
    pub(crate) fn run<R>(
        &mut self,
        analyzer: usize,
        work: impl FnOnce(&mut Self) -> R,
    ) -> Result<R, String> {
        let outer = std::mem::replace(&mut self.analyzer, analyzer);
        let clock = self.plan.clocks.get(analyzer);
        let timing = clock.map(|clock| (clock, Instant::now(), self.db.time_spent().get()));
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        if let Some((clock, started, before)) = timing {
            // What other analyzers did for this one is on their clocks.
            let now = before + started.elapsed().as_nanos() as u64;
            clock.fetch_add(
                now.saturating_sub(self.db.time_spent().replace(now)),
                Ordering::Relaxed,
            );
        }
        self.analyzer = outer;
        outcome.map_err(|payload| match payload.downcast::<Skipped>().map(|skipped| *skipped) {
            Ok(Skipped::Failed(reason)) => format!("failed: {reason}"),
            Ok(Skipped::BecauseOf(cause)) => format!("{SKIPPED_BECAUSE}{cause}"),
            Err(payload) => format!(
                "panicked: {}",
                contain_panic(|| resume_unwind(payload)).err().unwrap_or_default()
            ),
        })
    }

    fn sees(&self, owner: usize) -> bool {
        self.analyzer == INSPECTOR || self.plan.sees(self.analyzer, owner)
    }

    /// The file being analysed. In a package function, it is the package's last.
    pub fn file(&self) -> File<'a> {
        internal::file(self.cx, self.file)
    }

    /// The package being analysed.
    pub fn package(&self) -> Package<'a> {
        self.file().package()
    }

    /// A source of predeclared and constructed types.
    pub fn types(&self) -> Predeclared<'a> {
        self.package().types()
    }

    /// Reports a finding, and returns it for adding a fix or other detail. What is reported while
    /// a fact or result is being computed is dropped.
    pub fn report(&mut self, at: impl Into<Location>, message: impl Into<String>) -> &mut Report {
        let member = self.plan.members.get(self.analyzer);
        let severity = member.map_or(Severity::Warning, |member| member.analyzer.severity);
        self.reports.push_mut(Report::new(
            self.analyzer,
            internal::place(at.into()),
            severity,
            message.into(),
        ))
    }

    /// Gives up. The failure is reported with the analyzer's name, and those that require it are
    /// skipped here.
    pub fn fail(&self, reason: impl Into<String>) -> ! {
        resume_unwind(Box::new(Skipped::Failed(reason.into())))
    }

    /// The value of one of the analyzer's flags.
    pub fn flag<T: FlagValue>(&self, flag: &Flag<T>) -> &'a T {
        let Some(member) = self.plan.members.get(self.analyzer) else {
            self.fail("only an analyzer has flags")
        };
        member.flag(flag).unwrap_or_else(|| {
            self.fail(format!("it reads the flag {:?} without declaring it", flag.name))
        })
    }

    /// The result `R` for a node. The analyzer must provide it or require one that does.
    pub fn result<R: Shared>(&mut self, node: Node<'a>) -> Rc<R::Output<'a>> {
        let provider = self
            .plan
            .providers
            .get(&TypeId::of::<R>())
            .copied()
            .filter(|&provider| self.sees(provider));
        let Some(provider) = provider else {
            self.fail(format!(
                "it reads the result {} without requiring its provider",
                type_name::<R>()
            ))
        };
        let outcome = self.results.get::<R>(node).unwrap_or_else(|| {
            let endless = format!("failed: the result {} depends on itself", type_name::<R>());
            self.results.insert::<R>(node, Err(endless));
            let reported = self.reports.len();
            let outcome = self.run(provider, |pass| Rc::new(R::compute(pass, node)));
            self.reports.truncate(reported);
            self.results.insert::<R>(node, outcome.clone());
            outcome
        });
        outcome.unwrap_or_else(|why| {
            resume_unwind(Box::new(Skipped::BecauseOf(format!(
                "{} {why}",
                self.plan.name(provider)
            ))))
        })
    }

    /// The summary `S` of a declaration. The analyzer must make it or require one that does.
    pub fn summary<S: Summary>(&self, declaration: Declaration<'_>) -> &'a S {
        let known = self
            .plan
            .summaries
            .iter()
            .position(|(owner, summary)| summary.id == TypeId::of::<S>() && self.sees(*owner));
        let found = known.and_then(|number| {
            match self.db.summary(number, internal::declaration_id(declaration)) {
                Ok(summary) => (&**summary as &dyn Any).downcast_ref(),
                Err(cause) => resume_unwind(Box::new(Skipped::BecauseOf(cause.clone()))),
            }
        });
        found.unwrap_or_else(|| {
            self.fail(format!(
                "it reads the summary {} without requiring its maker",
                type_name::<S>()
            ))
        })
    }

    /// The fact `F` about an object of any package. The analyzer must own the fact type or require
    /// the one that does.
    pub fn fact<F: Fact>(&self, object: Object<'_>) -> Option<F> {
        let fact = self.fact_type::<F>();
        if matches!(self.plan.facts[fact].1.source, FactSource::Package(_)) {
            self.fail(format!("it asks an object for {}, a fact about packages", type_name::<F>()));
        }
        self.object_fact(fact, object)?.get()
    }

    pub(crate) fn object_fact(&self, fact: usize, object: Object<'_>) -> Option<AnyFact> {
        if !self.fact_applies(fact, object) {
            return None;
        }
        self.read(fact, Subject::Object(ObjectKey::of(object)?), object.package()?)
    }

    pub(crate) fn fact_applies(&self, fact: usize, object: Object<'_>) -> bool {
        match &self.plan.facts[fact].1.source {
            FactSource::Object(applies, _) => applies(object),
            FactSource::Package(_) => false,
            FactSource::Exported => true,
        }
    }

    /// The fact `F` about a package.
    pub fn package_fact<F: Fact>(&self, package: Package<'_>) -> Option<F> {
        let fact = self.fact_type::<F>();
        if matches!(self.plan.facts[fact].1.source, FactSource::Object(..)) {
            self.fail(format!("it asks a package for {}, a fact about objects", type_name::<F>()));
        }
        self.any_package_fact(fact, package)?.get()
    }

    pub(crate) fn any_package_fact(&self, fact: usize, package: Package<'_>) -> Option<AnyFact> {
        if matches!(self.plan.facts[fact].1.source, FactSource::Object(..)) {
            return None;
        }
        self.read(fact, Subject::of_package(package), package)
    }

    /// The facts `F` about this package and all that it depends on, sorted by path.
    pub fn all_package_facts<F: Fact>(&self) -> Vec<(Package<'a>, F)> {
        self.packages_in_reach()
            .into_iter()
            .filter_map(|package| Some((package, self.package_fact(package)?)))
            .collect()
    }

    /// The facts `F` about a package's members, and about their methods and fields.
    pub fn object_facts<F: Fact>(&self, package: Package<'a>) -> Vec<(Object<'a>, F)> {
        let objects = package.members().into_iter().flat_map(internal::with_parts);
        objects.filter_map(|object| Some((object, self.fact(object)?))).collect()
    }

    /// The [`object_facts`](Self::object_facts) of this package and all that it depends on. For a
    /// derived fact, that derives it for every object to which it applies.
    pub fn all_object_facts<F: Fact>(&self) -> Vec<(Object<'a>, F)> {
        self.packages_in_reach().into_iter().flat_map(|one| self.object_facts(one)).collect()
    }

    fn packages_in_reach(&self) -> Vec<Package<'a>> {
        let mut packages = self.package().dependencies();
        packages.push(self.package());
        packages.sort_by_key(|package| package.path());
        packages.dedup();
        packages
    }

    /// In a package function, states a fact about an object of that package.
    pub fn export_fact<F: Fact>(&mut self, object: Object<'_>, fact: F) {
        match ObjectKey::of(object).filter(|_| {
            object.package().is_some_and(|package| package.path() == self.package().path())
        }) {
            Some(id) => self.export(Subject::Object(id), fact),
            None => self.fail(format!(
                "it exports a fact about {}, which is not of package {}",
                object.full_name(),
                self.package().path()
            )),
        }
    }

    /// In a package function, states a fact about that package.
    pub fn export_package_fact<F: Fact>(&mut self, fact: F) {
        self.export(Subject::of_package(self.package()), fact);
    }

    fn export<F: Fact>(&mut self, subject: Subject, fact: F) {
        let number = self.fact_type::<F>();
        if !self.is_own_export(number) {
            self.fail(format!(
                "it exports the fact {} without declaring that it does",
                type_name::<F>()
            ));
        }
        match &mut self.exports {
            Some(exports) => drop(exports.insert((number, subject), AnyFact::new(fact))),
            None => self.fail("only a package function can export facts"),
        }
    }

    fn is_own_export(&self, fact: usize) -> bool {
        let (owner, fact) = &self.plan.facts[fact];
        *owner == self.analyzer && matches!(fact.source, FactSource::Exported)
    }

    fn fact_type<F: Fact>(&self) -> usize {
        let known = self
            .plan
            .facts
            .iter()
            .position(|(owner, fact)| fact.id == TypeId::of::<F>() && self.sees(*owner));
        known.unwrap_or_else(|| {
            self.fail(format!(
                "it uses the fact {} without declaring it or requiring its owner",
                type_name::<F>()
            ))
        })
    }

    fn read(&self, fact: usize, subject: Subject, about: Package<'_>) -> Option<AnyFact> {
        match &self.exports {
            Some(exports) if self.is_own_export(fact) && about.path() == self.package().path() => {
                exports.get(&(fact, subject)).cloned()
            }
            _ => self
                .db
                .fact(fact, subject)
                .unwrap_or_else(|cause| resume_unwind(Box::new(Skipped::BecauseOf(cause)))),
        }
    }
}
