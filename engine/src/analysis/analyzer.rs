//! An analyzer: what it is called, what it needs, and when its functions run.

use std::any::{TypeId, type_name};
use std::borrow::Cow;
use std::sync::Arc;

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{NodeKind, TreeNode};
use gosift_types::{Declaration, Digest, File, Node, Object, Package};

use super::code::Code;
use super::{
    AnyFact, Applies, Fact, FactSource, FactType, Flag, FlagInfo, FlagValue, ModuleFile, Pass,
    ProgramPass, Severity, Shared, Summary, SummaryType,
};
use crate::ast::{self, CallExpr};
use crate::index::Program;

/// The group of every analyzer, those [outside `all`](Analyzer::outside_all) included.
pub(crate) const EVERYTHING: &str = "everything";

pub(crate) type NodeHandler = Arc<dyn for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync>;
pub(crate) type FileHandler = Arc<dyn for<'a> Fn(&mut Pass<'a>, File<'a>) + Send + Sync>;
pub(crate) type PackageHandler = Arc<dyn for<'a> Fn(&mut Pass<'a>, Package<'a>) + Send + Sync>;
pub(crate) type WorkspaceHandler = Arc<dyn for<'a> Fn(&mut Pass<'a>, &[File<'a>]) + Send + Sync>;
pub(crate) type ProgramHandler =
    Arc<dyn for<'a> Fn(&mut ProgramPass<'a>, &'a Program) + Send + Sync>;
pub(crate) type ModuleHandler =
    Arc<dyn for<'a> Fn(&mut ProgramPass<'a>, ModuleFile<'a>) + Send + Sync>;
pub(crate) type Filter = Arc<dyn for<'a> Fn(Node<'a>) -> bool + Send + Sync>;
pub(crate) type Maker = Arc<dyn Fn() -> Analyzer + Send + Sync>;
pub(crate) type Setup = Arc<dyn Fn(Analyzer) -> Analyzer + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Trigger {
    Kinds(Vec<NodeKind>, Option<Filter>),
    Operator(NodeKind, TokenKind),
    Identifiers(Vec<String>),
    /// The full names of callees.
    Calls(Vec<String>),
    Root,
}

/// A check: its name and documentation, and functions that run at the nodes, declarations, files
/// or packages that it asks for.
///
/// The narrower the scope, the less runs again after an edit. Functions given to
/// [`on_declaration`](Self::on_declaration) and to the `on_` methods for nodes run again only for
/// a declaration that changed, or one that read something that did. They must depend on nothing
/// but their arguments: the engine cannot see clocks, files or shared state. Of a file's path only
/// the name may matter, since checkouts share a [cache](crate::Cache).
#[derive(Clone)]
#[must_use]
pub struct Analyzer {
    pub(crate) name: Cow<'static, str>,
    pub(crate) doc: Cow<'static, str>,
    pub(crate) alias: Option<Cow<'static, str>>,
    pub(crate) yields_to: Vec<Cow<'static, str>>,
    pub(crate) url: Option<Cow<'static, str>>,
    pub(crate) groups: Vec<Cow<'static, str>>,
    pub(crate) is_default: bool,
    pub(crate) is_outside_all: bool,
    pub(crate) severity: Severity,
    pub(crate) despite_errors: bool,
    pub(crate) spares_standard: bool,
    pub(crate) reads_directives: bool,
    pub(crate) judges_directives: bool,
    pub(crate) needs_all_targets: bool,
    pub(crate) allows_hyphens: bool,
    pub(crate) fingerprint: Option<Digest>,
    pub(crate) code: Code,
    pub(crate) flags: Vec<FlagInfo>,
    pub(crate) requires: Vec<Maker>,
    pub(crate) facts: Vec<FactType>,
    pub(crate) results: Vec<(TypeId, &'static str)>,
    pub(crate) summaries: Vec<SummaryType>,
    pub(crate) on_nodes: Vec<(Trigger, NodeHandler)>,
    pub(crate) setups: Vec<Setup>,
    pub(crate) on_files: Vec<FileHandler>,
    pub(crate) on_other_files: Vec<FileHandler>,
    pub(crate) on_packages: Vec<PackageHandler>,
    pub(crate) on_workspaces: Vec<WorkspaceHandler>,
    pub(crate) on_programs: Vec<ProgramHandler>,
    pub(crate) on_module_files: Vec<ModuleHandler>,
}

macro_rules! on_kind {
    ($($view:ident $method:ident,)*) => {$(
        #[doc = concat!("Runs `run` at each [`", stringify!($view), "`](ast::", stringify!($view), ") of a declaration.")]
        pub fn $method(self, run: impl for<'a> Fn(&mut Pass<'a>, ast::$view<'a>) + Send + Sync + 'static) -> Self {
            self.on_nodes(&[NodeKind::$view], move |pass, node| node.cast().into_iter().for_each(|view| run(pass, view)))
        }
    )*};
}

impl Analyzer {
    /// `name` is an identifier. `doc` is Markdown whose first paragraph is a summary.
    pub fn new(name: impl Into<Cow<'static, str>>, doc: impl Into<Cow<'static, str>>) -> Self {
        Self {
            name: name.into(),
            doc: doc.into(),
            alias: None,
            yields_to: Vec::new(),
            url: None,
            groups: Vec::new(),
            is_default: true,
            is_outside_all: false,
            severity: Severity::Warning,
            despite_errors: false,
            spares_standard: false,
            reads_directives: false,
            judges_directives: false,
            needs_all_targets: false,
            allows_hyphens: false,
            fingerprint: None,
            code: Code::default(),
            flags: Vec::new(),
            requires: Vec::new(),
            facts: Vec::new(),
            results: Vec::new(),
            on_nodes: Vec::new(),
            setups: Vec::new(),
            on_files: Vec::new(),
            on_other_files: Vec::new(),
            on_packages: Vec::new(),
            on_workspaces: Vec::new(),
            on_programs: Vec::new(),
            on_module_files: Vec::new(),
            summaries: Vec::new(),
        }
    }

