//! What a package's assembly uses of its Go code.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::reachability::Graph;
use crate::shared::assembly::{self, Symbol, is_assembly};

/// Makes the engine load the files that [`keep`] reads, which it does only for an analyzer that has
/// a function for them.
pub(super) fn load_files(_: &mut Pass<'_>, _: File<'_>) {}

/// Keeps the symbols that the assembly refers to, and what it names through `go_asm.h`: a constant
/// as `const_name`, a field's offset as `type_field`, and a struct's size as `type__size`.
pub(super) fn keep(package: Package<'_>, graph: &mut Graph<'_>) {
    let names = names_in_assembly(package);
    for &name in &names {
        let symbol = Symbol { name, marker: None }.name_in(package.path());
        let plain = symbol.or(name.strip_prefix("const_")).or(name.strip_suffix("__size"));
        if let Some(object) = plain.and_then(|name| package.lookup(name)) {
            graph.keep(object);
        }
    }
    if names.is_empty() {
        return;
    }
    for object in package.members().into_iter().filter(|it| it.kind() == ObjectKind::Type) {
        let fields = object.ty().and_then(Type::as_struct).into_iter().flat_map(|it| it.fields());
        for field in fields {
            if names.contains(&*format!("{}_{}", object.name(), field.name())) {
                graph.keep(object);
                graph.keep(field);
            }
        }
    }
}

/// The names that may stand for something of Go, without those that `TEXT` defines.
fn names_in_assembly(package: Package<'_>) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    if !package.other_files().any(is_assembly) {
        return names;
    }
    let is_header = |file: File<'_>| file.path().extension().is_some_and(|end| end == "h");
    for file in package.other_files().filter(|&file| is_assembly(file) || is_header(file)) {
        let mut previous = "";
        for name in assembly::tokens(file.text()).filter_map(|token| token.name()) {
            if previous != "TEXT" && name.contains(['·', '_']) {
                names.insert(name);
            }
            previous = name;
        }
    }
    names
}
