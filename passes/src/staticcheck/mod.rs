//! The bug checks of staticcheck, under its codes. Each has a folder named for its code.

use gosift_engine::Analyzer;

/// All of them, in the order of their codes.
pub fn all() -> Vec<Analyzer> {
    vec![]
}
