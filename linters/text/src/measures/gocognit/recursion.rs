//! Whether a function calls itself, directly or through the functions of its file.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

/// Bounds the work for one function. Beyond it, the function is taken not to be recursive.
const MOST_FUNCTIONS: usize = 1024;

/// The names of the functions of its own package that a declaration calls, without methods.
#[derive(PartialEq)]
pub(super) struct Callees(Vec<String>);

impl Summary for Callees {
    fn of<'a>(_: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let own = declaration.file().package().path();
        let is_own = |callee: &Object<'_>| {
            callee.is_package_level() && callee.package().is_some_and(|it| it.path() == own)
        };
        let callees = declaration.node().descendants().filter_map(Node::callee).filter(is_own);
        let mut names = Vec::from_iter(callees.map(|callee| callee.name().to_owned()));
        names.sort_unstable();
        names.dedup();
        Self(names)
    }
}

pub(super) fn is_recursive<'a>(pass: &Pass<'a>, function: FuncDecl<'a>) -> bool {
    let start = function.declaration();
    let (own, file) = (start.object(), start.file());
    if function.receiver().is_some() {
        return function.descendants().any(|node| node.callee() == Some(own));
    }
    let (mut pending, mut seen) = (vec![start], FxHashSet::default());
    while let Some(caller) = pending.pop().filter(|_| seen.len() < MOST_FUNCTIONS) {
        for name in &pass.summary::<Callees>(caller).0 {
            if name == own.name() {
                return true;
            }
            if seen.insert(name) {
                let callee = file.lookup(name).filter(|it| it.is_function());
                pending.extend(callee.and_then(Object::declaration).filter(|it| it.file() == file));
            }
        }
    }
    false
}
