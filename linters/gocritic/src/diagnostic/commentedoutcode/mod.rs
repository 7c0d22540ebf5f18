#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_engine::syntax::{SyntaxNode, ast, parse, tokens};
use gosift_linter_kit::check;

use crate::shared::comments::{comment_text, for_each_run};
use crate::shared::groups;
use crate::shared::source::span_of;
use crate::shared::statements::only;

static MIN_LENGTH: Flag<i64> = Flag::new(
    "minLength",
    "15",
    "The least length of a comment that is reported, unless it prints or logs.",
);

pub(super) fn analyzer() -> Analyzer {
    check("commentedOutCode", include_str!("doc.md"))
        .in_group(groups::EXPERIMENTAL)
        .in_group("style")
        .with_flag(&MIN_LENGTH)
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let (text, min_length) = (file.text(), *pass.flag(&MIN_LENGTH));
    let mut functions = None;
    for_each_run(file, |run| {
        let comment = without_markers(text, run);
        if !may_be_code(&comment, min_length) {
            return;
        }
        let functions = functions.get_or_insert_with(|| functions_of(file));
        let next = functions.partition_point(|(span, _)| span.end() <= run[0].start());
        if let Some(&(span, is_example)) = functions.get(next)
            && span.start() <= run[0].start()
            && !(is_example && comment.contains("Output:"))
            && is_code(&comment)
        {
            pass.report(file.at(run[0]), "this comment looks like commented-out code");
        }
    });
}

/// The bytes of each declared function, and whether it is an example.
fn functions_of(file: File<'_>) -> Vec<(Span, bool)> {
    let functions = file.syntax().root().decls().filter_map(|it| it.cast::<ast::FuncDecl<_>>());
    let is_example = |name: &SyntaxNode| file.text()[span_of(name).range()].starts_with(b"Example");
    functions.map(|func| (span_of(&func), is_example(&func.name()))).collect()
}

/// The lines of a run, each with a line end, and without directives such as `//go:embed`.
fn without_markers(text: &[u8], run: &[Span]) -> String {
    let mut lines = String::new();
    for &comment in run {
        let comment = comment_text(text, comment);
        let inner = match comment.strip_prefix("//") {
            Some(line) if is_directive(line) => continue,
            Some(line) => line.strip_prefix(' ').unwrap_or(line),
            None => comment[2..].strip_suffix("*/").unwrap_or_default(),
        };
        lines.push_str(inner.trim_end());
        lines.push('\n');
    }
    format!("{}\n", lines.trim_matches('\n'))
}

fn is_directive(line: &str) -> bool {
    let is_lower = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
    let rest = line.trim_start_matches(is_lower);
    rest.len() < line.len() && rest.strip_prefix(':').is_some_and(|it| it.starts_with(is_lower))
}

/// The tests that cost less than a parse.
fn may_be_code(comment: &str, min_length: i64) -> bool {
    let has_any = |words: &[&str]| words.iter().any(|word| comment.contains(word));
    let first_line = comment.lines().next().unwrap_or_default();
    let kinds = tokens(first_line.as_bytes()).map(|token| token.kind());
    let starts_as_prose =
        kinds.filter(|&kind| kind != TokenKind::Whitespace).take(2).eq([TokenKind::Ident; 2]);
    !starts_as_prose
        && !ends_with_aside(comment)
        && !has_any(&["TODO", "http://", "https://", "e.g. "])
        && (comment.chars().count() as i64 >= min_length || has_any(&["print", "fmt.", "log."]))
}

/// Whether it ends like `BS (backspace)`. gofmt would leave no space before a call's arguments.
fn ends_with_aside(comment: &str) -> bool {
    let Some((before, aside)) =
        comment.trim_end().strip_suffix(')').and_then(|it| it.rsplit_once('('))
    else {
        return false;
    };
    let ends_with_word =
        before.trim_end().ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
    ends_with_word && before.ends_with(char::is_whitespace) && !aside.contains(')')
}

fn is_code(comment: &str) -> bool {
    let tree = parse(format!("package p\nfunc _() {{\n{comment}}}\n").as_bytes());
    let func = only(tree.root().decls().skip(1)).and_then(|it| it.cast::<ast::FuncDecl<_>>());
    let Some(body) = func.and_then(|func| func.body()).filter(|_| tree.errors().is_empty()) else {
        return false;
    };
    let mut statements = body.stmts();
    statements.next().is_some_and(|first| statements.next().is_some() || !could_be_prose(first))
}

/// Whether a lone statement is a formula, or words such as `Note: sorted` or `type is unknown`.
fn could_be_prose(mut statement: SyntaxNode) -> bool {
    while let Some(labeled) = statement.cast::<ast::LabeledStmt<_>>() {
        statement = labeled.stmt();
    }
    match statement.cast::<ast::ExprStmt<_>>().map(|it| it.expr()) {
        Some(value) => {
            TreeNode::kind(&value) != NodeKind::CallExpr
                && value.operator() != Some(TokenKind::Arrow)
        }
        None => statement.operator() == Some(TokenKind::Type),
    }
}
