#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::check;

use crate::shared::groups;

pub(super) fn analyzer() -> Analyzer {
    check("emptyDecl", include_str!("doc.md"))
        .in_group(groups::EXPERIMENTAL)
        .in_group("style")
        .on_file(run)
}

/// At package level such a group is no declaration, so only the tokens show it.
fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    use TokenKind::{Const, LParen, RParen, Var};
    let mut code = file.tokens().iter().filter(|it| it.kind() != TokenKind::Comment).peekable();
    while let Some(keyword) = code.next() {
        if matches!(keyword.kind(), Var | Const | TokenKind::Type)
            && code.next_if(|token| token.kind() == LParen).is_some()
            && let Some(end) = code.next_if(|token| token.kind() == RParen)
        {
            let at = file.at(Span::new(keyword.span().start(), end.span().end()));
            pass.report(at, format!("this `{}` block is empty", keyword.kind().text()));
        }
    }
}
