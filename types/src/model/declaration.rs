//! Functions and package-level specs: the units that are checked and analysed one at a time.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use gosift_syntax::internal::NodeId;

use super::{Cx, File, Location, Node, Object, Type};
use crate::decl::{DeclId, declaration_text};
use crate::error::{Part, Place};
use crate::locate::declared_names;
use crate::unit::check_summary;

/// A function or method, or one spec of a package-level `const`, `var` or `type` declaration.
/// It is parsed and type-checked when its nodes are first asked for.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub(super) cx: Cx<'a>,
    pub(super) id: DeclId,
}

/// A value that is assigned, passed, returned or converted to an interface with methods.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct InterfaceConversion<'a> {
    /// The value, or the call that has it among its results.
    pub value: Node<'a>,
    /// The value's type.
    pub from: Type<'a>,
    /// The interface.
    pub to: Type<'a>,
}

impl<'a> Declaration<'a> {
    /// The root: a `FuncDecl`, `ConstSpec`, `VarSpec` or `TypeSpec`.
    pub fn node(self) -> Node<'a> {
        Node::new(self.cx, self.cx.unit(self.id), NodeId(0))
    }

    /// The node with this [index](Node::index), in constant time. A fact can hold an index where
    /// it cannot hold a node.
    pub fn node_at_index(self, index: usize) -> Option<Node<'a>> {
        let root = self.node();
        let id = gosift_syntax::internal::NodeId(u32::try_from(index).ok()?);
        (id < root.flat().end()).then(|| Node::new(root.cx, root.unit, id))
    }

    /// The location of the node with this [index](Node::index). It reads nothing, so a finding can
    /// point into another package's body by an index from a fact, and not depend on that body.
    pub fn location_at_index(self, index: usize) -> Location {
        let node = NodeId(u32::try_from(index).unwrap_or(u32::MAX));
        Location(Place::Node(self.id, node, Part::Whole))
    }

    /// The first object that it declares, which costs no type check.
    pub fn object(self) -> Object<'a> {
        Object::global(self.cx, crate::unit::Obj::Decl(self.id))
    }

    /// All the objects that it declares.
    pub fn objects(self) -> impl Iterator<Item = Object<'a>> {
        let root = self.node();
        declared_names(root.flat()).filter_map(move |name| root.at(name).defined_object())
    }

    /// The file that it stands in.
    pub fn file(self) -> File<'a> {
        File { cx: self.cx, id: self.id.file(self.cx.store) }
    }

    /// Its bytes, which cost neither a parse nor a type check. Whoever reads them runs again when
    /// they change, but not after other edits of the file.
    pub fn text(self) -> Cow<'a, [u8]> {
        match declaration_text(self.cx.db, self.id) {
            Cow::Borrowed(piece) => Cow::Borrowed(&piece.text),
            Cow::Owned(piece) => Cow::Owned(piece.text.into_vec()),
        }
    }

    /// Whether it has a syntax or type error.
    pub fn has_errors(self) -> bool {
        self.cx.unit(self.id).has_errors
    }

    /// Its type errors. With a syntax error there are none, as they would be echoes of it.
    pub fn type_errors(self) -> Vec<(Location, crate::ErrorCode, String)> {
        let summary = check_summary(self.cx.db, self.id);
        summary
            .errors
            .iter()
            .map(|error| (Location(error.place), error.code, error.message.clone()))
            .collect()
    }

    /// The places where a value becomes one of another type that is an interface with methods.
    pub fn interface_conversions(self) -> impl Iterator<Item = InterfaceConversion<'a>> {
        self.conversions().filter(|it| it.to.underlying().ty != crate::ty::Ty::EMPTY_INTERFACE)
    }

    pub(super) fn conversions(self) -> impl Iterator<Item = InterfaceConversion<'a>> {
        let (cx, unit) = (self.cx, self.cx.unit(self.id));
        let conversion = move |&(node, from, to)| InterfaceConversion {
            value: Node::new(cx, unit, node),
            from: Type::new(cx, from),
            to: Type::new(cx, to),
        };
        unit.conversions.iter().map(conversion)
    }
}

impl PartialEq for Declaration<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Declaration<'_> {}

impl Hash for Declaration<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Declaration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.id.label(self.cx.store))
    }
}
