//! What the standard library declares, from a table that `cargo xtask stdlib` writes.
//!
//! It lets a rule be checked before any package is loaded, and lets a condition use an interface
//! such as `io.Writer` in a package that does not depend on `io`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

struct Table {
    /// By `path`, the package's members; by `path.Type`, the type's fields and methods; by
    /// `path.Type=`, the type's definition.
    entries: FxHashMap<&'static str, &'static str>,
    paths_by_name: FxHashMap<&'static str, Vec<&'static str>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table { entries: FxHashMap::default(), paths_by_name: FxHashMap::default() };
    let lines = include_str!("stdlib.txt").lines().filter(|line| !line.starts_with('#'));
    for (key, value) in lines.filter_map(|line| line.split_once('\t')) {
        table.entries.insert(key, value);
        if !key.contains('.') {
            table.paths_by_name.entry(last_element(key)).or_default().push(key);
        }
    }
    table
});

/// The minor version of the Go release that the table describes.
pub(crate) fn release() -> u16 {
    TABLE.entries.get("go.release").and_then(|minor| minor.parse().ok()).unwrap_or_default()
}

/// The last element of an import path that is not a major version.
pub(crate) fn last_element(path: &str) -> &str {
    let is_version = |element: &str| {
        element.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok_and(|n| n > 1))
    };
    match path.rsplit_once('/') {
        Some((rest, last)) if is_version(last) => rest.rsplit('/').next().unwrap_or(rest),
        Some((_, last)) => last,
        None => path,
    }
}

/// Whether an import path has the form of the standard library's.
pub(crate) fn looks_standard(path: &str) -> bool {
    !path.split('/').next().unwrap_or(path).contains('.')
}

pub(crate) fn has_package(path: &str) -> bool {
    paths_named(last_element(path)).contains(&path)
}

pub(crate) fn paths_named(name: &str) -> &'static [&'static str] {
    TABLE.paths_by_name.get(name).map_or(&[], Vec::as_slice)
}

pub(crate) fn package_names() -> impl Iterator<Item = &'static str> {
    TABLE.paths_by_name.keys().copied()
}

/// The members of a package, or of a type given as `path.Type`, each with the minor version that
/// added it. `None` where the table cannot be complete.
pub(crate) fn members(owner: &str) -> Option<impl Iterator<Item = (&'static str, u16)> + use<>> {
    let list = TABLE.entries.get(owner).filter(|list| **list != "*")?;
    Some(list.split(' ').map(|word| match word.split_once('@') {
        Some((name, minor)) => (name, minor.parse().unwrap_or_default()),
        None => (word, 0),
    }))
}

/// The minor version that added a package-level name; 0 if that is not known.
pub(crate) fn added_in(path: &str, name: &str) -> u16 {
    let found = members(path).and_then(|mut all| all.find(|(own, _)| *own == name));
    found.map_or(0, |(_, minor)| minor)
}

/// The methods of an interface, as an interface type in Go.
pub(crate) fn interface(path: &str, name: &str) -> Option<&'static str> {
    definition(path, name).filter(|text| text.starts_with("interface"))
}

/// The package and name of the type that an alias stands for.
pub(crate) fn alias_target(path: &str, name: &str) -> Option<(&'static str, &'static str)> {
    definition(path, name).filter(|text| !text.starts_with("interface"))?.rsplit_once('.')
}

fn definition(path: &str, name: &str) -> Option<&'static str> {
    TABLE.entries.get(&*format!("{path}.{name}=")).copied()
}

/// If Go predeclares `name`, the minor version that added it.
pub(crate) fn predeclared_in(name: &str) -> Option<u16> {
    match name {
        "clear" | "max" | "min" => Some(21),
        "any" | "comparable" => Some(18),
        "append" | "bool" | "byte" | "cap" | "close" | "complex" | "complex128" | "complex64"
        | "copy" | "delete" | "error" | "false" | "float32" | "float64" | "imag" | "int"
        | "int16" | "int32" | "int64" | "int8" | "iota" | "len" | "make" | "new" | "nil"
        | "panic" | "print" | "println" | "real" | "recover" | "rune" | "string" | "true"
        | "uint" | "uint16" | "uint32" | "uint64" | "uint8" | "uintptr" => Some(0),
        _ => None,
    }
}
