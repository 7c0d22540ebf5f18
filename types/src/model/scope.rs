//! Scopes, rebuilt from where each local was declared.

use gosift_syntax::internal::NodeId;

use super::{Node, Object};
use crate::unit::{Local, LocalId, LocalKind};

/// The names that are visible at some node.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    pub(super) at: Node<'a>,
}

impl<'a> Scope<'a> {
    fn visible(self) -> impl Iterator<Item = (LocalId, &'a Local)> {
        let (unit, at) = (self.at.unit, self.at.flat().id());
        let sees = move |local: &Local| {
            local.visible_from <= at && unit.tree.node(local.scope).contains(at)
        };
        unit.locals.iter().filter(move |(_, local)| {
            local.kind != LocalKind::Label && !local.name.is_blank() && sees(local)
        })
    }

    /// What `name` means here: a local, an import, a package-level or a predeclared object.
    pub fn lookup(self, name: &str) -> Option<Object<'a>> {
        self.lookup_within(name, NodeId(u32::MAX))
    }

    /// The object of an outer scope that a local one hides, taking this node for its declaration.
    pub fn shadowed_by(self, local: Object<'a>) -> Option<Object<'a>> {
        self.lookup_within(local.name(), local.scope_node()?.flat().id())
    }

    fn lookup_within(self, name: &str, outside: NodeId) -> Option<Object<'a>> {
        let (cx, unit) = (self.at.cx, self.at.unit);
        let wanted = cx.store.names.intern(name.as_bytes());
        let candidates =
            self.visible().filter(|(_, local)| local.name == wanted && local.scope < outside);
        match candidates.max_by_key(|(_, local)| local.scope) {
            Some((id, _)) => Object::local(cx, unit, id),
            None => self.at.declaration().file().lookup(name),
        }
    }

    /// The locals that are in scope here, hidden ones included, in order of declaration.
    pub fn locals(self) -> impl Iterator<Item = Object<'a>> {
        self.visible().filter_map(move |(id, _)| Object::local(self.at.cx, self.at.unit, id))
    }
}
