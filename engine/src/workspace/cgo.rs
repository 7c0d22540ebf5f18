//! Giving the packages that use cgo the file of its declarations.

use std::path::{Path, PathBuf};

use gosift_types::FileRole;
use gosift_types::internal::Text;
use rayon::prelude::*;

use super::{FileEntry, PackageEntry, Workspace};
use crate::Finding;
use crate::load::{DECLARATIONS_FILE, KnownDeclarations, Origin, Package, PackageGraph};

impl PackageEntry {
    pub(crate) fn has_untyped_c(&self) -> bool {
        self.uses_cgo && self.files.last().is_none_or(|file| file.role != FileRole::Cgo)
    }
}

impl Workspace {
    /// Returns the headers that are worth watching.
    pub(super) fn add_cgo_files(
        &mut self,
        graph: &PackageGraph,
        known: &KnownDeclarations,
    ) -> Vec<PathBuf> {
        // No type of C is among the exports of the standard library.
        let is_wanted = |package: &&Package| {
            package.uses_cgo() && (package.is_root() || package.origin() != Origin::Toolchain)
        };
        let packages = Vec::from_iter(graph.packages().iter().filter(is_wanted));
        let ask = |package: &&Package| match &graph.cgo {
            Some(cgo) => cgo.declarations(package, known),
            None => (Err("a build system describes it, and not the go command".into()), Vec::new()),
        };
        let (answers, mut watched): (Vec<_>, _) =
            (packages.par_iter().map(ask).collect(), Vec::new());
        for (package, (outcome, headers)) in packages.into_iter().zip(answers) {
            let Some(index) = self.with_key(package.path()) else { continue };
            let entry = &mut self.packages[index];
            watched.extend(headers.into_iter().filter(|_| package.origin() == Origin::Local));
            match outcome {
                Ok(text) => entry.files.push(FileEntry {
                    path: entry.dir.join(DECLARATIONS_FILE),
                    name: DECLARATIONS_FILE.into(),
                    role: FileRole::Cgo,
                    text: Text::new(text, None),
                    dialect: entry.files[0].dialect,
                }),
                Err(why) => self
                    .warnings
                    .push(format!("the names of C in {} have no types: {why}", entry.path)),
            }
        }
        watched
    }

    /// Leaves out what points into cgo's declarations, or would write a name that only they have.
    pub(crate) fn hide_cgo_files(&self, findings: &mut Vec<Finding>) {
        if !self.types_c {
            return;
        }
        let is_hidden =
            |path: &Path| self.file(path).is_some_and(|(_, it)| it.role == FileRole::Cgo);
        findings.retain(|finding| finding.is_failure || !is_hidden(&finding.range.file));
        for finding in findings {
            finding.related.retain(|related| !is_hidden(&related.range.file));
            finding.fixes.retain(|fix| {
                let mut edits = fix.edits.iter();
                !edits.any(|edit| is_hidden(&edit.range.file) || edit.text.contains("_Ctype_"))
            });
        }
    }
}
