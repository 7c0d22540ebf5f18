//! Summaries: what a package or workspace function needs to know of each declaration.

use std::any::{Any, TypeId, type_name};

use gosift_types::{Declaration, Decoder, Encoder, Storable};

use super::Pass;

/// A digest of one declaration, such as the names that it uses. It is made once and kept, so a
/// function of wide scope can [read](Pass::summary) those of all declarations without checking
/// their bodies, and runs again only when one of them differs.
///
/// It can hold [locations](gosift_types::Location) and [keys](gosift_types::ObjectKey), but no
/// nodes or types. One analyzer [makes](super::Analyzer::summarizes) it. If it is also [`Storable`],
/// the cache can [keep](super::Analyzer::summarizes_and_stores) it.
pub trait Summary: PartialEq + Send + Sync + 'static {
    /// Makes it. The declaration may have errors.
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self;
}

pub(crate) trait AnySummary: Any + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<S: Summary> AnySummary for S {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn AnySummary {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other as &dyn Any)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SummaryType {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) make: for<'a> fn(&mut Pass<'a>, Declaration<'a>) -> Box<dyn AnySummary>,
    pub(crate) codec: Option<SummaryCodec>,
}

#[derive(Clone, Copy)]
pub(crate) struct SummaryCodec {
    pub(crate) encode: fn(&dyn AnySummary, &mut Encoder<'_>),
    pub(crate) decode: fn(&mut Decoder<'_>) -> Option<Box<dyn AnySummary>>,
}

impl SummaryType {
    pub(crate) fn of<S: Summary>() -> Self {
        Self {
            id: TypeId::of::<S>(),
            name: type_name::<S>(),
            make: |pass, declaration| Box::new(S::of(pass, declaration)),
            codec: None,
        }
    }

    pub(crate) fn stored<S: Summary + Storable>() -> Self {
        let codec = SummaryCodec {
            encode: |summary, out| {
                if let Some(summary) = (summary as &dyn Any).downcast_ref::<S>() {
                    summary.encode(out);
                }
            },
            decode: |input| Some(Box::new(S::decode(input)?)),
        };
        Self { codec: Some(codec), ..Self::of::<S>() }
    }
}
