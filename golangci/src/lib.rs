//! Runs gosift by a project's own `.golangci.yml`. docs/golangci-lint.md describes what that means.
//!
//! A [`Config`] is the file. A [`Plan`] is what it asks of the linters at hand: it sets up a host,
//! and turns a snapshot's findings into a [`Report`]. What the plan [lacks](Plan::lacking) can go to
//! the installed golangci-lint, the [`Peer`].
//!
//! ```
//! use gosift_engine::testing::Fixture;
//! use gosift_engine::{Host, Policy};
//! use gosift_golangci::{Config, Plan};
//!
//! let module = Fixture::from_text("package p\n\nfunc F() error { F(); return nil }\n")?;
//! let text = "version: '2'\nlinters: {default: none, enable: [errcheck]}";
//! let config = Config::parse(module.dir().join(".golangci.yml"), text.as_bytes())?;
//! let plan = Plan::new(config, gosift_linters::linters(), module.dir())?;
//!
//! // An editor shows this host's findings as they are.
//! let builder = Host::builder(plan.configure(module.loader())).analyzers(plan.suite()?);
//! let host = builder.policy(plan.policy(Policy::new())).open()?;
//! assert_eq!(host.snapshot().findings()?.len(), 1);
//!
//! let report = plan.finish(plan.report(&host.snapshot())?, None);
//! assert_eq!(report.issues[0].linter, "errcheck");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod changes;
mod config;
mod error;
mod exclusions;
mod formatting;
mod issue;
mod limits;
mod migration;
mod names;
mod options;
mod output;
mod peer;
mod plan;
mod presets;
mod related;
mod report;
mod rule;
mod selection;
mod wording;

pub use config::Config;
pub use error::{ConfigError, RunError};
pub use issue::{Issue, Report};
pub use migration::Migration;
pub use names::{FORMATTERS, LINTERS, PEER_VERSION};
pub use output::{Destination, Output};
pub use peer::Peer;
pub use plan::{Lacking, Plan};