    /// Lets hyphens join the words of its name, as in `no-sleep`.
    pub fn allow_hyphens(mut self) -> Self {
        self.allows_hyphens = true;
        self
    }

    /// Says what its functions depend on besides the program and its flags, such as the text of a
    /// file that it was made from. No cache then serves findings that were made with other bytes.
    /// Each call adds to the earlier ones.
    pub fn with_fingerprint(mut self, bytes: impl AsRef<[u8]>) -> Self {
        let added = Digest::of(bytes.as_ref());
        self.fingerprint = Some(match self.fingerprint {
            Some(earlier) => Digest::of(&[*earlier.as_bytes(), *added.as_bytes()].concat()),
            None => added,
        });
        self
    }

    /// Gives it a second name by which users can select it: a readable one beside a code.
    pub fn with_alias(mut self, alias: impl Into<Cow<'static, str>>) -> Self {
        self.alias = Some(alias.into());
        self
    }

    /// Says that the analyzer with this name finds some of the same mistakes. Where both report
    /// on one line, this one's finding is left out, unless both were
    /// [enabled](super::Suite::enable) by their own names.
    pub fn yields_to(mut self, other: impl Into<Cow<'static, str>>) -> Self {
        self.yields_to.push(other.into());
        self
    }

    /// Links its findings to further documentation.
    pub fn with_url(mut self, url: impl Into<Cow<'static, str>>) -> Self {
        self.url = Some(url.into());
        self
    }

    /// Sets the severity of its findings, which is otherwise a warning.
    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    /// Gives it a flag, which [`Pass::flag`] reads.
    pub fn with_flag<T: FlagValue>(mut self, flag: &Flag<T>) -> Self {
        self.code.add_data((TypeId::of::<T>(), &flag.name));
        self.flags.push(flag.info());
        self
    }

    /// Makes it a member of a group that users can select by name.
    pub fn in_group(mut self, group: impl Into<Cow<'static, str>>) -> Self {
        self.groups.push(group.into());
        self
    }

    /// Makes it run only when it is asked for.
    pub fn opt_in(mut self) -> Self {
        self.is_default = false;
        self
    }

    /// Makes it opt-in, and keeps it from joining a choice that was made without it: `all` does not
    /// enable it, nor does a glob or group that has an analyzer of `all`. The group `everything` does.
    pub fn outside_all(mut self) -> Self {
        self.is_outside_all = true;
        self.opt_in()
    }

