//! What a file's comments and layout say about its declarations, without a position.
//!
//! Only the stretches of text that may hold a directive are made into tokens.

use gosift_syntax::ast::{NodeKind, TreeNode};
use gosift_syntax::internal::{Bodies, FlatNode, NodeId, Piece, PieceKind, parse_piece};
use gosift_syntax::{Span, TokenKind, tokens};
use memchr::{memchr, memchr_iter, memmem, memrchr};
use rustc_hash::FxHashMap;

use super::file::FileIndex;
use super::{DeclId, DeclKey, declaration_text, file_index};
use crate::db::{Db, FileId, FileInput};
use crate::locate::member_name;
use crate::reads::{Question, firewall};
use crate::ty::Site;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Directive {
    /// Without the slashes.
    pub(crate) text: Box<str>,
    pub(crate) target: Target,
}

/// What is on the line that a directive is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Names(Vec<DeclId>),
    /// Identifiers inside a unit.
    Inside(DeclId, Vec<NodeId>),
}

firewall!(
    /// Changes when a directive does, or what it stands at.
    #[query(key = FileInput, within = Question::Pragmas(file))]
    pub(crate) fn file_directives(db: &dyn Db, file: FileId) -> Vec<Directive> {
        let (index, text) = (file_index(db, file), file.text(db));
        let pieces = &index.outline.pieces;
        let (mut directives, mut done) = (Vec::new(), 0);
        for at in memmem::find_iter(text, "//") {
            if at < done || !is_directive(&text[at..]) {
                continue;
            }
            let next = pieces.partition_point(|piece| piece.span.end() <= at);
            let piece = pieces.get(next).filter(|piece| piece.span.start() <= at);
            done = piece.map_or(gap_before(pieces, next, text).end(), |piece| piece.span.end());
            match (piece, index.unit_of_piece(next as u32)) {
                (Some(piece), Some(unit)) => inside(db, text, piece, unit, &mut directives),
                (Some(_), None) => {}
                (None, _) => between(index, text, next, &mut directives),
            }
        }
        directives
    }
);

/// The directives in front of the piece with the index `next`.
fn between(index: &FileIndex, text: &[u8], next: usize, directives: &mut Vec<Directive>) {
    let pieces = &index.outline.pieces;
    let gap = gap_before(pieces, next, text);
    for (comment, anchor) in anchored(text, gap) {
        let piece = match anchor {
            Anchor::After(end) => next.checked_sub(1).filter(|_| end == gap.start()),
            Anchor::Before(start) => Some(next).filter(|_| lines(text, start, gap.end()) == 0),
        };
        let unit = piece.and_then(|piece| index.unit_of_piece(piece as u32));
        let names =
            unit.into_iter().flat_map(|unit| [unit].into_iter().chain(index.names_after(unit)));
        directives.push(directive(text, comment, Target::Names(names.collect())));
    }
}

fn inside(db: &dyn Db, text: &[u8], piece: &Piece, unit: DeclId, directives: &mut Vec<Directive>) {
    let text = &text[piece.span.range()];
    let comments = anchored(text, Span::new(0, text.len()));
    if comments.is_empty() {
        return;
    }
    let parsed = parse_piece(piece.kind, text, Bodies::Parse, &db.store().names);
    let (mut starts_by_end, mut names) = (FxHashMap::default(), Vec::new());
    for (node, span) in parsed.tree.root().subtree().zip(&parsed.spans) {
        starts_by_end.entry(span.end()).or_insert(span.start());
        names.extend((node.kind() == NodeKind::Ident).then_some((span.start(), node.id())));
    }
    for (comment, anchor) in comments {
        let at = match anchor {
            Anchor::After(end) => starts_by_end.get(&end).copied().unwrap_or(end),
            Anchor::Before(start) => start,
        };
        let start = memrchr(b'\n', &text[..at]).unwrap_or(0);
        let end = memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length);
        let on_line = names[names.partition_point(|name| name.0 < start)..].iter();
        let on_line = on_line.take_while(|name| name.0 < end).map(|name| name.1);
        directives.push(directive(text, comment, Target::Inside(unit, on_line.collect())));
    }
}

fn directive(text: &[u8], comment: Span, target: Target) -> Directive {
    Directive {
        text: String::from_utf8_lossy(&text[comment.range()][2..]).trim_end().into(),
        target,
    }
}

