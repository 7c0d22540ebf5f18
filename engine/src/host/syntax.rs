//! The lossless tree, for embedders.

use std::path::Path;

use gosift_syntax::SyntaxTree;

use crate::load::is_go_file;
use crate::{Cancelled, Snapshot};

impl Snapshot {
    /// The lossless tree of a Go file, if it is loaded. Nothing is type-checked for it, and after
    /// an edit only the edited declarations are parsed. The tree may outlive the snapshot.
    ///
    /// Within [`inspect`](Self::inspect), [`File::node_of`](crate::types::File::node_of) gives the
    /// checked node for one of its nodes.
    pub fn syntax_tree(&self, path: impl AsRef<Path>) -> Result<Option<SyntaxTree>, Cancelled> {
        let is_go = is_go_file(&path);
        Ok(self.inspect(path, |file| is_go.then(|| file.syntax()))?.flatten())
    }
}
