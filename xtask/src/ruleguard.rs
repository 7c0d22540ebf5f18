//! Running ruleguard, for the comparison and the benchmark of rules.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, bail, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::checkout;

/// Its rules are Go, and import this.
pub(crate) const LANGUAGE: &str = "github.com/quasilyte/go-ruleguard/dsl";
const LANGUAGE_VERSION: &str = "v0.3.23";

#[derive(Deserialize)]
pub(crate) struct Diagnostic {
    /// `file:line:column`
    pub(crate) posn: String,
    pub(crate) message: String,
}

/// Makes the module in `dir`, which must be a scratch copy, able to compile ruleguard's rules.
pub(crate) fn prepare(dir: &Path) -> anyhow::Result<()> {
    let module = format!("{LANGUAGE}@{LANGUAGE_VERSION}");
    let go = |args: &[&str]| {
        let ran = Command::new("go").args(args).current_dir(dir).output().context("running go")?;
        ensure!(ran.status.success(), "go {args:?}: {}", String::from_utf8_lossy(&ran.stderr));
        Ok(ran.stdout)
    };
    let download: Value = serde_json::from_slice(&go(&["mod", "download", "-json", &module])?)?;
    go(&["mod", "edit", "-require", &module])?;
    let append = |file: &str, text: String| {
        let mut options = std::fs::File::options();
        options.append(true).create(true).open(dir.join(file))?.write_all(text.as_bytes())
    };
    let field = |name: &str| download[name].as_str().with_context(|| format!("go gave no {name}"));
    let start = format!("{LANGUAGE} {LANGUAGE_VERSION}");
    append(
        "go.sum",
        format!("{start} {}\n{start}/go.mod {}\n", field("Sum")?, field("GoModSum")?),
    )?;
    if dir.join("vendor/modules.txt").exists() {
        checkout::copy(field("Dir")?.as_ref(), &dir.join("vendor").join(LANGUAGE))?;
        let entry = format!("# {start}\n## explicit; go 1.15\n{LANGUAGE}\n{LANGUAGE}/types\n");
        append("vendor/modules.txt", entry)?;
    }
    Ok(())
}

/// Reads what `-json` prints. A package that it could not analyse is an error.
pub(crate) fn diagnostics(output: &str) -> anyhow::Result<Vec<Diagnostic>> {
    let packages: BTreeMap<String, BTreeMap<String, Value>> =
        serde_json::from_str(output).context("cannot read what ruleguard printed")?;
    let mut all = Vec::new();
    for (package, by_analyzer) in packages {
        for result in by_analyzer.into_values() {
            if let Some(error) = result.get("error") {
                bail!("ruleguard failed on {package}: {error}");
            }
            all.extend(serde_json::from_value::<Vec<Diagnostic>>(result)?);
        }
    }
    // The main packages that `go test` generates lie in the build cache.
    all.retain(|diagnostic| !diagnostic.posn.contains("-d:"));
    Ok(all)
}
