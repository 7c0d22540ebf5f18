//! A trace as bytes.
//!
//! It has a table of symbols, the keys of the source that it was made from, and nodes. A node is a
//! question with the digest of its answer, and for the package's own queries their edges and result.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering};

use gosift_types::Decoder;
use gosift_types::internal::{
    Answer, Class, Db, PackageId, Question, Store, SymbolWriter, Symbols, decoder, encode,
    read_bytes, read_number, write_bytes, write_number,
};
use rustc_hash::FxHashMap;

const CLASSES: [Class; 5] = [Class::Source, Class::Scope, Class::Derived, Class::Task, Class::Host];
const CLASS_MASK: u8 = 0b111;
const IS_FOREIGN: u8 = 1 << 3;
const HAS_EDGES: u8 = 1 << 4;

pub(super) struct Trace {
    pub(super) package: PackageId,
    bytes: Vec<u8>,
    pub(super) symbols: Symbols,
    /// How many symbols there were when the table was last made from nothing.
    pub(super) first_symbol_count: usize,
    /// The key of the package's own source.
    pub(super) source: Answer,
    pub(super) has_same_source: Verdict,
    foreign: Vec<ForeignPackage>,
    /// The reads on which the answers of [`Class::Scope`] depend.
    scope_edges: Range<u32>,
    pub(super) scopes_hold: Verdict,
    nodes: Vec<Node>,
    /// The nodes that stand for the package's own queries.
    pub(super) queries: FxHashMap<Question, u32>,
}

#[derive(Clone, Copy)]
pub(super) struct ForeignPackage {
    pub(super) id: PackageId,
    /// The key of its own source.
    pub(super) source: Answer,
    /// The key of that and of all that it imports.
    pub(super) closure: Answer,
}

pub(super) struct Node {
    pub(super) class: Class,
    foreign: Option<u32>,
    key: Range<u32>,
    pub(super) answer: Answer,
    /// The edges and the result.
    run: Option<(Range<u32>, Range<u32>)>,
    /// Whether the question has the same answer today.
    pub(super) is_unchanged: Verdict,
    /// Whether all its edges have, so that the query did not run.
    pub(super) is_restored: Verdict,
}

impl Node {
    /// Whether it stands for a query of the trace's own package.
    pub(super) fn is_query(&self) -> bool {
        self.foreign.is_none() && matches!(self.class, Class::Derived | Class::Task)
    }
}

/// Something that is found out once.
#[derive(Default)]
pub(super) struct Verdict(AtomicU8);

impl Verdict {
    pub(super) fn get(&self) -> Option<bool> {
        self.0.load(Ordering::Acquire).checked_sub(1).map(|verdict| verdict == 1)
    }

    pub(super) fn set(&self, verdict: bool) -> bool {
        self.0.store(1 + u8::from(verdict), Ordering::Release);
        verdict
    }
}

struct Input<'a> {
    length: usize,
    rest: &'a [u8],
}

impl Input<'_> {
    fn range(&mut self) -> Option<Range<u32>> {
        let size = read_bytes(&mut self.rest)?.len();
        let end = self.length - self.rest.len();
        Some((end - size) as u32..end as u32)
    }

    fn answer(&mut self) -> Option<Answer> {
        Some(Answer(self.rest.split_off(..8)?.try_into().ok()?))
    }

    fn number(&mut self) -> Option<u32> {
        read_number(&mut self.rest)?.try_into().ok()
    }

    fn node(&mut self) -> Option<Node> {
        let flags = *self.rest.split_off_first()?;
        let class = *CLASSES.get(usize::from(flags & CLASS_MASK))?;
        Some(Node {
            class,
            foreign: if flags & IS_FOREIGN != 0 { Some(self.number()?) } else { None },
            key: self.range()?,
            answer: if class == Class::Task { Answer::GONE } else { self.answer()? },
            run: if flags & HAS_EDGES != 0 { Some((self.range()?, self.range()?)) } else { None },
            is_unchanged: Verdict::default(),
            is_restored: Verdict::default(),
        })
    }
}

impl Trace {
    pub(super) fn read(db: &dyn Db, package: PackageId, bytes: Vec<u8>) -> Option<Self> {
        let mut input = Input { length: bytes.len(), rest: &bytes };
        let symbols = Symbols::read(&mut input.rest)?;
        let first_symbol_count = input.number()? as usize;
        // Each trace inherits the symbols of the last, deleted ones too. Starting over drops those.
        if symbols.count() > 2 * first_symbol_count + 1000 {
            return None;
        }
        let (source, scope_edges) = (input.answer()?, input.range()?);
        let mut foreign = Vec::new();
        for _ in 0..input.number()? {
            let id = decoder(db, package, None, read_bytes(&mut input.rest)?).take()?;
            foreign.push(ForeignPackage { id, source: input.answer()?, closure: input.answer()? });
        }
        let count = input.number()? as usize;
        let mut nodes = Vec::with_capacity(count.min(input.rest.len()));
        for _ in 0..count {
            nodes.push(input.node()?);
        }
        let mut trace = Self {
            package,
            bytes,
            symbols,
            first_symbol_count,
            source,
            has_same_source: Verdict::default(),
            foreign,
            scope_edges,
            scopes_hold: Verdict::default(),
            nodes,
            queries: FxHashMap::default(),
        };
        let queries = trace.nodes().filter(|(_, node)| node.is_query());
        trace.queries =
            queries.filter_map(|(at, node)| Some((trace.question(db, node)?, at))).collect();
        Some(trace)
    }

