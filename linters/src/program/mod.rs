//! The checks of the whole program, for which golangci-lint has no linter.

mod deadcode;

pub(crate) fn checks() -> Vec<gosift_engine::Analyzer> {
    gosift_linter_kit::checks_of!("program")
}
