//! References, implementations and calls, with their positions.
//!
//! The index tells which declarations to look at, and only those are checked.

mod calls;
mod references;
mod related;

use std::path::Path;

use gosift_types::internal::{self, Cx, Db, FileId};
use gosift_types::{File, Node, Object};

use super::Snapshot;
use crate::index::Program;
use crate::run::{Database, Placer};
use crate::workspace::Workspace;
use crate::{Cancelled, Range};
pub use calls::CallSites;
pub use references::Reference;

/// One question about the name at a position.
struct Search<'a> {
    db: &'a Database,
    workspace: &'a Workspace,
    placer: Placer<'a>,
    /// It sees what the asker's file sees.
    cx: &'a Cx<'a>,
}

impl Snapshot {
    /// Shows `look` the identifier that covers the byte at `offset`, or else ends there.
    fn search<R: Send>(
        &self,
        path: &Path,
        offset: usize,
        look: impl for<'a> FnOnce(&mut Search<'a>, Node<'a>) -> Option<R> + Send,
    ) -> Result<Option<R>, Cancelled> {
        let (workspace, file) = (&*self.workspace, self.file_id(path));
        self.on_worker(|db| {
            let file: FileId = file.filter(|file| file.role(db.store()).is_checked())?;
            let cx = Cx::new(db, file);
            let name = name_at(internal::file(&cx, file), offset)?;
            look(&mut Search { db, workspace, placer: Placer::new(db, workspace), cx: &cx }, name)
        })
    }

    /// Like [`search`](Self::search), with the index, which is made only if there is a name.
    fn search_program<R: Send + Default>(
        &self,
        path: &Path,
        offset: usize,
        look: impl for<'a> FnOnce(&mut Search<'a>, &'a Program, Object<'a>) -> Option<R> + Send,
    ) -> Result<R, Cancelled> {
        if self.search(path, offset, |_, name| object_of(name).map(drop))?.is_none() {
            return Ok(R::default());
        }
        let (program, workspace, file) = (self.program()?, &*self.workspace, self.file_id(path));
        let found = self.on_worker(|db| {
            let cx = Cx::new(db, file?);
            let object = object_of(name_at(internal::file(&cx, file?), offset)?)?;
            let placer = Placer::new(db, workspace);
            look(&mut Search { db, workspace, placer, cx: &cx }, &program, object)
        });
        Ok(found?.unwrap_or_default())
    }
}

impl Search<'_> {
    fn range(&mut self, at: impl Into<gosift_types::Location>) -> Range {
        self.placer.resolver.range(internal::place(at.into()))
    }
}

fn name_at(file: File<'_>, offset: usize) -> Option<Node<'_>> {
    let mut nodes =
        [Some(offset), offset.checked_sub(1)].into_iter().filter_map(|at| file.node_at(at?));
    nodes.find(|node| node.identifier().is_some())
}

/// The name of an embedded field means the field.
fn object_of(name: Node<'_>) -> Option<Object<'_>> {
    name.defined_object().or(name.used_object())
}
