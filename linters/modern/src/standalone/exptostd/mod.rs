#![doc = include_str!("doc.md")]

mod fixes;

use gosift_engine::prelude::*;
use gosift_engine::types::storable_struct;
use rustc_hash::FxHashMap;

use crate::shared::rewrite::suggest;

const PREFIX: &str = "golang.org/x/exp/";

/// What the standard package of the same name has had since Go 1.21.
const SLICES: &str = "\
    BinarySearch BinarySearchFunc Clip Clone Compact CompactFunc Compare CompareFunc Contains \
    ContainsFunc Delete DeleteFunc Equal EqualFunc Grow Index IndexFunc Insert IsSorted \
    IsSortedFunc Max MaxFunc Min MinFunc Replace Reverse Sort SortFunc SortStableFunc";
const MAPS: &str = "Clone Copy DeleteFunc Equal EqualFunc";

pub(super) fn analyzer() -> Analyzer {
    super::check("exptostd", "modern", include_str!("doc.md"))
        .summarizes_and_stores::<References>()
        .on_package(run)
}

/// The indices of a declaration's qualified names from golang.org/x/exp.
#[derive(Default, PartialEq)]
struct References {
    indices: Vec<usize>,
}

storable_struct!(References { indices });

impl Summary for References {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let nodes = declaration.node().descendants();
        Self {
            indices: nodes.filter(|&it| qualifier_path(it).is_some()).map(Node::index).collect(),
        }
    }
}

fn short_path(package: Option<Package<'_>>) -> Option<&str> {
    package?.path().strip_prefix(PREFIX)
}

fn qualifier_path(selector: Node<'_>) -> Option<&str> {
    short_path(selector.cast::<SelectorExpr>()?.operand().object()?.imported_package())
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    for (path, standard) in [("maps", "maps"), ("slices", "slices"), ("constraints", "cmp")] {
        let import_of = |file: File<'a>| {
            Some((file, file.imports().find(|it| short_path(it.package) == Some(path))?))
        };
        let imports = Vec::from_iter(package.files().filter_map(import_of));
        let mut names = Vec::new();
        for declaration in imports.iter().flat_map(|(file, _)| file.declarations()) {
            let indices = pass.summary::<References>(declaration).indices.iter();
            names.extend(
                indices
                    .filter_map(|&it| declaration.node_at_index(it))
                    .filter(|&it| qualifier_path(it) == Some(path)),
            );
        }
        let counted = || names.iter().copied().filter(|&it| is_call_or_constraint(it));
        // golangci-lint looks only at the last import under the package's own name.
        let last = imports.iter().rfind(|(_, import)| import.name == path).filter(|(file, _)| {
            let mut all = package.files().flat_map(File::imports);
            let has_namesake = all.any(|it| it.name == path && short_path(it.package).is_none());
            file.go_version() >= 21 && !has_namesake && counted().all(|it| successor(it).is_some())
        });
        let migration = |&(file, import)| (file, fixes::migration(file, import, &names));
        let migrations = FxHashMap::from_iter(imports.iter().map(migration));
        if let Some((file, import)) = last {
            let message = format!("the import of {PREFIX}{path} can be one of {standard}");
            suggest(pass, import.location(), message, migrations[file].clone());
        }
        for name in counted().filter(|_| path != "slices" || last.is_none()) {
            let is_renamed = name.child(Role::Operand).and_then(Node::identifier) != Some(path);
            if let Some(successor) = successor(name) {
                let message = format!(
                    "{PREFIX}{path}.{} has the standard equivalent {successor}",
                    member(name)
                );
                let fix =
                    migrations[&name.declaration().file()].clone().or_else(|| fixes::single(name));
                suggest(pass, name, message, fix).beyond_peer(is_renamed && path != "constraints");
            }
        }
    }
}

fn member(name: Node<'_>) -> &str {
    name.object().map_or("", Object::name)
}

/// Whether it is called, or is a term of a constraint that is listed or declared.
fn is_call_or_constraint(name: Node<'_>) -> bool {
    let Some(field) = name.ancestors().find(|it| it.kind() != NodeKind::BinaryExpr) else {
        return false;
    };
    let list = field.parent().filter(|_| field.kind() == NodeKind::Field);
    let is_declared =
        |list: Node<'_>| list.parent().is_some_and(|it| it.kind() == NodeKind::TypeSpec);
    name.role() == Role::Fun
        || list.is_some_and(|list| list.role() == Role::TypeParams || is_declared(list))
}

/// What the standard library has for it, at the file's version.
fn successor(name: Node<'_>) -> Option<String> {
    let (path, member) = (qualifier_path(name)?, member(name));
    let (minor, text) = match (path, member) {
        ("constraints", "Ordered") => (21, "cmp.Ordered".to_owned()),
        ("maps", "Clear") => (21, "clear".to_owned()),
        ("maps", "Keys" | "Values") => (23, format!("slices.AppendSeq with maps.{member}")),
        _ if is_unchanged(name) => (21, format!("{path}.{member}")),
        _ => return None,
    };
    (name.declaration().file().go_version() >= minor).then_some(text)
}

fn is_unchanged(name: Node<'_>) -> bool {
    let members = match qualifier_path(name) {
        Some("slices") => SLICES,
        Some("maps") => MAPS,
        _ => return false,
    };
    members.split(' ').any(|it| it == member(name))
}
