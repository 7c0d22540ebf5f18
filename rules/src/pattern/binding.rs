//! What the holes of a match hold, and when two pieces of code are the same.

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use crate::scope::Slot;

#[derive(Clone, Copy)]
pub(crate) enum Binding<'a> {
    Node(Node<'a>),
    /// So many siblings, from this one on.
    List(Option<Node<'a>>, usize),
    Type(Type<'a>),
}

impl<'a> Binding<'a> {
    pub(crate) fn nodes(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let (first, length) = match self {
            Self::Node(node) => (Some(node), 1),
            Self::List(first, length) => (first, length),
            Self::Type(_) => (None, 0),
        };
        std::iter::successors(first, TreeNode::next_sibling).take(length)
    }

    /// The first and the last node.
    pub(crate) fn ends(self) -> Option<(Node<'a>, Node<'a>)> {
        self.nodes().next().zip(self.nodes().last())
    }

    pub(crate) fn location(self) -> Option<Location> {
        self.ends().map(|(first, last)| first.through(last))
    }

    /// Its bytes in the file, with the `...` after a last argument.
    pub(crate) fn span(self) -> Option<Span> {
        let (first, last) = self.ends()?;
        let is_spread = matches!(self, Self::List(..))
            && last.role() == Role::Args
            && last.next_sibling().is_none()
            && last.parent()?.operator() == Some(TokenKind::Ellipsis);
        let end = match is_spread {
            true => last.declaration().file().locate(last.next_token()).1.end(),
            false => last.span().end(),
        };
        Some(Span::new(first.span().start(), end))
    }

    /// Its text as written. Only names and literals come without reading the file.
    pub(crate) fn text(self) -> String {
        match self {
            Self::Type(ty) => ty.to_string(),
            Self::Node(node) if matches!(node.kind(), NodeKind::Ident | NodeKind::BasicLit) => {
                let text = node.identifier().map(str::as_bytes).or(node.literal());
                String::from_utf8_lossy(text.unwrap_or_default()).into_owned()
            }
            _ => {
                let Some((node, span)) = self.nodes().next().zip(self.span()) else {
                    return String::new();
                };
                let text = node.declaration().file().text().get(span.range());
                String::from_utf8_lossy(text.unwrap_or_default()).into_owned()
            }
        }
    }

    /// The type that it names or has. An untyped constant has its default type.
    pub(crate) fn ty(self) -> Option<Type<'a>> {
        match self {
            Self::Type(ty) => Some(ty),
            Self::List(..) => None,
            Self::Node(node) => {
                let node = node.cast::<Field>().map_or(expression_of(node), |field| field.ty());
                node.ty().map(Type::defaulted)
            }
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Bindings<'a> {
    values: SmallVec<[Binding<'a>; 6]>,
    /// A bit for each slot whose value counts. Restoring it undoes later bindings.
    pub(crate) bound: u64,
}

impl<'a> Bindings<'a> {
    #[inline]
    pub(crate) fn get(&self, slot: Slot) -> Option<Binding<'a>> {
        (self.bound & (1 << slot) != 0).then(|| self.values[slot])
    }

    #[inline]
    pub(crate) fn set(&mut self, slot: Slot, value: Binding<'a>) {
        while self.values.len() <= slot {
            self.values.push(value);
        }
        self.values[slot] = value;
        self.bound |= 1 << slot;
    }

    /// The expression or statement in a hole for one node.
    pub(crate) fn node(&self, slot: Slot) -> Option<Node<'a>> {
        match self.get(slot)? {
            Binding::Node(node) => Some(expression_of(node)),
            _ => None,
        }
    }

    pub(crate) fn nodes(&self, slot: Slot) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.get(slot).into_iter().flat_map(Binding::nodes)
    }
}

/// Looks through parentheses, and through a statement that is only an expression.
pub(crate) fn expression_of(node: Node<'_>) -> Node<'_> {
    node.cast::<ExprStmt>().map_or(node, |statement| statement.expr()).unparen()
}

/// Nearly all code that differs does so in its last name or literal.
pub(crate) fn may_be_same_code<'a>(one: Node<'a>, other: Node<'a>) -> bool {
    let last = |root: Node<'a>| {
        root.descendants().next_back().map(|leaf| (leaf.identifier(), leaf.literal()))
    };
    last(one) == last(other)
}

/// Whether two nodes have the same tokens, parentheses aside, and their names mean the same.
pub(crate) fn is_same_code<'a>(one: Node<'a>, other: Node<'a>) -> bool {
    let roots = (expression_of(one), expression_of(other));
    if !may_be_same_code(one, other) {
        return false;
    }
    let mut pending: SmallVec<[_; 8]> = smallvec::smallvec![roots];
    while let Some((one, other)) = pending.pop() {
        let (one, other) = (one.unparen(), other.unparen());
        if let Some((own, others)) = package_member(one).zip(package_member(other)) {
            if own != others {
                return false;
            }
            continue;
        }
        if (one.kind(), one.operator(), one.literal(), one.identifier())
            != (other.kind(), other.operator(), other.literal(), other.identifier())
            || one.kind() == NodeKind::Ident && !means_the_same(one, other, roots)
        {
            return false;
        }
        let (mut own, mut others) = (one.child_nodes(), other.child_nodes());
        loop {
            match (own.next(), others.next()) {
                (None, None) => break,
                (Some(one), Some(other)) if one.role() == other.role() => {
                    pending.push((one, other))
                }
                _ => return false,
            }
        }
    }
    true
}

fn package_member(node: Node<'_>) -> Option<Object<'_>> {
    node.object().filter(|object| object.is_package_level() && node.role() != Role::Selector)
}

/// For two identifiers that are spelled alike, inside `roots`.
fn means_the_same<'a>(one: Node<'a>, other: Node<'a>, roots: (Node<'a>, Node<'a>)) -> bool {
    let Some((own, others)) = one.object().zip(other.object()) else { return true };
    let is_member =
        |object: Object<'_>| matches!(object.kind(), ObjectKind::Field | ObjectKind::Method);
    if own == others || is_member(own) || is_member(others) {
        return true;
    }
    let is_inside = |object: Object<'a>, root: Node<'a>| {
        object.scope_node().is_some_and(|scope| root.contains(scope))
    };
    // In `x := x`, the new variable is not yet in scope on the right.
    let is_own_statement =
        |declared: Node<'a>, used| declared.parent().is_some_and(|parent| parent.contains(used));
    match (one.defined_object().is_some(), other.defined_object().is_some()) {
        (true, true) => true,
        (true, false) => is_own_statement(one, other),
        (false, true) => is_own_statement(other, one),
        (false, false) => is_inside(own, roots.0) && is_inside(others, roots.1),
    }
}
