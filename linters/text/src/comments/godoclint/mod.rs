#![doc = include_str!("doc.md")]

mod doc_comment;
mod doc_links;
mod packages;
mod rules;
mod symbols;

use gosift_engine::GoRegex;
use gosift_engine::prelude::*;
use gosift_linter_kit::List;

use crate::shared::comments::groups;
use crate::shared::style_check;
use doc_comment::{Doc, LineKind};
use rules::{Preset, Rule, Rules};
use symbols::{Documentation, Symbol};

static DEFAULT: Flag<Preset> =
    Flag::new("default", "basic", "The rules to start from: `basic`, `all` or `none`.");
static ENABLE: Flag<List<Rule>> = Flag::new("enable", "", "The rules to add.");
static DISABLE: Flag<List<Rule>> = Flag::new("disable", "", "The rules to leave out.");
static LENGTH: Flag<i64> =
    Flag::new("options.max-len.length", "77", "The most characters in a line, without `// `.");
static LONG_LINES: Flag<List<GoRegex>> = Flag::new(
    "options.max-len.ignore-patterns",
    "",
    "Regular expressions for lines of any length.",
);
static SPARE_EXPORTED: Flag<bool> =
    Flag::new("options.require-doc.ignore-exported", "false", "Exported names need no comment.");
static SPARE_UNEXPORTED: Flag<bool> =
    Flag::new("options.require-doc.ignore-unexported", "true", "Unexported names need no comment.");
static NAME_UNEXPORTED: Flag<bool> = Flag::new(
    "options.start-with-name.include-unexported",
    "false",
    "The comment of an unexported name must start with it too.",
);

pub(super) fn analyzer() -> Analyzer {
    style_check("godoclint", include_str!("doc.md"))
        .with_flag(&DEFAULT)
        .with_flag(&ENABLE)
        .with_flag(&DISABLE)
        .with_flag(&LENGTH)
        .with_flag(&LONG_LINES)
        .with_flag(&SPARE_EXPORTED)
        .with_flag(&SPARE_UNEXPORTED)
        .with_flag(&NAME_UNEXPORTED)
        .on_file(check_file)
        .on_package(packages::check)
}

fn enabled(pass: &Pass<'_>) -> Rules {
    let of = |flag| Rules::of(pass.flag::<List<Rule>>(flag).iter().copied());
    pass.flag(&DEFAULT).0.with(of(&ENABLE)).without(of(&DISABLE))
}

fn check_file<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let groups = groups(file);
    let Documentation { package, docs, symbols } = Documentation::of(file, &groups);
    let mut rules = enabled(pass).without(doc_comment::disabled_in_file(&groups));
    if file.role() == FileRole::Test {
        rules = rules.without(Rules::of([Rule::PkgDoc, Rule::StartWithName, Rule::Deprecated]));
    }
    if let Some(doc) = &package {
        check_package_doc(pass, doc, rules);
    }
    for (doc, is_exported) in
        package.iter().map(|doc| (doc, true)).chain(docs.iter().map(|(doc, it)| (doc, *it)))
    {
        check_text(pass, doc, is_exported, rules.without(doc.disabled));
    }
    for symbol in &symbols {
        let doc = symbol.doc.map(|index| &docs[index].0);
        check_symbol(pass, symbol, doc, doc.map_or(rules, |doc| rules.without(doc.disabled)));
    }
}

fn report(pass: &mut Pass<'_>, rule: Rule, at: Span, message: impl Into<String>) {
    pass.report(pass.file().at(at), message).category(rule.name());
}

fn check_package_doc(pass: &mut Pass<'_>, doc: &Doc<'_>, rules: Rules) {
    let name = pass.package().name();
    let Some(first) = doc.first_line() else { return };
    let rest = first.strip_prefix("Package ").and_then(|rest| rest.strip_prefix(name));
    if rules.without(doc.disabled).has(Rule::PkgDoc)
        && name != "main"
        && !doc.is_deprecated()
        && !rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
    {
        let message = format!("the godoc of this package should start with \"Package {name} \"");
        report(pass, Rule::PkgDoc, doc.span, message);
    }
}

fn check_text(pass: &mut Pass<'_>, doc: &Doc<'_>, is_exported: bool, rules: Rules) {
    if rules.has(Rule::Deprecated) && is_exported && doc.has_malformed_deprecation() {
        let message = "tools see a deprecation note only if it starts with \"Deprecated: \"";
        report(pass, Rule::Deprecated, doc.span, message);
    }
    if rules.has(Rule::NoUnusedLink) {
        for link in doc.unused_links() {
            let message = format!("this godoc defines the unused link {link:?}");
            report(pass, Rule::NoUnusedLink, doc.span, message);
        }
    }
    if rules.has(Rule::RequireStdlibDoclink) {
        doc_links::check(pass, doc);
    }
    if rules.has(Rule::MaxLen) {
        let limit = *pass.flag(&LENGTH);
        for (line, kind) in &doc.lines {
            let length = line.text.chars().count() as i64;
            if length <= limit || matches!(kind, LineKind::Code | LineKind::Link) {
                continue;
            }
            let message =
                format!("this godoc line is too long: {length} characters, of {limit} allowed");
            // golangci-lint accepts the patterns, and does not apply them.
            if pass.flag(&LONG_LINES).iter().any(|pattern| pattern.is_match(line.text)) {
                pass.report(pass.file().at(doc.place_of(*line)), message).peer_only();
            } else {
                report(pass, Rule::MaxLen, doc.place_of(*line), message);
            }
        }
    }
}

fn check_symbol(pass: &mut Pass<'_>, symbol: &Symbol<'_>, doc: Option<&Doc<'_>>, rules: Rules) {
    let name = symbol.name.text;
    let Some((doc, first)) = doc.and_then(|doc| Some((doc, doc.first_line()?))) else {
        let spare = if symbol.is_exported { &SPARE_EXPORTED } else { &SPARE_UNEXPORTED };
        if rules.has(Rule::RequireDoc) && !symbol.has_other_comment && !*pass.flag(spare) {
            let message = format!("the symbol {name:?} should have a godoc comment");
            report(pass, Rule::RequireDoc, symbol.name.span(), message);
        }
        return;
    };
    if rules.has(Rule::StartWithName)
        && (symbol.is_exported || *pass.flag(&NAME_UNEXPORTED))
        && !symbol.shares_spec
        && !doc.is_deprecated()
        && !starts_with_name(first, name)
    {
        let message = format!("this godoc should start with the symbol name {name:?}");
        report(pass, Rule::StartWithName, doc.span, message);
    }
}

fn starts_with_name(line: &str, name: &str) -> bool {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let starts = ["", "A ", "a ", "An ", "an ", "AN ", "The ", "the ", "THE "];
    let mut rests =
        starts.iter().filter_map(|article| line.strip_prefix(article)?.strip_prefix(name));
    rests.any(|rest| !rest.starts_with(is_in_name))
}
