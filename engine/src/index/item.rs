//! Items, and the links from one to another.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use gosift_types::ObjectKind;

use super::part::{Definition, Entry, EntryIndex, ItemId, LinkKinds, Part, Traits};
use super::program::{Address, Joined};
use super::{IndexedFile, IndexedPackage};

/// A package-level name, a method or a field. It prints as its package's path and its local name.
///
/// What a function declares is no item: a function literal is part of the declaration that it
/// stands in. A generic declaration is one item for all its instances.
#[derive(Clone, Copy)]
pub struct Item<'p> {
    pub(super) program: &'p Joined,
    pub(super) address: Address,
}

/// A way in which a declaration uses an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LinkKind {
    /// An identifier in it denotes the item.
    Mention,
    /// It calls the function or method by name. The method may be an interface's.
    Call,
    /// It takes the function or method as a value.
    Value,
    /// Generic code calls the method on a type argument that the declaration gives it.
    InstanceCall,
    /// It puts a value that is or contains one of the type into an interface, itself or through
    /// generic code. Reflection and dynamic calls can then reach the type.
    Conversion,
    /// The type is part of the declaration's own: of a field, an element, a parameter or a result.
    Part,
    /// It compiles only with the field or method, though it need not name it. So it is with the
    /// fields of a literal without keys, and the methods that an interface or a constraint asks for.
    Need,
}

/// All the ways in which a declaration uses one item.
#[derive(Clone, Copy, Debug)]
pub struct Link<'p> {
    item: Item<'p>,
    kinds: LinkKinds,
}

impl<'p> Link<'p> {
    /// The item at the other end.
    pub fn item(self) -> Item<'p> {
        self.item
    }

    /// Whether this is one of the ways.
    pub fn is(self, kind: LinkKind) -> bool {
        self.kinds.has(kind)
    }
}

/// Where an item is declared, in terms that outlast the program.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Site {
    pub(crate) package: Arc<str>,
    /// An index into the package's Go files.
    pub(crate) file: u32,
    /// The item itself, or the declaration that it is a member of.
    pub(crate) declaration: ItemId,
    pub(crate) member: Option<u32>,
}

impl<'p> Item<'p> {
    pub(super) fn part(self) -> &'p Part {
        &self.program.parts[self.address.part as usize]
    }

    pub(super) fn entry(self) -> &'p Entry {
        &self.part().entries[self.address.entry as usize]
    }

    pub(super) fn definition(self) -> Option<&'p Definition> {
        self.entry().definition.as_deref()
    }

    /// Another entry of the same part.
    pub(super) fn beside(self, entry: EntryIndex) -> Self {
        self.program.item(Address { entry, ..self.address })
    }

    fn traits(self) -> Traits {
        self.definition().map(|it| it.traits).unwrap_or_default()
    }

    pub(crate) fn id(self) -> ItemId {
        self.entry().id
    }

    pub(crate) fn package_key(self) -> &'p str {
        &self.part().packages[self.entry().package as usize].0
    }

    pub(crate) fn site(self) -> Option<Site> {
        let Definition { file, within, .. } = *self.definition()?;
        Some(Site {
            package: Arc::clone(self.part().key()),
            file,
            declaration: within.map_or(self, |(owner, _)| self.beside(owner)).id(),
            member: within.map(|(_, ordinal)| ordinal),
        })
    }

    /// The name that it is declared with.
    pub fn name(self) -> &'p str {
        self.local_name().rsplit('.').next().unwrap_or_default()
    }

    /// `Name`, or `Type.Name` for a method or field.
    pub fn local_name(self) -> &'p str {
        &self.entry().local_name
    }

    /// The import path of its package; empty for the method of `error`.
    pub fn package_path(self) -> &'p str {
        &self.part().packages[self.entry().package as usize].1
    }

    /// Its package, if that is indexed.
    pub fn package(self) -> Option<IndexedPackage<'p>> {
        let package = IndexedPackage { program: self.program, part: self.address.part };
        (self.entry().package == 0).then_some(package)
    }

    /// The file that declares it, if its package is indexed.
    pub fn file(self) -> Option<IndexedFile<'p>> {
        Some(IndexedFile(&self.part().files[self.definition()?.file as usize]))
    }

    /// A constant, variable, type, function, method or field.
    pub fn kind(self) -> ObjectKind {
        self.entry().kind
    }

    /// Whether its name starts with a capital letter.
    pub fn is_exported(self) -> bool {
        self.name().starts_with(char::is_uppercase)
    }

    /// Whether it is a method of an interface.
    pub fn is_abstract(self) -> bool {
        self.entry().is_member && self.kind() == ObjectKind::Method
    }

    /// Whether it is a function or method without parameters, results or statements.
    pub fn is_empty_function(self) -> bool {
        self.traits().is_empty
    }

    /// Whether it is an embedded field.
    pub fn is_embedded(self) -> bool {
        self.traits().is_embedded
    }

    /// Whether it is a field with a tag.
    pub fn has_tag(self) -> bool {
        self.traits().has_tag
    }

    /// Whether its declaration has a syntax or type error.
    pub fn has_errors(self) -> bool {
        self.traits().has_errors
    }

    /// The words of its declaration that an error or C keeps from being resolved. Each may mean any
    /// item of that name.
    pub fn unresolved_names(self) -> impl Iterator<Item = &'p str> {
        self.definition().into_iter().flat_map(|it| &it.unresolved).map(|name| &**name)
    }

    /// The texts of the [comments for tools](gosift_types::Pragma) that are about it.
    pub fn pragmas(self) -> impl Iterator<Item = &'p str> {
        self.definition().into_iter().flat_map(|it| &it.pragmas).map(|text| &**text)
    }

    /// Whether assembly, C or the linker may use it: through `//go:linkname`, `//export` or the like.
    ///
    /// Assembly is loaded only for analyzers. Without it, this holds for all of a package that has any.
    pub fn is_used_outside_go(self) -> bool {
        self.program.is_named_outside_go(self.id())
            || (self.definition().is_some() && self.part().has_unread_sources)
    }

    /// For a constant on a line next to others of its group, the next of them, or else the first.
    pub fn next_constant(self) -> Option<Self> {
        Some(self.beside(self.definition()?.next_constant?))
    }

    /// The fields and interface methods that a type's declaration lists, at any depth.
    pub fn members(self) -> impl Iterator<Item = Self> {
        self.definition().into_iter().flat_map(|it| &it.members).map(move |&at| self.beside(at))
    }

    /// What its declaration uses. A member's links are those of the type that lists it.
    pub fn links(self) -> impl Iterator<Item = Link<'p>> {
        let links = self.definition().into_iter().flat_map(|it| &it.links);
        links.map(move |&(at, kinds)| Link { item: self.beside(at), kinds })
    }

    /// The declarations that use it, in the order of [`Program::items`](super::Program::items).
    pub fn users(self) -> Vec<Link<'p>> {
        let mut users = Vec::new();
        for Address { part, entry } in self.program.mentions(self.id()) {
            for item in (IndexedPackage { program: self.program, part }).items() {
                let links = item.definition().map_or(&[][..], |it| &it.links);
                if let Ok(at) = links.binary_search_by_key(&entry, |(target, _)| *target) {
                    users.push(Link { item, kinds: links[at].1 });
                }
            }
        }
        users
    }
}

impl PartialEq for Item<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Item<'_> {}

impl Hash for Item<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.package_path() {
            "" => f.write_str(self.local_name()),
            path => write!(f, "{path}.{}", self.local_name()),
        }
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
