//! `gosift lsp`: a language server on stdio.
//!
//! The main thread takes messages and changes the hosts. All analysis happens on other threads,
//! on snapshots, where the next change cancels it.

// From the bottom up: the protocol, ...
mod navigation;
mod positions;
mod threads;
mod wire;

// ... what the client has and wants, ...
mod capabilities;
mod documents;
mod settings;
mod shown;
mod spelling;

// ... the work on a snapshot, ...
mod publisher;
mod ranges;
mod requests;
mod symbols;
mod view;

// ... and the hosts.
mod projects;
mod server;
mod workspace;

pub(crate) use server::run;
