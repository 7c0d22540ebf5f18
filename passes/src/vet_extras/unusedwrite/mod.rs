#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use crate::ssa::{self, Function, Op, Value};

/// The `unusedwrite` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("unusedwrite", include_str!("doc.md"))
        .opt_in()
        .requires(ssa::analyzer)
        .on_nodes_where(ssa::FUNCTIONS, writes_a_part, run)
}

fn writes_a_part(function: Node<'_>) -> bool {
    let is_target = |node: Node<'_>| {
        node.role() == Role::Targets
            || node.parent().is_some_and(|parent| {
                parent.kind() == NodeKind::IncDecStmt
                    || (parent.kind() == NodeKind::RangeStmt && node.role() != Role::Operand)
            })
    };
    let mut nodes = function.walk(|node| node == function || node.kind() != NodeKind::FuncLit);
    nodes.any(|node| {
        matches!(node.kind(), NodeKind::SelectorExpr | NodeKind::IndexExpr | NodeKind::ParenExpr)
            && is_target(node)
    })
}

/// A write to part of a variable that only this function sees is lost, unless a read can follow.
fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let function = pass.result::<Function>(node);
    for variable in function.values().filter(|value| matches!(value.op(), Op::Alloc { .. })) {
        let Some(Accesses { writes, last_reads }) = Accesses::of(variable) else { continue };
        for (write, part) in writes {
            let horizon = write.horizon();
            if [Part::Whole, part]
                .iter()
                .all(|part| last_reads.get(part).is_none_or(|&read| read < horizon))
            {
                pass.report(
                    write.node(),
                    format!("the value written to {} is never read", write.node()),
                );
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole,
    /// A field, or anything inside it.
    Field(usize),
    /// Any element.
    Elements,
}

#[derive(Default)]
struct Accesses<'f, 'a> {
    writes: Vec<(Value<'f, 'a>, Part)>,
    /// The greatest index of a load of each part.
    last_reads: FxHashMap<Part, usize>,
}

impl<'f, 'a> Accesses<'f, 'a> {
    /// `None` if any address in the variable goes elsewhere: with `unsafe`, it reaches all of it.
    fn of(variable: Value<'f, 'a>) -> Option<Self> {
        let mut found = Self::default();
        let mut addresses = vec![(variable, Part::Whole)];
        while let Some((address, part)) = addresses.pop() {
            let within = |inner| if part == Part::Whole { inner } else { part };
            for user in address.users() {
                match user.op() {
                    Op::FieldAddr { index, .. } => {
                        addresses.push((user, within(Part::Field(index))))
                    }
                    Op::IndexAddr { .. } if !address.ty().pointee()?.is_type_param() => {
                        addresses.push((user, within(Part::Elements)))
                    }
                    Op::Load { .. } => {
                        let last = found.last_reads.entry(part).or_default();
                        *last = user.index().max(*last);
                    }
                    Op::Store { value, .. } if value != address => {
                        found.writes.extend((part != Part::Whole).then_some((user, part)))
                    }
                    _ => return None,
                }
            }
        }
        Some(found)
    }
}
