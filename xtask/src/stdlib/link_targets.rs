//! Lists the names in the standard library that godoclint wants as links.
//!
//! It reads the source, since the API lists do not tell a promoted method from a declared one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use gosift_engine::prelude::*;
use gosift_engine::syntax::{SyntaxNode, parse};

const HEADER: &str = "\
# The exported names of each standard package, and the methods of each type, on linux/amd64.
# Written by `cargo xtask stdlib`; do not edit. The names are from the source of the Go
# distribution, copyright The Go Authors, under Go's BSD licence (https://go.dev/LICENSE).
";

/// By package or `package.Type`.
type Table = BTreeMap<String, BTreeSet<String>>;

pub(super) fn write(goroot: &Path) -> anyhow::Result<()> {
    let template = r#"{{.ImportPath}} {{join .GoFiles " "}} {{join .CgoFiles " "}}"#;
    let mut go = Command::new("go");
    go.args(["list", "-f", template, "std"]);
    go.envs([("GOOS", "linux"), ("GOARCH", "amd64"), ("CGO_ENABLED", "1")]);
    let listed = go.output().context("cannot run go list")?;
    ensure!(listed.status.success(), "go list: {}", String::from_utf8_lossy(&listed.stderr));
    let mut table = Table::new();
    for (package, files) in
        str::from_utf8(&listed.stdout)?.lines().filter_map(|it| it.split_once(' '))
    {
        if package.split('/').any(|element| matches!(element, "internal" | "vendor")) {
            continue;
        }
        for file in files.split_whitespace() {
            let path = goroot.join("src").join(package).join(file);
            add(&mut table, package, &fs::read(&path).with_context(|| path.display().to_string())?);
        }
    }
    let mut text = HEADER.to_owned();
    for (owner, names) in table {
        writeln!(text, "{owner}\t{}", Vec::from_iter(names).join(" "))?;
    }
    let path = "linters/text/src/comments/godoclint/link_targets.txt";
    Ok(fs::write(crate::project_root().join(path), text)?)
}

fn add(table: &mut Table, package: &str, source: &[u8]) {
    for declaration in parse(source).root().decls() {
        let Some(owner) = owner_of(package, &declaration) else { continue };
        let specs = match TreeNode::kind(&declaration) {
            NodeKind::GenDecl => declaration.child_nodes().collect(),
            _ => vec![declaration],
        };
        let parts = specs.iter().flat_map(|spec| spec.child_nodes());
        for name in parts.filter(|part| matches!(part.role(), Role::Name | Role::Names)) {
            let name = name.text().to_string();
            if name.starts_with(char::is_uppercase) {
                table.entry(owner.clone()).or_default().insert(name);
            }
        }
    }
}

/// `None` for a method of an unexported or generic type.
fn owner_of(package: &str, declaration: &SyntaxNode) -> Option<String> {
    let Some(receiver) = declaration.child(Role::Receiver) else { return Some(package.to_owned()) };
    let written = receiver.child(Role::Fields)?.child(Role::Ty)?.text().to_string();
    let ty = written.trim_start_matches('*');
    (ty.starts_with(char::is_uppercase) && !ty.contains('[')).then(|| format!("{package}.{ty}"))
}

#[test]
fn has_exported_names_and_the_methods_of_plain_types() {
    let source = "package b\nconst (A, b = 1, 2)\ntype T struct{ Field int }\nfunc F() {}\n\
        func (*T) M() {}\nfunc (t) N() {}\nfunc (G[P]) O() {}\n";
    let mut table = Table::new();
    add(&mut table, "a/b", source.as_bytes());
    assert_eq!(format!("{table:?}"), r#"{"a/b": {"A", "F", "T"}, "a/b.T": {"M"}}"#);
}
