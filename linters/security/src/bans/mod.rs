//! Checks of imports, modules and names that a project has ruled out.

mod depguard;
mod forbidigo;
mod gomoddirectives;
mod gomodguard;
mod gomodguard_v2;
mod importas;
mod modules;
mod noctx;
mod reassign;
mod versions;

use gosift_linter_kit::{Linter, checks_of};

pub(crate) fn linters() -> Vec<Linter> {
    checks_of!("bans")
}
