//! The rule that a name of the standard library is written as a link.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use super::doc_comment::Doc;
use super::rules::Rule;
use crate::shared::lines::Line;

/// By import path, a package's exported names; by `path.Type`, a type's methods.
static TARGETS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    include_str!("link_targets.txt").lines().filter_map(|line| line.split_once('\t')).collect()
});

/// `package.Name` or `package.Type.Method` at the start of a word.
struct Mention<'a> {
    /// The names with their dots.
    text: &'a str,
    /// What a link would enclose, which includes a star. `None` where brackets make no link.
    link: Option<Span>,
}

pub(super) fn check(pass: &mut Pass<'_>, doc: &Doc<'_>) {
    let mut by_text = BTreeMap::<&str, Vec<Option<Span>>>::new();
    for line in doc.running_text() {
        // The text of a link cannot hold another.
        let has_brackets = line.text.contains(['[', ']']);
        for Mention { text, link } in line.words().filter_map(mention) {
            by_text.entry(text).or_default().push(link.filter(|_| !has_brackets));
        }
    }
    let file = pass.file();
    for (text, links) in by_text.into_iter().filter(|(text, _)| is_standard(file, text)) {
        let message = format!("the text {text:?} should be the stdlib link \"[{text}]\"");
        let report = pass.report(file.at(doc.span), message);
        report.category(Rule::RequireStdlibDoclink.name());
        if let Some(links) = links.into_iter().collect::<Option<Vec<_>>>() {
            let at = |offset| file.at(Span::new(offset, offset));
            let enclose = |fix: Fix, link: Span| {
                fix.replace(at(link.start()), "[").replace(at(link.end()), "]")
            };
            report.fix(links.into_iter().fold(Fix::new("Make it a link"), enclose));
        }
    }
}

fn mention(word: Line<'_>) -> Option<Mention<'_>> {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let bare = word.strip_prefix("*").unwrap_or(word);
    let mut rest = bare.text.trim_start_matches(|it| is_in_name(it) || it == '/');
    let mut names = 0;
    while let Some(name) = rest.strip_prefix('.').filter(|name| name.starts_with(is_in_name)) {
        rest = name.trim_start_matches(is_in_name);
        names += 1;
    }
    let text = &bare.text[..bare.text.len() - rest.len()];
    // `[a.B](c)` would read as a link in Markdown.
    let is_set_off = rest.is_empty() || rest.starts_with(['.', ',', ';', ':', ')', '\'']);
    let link = is_set_off.then(|| Span::new(word.start, bare.start + text.len()));
    matches!(names, 1 | 2).then_some(Mention { text, link })
}

fn is_standard(file: File<'_>, text: &str) -> bool {
    let Some((qualifier, names)) = text.split_once('.') else { return false };
    if !names.starts_with(char::is_uppercase) {
        return false;
    }
    let Some(path) = path_of(file.package(), qualifier) else { return false };
    let (owner, name) = match names.split_once('.') {
        Some((ty, method)) => (format!("{path}.{ty}"), method),
        None => (path.to_owned(), names),
    };
    TARGETS.get(&*owner).is_some_and(|all| all.split(' ').any(|own| own == name))
}

/// A link names a package as any file of its own package imports it, or else by its path. `None`
/// if the files give that name to several standard packages.
fn path_of<'a>(package: Package<'a>, qualifier: &'a str) -> Option<&'a str> {
    let imports = package.files().flat_map(File::imports);
    let named = imports.filter(|import| import.name == qualifier && qualifier != "_");
    let mut paths = named.filter_map(|it| it.package).filter(|it| it.is_standard());
    match paths.next().map(Package::path) {
        Some(first) => paths.all(|other| other.path() == first).then_some(first),
        None => Some(qualifier),
    }
}
