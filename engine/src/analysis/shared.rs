//! Results that analyzers share, such as a function's control-flow graph.

use std::any::TypeId;
use std::rc::Rc;

use gosift_types::Node;
use rustc_hash::FxHashMap;

use super::Pass;

/// Something computed from a node, usually a function, that several analyzers may want. It is
/// built when one of them first calls [`Pass::result`], and dropped when all are done with the
/// declaration. One analyzer [provides](super::Analyzer::provides) it.
///
/// A result that holds nodes or types has a lifetime, and is named by its `'static` form:
/// `impl Shared for Graph<'static> { type Output<'a> = Graph<'a>; ... }`.
pub trait Shared: 'static {
    /// The result.
    type Output<'a>: 'a;

    /// Computes it.
    fn compute<'a>(pass: &mut Pass<'a>, node: Node<'a>) -> Self::Output<'a>;
}

trait Anything {}

impl<T> Anything for T {}

/// A result, or why its provider failed.
type Outcome<T> = Result<Rc<T>, String>;

/// `Any` cannot hold what has a lifetime, so this map does its own downcast.
#[derive(Default)]
pub(super) struct Results<'a>(FxHashMap<(TypeId, Node<'a>), Outcome<dyn Anything + 'a>>);

impl<'a> Results<'a> {
    pub(super) fn insert<R: Shared>(&mut self, node: Node<'a>, outcome: Outcome<R::Output<'a>>) {
        self.0.insert(
            (TypeId::of::<R>(), node),
            outcome.map(|result| result as Rc<dyn Anything + 'a>),
        );
    }

    /// Takes `&mut self`, which fixes `'a` at the lifetime that the results were stored with.
    #[allow(unsafe_code, reason = "a downcast to a type with a lifetime")]
    pub(super) fn get<R: Shared>(&mut self, node: Node<'a>) -> Option<Outcome<R::Output<'a>>> {
        let outcome = self.0.get(&(TypeId::of::<R>(), node))?.clone();
        // SAFETY: `insert` alone writes the map, and under this key it stores an `Rc<R::Output<'a>>`.
        Some(
            outcome.map(|result| unsafe {
                Rc::from_raw(Rc::into_raw(result).cast::<R::Output<'a>>())
            }),
        )
    }
}
