//! Finding out whether a stored run still holds, by asking its questions again.
//!
//! They are asked in their original order, up to the first that differs. So each is one that the
//! query itself would ask, and is about something that exists.
//!
//! A long-lived database asks every one of them, which gives salsa the restored query's edges. A
//! frozen one skips those about unchanged source, and remembers its verdicts.

use gosift_syntax::internal::with_stack;
use gosift_types::Decoder;
use gosift_types::internal::{self, Answer, Class, Db, DeclId, Question, at_home};

use super::format::{ForeignPackage, Node, Trace};
use crate::Cutoff;
use crate::run::answers::{describe, digest_of};
use crate::run::facts::{digest_of_outcome, fact_of};
use crate::run::{Database, Plan, read_summary};

impl Database {
    pub(in crate::run) fn is_stored(&self, question: Question) -> bool {
        self.stored_run(question).is_some()
    }

    /// Whether a frozen database has a stored run for the question, made from the same source.
    pub(in crate::run) fn is_stored_for_same_source(&self, question: Question) -> bool {
        self.stored_run(question).is_some_and(|(trace, _)| self.has_same_source(trace))
    }

    fn stored_run(&self, question: Question) -> Option<(&Trace, &Node)> {
        let trace = self.trace(question.package(self.store()))?;
        let node = trace.query(question)?;
        trace.result_bytes(node).map(|_| (trace, node))
    }

    pub(in crate::run) fn restore_result(
        &self,
        question: Question,
        accept: &mut dyn FnMut(&mut Decoder<'_>) -> bool,
    ) {
        let Some((trace, node)) = self.stored_run(question) else { return };
        let is_restored = self.replay(trace, node)
            && trace.result(self, node).is_some_and(|mut result| accept(&mut result));
        if node.is_restored.set(is_restored) && self.store().frozen {
            self.reader().mark_restored();
        }
    }

    /// The stored digest of a declaration, if a frozen database can confirm it without resolving it.
    pub(in crate::run) fn restored_type_digest(&self, decl: DeclId) -> Option<Answer> {
        self.source_keys()?;
        let (trace, node) = self.stored_run(Question::Type(decl))?;
        self.is_type_restored(trace, node).then_some(node.answer)
    }

    fn is_type_restored(&self, trace: &Trace, node: &Node) -> bool {
        let replay = || node.is_restored.set(with_stack(|| self.replay(trace, node)));
        node.is_restored.get().unwrap_or_else(replay)
    }

    fn replay(&self, trace: &Trace, node: &Node) -> bool {
        // The few questions that a frozen database asks again are not the query's edges.
        let _unnoted = self.store().frozen.then(|| at_home(self, trace.package));
        trace.edges(node).is_some_and(|mut edges| edges.all(|edge| self.is_unchanged(trace, edge)))
    }

    fn is_unchanged(&self, trace: &Trace, index: u32) -> bool {
        let node = trace.node(index);
        if !self.store().frozen {
            return self.ask_again(trace, node);
        }
        if let Some(verdict) = node.is_unchanged.get() {
            return verdict;
        }
        if let Some(other) = trace.foreign_package(node) {
            let is_unchanged = self.keys_confirm(other, node.class) || self.ask_again(trace, node);
            if let Some(reads) = self.store().reads.as_ref().filter(|_| is_unchanged) {
                reads.confirm(trace.package, index);
            }
            return node.is_unchanged.set(is_unchanged);
        }
        let is_confirmed = match node.class {
            Class::Source => self.has_same_source(trace),
            Class::Scope => self.has_same_source(trace) && self.scopes_hold(trace),
            // A fact has no answer within its own cycle, so it is asked for each time.
            Class::Derived | Class::Task | Class::Host => return self.ask_again(trace, node),
        };
        node.is_unchanged.set(is_confirmed || self.ask_again(trace, node))
    }

    /// A package's source and closure keys of today.
    fn keys_of(&self, package: internal::PackageId) -> Option<ForeignPackage> {
        let (keys, index) = (self.source_keys()?, self.frozen_index(package)?);
        let (source, closure) = (keys.own[index].into(), keys.closure[index].into());
        Some(ForeignPackage { id: package, source, closure })
    }

    fn keys_confirm(&self, then: ForeignPackage, class: Class) -> bool {
        self.keys_of(then.id).is_some_and(|now| {
            now.closure == then.closure || (class == Class::Source && now.source == then.source)
        })
    }

    fn has_same_source(&self, trace: &Trace) -> bool {
        let compare = || self.keys_of(trace.package).is_some_and(|now| now.source == trace.source);
        trace.has_same_source.get().unwrap_or_else(|| trace.has_same_source.set(compare()))
    }

    fn scopes_hold(&self, trace: &Trace) -> bool {
        let replay = || trace.scope_edges().all(|edge| self.is_unchanged(trace, edge));
        trace.scopes_hold.get().unwrap_or_else(|| trace.scopes_hold.set(replay()))
    }

    fn ask_again(&self, trace: &Trace, node: &Node) -> bool {
        // The edges of scopes have no order, and may outlive the import that led to them.
        let is_gone = trace.foreign_package(node).is_some_and(|it| it.id.listing(self).is_none());
        let Some(question) = trace.question(self, node).filter(|_| !is_gone) else { return false };
        // Only what no cycle can be part of has its verdict kept.
        let settled = |is_unchanged| node.is_unchanged.set(is_unchanged);
        match question {
            Question::Body(unit) => settled(internal::is_check_restored(self, unit)),
            Question::Summary(unit, number) => {
                self.has_same_summary(trace, node, unit, number.into())
            }
            Question::Type(decl) => {
                let today =
                    self.restored_type_digest(decl).or_else(|| internal::answer(self, question));
                settled(today == Some(node.answer))
            }
            _ if let Some(outcome) = fact_of(self, question) => {
                digest_of_outcome(&outcome).is_some_and(|digest| node.answer == digest.into())
            }
            _ => internal::answer(self, question) == Some(node.answer),
        }
    }

    /// A summary has no digest, since the order of the keys in it may differ between processes.
    fn has_same_summary(&self, trace: &Trace, node: &Node, unit: DeclId, number: usize) -> bool {
        let codec = Plan::of(self).summaries.get(number).and_then(|(_, summary)| summary.codec);
        let Some((codec, mut stored)) = codec.zip(trace.result(self, node)) else { return false };
        let Ok(today) = read_summary(self, number, unit) else { return false };
        (self.store().frozen && node.is_restored.get() == Some(true))
            || (codec.decode)(&mut stored).is_some_and(|then| *then == **today)
    }

    /// The types and facts that had to be computed again, and came out with their stored digests.
    pub(crate) fn take_cutoffs(&self) -> Vec<Cutoff> {
        let loaded = std::mem::take(&mut *self.traces().loaded.lock());
        let mut cutoffs = Vec::new();
        for trace in loaded.into_iter().filter_map(|package| self.trace(package)) {
            for (&question, &index) in &trace.queries {
                let node = trace.node(index);
                if node.class == Class::Derived
                    && node.is_restored.get() == Some(false)
                    && let Some((answer, digest)) = digest_of(self, question)
                    && answer == node.answer
                {
                    cutoffs
                        .extend(describe(self, question).map(|subject| Cutoff { subject, digest }));
                }
            }
        }
        cutoffs
    }
}
