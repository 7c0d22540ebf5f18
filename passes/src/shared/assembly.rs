//! Reading Go assembly a line at a time. Macros are not expanded.

use std::borrow::Cow;

use gosift_engine::prelude::*;

/// Whether the file is assembly that the build uses.
pub(crate) fn is_assembly(file: File<'_>) -> bool {
    file.role() == FileRole::Other && file.path().extension().is_some_and(|end| end == "s")
}

/// Where each line stands, and its text without a `//` comment. Empty ones are left out.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = (Span, Cow<'_, str>)> {
    let mut next = 0;
    memchr::memchr_iter(b'\n', text).chain([text.len()]).filter_map(move |end| {
        let start = std::mem::replace(&mut next, end + 1);
        let line = &text[start..end];
        let comment = memchr::memchr_iter(b'/', line).find(|&at| line[at..].starts_with(b"//"));
        let code = line[..comment.unwrap_or(line.len())].trim_ascii_end();
        let span = Span::new(start, start + code.len());
        (!code.is_empty()).then(|| (span, String::from_utf8_lossy(code)))
    })
}

/// Whether `c` can be part of a name. To the assembler, all that is not ASCII can.
pub(crate) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii()
}

/// The line without its indentation and label.
pub(crate) fn instruction(line: &str) -> &str {
    let line = line.trim_start();
    line.trim_start_matches(is_name_char).strip_prefix(':').unwrap_or(line).trim_start()
}

/// `TEXT package·name<ABI>(SB), flags, $locals-arguments`
pub(crate) struct Header<'a> {
    pub(crate) package: &'a str,
    pub(crate) name: &'a str,
    pub(crate) abi: Option<&'a str>,
    pub(crate) flags: &'a str,
    pub(crate) locals: i64,
    pub(crate) arguments: i64,
}

impl<'a> Header<'a> {
    /// Reads as far as the line is plain; a size that is missing or computed counts as 0.
    pub(crate) fn parse(line: &'a str) -> Option<Self> {
        let (before, rest) = line.split_once("TEXT")?;
        if before.ends_with(is_name_char) || !rest.starts_with([' ', '\t', '·']) {
            return None;
        }
        let (symbol, mut rest) = rest.split_once("(SB)")?;
        let (package, name) = symbol.rsplit_once('·').filter(|(_, name)| !name.contains('('))?;
        let (name, abi) = match name.strip_suffix('>').and_then(|name| name.split_once("<ABI")) {
            Some((name, abi)) => (name, Some(abi)),
            None => (name, None),
        };
        let operand = |text: &'a str| Some(text.trim_start().strip_prefix(',')?.trim_start());
        let is_flag = |c: char| matches!(c, 'A'..='Z' | '0'..='9' | '|' | '+' | '(' | ')');
        let mut flags = "";
        if let Some(text) = operand(rest).filter(|text| text.starts_with(is_flag)) {
            (flags, rest) = split_while(text, is_flag);
        }
        let sizes = operand(rest).and_then(|text| text.strip_prefix('$')).unwrap_or_default();
        let (sign, sizes) = sizes.strip_prefix('-').map_or((1, sizes), |sizes| (-1, sizes));
        let (locals, rest) = split_while(sizes, |c| c.is_ascii_digit());
        let rest = rest.strip_prefix('-').unwrap_or_default();
        let (arguments, _) = split_while(rest, |c| c.is_ascii_digit());
        let (locals, arguments) = (sign * number(locals), number(arguments));
        Some(Self { package: package.trim(), name, abi, flags, locals, arguments })
    }
}

/// An operand `8(REG)` or `name+8(REG)`.
pub(crate) struct Reference<'a> {
    /// The line up to the name, or to the offset if there is none.
    pub(crate) before: &'a str,
    pub(crate) name: Option<&'a str>,
    pub(crate) offset: i64,
}

/// The operands at a plain decimal offset from `base`, which is a register in parentheses.
pub(crate) fn references<'a>(line: &'a str, base: &'a str) -> impl Iterator<Item = Reference<'a>> {
    let starts = memchr::memchr_iter(b'(', line.as_bytes());
    starts.filter(move |&at| line[at..].starts_with(base)).filter_map(|at| {
        let before = line[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        if before.len() == at || before.is_empty() || before.ends_with('-') {
            return None;
        }
        let offset = number(&line[before.len()..at]);
        let Some(named) = before.strip_suffix('+') else {
            return Some(Reference { before, name: None, offset });
        };
        let (before, name) = named.split_at(named.trim_end_matches(is_name_char).len());
        (!name.is_empty()).then_some(Reference { before, name: Some(name), offset })
    })
}

pub(crate) fn split_while(text: &str, accept: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !accept(c)).unwrap_or(text.len()))
}

fn number(digits: &str) -> i64 {
    digits.parse().unwrap_or(if digits.is_empty() { 0 } else { i64::MAX })
}
