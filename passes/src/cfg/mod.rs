//! The control-flow graph of a function, and the fact that a function never returns.
//!
//! An analyzer that [requires](Analyzer::requires) [`analyzer`] gets the graph of a `FuncDecl` or
//! `FuncLit` from `pass.result::<Cfg>(function)`.
//!
//! The graph comes from the function alone. Whether a call such as `log.Fatal()` comes back costs
//! a type check of the callee, so that is a separate question, [`Block::completes`], to be asked
//! only of the blocks that matter.

mod build;
mod returns;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::fmt;
use std::ops::Index;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

pub use returns::never_returns;
pub(crate) use returns::{is_known_exit, may_never_return, never_returns_in_any_build};

/// Provides [`Cfg`] and the fact behind [`never_returns`]. It reports nothing.
pub fn analyzer() -> Analyzer {
    Analyzer::new("cfg", "Builds control-flow graphs, and finds the functions that never return.")
        .provides::<Cfg>()
        .derives(returns::may_have_body, returns::derive)
}

/// The statements of a function, in blocks that run from top to bottom.
///
/// Conditions are neither evaluated nor split at `&&` and `||`, and a function literal is an
/// expression like any other. Blocks that nothing leads to are kept. It prints as a listing.
#[derive(Debug)]
pub struct Cfg<'a> {
    blocks: Vec<Block<'a>>,
    positions: OnceCell<FxHashMap<Node<'a>, (BlockId, usize)>>,
}

/// Names a block of one [`Cfg`], which it indexes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(usize);

/// Nodes that run one after the other.
#[derive(Debug)]
pub struct Block<'a> {
    nodes: Vec<Node<'a>>,
    exit: Exit<'a>,
}

/// Where control goes at the end of a [`Block`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit<'a> {
    /// To another block.
    Jump(BlockId),
    /// To the first block if a condition holds, a case is chosen or a range has another element,
    /// and otherwise to the second.
    Branch(BlockId, BlockId),
    /// Out of the function by this statement, which is also the block's last node.
    Return(ReturnStmt<'a>),
    /// Out of the function at its closing brace.
    End,
    /// Nowhere: it calls `panic`, or waits in a `select` for one of the other cases.
    Stop,
}

impl Shared for Cfg<'static> {
    type Output<'a> = Cfg<'a>;

    fn compute<'a>(pass: &mut Pass<'a>, function: Node<'a>) -> Cfg<'a> {
        if !matches!(function.kind(), NodeKind::FuncDecl | NodeKind::FuncLit) {
            pass.fail(format!("a {:?} has no control-flow graph", function.kind()));
        }
        Cfg::of(function)
    }
}

impl<'a> Cfg<'a> {
    fn of(function: Node<'a>) -> Self {
        let body = function.child(Role::Body).and_then(|body| body.cast());
        Self { blocks: build::blocks(body), positions: OnceCell::new() }
    }

    /// The block that runs first. It is empty in a function without a body.
    pub fn entry(&self) -> BlockId {
        BlockId(0)
    }

    /// All blocks, in the order of their [indices](BlockId::index).
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (BlockId, &Block<'a>)> {
        self.blocks.iter().enumerate().map(|(index, block)| (BlockId(index), block))
    }

    /// The block that has `node` among its [nodes](Block::nodes), and its index there.
    pub fn position(&self, node: Node<'a>) -> Option<(BlockId, usize)> {
        let positions = self.positions.get_or_init(|| {
            let of_blocks = self.blocks().flat_map(|(id, block)| {
                block.nodes.iter().enumerate().map(move |(index, &node)| (node, (id, index)))
            });
            of_blocks.collect()
        });
        positions.get(&node).copied()
    }
}

impl<'a> Index<BlockId> for Cfg<'a> {
    type Output = Block<'a>;

    fn index(&self, id: BlockId) -> &Block<'a> {
        &self.blocks[id.0]
    }
}

impl BlockId {
    /// A number below the count of blocks, for indexing a table.
    pub fn index(self) -> usize {
        self.0
    }
}

impl<'a> Block<'a> {
    /// Its simple statements and `VarSpec`s, and the expressions that compound statements evaluate.
    pub fn nodes(&self) -> &[Node<'a>] {
        &self.nodes
    }

    /// Where control goes if the block [completes](Self::completes).
    pub fn exit(&self) -> Exit<'a> {
        self.exit
    }

    /// The blocks that its exit leads to.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        let targets = match self.exit {
            Exit::Jump(next) => [Some(next), None],
            Exit::Branch(then, otherwise) => [Some(then), Some(otherwise)],
            Exit::Return(_) | Exit::End | Exit::Stop => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// Whether control can get to its exit, past all the calls that are statements of it.
    pub fn completes(&self, pass: &Pass<'a>) -> bool {
        !self.nodes.iter().filter_map(|&node| call_of(node)).any(|call| never_returns(pass, call))
    }
}

/// The call that makes up a statement.
pub fn call_of(statement: Node<'_>) -> Option<CallExpr<'_>> {
    statement.cast::<ExprStmt>()?.expr().unparen().cast()
}

fn is_panic(call: CallExpr<'_>) -> bool {
    call.fun().unparen().builtin() == Some(Builtin::Panic)
}

impl fmt::Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

impl fmt::Display for Cfg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, block) in self.blocks() {
            write!(f, "{id}: ")?;
            for node in &block.nodes {
                let text = node.source_text();
                let mut lines = text.lines();
                let first = lines.next().unwrap_or_default();
                write!(f, "{first}{}; ", if lines.next().is_some() { " …" } else { "" })?;
            }
            match block.exit {
                Exit::Jump(next) => writeln!(f, "-> {next}"),
                Exit::Branch(then, otherwise) => writeln!(f, "-> {then} or {otherwise}"),
                Exit::Return(_) => writeln!(f, "-> caller"),
                Exit::End => writeln!(f, "-> end"),
                Exit::Stop => writeln!(f, "-> stop"),
            }?;
        }
        Ok(())
    }
}