    fn slice(&self, range: &Range<u32>) -> &[u8] {
        &self.bytes[range.start as usize..range.end as usize]
    }

    fn numbers(&self, range: &Range<u32>) -> impl Iterator<Item = u32> {
        let mut rest = self.slice(range);
        std::iter::from_fn(move || read_number(&mut rest).map(|number| number as u32))
    }

    pub(super) fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    pub(super) fn nodes(&self) -> impl ExactSizeIterator<Item = (u32, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (index as u32, node))
    }

    pub(super) fn query(&self, question: Question) -> Option<&Node> {
        Some(self.node(*self.queries.get(&question)?))
    }

    pub(super) fn foreign_package(&self, node: &Node) -> Option<ForeignPackage> {
        Some(self.foreign[node.foreign? as usize])
    }

    /// The encoded question. One about another package is spelled as the ledger spells it.
    pub(super) fn key(&self, node: &Node) -> &[u8] {
        self.slice(&node.key)
    }

    /// `None` if it names a file that is gone.
    pub(super) fn question(&self, db: &dyn Db, node: &Node) -> Option<Question> {
        match self.foreign_package(node) {
            Some(other) => Question::from_spelling(db, other.id, self.key(node)),
            None => decoder(db, self.package, Some(&self.symbols), self.key(node)).take(),
        }
    }

    /// What the node's query read, in order; `None` if its run could not be stored.
    pub(super) fn edges(&self, node: &Node) -> Option<impl Iterator<Item = u32>> {
        Some(self.numbers(&node.run.as_ref()?.0))
    }

    pub(super) fn scope_edges(&self) -> impl Iterator<Item = u32> {
        self.numbers(&self.scope_edges)
    }

    pub(super) fn result_bytes(&self, node: &Node) -> Option<&[u8]> {
        Some(self.slice(&node.run.as_ref()?.1))
    }

    pub(super) fn result<'a>(&'a self, db: &'a dyn Db, node: &Node) -> Option<Decoder<'a>> {
        Some(decoder(db, self.package, Some(&self.symbols), self.result_bytes(node)?))
    }
}

/// A trace being written.
#[derive(Default)]
pub(super) struct Output {
    pub(super) symbols: SymbolWriter,
    pub(super) foreign: Vec<ForeignPackage>,
    nodes: Vec<u8>,
    node_count: u64,
    edge_bytes: Vec<u8>,
}

pub(super) struct NewNode<'a> {
    pub(super) class: Class,
    /// An index into [`Output::foreign`].
    pub(super) foreign: Option<usize>,
    pub(super) key: &'a [u8],
    pub(super) answer: Answer,
    /// The edges and the result.
    pub(super) run: Option<(&'a [u32], &'a [u8])>,
}

impl Output {
    pub(super) fn add(&mut self, NewNode { class, foreign, key, answer, run }: NewNode<'_>) {
        let class_number = CLASSES.iter().position(|&own| own == class).unwrap_or_default() as u8;
        let flag = |is_set: bool, flag: u8| if is_set { flag } else { 0 };
        let out = &mut self.nodes;
        out.push(
            class_number | flag(foreign.is_some(), IS_FOREIGN) | flag(run.is_some(), HAS_EDGES),
        );
        if let Some(index) = foreign {
            write_number(out, index as u64);
        }
        write_bytes(out, key);
        if class != Class::Task {
            out.extend_from_slice(&answer.0);
        }
        if let Some((edges, result)) = run {
            write_numbers(out, edges, &mut self.edge_bytes);
            write_bytes(out, result);
        }
        self.node_count += 1;
    }

    pub(super) fn finish(
        mut self,
        (store, package): (&Store, PackageId),
        old: Option<&Trace>,
        source: Answer,
        scope_edges: &[u32],
    ) -> Vec<u8> {
        let mut out = Vec::with_capacity(2 * self.nodes.len());
        self.symbols.write(&mut out);
        write_number(
            &mut out,
            old.map_or(self.symbols.count(), |old| old.first_symbol_count) as u64,
        );
        out.extend_from_slice(&source.0);
        write_numbers(&mut out, scope_edges, &mut self.edge_bytes);
        write_number(&mut out, self.foreign.len() as u64);
        for ForeignPackage { id, source, closure } in &self.foreign {
            write_bytes(&mut out, &encode(store, package, None, |out| out.put(id)));
            out.extend_from_slice(&source.0);
            out.extend_from_slice(&closure.0);
        }
        write_number(&mut out, self.node_count);
        out.extend_from_slice(&self.nodes);
        out
    }
}

fn write_numbers(out: &mut Vec<u8>, numbers: &[u32], scratch: &mut Vec<u8>) {
    scratch.clear();
    numbers.iter().for_each(|&number| write_number(scratch, number.into()));
    write_bytes(out, scratch);
}
