//! Which variables of a declaration must live in memory, and which each function literal captures.

use gosift_engine::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ssa::shapes::{holds_array, pointee};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Storage {
    /// It is only read, and assigned as a whole, so it becomes SSA values.
    Lifted,
    /// A field or element of it is assigned.
    Memory,
    /// Its address is taken, or it is captured.
    Escaping,
}

/// Found in one walk, which the functions of the declaration share.
#[derive(Default)]
pub(in crate::ssa) struct Variables<'a> {
    storage: FxHashMap<Object<'a>, Storage>,
    captures: FxHashMap<Node<'a>, Vec<Object<'a>>>,
    deferring: FxHashSet<Node<'a>>,
}

impl Shared for Variables<'static> {
    type Output<'a> = Variables<'a>;

    fn compute<'a>(_: &mut Pass<'a>, root: Node<'a>) -> Variables<'a> {
        let mut found = Variables::default();
        let mut literals: Vec<Node<'a>> = Vec::new();
        let mut captured = FxHashSet::default();
        for node in root.descendants() {
            while literals.pop_if(|literal| !literal.contains(node)).is_some() {}
            match node.kind() {
                NodeKind::FuncLit => literals.push(node),
                NodeKind::DeferStmt => {
                    _ = found.deferring.insert(*literals.last().unwrap_or(&root))
                }
                NodeKind::Ident if literals.is_empty() => {}
                NodeKind::Ident => {
                    let Some(variable) = node.used_object().filter(|object| object.is_variable())
                    else {
                        continue;
                    };
                    let Some(scope) = variable.scope_node() else { continue };
                    for &literal in literals.iter().rev() {
                        if literal.contains(scope) || !captured.insert((literal.index(), variable))
                        {
                            break;
                        }
                        found.captures.entry(literal).or_default().push(variable);
                        found.storage.insert(variable, Storage::Escaping);
                    }
                }
                _ => found.note_addresses(node),
            }
        }
        found
    }
}

impl<'a> Variables<'a> {
    pub(super) fn storage(&self, variable: Object<'a>) -> Storage {
        self.storage.get(&variable).copied().unwrap_or(Storage::Lifted)
    }

    /// In the order of their first use.
    pub(super) fn captured_by(&self, function: Node<'a>) -> &[Object<'a>] {
        self.captures.get(&function).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has_defer(&self, function: Node<'a>) -> bool {
        self.deferring.contains(&function)
    }

    fn note_addresses(&mut self, node: Node<'a>) {
        match Shape::of(node) {
            Shape::AssignStmt(assignment) => {
                assignment.targets().for_each(|target| self.note_target(target))
            }
            Shape::IncDecStmt(statement) => self.note_target(statement.operand()),
            Shape::RangeStmt(statement) => {
                statement
                    .key()
                    .into_iter()
                    .chain(statement.value())
                    .for_each(|target| self.note_target(target));
            }
            Shape::UnaryExpr(unary) if node.operator() == Some(TokenKind::And) => {
                self.require(unary.operand(), Storage::Escaping);
            }
            Shape::SliceExpr(slice) if slice.operand().ty().is_some_and(holds_array) => {
                self.require(slice.operand(), Storage::Escaping);
            }
            Shape::SelectorExpr(selector) if takes_address_of_receiver(selector) => {
                self.require(selector.operand(), Storage::Escaping);
            }
            // What C hides may be an array that is sliced.
            Shape::SliceExpr(slice) if slice.operand().ty().is_none_or(Type::is_incomplete) => {
                self.require(slice.operand(), Storage::Escaping);
            }
            _ => {}
        }
    }

    fn note_target(&mut self, target: Node<'a>) {
        if target.unparen().kind() != NodeKind::Ident {
            self.require(target, Storage::Memory);
        }
    }

    /// Gives at least this storage to the local variable that `part` lies in, if there is one.
    fn require(&mut self, mut part: Node<'a>, storage: Storage) {
        loop {
            part = match Shape::of(part) {
                Shape::ParenExpr(paren) => paren.operand(),
                Shape::SelectorExpr(selector) if !is_behind_pointer(selector) => selector.operand(),
                Shape::IndexExpr(index) if index.operand().ty().is_none_or(holds_array) => {
                    index.operand()
                }
                _ => break,
            };
        }
        if let Some(variable) = part.used_object().filter(|object| object.is_variable()) {
            let known = self.storage.entry(variable).or_insert(storage);
            *known = storage.max(*known);
        }
    }
}

fn is_behind_pointer(selector: SelectorExpr<'_>) -> bool {
    selector.operand().ty().and_then(pointee).is_some()
        || selector.selection().is_some_and(|selection| selection.is_indirect)
}

fn takes_address_of_receiver(selector: SelectorExpr<'_>) -> bool {
    let wants_pointer =
        |method: Object<'_>| !method.is_abstract() && method.receiver().and_then(pointee).is_some();
    selector.operand().is_addressable()
        && selector
            .object()
            .is_some_and(|member| member.kind() == ObjectKind::Method && wants_pointer(member))
        && !is_behind_pointer(selector)
}
