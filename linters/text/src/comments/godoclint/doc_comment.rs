//! The structure of a doc comment, as <https://go.dev/doc/comment> has it.

use gosift_engine::FlagValue;
use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::rules::{Rule, Rules};
use crate::shared::comments::{Group, Nesting};
use crate::shared::lines::Line;

const DEPRECATED: &str = "Deprecated: ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    Blank,
    ParagraphStart,
    Paragraph,
    List,
    Code,
    /// The definition of a link: `[text]: url`.
    Link,
}

pub(super) struct Doc<'a> {
    pub(super) span: Span,
    pub(super) lines: Vec<(Line<'a>, LineKind)>,
    /// The rules that its own directives switch off.
    pub(super) disabled: Rules,
    /// The start of its first `/* */` comment.
    block: Option<usize>,
}

impl<'a> Doc<'a> {
    pub(super) fn of(group: &Group<'a>) -> Self {
        use LineKind::*;
        let prose = group.prose();
        let indent_of = |line: &Line<'_>| line.text.len() - line.text.trim_start().len();
        let margin = prose.iter().filter(|line| !line.text.is_empty()).map(indent_of).min();
        let (mut previous, mut block) = (Blank, Blank);
        let mut lines = Vec::new();
        for line in prose {
            let text = line.text.trim_start();
            let is_indented = Some(indent_of(&line)) > margin;
            let kind = match (previous, block) {
                _ if text.is_empty() => Blank,
                (_, List | Code) if is_indented => block,
                _ if is_indented => {
                    if is_list_item(text) {
                        List
                    } else {
                        Code
                    }
                }
                (ParagraphStart | Paragraph, _) => Paragraph,
                _ if defined_link(text).is_some() => Link,
                _ => ParagraphStart,
            };
            previous = kind;
            if kind != Blank {
                block = kind;
            }
            lines.push((line, kind));
        }
        let block = group.comments.iter().find(|it| it.is_block()).map(|it| it.start);
        Self { span: group.span(), lines, disabled: disabled_by(group), block }
    }

    pub(super) fn first_line(&self) -> Option<&'a str> {
        Some(self.lines.first()?.0.text)
    }

    /// Where a line is reported: from its `// `, or at the whole comment if it has none.
    pub(super) fn place_of(&self, line: Line<'_>) -> Span {
        if self.block.is_some_and(|start| start < line.start) {
            return self.span;
        }
        let start = line.start.saturating_sub("// ".len()).max(self.span.start());
        Span::new(start, line.span().end())
    }

    fn texts(&self, kind: LineKind) -> impl Iterator<Item = &'a str> {
        self.lines.iter().filter(move |it| it.1 == kind).map(|(line, _)| line.text.trim_start())
    }

    /// The lines of its paragraphs and lists, in which links work.
    pub(super) fn running_text(&self) -> impl Iterator<Item = Line<'a>> {
        use LineKind::*;
        let lines = self.lines.iter().enumerate().filter(|&(index, (_, kind))| match kind {
            ParagraphStart => !self.is_heading(index),
            Paragraph | List => true,
            Blank | Code | Link => false,
        });
        lines.map(|(_, (line, _))| *line)
    }

    /// Whether the paragraph that starts at this line is a heading.
    fn is_heading(&self, index: usize) -> bool {
        use LineKind::*;
        let text = self.lines[index].0.text.trim_start();
        let kind_at = |index: usize| self.lines.get(index).map(|(_, kind)| *kind);
        let is_between_paragraphs = index > 0
            && [index - 1, index + 1, index + 2].map(kind_at)
                == [Some(Blank), Some(Blank), Some(ParagraphStart)];
        match text.starts_with("# ") {
            true => kind_at(index + 1) != Some(Paragraph),
            false => is_between_paragraphs && is_title(text),
        }
    }

    pub(super) fn is_deprecated(&self) -> bool {
        self.texts(LineKind::ParagraphStart).any(|line| line.starts_with(DEPRECATED))
    }

    pub(super) fn has_malformed_deprecation(&self) -> bool {
        let word = DEPRECATED.trim_end();
        self.texts(LineKind::ParagraphStart).any(|line| {
            line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
                && !line.starts_with(DEPRECATED)
        })
    }

    pub(super) fn unused_links(&self) -> Vec<&'a str> {
        let uses_links =
            |it: &&(Line<'_>, LineKind)| !matches!(it.1, LineKind::Link | LineKind::Code);
        // The text of a link may be broken over lines.
        let lines = self.lines.iter().filter(uses_links).map(|(line, _)| line.text.trim_start());
        let text = Vec::from_iter(lines).join(" ");
        let used = FxHashSet::from_iter(
            text.split('[').skip(1).filter_map(|it| Some(it.split_once(']')?.0)),
        );
        self.texts(LineKind::Link)
            .filter_map(defined_link)
            .filter(|it| !used.contains(it))
            .collect()
    }
}

/// Whether a line could be a heading of the older kind, which has no `#`.
fn is_title(line: &str) -> bool {
    line.starts_with(char::is_uppercase)
        && line.ends_with(char::is_alphanumeric)
        && !line.contains(". ")
        && line.chars().all(|it| !it.is_ascii_punctuation() || "(),-.'".contains(it))
}

fn is_list_item(line: &str) -> bool {
    let after_number = line.trim_start_matches(|it: char| it.is_ascii_digit());
    let rest = match after_number.len() < line.len() {
        true => after_number.strip_prefix(['.', ')']),
        false => line.strip_prefix(['-', '*', '+', '•']),
    };
    rest.is_some_and(|rest| rest.starts_with([' ', '\t']))
}

fn defined_link(line: &str) -> Option<&str> {
    let (text, url) = line.strip_prefix('[')?.split_once("]:")?;
    (url.starts_with([' ', '\t']) && url.contains("://")).then_some(text)
}

fn disabled_by(group: &Group<'_>) -> Rules {
    let lists = group.comments.iter().filter_map(|it| it.text.strip_prefix("//godoclint:disable"));
    let rules = |list: &str| match list.trim() {
        "" => Rules::all(),
        list => Rules::of(list.split_whitespace().filter_map(|name| Rule::parse(name).ok())),
    };
    lists.map(rules).fold(Rules::default(), Rules::with)
}

/// The rules that directives switch off which stand alone at package level.
pub(super) fn disabled_in_file(groups: &[Group<'_>]) -> Rules {
    let free = groups
        .iter()
        .filter(|it| it.nesting == Nesting::None && it.documents.is_none() && !it.follows_code);
    free.map(disabled_by).fold(Rules::default(), Rules::with)
}
