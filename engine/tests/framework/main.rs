//! The analyzer framework, through its public API, with small analyzers made for each test.

mod cycles;
mod facts;
mod failures;
mod harness;
mod heads;
mod passes;
mod paths;
mod results;
mod run_time;
mod suites;
mod summaries;

use std::fmt;

use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Finding, Host, HostBuilder, Suite};
use serde::{Deserialize, Serialize};

/// A fact that says whatever a test likes.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Note(String);

impl Fact for Note {}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn named(name: &'static str) -> Analyzer {
    Analyzer::new(name, "An analyzer for a test.")
}

fn builder(fixture: &Fixture, analyzers: impl IntoIterator<Item = Analyzer>) -> HostBuilder {
    Host::builder(fixture.loader()).analyzers(Suite::new(analyzers).unwrap())
}

/// The findings, which a one-shot host and one that tracks dependencies must agree on.
#[track_caller]
fn findings(analyzers: &[Analyzer], text: &str) -> Vec<Finding> {
    let fixture = Fixture::from_text(text).unwrap();
    let builder = || builder(&fixture, analyzers.to_vec());
    let [tracked, one_shot] = [builder(), builder().one_shot()]
        .map(|builder| builder.open().unwrap().snapshot().findings().unwrap());
    assert_eq!(tracked, one_shot);
    tracked
}

/// The findings, a line each. `!` marks a failure.
#[track_caller]
fn listing(analyzers: &[Analyzer], text: &str) -> String {
    let line = |Finding { range, analyzer, message, is_failure, .. }: Finding| {
        let (file, mark) = (range.file.file_name().unwrap(), if is_failure { "!" } else { "" });
        format!("{}:{} {analyzer}{mark}: {message}\n", file.display(), range.start.line)
    };
    findings(analyzers, text).into_iter().map(line).collect()
}
