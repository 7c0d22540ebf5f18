//! Why a host or a snapshot did not do what was asked.

use std::ops;
use std::path::PathBuf;

use crate::load::LoadError;

/// Why a host could not be opened or changed. After a failed change it is as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The workspace could not be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The system would not start the worker threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The host was opened for [one run](crate::HostBuilder::one_shot).
    #[error("a one-shot host cannot be changed")]
    OneShot,
    /// An edit's range does not lie in its file, or there is no such file.
    #[error("cannot edit {}: it has no bytes {}..{}", .path.display(), .range.start, .range.end)]
    #[non_exhaustive]
    BadEdit {
        /// The file.
        path: PathBuf,
        /// The bytes that were to be replaced.
        range: ops::Range<usize>,
    },
    /// What was given as [export data](crate::load::Loader::export_data) is damaged, or from another release.
    #[error("the export data is damaged, or comes from another release of gosift")]
    ExportData,
}

/// The host was changed, or the snapshot's [token](crate::CancelToken) was cancelled, so this snapshot
/// has no more answers. Drop it and take a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the analysis was cancelled by a change")]
#[non_exhaustive]
pub struct Cancelled;

/// Why [`Snapshot::inspect_with_pass`](crate::Snapshot::inspect_with_pass) has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InspectError {
    /// The snapshot was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The file is in no loaded package.
    #[error("the file is not loaded")]
    NotLoaded,
    /// The function panicked, or asked for what the host's analyzers lack or failed to compute.
    #[error("the inspection {0}")]
    Failed(String),
}
