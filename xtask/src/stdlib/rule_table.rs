//! Writes the table by which rules know the standard library. rules/src/stdlib.rs reads it.

use std::collections::BTreeMap;
use std::fmt::Write;

const HEADER: &str = "\
# The names in the standard library, each with the minor version that added it.
# A line has the members of a package or a type, or after `=` the definition of an interface or alias.
# Written by `cargo xtask stdlib`; do not edit. The data is from the api/go1.*.txt lists of the
# Go distribution, copyright The Go Authors, under Go's BSD licence (https://go.dev/LICENSE).
";

/// The lists leave this package out.
const UNSAFE: &str =
    "Add@17 Alignof Offsetof Pointer Sizeof Slice@17 SliceData@20 String@20 StringData@20";

/// The lists cover only some platforms, so no name in this package can be called unknown.
const INCOMPLETE: &str = "syscall";

#[derive(Default)]
pub(super) struct Table {
    /// By package or `package.Type`.
    members: BTreeMap<String, BTreeMap<String, u16>>,
    interfaces: BTreeMap<String, BTreeMap<String, String>>,
    /// The package, and the type that is named in it as `other.Type`.
    aliases: BTreeMap<String, (String, String)>,
}

impl Table {
    /// Takes a line of the list for Go 1.`minor`.
    pub(super) fn add(&mut self, line: &str, minor: u16) {
        let line = line.split(" #").next().unwrap_or(line);
        if line.ends_with("//deprecated") {
            return;
        }
        let Some((package, rest)) = line.strip_prefix("pkg ").and_then(|it| it.split_once(", "))
        else {
            return;
        };
        let package = package.split(' ').next().unwrap_or(package);
        if let Some((_, symbol)) = super::symbol(line) {
            // A sealed interface has no line of its own.
            let top = symbol.split('.').next().unwrap_or(&symbol).to_owned();
            self.members.entry(package.to_owned()).or_default().entry(top).or_insert(minor);
            // Only the version of a package-level name is ever asked for.
            if let Some((ty, member)) = symbol.split_once('.') {
                self.members
                    .entry(format!("{package}.{ty}"))
                    .or_default()
                    .insert(member.to_owned(), 0);
            }
        }
        let Some(declaration) = rest.strip_prefix("type ") else { return };
        let (name, definition) = declaration.split_once(' ').unwrap_or((declaration, ""));
        let key = format!("{package}.{}", name.split('[').next().unwrap_or(name));
        if let Some(target) = definition.strip_prefix("= ") {
            self.aliases.insert(key, (package.to_owned(), target.to_owned()));
        } else if definition.starts_with("interface") && !name.contains('[') {
            let methods = self.interfaces.entry(key).or_default();
            if let Some(method) = definition.strip_prefix("interface, ") {
                methods.insert(
                    method.split('(').next().unwrap_or(method).to_owned(),
                    method.to_owned(),
                );
            }
        }
    }

    pub(super) fn text(&self, release: u16) -> anyhow::Result<String> {
        let mut text =
            format!("{HEADER}go.release\t{release}\nunsafe\t{UNSAFE}\n{INCOMPLETE}\t*\n");
        let is_complete = |owner: &str| owner.split('.').next() != Some(INCOMPLETE);
        for (owner, members) in self.members.iter().filter(|(owner, _)| is_complete(owner)) {
            let word = |(name, minor): (&String, &u16)| match minor {
                0 => name.clone(),
                _ => format!("{name}@{minor}"),
            };
            writeln!(text, "{owner}\t{}", Vec::from_iter(members.iter().map(word)).join(" "))?;
        }
        for (name, methods) in &self.interfaces {
            // Methods that cannot be written out leave a definition that does not parse.
            let is_sealed = methods.contains_key("unexported methods");
            let methods = Vec::from_iter(methods.values().map(String::as_str)).join("; ");
            // The lists write the empty struct without its braces.
            let methods = methods.replace("chan struct", "chan struct{}");
            let body = if is_sealed { String::new() } else { format!("{{{methods}}}") };
            writeln!(text, "{name}=\tinterface{body}")?;
        }
        for (name, (package, target)) in &self.aliases {
            let Some((qualifier, ty)) = target.split_once('.') else { continue };
            let declares_it = |(path, members): &(&String, &BTreeMap<_, _>)| {
                *path != package
                    && path.rsplit('/').next() == Some(qualifier)
                    && members.contains_key(ty)
            };
            if let Some((path, _)) = self.members.iter().find(declares_it) {
                writeln!(text, "{name}=\t{path}.{ty}")?;
            }
        }
        Ok(text)
    }
}

#[test]
fn has_members_interfaces_and_aliases() {
    let mut table = Table::default();
    table.add("pkg a/b, type I interface { M }", 0);
    table.add("pkg a/b, type I interface, M() int", 0);
    table.add("pkg a/b, type S interface, unexported methods", 0);
    table.add("pkg c, type J = b.I #7", 16);
    let text = table.text(16).unwrap();
    let expected =
        "a/b\tI\na/b.I\tM\nc\tJ@16\na/b.I=\tinterface{M() int}\na/b.S=\tinterface\nc.J=\ta/b.I\n";
    assert!(text.ends_with(expected), "{text}");
}
