//! Places in the source that findings and fixes can point at.

use super::{Comment, Node};
use crate::error::{Part, Place};
use crate::{Decoder, Encoder, Storable};

/// A range of source text. One that comes from a node or object moves with it when the text
/// around it is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location(pub(super) Place);

impl Storable for Location {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.0);
    }

    fn decode(input: &mut Decoder<'_>) -> Option<Self> {
        input.take().map(Self)
    }
}

impl From<Node<'_>> for Location {
    fn from(node: Node<'_>) -> Self {
        node.part(Part::Whole)
    }
}

impl From<Comment<'_>> for Location {
    fn from(comment: Comment<'_>) -> Self {
        comment.file().at(comment.span())
    }
}

macro_rules! from_views {
    ($($view:ident $_method:ident,)*) => {$(
        impl From<gosift_syntax::ast::$view<Node<'_>>> for Location {
            fn from(view: gosift_syntax::ast::$view<Node<'_>>) -> Self {
                view.node().into()
            }
        }
    )*};
}

gosift_syntax::for_each_node!(from_views);
