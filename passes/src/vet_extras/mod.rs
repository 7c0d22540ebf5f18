//! Analyzers in the manner of go vet that it does not run.

pub mod atomicalign;
pub mod deepequalerrors;
pub mod fieldalignment;
pub mod nilness;
pub mod reflectvaluecompare;
pub mod shadow;
pub mod sortslice;
pub mod unusedwrite;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    checks_of!("vet_extras")
}
