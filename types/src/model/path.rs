//! Names for objects that hold in every process.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Object, ObjectKind, Package, Type, TypeKind};

/// A stable name for an object that other packages can reach, so that a fact can refer to it.
///
/// It is a package's path, a name there, and the way from that name's type to a method or field. It
/// holds no file or position, so it stays the same when code moves or other members are added.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ObjectPath {
    package: String,
    name: String,
    #[serde(default)]
    steps: Vec<Step>,
}

/// From a type to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Step {
    /// A field or method.
    Member(String),
    /// What a pointer, slice, array, map or channel holds.
    Element,
    Key,
    Param(usize),
    Result(usize),
    /// An element of an interface that is no method.
    Embedded(usize),
}

/// A type, with the member that has it if there is one.
type Part<'a> = (Option<Object<'a>>, Type<'a>);

impl ObjectPath {
    /// The path of a package-level object, of a method, or of a field or interface method that is
    /// written in the type of one of those. Local, blank and predeclared names have none.
    pub fn of(object: Object<'_>) -> Option<Self> {
        let package = object.package()?;
        let mut owners = if object.is_package_level() || !is_written_in_type(object) {
            vec![object]
        } else {
            let declaration = object.declaration()?;
            match declaration.object().kind() {
                ObjectKind::Var => declaration.objects().collect(),
                _ => vec![declaration.object()],
            }
        };
        owners.retain(|owner| owner.name() != "_" && object.name() != "_");
        owners.into_iter().find_map(|owner| {
            let (top, mut steps) = match owner.receiver() {
                Some(receiver) => {
                    let named = receiver.without_pointer().as_named()?;
                    (named.object()?, vec![Step::Member(owner.name().to_owned())])
                }
                None => (owner, Vec::new()),
            };
            // An `init` function, or a local, is not what its name means in the package.
            package.lookup(top.name()).filter(|&found| found == top)?;
            if owner != object {
                steps.extend(way_to(object, own_type(owner)?)?);
            }
            Some(Self { package: package.path().to_owned(), name: top.name().to_owned(), steps })
        })
    }

    /// The path of the name of a defined type. An instance has that of its generic type.
    pub fn of_type(ty: Type<'_>) -> Option<Self> {
        Self::of(ty.as_named()?.object()?)
    }

    /// The import path of the object's package.
    pub fn package_path(&self) -> &str {
        &self.package
    }

    /// The object, if it is still there and its package is `from` or a dependency of that. Export
    /// data has only the objects that a package's exports reach.
    pub fn resolve<'a>(&self, from: Package<'a>) -> Option<Object<'a>> {
        let top = find_package(from, &self.package)?.lookup(&self.name)?;
        let Some(first) = self.steps.first() else { return Some(top) };
        let named = top.ty().filter(|_| top.kind() == ObjectKind::Type).and_then(Type::as_named);
        let is_it =
            |method: &Object<'_>| matches!(first, Step::Member(name) if name == method.name());
        let (mut part, steps): (Part<'a>, _) =
            match named.and_then(|named| named.methods().find(is_it)) {
                Some(method) => ((Some(method), method.ty()?), &self.steps[1..]),
                None => ((None, own_type(top)?), &self.steps[..]),
            };
        for step in steps {
            part = parts(part.1).into_iter().find(|(own, _)| own == step)?.1;
        }
        part.0
    }
}

fn is_written_in_type(object: Object<'_>) -> bool {
    object.kind() == ObjectKind::Field || object.is_abstract()
}

/// The type that is written in an object's declaration.
fn own_type(object: Object<'_>) -> Option<Type<'_>> {
    object.ty().map(|ty| if object.kind() == ObjectKind::Type { ty.underlying() } else { ty })
}

/// The parts of a type literal. A defined type has none, since its members have paths of their own.
fn parts(ty: Type<'_>) -> Vec<(Step, Part<'_>)> {
    fn member(member: Object<'_>) -> Option<(Step, Part<'_>)> {
        Some((Step::Member(member.name().to_owned()), (Some(member), member.ty()?)))
    }
    let plain = |step, ty| (step, (None, ty));
    match ty.kind() {
        TypeKind::Pointer(element)
        | TypeKind::Slice(element)
        | TypeKind::Array(_, element)
        | TypeKind::Chan(_, element) => vec![plain(Step::Element, element)],
        TypeKind::Map(key, element) => vec![plain(Step::Key, key), plain(Step::Element, element)],
        TypeKind::Func(signature) => {
            let params =
                signature.params().enumerate().map(|(at, one)| plain(Step::Param(at), one.ty));
            let results = signature.results().enumerate();
            params.chain(results.map(|(at, one)| plain(Step::Result(at), one.ty))).collect()
        }
        TypeKind::Struct(fields) => {
            fields.fields().filter(|field| field.name() != "_").filter_map(member).collect()
        }
        TypeKind::Interface(interface) => {
            let embedded =
                interface.embedded().enumerate().map(|(at, ty)| plain(Step::Embedded(at), ty));
            interface.explicit_methods().filter_map(member).chain(embedded).collect()
        }
        _ => Vec::new(),
    }
}

/// The shortest way from a type to a member in it.
fn way_to<'a>(member: Object<'a>, start: Type<'a>) -> Option<Vec<Step>> {
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(Vec::new(), start)]);
    while let Some((way, ty)) = pending.pop_front() {
        for (step, (object, part)) in parts(ty) {
            let longer = || [&way[..], std::slice::from_ref(&step)].concat();
            if object == Some(member) {
                return Some(longer());
            }
            // Identical structs may be declared in several places, so their first fields count too.
            let first = part.as_struct().and_then(|fields| fields.field(0));
            if seen.insert((part, first, object)) {
                pending.push_back((longer(), part));
            }
        }
    }
    None
}

fn find_package<'a>(from: Package<'a>, path: &str) -> Option<Package<'a>> {
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([from]);
    while let Some(package) = pending.pop_front() {
        if package.path() == path {
            return Some(package);
        }
        pending.extend(package.imports().into_iter().filter(|&next| seen.insert(next)));
    }
    None
}

/// As in `net/http.Server.Addr`.
impl fmt::Display for ObjectPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.package, self.name)?;
        self.steps.iter().try_for_each(|step| match step {
            Step::Member(name) => write!(f, ".{name}"),
            Step::Element => f.write_str("[element]"),
            Step::Key => f.write_str("[key]"),
            Step::Param(index) => write!(f, "[param {index}]"),
            Step::Result(index) => write!(f, "[result {index}]"),
            Step::Embedded(index) => write!(f, "[embedded {index}]"),
        })
    }
}
