//! The syntax that `go.mod` and `go.work` share: a verb and its arguments on each line, with blocks
//! that lend one verb to many lines. Blocks do not nest, so nothing recurses.

use std::borrow::Cow;
use std::ops::Range;

use gosift_syntax::Span;
use gosift_syntax::internal::without_bom;

use crate::load::source::literal::string_literal;

pub(super) struct Directive<'a> {
    pub(super) verb: &'a str,
    pub(super) arguments: &'a [&'a str],
    pub(super) place: Place,
}

/// A line of a file: its number, and the bytes of its tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::load) struct Place {
    pub(in crate::load) line: usize,
    pub(in crate::load) range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::load) struct SyntaxError {
    pub(in crate::load) line: usize,
    pub(in crate::load) message: String,
}

/// Calls `visit` on each directive, until the syntax or `visit` finds fault with one.
pub(super) fn for_each(
    bytes: &[u8],
    mut visit: impl FnMut(Directive<'_>) -> Result<(), String>,
) -> Result<(), SyntaxError> {
    if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..] = bytes {
        let message = "the file is in UTF-16 or UTF-32; save it as UTF-8".to_owned();
        return Err(SyntaxError { line: 1, message });
    }
    let text = without_bom(bytes);
    // As one line, such a file would vanish behind its first comment.
    if !text.contains(&b'\n') && text.trim_ascii().contains(&b'\r') {
        let message = "lines end in a lone CR; save the file with LF or CRLF".to_owned();
        return Err(SyntaxError { line: 1, message });
    }
    let mut offset = bytes.len() - text.len();
    let mut block: Option<(String, usize)> = None;
    let mut tokens = Vec::new();
    for (text, line) in text.split(|&byte| byte == b'\n').zip(1..) {
        let at_line = |message| SyntaxError { line, message };
        let range = tokenize(text, &mut tokens).map_err(at_line)?;
        let place = Place { line, range: offset + range.start..offset + range.end };
        offset += text.len() + 1;
        let words: Vec<&str> = tokens.iter().map(AsRef::as_ref).collect();
        match (&block, words.as_slice()) {
            (_, []) | (None, [_, "(", ")"]) => {}
            (Some(_), [")"]) => block = None,
            (None, [verb, "("]) => block = Some(((*verb).to_owned(), line)),
            (Some((verb, _)), arguments) => {
                visit(Directive { verb, arguments, place }).map_err(at_line)?;
            }
            (None, [verb, arguments @ ..]) => {
                visit(Directive { verb, arguments, place }).map_err(at_line)?;
            }
        }
    }
    block.map_or(Ok(()), |(verb, line)| {
        Err(SyntaxError { line, message: format!("this `{verb}` block is not closed; add `)`") })
    })
}

/// Replaces `tokens` with those of `line`, and returns the bytes that they span.
fn tokenize<'a>(line: &'a [u8], tokens: &mut Vec<Cow<'a, str>>) -> Result<Range<usize>, String> {
    tokens.clear();
    let start = line.len() - line.trim_ascii_start().len();
    let mut end = start;
    loop {
        let rest = line[end..].trim_ascii_start();
        let (token, length) = match rest {
            [] | [b'/', b'/', ..] => return Ok(start..end),
            [b'/', b'*', ..] => return Err("comments must start with //, not /*".to_owned()),
            [b'"' | b'`', ..] => string_literal(rest).ok_or("malformed quoted string")?,
            [b'(' | b')', ..] => (String::from_utf8_lossy(&rest[..1]), 1),
            _ => word(rest)?,
        };
        tokens.push(token);
        end = line.len() - rest.len() + length;
    }
}

fn word(rest: &[u8]) -> Result<(Cow<'_, str>, usize), String> {
    let ends_word = |&at: &usize| match rest[at..] {
        [b'(' | b')', ..] | [b'/', b'/' | b'*', ..] => true,
        _ => rest[at].is_ascii_whitespace(),
    };
    let length = (1..rest.len()).find(ends_word).unwrap_or(rest.len());
    let word =
        str::from_utf8(&rest[..length]).map_err(|_| "invalid UTF-8; save the file as UTF-8")?;
    match word.chars().find(|&c| c.is_control() || c.is_whitespace() || c == '\u{feff}') {
        Some(stray) => Err(format!("unexpected character U+{:04X}; remove it", u32::from(stray))),
        None => Ok((word.into(), length)),
    }
}

/// A line of a `go.mod` that says something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModuleDirective {
    /// Its own first word, or that of its block: `require`, `replace` and so on.
    pub verb: String,
    /// The words after that, without quotes.
    pub arguments: Vec<String>,
    /// The bytes of the line's words, without any comment.
    pub span: Span,
}

/// Those before the first syntax error, which the loader reports.
pub(crate) fn module_directives(text: &[u8]) -> Vec<ModuleDirective> {
    let mut all = Vec::new();
    _ = for_each(text, |Directive { verb, arguments, place }| {
        all.push(ModuleDirective {
            verb: verb.to_owned(),
            arguments: arguments.iter().map(|&word| word.to_owned()).collect(),
            span: Span::new(place.range.start, place.range.end),
        });
        Ok(())
    });
    all
}
