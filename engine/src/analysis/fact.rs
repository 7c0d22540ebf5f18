//! Facts: what an analyzer knows about an object or package, for use wherever that is visible.

use std::any::{Any, TypeId};
use std::fmt::Display;
use std::sync::Arc;

use gosift_types::{Object, Package};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Pass;

/// A type of fact. One analyzer owns it, by [deriving](super::Analyzer::derives) or
/// [exporting](super::Analyzer::exports) it.
///
/// Equality decides whether a change reaches the fact's readers, `Display` is what tests match,
/// and serde is how a fact travels between processes and is compared with an earlier run's, so it must
/// write all of it.
pub trait Fact:
    Clone + Eq + Display + Serialize + DeserializeOwned + Send + Sync + 'static
{
}

trait Erased: Any + Display + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;

    fn to_json(&self) -> serde_json::Result<String>;

    fn survives_serialization(&self) -> bool;
}

impl<F: Fact> Erased for F {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn to_json(&self) -> serde_json::Result<String> {
        serde_json::to_string(self)
    }

    fn survives_serialization(&self) -> bool {
        serde_json::to_vec(self)
            .and_then(|bytes| serde_json::from_slice::<F>(&bytes))
            .is_ok_and(|copy| copy == *self)
    }
}

#[derive(Clone)]
pub(crate) struct AnyFact(Arc<dyn Erased>);

impl AnyFact {
    pub(crate) fn new<F: Fact>(fact: F) -> Self {
        Self(Arc::new(fact))
    }

    pub(crate) fn get<F: Fact>(&self) -> Option<F> {
        (&*self.0 as &dyn Any).downcast_ref().cloned()
    }

    pub(crate) fn to_json(&self) -> serde_json::Result<String> {
        self.0.to_json()
    }

    pub(crate) fn from_json<F: Fact>(json: &str) -> serde_json::Result<Self> {
        serde_json::from_str::<F>(json).map(Self::new)
    }

    pub(crate) fn survives_serialization(&self) -> bool {
        self.0.survives_serialization()
    }
}

impl PartialEq for AnyFact {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}

impl Display for AnyFact {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone)]
pub(crate) struct FactType {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) source: FactSource,
    pub(crate) from_json: fn(&str) -> serde_json::Result<AnyFact>,
}

pub(crate) type Applies = Arc<dyn for<'a> Fn(Object<'a>) -> bool + Send + Sync>;
type DeriveForObject = dyn for<'a> Fn(&mut Pass<'a>, Object<'a>) -> Option<AnyFact> + Send + Sync;
type DeriveForPackage = dyn for<'a> Fn(&mut Pass<'a>, Package<'a>) -> Option<AnyFact> + Send + Sync;

#[derive(Clone)]
pub(crate) enum FactSource {
    Object(Applies, Arc<DeriveForObject>),
    Package(Arc<DeriveForPackage>),
    Exported,
}
