//! Static single assignment form, built for one function at a time when an analyzer asks.
//!
//! A [`Function`] is a graph of [`Block`]s. Each instruction is also the [`Value`] that it
//! computes, and its [`Op`] says how. `docs/ssa.md` tells what each Go construct becomes.
//!
//! ```
//! use gosift_engine::prelude::*;
//! use gosift_passes::ssa::{self, Const, Function, Op};
//!
//! fn run<'a>(pass: &mut Pass<'a>, node: Node<'a>) {
//!     for value in pass.result::<Function>(node).values() {
//!         if let Op::Binary { operator: TokenKind::Quo, right, .. } = value.op()
//!             && right.constant() == Some(Const::Int(0))
//!         {
//!             pass.report(value.node(), "this divides by zero");
//!         }
//!     }
//! }
//!
//! let analyzer = Analyzer::new("divzero", "Reports division by a variable that holds zero.")
//!     .requires(ssa::analyzer)
//!     .on_nodes(ssa::FUNCTIONS, run);
//! gosift_engine::testing::check(analyzer, "package p\nfunc f(a int) int { b := 0; return a / b } // want `zero`");
//! ```

mod build;
mod constant;
mod dominators;
mod dump;
mod flow;
mod ir;
mod op;
mod shapes;
#[cfg(test)]
mod tests;
mod verify;

use gosift_engine::prelude::*;

pub use constant::Const;
pub use ir::{Block, Function, Value, Values};
pub use op::{Op, Timing};
pub use verify::Malformed;

/// The kinds of node that are functions, for [`Analyzer::on_nodes`].
pub const FUNCTIONS: &[NodeKind] = &[NodeKind::FuncDecl, NodeKind::FuncLit];

/// The analyzer that provides [`Function`]. It reports nothing.
pub fn analyzer() -> Analyzer {
    Analyzer::new("ssa", "Builds the static single assignment form of functions.")
        .requires(crate::cfg::analyzer)
        .provides::<Function>()
        .provides::<build::Variables>()
}

/// The node is a `FuncDecl`, a `FuncLit`, or a package-level `VarSpec` for its initializer.
impl Shared for Function<'static> {
    type Output<'a> = Function<'a>;

    fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> Function<'a> {
        build::function(pass, node)
    }
}
