//! A Go file cut down to what bears on cgo's declarations: its preambles, and the names of `C`
//! that it uses. An edit of anything else, even one that breaks the syntax, leaves the stub alone.

use std::collections::BTreeSet;

use gosift_syntax::{TokenKind, tokens};

use crate::load::source::header;

/// Whether cgo would declare the same for two versions of a file that import the same packages.
pub(crate) fn same_uses_of_c(old: &[u8], new: &[u8]) -> bool {
    let uses_cgo = header::declarations(new).imports.iter().any(|import| import.text == "C");
    !uses_cgo || of(old) == of(new)
}

pub(super) fn of(text: &[u8]) -> Vec<u8> {
    let is_code = |kind| !matches!(kind, TokenKind::Comment | TokenKind::Whitespace);
    let spans = Vec::from_iter(tokens(text).filter(|it| is_code(it.kind())).map(|it| it.span()));
    let words = Vec::from_iter(spans.iter().map(|span| &text[span.range()]));
    let starts_declaration = |word: &&[u8]| matches!(*word, b"func" | b"type" | b"var" | b"const");
    let head_length = words.iter().position(starts_declaration).unwrap_or(words.len());
    let head_end = spans[..head_length].last().map_or(0, |span| span.end());

    // Other imports would make `go` look for their packages.
    let (mut stub, mut done) = (Vec::new(), 0);
    for import in header::declarations(&text[..head_end]).imports.iter().filter(|it| it.text != "C")
    {
        stub.extend_from_slice(&text[done..import.range.start]);
        stub.extend_from_slice(b"\"unsafe\"");
        done = import.range.end;
    }
    stub.extend_from_slice(&text[done..head_end]);

    let word = |at: usize| words.get(at).copied().unwrap_or_default();
    let mut uses = BTreeSet::new();
    for at in head_length.max(1)..words.len() {
        let is_name = |first: &u8| first.is_ascii_alphabetic() || *first == b'_';
        if word(at) == b"C"
            && word(at - 1) != b"."
            && word(at + 1) == b"."
            && word(at + 2).first().is_some_and(is_name)
        {
            let is_enclosed = word(at - 1) == b"(" && word(at + 3) == b")";
            let is_called = word(at + 3 + usize::from(is_enclosed)) == b"(";
            // Only types can tell whether `g(C.f)(x)` calls `f`, so that counts both ways.
            uses.extend(is_called.then_some((word(at + 2), true)));
            uses.extend((!is_called || is_enclosed).then_some((word(at + 2), false)));
        }
    }
    stub.extend_from_slice(b"\n\nfunc _() {\n");
    for (name, is_called) in uses {
        let name = String::from_utf8_lossy(name);
        let line = if is_called { format!("C.{name}()\n") } else { format!("_ = C.{name}\n") };
        stub.extend_from_slice(line.as_bytes());
    }
    stub.extend_from_slice(b"}\n");
    stub
}
