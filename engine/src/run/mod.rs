//! The queries that run analyzers.
//!
//! Analyzers that read no facts share one query and one walk for each declaration. Those that
//! read the same facts form a group with a query of its own, made only where one is triggered:
//! a changed fact then re-runs nothing else, and the memos stay few.

mod answers;
mod cancel;
mod database;
mod declarations;
mod facts;
mod files;
mod indexing;
mod install;
mod keys;
mod outcome;
mod program;
mod runtime;
mod selection;
mod summaries;
mod traces;
mod workers;

use crate::analysis::Plan;
pub(crate) use answers::{answer, describe, digest_of};
pub use cancel::CancelToken;
pub(crate) use cancel::Cancellation;
pub(crate) use database::{Database, EngineDb};
use facts::read_fact;
pub(crate) use files::{Resolver, analyze_contents};
pub(crate) use indexing::{index_package, whole_name};
pub(crate) use outcome::{Outcome, package_outcome};
pub(crate) use program::{Placer, ProgramFindings, module_findings, run_on_program};
pub(crate) use runtime::{Options, Runtime};
pub(crate) use selection::findings_where;
use summaries::read_summary;
pub(crate) use traces::ForeignAnswers;
pub(crate) use workers::{Count, Worker, Workers};
