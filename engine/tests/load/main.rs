//! The loader on small workspaces made for each test. They need an installed Go, and no network.

mod constraints;
#[cfg(unix)]
mod embeds;
mod fixture;
mod gopath;
mod imports;
mod modules;
mod overlays;
mod patterns;
mod toolchains;
mod vendor;
mod workspaces;
