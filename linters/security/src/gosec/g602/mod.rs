use gosift_engine::prelude::*;
use gosift_passes::internal::locals::own_nodes;
use gosift_passes::ssa::{self, Block, Const, Function, Op, Value};

use super::conditions::conditions;
use super::rule::{Finding, Rule};

const RULE: Rule = Rule::new("G602");

const MOST_DEPTH: usize = 8;

pub(super) fn analyzer() -> Analyzer {
    RULE.check(include_str!("doc.md")).requires(ssa::analyzer).on_nodes_where(
        ssa::FUNCTIONS,
        is_candidate,
        run,
    )
}

/// Whether a function indexes or passes on a local slice or array that is declared with a size.
fn is_candidate(function: Node<'_>) -> bool {
    own_nodes(function).any(|node| {
        let is_used = match node.role() {
            Role::Operand => node
                .parent()
                .is_some_and(|it| matches!(it.kind(), NodeKind::IndexExpr | NodeKind::SliceExpr)),
            role => role == Role::Args,
        };
        if node.role() == Role::Args
            && node.callee().and_then(Object::builtin) == Some(Builtin::Make)
        {
            let callee = node.parent().and_then(Node::callee).and_then(Object::package);
            return node.kind() == NodeKind::CallExpr
                && callee == Some(function.declaration().file().package());
        }
        let local = super::variables::variable(node)
            .filter(|it| is_used && it.kind() == ObjectKind::Var && !it.is_package_level());
        let Some(local) = local.filter(|it| {
            it.ty().is_some_and(|ty| matches!(ty.kind(), TypeKind::Slice(_) | TypeKind::Array(..)))
        }) else {
            return false;
        };
        let value = local.definition().and_then(super::variables::given);
        value.is_none_or(|it| {
            it.kind() != NodeKind::CallExpr
                || it.callee().and_then(Object::builtin) == Some(Builtin::Make)
        })
    })
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let function = pass.result::<Function>(node);
    for value in function.values() {
        if let Op::Call { args, .. } = value.op() {
            for (position, size) in
                args.enumerate().filter_map(|(at, it)| Some((at, size_of(it, 0)?)))
            {
                in_callee(pass, value, position, size);
            }
        } else if is_access(value)
            && let Some(size) = value.operands().next().and_then(|base| size_of(base, 0))
            && let Some(finding) = finding(value, size)
        {
            finding.report(pass);
        }
    }
}

fn in_callee<'a>(pass: &mut Pass<'a>, call: Value<'_, 'a>, position: usize, size: Size) {
    let callee = call
        .callee()
        .filter(|it| it.kind() == ObjectKind::Func && it.package() == Some(pass.package()));
    let Some(declaration) = callee.and_then(Object::declaration) else { return };
    let function = pass.result::<Function>(declaration.node());
    let Some(parameter) =
        function.values().filter(|it| matches!(it.op(), Op::Param { .. })).nth(position)
    else {
        return;
    };
    // An access under a condition may be one that this caller does not get to.
    let mut accesses =
        parameter.users().filter(|&it| is_access(it) && conditions(it.block()).next().is_none());
    if let Some(finding) = accesses.find_map(|access| finding(access, size)) {
        // gosec follows a slice that is made, but not a nil one.
        let is_nil = size.capacity == 0;
        finding.related(call.node(), "the slice is passed here").beyond_peer(is_nil).report(pass);
    }
}

fn finding<'a>(access: Value<'_, 'a>, size: Size) -> Option<Finding<'a>> {
    let ((message, is_seen), node) = (overrun(access, size)?, access.node());
    let token = node.child(Role::Operand).map_or(node.into(), Node::next_token);
    let is_reserved = size.length == 0 && size.capacity > 0;
    Some(RULE.at(node, message).at_token(token).beyond_peer(is_reserved || !is_seen))
}

fn is_access(value: Value<'_, '_>) -> bool {
    matches!(value.op(), Op::IndexAddr { .. } | Op::Index { .. } | Op::Slice { .. })
}

#[derive(Clone, Copy)]
struct Size {
    length: i128,
    capacity: i128,
}

fn integer(value: Value<'_, '_>) -> Option<i128> {
    if let Const::Int(number) = value.constant()? { Some(number) } else { None }
}

