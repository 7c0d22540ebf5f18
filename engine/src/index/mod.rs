//! The program index: what the selected packages declare, and how those declarations use each other.
//!
//! Each declaration has a summary without positions, and each package's summaries make up its part
//! of the index. The parts are kept in the disk cache. A [`Program`] only lists them, and follows a
//! link to another package when asked, so an edit costs one part at most. An edit that leaves the
//! summaries as they were costs nothing.
//!
//! An analyzer gets the index through [`on_program`](crate::Analyzer::on_program), and an embedder
//! from [`Snapshot::program`](crate::Snapshot::program).
//!
//! ```
//! use gosift_engine::{Host, testing::Fixture};
//!
//! let fixture = Fixture::from_text("package main\nfunc main() { greet() }\nfunc greet() {}")?;
//! let host = Host::builder(fixture.loader()).open()?;
//! let program = host.snapshot().program()?;
//!
//! let greet = program.package("example.com/m").and_then(|it| it.item("greet")).unwrap();
//! assert_eq!(greet.callers()[0].function.name(), "main");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calls;
mod item;
mod methods;
mod package;
pub(crate) mod part;
mod program;
mod signature;

pub use calls::{Call, CallKind};
pub(crate) use item::Site;
pub use item::{Item, Link, LinkKind};
pub use package::{IndexedFile, IndexedPackage};
pub use program::Program;
pub(crate) use signature::SignatureKey;
