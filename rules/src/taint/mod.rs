//! Taint analysis: values that get from a source to a sink without passing a sanitizer.
//! docs/taint.md says how far they are followed.
//!
//! ```
//! use gosift_engine::Analyzer;
//! use gosift_rules::taint::{Flow, Inputs, Tracker};
//!
//! #[derive(Clone, PartialEq, Eq)]
//! struct Commands;
//!
//! let tracker = Tracker::new::<Commands>("commands", || {
//!     vec![Flow::new("shell").sources("os.Getenv").sinks(Inputs::All, "os/exec.Command")]
//! });
//! let analyzer = Analyzer::new("shell", "Reports a command that the environment chooses.");
//! let analyzer = tracker.on_paths(analyzer, "shell", |pass, path| {
//!     let report = pass.report(path.place, format!("this runs a value from {}", path.source));
//!     for (place, message) in path.steps {
//!         report.step(place, message);
//!     }
//! });
//!
//! let code = r#"package p
//! import ("os"; "os/exec")
//! func editor() string { return os.Getenv("EDITOR") }
//! func edit() { exec.Command(editor()) } // want `from os.Getenv`"#;
//! gosift_engine::testing::check(analyzer, code);
//! ```

// All flows of a tracker are followed at once, each as one bit. Everything is pulled:
//
// | fact       | about         | says                                                          |
// |------------|---------------|---------------------------------------------------------------|
// | `Outline`  | a declaration | whether a source can be in it, without SSA                    |
// | `Transfer` | a function    | what its results and other outputs are made of                |
// | `Trace`    | a declaration | what reaches each sink in it, and each call that leads to one |
// | `Exposure` | a function    | which parameters lead to a sink                               |
// | `Methods`  | a package     | which types have a method of each name                        |
// | `Seeds`    | a package     | the flows that start at a source                              |
// | `Routes`   | a declaration | the places on the way of each flow                            |
//
// `Trace` and `Routes` hold places, so other packages read them only to spell out a finding.

mod calls;
mod facts;
mod graph;
mod held;
mod label;
mod memory;
mod model;
mod name;
mod outline;
mod paths;
mod routes;
mod seeds;
mod steps;
mod trace;
mod transfer;

use std::borrow::Cow;

use gosift_engine::prelude::*;

use facts::Facts;
pub use model::{Flow, Inputs};
pub(crate) use name::Name;
pub use paths::Path;

/// Follows some [`Flow`]s together, for the analyzers that report them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tracker {
    analyzer: Analyzer,
    facts: Facts,
}

impl Tracker {
    /// How many flows one tracker can follow.
    pub const MOST_FLOWS: usize = label::Rules::BITS as usize;

    /// `name` is that of the analyzer which owns the summaries and has the flag `follow`. A type of
    /// fact has one owner, so each tracker in a suite needs a marker type `K` of its own.
    /// `flows` is called when they are first needed, and a mistake in them is that analyzer's failure.
    pub fn new<K: Clone + Eq + 'static>(
        name: impl Into<Cow<'static, str>>,
        flows: impl Fn() -> Vec<Flow> + Send + Sync + 'static,
    ) -> Self {
        let analyzer = Analyzer::new(name, "Follows values from sources to sinks.").allow_hyphens();
        Self {
            analyzer: facts::derive_all::<K>(analyzer, Box::new(flows)),
            facts: Facts::of::<K>(),
        }
    }

    /// As [`Analyzer::with_fingerprint`], for flows that are not fixed in the program.
    pub fn with_fingerprint(self, bytes: impl AsRef<[u8]>) -> Self {
        Self { analyzer: self.analyzer.with_fingerprint(bytes), ..self }
    }

    /// Makes `analyzer` call `run` with the paths of the flow that has this name: for each place,
    /// one with the fewest calls.
    pub fn on_paths(
        &self,
        analyzer: Analyzer,
        flow: impl Into<String>,
        run: impl for<'a> Fn(&mut Pass<'a>, Path<'a>) + Send + Sync + 'static,
    ) -> Analyzer {
        let (facts, flow) = (self.facts, flow.into());
        analyzer
            .requires_analyzer(self.analyzer.clone())
            // Asked for now, the facts find the body still checked.
            .on_nodes(&[NodeKind::FuncDecl], move |pass, root| {
                seeds::trace_from_source(pass, facts, root.declaration().object());
            })
            .on_package(move |pass, package| {
                for path in paths::paths(pass, facts, package, &flow) {
                    run(pass, path);
                }
            })
    }
}
