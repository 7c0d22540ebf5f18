#![doc = include_str!("doc.md")]
//!
//! Each declaration is summarized as what it declares and what that uses. The package function
//! finds what the entry points reach, and looks at types and trees only for what they do not.
//! The uses that staticcheck does not see are added last, which tells what it would report.

mod late_marks;
mod methods;
mod reflection;
mod summarize;

use gosift_engine::prelude::*;
use gosift_engine::types::{Struct, storable_struct};
use rustc_hash::FxHashSet;

use crate::unused::assembly_uses;
use crate::unused::reachability::{Graph, Uses, ignored_objects, ignores_file, linked_object};

const NAMES: &[&str] = &["U1000", "unused"];

/// The `U1000` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("U1000", include_str!("doc.md"))
        .with_alias("unused")
        .reads_directives()
        .needs_all_targets()
        .in_group("staticcheck")
        .requires(reflection::analyzer)
        .requires(late_marks::analyzer)
        .summarizes_and_stores::<LocalUses>()
        .on_other_file(assembly_uses::load_files)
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
    /// The struct types written here that have no name, and some unexported field.
    unnamed_structs: Box<[FieldNames]>,
}

storable_struct!(LocalUses { uses, embedders, wanted_methods, unnamed_structs });

type FieldNames = Box<[Box<str>]>;

fn field_names(fields: Struct<'_>) -> FieldNames {
    fields.fields().map(|field| field.name().into()).collect()
}

impl Summary for LocalUses {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        summarize::declaration(pass, declaration)
    }
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    if package.files().any(File::has_stray_text) {
        return;
    }
    let mut graph = Graph::default();
    let mut methods = methods::Methods::default();
    let mut unnamed_structs = FxHashSet::default();
    for file in package.files() {
        // What cgo makes of a file is generated code, and C can call into it.
        let is_exempt = file.is_generated()
            || file.uses_cgo()
            || file.pragmas().iter().any(|directive| ignores_file(directive, NAMES));
        for declaration in file.declarations() {
            let summary = pass.summary::<LocalUses>(declaration);
            graph.add(declaration, &summary.uses, is_exempt);
            methods.note(declaration, summary);
            unnamed_structs.extend(&summary.unnamed_structs);
        }
    }
    let mut wasm_exports = Vec::new();
    for file in package.files() {
        for block in file.constant_blocks() {
            graph.link_constants(&block);
        }
        for directive in file.pragmas() {
            match linked_object(package, &directive) {
                Some(object) if directive.text().starts_with("go:wasmexport") => {
                    wasm_exports.push(object)
                }
                Some(object) => graph.keep(object),
                None => {}
            }
            for object in ignored_objects(file, &directive, NAMES) {
                graph.keep(object);
                parts(object).for_each(|part| graph.keep(part));
            }
        }
    }
    keep_compiler_calls(package, &mut graph);
    graph.propagate();
    methods.keep_those_needed(&mut graph);
    let mut by_peer = methods.stand_ins.clone();
    by_peer.extend(unused_in_staticcheck(pass, package, &graph, &mut methods));

    wasm_exports.into_iter().for_each(|function| graph.keep(function));
    assembly_uses::keep(package, &mut graph);
    graph.add_subtle_links();
    if graph.has_pending() {
        graph.propagate();
        methods.keep_those_needed(&mut graph);
    }
    if keep_fields_that_must_match(&mut graph, &unnamed_structs) {
        methods.keep_those_needed(&mut graph);
    }

    let message = |object: Object<'a>| format!("{} is never used", describe(object));
    let mut peer_only = FxHashSet::from_iter(by_peer.iter().copied());
    for object in graph.unreached() {
        let Some(location) = object.location() else { continue };
        pass.report(location, message(object)).beyond_peer(!peer_only.remove(&object));
    }
    for object in by_peer.into_iter().filter(|object| peer_only.contains(object)) {
        let Some(location) = object.location() else { continue };
        pass.report(location, message(object)).peer_only();
    }
}

/// What staticcheck reports, given a graph that has followed the uses which both tools see.
fn unused_in_staticcheck<'a>(
    pass: &Pass<'a>,
    package: Package<'a>,
    graph: &Graph<'a>,
    methods: &mut methods::Methods<'a>,
) -> Vec<Object<'a>> {
    let unreached = graph.unreached();
    if unreached.is_empty() {
        return unreached;
    }
    let marked = Vec::from_iter(package.files().filter(|&it| late_marks::has_late_mark(pass, it)));
    if marked.is_empty() {
        return unreached;
    }
    let mut graph = graph.clone();
    marked.into_iter().for_each(|file| graph.keep_file(file));
    graph.propagate();
    methods.keep_those_needed(&mut graph);
    graph.unreached()
}

/// The compiler writes calls of some standard functions, which no Go code need name.
fn keep_compiler_calls(package: Package<'_>, graph: &mut Graph<'_>) {
    if !package.is_standard() {
        return;
    }
    for line in include_str!("compiler_calls.txt").lines() {
        let mut words = line.split_whitespace();
        if words.next() == Some(package.path()) {
            words.filter_map(|name| package.lookup(name)).for_each(|object| graph.keep(object));
        }
    }
}

/// A struct satisfies `~struct{ n int }`, or is assignable to that type, only with all its fields.
/// Returns whether that keeps any.
fn keep_fields_that_must_match(
    graph: &mut Graph<'_>,
    unnamed_structs: &FxHashSet<&FieldNames>,
) -> bool {
    if unnamed_structs.is_empty() {
        return false;
    }
    let fields = graph.unreached().into_iter().filter(|it| it.kind() == ObjectKind::Field);
    let owners = FxHashSet::from_iter(fields.filter_map(|field| {
        field.definition()?.ancestors().find(|node| node.kind() == NodeKind::StructType)
    }));
    let mut keeps_any = false;
    for fields in owners.into_iter().filter_map(|node| node.ty()?.as_struct()) {
        if unnamed_structs.contains(&field_names(fields)) {
            fields.fields().for_each(|field| graph.keep(field));
            keeps_any = true;
        }
    }
    graph.propagate();
    keeps_any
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
        None => format!("{} `{name}`", crate::unused::reachability::noun(object.kind())),
    }
}
