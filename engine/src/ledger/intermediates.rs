//! The index of the packages that lie between selected ones: they are not selected, but import one
//! that is, so they can use what it declares.
//!
//! Nobody notes what such a package reads. Its part is therefore filed under its closure key.

use std::sync::Arc;

use gosift_types::Digest;
use gosift_types::internal::Db;
use rustc_hash::FxHashMap;

use crate::index::part::Part;
use crate::run::{Runtime, Worker, Workers, index_package};
use crate::workspace::{Keys, Workspace};

/// By closure key.
#[derive(Default)]
pub(super) struct Intermediates(FxHashMap<Digest, Arc<Part>>);

impl Intermediates {
    /// A host without keys keeps nothing here.
    pub(super) fn parts(&mut self, workers: &Workers<'_>, keys: Option<&Keys>) -> Vec<Arc<Part>> {
        let key_of = |package: usize| keys.map(|keys| keys.closure[package]);
        let known = |&package: &usize| Some(Arc::clone(self.0.get(&key_of(package)?)?));
        let mut packages = intermediates(workers.workspace);
        let mut parts = Vec::new();
        packages
            .retain(|package| known(package).map(|part| parts.push((*package, part))).is_none());
        let shared = (workers.runtime, &**workers.workspace);
        let made = workers.map(&packages, |worker, &package| {
            Some((package, stored_or_made(shared, worker, package, key_of(package))?))
        });
        parts.extend(made.into_iter().flatten());
        let with_key =
            |(package, part): &(_, Arc<Part>)| Some((key_of(*package)?, Arc::clone(part)));
        self.0 = parts.iter().filter_map(with_key).collect();
        parts.into_iter().map(|(_, part)| part).collect()
    }
}

fn intermediates(workspace: &Workspace) -> Vec<usize> {
    let mut reaches_root = Vec::with_capacity(workspace.packages.len());
    for package in &workspace.packages {
        let mut imports = package.imports.iter().filter_map(|(_, target)| *target);
        let reaches = package.is_root || imports.any(|at| reaches_root.get(at) == Some(&true));
        reaches_root.push(reaches);
    }
    (0..reaches_root.len())
        .filter(|&at| reaches_root[at] && !workspace.packages[at].is_root)
        .collect()
}

fn stored_or_made(
    (runtime, workspace): (&Runtime, &Workspace),
    worker: &Worker<'_>,
    package: usize,
    closure: Option<Digest>,
) -> Option<Arc<Part>> {
    let key = closure.map(|closure| Digest::of(&[b"index", &closure.as_bytes()[..]].concat()));
    let entry = runtime.cache().zip(key);
    let stored = entry.and_then(|(cache, key)| postcard::from_bytes(&cache.read(key)?).ok());
    stored.or_else(|| {
        let id = workspace.package_id(worker.db.store(), package);
        let part = index_package(&worker.db, id, &|| worker.checkpoint())?;
        let is_sound = part.failure.is_none() && workspace.spoiled_files().next().is_none();
        if let Some(((cache, key), bytes)) =
            entry.filter(|_| is_sound).zip(postcard::to_stdvec(&part).ok())
        {
            // A failure only costs time.
            _ = cache.write(key, &bytes);
        }
        Some(part)
    })
}
