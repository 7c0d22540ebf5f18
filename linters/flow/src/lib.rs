//! Checks for gosift that follow values, errors and resources through a function.

mod errors;
mod resources;
mod shared;
mod types;
mod values;

use gosift_linter_kit::Linter;

/// The linters of this crate.
pub fn linters() -> Vec<Linter> {
    let singles = errors::checks().into_iter().chain(values::checks()).map(Linter::single);
    singles.chain(resources::linters()).chain(types::linters()).collect()
}
