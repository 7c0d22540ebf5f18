//! The objects that `refers` and `calls` ask about.

use gosift_engine::prelude::*;

use crate::error::{Result, suggestion};
use crate::pattern::is_predeclared;
use crate::scope::{Qualifier, Scope};
use crate::snippet::Tree;
use crate::stdlib;

pub(crate) enum Name {
    Predeclared(String),
    /// `os.Exit`
    OfPackage(Qualifier, String),
    /// `sync.Mutex.Lock` or `(*sync.Mutex).Lock`; also a field.
    OfType {
        package: Qualifier,
        owner: String,
        member: String,
    },
}

const EXPECTED: &str = "expected a name such as len, os.Exit or (*sync.Mutex).Lock";

impl Name {
    pub(crate) fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        if let Some(name) = tree.name() {
            return match stdlib::predeclared_in(name) {
                Some(_) => Ok(Self::Predeclared(name.to_owned())),
                None => {
                    let hint = suggestion(name, ["append", "len", "make", "panic"]);
                    Err(tree
                        .error(format!("{name} is not predeclared, so it needs its package{hint}")))
                }
            };
        }
        let last_name = |tree: &Tree| {
            let name = tree.child(Role::Selector).and_then(Tree::name);
            name.map(str::to_owned).ok_or_else(|| tree.error(EXPECTED))
        };
        let member = last_name(tree)?;
        if let Some(package) = scope.qualifier(tree)? {
            return Ok(Self::OfPackage(package, member));
        }
        let mut receiver = tree.part(Role::Operand)?.unparen();
        if receiver.kind == NodeKind::StarExpr {
            receiver = receiver.part(Role::Operand)?;
        }
        let package = scope.qualifier(receiver)?.ok_or_else(|| tree.error(EXPECTED))?;
        let owner = last_name(receiver)?;
        if let Some(path) = &package.path {
            scope.check_member(&format!("{path}.{owner}"), &member, tree)?;
        }
        Ok(Self::OfType { package, owner, member })
    }

    /// Whether an identifier or a selector denotes it.
    pub(super) fn is_at(&self, node: Node<'_>) -> bool {
        let Some(object) = node.object() else { return false };
        match self {
            Self::Predeclared(name) => object.name() == name && is_predeclared(object),
            Self::OfPackage(package, name) => {
                object.name() == name && package.member_at(node).is_some()
            }
            Self::OfType { package, owner, member } => {
                let is_owner = |ty: Type<'_>| package.names_type(owner, ty.without_pointer());
                let selector =
                    if node.role() == Role::Selector { node.parent() } else { Some(node) };
                object.name() == member
                    && (object.receiver().is_some_and(is_owner)
                        || selector
                            .is_some_and(|one| types_on_the_way(one).into_iter().any(is_owner)))
            }
        }
    }
}

/// The type of a selector's operand, and those of the embedded fields that lead to its member.
fn types_on_the_way(selector: Node<'_>) -> Vec<Type<'_>> {
    let Some(selection) = selector.selection() else { return Vec::new() };
    let mut types = vec![selection.receiver];
    for index in selection.path {
        let outer = types.last().map(|&ty| ty.pointee().unwrap_or(ty));
        types.extend(outer.and_then(|outer| outer.as_struct()?.field(index)?.ty()));
    }
    types
}
