//! What each local name hides, found in one walk. Asking a `Scope` instead would go through all the
//! locals of the function for each of them.

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use crate::shared::expressions::end_index;

/// The object of an outer scope that `local`, which `name` declares, hides.
pub(super) fn hidden_by<'a>(
    pass: &mut Pass<'a>,
    local: Object<'a>,
    name: Node<'a>,
) -> Option<Object<'a>> {
    local.scope_node().filter(|_| local.name() != "_")?;
    let hidden = pass.result::<HiddenLocals>(name.declaration().node()).get(&local).copied();
    hidden.or_else(|| pass.file().lookup(local.name()))
}

/// For each local of a declaration, the local that it hides.
pub(super) struct HiddenLocals;

struct Local<'a> {
    object: Object<'a>,
    scope: Node<'a>,
    /// The index of the first node that can name it.
    visible_from: usize,
}

impl Shared for HiddenLocals {
    type Output<'a> = FxHashMap<Object<'a>, Object<'a>>;

    fn compute<'a>(_: &mut Pass<'a>, root: Node<'a>) -> Self::Output<'a> {
        let (mut hidden, mut by_name) =
            (FxHashMap::default(), FxHashMap::<_, Vec<Local<'a>>>::default());
        for node in root.descendants() {
            let object = node.defined_object().or_else(|| node.implicit_object());
            let Some(object) = object.filter(|it| it.kind() != ObjectKind::Label) else { continue };
            let Some(scope) = object.scope_node() else { continue };
            let namesakes = by_name.entry(object.name()).or_default();
            while namesakes.pop_if(|outer| !outer.scope.contains(node)).is_some() {}
            let outer = namesakes.iter().rfind(|outer| outer.visible_from <= node.index());
            hidden.extend(outer.map(|outer| (object, outer.object)));
            namesakes.push(Local { object, scope, visible_from: visible_from(node) });
        }
        hidden
    }
}

/// A variable or constant is not yet visible in the values that it is declared with.
fn visible_from(name: Node<'_>) -> usize {
    let Some(parent) = name.parent() else { return name.index() };
    match Shape::of(parent) {
        Shape::AssignStmt(_) | Shape::VarSpec(_) | Shape::ConstSpec(_) => end_index(parent),
        Shape::RangeStmt(range) => range.body().index(),
        _ => name.index(),
    }
}
