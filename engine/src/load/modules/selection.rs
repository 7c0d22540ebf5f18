//! Minimal version selection: of each module, the highest version that anything requires.
//!
//! A module at Go 1.17 or later lists all that it needs, so the requirements of its requirements
//! are pruned away. Below an older module nothing is pruned, at any depth.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::manifest::{Manifest, ModuleVersion};
use super::store::{Store, Unavailable};
use super::workspace::Workspace;
use crate::load::version::compare_module_versions;

#[derive(Default)]
pub(super) struct Selection {
    /// Versions by module path, without the main modules.
    pub(super) versions: FxHashMap<String, String>,
    /// Modules whose requirements are unknown, so that some versions may be too low.
    pub(super) gaps: BTreeMap<ModuleVersion, Unavailable>,
}

impl Selection {
    /// What the main modules' own files say, which is the whole answer for one tidy pruned module.
    pub(super) fn of_roots(workspace: &Workspace) -> Self {
        let mut selection = Self::default();
        for main in &workspace.mains {
            for module in requirements(workspace, &main.file.manifest) {
                selection.raise(workspace, module);
            }
        }
        selection
    }

    /// The answer from the whole module graph.
    pub(super) fn of_graph(workspace: &Workspace, store: &Store<'_>) -> Self {
        let selection = Self::of_roots(workspace);
        let mut walk = Walk { workspace, store, selection, visited: FxHashSet::default() };
        let roots = workspace.mains.iter().flat_map(|main| {
            let manifest = &main.file.manifest;
            requirements(workspace, manifest).map(|module| (module.clone(), !manifest.is_pruned()))
        });
        walk.visit(roots.collect());
        if workspace.work.is_some() {
            walk.follow_upgrades();
        }
        walk.selection
    }

    fn raise(&mut self, workspace: &Workspace, module: &ModuleVersion) {
        match self.versions.get_mut(&module.path) {
            Some(known) if compare_module_versions(known, &module.version).is_lt() => {
                known.clone_from(&module.version);
            }
            None if workspace.main(&module.path).is_none() => {
                self.versions.insert(module.path.clone(), module.version.clone());
            }
            _ => {}
        }
    }

    fn selected(&self, path: &str) -> Option<ModuleVersion> {
        Some(ModuleVersion { path: path.to_owned(), version: self.versions.get(path)?.clone() })
    }
}

pub(super) fn requirements<'a>(
    workspace: &'a Workspace,
    manifest: &'a Manifest,
) -> impl Iterator<Item = &'a ModuleVersion> {
    manifest.requires.iter().map(|(module, _)| module).filter(|m| !workspace.is_excluded(m))
}

/// A module, and whether an unpruned one led to it.
type Visit = (ModuleVersion, bool);

struct Walk<'a> {
    workspace: &'a Workspace,
    store: &'a Store<'a>,
    selection: Selection,
    visited: FxHashSet<Visit>,
}

impl Walk<'_> {
    fn manifest(&self, module: &ModuleVersion) -> Result<Arc<Manifest>, Unavailable> {
        self.store.manifest(&self.workspace.source(module))
    }

    fn visit(&mut self, mut wave: Vec<Visit>) {
        while !wave.is_empty() {
            wave.retain(|visit| self.visited.insert(visit.clone()));
            let manifests: Vec<_> = wave.par_iter().map(|visit| self.manifest(&visit.0)).collect();
            let current = std::mem::take(&mut wave);
            for ((module, below_unpruned), manifest) in current.into_iter().zip(manifests) {
                match manifest {
                    Ok(manifest) => {
                        let goes_on = below_unpruned || !manifest.is_pruned();
                        for required in requirements(self.workspace, &manifest) {
                            self.selection.raise(self.workspace, required);
                            wave.extend(goes_on.then(|| (required.clone(), true)));
                        }
                    }
                    // Siblings in a workspace often require versions that were never published.
                    Err(_) if self.workspace.main(&module.path).is_some() => {}
                    Err(why) => drop(self.selection.gaps.insert(module, why)),
                }
            }
        }
    }

    /// One module of a workspace can lift another's requirement to a version that no `go.mod` file
    /// has accounted for. That version then counts as a main module does, and may lift others.
    fn follow_upgrades(&mut self) {
        let mut lifted = FxHashSet::<String>::default();
        let mut followed = FxHashSet::<ModuleVersion>::default();
        loop {
            let mut wave: Vec<_> =
                lifted.iter().filter_map(|p| self.selection.selected(p)).collect();
            let settled = wave.iter().filter(|module| followed.contains(module));
            let manifests: Vec<_> =
                settled.filter_map(|module| self.manifest(module).ok()).collect();
            let mains = self.workspace.mains.iter().map(|main| &main.file.manifest);
            for manifest in mains.chain(manifests.iter().map(Arc::as_ref)) {
                wave.extend(requirements(self.workspace, manifest).filter_map(|required| {
                    self.selection.selected(&required.path).filter(|chosen| chosen != required)
                }));
            }
            wave.retain(|module| followed.insert(module.clone()));
            if wave.is_empty() {
                return;
            }
            lifted.extend(wave.iter().map(|module| module.path.clone()));
            let manifests: Vec<_> = wave.par_iter().map(|module| self.manifest(module)).collect();
            for manifest in manifests.iter().flatten() {
                wave.extend(requirements(self.workspace, manifest).cloned());
            }
            self.visit(wave.into_iter().map(|module| (module, false)).collect());
        }
    }
}
