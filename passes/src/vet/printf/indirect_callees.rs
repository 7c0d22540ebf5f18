//! What a package puts behind its variables, fields and interface methods that take `...any`.
//!
//! Any declaration may do so, which makes this the one question of `printf` that concerns a whole
//! package. It is asked only when such a thing is called. A fact for each declaration lists the
//! names that it supplies, and one for the package indexes them, so that an edit goes no further
//! unless it changes a list.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::takes_anything;

pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("printfcallees", "Finds what stands behind variadic variables and interfaces.")
        .derives(|_| true, literal_places)
        .derives(|_| true, holder_names)
        .derives_for_packages(|pass, package| index::<true>(pass, package))
        .derives_for_packages(|pass, package| index::<false>(pass, package))
}

/// What a call through a variable, field or interface method may reach.
pub(super) enum Callee<'a> {
    Literal(FuncLit<'a>),
    Method(Object<'a>),
}

/// What the package being analysed supplies for `holder`.
pub(super) fn find<'a>(pass: &Pass<'a>, holder: Object<'a>) -> Vec<Callee<'a>> {
    let package = pass.package();
    let is_recent = |owner: Declaration<'_>| owner.file().go_version() >= 26;
    let declarations = if holder.scope_node().is_some() {
        Vec::from_iter(holder.declaration())
    } else if !holder.is_abstract() {
        pass.package_fact::<Index<true>>(package).unwrap_or_default().find(package, holder)
    } else if holder.declaration().is_some_and(is_recent) {
        pass.package_fact::<Index<false>>(package).unwrap_or_default().find(package, holder)
    } else {
        Vec::new()
    };
    let mut found = Vec::new();
    for declaration in declarations {
        if holder.is_abstract() {
            let own = implementations(declaration).into_iter().filter(|&(to, _)| to == holder);
            found.extend(own.map(|(_, method)| Callee::Method(method)));
        } else {
            let places = pass.fact::<LiteralPlaces>(declaration.object()).unwrap_or_default();
            let indices = places.0.get(&holder_key(holder)).into_iter().flatten();
            let nodes = indices.filter_map(|&index| declaration.node_at_index(index)?.cast());
            let nodes = nodes.filter(|&literal| holder_of(literal) == Some(holder));
            found.extend(nodes.map(Callee::Literal));
        }
    }
    found
}

/// The variable or field that a function literal is assigned to.
pub(super) fn holder_of(literal: FuncLit<'_>) -> Option<Object<'_>> {
    let parent = literal.parent().filter(|_| literal.role() == Role::Values)?;
    let is_it = |value: Node<'_>| value.index() == literal.index();
    match Shape::of(parent) {
        Shape::AssignStmt(it) => it.targets().nth(it.values().position(is_it)?)?.object(),
        Shape::VarSpec(it) => it.names().nth(it.values().position(is_it)?)?.object(),
        _ => None,
    }
}

/// For each holder, the indices of its literals in one declaration. Without this, each of many
/// holders would walk the whole declaration.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct LiteralPlaces(Arc<BTreeMap<HolderKey, Vec<usize>>>);

/// A holder's name, and the index of its scope if it is local. Fields may share one.
type HolderKey = (String, Option<usize>);

fn holder_key(holder: Object<'_>) -> HolderKey {
    (holder.name().to_owned(), holder.scope_node().map(Node::index))
}

impl Fact for LiteralPlaces {}

impl fmt::Display for LiteralPlaces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.keys().map(|(name, _)| name)).finish()
    }
}

fn literal_places<'a>(_: &mut Pass<'a>, object: Object<'a>) -> Option<LiteralPlaces> {
    let mut places = BTreeMap::<_, Vec<_>>::new();
    for (holder, literal) in literals(object.declaration()?) {
        places.entry(holder_key(holder)).or_default().push(literal.index());
    }
    (!places.is_empty()).then(|| LiteralPlaces(places.into()))
}

/// The variadic function literals of a declaration, each behind its holder.
fn literals(declaration: Declaration<'_>) -> impl Iterator<Item = (Object<'_>, FuncLit<'_>)> {
    declaration.node().descendants().filter_map(|node| {
        let literal = node.cast::<FuncLit>()?;
        node.ty()?.as_signature().filter(|&signature| takes_anything(signature))?;
        Some((holder_of(literal)?, literal))
    })
}

/// The variadic interface methods that a declaration shows to be implemented, and by which method.
fn implementations<'a>(declaration: Declaration<'a>) -> Vec<(Object<'a>, Object<'a>)> {
    let mut found = Vec::new();
    let mut relate = |from: Option<Type<'a>>, to: Option<Type<'a>>| {
        let (Some(from), Some(interface)) = (from, to.and_then(Type::as_interface)) else { return };
        for method in interface.methods().filter(|it| it.signature().is_some_and(takes_anything)) {
            if let Some(supplied) = from.method_like(method).filter(|&it| it != method) {
                found.push((method, supplied));
            }
        }
    };
    for conversion in declaration.interface_conversions() {
        relate(Some(conversion.from), Some(conversion.to));
    }
    for node in declaration.node().descendants() {
        match Shape::of(node) {
            Shape::BinaryExpr(it)
                if matches!(it.operator(), Some(TokenKind::Eq | TokenKind::NotEq)) =>
            {
                let (left, right) = (it.left().ty(), it.right().ty());
                relate(left, right);
                relate(right, left);
            }
            Shape::TypeAssertExpr(it) => relate(concrete(it.ty()), it.operand().ty()),
            Shape::TypeSwitchStmt(it) => {
                for case in it.clauses().flat_map(|clause| clause.values()) {
                    relate(concrete(Some(case)), it.guard().operand().ty());
                }
            }
            Shape::Ident(_) if let Some(instance) = node.instance() => {
                for (param, arg) in type_params(node).into_iter().zip(instance.args) {
                    if let TypeKind::Param(param) = param.kind() {
                        relate(Some(arg), Some(param.constraint()));
                    }
                }
            }
            _ => {}
        }
    }
    found
}

