//! Digests of source. They hold no folder's name, so they are the same in every checkout.

use gosift_types::Digest;
use rayon::prelude::*;

use crate::host::{PackageEntry, Workspace};

pub(super) struct Keys {
    /// What a package's record is filed under. For a selected package it covers its own source.
    /// Nobody notes what the others read, so for them it is the same as `deep`.
    pub(super) source: Vec<Digest>,
    /// Covers all that the package or its tests could read.
    pub(super) deep: Vec<Digest>,
}

fn join<'a>(parts: impl IntoIterator<Item = &'a Digest>) -> Digest {
    Digest::of(&Vec::from_iter(parts.into_iter().map(|part| *part.as_bytes())).concat())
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
        let mut all = Vec::new();
        let mut add = |bytes: &[u8]| {
            all.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
            all.extend_from_slice(bytes);
        };
        add(format!("{key} {name} {is_root} {has_foreign_code} {about:?}").as_bytes());
        for imports in [&package.imports, &package.test_imports] {
            add(&(imports.len() as u64).to_le_bytes());
            for (written, target) in imports {
                add(written.as_bytes());
                add(target.map_or("", |at| &workspace.packages[at].key).as_bytes());
            }
        }
        for file in &package.files {
            add(file.name.as_encoded_bytes());
            let (language, toolchain) =
                (file.dialect.language.to_le_bytes(), file.dialect.toolchain.to_le_bytes());
            add(&[language, toolchain, [file.role as u8, file.dialect.word_size]].concat());
            add(file.text.digest().as_bytes());
        }
        Digest::of(&all)
    })
}
