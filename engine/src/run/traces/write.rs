//! Making a package's trace from the queries that ran, and from the old trace's runs that still held.

use std::borrow::Cow;

use gosift_types::Encoder;
use gosift_types::internal::{
    self, Answer, Class, Db, LoggedQuestion, PackageId, Question, SymbolWriter, at_home, encode,
};
use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::format::{ForeignPackage, NewNode, Output, Trace};
use crate::Report;
use crate::run::facts::{encode_fact, fact_of, package_run};
use crate::run::{Database, Plan, answer, declarations, files, read_summary};
use crate::workspace::{Keys, Workspace};

/// The spelling and answer of questions that the ledger has just asked.
pub(crate) type ForeignAnswers = FxHashMap<Question, (Box<[u8]>, Answer)>;

/// Equals no real answer. Members of a cycle share one value, which hides who else has joined it.
const UNSTABLE: Answer = Answer([1, 0, 0, 0, 0, 0, 0, 0]);

impl Database {
    /// Whether any query of the package has run that a trace would have.
    pub(crate) fn has_new_runs(&self, package: PackageId) -> bool {
        let log = self.store().reads.as_ref().map(|reads| reads.questions(package));
        log.is_some_and(|log| queries_of(&log).next().is_some())
    }

    /// Writes the trace of the package with this index to the cache. A failure only costs time.
    pub(crate) fn save_trace(
        &self,
        (workspace, keys): (&Workspace, &Keys),
        index: usize,
        foreign_answers: &ForeignAnswers,
        checkpoint: &dyn Fn(),
    ) {
        let (store, package) = (self.store(), workspace.package_id(self.store(), index));
        let Some((reads, (cache, entries))) = store.reads.as_ref().zip(self.trace_entries(package))
        else {
            return;
        };
        let _home = at_home(self, package);
        let exists = |&question: &Question| store.frozen || internal::has_subject(self, question);
        if !store.frozen {
            // Edges are those of a query's latest run, which must first be made today's.
            for question in queries_of(&reads.questions(package)).filter(exists) {
                checkpoint();
                encode(store, package, None, |out| _ = encode_result(self, question, out));
            }
        }
        let (log, old) = (reads.questions(package), self.trace(package).filter(|_| store.frozen));
        let folder = workspace.packages[index].dir.to_string_lossy();
        let mut writer = Writer::new(self, package, &log, old, Finder::new(&*folder));
        queries_of(&log).filter(exists).for_each(|question| _ = writer.number_of_query(question));
        let scope_edges = writer.add_restored_queries_and_scopes();
        while let Some(&origin) = writer.origins.get(writer.written) {
            checkpoint();
            writer.write(origin, foreign_answers);
        }
        let mut output = writer.output;
        for id in writer.foreign_packages {
            let key = |list: &[_]| {
                workspace.with_id(store, id).map_or(Answer::GONE, |at| Answer::from(list[at]))
            };
            output.foreign.push(ForeignPackage {
                id,
                source: key(&keys.own),
                closure: key(&keys.closure),
            });
        }
        let bytes = output.finish((store, package), old, keys.own[index].into(), &scope_edges);
        if let Some(&entry) = entries.first()
            && workspace.spoiled_files().next().is_none()
        {
            _ = cache.write(entry, &bytes);
        }
    }
}

/// The queries that have run, each under the question that its node has.
fn queries_of(log: &[LoggedQuestion]) -> impl Iterator<Item = Question> {
    let ran = log.iter().filter(|logged| logged.edges.is_some());
    ran.map(|logged| node_question(logged.question))
}

/// A trace has one node for a unit's check, and one for all its reports.
fn node_question(question: Question) -> Question {
    match question {
        Question::StoredBody(unit) => Question::Body(unit),
        Question::Reports(unit, _) | Question::StoredReports(unit) => Question::Reports(unit, 0),
        other => other,
    }
}

/// Writes a query's result, and says whether it is one to keep.
fn encode_result(db: &Database, question: Question, out: &mut Encoder<'_>) -> bool {
    let mut put_reports = |reports: &Vec<Report>| {
        out.put(reports);
        reports.iter().all(|report| !report.is_failure)
    };
    match question {
        Question::Reports(unit, _) => {
            let mut all = Vec::new();
            declarations::reports(db, unit, |reports| all.extend_from_slice(reports));
            put_reports(&all)
        }
        Question::FileReports(file) => put_reports(files::analyze_file(db, file)),
        Question::PackageReports(package, with_tests, analyzer) => {
            let run = package_run(db, package, with_tests, analyzer.into());
            put_reports(&run.reports) && run.exports.is_empty()
        }
        Question::Body(unit) => internal::encode_check(db, unit, out),
        Question::Containment(package) => {
            out.put(internal::containment_errors(db, package));
            true
        }
        Question::Summary(unit, number) => {
            let summaries = &Plan::of(db).summaries;
            let codec = summaries.get(usize::from(number)).and_then(|(_, summary)| summary.codec);
            codec.is_some_and(|codec| {
                let summary = read_summary(db, number.into(), unit).as_ref();
                summary.map(|summary| (codec.encode)(&**summary, out)).is_ok()
            })
        }
        // Only its digest is kept.
        Question::Type(_) => !internal::is_cyclic(db, question),
        _ => fact_of(db, question).is_some_and(|outcome| encode_fact(&outcome, out)),
    }
}

