#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;
use gosift_engine::syntax::SyntaxNode;
use gosift_linter_kit::check;

use crate::shared::comments::{comment_groups, comment_text, is_line};
use crate::shared::groups;
use crate::shared::source::span_of;

const MARKER: &str = "Deprecated: ";

pub(super) fn analyzer() -> Analyzer {
    check("deprecatedComment", include_str!("doc.md"))
        .in_group(groups::DEFAULT)
        .in_group("style")
        .on_file(run)
}

fn run<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    let text = file.text();
    // Every spelling that is reported has one of these.
    let lower = text.to_ascii_lowercase();
    let has = |part: &str| memchr::memmem::find(&lower, part.as_bytes()).is_some();
    if !has("deprec") && !has("ted:") {
        return;
    }
    for group in comment_groups(file) {
        if let Some(start) = group.documents
            && let Some((comment, problem)) = first_problem(text, &group.comments)
            && starts_declaration(file, start)
        {
            pass.report(file.at(comment), problem);
        }
    }
}

fn first_problem(text: &[u8], comments: &[Span]) -> Option<(Span, String)> {
    let mut starts_paragraph = true;
    for &comment in comments.iter().filter(|&&comment| is_line(text, comment)) {
        let whole = comment_text(text, comment);
        let line = whole[2..].trim();
        if line.starts_with(MARKER) {
            if !starts_paragraph {
                return Some((
                    comment,
                    format!("a `{MARKER}` notice must start a paragraph of its own"),
                ));
            }
        } else if let Some(start) = malformed_start(line) {
            return Some((
                comment,
                format!("a notice of deprecation must start with `{MARKER}`, not `{start}`"),
            ));
        }
        starts_paragraph = line.is_empty();
    }
    None
}

/// The words with which a line tries to say that something is deprecated.
fn malformed_start(line: &str) -> Option<&str> {
    const WORDINGS: &str = "deprecated: |deprecated. use|deprecated! use|deprecated use|deprecated in|\
        note: deprecated|this function is deprecated|this type is deprecated|[[deprecated]]";
    const TYPOS: &str = "dprecated: |derecated: |depecated: |deprcated: |depreated: |deprected: |\
        deprecaed: |deprecatd: |deprecate: |derpecated: |depreacted: ";
    if line.starts_with("Deprecated, ") {
        return Some("Deprecated, ");
    }
    if line.len() < MARKER.len() || !line.starts_with(['d', 'D', 'n', 'N', 't', 'T', '[']) {
        return None;
    }
    let mut starts = WORDINGS.split('|').chain(TYPOS.split('|'));
    starts.find_map(|start| line.get(..start.len()).filter(|own| own.eq_ignore_ascii_case(start)))
}

/// Whether a package-level declaration or spec starts here, or a member of a package-level type.
fn starts_declaration(file: File<'_>, start: usize) -> bool {
    let around = Vec::from_iter(file.syntax().nodes_around(Span::new(start, start + 1)));
    let kind = |node: &SyntaxNode| TreeNode::kind(node);
    let Some(outermost) = around
        .iter()
        .rposition(|it| span_of(it).start() == start && kind(it) != NodeKind::SourceFile)
    else {
        return false;
    };
    use NodeKind::{Field, FuncDecl, GenDecl, InterfaceType, StructType, TypeSpec};
    // The kinds from that node up to the file.
    matches!(
        Vec::from_iter(around[outermost..].iter().map(kind))[..],
        [GenDecl | FuncDecl, _]
            | [_, GenDecl, _]
            | [Field, StructType | InterfaceType, .., TypeSpec, _, _]
    )
}
