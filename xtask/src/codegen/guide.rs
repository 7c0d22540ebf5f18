//! The listings of docs/writing-an-analyzer.md, from the example that CI compiles and tests.

use std::fs;

use anyhow::Context;

use crate::project_root;

pub(super) const PAGE: &str = "docs/writing-an-analyzer.md";

/// The page, with the code block after each `<!-- listing: FILE -->` holding that file.
pub(super) fn generate() -> anyhow::Result<String> {
    let page = fs::read_to_string(project_root().join(PAGE))?;
    let (mut fresh, mut lines) = (String::new(), page.split_inclusive('\n'));
    while let Some(line) = lines.next() {
        fresh.push_str(line);
        let name = line.strip_prefix("<!-- listing: ").and_then(|rest| rest.strip_suffix(" -->\n"));
        let Some(name) = name else { continue };
        let path = project_root().join("examples/slowinit").join(name);
        fresh.extend(lines.next());
        fresh.push_str(&fs::read_to_string(path).with_context(|| format!("reading {name}"))?);
        fresh.push_str(lines.find(|line| *line == "```\n").context("a listing has no end")?);
    }
    Ok(fresh)
}
