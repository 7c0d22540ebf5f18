//! Keys for source: hashes of the files themselves. They hold no folder's name, so they are the same in every checkout.

use std::hash::{Hash, Hasher};

use gosift_types::Digest;
use gosift_types::internal::{Answer, Platform};
use rayon::prelude::*;

use super::{FileEntry, PackageEntry, Workspace};

/// By package.
pub(crate) struct Keys {
    /// Covers the package's own source, but not the platform.
    pub(crate) own: Vec<Digest>,
    /// Covers the platform, and all the source that the package or its tests could read.
    pub(crate) closure: Vec<Digest>,
    /// What the package's record is filed under. Nobody notes what a package that is not selected
    /// reads, so for such a one it is the same as `closure`.
    pub(crate) record: Vec<Digest>,
    pub(crate) platform: Platform,
}

fn join<'a>(parts: impl IntoIterator<Item = &'a Digest>) -> Digest {
    let mut all = Vec::with_capacity(1024);
    parts.into_iter().for_each(|part| all.extend_from_slice(part.as_bytes()));
    Digest::of(&all)
}

impl Keys {
    /// `context` covers the program and its analyzers' settings.
    pub(crate) fn new(workspace: &Workspace, context: Digest, reads_workspace: bool) -> Self {
        let packages = &workspace.packages;
        let unknown = Vec::from_iter(packages.iter().filter(|one| one.digest.get().is_none()));
        unknown.par_iter().with_min_len(8).for_each(|one| _ = own_source(workspace, one));
        let own: Vec<_> =
            packages.iter().map(|one| join([&context, own_source(workspace, one)])).collect();
        let platform = Digest::of(format!("{:?}", workspace.platform).as_bytes());
        let mut with_imports: Vec<Digest> = Vec::with_capacity(packages.len());
        for (package, own) in packages.iter().zip(&own) {
            let imported =
                package.imports.iter().filter_map(|(_, target)| with_imports.get((*target)?));
            with_imports.push(join(imported.chain([own, &platform])));
        }
        let with_tests = |(package, built): (&PackageEntry, &Digest)| {
            let imported =
                package.test_imports.iter().filter_map(|(_, target)| with_imports.get((*target)?));
            if package.test_imports.is_empty() { *built } else { join(imported.chain([built])) }
        };
        let closure: Vec<_> = packages.iter().zip(&with_imports).map(with_tests).collect();
        let everything =
            reads_workspace.then(|| join(workspace.roots.iter().map(|&root| &closure[root])));
        let record = |(at, package): (usize, &PackageEntry)| match &everything {
            _ if !package.is_root => closure[at],
            Some(everything) => join([&own[at], everything]),
            None => own[at],
        };
        let record = packages.iter().enumerate().map(record).collect();
        Self { own, closure, record, platform: workspace.platform.clone() }
    }
}

/// All of a package that is an input of the database, but the platform.
fn own_source<'a>(workspace: &Workspace, package: &'a PackageEntry) -> &'a Digest {
    package.digest.get_or_init(|| {
        let PackageEntry { key, name, is_root, has_foreign_code, about, .. } = package;
        let mut all = Transcript(Vec::with_capacity(4096));
        (key, name, is_root, has_foreign_code, about).hash(&mut all);
        workspace.imported_facts.of(&package.path).hash(&mut all);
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
        u64::from_le_bytes(Answer::from(Digest::of(&self.0)).0)
    }
}
