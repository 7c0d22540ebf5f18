//! Checks for gosift of security mistakes, and of banned imports and names.

mod bans;
mod gosec;
mod shared;

use gosift_linter_kit::Linter;

/// The linters of this crate.
pub fn linters() -> Vec<Linter> {
    let mut linters = bans::linters();
    linters.push(gosec::linter());
    linters
}
