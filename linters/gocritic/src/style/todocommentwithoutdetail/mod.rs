#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::check;

use crate::shared::comments::{comment_text, content, for_each_run};
use crate::shared::groups;

pub(super) fn analyzer() -> Analyzer {
    check("todoCommentWithoutDetail", include_str!("doc.md"))
        .in_group(groups::EXPERIMENTAL)
        .in_group(groups::OPINIONATED)
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let text = file.text();
    let is_bare = |&comment: &Span| {
        matches!(content(&comment_text(text, comment)), "TODO" | "FIX" | "FIXME" | "BUG")
    };
    for_each_run(file, |run| {
        if run.iter().any(is_bare) {
            pass.report(
                file.at(run[0]),
                "this comment has a TODO, FIXME or BUG without any detail",
            );
        }
    });
}
