//! The salsa database.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use gosift_types::Decoder;
use gosift_types::internal::{
    Db, DeclId, FileId, KeyTable, PackageId, Question, Reader, Store, Tracking,
};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use salsa::{Database as _, DatabaseKeyIndex, Durability, EventKind, Setter};

use super::declarations::GroupRun;
use super::facts::{Derivations, FactId, FactKeys, PackageRunId};
use super::keys::Key;
use super::summaries::{SummaryId, WorkspaceRun};
use super::traces::Traces;
use super::{Plan, Runtime, indexing, read_fact, read_summary};
use crate::analysis::{FactOutcome, Queries, Subject, SummaryOutcome};
use crate::measures::Meter;
use crate::workspace::export_data::ImportedFacts;
use crate::workspace::{PackageEntry, Workspace};
use crate::{Cache, ExecutedQuery, Suite};

#[salsa::db]
pub(crate) trait EngineDb: Db + Queries {
    fn tables(&self) -> &Tables;

    fn derivations(&self) -> &Derivations;
}

/// What all handles of a database share.
pub(crate) struct Tables {
    store: Store,
    settings: OnceLock<Settings>,
    pub(super) group_keys: KeyTable<GroupRun, Key>,
    pub(super) summary_keys: KeyTable<SummaryId, Key>,
    pub(super) fact_keys: KeyTable<FactId, FactKeys>,
    pub(super) package_keys: KeyTable<PackageRunId, Key>,
    pub(super) workspace_keys: KeyTable<WorkspaceRun, Key>,
    traces: Traces,
    /// How many of a package's reads are in its record, and that record's generation.
    recorded: Mutex<FxHashMap<PackageId, (u64, usize)>>,
    /// The keys and sizes of the packages that are analysed here.
    retained: Mutex<FxHashMap<String, usize>>,
    is_traced: bool,
    frozen: Option<Arc<Workspace>>,
}

#[salsa::input]
struct Settings {
    plan: Plan,
    root_files: Vec<FileId>,
    imported_facts: Arc<ImportedFacts>,
    #[default]
    #[returns(copy)]
    trace_epoch: u32,
}

fn settings(db: &dyn EngineDb) -> Settings {
    *db.tables().settings.get().expect("a database is made with settings")
}

pub(super) fn root_files(db: &dyn EngineDb) -> &[FileId] {
    settings(db).root_files(db)
}

pub(super) fn imported_facts(db: &dyn EngineDb) -> &ImportedFacts {
    settings(db).imported_facts(db)
}

/// A query that uses a stored trace reads this, so that it runs again when traces are closed.
pub(super) fn trace_epoch(db: &dyn EngineDb) -> u32 {
    settings(db).trace_epoch(db)
}

impl Plan {
    pub(crate) fn of(db: &dyn EngineDb) -> &Self {
        settings(db).plan(db)
    }
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    tables: Arc<Tables>,
    executed: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
    reader: Reader,
    time_spent: Cell<u64>,
    derivations: Derivations,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    #[inline]
    fn store(&self) -> &Store {
        &self.tables.store
    }

    #[inline]
    fn reader(&self) -> &Reader {
        &self.reader
    }

    fn define_late(&self, package: PackageId) {
        if let Some(workspace) = &self.tables.frozen {
            workspace.install_one(self, package);
        }
    }

    fn has_stored(&self, question: Question) -> bool {
        self.is_stored(question)
    }

    fn restore(&self, question: Question, accept: &mut dyn FnMut(&mut Decoder<'_>) -> bool) {
        self.restore_result(question, accept);
    }
}

#[salsa::db]
impl EngineDb for Database {
    fn tables(&self) -> &Tables {
        &self.tables
    }

    fn derivations(&self) -> &Derivations {
        &self.derivations
    }
}

impl Queries for Database {
    fn fact(&self, number: usize, subject: Subject) -> FactOutcome {
        read_fact(self, number, subject)
    }

    fn summary(&self, number: usize, unit: DeclId) -> &SummaryOutcome {
        read_summary(self, number, unit)
    }

    fn time_spent(&self) -> &Cell<u64> {
        &self.time_spent
    }
}

impl Database {
    /// With a workspace, it is frozen on that one. Otherwise one is to be installed.
    pub(crate) fn new(runtime: &Runtime, suite: Suite, frozen: Option<Arc<Workspace>>) -> Self {
        let options = &runtime.options;
        let has_readers = |cache: &Cache| {
            frozen.as_ref().is_none_or(|workspace| cache.has_readers_for(&workspace.filing))
        };
        let tracking = Tracking {
            frozen: frozen.is_some(),
            labels: options.traces,
            reads: !options.one_shot || options.cache.as_ref().is_some_and(has_readers),
            // An explanation needs the runs that a stored trace would stand in for.
            edges: runtime.cache().is_some() && !options.explains,
            runs: options.explains,
        };
        let meter = options.measures.then_some(&runtime.meter);
        let settings = tracking.edges.then(|| suite.settings());
        let db = Self::with(tracking, meter, suite, frozen);
        db.use_traces_of(runtime.cache().zip(settings));
        if let Some(workspace) = &db.tables.frozen {
            db.file_traces_under(&workspace.filing);
        }
        db
    }