/// Whether text starts as `//tool:name` and `//export ` do.
fn is_directive(text: &[u8]) -> bool {
    let Some(text) = text.strip_prefix(b"//") else { return false };
    let is_plain = |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit();
    match text.split_at(text.iter().take_while(|byte| is_plain(byte)).count()) {
        (b"export" | b"extern" | b"line", [b' ', ..]) => true,
        ([_, ..], [b':', next, ..]) => is_plain(next),
        _ => false,
    }
}

/// The code that a comment is about: what ends at an offset, or what starts at one.
#[derive(Clone, Copy)]
enum Anchor {
    After(usize),
    Before(usize),
}

/// Comments with neither code nor a blank line between them.
struct Group {
    comments: Vec<Span>,
    /// The end of the code before it, and whether that opens a bracket.
    after: Option<(usize, bool)>,
    /// The start of the code behind it.
    before: usize,
}

impl Group {
    fn span(&self) -> Span {
        let (first, last) = (self.comments.first(), self.comments.last());
        Span::new(first.map_or(0, |it| it.start()), last.map_or(0, |it| it.end()))
    }

    fn trails_code(&self, text: &[u8]) -> bool {
        self.after.is_some_and(|(end, _)| lines(text, end, self.span().start()) == 0)
    }
}

/// The groups in a stretch of text that has code before it, unless it is the first.
fn groups(text: &[u8], stretch: Span) -> Vec<Group> {
    let (mut groups, mut placed) = (Vec::<Group>::new(), 0);
    let mut after = (stretch.start() > 0).then_some((stretch.start(), false));
    for token in tokens(&text[stretch.range()]) {
        let span = token.span().shifted(stretch.start());
        match token.kind() {
            TokenKind::Comment => match groups[placed..].last_mut() {
                Some(open)
                    if lines(text, open.span().end(), span.start())
                        <= usize::from(!open.trails_code(text)) =>
                {
                    open.comments.push(span);
                }
                _ => groups.push(Group { comments: vec![span], after, before: stretch.end() }),
            },
            _ if text[span.range()].trim_ascii().is_empty() => {}
            kind => {
                groups[placed..].iter_mut().for_each(|group| group.before = span.start());
                placed = groups.len();
                after = Some((span.end(), matches!(kind, TokenKind::LBrace | TokenKind::LParen)));
            }
        }
    }
    groups
}

/// A comment is about the code on its line, or about the line above if a blank one follows it, and
/// otherwise about the code below.
fn anchored(text: &[u8], stretch: Span) -> Vec<(Span, Anchor)> {
    let mut found = Vec::new();
    for group in groups(text, stretch) {
        let is_set_off = lines(text, group.span().end(), group.before) > 1;
        let anchor = match group.after {
            Some((end, false))
                if lines(text, end, group.span().start()) <= usize::from(is_set_off) =>
            {
                Anchor::After(end)
            }
            _ => Anchor::Before(group.before),
        };
        let directives = group.comments.iter().filter(|span| is_directive(&text[span.range()]));
        found.extend(directives.map(|&span| (span, anchor)));
    }
    found
}

/// The line ends between two offsets, counting no further than 2.
fn lines(text: &[u8], start: usize, end: usize) -> usize {
    memchr_iter(b'\n', text.get(start..end).unwrap_or_default()).take(2).count()
}

fn gap_before(pieces: &[Piece], index: usize, text: &[u8]) -> Span {
    let start = index.checked_sub(1).map_or(0, |previous| pieces[previous].span.end());
    Span::new(start, pieces.get(index).map_or(text.len(), |piece| piece.span.start()).max(start))
}

firewall!(
    /// The doc comment of a declaration, then that of its group. Changes when they do.
    #[query(key = DeclKey, within = Question::Docs(decl))]
    pub(crate) fn declaration_docs(db: &dyn Db, decl: DeclId) -> Vec<String> {
        let file = decl.file(db.store());
        let (index, text) = (file_index(db, file), file.text(db));
        let Some((entry, _)) = index.find(decl) else { return Vec::new() };
        let (pieces, own) = (&index.outline.pieces, entry.piece as usize);
        let mut docs = Vec::from_iter(doc_at_end(text, gap_before(pieces, own, text)));
        if let Some(keyword) = index.outline.keyword_of(&pieces[own]) {
            let first = pieces.partition_point(|piece| piece.span.start() < keyword);
            let start = gap_before(pieces, first, text).start().min(keyword);
            docs.extend(doc_at_end(text, Span::new(start, keyword)));
        }
        docs
    }
);