fn size_of(value: Value<'_, '_>, depth: usize) -> Option<Size> {
    let full = |length| Some(Size { length, capacity: length });
    match (value.ty().without_pointer().underlying().kind(), value.op()) {
        (TypeKind::Array(length, _), _) => full(length.into()),
        (TypeKind::Slice(_), Op::Const { .. }) if value.ty().pointee().is_none() => full(0),
        (TypeKind::Slice(_), Op::Composite { keys, values, .. }) if keys.is_empty() => {
            full(values.len() as i128)
        }
        (TypeKind::Slice(_), Op::Make { mut sizes, .. }) => {
            Some(Size { length: integer(sizes.get(0)?)?, capacity: integer(sizes.next_back()?)? })
        }
        (TypeKind::Slice(_), Op::Slice { base, low, high, max, .. }) if depth < MOST_DEPTH => {
            let whole = size_of(base, depth + 1)?;
            let or = |bound: Option<Value<'_, '_>>, default| bound.map_or(Some(default), integer);
            let low = or(low, 0)?;
            Some(Size {
                length: or(high, whole.length)? - low,
                capacity: or(max, whole.capacity)? - low,
            })
        }
        _ => None,
    }
}

/// What is wrong with an access to a slice or array of this size, and whether gosec sees that.
fn overrun(access: Value<'_, '_>, Size { length, capacity }: Size) -> Option<(String, bool)> {
    match access.op() {
        Op::Slice { low, high, max, .. } => {
            let limits = [
                (low, if high.is_some() { capacity } else { length }),
                (high, capacity),
                (max, capacity),
            ];
            let (bound, limit) = limits.into_iter().find_map(|(bound, limit)| {
                Some((integer(bound?).filter(|&it| it > limit)?, limit))
            })?;
            (!is_guarded(access.block(), None))
                .then(|| (format!("slice bounds out of range: {bound} is beyond {limit}"), true))
        }
        Op::IndexAddr { index, .. } | Op::Index { index, .. } => {
            let (first, last, test) = integer(index)
                .map(|it| (it, it, None))
                .or_else(|| loop_range(index, access.block()))?;
            let bad = [first, last].into_iter().find(|it| !(0..length).contains(it))?;
            let is_seen = bad < 0 || test.is_none_or(|test| is_seen_by_peer(test, index));
            (!is_guarded(access.block(), test)).then(|| {
                (format!("slice index out of range: {bad} with a length of {length}"), is_seen)
            })
        }
        _ => None,
    }
}

/// Whether a test of a length, or a further one of a loop's counter, may keep a block from running.
fn is_guarded<'f, 'a>(block: Block<'f, 'a>, loop_test: Option<Value<'f, 'a>>) -> bool {
    let counter = loop_test.and_then(|test| test.operands().next());
    let is_relevant = |value: Value<'f, 'a>| {
        Some(value) == counter
            || matches!(value.op(), Op::Builtin { builtin: Builtin::Len | Builtin::Cap, .. })
    };
    let mut tests = conditions(block).map(|(test, _)| test).filter(|&test| Some(test) != loop_test);
    tests.any(|test| test.operands().any(|it| is_relevant(it) || it.operands().any(is_relevant)))
}

/// The first and last values of `i` or `i + k` in a loop up to a known bound, and the loop's test.
fn loop_range<'f, 'a>(
    index: Value<'f, 'a>,
    block: Block<'f, 'a>,
) -> Option<(i128, i128, Option<Value<'f, 'a>>)> {
    let shifted = |value: Value<'f, 'a>| match value.op() {
        Op::Binary { left, operator: TokenKind::Add, right, .. } => Some((left, integer(right)?)),
        Op::Binary { left, operator: TokenKind::Sub, right, .. } => Some((left, -integer(right)?)),
        _ => Some((value, 0)),
    };
    let (counter, offset) = shifted(index)?;
    let Op::Phi { edges, .. } = counter.op() else { return None };
    let first = integer(edges.get(0)?).filter(|_| edges.len() == 2)?;
    let (_, step) = shifted(edges.get(1)?).filter(|&(from, step)| from == counter && step > 0)?;
    let (test, _) =
        conditions(block).find(|&(test, holds)| holds && test.block() == counter.block())?;
    let limit = match test.op() {
        Op::Binary { left, operator: TokenKind::Less, right, .. } if left == counter => {
            bound(right)? - 1
        }
        Op::Binary { left, operator: TokenKind::LessEq, right, .. } if left == counter => {
            bound(right)?
        }
        _ => return None,
    };
    (first <= limit).then(|| (first + offset, limit - (limit - first) % step + offset, Some(test)))
}

/// A constant, or the length of a slice whose size is known.
fn bound(value: Value<'_, '_>) -> Option<i128> {
    match value.op() {
        Op::Builtin { builtin: Builtin::Len, args, .. } => Some(size_of(args.get(0)?, 0)?.length),
        _ => integer(value),
    }
}

/// Of the loops up to a length, gosec knows only `i < len(s)` with an index beyond `i`.
fn is_seen_by_peer(test: Value<'_, '_>, index: Value<'_, '_>) -> bool {
    let Op::Binary { left, operator, right, .. } = test.op() else { return false };
    let is_written = test.node().kind() == NodeKind::BinaryExpr;
    integer(right).is_some()
        || (is_written && operator == TokenKind::Less && left.index() != index.index())
}
