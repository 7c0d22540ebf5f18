#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::type_walk::TypeWalk;

/// The `deepequalerrors` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("deepequalerrors", include_str!("doc.md"))
        .opt_in()
        .on_calls_to(&["reflect.DeepEqual"], run)
}

fn run<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let error = pass.types().error().underlying();
    let holds_error = |argument: &Node<'a>| argument.ty().is_some_and(|ty| holds(ty, error));
    if call.args().take_while(holds_error).count() == 2 {
        pass.report(call, "reflect.DeepEqual compares the internals of errors; use errors.Is");
    }
}

/// Whether `DeepEqual` meets the underlying type `wanted` on its way through a value of `ty`.
fn holds<'a>(ty: Type<'a>, wanted: Type<'a>) -> bool {
    let mut walk = TypeWalk::new(ty);
    while let Some(ty) = walk.pop() {
        if ty.underlying() == wanted {
            return true;
        }
        match ty.underlying().kind() {
            TypeKind::Pointer(it) | TypeKind::Slice(it) | TypeKind::Array(_, it) => walk.push(it),
            TypeKind::Map(key, element) => walk.extend([key, element]),
            TypeKind::Struct(fields) => walk.push_fields(fields),
            _ => {}
        }
    }
    false
}
