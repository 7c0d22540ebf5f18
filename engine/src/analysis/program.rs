//! What an analyzer's function for the whole program, or for a `go.mod`, can do.

use std::path::{Path, PathBuf};

use gosift_syntax::Span;

use super::{Flag, FlagValue, Member};
use crate::index::{Item, Site};
use crate::load::{ModuleDirective, module_directives};

/// One run of a function for the [program](super::Analyzer::on_program) or for a
/// [module](super::Analyzer::on_module_file): the way to report, and to read flags.
pub struct ProgramPass<'a> {
    member: &'a Member,
    questioned: Option<Item<'a>>,
    pub(crate) reports: Vec<ProgramReport>,
    pub(crate) explanation: Vec<(ProgramLocation, String)>,
}

/// The name of an [item](Item::location), or some bytes of a [`go.mod`](ModuleFile::at).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProgramLocation(pub(crate) Spot);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spot {
    Item(Site),
    Bytes(PathBuf, usize, usize),
}

/// A finding being made. [`ProgramPass::report`] returns it for adding detail.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProgramReport {
    pub(crate) location: ProgramLocation,
    pub(crate) message: String,
    pub(crate) category: Option<String>,
    pub(crate) related: Vec<(ProgramLocation, String)>,
}

impl ProgramReport {
    /// Tells this kind of finding from the analyzer's others.
    pub fn category(&mut self, category: impl Into<String>) -> &mut Self {
        self.category = Some(category.into());
        self
    }

    /// Points at another place that helps to understand it.
    pub fn related(&mut self, at: ProgramLocation, message: impl Into<String>) -> &mut Self {
        self.related.push((at, message.into()));
        self
    }
}

impl<'a> ProgramPass<'a> {
    pub(crate) fn new(member: &'a Member, questioned: Option<Item<'a>>) -> Self {
        Self { member, questioned, reports: Vec::new(), explanation: Vec::new() }
    }

    /// Reports a finding, and returns it for adding detail.
    pub fn report(
        &mut self,
        at: ProgramLocation,
        message: impl Into<String>,
    ) -> &mut ProgramReport {
        let (message, related) = (message.into(), Vec::new());
        self.reports.push_mut(ProgramReport { location: at, message, category: None, related })
    }

    /// The value of one of the analyzer's flags.
    ///
    /// # Panics
    ///
    /// If the analyzer does not declare it. The engine reports that as the analyzer's failure.
    pub fn flag<T: FlagValue>(&self, flag: &Flag<T>) -> &'a T {
        let value = self.member.flag(flag);
        value.unwrap_or_else(|| panic!("it reads the flag {:?} without declaring it", flag.name))
    }

    /// The item of which a user asks [why it has no finding](crate::Snapshot::why_silent).
    pub fn questioned(&self) -> Option<Item<'a>> {
        self.questioned
    }

    /// Adds a step to the answer about the [questioned](Self::questioned) item.
    pub fn explain(&mut self, at: ProgramLocation, message: impl Into<String>) {
        self.explanation.push((at, message.into()));
    }
}

impl Item<'_> {
    /// Where its name is declared, if its package is indexed.
    pub fn location(self) -> Option<ProgramLocation> {
        self.site().map(|site| ProgramLocation(Spot::Item(site)))
    }
}

/// The `go.mod` of a main module that has a selected package.
#[derive(Clone, Copy, Debug)]
pub struct ModuleFile<'a> {
    pub(crate) path: &'a Path,
    pub(crate) text: &'a [u8],
}

impl<'a> ModuleFile<'a> {
    /// The absolute path.
    pub fn path(self) -> &'a Path {
        self.path
    }

    /// Its bytes.
    pub fn text(self) -> &'a [u8] {
        self.text
    }

    /// Its directives, in order. Each line of a block is one.
    pub fn directives(self) -> Vec<ModuleDirective> {
        module_directives(self.text)
    }

    /// The location of some of its bytes.
    pub fn at(self, span: Span) -> ProgramLocation {
        let [start, end] = [span.start(), span.end()].map(|at| at.min(self.text.len()));
        ProgramLocation(Spot::Bytes(self.path.to_owned(), start, end))
    }
}