    /// One that finds a workspace's syntax and type errors, and keeps track of nothing.
    pub(crate) fn for_errors(workspace: Arc<Workspace>) -> Self {
        let tracking =
            Tracking { frozen: true, labels: false, reads: false, edges: false, runs: false };
        Self::with(tracking, None, Suite::default(), Some(workspace))
    }

    fn with(
        tracking: Tracking,
        meter: Option<&Meter>,
        suite: Suite,
        frozen: Option<Arc<Workspace>>,
    ) -> Self {
        let executed: Arc<Mutex<Vec<_>>> = Arc::default();
        let log = Arc::clone(&executed);
        let listener = move |event: salsa::Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().push(database_key);
            }
        };
        let tables = Tables {
            store: Store::new(tracking),
            settings: OnceLock::new(),
            group_keys: KeyTable::default(),
            fact_keys: KeyTable::default(),
            package_keys: KeyTable::default(),
            workspace_keys: KeyTable::default(),
            summary_keys: KeyTable::default(),
            traces: Traces::default(),
            recorded: Mutex::default(),
            retained: Mutex::default(),
            is_traced: tracking.labels,
            frozen,
        };
        let db = Self {
            storage: salsa::Storage::new(
                (tracking.labels || meter.is_some()).then(|| Box::new(listener) as _),
            ),
            tables: Arc::new(tables),
            executed,
            reader: Reader::default(),
            time_spent: Cell::new(0),
            derivations: Derivations::default(),
        };
        let plan = Plan::new(suite.with_hidden(indexing::analyzer()), meter);
        let settings = match &db.tables.frozen {
            // Salsa records no dependency on what never changes.
            Some(workspace) => {
                let files = if plan.reads_workspace() {
                    workspace.root_files(db.store())
                } else {
                    Vec::new()
                };
                Settings::builder(plan, files, Arc::clone(&workspace.imported_facts))
                    .durability(Durability::NEVER_CHANGE)
            }
            None => Settings::builder(plan, Vec::new(), Arc::default())
                .durability(Durability::HIGH)
                .root_files_durability(Durability::MEDIUM),
        };
        let settings = settings.new(&db);
        db.tables.settings.get_or_init(|| settings);
        db
    }

    pub(crate) fn set_suite(&mut self, runtime: &Runtime, suite: Suite) {
        let meter = runtime.options.measures.then_some(&runtime.meter);
        self.close_traces();
        self.use_traces_of(runtime.cache().map(|cache| (cache, suite.settings())));
        let plan = Plan::new(suite.with_hidden(indexing::analyzer()), meter);
        settings(self).set_plan(self).to(plan);
    }

    /// Stops using the traces read so far, whose ids or analyzers may now be other ones.
    pub(crate) fn close_traces(&mut self) {
        let next = trace_epoch(self) + 1;
        settings(self).set_trace_epoch(self).to(next);
    }

    pub(super) fn traces(&self) -> &Traces {
        &self.tables.traces
    }

    /// A package's index in the workspace that the database is frozen on.
    pub(super) fn frozen_index(&self, package: PackageId) -> Option<usize> {
        self.tables.frozen.as_ref()?.with_id(self.store(), package)
    }

    /// The last step of installing a workspace.
    pub(crate) fn set_workspace(&mut self, workspace: &Workspace) {
        self.file_traces_under(&workspace.filing);
        let is_read = Plan::of(self).reads_workspace();
        let files = if is_read { workspace.root_files(self.store()) } else { Vec::new() };
        let input = settings(self);
        if root_files(self) != files {
            input.set_root_files(self).to(files);
        }
        if imported_facts(self).digest != workspace.imported_facts.digest {
            input.set_imported_facts(self).to(Arc::clone(&workspace.imported_facts));
        }
    }

    pub(crate) fn recorded_reads(&self, package: PackageId, generation: u64) -> usize {
        self.tables
            .recorded
            .lock()
            .get(&package)
            .filter(|(own, _)| *own == generation)
            .map_or(0, |one| one.1)
    }

    pub(crate) fn set_recorded_reads(&self, package: PackageId, generation: u64, count: usize) {
        self.tables.recorded.lock().insert(package, (generation, count));
    }

    pub(crate) fn retain(&self, package: &PackageEntry) {
        self.tables.retained.lock().entry(package.key.clone()).or_insert_with(|| package.size());
    }

    pub(crate) fn retains(&self, package: &PackageEntry) -> bool {
        self.tables.retained.lock().contains_key(&package.key)
    }

    pub(crate) fn retained_bytes(&self) -> usize {
        self.tables.retained.lock().values().sum()
    }

    pub(crate) fn hand_over_executed(&self, meter: &Meter) {
        let keys = std::mem::take(&mut *self.executed.lock());
        let name = |ingredient| self.ingredient_debug_name(ingredient).into_owned();
        let mut counts = FxHashMap::<_, u64>::default();
        keys.iter().for_each(|key| *counts.entry(key.ingredient_index()).or_default() += 1);
        for (ingredient, count) in counts {
            *meter.statistics.lock().queries.entry(name(ingredient)).or_default() += count;
        }
        let describe = |key: &DatabaseKeyIndex| ExecutedQuery {
            name: name(key.ingredient_index()),
            subject: self.store().label_of(key.key_index()).unwrap_or_default(),
        };
        meter.executed.lock().extend(keys.iter().filter(|_| self.tables.is_traced).map(describe));
    }
}
