//! What an analyzer reports. It holds places, not offsets; those are added last.

use gosift_types::internal::{Place, place};
use gosift_types::{Decoder, Encoder, Location, Storable, storable_struct};

use crate::Severity;
use crate::finding::{PEER_ONLY, UNUSED_DIRECTIVE};

/// A finding being made. [`Pass::report`](super::Pass::report) returns it for adding detail.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(crate) analyzer: usize,
    pub(crate) place: Place,
    pub(crate) message: String,
    pub(crate) category: Option<String>,
    pub(crate) severity: Severity,
    pub(crate) url: Option<String>,
    pub(crate) related: Vec<(Place, String)>,
    pub(crate) fixes: Vec<Fix>,
    /// It says that the analyzer did not get through, rather than anything about the code.
    pub(crate) is_failure: bool,
    pub(crate) is_beyond_peer: bool,
    pub(crate) has_path: bool,
}

impl Report {
    pub(crate) fn new(analyzer: usize, place: Place, severity: Severity, message: String) -> Self {
        let (related, fixes) = (Vec::new(), Vec::new());
        Self {
            analyzer,
            place,
            message,
            category: None,
            severity,
            url: None,
            related,
            fixes,
            is_failure: false,
            is_beyond_peer: false,
            has_path: false,
        }
    }

    /// Tells this kind of finding from the analyzer's others.
    pub fn category(&mut self, category: impl Into<String>) -> &mut Self {
        self.category = Some(category.into());
        self
    }

    /// Says, if `is_beyond`, that the tool which the analyzer stands in for would not report this.
    /// A [policy](crate::Policy::hide_beyond_peer) can then keep green what that tool finds clean.
    pub fn beyond_peer(&mut self, is_beyond: bool) -> &mut Self {
        self.is_beyond_peer |= is_beyond;
        self
    }

    /// Says that only the tool which the analyzer stands in for reports this, and wrongly. It is
    /// never shown, but a directive that would suppress it is not called unused.
    pub fn peer_only(&mut self) -> &mut Self {
        self.category(PEER_ONLY)
    }

    /// For an analyzer that [judges directives](super::Analyzer::judges_directives): shows the
    /// report only if the `//nolint` on its line suppresses nothing. With a `name`, that is nothing
    /// of the linter so named, which must be running.
    pub fn unless_directive_is_used(&mut self, name: Option<&str>) -> &mut Self {
        self.category(format!("{UNUSED_DIRECTIVE}{}", name.unwrap_or_default()))
    }

    /// Overrides the analyzer's severity.
    pub fn severity(&mut self, severity: Severity) -> &mut Self {
        self.severity = severity;
        self
    }

    /// Overrides the analyzer's link.
    pub fn url(&mut self, url: impl Into<String>) -> &mut Self {
        self.url = Some(url.into());
        self
    }

    /// Points at another place that helps to understand it.
    pub fn related(&mut self, at: impl Into<Location>, message: impl Into<String>) -> &mut Self {
        self.related.push((place(at.into()), message.into()));
        self
    }

    /// Adds a [related](Self::related) place as the next step of a path that ends at the finding,
    /// such as that of a value.
    pub fn step(&mut self, at: impl Into<Location>, message: impl Into<String>) -> &mut Self {
        self.has_path = true;
        self.related(at, message)
    }

    /// Suggests a fix. Several are alternatives, the best first.
    pub fn fix(&mut self, fix: Fix) -> &mut Self {
        self.fixes.push(fix);
        self
    }
}

/// Edits that, applied together, resolve a finding. They must not overlap.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Fix {
    pub(crate) title: String,
    pub(crate) edits: Vec<(Place, String)>,
}

impl Fix {
    /// A fix without edits yet. The title says what it does: "Remove the assignment".
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), edits: Vec::new() }
    }

    /// Replaces the text at a location. An empty one, such as `node.before()`, inserts.
    pub fn replace(mut self, at: impl Into<Location>, text: impl Into<String>) -> Self {
        self.edits.push((place(at.into()), text.into()));
        self
    }

    /// Removes the text at a location.
    pub fn remove(self, at: impl Into<Location>) -> Self {
        self.replace(at, "")
    }
}

storable_struct!(Report {
    analyzer,
    place,
    message,
    category,
    severity,
    url,
    related,
    fixes,
    is_failure,
    is_beyond_peer,
    has_path
});
storable_struct!(Fix { title, edits });

impl Storable for Severity {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&(*self as u8));
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        let number = input.take::<u8>()?;
        [Self::Error, Self::Warning, Self::Info, Self::Hint]
            .into_iter()
            .find(|&one| one as u8 == number)
    }
}