/// Where a new node comes from.
#[derive(Clone, Copy)]
enum Origin {
    /// A query of the package.
    Query(Question),
    /// Any other question that was asked.
    Asked(Question),
    /// Any other node of the old trace.
    Stored(u32),
}

/// Nodes get their numbers when they are first mentioned, and are written in that order.
struct Writer<'a> {
    db: &'a Database,
    package: PackageId,
    log: &'a [LoggedQuestion],
    logged_edges: FxHashMap<Question, &'a [u32]>,
    old: Option<&'a Trace>,
    /// The old trace's unchanged nodes that are no queries, by package and key.
    old_leaves: FxHashMap<(PackageId, &'a [u8]), u32>,
    old_queries: FxHashMap<u32, Question>,
    /// A result that quotes the package's folder would be wrong in another checkout.
    folder: Finder<'a>,
    origins: Vec<Origin>,
    written: usize,
    numbers_by_query: FxHashMap<Question, u32>,
    numbers_by_log: Vec<Option<u32>>,
    numbers_by_old: Vec<Option<u32>>,
    /// For each node, the last node that had an edge to it.
    last_reader: Vec<usize>,
    foreign_packages: Vec<PackageId>,
    foreign_numbers: FxHashMap<PackageId, usize>,
    output: Output,
}

impl<'a> Writer<'a> {
    fn new(
        db: &'a Database,
        package: PackageId,
        log: &'a [LoggedQuestion],
        old: Option<&'a Trace>,
        folder: Finder<'a>,
    ) -> Self {
        let mut output = Output::default();
        let (mut old_leaves, mut old_queries) = (FxHashMap::default(), FxHashMap::default());
        if let Some(old) = old {
            output.symbols = SymbolWriter::extending(&old.symbols);
            old_queries.extend(old.queries.iter().map(|(&question, &index)| (index, question)));
            for (index, node) in old.nodes() {
                if !node.is_query() && node.is_unchanged.get() == Some(true) {
                    let about = old.foreign_package(node).map_or(package, |other| other.id);
                    old_leaves.insert((about, old.key(node)), index);
                }
            }
        }
        let edges = |logged: &'a LoggedQuestion| Some((logged.question, logged.edges.as_deref()?));
        Self {
            db,
            package,
            log,
            logged_edges: log.iter().filter_map(edges).collect(),
            old,
            old_leaves,
            old_queries,
            folder,
            origins: Vec::with_capacity(log.len()),
            written: 0,
            numbers_by_query: FxHashMap::default(),
            numbers_by_log: vec![None; log.len()],
            numbers_by_old: vec![None; old.map_or(0, |old| old.nodes().len())],
            last_reader: Vec::with_capacity(log.len()),
            foreign_packages: Vec::new(),
            foreign_numbers: FxHashMap::default(),
            output,
        }
    }

