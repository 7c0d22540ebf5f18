#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::unread::{Values, may_lose_value};
use crate::ssa::{self, Const, Function, Op, Value};

/// The `SA4010` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4010", include_str!("doc.md"))
        .with_alias("unusedappend")
        .in_group("staticcheck")
        .requires(ssa::analyzer)
        .on_nodes_where(
            ssa::FUNCTIONS,
            |function| may_lose_value(function, Values::Appended, &|_| false),
            run,
        )
}

/// An append is lost if its result only feeds other such appends, and nobody else can see the
/// array that it writes to.
fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let function = pass.result::<Function>(node);
    let count = function.values().len();
    let is_read = |value: &Value<'_, 'a>| {
        let is_new = matches!(value.op(), Op::Make { .. } | Op::Alloc { .. });
        !value
            .users()
            .all(|user| passes_on(user) || (is_new && matches!(user.op(), Op::Slice { .. })))
    };
    let observed = spread(count, function.values().filter(is_read), |value, pending| {
        if passes_on(value) || matches!(value.op(), Op::Slice { .. }) {
            pending.extend(value.operands());
        }
    });
    let is_visible = |value: &Value<'_, 'a>| match value.op() {
        Op::Const { value: Const::Nil } => false,
        Op::Composite { values, .. } if !values.is_empty() => true,
        Op::Composite { .. } | Op::Make { .. } | Op::Alloc { .. } | Op::Slice { .. } => {
            observed[value.index()]
        }
        _ => !passes_on(*value) || observed[value.index()],
    };
    let shared = spread(count, function.values().filter(is_visible), |value, pending| {
        pending.extend(value.users().filter(|&user| shares_array(user, value)));
    });
    for value in function.values().filter(|&value| is_append(value) && !shared[value.index()]) {
        pass.report(value.node(), "nothing ever reads what this appends");
    }
}

fn is_append(value: Value<'_, '_>) -> bool {
    matches!(value.op(), Op::Builtin { builtin: Builtin::Append, .. })
}

fn passes_on(value: Value<'_, '_>) -> bool {
    is_append(value) || matches!(value.op(), Op::Phi { .. })
}

fn shares_array<'f, 'a>(user: Value<'f, 'a>, slice: Value<'f, 'a>) -> bool {
    match user.op() {
        Op::Phi { .. } => true,
        Op::Slice { base, .. } => base == slice,
        _ => is_append(user) && user.operands().next() == Some(slice),
    }
}

/// For each value, whether `step` leads to it from one of the `seeds`.
fn spread<'f, 'a: 'f>(
    count: usize,
    seeds: impl Iterator<Item = Value<'f, 'a>>,
    step: impl Fn(Value<'f, 'a>, &mut Vec<Value<'f, 'a>>),
) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; count], Vec::from_iter(seeds));
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut reached[value.index()], true) {
            step(value, &mut pending);
        }
    }
    reached
}
