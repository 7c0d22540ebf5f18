//! A host for several targets is that of the first, with one for each of the others.

use std::sync::Arc;

use super::{Change, Host, Settings, Snapshot};
use crate::HostError;
use crate::load::LoadError;

impl Host {
    pub(super) fn each_target(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(&self.later_targets)
    }

    pub(super) fn snapshot_of_all_targets(&self) -> Snapshot {
        let of =
            |host: &Self| Snapshot { change: Some(self.change.clone()), ..host.own_snapshot() };
        let mut warnings = Vec::new();
        for warning in self.each_target().flat_map(|host| &host.workspace.warnings) {
            if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        Snapshot {
            targets: self.each_target().map(of).collect(),
            warnings: Some(warnings),
            ..of(self)
        }
    }

    /// Gives the other targets the settings that the first has loaded.
    pub(super) fn load_later_targets(&mut self) -> Result<(), HostError> {
        let loaders = Vec::from_iter(self.settings.loader.for_later_targets());
        self.later_targets.truncate(loaders.len());
        for (index, loader) in loaders.into_iter().enumerate() {
            let settings = Settings { loader, ..Settings::clone(&self.settings) };
            if let Some(host) = self.later_targets.get_mut(index) {
                host.load(settings)?;
            } else {
                let mut host = Self::unloaded(Arc::clone(&self.runtime), settings.clone());
                host.open.clone_from(&self.open);
                host.load(settings)?;
                self.later_targets.push(host);
            }
        }
        self.check_patterns()
    }

    pub(super) fn apply_to_all_targets(&mut self, change: &Change) -> Result<(), HostError> {
        let before = Arc::clone(&self.settings);
        self.apply_to_own_target(change.clone())?;
        let mut others = self.later_targets.iter_mut();
        let applied = others.try_for_each(|host| host.apply_to_own_target(change.clone()));
        applied.and_then(|()| self.check_patterns()).inspect_err(|_| self.go_back_to(&before))
    }

    /// Undoes a change that the first target has taken and another has refused. If the fault is on
    /// disk, this fails too, and the caller has the first error to report.
    pub(super) fn go_back_to(&mut self, settings: &Settings) {
        _ = self.load(settings.clone()).and_then(|()| self.load_later_targets());
    }

    /// A pattern must match in some target.
    fn check_patterns(&self) -> Result<(), HostError> {
        let is_unbuilt_in_all = |pattern: &&String| {
            self.each_target().all(|host| host.workspace.unbuilt_patterns.contains(pattern))
        };
        let message =
            "no Go file is built for any of the targets; check the build constraints and tags";
        let unbuilt = self.workspace.unbuilt_patterns.iter().find(is_unbuilt_in_all);
        unbuilt.map_or(Ok(()), |pattern| Err(LoadError::pattern(pattern, message).into()))
    }
}