/// Asserting to another interface does not show that it implements the first.
fn concrete(ty: Option<Node<'_>>) -> Option<Type<'_>> {
    ty?.ty().filter(|ty| ty.as_interface().is_none())
}

fn type_params(generic: Node<'_>) -> Vec<Type<'_>> {
    match generic.object().and_then(Object::ty).map(Type::kind) {
        Some(TypeKind::Func(signature)) => signature.type_params().collect(),
        Some(TypeKind::Named(named)) => named.type_params().collect(),
        _ => Vec::new(),
    }
}

/// The names of what a declaration supplies, and whether each is an interface method.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct HolderNames(Vec<(String, bool)>);

impl Fact for HolderNames {}

impl fmt::Display for HolderNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(name, _)| name)).finish()
    }
}

fn holder_names<'a>(_: &mut Pass<'a>, object: Object<'a>) -> Option<HolderNames> {
    let declaration = object.declaration()?;
    let variables = literals(declaration).map(|(holder, _)| holder);
    let methods = implementations(declaration).into_iter().map(|(holder, _)| holder);
    let holders = variables.filter(|holder| holder.scope_node().is_none()).chain(methods);
    let mut names = Vec::from_iter(holders.map(|it| (it.name().to_owned(), it.is_abstract())));
    names.sort();
    names.dedup();
    (!names.is_empty()).then_some(HolderNames(names))
}

/// For each name, the declarations that supply it with literals, or else with methods. Each reader
/// of a fact gets a clone, so the map is shared.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Index<const LITERALS: bool>(Arc<BTreeMap<String, Vec<Place>>>);

/// How to find a declaration again.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
enum Place {
    /// By the name that it declares in the package, which spares a list of its file's declarations.
    Name(String),
    /// By the rank of its file, and its rank in that.
    Rank(usize, usize),
}

impl<const LITERALS: bool> Fact for Index<LITERALS> {}

impl<const LITERALS: bool> fmt::Display for Index<LITERALS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.keys()).finish()
    }
}

impl<const LITERALS: bool> Index<LITERALS> {
    fn find<'a>(&self, package: Package<'a>, holder: Object<'a>) -> Vec<Declaration<'a>> {
        let places = self.0.get(holder.name()).map_or(&[][..], Vec::as_slice);
        let mut files = FxHashMap::default();
        let find = |place: &Place| match *place {
            Place::Name(ref name) => package.lookup(name)?.declaration(),
            Place::Rank(file, rank) => {
                let list = || package.files().nth(file).map(File::declarations).unwrap_or_default();
                files.entry(file).or_insert_with(list).get(rank).copied()
            }
        };
        places.iter().filter_map(find).collect()
    }
}

fn index<'a, const LITERALS: bool>(
    pass: &Pass<'a>,
    package: Package<'a>,
) -> Option<Index<LITERALS>> {
    let mut index = BTreeMap::<_, Vec<_>>::new();
    for (file_rank, file) in package.files().enumerate() {
        if LITERALS && !may_hold_variadic_literal(file.text()) {
            continue;
        }
        for (rank, declaration) in file.declarations().into_iter().enumerate() {
            let names = pass.fact::<HolderNames>(declaration.object());
            for (name, is_method) in names.into_iter().flat_map(|names| names.0) {
                if is_method != LITERALS {
                    let own = declaration.object();
                    let place = match package.lookup(own.name()) == Some(own) {
                        true => Place::Name(own.name().to_owned()),
                        false => Place::Rank(file_rank, rank),
                    };
                    index.entry(name).or_default().push(place);
                }
            }
        }
    }
    (!index.is_empty()).then(|| Index(index.into()))
}

/// Looks for `= func(` or `, func(` with `...` among the parameters, which spares nearly all files
/// of a dependency a type check.
fn may_hold_variadic_literal(text: &[u8]) -> bool {
    let mut at = 0;
    while let Some(offset) = text[at..].iter().position(|&byte| byte == b'(') {
        let before = text[..at + offset].trim_ascii_end().strip_suffix(b"func");
        at += offset + 1;
        let Some(before) = before else { continue };
        let last = before.iter().rfind(|byte| !b" \t".contains(byte));
        // After a line break or a comment, anything may have come before.
        if !matches!(last, Some(b'=' | b',' | b'/' | b'\n')) {
            continue;
        }
        let mut depth = 1;
        while depth > 0 && at < text.len() {
            match text[at..] {
                [b'.', b'.', b'.', ..] | [b'/', b'/' | b'*', ..] => return true,
                [b'(', ..] => depth += 1,
                [b')', ..] => depth -= 1,
                _ => {}
            }
            at += 1;
        }
    }
    false
}
