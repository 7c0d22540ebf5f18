#![doc = include_str!("doc.md")]

mod hidden;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use hidden::{HiddenLocals, hidden_by};

static STRICT: Flag<bool> =
    Flag::new("strict", "false", "Report also where the outer variable is not mentioned again.");

/// The `shadow` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("shadow", include_str!("doc.md"))
        .opt_in()
        .with_flag(&STRICT)
        .provides::<LastMentions>()
        .provides::<HiddenLocals>()
        .on_assign_stmt(|pass, it| {
            if it.operator() == Some(TokenKind::Define) {
                run(pass, it.targets(), it.values());
            }
        })
        .on_var_spec(|pass, it| run(pass, it.names().map(|name| *name), it.values()))
}

/// For each variable, the index of the last node below the given one that uses it.
struct LastMentions;

impl Shared for LastMentions {
    type Output<'a> = FxHashMap<Object<'a>, usize>;

    fn compute<'a>(_: &mut Pass<'a>, root: Node<'a>) -> Self::Output<'a> {
        let mentions = root.descendants().filter_map(|it| Some((it.used_object()?, it.index())));
        mentions.filter(|(object, _)| object.is_variable()).collect()
    }
}

fn run<'a>(
    pass: &mut Pass<'a>,
    names: impl Iterator<Item = Node<'a>> + Clone,
    values: impl Iterator<Item = Node<'a>> + Clone,
) {
    if names.clone().count() == values.clone().count() && names.clone().zip(values).all(is_copy) {
        return;
    }
    for name in names {
        if let Some(inner) = name.defined_object()
            && let Some(outer) = hidden_by(pass, inner, name).filter(|it| it.is_variable())
            && inner.ty().is_some_and(|ty| !ty.is_incomplete() && outer.ty() == Some(ty))
            && (*pass.flag(&STRICT) || is_mentioned_after(pass, outer, name))
            && let Some(declared) = outer.location()
        {
            pass.report(name, format!("this {name} hides an outer variable of the same type"))
                .related(declared, "the outer variable");
        }
    }
}

/// `x := x` and `x := x.(T)` hide a variable on purpose.
fn is_copy<'a>((name, value): (Node<'a>, Node<'a>)) -> bool {
    name.looks_like(value.cast::<TypeAssertExpr>().map_or(value, |assertion| assertion.operand()))
}

fn is_mentioned_after<'a>(pass: &mut Pass<'a>, variable: Object<'a>, place: Node<'a>) -> bool {
    let mentions = pass.result::<LastMentions>(place.declaration().node());
    mentions.get(&variable).is_some_and(|&last| last > place.index())
}
