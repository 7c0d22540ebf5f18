#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::check;

use crate::shared::comments::{comment_groups, comment_text};
use crate::shared::groups;

pub(super) fn analyzer() -> Analyzer {
    check("codegenComment", include_str!("doc.md"))
        .in_group(groups::DEFAULT)
        .in_group("style")
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let Some(clause) = file.package_clause() else { return };
    let header = &file.text()[..clause.end()];
    let Some(doc) = comment_groups(file).find(|group| group.documents == Some(clause.start()))
    else {
        return;
    };
    if let Some(&notice) =
        doc.comments.iter().find(|&&it| says_generated(&comment_text(header, it)))
    {
        pass.report(
            file.at(notice),
            "tools know a generated file only by the comment `// Code generated ... DO NOT EDIT.`",
        );
    }
}

fn says_generated(comment: &str) -> bool {
    let comment = comment.to_lowercase();
    comment.match_indices("generated").any(|(at, word)| {
        let (before, after) = (&comment[..at], &comment[at + word.len()..]);
        let is_subject = |text: &str| text.ends_with("this file") || text.ends_with("this code");
        let before = before
            .strip_suffix("auto ")
            .or(before.strip_suffix("automatically "))
            .unwrap_or(before);
        before.strip_suffix(" is ").or(before.strip_suffix(" was ")).is_some_and(is_subject)
            || after.starts_with(" file - do not edit")
            || after.starts_with(" code - do not edit")
    })
}
