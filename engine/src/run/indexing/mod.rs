//! Making a package's part of the [program index](crate::index).

mod assemble;
mod generics;
mod links;
mod outside_go;
mod summary;

use std::sync::Arc;

use gosift_types::internal::{self, Cx, DeclId, PackageId, PackageInput, Question};
use gosift_types::query;

use super::facts::viewpoint;
use super::{EngineDb, Plan, read_summary};
use crate::Analyzer;
use crate::index::part::Part;
pub(crate) use links::whole_name;
use summary::IndexSummary;

/// Owns the index's summary and fact. Every plan has it last, switched off.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("index", "Summarizes declarations for the program index.")
        .despite_errors()
        .summarizes_and_stores::<IndexSummary>()
        .derives(generics::is_generic_function, generics::derive)
}

/// A declaration's summary, or why it could not be made.
pub(super) fn summarize(db: &dyn EngineDb, unit: DeclId) -> Result<&IndexSummary, &str> {
    let summary = read_summary(db, Plan::of(db).summaries.len() - 1, unit).as_ref();
    let summary: &dyn std::any::Any = &**summary.map_err(String::as_str)?;
    summary.downcast_ref().ok_or("the index has no summary")
}

query!(
    /// Re-runs when a summary of the package changes, or its files, imports or comments for tools.
    #[query(key = PackageInput, within = Question::Anything(package))]
    pub(super) fn package_index(db: &dyn EngineDb, package: PackageId) -> Option<Arc<Part>> {
        let cx = Cx::new(db, viewpoint(db, package, true)?);
        Some(Arc::new(assemble::part(db, &cx, internal::package(&cx, package))))
    }
);

/// The part of a package that is not analysed. `checkpoint` is called between declarations.
pub(crate) fn index_package(
    db: &dyn EngineDb,
    package: PackageId,
    checkpoint: &dyn Fn(),
) -> Option<Arc<Part>> {
    for unit in package.files(db).iter().flat_map(|&file| internal::file_units(db, file)) {
        checkpoint();
        _ = summarize(db, unit);
        internal::finish(db, unit);
    }
    package_index(db, package).clone()
}
