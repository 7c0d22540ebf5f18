//! Digests of source. They hold no folder's name, so they are the same in every checkout.

use std::hash::{Hash, Hasher};

use gosift_types::Digest;
use rayon::prelude::*;

use super::record::shorten;
use crate::workspace::{FileEntry, PackageEntry, Workspace};

pub(super) struct Keys {
    /// What a package's record is filed under. For a selected package it covers its own source.
    /// Nobody notes what the others read, so for them it is the same as `deep`.
    pub(super) source: Vec<Digest>,
    /// Covers all that the package or its tests could read.
    pub(super) deep: Vec<Digest>,
}

fn join<'a>(parts: impl IntoIterator<Item = &'a Digest>) -> Digest {
    let mut all = Vec::with_capacity(1024);
    parts.into_iter().for_each(|part| all.extend_from_slice(part.as_bytes()));
    Digest::of(&all)
}

impl Keys {
    /// `context` covers the program and its analyzers' settings.
    pub(super) fn new(workspace: &Workspace, context: Digest, reads_workspace: bool) -> Self {
        let packages = &workspace.packages;
        let context = join([&context, &workspace.imported_facts.digest]);
        let unknown = Vec::from_iter(packages.iter().filter(|one| one.digest.get().is_none()));
        unknown.par_iter().with_min_len(8).for_each(|one| _ = own_source(workspace, one));
        let own: Vec<_> =
            packages.iter().map(|one| join([&context, own_source(workspace, one)])).collect();
        let mut with_imports: Vec<Digest> = Vec::with_capacity(packages.len());
        for (package, own) in packages.iter().zip(&own) {
            let imported =
                package.imports.iter().filter_map(|(_, target)| with_imports.get((*target)?));
            with_imports.push(join(imported.chain([own])));
        }
        let with_tests = |(package, built): (&PackageEntry, &Digest)| {
            let imported =
                package.test_imports.iter().filter_map(|(_, target)| with_imports.get((*target)?));
            if package.test_imports.is_empty() { *built } else { join(imported.chain([built])) }
        };
        let deep: Vec<_> = packages.iter().zip(&with_imports).map(with_tests).collect();
        let everything =
            reads_workspace.then(|| join(workspace.roots.iter().map(|&root| &deep[root])));
        let source = |(at, package): (usize, &PackageEntry)| match &everything {
            _ if !package.is_root => deep[at],
            Some(everything) => join([&own[at], everything]),
            None => own[at],
        };
        Self { source: packages.iter().enumerate().map(source).collect(), deep }
    }
}

/// All of a package that is an input of the database.
fn own_source<'a>(workspace: &Workspace, package: &'a PackageEntry) -> &'a Digest {
    package.digest.get_or_init(|| {
        let PackageEntry { key, name, is_root, has_foreign_code, about, .. } = package;
        let mut all = Transcript(Vec::with_capacity(4096));
        (key, name, is_root, has_foreign_code, about).hash(&mut all);
        for imports in [&package.imports, &package.test_imports] {
            imports.len().hash(&mut all);
            for (written, target) in imports {
                (written, target.map(|at| &workspace.packages[at].key)).hash(&mut all);
            }
        }
        for FileEntry { name, role, dialect, text, .. } in &package.files {
            (name, *role as u8, dialect, text.digest().as_bytes()).hash(&mut all);
        }
        Digest::of(&all.0)
    })
}

/// The bytes that `Hash` makes of values. They are unambiguous, and the same for one build.
struct Transcript(Vec<u8>);

impl Hasher for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        shorten(Digest::of(&self.0))
    }
}
