//! The API that analyzers are written against. No salsa type appears in it.

mod analyzer;
mod code;
mod dispatch;
mod fact;
mod flag;
mod pass;
mod plan;
mod program;
mod queries;
mod report;
mod shared;
mod suite;
mod summary;

use crate::Severity;
pub use analyzer::Analyzer;
pub(crate) use analyzer::{Filter, NodeHandler, Trigger};
pub use fact::Fact;
pub(crate) use fact::{AnyFact, Applies, FactSource, FactType};
pub use flag::{Flag, FlagInfo, FlagValue};
pub use pass::Pass;
pub(crate) use pass::{Exports, INSPECTOR, SKIPPED_BECAUSE};
pub(crate) use plan::Plan;
pub(crate) use program::Spot;
pub use program::{ModuleFile, ProgramLocation, ProgramPass, ProgramReport};
pub(crate) use queries::{FactOutcome, Queries, Subject, SummaryOutcome};
pub use report::{Fix, Report};
pub use shared::Shared;
pub(crate) use suite::{Member, nearest};
pub use suite::{Suite, SuiteError};
pub use summary::Summary;
pub(crate) use summary::{AnySummary, SummaryType};
