//! Finds the packages of a Go workspace, their files and their imports.
//!
//! The answer is that of `go list`, computed without starting it. Whatever is wrong with one
//! package is a [`Problem`] and the rest still loads; a [`LoadError`] means that there is no graph.
//!
//! ```no_run
//! use gosift_engine::load::Loader;
//!
//! let graph = Loader::new("path/to/module").patterns(["./cmd/..."]).load()?;
//! for package in graph.packages().iter().filter(|package| package.is_root()) {
//!     println!("{}: {} files", package.path(), package.files().len());
//! }
//! # Ok::<(), gosift_engine::load::LoadError>(())
//! ```

// In the order of the data's path: what is on disk and how Go is set up, ...
mod build_target;
mod file_system;
mod footprint;
mod setup;
mod version;
mod working_folder;

// ... where an import path leads, ...
mod described;
mod driver;
mod gopath;
mod import_path;
mod listed;
mod modules;
mod resolve;

// ... which folders the patterns name and what they hold, ...
mod pattern;
mod roots;
mod source;

// ... and the graph.
mod cgo;
mod crawl;
mod error;
mod graph;
mod link;
mod loader;
mod native;
mod relink;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

pub use build_target::BuildTarget;
pub(crate) use build_target::Filing;
pub(crate) use cgo::{Cgo, DECLARATIONS_FILE, KnownDeclarations, Storage, same_uses_of_c};
pub use described::Description;
pub use error::{LoadError, Problem};
pub use file_system::is_go_file;
pub(crate) use footprint::{Footprint, Impact};
pub use graph::{Import, Module, Origin, Package, PackageGraph, PackageIndex, SourceFile};
pub use loader::Loader;
pub use modules::directive::ModuleDirective;
pub(crate) use modules::directive::module_directives;
pub(crate) use relink::Relinker;
pub use setup::target::{is_known_os, is_unix};
pub(crate) use source::header::same_header;
pub(crate) use source::index::{FileIndex, Sources, Stamp};
pub(crate) use working_folder::absolute_path;
