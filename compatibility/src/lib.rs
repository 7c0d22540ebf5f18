//! What users of each release may have written. The test is that it compiles.
//!
//! Nothing here is reachable, so it is type-checked but no code is generated for it. A release's
//! files are never edited; `docs/releases.md` says how to add those of the next.

#![allow(unused, deprecated, clippy::all)]

#[rustfmt::skip]
mod v0_1 {
    mod api;

    // Its examples.
    mod ide;
    mod slowinit;
    mod watch;
}
