//! How Go is set up on this machine: its settings, its toolchain and the target of the build.

pub(super) mod environment;
pub(super) mod flags;
pub(super) mod go_command;
pub(super) mod target;
pub(super) mod toolchain;