firewall!(
    /// Changes when the doc comment of the package clause does.
    #[query(key = FileInput, within = Question::FileDoc(file))]
    pub(crate) fn file_doc(db: &dyn Db, file: FileId) -> Option<String> {
        let first = file_index(db, file).outline.pieces.first();
        let clause = first.filter(|piece| piece.kind == PieceKind::Package)?;
        doc_at_end(file.text(db), Span::new(0, clause.span.start()))
    }
);

/// The doc comment of a field or of an interface's method. It reads its own unit's text alone.
pub(crate) fn member_doc(db: &dyn Db, site: Site) -> Option<String> {
    let source = declaration_text(db, site.unit.unit(db));
    let parsed = parse_piece(source.kind, &source.text, Bodies::Parse, &db.store().names);
    let span = |node: FlatNode<'_>| parsed.spans[node.id().index()];
    let name = member_name(&parsed.tree, site.ordinal)?;
    let mut ancestors = std::iter::successors(name.parent(), TreeNode::parent);
    let field = ancestors.find(|node| node.kind() == NodeKind::Field)?;
    let owner = field.parent()?;
    let above = owner.child_nodes().take_while(|other| other.id() != field.id()).last();
    let start = above.map_or(span(owner).start(), |above| span(above).end());
    doc_at_end(&source.text, Span::new(start, span(field).start()))
}

/// The text of the comments on the lines right above the end of `stretch`, without their markers
/// and directives.
fn doc_at_end(text: &[u8], stretch: Span) -> Option<String> {
    let group = groups(text, stretch).pop().filter(|group| {
        group.before == stretch.end()
            && lines(text, group.span().end(), stretch.end()) == 1
            && !group.trails_code(text)
    })?;
    let mut doc = String::new();
    for comment in group.comments.iter().map(|span| &text[span.range()]) {
        let content = match comment.strip_prefix(b"//") {
            _ if is_directive(comment) => continue,
            Some(line) => line.strip_prefix(b" ").unwrap_or(line),
            None => comment[2..].strip_suffix(b"*/").unwrap_or_default(),
        };
        for line in String::from_utf8_lossy(content).split('\n') {
            doc.extend([line.trim_end(), "\n"]);
        }
    }
    Some(doc.trim_matches('\n').to_owned())
}

#[derive(Clone, PartialEq)]
pub(crate) struct Layout {
    pub(crate) constant_blocks: Vec<Vec<DeclId>>,
    pub(crate) has_stray_text: bool,
}

firewall!(
    /// Changes when the blocks of constants do, or an error between declarations comes or goes.
    #[query(key = FileInput, within = Question::Layout(file))]
    pub(crate) fn file_layout(db: &dyn Db, file: FileId) -> Layout {
        let (index, text) = (file_index(db, file), file.text(db));
        let pieces = &index.outline.pieces;
        let adjoins = |above: &Piece, below: &Piece| {
            below.kind == PieceKind::Const
                && below.iota > 0
                && lines(text, above.span.end(), below.span.start()) < 2
        };
        let (mut constant_blocks, mut start) = (Vec::new(), 0);
        for block in pieces.chunk_by(adjoins) {
            let end = start + block.len() as u32;
            if block.len() > 1 {
                constant_blocks
                    .push((start..end).filter_map(|piece| index.unit_of_piece(piece)).collect());
            }
            start = end;
        }
        let has_junk = pieces.iter().any(|piece| piece.kind == PieceKind::Junk);
        Layout { constant_blocks, has_stray_text: has_junk || !index.outline.errors.is_empty() }
    }
);

firewall!(
    /// Changes when the mark of generated code comes or goes.
    #[query(key = FileInput, within = Question::Generated(file))]
    pub(crate) fn file_is_generated(db: &dyn Db, file: FileId) -> bool {
        let text = file.text(db);
        let header = tokens(text)
            .take_while(|token| matches!(token.kind(), TokenKind::Comment | TokenKind::Whitespace));
        let mut lines =
            header.flat_map(|token| text[token.span().range()].split(|&byte| byte == b'\n'));
        lines.any(|line| {
            line.starts_with(b"// Code generated ")
                && line.strip_suffix(b"\r").unwrap_or(line).ends_with(b" DO NOT EDIT.")
        })
    }
);
