//! Typed patterns over Go code, and rules made of them. docs/rules.md describes the language.
//!
//! - A [`RuleFile`] is a user's TOML file. Each of its rules becomes an analyzer.
//! - [`with_rule`] makes a built-in check of the same TOML, and compiles it only when it runs.
//! - A [`Pattern`] serves an analyzer that is written in Rust.
//! - A [`Search`] finds one pattern without type-checking the code that cannot hold it.
//! - A [`taint::Tracker`] follows values from sources to sinks.
//!
//! ```
//! use gosift_engine::prelude::*;
//! use gosift_rules::Pattern;
//!
//! let pattern = Pattern::builder("len($s) == 0").condition("is($s, string)").build()?;
//! let analyzer = Analyzer::new("empty", "Reports tests for an empty string.");
//! let analyzer = pattern.on_matches(analyzer, |pass, found| {
//!     pass.report(found.location(), format!("is {} empty?", found.node("s").unwrap()));
//! });
//!
//! let code = "package p\nfunc f(name string) bool { return len(name) == 0 } // want `is name`";
//! gosift_engine::testing::check(analyzer, code);
//! # Ok::<(), gosift_rules::PatternError>(())
//! ```

mod condition;
mod error;
mod file;
#[doc(hidden)]
pub mod fuzzing;
mod pattern;
mod scope;
mod search;
mod snippet;
mod stdlib;
pub mod taint;
mod template;

pub use error::{PatternError, RuleError};
pub use file::{ExampleReport, RuleFile, with_rule};
pub use pattern::{Match, Pattern, PatternBuilder};
pub use search::Search;
pub use template::NewImports;
