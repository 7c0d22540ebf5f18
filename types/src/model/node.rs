//! Syntax nodes that know their types.

use std::fmt;
use std::hash::{Hash, Hasher};

use gosift_syntax::ast::{self, NodeKind, Role, Shape, TreeNode};
use gosift_syntax::internal::{FlatNode, NodeId};
use gosift_syntax::{Span, TokenKind};

use super::{Constant, Cx, Declaration, Location, Object, Scope, Type};
use crate::error::{Part, Place};
use crate::locate::embedded_name;
use crate::render::render;
use crate::ty::{Found, Lookup, Member, MemberName, Ty};
use crate::unit::{Mode, NodeInfo, Obj, Unit};
use crate::universe::Builtin;

/// A node of a checked declaration. [`TreeNode`] gives its structure, and `cast` its typed view.
///
/// It prints as short Go text, with function bodies and the elements of literals left out.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) cx: Cx<'a>,
    pub(super) unit: &'a Unit,
    id: NodeId,
}

/// What an expression is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Category {
    /// A call without results.
    Void,
    /// A type.
    Type,
    /// A built-in function.
    Builtin,
    /// The predeclared `nil`.
    Nil,
    /// A constant.
    Constant,
    /// A value that is addressable, and so assignable.
    Variable,
    /// An element of a map: assignable, not addressable, and with a comma-ok form.
    MapElement,
    /// A receive or type assertion, which have a comma-ok form.
    CommaOk,
    /// Any other value.
    Value,
}

/// What a selector that is not a qualified name selects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection<'a> {
    /// Which kind of selector it is.
    pub kind: SelectionKind,
    /// The type of the operand.
    pub receiver: Type<'a>,
    /// The field or method.
    pub object: Object<'a>,
    /// The indices of the embedded fields that lead to it.
    pub path: Vec<usize>,
    /// Whether the operand or one of those fields is a pointer.
    pub is_indirect: bool,
}

/// The kinds of [`Selection`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SelectionKind {
    /// `value.field`
    Field,
    /// `value.Method`
    Method,
    /// `Type.Method`
    MethodExpr,
}

/// A generic function or type with its type arguments, written or inferred.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance<'a> {
    /// The type arguments.
    pub args: Vec<Type<'a>>,
    /// The resulting type or signature.
    pub ty: Type<'a>,
}

impl<'a> Node<'a> {
    pub(super) fn new(cx: Cx<'a>, unit: &'a Unit, id: NodeId) -> Self {
        Self { cx, unit, id }
    }

