//! The last part of docs/go-vet.md, from what the analyzers say of their differences from go vet.

use std::fmt::Write;
use std::fs;

use anyhow::Context;

use crate::project_root;

pub(super) const PAGE: &str = "docs/go-vet.md";

const MARKER: &str =
    "<!-- `cargo xtask codegen` generates the rest from passes/src/*/doc.md. -->\n";

pub(super) fn generate() -> anyhow::Result<String> {
    let current = fs::read_to_string(project_root().join(PAGE))?;
    let (written, _) = current.split_once(MARKER).context("the page has lost its marker")?;
    let mut page = format!("{written}{MARKER}");
    for analyzer in gosift_passes::all() {
        if let Some((_, rest)) = analyzer.doc().split_once("\n## Differences from go vet\n") {
            let section = rest.split("\n## ").next().unwrap_or(rest).trim();
            writeln!(page, "\n### {}\n\n{section}", analyzer.name())?;
        }
    }
    Ok(page)
}
