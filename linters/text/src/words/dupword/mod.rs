#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_engine::syntax::internal::unquote_string;
use gosift_linter_kit::List;
use unicode_general_category::get_general_category;

use crate::shared::comments::{Group, Remark, groups};
use crate::shared::lines::Line;
use crate::shared::style_check;

static KEYWORDS: Flag<List> = Flag::new("keywords", "", "The only words to report, if any.");
static IGNORED: Flag<List> = Flag::new("ignore", "", "Words that may be repeated.");
static COMMENTS_ONLY: Flag<bool> = Flag::new("comments-only", "false", "Read no strings.");
static SKIP_RAW: Flag<bool> = Flag::new("skip-raw-strings", "false", "Read no raw strings.");

pub(super) fn analyzer() -> Analyzer {
    style_check("dupword", include_str!("doc.md"))
        .with_flag(&KEYWORDS)
        .with_flag(&IGNORED)
        .with_flag(&COMMENTS_ONLY)
        .with_flag(&SKIP_RAW)
        .on_operator(NodeKind::BasicLit, TokenKind::String, check_string)
        .on_file(check_comments)
}

/// A word, and its repetition.
type Pair<'a> = (Line<'a>, Line<'a>);

fn check_string<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
    let literal = node.literal().unwrap_or_default();
    if *pass.flag(&COMMENTS_ONLY) || (literal.starts_with(b"`") && *pass.flag(&SKIP_RAW)) {
        return;
    }
    let Some(value) = unquote_string(literal) else { return };
    let value = Line { start: 0, text: &String::from_utf8_lossy(&value) };
    let pairs = pairs(pass, value);
    if !pairs.is_empty() {
        let is_unseen = pairs.iter().all(|&(_, second)| is_unseen_last_word(second, value));
        pass.report(node, message(&pairs)).beyond_peer(is_unseen);
    }
}

fn check_comments<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    for group in groups(file) {
        if file.role() == FileRole::Test && is_example_output(&group) {
            continue;
        }
        let mut last_word = None;
        for &comment in &group.comments {
            let whole = Line { start: comment.start, text: comment.text };
            let body = whole.strip_prefix("//").unwrap_or(whole);
            let within = pairs(pass, body);
            if !within.is_empty() {
                let spans = within.iter().map(|(a, b)| Span::new(a.span().end(), b.span().end()));
                let is_plain = within.iter().all(|&(a, b)| b.start == a.span().end() + 1);
                report(pass, comment, body, &within, is_plain.then(|| spans.collect()));
            }
            let mut words = body.words();
            if let Some(pair) = last_word.zip(words.next()).filter(|&pair| is_repeat(pass, pair)) {
                let removal = words.next().map(|next| vec![Span::new(pair.1.start, next.start)]);
                // The two fixes would overlap.
                let is_free = within.first().is_none_or(|(first, _)| first.start != pair.1.start);
                report(pass, comment, body, &[pair], removal.filter(|_| is_free));
            }
            // A directive's name is no word, and several in a row are usual.
            let is_name = |word: &Line<'_>| comment.is_directive() && word.start == body.start;
            last_word = body.words().next_back().filter(|word| !is_name(word));
        }
    }
}

fn is_example_output(group: &Group<'_>) -> bool {
    let starts = ["// Output:", "// output:", "// Unordered output:", "// unordered output:"];
    starts.iter().any(|start| group.comments[0].text.starts_with(start))
}

fn pairs<'t>(pass: &Pass<'_>, text: Line<'t>) -> Vec<Pair<'t>> {
    let mut previous = None;
    let pairs = text.words().filter_map(|word| Some((previous.replace(word)?, word)));
    pairs.filter(|&pair| is_repeat(pass, pair)).collect()
}

fn is_repeat(pass: &Pass<'_>, (first, second): Pair<'_>) -> bool {
    let word = first.text;
    if word != second.text || word.starts_with(is_digit_or_sign) {
        return false;
    }
    let (keywords, bare) = (pass.flag(&KEYWORDS), word.trim_end_matches(','));
    (keywords.is_empty() || keywords.iter().any(|keyword| keyword == word))
        && !pass.flag(&IGNORED).iter().any(|ignored| ignored.trim_end_matches(',') == bare)
}

fn is_digit_or_sign(character: char) -> bool {
    let category = get_general_category(character).abbreviation();
    category == "Nd" || category.starts_with(['P', 'S'])
}

/// golangci-lint does not see a last word that has one character, or ends in one outside ASCII.
fn is_unseen_last_word(word: Line<'_>, text: Line<'_>) -> bool {
    word.span().end() == text.span().end()
        && (word.text.len() == 1 || word.text.ends_with(|it: char| !it.is_ascii()))
}

fn message(pairs: &[Pair<'_>]) -> String {
    let mut words = Vec::from_iter(pairs.iter().map(|(word, _)| word.text));
    words.sort_unstable();
    words.dedup();
    format!("duplicate words ({}) follow each other", words.join(","))
}

fn report(
    pass: &mut Pass<'_>,
    comment: Remark<'_>,
    body: Line<'_>,
    pairs: &[Pair<'_>],
    removals: Option<Vec<Span>>,
) {
    let file = pass.file();
    let report = pass.report(file.at(comment.span()), message(pairs));
    // golangci-lint takes `//word` for another word than a `word` that follows.
    let is_unseen = |&(first, second): &Pair<'_>| {
        file.text()[..first.start].ends_with(b"//") || is_unseen_last_word(second, body)
    };
    report.beyond_peer(pairs.iter().all(is_unseen));
    // A directive, or the C code above `import "C"`, may need both words.
    if let Some(spans) = removals.filter(|_| !comment.is_directive() && !file.uses_cgo()) {
        let fix = Fix::new("Remove the repetition");
        report.fix(spans.into_iter().fold(fix, |fix, span| fix.remove(file.at(span))));
    }
}