    /// Keeps it quiet in the [toolchain's own packages](Package::is_standard), unless it is
    /// [enabled](super::Suite::enable) by its exact name.
    pub fn spares_standard_packages(mut self) -> Self {
        self.spares_standard = true;
        self
    }

    /// Says that it obeys `//lint:ignore` itself, so one that names it is never called unused.
    pub fn reads_directives(mut self) -> Self {
        self.reads_directives = true;
        self
    }

    /// Says that its findings are about directives, so only one that names it suppresses them.
    pub fn judges_directives(mut self) -> Self {
        self.judges_directives = true;
        self
    }

    /// Says that it reports what is unused or needless, which another target may need. With several
    /// [targets](crate::load::Loader::targets), a finding then holds only if all those that build
    /// its file have it.
    pub fn needs_all_targets(mut self) -> Self {
        self.needs_all_targets = true;
        self
    }

    /// Lets it run on declarations that have syntax or type errors.
    pub fn despite_errors(mut self) -> Self {
        self.despite_errors = true;
        self
    }

    /// Lets it read the results and facts of another analyzer, and of those that that one requires.
    pub fn requires(mut self, other: fn() -> Analyzer) -> Self {
        self.requires.push(Arc::new(other));
        self
    }

    /// Like [`requires`](Self::requires), for an analyzer that was made at run time.
    pub fn requires_analyzer(mut self, other: Analyzer) -> Self {
        self.requires.push(Arc::new(move || other.clone()));
        self
    }

    /// Offers the result `R` to the analyzers that require this one.
    pub fn provides<R: Shared>(mut self) -> Self {
        self.code.add_data(TypeId::of::<R>());
        self.results.push((TypeId::of::<R>(), type_name::<R>()));
        self
    }

    /// Makes the summary `S` of each declaration, for itself and the analyzers that require it.
    pub fn summarizes<S: Summary>(mut self) -> Self {
        self.code.add_data(TypeId::of::<S>());
        self.summaries.push(SummaryType::of::<S>());
        self
    }

    /// Like [`summarizes`](Self::summarizes), and keeps the summaries in the disk cache. Without that,
    /// a new process must check every body of a package in which anything has changed.
    pub fn summarizes_and_stores<S: Summary + gosift_types::Storable>(mut self) -> Self {
        self.summaries.push(SummaryType::stored::<S>());
        self
    }

    /// Says how to derive the fact `F` about an object, in any package, when someone asks for it.
    ///
    /// `applies` is a cheap test that spares most objects the derivation, and with it a type
    /// check of their bodies. Where `derive` asks for the same fact round a cycle, it first gets
    /// `None` and runs again until the answers settle; so learning more must never make it
    /// answer less. It runs again only when a fact that it read has changed.
    pub fn derives<F: Fact>(
        mut self,
        applies: for<'a> fn(Object<'a>) -> bool,
        derive: impl for<'a> Fn(&mut Pass<'a>, Object<'a>) -> Option<F> + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data(applies as usize);
        self.with_derivation(Arc::new(applies), derive)
    }