    /// Returns the edges of the scopes.
    fn add_restored_queries_and_scopes(&mut self) -> Vec<u32> {
        let log = self.log;
        let of_scopes = (0..log.len()).filter(|&at| log[at].is_read_by_scopes);
        let mut edges = Vec::from_iter(of_scopes.map(|at| self.number_of_logged(at as u32)));
        let Some(old) = self.old else { return edges };
        for (index, _) in old.nodes().filter(|(_, node)| node.is_restored.get() == Some(true)) {
            self.number_of_stored(index);
        }
        if old.scopes_hold.get() == Some(true) {
            edges.extend(old.scope_edges().map(|edge| self.number_of_stored(edge)));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    fn add(&mut self, origin: Origin) -> u32 {
        self.origins.push(origin);
        self.last_reader.push(usize::MAX);
        self.origins.len() as u32 - 1
    }

    fn number_of_query(&mut self, question: Question) -> u32 {
        let next = self.origins.len() as u32;
        let number = *self.numbers_by_query.entry(question).or_insert(next);
        if number == next { self.add(Origin::Query(question)) } else { number }
    }

    fn number_of_logged(&mut self, at: u32) -> u32 {
        if let Some(number) = self.numbers_by_log[at as usize] {
            return number;
        }
        let question = self.log[at as usize].question;
        let about = question.package(self.db.store());
        let number =
            if about == self.package && matches!(question.class(), Class::Derived | Class::Task) {
                self.number_of_query(node_question(question))
            } else if let Some(index) = self.old_leaf(about, question) {
                self.number_of_stored(index)
            } else {
                self.add(Origin::Asked(question))
            };
        *self.numbers_by_log[at as usize].insert(number)
    }

    fn old_leaf(&mut self, about: PackageId, question: Question) -> Option<u32> {
        self.old?;
        let key = self.key_of(question);
        self.old_leaves.get(&(about, &*key)).copied()
    }

    fn number_of_stored(&mut self, index: u32) -> u32 {
        if let Some(number) = self.numbers_by_old[index as usize] {
            return number;
        }
        let number = match self.old_queries.get(&index) {
            Some(&question) => self.number_of_query(question),
            None => self.add(Origin::Stored(index)),
        };
        *self.numbers_by_old[index as usize].insert(number)
    }

    fn key_of(&mut self, question: Question) -> Vec<u8> {
        let (store, about) = (self.db.store(), question.package(self.db.store()));
        let symbols = (about == self.package).then_some(&mut self.output.symbols);
        encode(store, about, symbols, |out| out.put(&question))
    }

    fn foreign_number(&mut self, about: PackageId) -> Option<usize> {
        let add = || {
            self.foreign_packages.push(about);
            self.foreign_packages.len() - 1
        };
        (about != self.package).then(|| *self.foreign_numbers.entry(about).or_insert_with(add))
    }

    fn write(&mut self, origin: Origin, foreign_answers: &ForeignAnswers) {
        match (origin, self.old) {
            (Origin::Query(question), _) => self.write_query(question),
            (Origin::Asked(question), _) => {
                let (key, answer) = match foreign_answers.get(&question) {
                    Some((key, answer)) if question.package(self.db.store()) != self.package => {
                        (Cow::Borrowed(&**key), *answer)
                    }
                    _ => (self.key_of(question).into(), answer(self.db, question)),
                };
                let foreign = self.foreign_number(question.package(self.db.store()));
                self.output.add(NewNode {
                    class: question.class(),
                    foreign,
                    key: &key,
                    answer,
                    run: None,
                });
            }
            (Origin::Stored(index), Some(old)) => {
                let node = old.node(index);
                let foreign =
                    old.foreign_package(node).and_then(|other| self.foreign_number(other.id));
                let (class, key, answer) = (node.class, old.key(node), node.answer);
                self.output.add(NewNode { class, foreign, key, answer, run: None });
            }
            (Origin::Stored(_), None) => {}
        }
        self.written += 1;
    }

    fn write_query(&mut self, question: Question) {
        let (db, class, logged) = (self.db, question.class(), self.edges_of(question));
        let restored = self.old.filter(|_| logged.is_none()).and_then(|old| {
            Some((old, old.query(question).filter(|node| node.is_restored.get() == Some(true))?))
        });
        if let Some((old, node)) = restored {
            let edges = old.edges(node).into_iter().flatten();
            let edges = Vec::from_iter(edges.map(|edge| self.number_of_stored(edge)));
            let run = old.result_bytes(node).map(|result| (&*edges, result));
            return self.output.add(NewNode {
                class,
                foreign: None,
                key: old.key(node),
                answer: node.answer,
                run,
            });
        }
        let answer = match class {
            Class::Task => Answer::GONE,
            _ if internal::is_cyclic(db, question) => UNSTABLE,
            _ => answer(db, question),
        };
        let key = self.key_of(question);
        let run = logged.and_then(|logged| self.new_run(question, &logged));
        let run = run.as_ref().map(|(edges, result)| (&**edges, &**result));
        self.output.add(NewNode { class, foreign: None, key: &key, answer, run });
    }

    /// As indexes into the log.
    fn edges_of(&self, question: Question) -> Option<Cow<'a, [u32]>> {
        let (db, logged) = (self.db, |question| self.logged_edges.get(&question).copied());
        if !db.store().frozen && !internal::has_subject(db, question) {
            return None;
        }
        match question {
            Question::Body(unit) if internal::is_check_restored(db, unit) => {
                logged(Question::StoredBody(unit)).map(Cow::Borrowed)
            }
            Question::Reports(unit, _) if declarations::restored_reports(db, unit).is_some() => {
                logged(Question::StoredReports(unit)).map(Cow::Borrowed)
            }
            Question::Reports(unit, _) => {
                let mut edges = Cow::Borrowed(logged(question)?);
                for &group in declarations::triggered_groups(db, unit) {
                    edges.to_mut().extend(logged(Question::Reports(unit, group as u16))?);
                }
                Some(edges)
            }
            _ => logged(question).map(Cow::Borrowed),
        }
    }

    /// The edges and result of a query that ran; `None` if they are not to be kept.
    fn new_run(&mut self, question: Question, logged: &[u32]) -> Option<(Vec<u32>, Vec<u8>)> {
        // Types are confirmed outside salsa, which would not see a cycle through a body.
        let is_task = |&at: &u32| self.log[at as usize].question.class() == Class::Task;
        if matches!(question, Question::Type(_)) && logged.iter().any(is_task) {
            return None;
        }
        let (db, mut is_kept) = (self.db, false);
        let result = encode(db.store(), self.package, Some(&mut self.output.symbols), |out| {
            is_kept = encode_result(db, question, out);
        });
        if !is_kept || self.folder.find(&result).is_some() {
            return None;
        }
        let mut edges = Vec::with_capacity(logged.len());
        for &at in logged {
            let number = self.number_of_logged(at);
            let last_reader =
                std::mem::replace(&mut self.last_reader[number as usize], self.written);
            if last_reader != self.written {
                edges.push(number);
            }
        }
        Some((edges, result))
    }
}
