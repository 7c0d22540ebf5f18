#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_linter_kit::check;

use crate::shared::comments::{comment_text, for_each_run, is_line};
use crate::shared::groups;

pub(super) fn analyzer() -> Analyzer {
    check("commentFormatting", include_str!("doc.md")).in_group(groups::DEFAULT).on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let text = file.text();
    // Most files have no such `//` even in a string, and need not be read as Go.
    let is_tight = |at: usize| text.get(at + 2).is_some_and(|byte| !byte.is_ascii_whitespace());
    if !memchr::memmem::find_iter(text, b"//").any(is_tight) {
        return;
    }
    for_each_run(file, |run| {
        let mut cramped = run
            .iter()
            .filter(|&&it| is_line(text, it) && lacks_space(&comment_text(text, it)[2..]))
            .peekable();
        let Some(&&first) = cramped.peek() else { return };
        let report = pass.report(file.at(first), "this comment needs a space after `//`");
        if !run.iter().any(|&comment| is_read_by_tools(&text[comment.range()])) {
            let after_slashes =
                |comment: &Span| file.at(Span::new(comment.start() + 2, comment.start() + 2));
            report.fix(
                cramped
                    .fold(Fix::new("Add a space"), |fix, it| fix.replace(after_slashes(it), " ")),
            );
        }
    });
}

fn lacks_space(comment: &str) -> bool {
    let is_exempt_start = |c: char| c.is_whitespace() || "+-#!/".contains(c);
    comment.len() > 1 && !comment.starts_with(is_exempt_start) && !is_directive(comment)
}

fn is_directive(comment: &str) -> bool {
    const STARTS: &str =
        "nolint |line /|export |noinspection |region|endregion|<editor-fold|</editor-fold";
    let after_key =
        comment.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "_-".contains(c));
    let starts_with =
        |start: &str| comment.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    after_key.len() < comment.len() && after_key.starts_with(':')
        || comment.eq_ignore_ascii_case("nolint")
        || STARTS.split('|').any(starts_with)
}

/// Whether a space would hide it from the compiler, or from the generator of system calls.
fn is_read_by_tools(comment: &[u8]) -> bool {
    let word = comment.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    matches!(word, b"//line" | b"//extern" | b"//sys" | b"//sysnb")
}
