#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use crate::shared::expressions::{called_builtin, conversion, operand_of};
use crate::shared::locals::{NilTest, nil_tests};
use crate::shared::never_nil::is_fresh;
use crate::shared::origins::settled;
use crate::ssa::{self, Function, Op, Value};

/// The `SA4031` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4031", include_str!("doc.md"))
        .with_alias("needlessnilcheck")
        .in_group("staticcheck")
        .yields_to("nilness")
        .yields_to("nilfunc")
        .requires(ssa::analyzer)
        .on_nodes_where(ssa::FUNCTIONS, |function| candidates(function).next().is_some(), run)
}

/// How many values one test is traced back through.
const MAX_SOURCES: usize = 256;

fn candidates(function: Node<'_>) -> impl Iterator<Item = NilTest<'_>> {
    nil_tests(function, is_whole_condition).filter(|test| looks_fresh(test.source))
}

/// An address as the operand is for SA4022, and an interface for SA4023.
fn is_whole_condition<'a>(comparison: Node<'a>, subject: Node<'a>) -> bool {
    comparison
        .ancestors()
        .find(|it| it.kind() != NodeKind::ParenExpr)
        .is_some_and(|it| it.kind() == NodeKind::IfStmt)
        && operand_of(TokenKind::And, subject).is_none()
        && subject.ty().is_some_and(|ty| ty.as_interface().is_none())
}

fn looks_fresh(source: Node<'_>) -> bool {
    match source.kind() {
        NodeKind::CompositeLit | NodeKind::FuncLit | NodeKind::SliceExpr => true,
        NodeKind::UnaryExpr => source.operator() == Some(TokenKind::And),
        NodeKind::CallExpr => {
            matches!(called_builtin(source), Some(Builtin::Make | Builtin::New))
                || conversion(source).is_some_and(|(_, operand)| !operand.is_nil())
        }
        _ => source.object().is_some_and(Object::is_function),
    }
}

fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let function = pass.result::<Function>(node);
    for NilTest { comparison, subject, .. } in candidates(node) {
        if let Some(sources) = function.value_of(subject).and_then(fresh_sources) {
            let outcome = comparison.operator() == Some(TokenKind::NotEq);
            let report = pass.report(
                comparison,
                format!("{subject} is never nil here, so this is always {outcome}"),
            );
            for source in sources {
                report.related(source, "its value is made here");
            }
        }
    }
}

/// If the value is never nil, the expressions that make it. A declared function has none.
fn fresh_sources<'a>(value: Value<'_, 'a>) -> Option<Vec<Node<'a>>> {
    let mut sources = Vec::new();
    let (mut pending, mut seen) = (vec![value], FxHashSet::default());
    while let Some(value) = pending.pop().map(settled) {
        match value.op() {
            _ if !seen.insert(value) => {}
            Op::Alloc { .. } | Op::Make { .. } | Op::Closure { .. }
                if looks_fresh(value.node()) =>
            {
                sources.push(value.node());
            }
            _ if is_fresh(value) => {}
            _ if seen.len() > MAX_SOURCES => return None,
            Op::Phi { edges } => pending.extend(edges),
            Op::Slice { base, .. } | Op::FieldAddr { base, .. } => pending.push(base),
            _ => return None,
        }
    }
    Some(sources)
}
