//! The queries that run analyzers.
//!
//! Analyzers that read no facts share one query and one walk for each declaration. Those that
//! read the same facts form a group with a query of its own, made only where one is triggered:
//! a changed fact then re-runs nothing else, and the memos stay few.

mod answers;
mod database;
mod declarations;
mod facts;
mod files;
mod outcome;
mod plan;
mod summaries;

pub(crate) use answers::answer;
pub(crate) use database::{Database, EngineDb};
pub(crate) use facts::{Subject, read_fact};
pub(crate) use files::analyze_contents;
pub(crate) use outcome::{Outcome, package_outcome};
pub(crate) use plan::Plan;
pub(crate) use summaries::read_summary;