    /// Like [`derives`](Self::derives), with a closure for the cheap test.
    pub fn derives_where<F: Fact>(
        mut self,
        applies: impl for<'a> Fn(Object<'a>) -> bool + Send + Sync + 'static,
        derive: impl for<'a> Fn(&mut Pass<'a>, Object<'a>) -> Option<F> + Send + Sync + 'static,
    ) -> Self {
        let applies = self.code.add_function(applies);
        self.with_derivation(applies, derive)
    }

    fn with_derivation<F: Fact>(
        mut self,
        applies: Applies,
        derive: impl for<'a> Fn(&mut Pass<'a>, Object<'a>) -> Option<F> + Send + Sync + 'static,
    ) -> Self {
        let derive = self.code.add_function(derive);
        self.with_fact::<F>(FactSource::Object(
            applies,
            Arc::new(move |pass, object| derive(pass, object).map(AnyFact::new)),
        ))
    }

    /// Says how to derive the fact `F` about a package when someone asks for it.
    pub fn derives_for_packages<F: Fact>(
        mut self,
        derive: impl for<'a> Fn(&mut Pass<'a>, Package<'a>) -> Option<F> + Send + Sync + 'static,
    ) -> Self {
        let derive = self.code.add_function(derive);
        self.with_fact::<F>(FactSource::Package(Arc::new(move |pass, package| {
            derive(pass, package).map(AnyFact::new)
        })))
    }

    /// Declares that its [package functions](Self::on_package) export facts of type `F`. They
    /// then also run on each dependency about which someone asks.
    pub fn exports<F: Fact>(self) -> Self {
        self.with_fact::<F>(FactSource::Exported)
    }

    fn with_fact<F: Fact>(mut self, source: FactSource) -> Self {
        self.code.add_data(TypeId::of::<F>());
        self.facts.push(FactType {
            id: TypeId::of::<F>(),
            name: type_name::<F>(),
            source,
            from_json: AnyFact::from_json::<F>,
        });
        self
    }

    /// Runs `run` at each node of one of these kinds, in source order.
    pub fn on_nodes(
        self,
        kinds: &[NodeKind],
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.on(Trigger::Kinds(kinds.to_vec(), None), run)
    }

    /// Like [`on_nodes`](Self::on_nodes), for the nodes that pass `filter`. For an analyzer that
    /// reads facts, this saves keeping a separate result for every declaration.
    pub fn on_nodes_where(
        mut self,
        kinds: &[NodeKind],
        filter: for<'a> fn(Node<'a>) -> bool,
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data(filter as usize);
        self.on(Trigger::Kinds(kinds.to_vec(), Some(Arc::new(filter))), run)
    }

    /// Like [`on_nodes_where`](Self::on_nodes_where), with a closure for the filter.
    pub fn on_nodes_filtered(
        mut self,
        kinds: &[NodeKind],
        filter: impl for<'a> Fn(Node<'a>) -> bool + Send + Sync + 'static,
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        let filter = self.code.add_function(filter);
        self.on(Trigger::Kinds(kinds.to_vec(), Some(filter)), run)
    }

    /// Runs `run` at each node of one kind that has this [operator](TreeNode::operator).
    pub fn on_operator(
        self,
        kind: NodeKind,
        operator: TokenKind,
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.on(Trigger::Operator(kind, operator), run)
    }

    /// Runs `run` at each identifier that is spelled as one of these, selected names included.
    pub fn on_identifiers(
        self,
        names: &[&str],
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.on(Trigger::Identifiers(names.iter().map(|&name| name.to_owned()).collect()), run)
    }

    /// Puts off work that only an analysis needs, such as compiling patterns. When the analyzer is
    /// enabled and a declaration is about to be analysed, `setup` gets a blank analyzer and adds
    /// functions for nodes and declarations, which become this one's. It may be called again.
    pub fn set_up_lazily(
        mut self,
        setup: impl Fn(Analyzer) -> Analyzer + Send + Sync + 'static,
    ) -> Self {
        let setup = self.code.add_function(setup);
        self.setups.push(setup);
        self
    }

    /// Runs `run` at each call of one of these functions or methods, given by their
    /// [full names](Object::full_name).
    pub fn on_calls_to(
        self,
        callees: &[&str],
        run: impl for<'a> Fn(&mut Pass<'a>, CallExpr<'a>) + Send + Sync + 'static,
    ) -> Self {
        let trigger = Trigger::Calls(callees.iter().map(|&name| name.to_owned()).collect());
        self.on(trigger, move |pass, node| {
            if let Some(call) = node.cast() {
                run(pass, call);
            }
        })
    }

    /// Runs `run` once for each function, and each spec at package level.
    pub fn on_declaration(
        self,
        run: impl for<'a> Fn(&mut Pass<'a>, Declaration<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.on(Trigger::Root, move |pass, root| run(pass, root.declaration()))
    }

    fn on(
        mut self,
        trigger: Trigger,
        run: impl for<'a> Fn(&mut Pass<'a>, Node<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data(std::mem::discriminant(&trigger));
        match &trigger {
            Trigger::Kinds(kinds, _) => self.code.add_data(kinds),
            Trigger::Operator(kind, operator) => self.code.add_data((kind, operator)),
            Trigger::Identifiers(names) | Trigger::Calls(names) => self.code.add_data(names),
            Trigger::Root => {}
        }
        let run = self.code.add_function(run);
        self.on_nodes.push((trigger, run));
        self
    }

    /// Runs `run` once for each Go file of the build. It is for comments and raw text.
    pub fn on_file(
        mut self,
        run: impl for<'a> Fn(&mut Pass<'a>, File<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("file");
        self.on_files.push(self.code.add_function(run));
        self
    }

    /// Runs `run` once for each assembly or C file, and each file that the build leaves out.
    pub fn on_other_file(
        mut self,
        run: impl for<'a> Fn(&mut Pass<'a>, File<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("other file");
        self.on_other_files.push(self.code.add_function(run));
        self
    }

    /// Runs `run` once for each package, with its test files if it has any.
    pub fn on_package(
        mut self,
        run: impl for<'a> Fn(&mut Pass<'a>, Package<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("package");
        self.on_packages.push(self.code.add_function(run));
        self
    }

    /// Runs `run` once, on the Go files of all selected packages. Any edit then makes every
    /// package's findings stale, so it should read only [summaries](Self::summarizes). Where the
    /// index tells enough, [`on_program`](Self::on_program) costs far less.
    pub fn on_workspace(
        mut self,
        run: impl for<'a> Fn(&mut Pass<'a>, &[File<'a>]) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("workspace");
        self.on_workspaces.push(self.code.add_function(run));
        self
    }

    /// Runs `run` once, on the [index](crate::index) of all selected packages. It runs again only
    /// when the index changes, and makes no package's findings stale.
    pub fn on_program(
        mut self,
        run: impl for<'a> Fn(&mut ProgramPass<'a>, &'a Program) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("program");
        self.on_programs.push(self.code.add_function(run));
        self
    }

    /// Runs `run` on the `go.mod` of each main module that has a selected package. Its findings are
    /// not kept, so it should be quick.
    pub fn on_module_file(
        mut self,
        run: impl for<'a> Fn(&mut ProgramPass<'a>, ModuleFile<'a>) + Send + Sync + 'static,
    ) -> Self {
        self.code.add_data("module file");
        self.on_module_files.push(self.code.add_function(run));
        self
    }

    /// Whether its findings in one package depend on which others are selected.
    pub fn reads_all_packages(&self) -> bool {
        !self.on_programs.is_empty() || !self.on_workspaces.is_empty()
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its second name, if it has one.
    pub fn alias(&self) -> Option<&str> {
        self.alias.as_deref()
    }

    /// Whether `name` is its name or its alias.
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.alias() == Some(name)
    }

    /// Whether a user's `pattern` takes it in: by name or alias, by a glob, by group, or `all`.
    pub(crate) fn is_selected_by(&self, pattern: &str) -> bool {
        matches!(pattern, "all" | EVERYTHING)
            || self.is_called(pattern)
            || self.groups().any(|group| group == pattern)
            || crate::glob::matches_name(pattern, &self.name)
    }

    /// Its documentation.
    pub fn doc(&self) -> &str {
        &self.doc
    }

    /// The first paragraph of its documentation, on one line.
    pub fn summary(&self) -> String {
        self.doc
            .trim_start()
            .lines()
            .take_while(|line| !line.trim().is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Where more is said about it.
    pub fn url(&self) -> Option<&str> {
        self.url.as_deref()
    }

    /// The groups that it is in.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.groups.iter().map(|group| &**group)
    }

    /// Whether it runs unless it is switched off.
    pub fn is_default(&self) -> bool {
        self.is_default
    }

    /// Its flags.
    pub fn flags(&self) -> &[FlagInfo] {
        &self.flags
    }

    pub(crate) fn has_node_functions(&self) -> bool {
        !self.on_nodes.is_empty() || !self.setups.is_empty()
    }

    /// Whether all its functions run on single declarations, and none on anything wider.
    pub(crate) fn has_declaration_scope(&self) -> bool {
        self.on_files.is_empty()
            && self.on_other_files.is_empty()
            && self.on_packages.is_empty()
            && self.on_module_files.is_empty()
            && !self.reads_all_packages()
    }
}

/// Shorthands for [`on_nodes`](Self::on_nodes) that pass the node as its typed view.
///
/// Functions for a `SourceFile`, `PackageClause` or `ImportSpec` run again after every edit of the
/// file. That `SourceFile` has only the package clause and imports below it; the rest is in
/// [`File::declarations`]. Package-level `GenDecl`s belong to no declaration, and trigger nothing.
impl Analyzer {
    gosift_syntax::for_each_node!(on_kind);
}

impl std::fmt::Debug for Analyzer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Analyzer").field("name", &self.name).finish_non_exhaustive()
    }
}
