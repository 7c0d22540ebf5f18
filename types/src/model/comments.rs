//! Doc comments, directives, and what else a file's text says that its trees do not.

use super::object::Identity;
use super::{Cx, Declaration, File, Node, Object};
use crate::decl::comments::{self, Target};
use crate::unit::Obj;

/// A comment for a tool, such as `//go:linkname a b`, `//lint:ignore U1000 why` or `//export f`.
#[derive(Clone)]
pub struct Pragma<'a> {
    cx: Cx<'a>,
    inner: comments::Directive,
}

impl<'a> Pragma<'a> {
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

impl std::fmt::Debug for Pragma<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Pragma({:?})", self.text())
    }
}

/// Unlike [`text`](Self::text), these make an analyzer run again only when their answer changes.
impl<'a> File<'a> {
    /// Its comments for tools, in source order.
    pub fn pragmas(self) -> Vec<Pragma<'a>> {
        if !self.role().is_checked() {
            return Vec::new();
        }
        let directives = comments::file_directives(self.cx.db, self.id).into_owned();
        directives.into_iter().map(|inner| Pragma { cx: self.cx, inner }).collect()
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
        comments::file_doc(self.cx.db, self.id).into_owned()
    }
}

impl Object<'_> {
    /// The text of the doc comment of a package-level object, method or field, and then that of
    /// its group, without markers and directives. About another package, ask in a fact's derivation.
    pub fn docs(self) -> Vec<String> {
        let Some(db) = self.package().map(|package| package.cx.db) else { return Vec::new() };
        match self.identity() {
            Identity::Decl(decl) => comments::declaration_docs(db, decl).into_owned(),
            Identity::Member(site) => Vec::from_iter(comments::member_doc(db, site)),
            _ => Vec::new(),
        }
    }
}
