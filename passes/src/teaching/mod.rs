//! Small analyzers that show how the API is used.

pub mod findcall;
pub mod pkgfact;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    checks_of!("teaching")
}
