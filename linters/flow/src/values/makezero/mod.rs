#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_passes::internal::expressions::called_builtin;
use rustc_hash::FxHashMap;

use crate::shared::comments::on_first_line;

static ALWAYS: Flag<bool> =
    Flag::new("always", "false", "Report every slice that is made with a length and no capacity.");

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("makezero", include_str!("doc.md"))
        .in_group("bugs")
        .with_flag(&ALWAYS)
        .provides::<Filled>()
        .on_identifiers(&["append"], check_append)
        .on_identifiers(&["make"], check_make)
}

/// The call of the built-in function that an identifier names.
fn call_of(name: Node<'_>) -> Option<CallExpr<'_>> {
    name.builtin()?;
    name.parent()?.cast()
}

/// For `target = make([]T, n)`, where `n` is not `0`: the statement and the target.
fn filled_target(call: CallExpr<'_>) -> Option<(AssignStmt<'_>, Node<'_>)> {
    let is_slice = matches!(call.node().ty()?.underlying().kind(), TypeKind::Slice(_));
    if !is_slice || call.args().count() != 2 || matches!(call.args().nth(1)?.literal(), Some(b"0"))
    {
        return None;
    }
    let statement = call.parent()?.cast::<AssignStmt>()?;
    let (target, _) = statement.targets().zip(statement.values()).find(|(_, it)| *it == *call)?;
    Some((statement, target))
}

/// For each variable of a declaration, the first statement that gives it a slice of zeros.
struct Filled<'a>(FxHashMap<Object<'a>, AssignStmt<'a>>);

impl Shared for Filled<'static> {
    type Output<'a> = Filled<'a>;

    fn compute<'a>(_: &mut Pass<'a>, root: Node<'a>) -> Filled<'a> {
        let makes =
            root.descendants().rev().filter(|&it| called_builtin(it) == Some(Builtin::Make));
        let entry = |node: Node<'a>| {
            let (statement, target) = filled_target(node.cast()?)?;
            Some((target.identifier().and(target.object())?, statement))
        };
        Filled(makes.filter_map(entry).collect())
    }
}

/// Whether `make` is given an instance of a generic type, or a type that its file defines by
/// another name. golangci-lint does not take those for slices.
fn is_unknown_to_peer(call: CallExpr<'_>) -> bool {
    let Some(written) = call.args().next().filter(|it| it.is_type()) else { return false };
    if written.ty().and_then(Type::as_named).is_some_and(|named| named.type_args().len() > 0) {
        return written.identifier().is_none();
    }
    let file = call.declaration().file();
    let is_near = |ty: &Object<'_>| ty.declaration().is_some_and(|it| it.file() == file);
    let name = written.used_object().filter(is_near).and_then(Object::definition);
    let spec = name.and_then(|name| name.parent()?.cast::<TypeSpec>());
    spec.is_some_and(|spec| spec.ty().object().is_some())
}

fn is_excused(node: Node<'_>) -> bool {
    on_first_line(node).is_some_and(|comment| comment.trim_ascii().starts_with(b"nozero"))
}

fn check_append<'a>(pass: &mut Pass<'a>, name: Node<'a>) {
    let Some(call) = call_of(name) else { return };
    let Some(slice) = call.args().next().and_then(Node::used_object) else { return };
    let filled = pass.result::<Filled>(name.declaration().node());
    if let Some(&made) = filled.0.get(&slice)
        && made.index() < call.index()
        && !is_excused(*call)
    {
        let message = format!(
            "`{}` is made with a non-zero length, so this appends after those elements",
            slice.name()
        );
        let is_beyond = made.values().filter_map(|it| it.cast()).any(is_unknown_to_peer);
        pass.report(call, message).related(made, "it is made here").beyond_peer(is_beyond);
    }
}

fn check_make<'a>(pass: &mut Pass<'a>, name: Node<'a>) {
    if *pass.flag(&ALWAYS)
        && let Some(call) = call_of(name)
        && let Some((statement, target)) = filled_target(call)
        && !is_excused(*statement)
    {
        pass.report(statement, format!("the slice `{target}` is made with a non-zero length"))
            .beyond_peer(is_unknown_to_peer(call));
    }
}
