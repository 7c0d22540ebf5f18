//! Reads the roots' imports, then theirs, a wave at a time.
//!
//! A wave runs in parallel and is merged in order, so the result does not depend on timing.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::resolve::{Failure, Location, Resolver, Scope};
use super::source::folder::{Detail, Folder, FolderReader};

/// A package that has been read.
pub(super) struct Node {
    pub(super) location: Location,
    pub(super) folder: Arc<Folder>,
    pub(super) is_root: bool,
    /// Its folder was read by an earlier load.
    pub(super) is_reused: bool,
    /// For each import of each group of files, its index in [`Crawl::answers`].
    pub(super) answers: [Vec<usize>; 3],
}

impl Node {
    pub(super) fn new(folder: impl Into<Arc<Folder>>, location: Location, is_root: bool) -> Self {
        Self {
            location,
            folder: folder.into(),
            is_root,
            is_reused: false,
            answers: Default::default(),
        }
    }
}

pub(super) struct Crawl {
    /// The roots in the order given, then their dependencies, nearest first.
    pub(super) nodes: Vec<Node>,
    /// The node that each distinct import leads to.
    pub(super) answers: Vec<Result<usize, Failure>>,
}

impl Crawl {
    pub(super) fn run(
        resolver: &mut Resolver<'_>,
        reader: &FolderReader<'_>,
        roots: Vec<Node>,
    ) -> Self {
        Self::resume(resolver, reader, roots, &FxHashMap::default())
    }

    /// `known` has dependencies that need not be read, by their import paths.
    pub(super) fn resume(
        resolver: &mut Resolver<'_>,
        reader: &FolderReader<'_>,
        roots: Vec<Node>,
        known: &FxHashMap<String, Node>,
    ) -> Self {
        let mut by_path: FxHashMap<String, usize> =
            roots.iter().enumerate().map(|(at, node)| (node.location.path.clone(), at)).collect();
        let mut asked = FxHashMap::<Scope, FxHashMap<Arc<str>, usize>>::default();
        let (mut nodes, mut answers) = (roots, Vec::new());
        let mut done = 0;
        while done < nodes.len() {
            let mut questions = Vec::new();
            for node in &mut nodes[done..] {
                let scope = resolver.scope(&node.location);
                let asked = asked.entry(scope.clone()).or_default();
                let mut ask = |path: &Arc<str>| {
                    asked.get(path).copied().unwrap_or_else(|| {
                        let answer = answers.len() + questions.len();
                        questions.push((scope.clone(), path.clone()));
                        asked.insert(path.clone(), answer);
                        answer
                    })
                };
                for (answers, group) in node.answers.iter_mut().zip(&node.folder.groups) {
                    *answers = group.imports.iter().map(|site| ask(&site.path)).collect();
                }
            }
            done = nodes.len();

            let mut unread: Vec<Location> = Vec::new();
            for found in resolver.resolve_all(&questions) {
                answers.push(found.and_then(|location| {
                    let next = nodes.len() + unread.len();
                    let at = *by_path.entry(location.path.clone()).or_insert(next);
                    match nodes.get(at).map(|node| &node.location) {
                        // A root can take the import path of a standard package.
                        Some(known) if known.dir != location.dir => {
                            return Err(Failure::ambiguous(&known.path, &known.dir, &location.dir));
                        }
                        _ => unread.extend((at == next).then_some(location)),
                    }
                    Ok(at)
                }));
            }
            let read = |location: Location| match known.get(&location.path) {
                Some(node) if node.location.dir == location.dir => Node {
                    is_reused: node.is_reused,
                    ..Node::new(Arc::clone(&node.folder), location, false)
                },
                _ => Node::new(reader.read(&location, Detail::Dependency), location, false),
            };
            nodes.par_extend(unread.into_par_iter().map(read));
        }
        Self { nodes, answers }
    }
}
