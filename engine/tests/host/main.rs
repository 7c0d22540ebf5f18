//! The embedding API, with small analyzers made for the purpose.

mod cache;
mod cgo;
mod changes;
mod configuration;
mod described;
mod digests;
mod directives;
mod drafts;
#[cfg(unix)]
mod drivers;
mod embedding;
mod explanations;
mod fixes;
#[cfg(unix)]
mod linked_settings;
mod lossless;
mod questions;
mod relinking;
mod targets;
mod traces;
mod watcher;
#[cfg(unix)]
mod watching;

use std::fmt;

use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::{Finding, Host, HostBuilder, Suite};
use serde::{Deserialize, Serialize};

/// A function that calls `panic`, or another such function.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Risky;

impl Fact for Risky {}

impl fmt::Display for Risky {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("may panic")
    }
}

static WORD: Flag<String> = Flag::new("word", "may panic", "What to say.");

/// Reports calls of risky functions, pointing at the callee.
fn risky() -> Analyzer {
    Analyzer::new("risky", "Reports calls that may panic.")
        .with_flag(&WORD)
        .derives(
            |object| object.is_function(),
            |pass, function| {
                let mut nodes = function.declaration()?.node().descendants();
                let is_risky = |callee| pass.fact::<Risky>(callee).is_some();
                nodes
                    .any(|node| {
                        node.builtin() == Some(Builtin::Panic)
                            || node.callee().is_some_and(is_risky)
                    })
                    .then_some(Risky)
            },
        )
        .on_call_expr(|pass, call| {
            if let Some(callee) =
                call.callee().filter(|&callee| pass.fact::<Risky>(callee).is_some())
            {
                pass.report(call, format!("{} {}", callee.name(), pass.flag(&WORD)));
            }
        })
}

/// Reports each literal with this text, and offers to make it 0.
fn literal(name: &'static str, text: &'static str) -> Analyzer {
    Analyzer::new(name, "Reports a literal.").on_basic_lit(move |pass, literal| {
        if literal.literal() == Some(text.as_bytes()) {
            pass.report(literal, text).fix(Fix::new("Use 0").replace(literal, "0"));
        }
    })
}

/// `app` calls `mid`, which calls `base`; `other` names only a type of `base`.
const LAYERS: &str = r#"
-- base/base.go --
package base

type T struct{ N int }

func Do() { panic(1) }

func Idle() int { return 1 }
-- mid/mid.go --
package mid

import "example.com/m/base"

func Do() { base.Do() }
-- app/app.go --
package app

import "example.com/m/mid"

func run() { mid.Do() }
-- other/other.go --
package other

import "example.com/m/base"

func get(t base.T) int { return t.N }
"#;

fn fixture(text: &str) -> Fixture {
    Fixture::from_text(text).unwrap()
}

fn builder(fixture: &Fixture, analyzers: impl IntoIterator<Item = Analyzer>) -> HostBuilder {
    Host::builder(fixture.loader()).analyzers(Suite::new(analyzers).unwrap())
}

/// `file:line analyzer` for each.
fn places(findings: &[Finding]) -> Vec<String> {
    let place = |Finding { range, analyzer, .. }: &Finding| {
        format!("{}:{} {analyzer}", range.file.file_name().unwrap().display(), range.start.line)
    };
    findings.iter().map(place).collect()
}

fn found(host: &Host) -> Vec<String> {
    places(&host.snapshot().findings().unwrap())
}

/// Changes a file on disk.
fn rewrite(fixture: &Fixture, file: &str, old: &str, new: &str) {
    let path = fixture.dir().join(file);
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains(old), "{file} has no {old}");
    std::fs::write(path, text.replacen(old, new, 1)).unwrap();
}
