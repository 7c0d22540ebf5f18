#![doc = include_str!("doc.md")]

use gosift_engine::load::is_go_file;
use gosift_engine::prelude::*;
use gosift_engine::syntax::tokens;
use memchr::memmem::Finder;

use crate::shared::header_comments::{self, Line};

const PREFIX: &str = "//go:";

/// The `directive` analyzer.
pub fn analyzer() -> Analyzer {
    let (in_build, elsewhere) = (Finder::new(PREFIX), Finder::new(PREFIX));
    // File scope, because directives are comments, and mostly outside any declaration.
    Analyzer::new("directive", include_str!("doc.md"))
        .in_group("vet")
        .on_file(move |pass, file| run(pass, file, &in_build))
        .on_other_file(move |pass, file| run(pass, file, &elsewhere))
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>, prefix: &Finder<'_>) {
    let text = file.text();
    let candidates = prefix.find_iter(text).filter(|at| is_candidate(&text[at + PREFIX.len()..]));
    let Some(last) = candidates.last() else { return };
    let may_set_debug = may_set_debug(file);
    let mut faults = Vec::new();
    for line in header_comments::lines(file, last).iter().filter(|line| !line.is_in_block) {
        let Some(rest) = line.text.strip_prefix(PREFIX) else { continue };
        let (verb, rest) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        if let Some(space) = rest.chars().next().filter(|space| !matches!(space, ' ' | '\t')) {
            let code = u32::from(space);
            let message =
                format!("U+{code:04X} does not end {PREFIX}{verb}; only a space or tab does");
            faults.push((line.span, message));
        }
        if verb == "debug" {
            let place = misplacement(file, line, may_set_debug);
            faults.extend(place.map(|it| (line.span, format!("//go:debug has no effect {it}"))));
        }
    }
    if !faults.is_empty() && !header_comments::is_foreign_go(file) {
        for (span, message) in faults {
            pass.report(file.at(span), message);
        }
    }
}

/// Spares the file a reading for the likes of `//go:noinline`.
fn is_candidate(rest: &[u8]) -> bool {
    let end = rest.iter().position(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
    match rest.split_at(end.unwrap_or(rest.len())) {
        (b"debug", _) => true,
        (_, after) => !matches!(after, [] | [b' ' | b'\t' | b'\n', ..] | [b'\r', b'\n', ..]),
    }
}

fn misplacement(file: File<'_>, line: &Line<'_>, may_set_debug: bool) -> Option<&'static str> {
    if !is_go_file(file.path()) {
        Some("outside Go files")
    } else if !may_set_debug {
        Some("outside package main and test files")
    } else {
        (!line.is_in_header).then_some("after the package clause")
    }
}

/// Goes by the file's own package clause, as one that the build leaves out may be a program.
fn may_set_debug(file: File<'_>) -> bool {
    let text = file.text();
    let name = tokens(text).find(|token| token.kind() == TokenKind::Ident);
    name.is_some_and(|name| &text[name.span().range()] == b"main")
        || file.path().as_os_str().as_encoded_bytes().ends_with(b"_test.go")
}
