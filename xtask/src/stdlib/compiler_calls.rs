//! Lists what the compiler and cgo refer to in the runtime, so that U1000 counts it as used.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};

const HEADER: &str = "\
# What the compiler and cgo refer to in the standard library: package, names.
# Written by `cargo xtask stdlib`; do not edit. The names are from the source of the Go
# distribution, copyright The Go Authors, under Go's BSD licence (https://go.dev/LICENSE).
";

/// The compiler's functions that take the name of something in the runtime.
const LOOKUPS: [&str; 6] = [
    "LookupRuntime(\"",
    "LookupRuntimeABI(\"",
    "LookupRuntimeFunc(\"",
    "LookupRuntimeVar(\"",
    "sysClosure(\"",
    "Pkgs.Runtime.Lookup(\"",
];

pub(super) fn write(goroot: &Path) -> anyhow::Result<()> {
    let compiler = goroot.join("src/cmd/compile/internal");
    let declarations = read(&compiler.join("typecheck/_builtin/runtime.go"))?;
    let mut names = BTreeSet::from_iter(declared(&declarations).map(str::to_owned));
    for package in fs::read_dir(&compiler)? {
        for file in fs::read_dir(package?.path())? {
            let path = file?.path();
            if path.extension().is_some_and(|end| end == "go") {
                names.extend(looked_up(&read(&path)?).map(str::to_owned));
            }
        }
    }
    // What cgo writes, and its support package, reach the runtime through the linker.
    for file in ["src/cmd/cgo/out.go", "src/runtime/cgo/callbacks.go"] {
        names.extend(linked(&read(&goroot.join(file))?).map(str::to_owned));
    }
    ensure!(names.contains("newobject"), "the compiler's source has another layout");
    let mut table = HEADER.to_owned();
    for line in Vec::from_iter(names).chunks(6) {
        writeln!(table, "runtime {}", line.join(" "))?;
    }
    fs::write(crate::project_root().join("passes/src/unused/u1000/compiler_calls.txt"), table)?;
    Ok(())
}

fn read(path: &Path) -> anyhow::Result<String> {
    fs::read_to_string(path).with_context(|| path.display().to_string())
}

/// The functions and variables of a file of declarations.
fn declared(source: &str) -> impl Iterator<Item = &str> {
    let rests =
        source.lines().filter_map(|it| it.strip_prefix("func ").or(it.strip_prefix("var ")));
    rests.filter_map(|rest| rest.split(['(', ' ', '[']).next())
}

fn looked_up(source: &str) -> impl Iterator<Item = &str> {
    let arguments = LOOKUPS.iter().flat_map(|lookup| source.split(lookup).skip(1));
    arguments.filter_map(|rest| rest.split('"').next())
}

/// The targets in the runtime of `//go:linkname` directives, which may stand in strings.
fn linked(source: &str) -> impl Iterator<Item = &str> {
    let targets =
        source.split("//go:linkname ").skip(1).filter_map(|it| it.split_whitespace().nth(1));
    targets.filter_map(|target| target.strip_prefix("runtime.")?.split('\\').next())
}

#[test]
fn reads_declarations_and_lookups() {
    let source =
        "// func no()\nfunc grow(n int)\nvar flag bool\n\tx := LookupRuntimeFunc(\"zero\")\n";
    assert_eq!(Vec::from_iter(declared(source)), ["grow", "flag"]);
    assert_eq!(Vec::from_iter(looked_up(source)), ["zero"]);
    let source = r#"print("//go:linkname a runtime.use\n") //go:linkname b other.no"#;
    assert_eq!(Vec::from_iter(linked(source)), ["use"]);
}
