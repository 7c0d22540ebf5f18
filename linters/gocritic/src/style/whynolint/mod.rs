#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::check;

use crate::shared::comments::{comment_text, for_each_run};
use crate::shared::groups;

pub(super) fn analyzer() -> Analyzer {
    check("whyNoLint", include_str!("doc.md")).in_group(groups::EXPERIMENTAL).on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let text = file.text();
    if memchr::memmem::find(text, b"nolint").is_none() {
        return;
    }
    for_each_run(file, |run| {
        if run.iter().any(|&comment| lacks_reason(&comment_text(text, comment))) {
            pass.report(
                file.at(run[0]),
                "the nolint directive has no explanation; add one after `//`",
            );
        }
    });
}

fn lacks_reason(comment: &str) -> bool {
    let directive = comment.strip_prefix("//").map(|it| it.trim_start_matches(' '));
    let Some(mut rest) = directive.and_then(|it| it.strip_prefix("nolint")) else { return false };
    if rest.starts_with(':') && !rest.starts_with(": ") {
        rest = rest.trim_start_matches(|c| c != ' ');
    }
    rest.trim_start_matches(' ').strip_prefix("//").is_none_or(str::is_empty)
}
