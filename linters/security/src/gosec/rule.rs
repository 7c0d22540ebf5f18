//! What all of gosec's rules share: their grades, and the way that they report.

use gosift_engine::FlagValue;
use gosift_engine::prelude::*;

use super::nosec::{self, Filter};
use crate::shared::calls::{is_in_initializer, site};

/// A severity or a confidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Low,
    Medium,
    High,
}

impl Level {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
        }
    }
}

impl FlagValue for Level {
    fn parse(text: &str) -> Result<Self, String> {
        match &*text.to_lowercase() {
            "" | "low" => Ok(Self::Low),
            "medium" => Ok(Self::Medium),
            "high" => Ok(Self::High),
            _ => Err("expected low, medium or high".to_owned()),
        }
    }
}

/// The severity and the confidence that gosec gives to a rule's usual finding.
pub(super) fn grade(id: &str) -> (Level, Level) {
    use Level::{High, Low, Medium};
    match id {
        "G103" | "G104" | "G602" | "G706" => (Low, High),
        "G112" | "G203" => (Medium, Low),
        "G107" | "G110" | "G111" | "G117" | "G601" => (Medium, Medium),
        "G101" => (High, Low),
        "G109" | "G115" | "G116" | "G122" | "G404" => (High, Medium),
        "G108" | "G113" | "G119" | "G121" | "G123" | "G402" | "G407" | "G408" => (High, High),
        "G701" | "G702" | "G703" | "G704" | "G707" | "G708" | "G709" => (High, High),
        _ => (Medium, High),
    }
}

/// One of gosec's rules.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) id: &'static str,
}

impl Rule {
    pub(super) const fn new(id: &'static str) -> Self {
        Self { id }
    }

    pub(super) fn check(self, doc: &'static str) -> Analyzer {
        let check = gosift_linter_kit::check(self.id, doc);
        check.in_group("gosec").in_group("security").requires(nosec::analyzer)
    }

    /// Starts a finding that covers `node`.
    pub(super) fn at<'a>(
        self,
        node: impl Into<Anchor<'a>>,
        message: impl Into<String>,
    ) -> Finding<'a> {
        let Anchor(node) = node.into();
        let (message, related) = (message.into(), Vec::new());
        let (place, grade) = (node.into(), grade(self.id));
        Finding {
            id: self.id,
            node,
            place,
            message,
            grade,
            related,
            steps: Vec::new(),
            is_beyond_peer: false,
        }
    }
}

/// A node, or a view of one that findings often stand at.
pub(super) struct Anchor<'a>(Node<'a>);

impl<'a> From<Node<'a>> for Anchor<'a> {
    fn from(node: Node<'a>) -> Self {
        Self(node)
    }
}

impl<'a> From<CallExpr<'a>> for Anchor<'a> {
    fn from(call: CallExpr<'a>) -> Self {
        Self(*call)
    }
}

/// A finding that the settings or a `#nosec` comment may still hide.
#[must_use]
pub(super) struct Finding<'a> {
    id: &'static str,
    node: Node<'a>,
    place: Location,
    message: String,
    grade: (Level, Level),
    related: Vec<(Location, String)>,
    steps: Vec<(Location, String)>,
    is_beyond_peer: bool,
}

impl<'a> Finding<'a> {
    pub(super) fn placed(self, place: impl Into<Location>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// For the rules that gosec runs on SSA, which has one token for a place and no initializers.
    pub(super) fn at_token(self, token: impl Into<Location>) -> Self {
        let is_beyond_peer = is_in_initializer(self.node);
        self.placed(token).beyond_peer(is_beyond_peer)
    }

    /// [`at_token`](Self::at_token), for the parenthesis of a call or its `go` or `defer`.
    pub(super) fn at_call(self) -> Self {
        let token = site(self.node);
        self.at_token(token)
    }

    pub(super) fn graded(self, severity: Level, confidence: Level) -> Self {
        Self { grade: (severity, confidence), ..self }
    }

    pub(super) fn beyond_peer(self, is_beyond: bool) -> Self {
        Self { is_beyond_peer: self.is_beyond_peer || is_beyond, ..self }
    }

    pub(super) fn related(mut self, at: impl Into<Location>, message: impl Into<String>) -> Self {
        self.related.push((at.into(), message.into()));
        self
    }

    pub(super) fn with_path(self, steps: Vec<(Location, String)>) -> Self {
        Self { steps, ..self }
    }

    /// A finding whose severity is not its rule's usual one has that severity as its category.
    pub(super) fn report(self, pass: &mut Pass<'a>) {
        let root = self.node.ancestors().last().unwrap_or(self.node);
        if pass.result::<Filter>(root).hides(self.id, self.grade, self.place) {
            return;
        }
        // golangci-lint shows nothing of gosec's in a file that uses cgo.
        let is_beyond_peer = self.is_beyond_peer || root.declaration().file().uses_cgo();
        let report = pass.report(self.place, self.message).beyond_peer(is_beyond_peer);
        if self.grade.0 != grade(self.id).0 {
            report.category(self.grade.0.word());
        }
        for (at, message) in self.related {
            report.related(at, message);
        }
        for (at, message) in self.steps {
            report.step(at, message);
        }
    }
}
