#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_engine::types::storable_struct;
use rustc_hash::FxHashMap;

use crate::unused::assembly_uses;
use crate::unused::reachability::{
    Graph, Uses, UsesBuilder, ignored_objects, ignores_file, is_implicitly_used, linked_object,
    noun,
};

const NAME: &str = "unusedexport";

/// The `unusedexport` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new(NAME, include_str!("doc.md"))
        .opt_in()
        .summarizes_and_stores::<Mentions>()
        .on_other_file(assembly_uses::load_files)
        .on_workspace(run)
}

/// The package-level objects, of any package, that a declaration names.
#[derive(PartialEq)]
struct Mentions {
    uses: Uses,
}

storable_struct!(Mentions { uses });

impl Summary for Mentions {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let (mut builder, first) = (UsesBuilder::default(), declaration.object());
        let others = declaration.objects().filter(|&other| other != first);
        let mut users = Vec::new();
        for object in [first].into_iter().chain(others) {
            let is_entry =
                is_implicitly_used(object) || is_run_by_go_test(object, declaration.file());
            users.extend(builder.declare(object, None, is_entry));
        }
        if let Some(receiver) =
            first.receiver().and_then(|ty| ty.without_pointer().as_named()?.object())
        {
            builder.link(receiver, first);
        }
        let root = declaration.node();
        let is_value = |part: &Node<'a>| part.role() == Role::Values;
        let is_paired = root.child_nodes().filter(is_value).count() == users.len();
        let mut partners = users.chunks(1);
        for part in root.child_nodes() {
            let users = if is_paired && is_value(&part) {
                partners.next().unwrap_or_default()
            } else {
                &users
            };
            for object in
                part.descendants().filter_map(Node::used_object).filter(|it| it.is_package_level())
            {
                users.iter().for_each(|&user| builder.add_use(user, object));
            }
        }
        if declaration.has_errors() {
            builder.allow_for_errors(declaration);
        }
        Self { uses: builder.finish() }
    }
}

fn is_run_by_go_test(object: Object<'_>, file: File<'_>) -> bool {
    object.kind() == ObjectKind::Func
        && file.role() == FileRole::Test
        && ["Test", "Benchmark", "Fuzz", "Example"].iter().any(|it| object.name().starts_with(it))
}

fn run<'a>(pass: &mut Pass<'a>, files: &[File<'a>]) {
    if files.iter().any(|file| file.has_stray_text()) {
        return;
    }
    let mut graph = Graph::default();
    for &file in files {
        let is_exempt =
            file.is_generated() || file.pragmas().iter().any(|it| ignores_file(it, &[NAME]));
        for declaration in file.declarations() {
            graph.add(declaration, &pass.summary::<Mentions>(declaration).uses, is_exempt);
        }
    }
    let packages: FxHashMap<_, _> =
        files.iter().map(|file| (file.package().path(), file.package())).collect();
    for &file in files {
        file.constant_blocks().iter().for_each(|block| graph.link_constants(block));
        for directive in file.pragmas() {
            let remote = directive.text().strip_prefix("go:linkname ").and_then(|names| {
                let (path, name) = names.split_whitespace().nth(1)?.rsplit_once('.')?;
                packages.get(path)?.lookup(name)
            });
            let linked = linked_object(file.package(), &directive).into_iter().chain(remote);
            linked.chain(ignored_objects(file, &directive, &[NAME])).for_each(|it| graph.keep(it));
        }
    }
    for &package in packages.values() {
        assembly_uses::keep(package, &mut graph);
    }
    graph.propagate();
    for object in graph.unreached() {
        if let Some(location) =
            object.location().filter(|_| object.is_exported() && object.is_package_level())
        {
            let (noun, name) = (noun(object), object.name());
            pass.report(location, format!("exported {noun} `{name}` is not used in the workspace"));
        }
    }
}