    #[inline]
    pub(super) fn flat(self) -> FlatNode<'a> {
        self.unit.tree.node(self.id)
    }

    #[inline]
    pub(super) fn at(self, node: FlatNode<'a>) -> Self {
        Self { id: node.id(), ..self }
    }

    #[inline]
    fn info(self) -> &'a NodeInfo {
        &self.unit.info[self.id.index()]
    }

    /// The node's rank in its declaration, counting in source order from 0 at the root.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The declaration that the node belongs to.
    pub fn declaration(self) -> Declaration<'a> {
        Declaration { cx: self.cx, id: self.unit.id }
    }

    /// The node and all below it, in source order.
    #[inline]
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.flat().subtree().map(move |node| self.at(node))
    }

    /// The node and those below it, in source order, without going below any that `enter` rejects.
    pub fn walk(self, mut enter: impl FnMut(Self) -> bool) -> impl Iterator<Item = Self> {
        let (mut next, end) = (self.id, self.flat().end());
        std::iter::from_fn(move || {
            let node = (next < end).then_some(Self { id: next, ..self })?;
            next = if enter(node) { NodeId(next.0 + 1) } else { node.flat().end() };
            Some(node)
        })
    }

    /// The nodes above this one, innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(self.parent(), TreeNode::parent)
    }

    /// The node before this one that has the same parent.
    pub fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent()?;
        let before = Self { id: NodeId(self.id.0 - 1), ..self };
        let mut around = std::iter::successors(Some(before), TreeNode::parent);
        around
            .find(|node| node.parent().is_none_or(|own| own.id <= parent.id))
            .filter(|node| node.id > parent.id)
    }

    /// Whether `other` is this node or lies below it.
    pub fn contains(self, other: Self) -> bool {
        self.unit.id == other.unit.id && self.flat().contains(other.id)
    }

    /// The innermost `FuncLit` or `FuncDecl` above this node.
    pub fn enclosing_function(self) -> Option<Self> {
        self.ancestors().find(|node| matches!(node.kind(), NodeKind::FuncLit | NodeKind::FuncDecl))
    }

    /// Whether two nodes have the same tokens.
    pub fn looks_like(self, other: Self) -> bool {
        let (own, others) = (self.flat().subtree(), other.flat().subtree());
        let token = |node: FlatNode<'a>| {
            (node.kind(), node.operator(), node.ident_name(), node.literal(), node.subtree().len())
        };
        own.len() == others.len()
            && own
                .zip(others)
                .all(|(a, b)| token(a) == token(b) && (a.id() == self.id || a.role() == b.role()))
    }

    /// The text of an identifier.
    pub fn identifier(self) -> Option<&'a str> {
        (self.kind() == NodeKind::Ident).then(|| self.cx.text(self.flat().ident_name()))
    }

    /// The text of a basic literal, as written.
    pub fn literal(self) -> Option<&'a [u8]> {
        (self.kind() == NodeKind::BasicLit).then(|| self.flat().literal())
    }

    /// The type of an expression, or of the object that an identifier denotes. Where a second
    /// variable takes the "ok" of an expression, its type is a pair.
    #[inline]
    pub fn ty(self) -> Option<Type<'a>> {
        match self.info().mode {
            Mode::Builtin(_) => None,
            Mode::Invalid if self.kind() == NodeKind::Ident => self.object()?.ty(),
            Mode::Invalid => None,
            _ => Some(Type::new(self.cx, self.info().ty)),
        }
    }

    /// What an expression is. `None` for other nodes, for names that are being declared or
    /// selected, and for an expression with an error or from C.
    #[inline]
    pub fn category(self) -> Option<Category> {
        Some(match self.info().mode {
            Mode::Invalid => return None,
            Mode::Void => Category::Void,
            Mode::Builtin(_) => Category::Builtin,
            Mode::Type => Category::Type,
            Mode::Constant => Category::Constant,
            Mode::Variable => Category::Variable,
            Mode::MapIndex => Category::MapElement,
            Mode::CommaOk => Category::CommaOk,
            Mode::Value if self.info().ty == Ty::UNTYPED_NIL => Category::Nil,
            Mode::Value => Category::Value,
        })
    }

    /// Whether this is the predeclared `nil`, with or without parentheses.
    pub fn is_nil(self) -> bool {
        self.category() == Some(Category::Nil)
    }

    /// Whether this expression is a type.
    pub fn is_type(self) -> bool {
        self.info().mode == Mode::Type
    }

    /// Whether this expression is a value, as opposed to a type, a built-in or a void call.
    pub fn is_value(self) -> bool {
        !matches!(self.info().mode, Mode::Invalid | Mode::Void | Mode::Builtin(_) | Mode::Type)
    }

    /// Whether this expression's address can be taken.
    pub fn is_addressable(self) -> bool {
        self.info().mode == Mode::Variable
    }

    /// Whether this expression can be assigned to.
    pub fn is_assignable(self) -> bool {
        matches!(self.info().mode, Mode::Variable | Mode::MapIndex)
    }

    /// Whether this expression can yield a second, boolean value.
    pub fn has_ok(self) -> bool {
        matches!(self.info().mode, Mode::CommaOk | Mode::MapIndex)
    }

    /// The built-in function that this expression denotes.
    pub fn builtin(self) -> Option<Builtin> {
        if let Mode::Builtin(builtin) = self.info().mode { Some(builtin) } else { None }
    }

    /// The value of a constant expression.
    #[inline]
    pub fn constant(self) -> Option<Constant<'a>> {
        let info = self.info();
        Constant::new(
            self.unit.values.get(info.value as usize).filter(|_| info.mode == Mode::Constant)?,
        )
    }

    /// The object that an identifier uses or declares, or that a selector's last name does.
    #[inline]
    pub fn object(self) -> Option<Object<'a>> {
        let ident = match self.kind() {
            NodeKind::SelectorExpr => self.child(Role::Selector)?,
            NodeKind::Ident => self,
            _ => return None,
        };
        ident.recorded()
    }

    fn recorded(self) -> Option<Object<'a>> {
        match self.info().obj? {
            Obj::Local(local) => Object::local(self.cx, self.unit, local),
            obj => Some(Object::global(self.cx, obj)),
        }
    }

    /// The object that an identifier refers to. The `T` in a receiver `List[T]` both declares a
    /// type parameter and uses it.
    pub fn used_object(self) -> Option<Object<'a>> {
        let is_use = !self.info().defines || self.is_type();
        self.recorded().filter(|_| self.kind() == NodeKind::Ident && is_use)
    }

    /// The object that an identifier declares. That of an embedded field also uses a type.
    pub fn defined_object(self) -> Option<Object<'a>> {
        self.identifier()?;
        if self.info().defines {
            return self.recorded();
        }
        let is_part = |node: &Self| {
            matches!(node.kind(), NodeKind::StarExpr | NodeKind::SelectorExpr | NodeKind::IndexExpr)
        };
        let field =
            self.ancestors().take(4).find(|node| !is_part(node))?.cast::<ast::Field<_>>()?;
        let owner = field.parent().filter(|owner| {
            owner.kind() == NodeKind::StructType && field.names().next().is_none()
        })?;
        embedded_name(field.ty().flat()).filter(|name| name.id() == self.id)?;
        let index = self
            .cx
            .fields(owner.info().ty)
            .iter()
            .position(|known| known.site.ordinal == field.flat().ordinal())?;
        Some(Object::global(self.cx, Obj::Member(Member::Field(owner.info().ty, index as u32))))
    }

    /// The object that a node declares without an identifier of its own: the variable of a
    /// clause of a type switch, or an unnamed parameter.
    pub fn implicit_object(self) -> Option<Object<'a>> {
        self.recorded().filter(|_| self.kind() != NodeKind::Ident)
    }

    /// What a call calls, if a name says so: a function, method, built-in, variable or field.
    /// `None` for a conversion.
    #[inline]
    pub fn callee(self) -> Option<Object<'a>> {
        let fun = self.cast::<ast::CallExpr<_>>()?.fun().unparen();
        match Shape::of(fun) {
            _ if fun.is_type() => None,
            Shape::IndexExpr(index) if index.indices().all(Node::is_type) => {
                index.operand().unparen().object()
            }
            _ => fun.object(),
        }
    }

    /// What a selector selects, unless it is a qualified name.
    pub fn selection(self) -> Option<Selection<'a>> {
        let (cx, selector) = (self.cx, self.cast::<ast::SelectorExpr<_>>()?);
        let Some(Obj::Member(member)) = selector.selector().info().obj else { return None };
        let (receiver, name) =
            (selector.operand().info().ty, selector.selector().flat().ident_name());
        let Lookup::Found(Found { path, indirect, .. }) =
            cx.lookup(receiver, MemberName::new(name, self.unit.id.package(cx.store)))
        else {
            return None;
        };
        let kind = match member {
            Member::Field(..) => SelectionKind::Field,
            _ if selector.operand().is_type() => SelectionKind::MethodExpr,
            _ => SelectionKind::Method,
        };
        let path = path.iter().map(|&index| index as usize).collect();
        Some(Selection {
            kind,
            receiver: Type::new(cx, receiver),
            object: self.object()?,
            path,
            is_indirect: indirect,
        })
    }

    /// How the generic function or type that an identifier names is instantiated there.
    pub fn instance(self) -> Option<Instance<'a>> {
        let instances = &self.unit.instances;
        let instance =
            instances[instances.binary_search_by_key(&self.id, |instance| instance.ident).ok()?];
        Some(Instance {
            args: Type::list(self.cx, instance.args).collect(),
            ty: Type::new(self.cx, instance.ty),
        })
    }

    /// The names that are visible at this node.
    pub fn scope(self) -> Scope<'a> {
        Scope { at: self }
    }

    pub(super) fn part(self, part: Part) -> Location {
        Location(Place::Node(self.unit.id, self.id, part))
    }

    /// The empty place in front of the node.
    pub fn before(self) -> Location {
        self.part(Part::Before)
    }

    /// The empty place behind the node.
    pub fn after(self) -> Location {
        self.part(Part::After)
    }

    /// The node's last byte, such as a closing bracket.
    pub fn closing(self) -> Location {
        self.part(Part::Close)
    }

    /// The token that follows the node, such as the operator after a left operand.
    pub fn next_token(self) -> Location {
        self.part(Part::NextToken)
    }

    /// From the start of this node to the end of `last`, which is in the same declaration.
    pub fn through(self, last: Self) -> Location {
        self.part(Part::Through(last.id))
    }

    /// Some bytes of a [`literal`](Self::literal).
    pub fn inside(self, bytes: std::ops::Range<usize>) -> Location {
        let length = self.flat().literal().len();
        self.part(if bytes.end <= length {
            Part::Inside(Span::new(bytes.start, bytes.end))
        } else {
            Part::Whole
        })
    }

    /// The node's bytes in its file. An analyzer that asks runs again after any edit of the file,
    /// so ask only when about to report.
    pub fn span(self) -> Span {
        self.cx.locate(Place::Node(self.unit.id, self.id, Part::Whole)).1
    }

    /// The node's text as written. It costs what [`span`](Self::span) does.
    pub fn source_text(self) -> std::borrow::Cow<'a, str> {
        String::from_utf8_lossy(
            self.declaration().file().text().get(self.span().range()).unwrap_or_default(),
        )
    }
}

impl TreeNode for Node<'_> {
    #[inline]
    fn kind(&self) -> NodeKind {
        self.flat().kind()
    }

    #[inline]
    fn role(&self) -> Role {
        self.flat().role()
    }

    #[inline]
    fn operator(&self) -> Option<TokenKind> {
        self.flat().operator()
    }

    #[inline]
    fn parent(&self) -> Option<Self> {
        Some(self.at(self.flat().parent()?))
    }

    #[inline]
    fn first_child(&self) -> Option<Self> {
        Some(self.at(self.flat().first_child()?))
    }

    #[inline]
    fn next_sibling(&self) -> Option<Self> {
        Some(self.at(self.flat().next_sibling()?))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.unit.id == other.unit.id
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.unit.id, self.id).hash(state);
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(self.flat(), &self.cx.store.names))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({self})", self.kind())
    }
}
