//! The last parts of the pages about peers, from what the analyzers say of their differences.

use std::fmt::Write;
use std::fs;

use anyhow::Context;

use crate::project_root;

const MARKER: &str =
    "<!-- `cargo xtask codegen` generates the rest from passes/src/*/*/doc.md. -->\n";

pub(super) fn generate(page: &str, peers: &[&str]) -> anyhow::Result<String> {
    let current = fs::read_to_string(project_root().join(page))?;
    let (written, _) = current.split_once(MARKER).context("the page has lost its marker")?;
    let mut page = format!("{written}{MARKER}");
    for analyzer in gosift_passes::all() {
        let part = |peer| analyzer.doc().split_once(&format!("\n## Differences from {peer}\n"));
        for (_, rest) in peers.iter().filter_map(part) {
            let section = rest.split("\n## ").next().unwrap_or(rest).trim();
            writeln!(page, "\n### {}\n\n{section}", analyzer.name())?;
        }
    }
    Ok(page)
}
