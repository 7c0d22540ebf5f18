//! The lossless tree as a query.

use expect_test::expect;
use gosift_engine::prelude::*;
use gosift_engine::syntax::{self, SyntaxTree};
use gosift_engine::{Host, testing};

use crate::{builder, fixture};

const TEXT: &str = "// Package p.\npackage p\n\nimport \"unsafe\"\n\nconst (\n\tA = unsafe.Sizeof(0) // first\n\tB\n)\n\n\
    func F() int { return 1 }\n\n// G is last.\nfunc G(x ...int) { L: for range x { /* in */ break L } }\n";

fn addresses(tree: &SyntaxTree) -> Vec<usize> {
    let is_unit = |node: &syntax::SyntaxNode| {
        matches!(TreeNode::kind(node), NodeKind::ConstSpec | NodeKind::FuncDecl)
    };
    let units = tree.root().descendants().filter(is_unit);
    units.map(|node| std::ptr::from_ref(node.green()).addr()).collect()
}

#[test]
fn an_edit_builds_the_nodes_of_one_declaration() {
    let module = fixture(TEXT);
    let (mut host, path) =
        (builder(&module, []).trace_queries().open().unwrap(), module.dir().join("a.go"));
    let tree = |host: &Host| host.snapshot().syntax_tree(&path).unwrap().unwrap();
    let queries = |host: &Host| {
        let ran = host.take_executed_queries();
        let mut lines = Vec::from_iter(ran.iter().map(|query| format!("{query}\n")));
        lines.sort();
        lines.concat()
    };
    let before = tree(&host);
    host.take_executed_queries();
    assert_eq!(addresses(&tree(&host)), addresses(&before));
    assert_eq!(queries(&host), "");

    let edited = TEXT.replace("return 1", "return 1 + 2").replace("is last", "has moved");
    host.set_file(&path, edited.as_bytes()).unwrap();
    let after = tree(&host);
    expect![[r#"
        declaration_text(example.com/m.A)
        declaration_text(example.com/m.B)
        declaration_text(example.com/m.F)
        declaration_text(example.com/m.G)
        declaration_tree(example.com/m.F)
        file_outline(example.com/m/a.go)
        file_tree(example.com/m/a.go)
    "#]]
    .assert_eq(&queries(&host));
    let shared = addresses(&before).into_iter().zip(addresses(&after)).map(|(old, new)| old == new);
    assert_eq!(Vec::from_iter(shared), [true, true, false, true]);
    assert_eq!((before.to_bytes(), after.to_bytes()), (TEXT.into(), edited.into_bytes()));
}

#[test]
fn at_every_stage_of_typing_it_equals_a_fresh_parse_and_maps_to_the_checked_nodes() {
    let module = fixture(TEXT);
    let (mut host, path) = (builder(&module, []).open().unwrap(), module.dir().join("a.go"));
    let start = TEXT.find("const").unwrap();
    let prefixes = (start..=TEXT.len()).map(|end| TEXT[..end].to_owned());
    let with_gaps = (start..TEXT.len()).map(|at| format!("{}{}", &TEXT[..at], &TEXT[at + 1..]));
    let mut mapped = 0;
    for text in prefixes.chain(with_gaps) {
        host.open_file(&path, text.as_bytes()).unwrap();
        let snapshot = host.snapshot();
        let (tree, fresh) =
            (snapshot.syntax_tree(&path).unwrap().unwrap(), syntax::parse(text.as_bytes()));
        assert_eq!(format!("{:#?}", tree.root().node()), format!("{:#?}", fresh.root().node()));
        assert_eq!(tree.errors(), fresh.errors());
        let round_trips = |file: File<'_>| {
            let roots = file.declarations().into_iter().map(Declaration::node);
            let nodes =
                roots.filter(|root| !root.span().range().is_empty()).flat_map(Node::descendants);
            let check = |node: &Node<'_>| {
                let syntax = node.syntax().unwrap_or_else(|| panic!("{node:?} in {text}"));
                assert_eq!(TreeNode::kind(&syntax), node.kind(), "{text}");
                assert_eq!(syntax.text(), &*node.source_text(), "{text}");
                assert_eq!(file.node_of(&syntax), Some(*node), "{text}");
            };
            assert_eq!(file.node_of(&tree.root()), None);
            nodes.inspect(check).count()
        };
        mapped += snapshot.inspect(&path, round_trips).unwrap().unwrap();
    }
    assert!(mapped > 1000, "{mapped}");
}

#[test]
fn an_analyzer_reaches_the_comments_of_a_node() {
    let analyzer = || {
        Analyzer::new("quiet", "Reports an empty block without a comment.").on_block_stmt(
            |pass, block| {
                let has_comment =
                    block.syntax().is_some_and(|syntax| syntax.text().contains_char('/'));
                if block.stmts().next().is_none() && !has_comment {
                    pass.report(block, "say why");
                }
            },
        )
    };
    let text = "package p\nfunc f() { /* nothing to do */ }\nfunc g() {} // want `say why`\n";
    testing::check(analyzer(), text);
    let module = fixture(text);
    assert_eq!(
        crate::found(&builder(&module, [analyzer()]).one_shot().open().unwrap()),
        ["a.go:3 quiet"]
    );
}
