//! What a [`Pass`](super::Pass) asks of the database that runs it.

use std::cell::Cell;

use gosift_types::internal::{self, DeclId, PackageId, Question, Store};
use gosift_types::{ObjectKey, Package};

use super::{AnyFact, AnySummary};

pub(crate) trait Queries {
    /// The fact of the type with this number.
    fn fact(&self, number: usize, subject: Subject) -> FactOutcome;

    /// The summary of the type with this number.
    fn summary(&self, number: usize, unit: DeclId) -> &SummaryOutcome;

    /// The nanoseconds that analyzers have taken on this handle, if they are timed.
    fn time_spent(&self) -> &Cell<u64>;
}

/// The fact if there is one, or why its analyzer could not tell.
pub(crate) type FactOutcome = Result<Option<AnyFact>, String>;

/// The summary, or why its analyzer could not make it.
pub(crate) type SummaryOutcome = Result<Box<dyn AnySummary>, String>;

/// What a fact is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Object(ObjectKey),
    /// With its test files, or without.
    Package(PackageId, bool),
}

impl Subject {
    pub(crate) fn of_package(package: Package<'_>) -> Self {
        Self::Package(internal::package_id(package), internal::sees_tests(package))
    }

    pub(crate) fn question(self, fact: usize) -> Question {
        match self {
            Self::Object(object) => Question::ObjectFact(object, fact as u16),
            Self::Package(package, with_tests) => {
                Question::PackageFact(package, with_tests, fact as u16)
            }
        }
    }

    pub(crate) fn label(self, store: &Store) -> String {
        match self {
            Self::Object(object) => internal::key_label(object, store),
            Self::Package(package, _) => format!("package {}", package.path(store)),
        }
    }
}
