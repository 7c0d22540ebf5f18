//! The listing of a function. It is for people, and its form may change.

use std::fmt::{self, Display, Formatter};

use gosift_engine::prelude::*;

use super::{Block, Function, Value, Values};

impl Display for Function<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for block in self.blocks() {
            write!(f, "{block}:")?;
            write_edges(f, "<-", block.predecessors())?;
            for value in block.values() {
                match value.ty().kind() {
                    TypeKind::Tuple(parts) if parts.is_empty() && value.users().is_empty() => {
                        write!(f, "\n  {}", value.op())?;
                    }
                    _ => write!(f, "\n  {value} = {} : {}", value.op(), value.ty())?,
                }
            }
            write_edges(f, "->", block.successors())?;
            writeln!(f)?;
        }
        Ok(())
    }
}

fn write_edges(
    f: &mut Formatter<'_>,
    arrow: &str,
    mut blocks: impl ExactSizeIterator<Item: Display>,
) -> fmt::Result {
    if blocks.len() > 0 {
        write!(f, " {arrow}")?;
    }
    blocks.try_for_each(|block| write!(f, " {block}"))
}

impl Display for Block<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.index())
    }
}

impl Display for Value<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.index())
    }
}

impl Display for Values<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

macro_rules! debug_as_display {
    ($($ty:ty),*) => {$(
        impl fmt::Debug for $ty {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_display!(Function<'_>, Block<'_, '_>, Value<'_, '_>, Values<'_, '_>);
