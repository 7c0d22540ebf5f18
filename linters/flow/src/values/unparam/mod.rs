#![doc = include_str!("doc.md")]
//!
//! Each declaration is summarized as the signatures that it declares and what it does with the
//! functions of its package. The package function joins those, and reads no body.

mod callers;
mod placeholder;
mod signature;
mod variants;

use gosift_engine::prelude::*;
use gosift_engine::types::storable_struct;
use gosift_passes::ssa;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shared::calls::Callee;
use crate::shared::functions::is_generic;
use callers::Callers;
use signature::Outline;

static CHECK_EXPORTED: Flag<bool> =
    Flag::new("check-exported", "false", "Check exported functions too.");

/// How many calls must pass the same constant.
const MIN_SAME_ARGUMENTS: usize = 4;

/// How many calls must ignore a result.
const MIN_IGNORED_RESULTS: usize = 2;

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("unparam", include_str!("doc.md"))
        .needs_all_targets()
        .in_group("style")
        .with_severity(Severity::Info)
        .with_flag(&CHECK_EXPORTED)
        .requires(ssa::analyzer)
        .summarizes_and_stores::<Functions>()
        // The engine loads the files of other builds only for an analyzer that has this function.
        .on_other_file(|_, _| {})
        .on_package(run)
}

/// The summary of a declaration.
#[derive(Default, PartialEq)]
struct Functions {
    /// The function that it declares, unless that is a placeholder.
    declared: Option<Outline>,
    /// What it does with the declared functions of its package.
    callees: Vec<(ObjectKey, Callers)>,
    /// The findings about its literals, which nothing else can call.
    findings: Vec<(Location, String)>,
    has_errors: bool,
}

storable_struct!(Functions { declared, callees, findings, has_errors });

impl Summary for Functions {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        if declaration.has_errors() {
            return Self { has_errors: true, ..Self::default() };
        }
        let (root, object) = (declaration.node(), declaration.object());
        if !matches!(root.kind(), NodeKind::FuncDecl | NodeKind::VarSpec) {
            return Self::default();
        }
        let literals =
            Vec::from_iter(root.descendants().filter(|it| it.kind() == NodeKind::FuncLit));
        let mut summary = Self::default();
        let mut of_literals = FxHashMap::default();
        for (callee, callers) in callers::in_declaration(pass, root, &literals) {
            match callee {
                Callee::Declared(it) => {
                    summary.callees.extend(ObjectKey::of(it).zip(Some(callers)))
                }
                Callee::Literal(literal) => _ = of_literals.insert(literal, callers),
            }
        }
        let is_function = root.kind() == NodeKind::FuncDecl;
        for literal in literals {
            let callers = of_literals.remove(&literal).unwrap_or_default();
            if let Some(outline) = Outline::of(pass, literal) {
                let name = format!("a function literal in `{}`", display_name(object));
                let is_exported = is_function && object.is_exported();
                summary.findings.extend(findings(&name, &outline, &callers, is_exported));
            }
        }
        if is_function {
            summary.declared = Outline::of(pass, root);
            // golangci-lint spares the results of a generic function that has an instance.
            if let Some(outline) = summary.declared.as_mut().filter(|_| is_generic(object)) {
                outline.results.clear();
            }
        }
        summary
    }
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    let declarations = package.files().flat_map(File::declarations);
    let summaries = Vec::from_iter(declarations.map(|it| (it, pass.summary::<Functions>(it))));
    // Code that cannot be read may hold any call.
    if summaries.iter().any(|(_, it)| it.has_errors) || package.files().any(File::has_stray_text) {
        return;
    }
    let mut callers = FxHashMap::<ObjectKey, Callers>::default();
    for (key, more) in summaries.iter().flat_map(|(_, summary)| &summary.callees) {
        callers.entry(*key).or_default().merge(more);
    }
    let checks_exported = *pass.flag(&CHECK_EXPORTED) || package.name() == "main";
    let mut bound_elsewhere: Option<FxHashSet<String>> = None;
    for (declaration, summary) in summaries {
        if declaration.file().is_generated() {
            continue;
        }
        for (location, message) in &summary.findings {
            pass.report(*location, message);
        }
        let function = declaration.object();
        let Some(outline) = &summary.declared else { continue };
        // golangci-lint spares a method that is called `init` along with the functions.
        if function.is_exported() && !checks_exported || function.name() == "init" {
            continue;
        }
        let own = ObjectKey::of(function).and_then(|key| callers.remove(&key)).unwrap_or_default();
        let name = format!("`{}`", display_name(function));
        for (location, message) in findings(&name, outline, &own, function.is_exported()) {
            let bound = bound_elsewhere.get_or_insert_with(|| variants::bound_names(package));
            if !bound.contains(&variants::name_of(function)) {
                pass.report(location, message);
            }
        }
    }
}

/// `f`, `(T).m` or `(*T).m`.
fn display_name(function: Object<'_>) -> String {
    match function.receiver() {
        Some(receiver) => format!("({receiver}).{}", function.name()),
        None => function.name().to_owned(),
    }
}

fn findings(
    name: &str,
    outline: &Outline,
    callers: &Callers,
    is_exported: bool,
) -> Vec<(Location, String)> {
    let mut found = Vec::new();
    if callers.fixes_signature {
        return found;
    }
    for (index, result) in outline.results.iter().enumerate().filter(|_| !callers.returns_results) {
        let mut add = |what: &str| {
            found.push((result.location, format!("result {} of {name} {what}", result.label)));
        };
        if let Some(value) = &result.constant {
            add(&format!("is always {value}"));
        }
        if result.needs_use
            && callers.count >= MIN_IGNORED_RESULTS
            && !callers.used_results.contains(&index)
        {
            add("is never used");
        }
    }
    for param in &outline.params {
        let argument = callers.arguments.as_ref().and_then(|all| all.get(param.index)?.as_ref());
        let what = match argument.filter(|_| callers.count >= MIN_SAME_ARGUMENTS && !is_exported) {
            Some(argument) => format!("always receives {argument}"),
            None if param.is_unused => "is unused".to_owned(),
            None => continue,
        };
        found.push((param.location, format!("parameter `{}` of {name} {what}", param.name)));
    }
    found
}
