//! The parser on examples, and its invariants on random text.

use std::fmt::Write;

use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::ast::{NodeKind, Role, TreeNode};
use crate::internal::*;
use crate::parser::parse_unsplit;
use crate::{SyntaxNode, parse};

const SAMPLE: &str = include_str!("../testdata/every_construct.go");

/// Kinds, roles, operators and extents of a subtree, on one line.
fn describe<N: TreeNode>(node: &N, leaf: &impl Fn(&N) -> String, out: &mut String) {
    if matches!(TreeNode::kind(node), NodeKind::Ident | NodeKind::BasicLit) {
        return out.push_str(&leaf(node));
    }
    let operator = node.operator().map(|op| format!(" {op}")).unwrap_or_default();
    write!(out, "({:?}{operator}", TreeNode::kind(node)).unwrap();
    for child in node.child_nodes() {
        write!(out, " {:?}:", child.role()).unwrap();
        describe(&child, leaf, out);
    }
    out.push(')');
}

fn describe_lossless(node: &SyntaxNode) -> String {
    let mut out = String::new();
    describe(node, &|leaf: &SyntaxNode| leaf.text().to_string(), &mut out);
    out
}

fn check_last_decl(code: &str, expected: Expect) {
    let tree = parse(format!("package p\n{code}").as_bytes());
    assert_eq!(tree.errors(), []);
    expected.assert_eq(&describe_lossless(&tree.root().decls().last().unwrap()));
}

fn errors(text: &[u8]) -> Vec<String> {
    let lines = LineIndex::new(text);
    let tree = parse(text);
    tree.errors().iter().map(|e| format!("{}: {e}", lines.locate(e.span().start()).line)).collect()
}

fn assert_well_shaped(root: FlatNode<'_>) {
    for node in root.subtree() {
        let shape = node.kind().shape();
        for child in node.child_nodes().filter(|child| child.role() != Role::None) {
            let (.., kind) = shape.iter().find(|(role, ..)| *role == child.role()).expect("role");
            assert!(kind.is_none_or(|kind| kind == child.kind()), "{:?}", child.kind());
        }
        for (role, arity, _) in shape {
            let count = node.child_nodes().filter(|child| child.role() == role).count();
            assert!(
                arity == "list" || count == 1 || (arity == "optional" && count == 0),
                "{role:?}"
            );
        }
    }
}

fn assert_invariants(text: &[u8]) {
    let tree = parse(text);
    assert_eq!(tree.to_bytes(), text);

    let names = Names::default();
    let outline = Outline::new(text, &names);
    for piece in &outline.pieces {
        for bodies in [Bodies::Parse, Bodies::Skip] {
            let parsed = parse_piece(piece.kind, &text[piece.span.range()], bodies, &names);
            assert_eq!(parsed.tree.has_errors(), !parsed.errors.is_empty());
            assert_well_shaped(parsed.tree.root());
        }
    }

    let whole = parse_unsplit(text, &names);
    let late_import = tree.errors().iter().any(|e| e.message().starts_with("imports must"));
    if outline.misencoded || late_import {
        return;
    }
    assert_eq!(
        whole.errors.is_empty(),
        tree.errors().is_empty(),
        "{:?} {:?}",
        whole.errors,
        tree.errors()
    );
    if whole.errors.is_empty() {
        let leaf = |leaf: &FlatNode<'_>| {
            String::from_utf8_lossy(&text[whole.spans[leaf.id().index()].range()]).into_owned()
        };
        let mut expected = String::new();
        describe(&whole.tree.root(), &leaf, &mut expected);
        assert_eq!(describe_lossless(&tree.root()), expected);
    }
}

#[test]
fn the_sample_is_valid_and_has_every_kind_of_node() {
    let tree = parse(SAMPLE.as_bytes());
    assert_eq!(tree.errors(), []);
    let seen: Vec<_> = tree.root().descendants().map(|node| TreeNode::kind(&node)).collect();
    let absent: Vec<_> =
        NodeKind::ALL.iter().copied().filter(|kind| !seen.contains(kind)).collect();
    assert_eq!(absent, [NodeKind::BadDecl, NodeKind::BadExpr, NodeKind::BadStmt]);
    assert_invariants(SAMPLE.as_bytes());
}

#[test]
fn type_parameters_are_told_from_array_lengths() {
    let has_params = |code: &str| {
        let tree = parse(format!("package p\ntype T{code} int").as_bytes());
        assert_eq!(tree.errors(), [], "{code}");
        tree.root().descendants().any(|node| node.role() == Role::TypeParams)
    };
    for code in
        ["[P any]", "[P *C,]", "[P *[]E]", "[P *C | ~int]", "[P ([]E)]", "[P, Q C]", "[P []E]"]
    {
        assert!(has_params(code), "{code}");
    }
    for code in ["[N]", "[P *C]", "[P (C)]", "[P *C | Q]", "[len([2]int{})]", "[p.N]", "[N + 1]"] {
        assert!(!has_params(code), "{code}");
    }
}

