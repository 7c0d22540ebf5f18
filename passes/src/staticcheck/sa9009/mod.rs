#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use memchr::memmem;

use crate::shared::header_comments;

/// The `SA9009` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9009", include_str!("doc.md"))
        .with_alias("spaceddirective")
        .in_group("staticcheck")
        .yields_to("buildtag")
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let text = file.text();
    // Where the comment starts, if it is at the start of a line and has only blanks before `go:`.
    let start_of = |at: usize| {
        let blanks =
            text[..at].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let before = text[..at - blanks].strip_suffix(b"//")?;
        let is_named = text.get(at + 3).is_some_and(u8::is_ascii_lowercase);
        (blanks > 0 && is_named && before.last().is_none_or(|&byte| byte == b'\n'))
            .then_some((before.len(), at))
    };
    let found = Vec::from_iter(memmem::find_iter(text, b"go:").filter_map(start_of));
    let Some(&(last, _)) = found.last() else { return };
    for line in header_comments::lines(file, last).iter().filter(|line| !line.is_in_block) {
        if let Ok(position) = found.binary_search_by_key(&line.span.start(), |&(start, _)| start) {
            let name = line.text[found[position].1 - line.span.start()..]
                .split_whitespace()
                .next()
                .unwrap_or_default();
            pass.report(
                file.at(line.span),
                format!("the space after // makes {name} a plain comment, not a directive"),
            );
        }
    }
}
