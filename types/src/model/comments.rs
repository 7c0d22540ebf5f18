//! Doc comments, directives, and what else a file's text says that its trees do not.

use gosift_syntax::Span;
use gosift_syntax::ast::{NodeKind, TreeNode};

use super::object::Identity;
use super::{Cx, Declaration, File, Node, Object};
use crate::decl::comments::{self, Target};
use crate::decl::file_index;
use crate::unit::Obj;

/// A comment for a tool, such as `//go:linkname a b`, `//lint:ignore U1000 why` or `//export f`.
#[derive(Clone)]
pub struct Directive<'a> {
    cx: Cx<'a>,
    inner: comments::Directive,
}

impl<'a> Directive<'a> {
    /// Its text, without the slashes.
    pub fn text(&self) -> &str {
        &self.inner.text
    }

    /// The objects that are declared on the line that it is about: its own if it follows code, the
    /// one above if a blank line sets it off from the next, and otherwise the next.
    pub fn objects(&self) -> Vec<Object<'a>> {
        let cx = self.cx;
        match &self.inner.target {
            Target::Names(names) => {
                names.iter().map(|&name| Object::global(cx, Obj::Decl(name))).collect()
            }
            Target::Inside(unit, names) => (names.iter())
                .filter_map(|&name| Node::new(cx, cx.unit(*unit), name).defined_object())
                .collect(),
        }
    }
}

impl std::fmt::Debug for Directive<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Directive({:?})", self.text())
    }
}

/// Of these, only [`doc`](Self::doc) makes an analyzer run again after every edit of the file.
impl<'a> File<'a> {
    /// Its directives, in source order.
    pub fn directives(self) -> Vec<Directive<'a>> {
        if !self.role().is_checked() {
            return Vec::new();
        }
        let directives = comments::file_directives(self.cx.db, self.id).into_owned();
        directives.into_iter().map(|inner| Directive { cx: self.cx, inner }).collect()
    }

    /// Whether a line before the package clause says `// Code generated ... DO NOT EDIT.`
    pub fn is_generated(self) -> bool {
        *comments::file_is_generated(self.cx.db, self.id)
    }

    /// The runs of two or more constant specs that stand on adjacent lines of one group.
    pub fn constant_blocks(self) -> Vec<Vec<Declaration<'a>>> {
        if !self.role().is_checked() {
            return Vec::new();
        }
        let declaration = |&id| Declaration { cx: self.cx, id };
        let layout = comments::file_layout(self.cx.db, self.id);
        layout.constant_blocks.iter().map(|block| block.iter().map(declaration).collect()).collect()
    }

    /// Whether it has a syntax error outside its declarations, which may hide some of them.
    pub fn has_stray_text(self) -> bool {
        self.role().is_checked() && comments::file_layout(self.cx.db, self.id).has_stray_text
    }

    /// The text of the doc comment of its package clause, without markers and directives.
    pub fn doc(self) -> Option<String> {
        comments::doc_at_end(self.text(), Span::new(0, self.package_clause()?.start()))
    }
}

impl Object<'_> {
    /// The text of the doc comment of a package-level object, method or field, and then that of
    /// its group, without markers and directives. It costs what [`File::text`] does, so ask in the
    /// derivation of a fact.
    pub fn docs(self) -> Vec<String> {
        let Some(declaration) = self.declaration() else { return Vec::new() };
        let file = declaration.file();
        let index = file_index(file.cx.db, file.id);
        let Some((entry, _)) = index.find(declaration.id) else { return Vec::new() };
        match self.identity() {
            Identity::Decl(_) => comments::piece_docs(index, file.text(), entry.piece as usize),
            Identity::Member(_) => Vec::from_iter(self.definition().and_then(|name| {
                let field = name.ancestors().find(|node| node.kind() == NodeKind::Field)?;
                let owner = field.parent()?;
                let above = owner.child_nodes().take_while(|&other| other != field).last();
                let start = above.map_or_else(|| owner.span().start(), |above| above.span().end());
                comments::doc_at_end(file.text(), Span::new(start, field.span().start()))
            })),
            _ => Vec::new(),
        }
    }
}