#[test]
fn arrows_bind_as_the_spec_says() {
    check_last_decl(
        "var _ = <-chan int(c)",
        expect![
            "(GenDecl var Specs:(VarSpec Names:_ Values:(UnaryExpr <- Operand:(CallExpr Fun:(ChanType Element:int) Args:c))))"
        ],
    );
    check_last_decl(
        "var _ = (<-chan <-chan int)(c)",
        expect![
            "(GenDecl var Specs:(VarSpec Names:_ Values:(CallExpr Fun:(ParenExpr Operand:(RecvChanType Element:(RecvChanType Element:int))) Args:c)))"
        ],
    );
}

#[test]
fn operators_bind_by_precedence() {
    check_last_decl(
        "var _ = a || b + -c*d == e",
        expect![
            "(GenDecl var Specs:(VarSpec Names:_ Values:(BinaryExpr || Left:a Right:(BinaryExpr == Left:(BinaryExpr + Left:b Right:(BinaryExpr * Left:(UnaryExpr - Operand:c) Right:d)) Right:e))))"
        ],
    );
}

#[test]
fn an_open_brace_costs_only_its_function() {
    let text =
        b"package p\nfunc (T) a() {\n\tif x {\n}\n\nfunc (T) b() {}\nvar v = 1\nfunc c() {}\n";
    let names = Names::default();
    let outline = Outline::new(text, &names);
    let declared: Vec<_> =
        outline.pieces.iter().flat_map(|p| outline.names(p)).map(|&n| names.text(n)).collect();
    assert_eq!(declared, ["a", "b", "v", "c"]);
    assert_eq!(errors(text), ["6: expected '}' before this"]);
}

#[test]
fn each_mistake_gives_one_error() {
    let text = "package p\nfunc f() {\n\tg(1 2)\n\tok()\n\tx := \n}\nfunc g() {\n\ts := \"open\n}\nconst c = 0x\n";
    expect![[r#"
        [
            "3: expected ',' or ')', found integer literal",
            "6: expected an expression, found '}'",
            "8: string literal is not closed",
            "10: number has no digits",
        ]
    "#]]
    .assert_debug_eq(&errors(text.as_bytes()));
}

#[test]
fn malformed_literals_are_errors() {
    let is_valid =
        |literal: &str| errors(format!("package p\nvar _ = {literal}").as_bytes()).is_empty();
    for literal in [
        "0",
        "0_7",
        "0x_1p-2",
        "0b1i",
        "089i",
        "09.5",
        ".5e+1_0",
        "1.",
        r"'\377'",
        r#""\U0010FFFF""#,
    ] {
        assert!(is_valid(literal), "{literal}");
    }
    for literal in [
        "08",
        "1_",
        "1__0",
        "0x1.8",
        "1p2",
        "0b2",
        "1e",
        "0o1.5",
        "1_.5",
        "''",
        "'ab'",
        r"'\400'",
        r#""\'""#,
        r#""\ud800""#,
    ] {
        assert!(!is_valid(literal), "{literal}");
    }
}

#[test]
fn comments_and_blanks_do_not_reach_the_flat_tree() {
    let names = Names::default();
    let tree =
        |text: &str| parse_piece(PieceKind::Func, text.as_bytes(), Bodies::Parse, &names).tree;
    assert_eq!(tree("func f() { g(1) }"), tree("func f() {\n\t// why\n\tg( /* one */ 1)\n}"));
    assert_ne!(tree("func f() { g(1) }"), tree("func f() { g(2) }"));
}

#[test]
fn limits_are_named() {
    let nested = format!("package p\nvar _ = {}1{}", "(".repeat(50_000), ")".repeat(50_000));
    assert_eq!(errors(nested.as_bytes()), ["2: nesting is deeper than the limit of 10000"]);
    let chain = format!("package p\nvar _ = 1{}", "+1".repeat(250_000));
    assert_eq!(
        errors(chain.as_bytes()),
        ["2: expression is longer than the limit of 200000 operators"]
    );
}

#[test]
fn line_directives_restate_positions() {
    let text = b"package p\n//line a.y:10\nvar a int\nvar /*line :20:5*/b int\n";
    let (lines, directives) = (LineIndex::new(text), LineDirectives::new(text));
    let at =
        |needle: &[u8]| directives.restate(&lines, memchr::memmem::find(text, needle).unwrap());
    assert_eq!(at(b"package"), None);
    assert_eq!(at(b"a int"), Some(("a.y", LineColumn { line: 10, column: 0 })));
    assert_eq!(at(b"b int"), Some(("a.y", LineColumn { line: 20, column: 5 })));
}

const FRAGMENTS: &[&str] = &[
    "", "{", "}", "(", ")", "[", "]", "\n", ";", ",", "\"", "`", "'", "/*", "*/", "//", "func ",
    "\nfunc f", "\nvar ", "type ", "const ", "x", "1", ".", "...", ":=", "=", "*", "<-", "chan ",
    "case ", ":", "é", " ",
];

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_bytes_round_trip(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        assert_invariants(&bytes);
    }

    #[test]
    fn piece_by_piece_equals_the_whole_file(
        edits in prop::collection::vec((0..SAMPLE.len(), 0..6usize, prop::sample::select(FRAGMENTS)), 1..4),
    ) {
        let mut text = SAMPLE.as_bytes().to_vec();
        for (at, length, fragment) in edits {
            text.splice(at.min(text.len())..(at + length).min(text.len()), fragment.bytes());
        }
        assert_invariants(&text);
    }
}
