//! Examples: their signatures, what their names refer to, and their output comments.

use gosift_engine::prelude::*;
use gosift_engine::syntax::tokens;

/// `subject` is the function's name without `Example`.
pub(super) fn check<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>, subject: &str) {
    let signature = function.signature();
    let lists = [
        (Some(signature.params()), "parameters"),
        (signature.results(), "results"),
        (function.type_params(), "type parameters"),
    ];
    let head = function.before();
    for (list, what) in lists {
        if list.is_some_and(|list| list.fields().next().is_some()) {
            pass.report(head, format!("an example cannot have {what}"));
        }
    }
    for fault in name_faults(pass.package(), subject).into_iter().flatten() {
        pass.report(head, format!("Example{subject} {fault}"));
    }
    check_output(pass, function);
}

/// The forms are `Name`, `Name_Member` and nothing, each with or without a `_suffix`.
fn name_faults(package: Package<'_>, subject: &str) -> [Option<String>; 2] {
    let is_suffix = |text: &str| text.starts_with(char::is_lowercase);
    let bad_suffix = |suffix: Option<&str>| {
        let suffix = suffix.filter(|suffix| !is_suffix(suffix))?;
        Some(format!("has the suffix {suffix:?}, which must start with a small letter"))
    };
    let mut parts = subject.splitn(3, '_');
    let (name, member, suffix) = (parts.next().unwrap_or_default(), parts.next(), parts.next());
    if name.is_empty() {
        return [bad_suffix(subject.strip_prefix('_')), None];
    }
    // Examples often live in another package than their subject.
    let owners: Vec<_> = match package.lookup(name) {
        Some(own) => vec![own],
        None => package.imports().into_iter().filter_map(|import| import.lookup(name)).collect(),
    };
    if owners.is_empty() {
        return [Some(format!("documents {name}, which is not declared")), None];
    }
    let missing = member.filter(|member| {
        let may_have = |ty: Type<'_>| ty.is_incomplete() || ty.member(member).is_some();
        !is_suffix(member) && !owners.iter().filter_map(|owner| owner.ty()).any(may_have)
    });
    [
        missing.map(|it| format!("documents {name}.{it}, which is no field or method")),
        bad_suffix(suffix),
    ]
}

/// go test looks for the expected output only in the last block of comments.
fn check_output<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    let (file, span) = (pass.file(), function.span());
    let blocks = comment_blocks(file.text().get(span.range()).unwrap_or_default());
    let outputs = blocks.iter().filter(|block| block.is_output == Some(true)).count();
    let Some((_, earlier)) = blocks.split_last() else { return };
    for block in earlier.iter().filter(|block| block.is_output == Some(true)) {
        let at = Span::new(span.start() + block.first.start(), span.start() + block.first.end());
        let why = if outputs > 1 { "an example has only one" } else { "another comment follows" };
        pass.report(file.at(at), format!("go test ignores this output comment, because {why}"));
    }
}

struct Block {
    first: Span,
    /// `None` until the block has some text.
    is_output: Option<bool>,
}

/// Code and blank lines end a block. One that starts behind code also ends with its line.
fn comment_blocks(text: &[u8]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let (mut follows_code, mut is_trailing, mut newlines) = (true, false, 0);
    for token in tokens(text) {
        let bytes = &text[token.span().range()];
        match token.kind() {
            TokenKind::Whitespace => newlines += memchr::memchr_iter(b'\n', bytes).count(),
            TokenKind::Comment => {
                if follows_code || newlines > usize::from(!is_trailing) {
                    is_trailing = follows_code && newlines == 0;
                    blocks.push(Block { first: token.span(), is_output: None });
                }
                if let Some(block) = blocks.last_mut() {
                    block.is_output = block.is_output.or_else(|| announces_output(bytes));
                }
                (follows_code, newlines) = (false, 0);
            }
            _ => (follows_code, newlines) = (true, 0),
        }
    }
    blocks
}

/// `None` for a comment that is empty or a directive such as `//go:noinline`.
fn announces_output(comment: &[u8]) -> Option<bool> {
    let text = match comment {
        [b'/', b'/', text @ ..] if is_directive(text) => return None,
        [b'/', b'*', text @ .., b'*', b'/'] | [b'/', b'/', text @ ..] => text.trim_ascii(),
        _ => return None,
    };
    let starts_with =
        |word: &[u8]| text.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
    (!text.is_empty()).then(|| starts_with(b"output:") || starts_with(b"unordered output:"))
}

fn is_directive(text: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit();
    let tool = text.iter().take_while(|byte| is_plain(byte)).count();
    tool > 0 && matches!(&text[tool..], [b':', next, ..] if is_plain(next))
}
