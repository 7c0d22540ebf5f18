//! Checks of comments.

mod gocheckcompilerdirectives;
mod godoclint;
mod godot;
mod godox;
pub(crate) mod goheader;

pub(crate) fn all() -> Vec<gosift_engine::Analyzer> {
    gosift_linter_kit::checks_of!("comments")
}
