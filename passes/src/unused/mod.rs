//! Analyzers that find unused code, and the graph of uses that they share.

mod assembly_uses;
mod reachability;

pub mod u1000;
pub mod unusedexport;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    checks_of!("unused")
}
