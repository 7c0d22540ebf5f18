#![doc = include_str!("doc.md")]

use std::cmp::Ordering;

use gosift_engine::prelude::*;
use smallvec::SmallVec;

use crate::shared::effects::has_effects;

/// The `bools` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("bools", include_str!("doc.md")).in_group("vet").on_binary_expr(run)
}

type Nodes<T> = SmallVec<[T; 8]>;

/// Takes a whole chain of one operator at once, from its outermost node.
fn run(pass: &mut Pass<'_>, chain: BinaryExpr<'_>) {
    let Some(operator @ (TokenKind::LogicalOr | TokenKind::LogicalAnd)) = chain.operator() else {
        return;
    };
    let is_paren = |node: Node<'_>| node.kind() == NodeKind::ParenExpr;
    let is_link = |node: Node<'_>| is_paren(node) || node.operator() == Some(operator);
    if chain.ancestors().find(|&node| !is_paren(node)).is_some_and(is_link) {
        return;
    }
    let operands: Nodes<_> = chain.walk(is_link).filter(|&node| !is_link(node)).collect();
    if mistakes(&operands, operator).is_empty() {
        return;
    }
    // An operand with effects may change what its neighbours mean. Looking for those comes last,
    // as it reads all that is nested in the chain.
    for stretch in operands.split(|&operand| has_effects(operand)) {
        for (first, second) in mistakes(stretch, operator) {
            let (symbol, outcome) = (operator.text(), operator == TokenKind::LogicalOr);
            let message = if first.looks_like(second) {
                format!("{first} is repeated in this chain of {symbol}")
            } else {
                format!(
                    "{first} {symbol} {second} is always {outcome}, unless the constants are equal"
                )
            };
            pass.report(first, message).related(second, "the other operand");
        }
    }
}

/// The pairs of operands that are the same, or that test one value against two constants in a way
/// that decides the chain.
fn mistakes<'a>(operands: &[Node<'a>], operator: TokenKind) -> Vec<(Node<'a>, Node<'a>)> {
    let mut found = Vec::new();
    for group in alike(operands.iter().map(|&operand| (operand, operand))) {
        found.extend(group.iter().copied().zip(group.iter().copied().skip(1)));
    }
    let comparison =
        if operator == TokenKind::LogicalOr { TokenKind::NotEq } else { TokenKind::Eq };
    let tests = operands.iter().filter_map(|&test| Some((tested(test, comparison)?, test)));
    for group in alike(tests) {
        let Some((&last, others)) = group.split_last() else { continue };
        found.extend(others.iter().filter(|it| !it.looks_like(last)).map(|&other| (other, last)));
    }
    found
}

/// What `test` compares with a constant.
fn tested(test: Node<'_>, comparison: TokenKind) -> Option<Node<'_>> {
    let test = test.cast::<BinaryExpr>().filter(|test| test.operator() == Some(comparison))?;
    match (test.left(), test.right()) {
        (value, constant) | (constant, value) if constant.constant().is_some() => Some(value),
        _ => None,
    }
}

/// The groups of two or more operands whose keys have the same tokens, each in source order.
fn alike<'a>(keyed: impl Iterator<Item = (Node<'a>, Node<'a>)>) -> Vec<Vec<Node<'a>>> {
    let mut keyed: Nodes<_> = keyed.collect();
    keyed.sort_unstable_by(|a, b| by_tokens(a.0, b.0).then(a.1.index().cmp(&b.1.index())));
    let groups = keyed.chunk_by(|a, b| a.0.looks_like(b.0)).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, operand)| operand).collect()).collect()
}

fn by_tokens<'a>(a: Node<'a>, b: Node<'a>) -> Ordering {
    let tokens = |root: Node<'a>| {
        root.descendants().map(move |node| {
            let place = (node.descendants().len(), (node != root).then(|| node.role()));
            (place, node.kind(), node.operator(), node.identifier(), node.literal())
        })
    };
    tokens(a).cmp(tokens(b))
}
