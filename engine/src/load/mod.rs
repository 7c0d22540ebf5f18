//! Loading a Go workspace.
