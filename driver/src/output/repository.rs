//! Paths as GitHub wants them: from the root of the repository, wherever the step runs.

use std::path::{Path, PathBuf};

use super::Folder;

pub(super) struct Repository<'a> {
    /// Without links.
    pub(super) root: PathBuf,
    folder: &'a Folder,
}

impl<'a> Repository<'a> {
    /// The root is the workflow's checkout, or else the one that holds `folder`. Without either,
    /// it is the current folder if that holds `folder`.
    pub(super) fn around(folder: &'a Folder) -> Self {
        let holding =
            |dir: PathBuf| dir.canonicalize().ok().filter(|real| folder.real.starts_with(real));
        let workspace = std::env::var_os("GITHUB_WORKSPACE").and_then(|dir| holding(dir.into()));
        let is_checkout = |dir: &&Path| dir.join(".git").exists();
        let checkouts = folder.real.ancestors().filter(is_checkout).map(Path::to_owned);
        let mut checkouts =
            checkouts.take_while(|dir| workspace.as_ref().is_none_or(|top| dir.starts_with(top)));
        // In a workflow, an inner checkout is a submodule.
        let checkout = if workspace.is_some() { checkouts.last() } else { checkouts.next() };
        let root = checkout.or(workspace).or_else(|| holding(".".into()));
        Self { root: root.unwrap_or_else(|| folder.real.clone()), folder }
    }

    /// `None` for the root itself and for what lies outside it.
    pub(super) fn path_of(&self, file: &Path) -> Option<PathBuf> {
        let below = |path: PathBuf| path.strip_prefix(&self.root).ok().map(Path::to_owned);
        let resolved = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
        let as_spelled =
            || Some(self.folder.real.join(file.strip_prefix(&self.folder.given).ok()?));
        let path = resolved().and_then(below).or_else(|| as_spelled().and_then(below));
        path.filter(|path| path.file_name().is_some())
    }
}
