#![doc = include_str!("doc.md")]
//!
//! Each declaration is summarized as what it declares and what that uses. The package function
//! finds what the entry points reach, and looks at types and trees only for what they do not.

mod methods;
mod summarize;

use gosift_engine::prelude::*;

use crate::unused::reachability::{Graph, Uses, ignored_objects, ignores_file, linked_object};

const NAMES: &[&str] = &["U1000", "unused"];

/// The `U1000` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("U1000", include_str!("doc.md"))
        .with_alias("unused")
        .reads_directives()
        .in_group("staticcheck")
        .summarizes::<LocalUses>()
        .on_package(run)
}

/// What a declaration uses of its own package.
#[derive(PartialEq)]
struct LocalUses {
    uses: Uses,
    /// The types declared here that may get methods through embedded fields.
    embedders: Box<[ObjectKey]>,
    /// The unexported methods that the interface types written here ask for.
    wanted_methods: Box<[Box<str>]>,
}

impl Summary for LocalUses {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        summarize::declaration(declaration)
    }
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    if package.files().any(File::has_stray_text) {
        return;
    }
    let mut graph = Graph::default();
    let mut methods = methods::Methods::default();
    for file in package.files() {
        // What cgo makes of a file is generated code, and C can call into it.
        let is_exempt = file.is_generated()
            || file.uses_cgo()
            || file.pragmas().iter().any(|directive| ignores_file(directive, NAMES));
        for declaration in file.declarations() {
            let summary = pass.summary::<LocalUses>(declaration);
            graph.add(declaration, &summary.uses, is_exempt);
            methods.note(declaration, summary);
        }
    }
    for file in package.files() {
        for block in file.constant_blocks() {
            graph.link_constants(&block);
        }
        for directive in file.pragmas() {
            if let Some(object) = linked_object(package, &directive) {
                graph.keep(object);
            }
            for object in ignored_objects(file, &directive, NAMES) {
                graph.keep(object);
                parts(object).for_each(|part| graph.keep(part));
            }
        }
    }
    if package.is_standard() && package.path() == "runtime" {
        let lines = include_str!("runtime.txt").lines().filter(|line| !line.starts_with('#'));
        let names = lines.flat_map(str::split_whitespace);
        names.filter_map(|name| package.lookup(name)).for_each(|object| graph.keep(object));
    }
    graph.propagate();
    methods.keep_those_needed(&mut graph);

    for object in graph.unreached() {
        let Some(location) = object.location() else { continue };
        pass.report(location, format!("{} is never used", describe(object)));
    }
}

/// The fields and methods of a type, which a directive for the type covers too.
fn parts(object: Object<'_>) -> impl Iterator<Item = Object<'_>> {
    let ty = object.ty().filter(|_| object.kind() == ObjectKind::Type);
    let methods = ty.and_then(Type::as_named).into_iter().flat_map(Named::methods);
    methods.chain(ty.and_then(Type::as_struct).into_iter().flat_map(|it| it.fields()))
}

fn describe(object: Object<'_>) -> String {
    let name = object.name();
    match object.receiver().and_then(|ty| ty.without_pointer().as_named()) {
        Some(receiver) => format!("method `{}.{name}`", receiver.name()),
        None => format!("{} `{name}`", crate::unused::reachability::noun(object)),
    }
}
