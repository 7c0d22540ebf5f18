//! Analyzers that belong to no larger set.

pub mod errcheck;
pub mod ineffassign;
pub mod missingbody;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    checks_of!("standalone")
}
