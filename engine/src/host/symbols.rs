//! What stands at a position, and what analyzers know about it.

use std::path::Path;

use gosift_syntax::Span;
use gosift_syntax::internal::LineIndex;
use gosift_types::{File, Object, ObjectKind, Package, Parameter, Type, TypeKind};
use serde::{Deserialize, Serialize};

use super::Snapshot;
use crate::analysis::AnyFact;
use crate::analysis::Plan;
use crate::{Cancelled, Pass, Range};

/// The innermost expression or name at a position.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Symbol {
    /// Its extent.
    pub range: Range,
    /// Its type, as Go would write it.
    pub ty: Option<String>,
    /// Its value, if it is a constant.
    pub value: Option<String>,
    /// What it denotes, if it is a name.
    pub definition: Option<Definition>,
}

/// A named thing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Definition {
    /// What kind of thing it is.
    pub kind: ObjectKind,
    /// Its [full name](Object::full_name); for an imported package, the path.
    pub name: String,
    /// Where it is declared; `None` for what is predeclared.
    pub range: Option<Range>,
    /// What the analyzers know about it.
    pub facts: Vec<FactInfo>,
}

/// A fact as plain data.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FactInfo {
    /// The full name of an object, or the path of a package.
    pub subject: String,
    /// The analyzer that owns it.
    pub analyzer: String,
    /// It, in words.
    pub text: String,
    /// It, as JSON.
    pub json: String,
}

impl Snapshot {
    /// What covers the byte at `offset`, or else ends there. `None` outside any declaration.
    pub fn symbol_at(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<Symbol>, Cancelled> {
        let found = self.with_pass(path.as_ref(), |pass, plan| {
            let file = Some(pass.file()).filter(|file| file.role().is_checked())?;
            let nodes = [Some(offset), offset.checked_sub(1)].map(|at| file.node_at(at?));
            let is_name = |node: &gosift_types::Node<'_>| node.identifier().is_some();
            let node = nodes.into_iter().flatten().find(is_name).or(nodes[0])?;
            let object =
                is_name(&node).then(|| node.used_object().or(node.defined_object())).flatten();
            let ty = object
                .and_then(Object::ty)
                .filter(|_| node.defined_object().is_some())
                .or(node.ty());
            let ty = ty.or(object.and_then(Object::ty));
            let names_type = object.is_some_and(|object| object.kind() == ObjectKind::Type);
            let ty =
                ty.map(|ty| if names_type && !ty.is_type_param() { ty.underlying() } else { ty });
            let value = node.constant().or(object.and_then(Object::constant));
            (ty.is_some() || object.is_some()).then(|| Symbol {
                range: range(file, node.span()),
                ty: ty.map(spelled),
                value: value.map(|value| value.to_string()),
                definition: object.map(|object| define(pass, plan, object)),
            })
        });
        Ok(found?.flatten())
    }

    /// The facts about a package, its members, and their methods and fields. Derived facts are
    /// computed for this.
    pub fn facts(&self, package: &str) -> Result<Vec<FactInfo>, Cancelled> {
        let package = self.workspace.with_path(package).map(|at| &self.workspace.packages[at]);
        let Some(file) = package.and_then(|package| package.files.first()) else {
            return Ok(Vec::new());
        };
        let found = self.with_pass(&file.path, |pass, plan| {
            let package = pass.package();
            let mut facts = package_facts(pass, plan, package);
            for object in package.members().into_iter().flat_map(gosift_types::internal::with_parts)
            {
                facts.extend(object_facts(pass, plan, object));
            }
            facts
        });
        Ok(found?.unwrap_or_default())
    }
}

/// A function's type is shown with the names of its parameters.
fn spelled(ty: Type<'_>) -> String {
    let TypeKind::Func(signature) = ty.kind() else { return ty.to_string() };
    let one = |Parameter { name, ty, .. }, is_variadic: bool| {
        let ty = ty
            .element()
            .filter(|_| is_variadic)
            .map_or(ty.to_string(), |item| format!("...{item}"));
        name.map_or(ty.clone(), |name| format!("{name} {ty}"))
    };
    let (count, generics) = (
        signature.params().len(),
        Vec::from_iter(signature.type_params().map(|ty| ty.to_string())),
    );
    let params = (1..)
        .zip(signature.params())
        .map(|(at, param)| one(param, signature.is_variadic() && at == count));
    let results = Vec::from_iter(signature.results().map(|result| one(result, false))).join(", ");
    let results = match Vec::from_iter(signature.results())[..] {
        [] => results,
        [Parameter { name: None, .. }] => format!(" {results}"),
        _ => format!(" ({results})"),
    };
    let generics =
        if generics.is_empty() { String::new() } else { format!("[{}]", generics.join(", ")) };
    format!("func{generics}({}){results}", Vec::from_iter(params).join(", "))
}

fn range(file: File<'_>, span: Span) -> Range {
    Range::new(file.path(), &LineIndex::new(file.text()), span)
}

fn define<'a>(pass: &mut Pass<'a>, plan: &Plan, object: Object<'a>) -> Definition {
    let kind = object.kind();
    if let Some(package) = object.imported_package() {
        let range = package.files().find_map(|file| Some(range(file, file.package_clause()?)));
        let facts = package_facts(pass, plan, package);
        return Definition { kind, name: package.path().to_owned(), range, facts };
    }
    let place = object.location().map(|location| pass.file().locate(location));
    let range = place
        .filter(|(file, _)| file.role() != gosift_types::FileRole::Cgo)
        .map(|(file, span)| range(file, span));
    Definition { kind, name: object.full_name(), range, facts: object_facts(pass, plan, object) }
}

fn object_facts<'a>(pass: &mut Pass<'a>, plan: &Plan, object: Object<'a>) -> Vec<FactInfo> {
    gather(pass, plan, &object.full_name(), |pass, number| pass.object_fact(number, object))
}

fn package_facts<'a>(pass: &mut Pass<'a>, plan: &Plan, package: Package<'a>) -> Vec<FactInfo> {
    gather(pass, plan, package.path(), |pass, number| pass.any_package_fact(number, package))
}

fn gather<'a>(
    pass: &mut Pass<'a>,
    plan: &Plan,
    subject: &str,
    read: impl Fn(&Pass<'a>, usize) -> Option<AnyFact>,
) -> Vec<FactInfo> {
    let describe = |number: usize| {
        let owner = plan.facts[number].0;
        let fact = pass.run(owner, |pass| read(pass, number)).ok()??;
        let (subject, analyzer) = (subject.to_owned(), plan.name(owner).to_owned());
        Some(FactInfo { subject, analyzer, text: fact.to_string(), json: fact.to_json().ok()? })
    };
    plan.wanted_facts().filter_map(describe).collect()
}
