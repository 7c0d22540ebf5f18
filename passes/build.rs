//! Lists the checks of each family, so that a check's `mod` line is all that registers it.
//!
//! A macro could do that too, but rustfmt does not format the modules that a macro declares.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let source = Path::new("src");
    for family in declared_modules(&source.join("lib.rs"))? {
        let folder = source.join(&family);
        if !folder.join("mod.rs").exists() {
            continue;
        }
        let mut checks = declared_modules(&folder.join("mod.rs"))?;
        checks.retain(|name| folder.join(name).join("doc.md").exists());
        let calls = Vec::from_iter(checks.iter().map(|name| format!("{name}::analyzer()")));
        fs::write(output.join(format!("{family}.rs")), format!("vec![{}]", calls.join(", ")))?;
    }
    Ok(())
}

/// The names in a file's `mod name;` lines.
fn declared_modules(file: &Path) -> io::Result<Vec<String>> {
    println!("cargo::rerun-if-changed={}", file.display());
    let name = |line: &str| {
        let (_visibility, name) = line.strip_suffix(';')?.split_once("mod ")?;
        Some(name.to_owned())
    };
    Ok(fs::read_to_string(file)?.lines().filter_map(name).collect())
}
