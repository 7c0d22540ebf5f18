//! What a declaration's names tell without SSA. Most declarations can hold no source, and for those
//! this is all the work.

use std::sync::Arc;

use gosift_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::calls::{may_use, mentioned};
use super::facts::{Context, is_followed};
use super::model::Model;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Outline {
    /// Whether it names a source, or something that may give it a value from one.
    pub(super) may_yield: bool,
    /// Whether it or one of its literals has a parameter that is a source by its type.
    pub(super) has_source_parameter: bool,
    /// Of its calls that pass a source's type: the function's full name or, for a dynamic call, the
    /// name of the method or the [`shape`] of the function.
    pub(super) callees: Arc<[String]>,
}

pub(super) fn derive<'a>(
    pass: &mut Pass<'a>,
    Context { model, facts }: Context<'_>,
    object: Object<'a>,
) -> Option<Outline> {
    let (pass, root) = (&*pass, object.declaration()?.node());
    let mut has_source_parameter =
        object.is_function() && takes_source(model, object.receiver(), object.ty());
    let mut callees = Vec::new();
    for node in root.descendants() {
        if node.kind() == NodeKind::FuncLit {
            has_source_parameter |= takes_source(model, None, node.ty());
        }
        let Some(call) = node.cast::<CallExpr>().filter(|it| !it.fun().is_type()) else { continue };
        let callee = call.callee().filter(|it| it.is_function());
        let receiver = callee.filter(|it| !it.is_abstract()).and_then(Object::receiver);
        if takes_source(model, receiver, call.fun().ty()) {
            callees.extend(match callee {
                Some(method) if method.is_abstract() => Some(method.name().to_owned()),
                Some(it) => (it.package() == Some(pass.package())).then(|| it.full_name()),
                None => call.fun().ty().map(shape),
            });
        }
    }
    callees.sort();
    callees.dedup();

    let mentioned = mentioned(root);
    let yields = |other: Object<'a>| {
        model.may_be_source(other)
            || (other != object
                && is_followed(pass, other)
                && has_outputs(model, other)
                && (facts.outline)(pass, other).is_some_and(|it| it.may_yield))
    };
    // The first test spares the type checks that the second may need.
    let may_yield = mentioned.iter().any(|&it| model.may_be_source(it))
        || may_use(pass, facts, root, &mentioned, yields);
    let outline = Outline { may_yield, has_source_parameter, callees: callees.into() };
    (outline != Outline::default()).then_some(outline)
}

fn takes_source<'a>(model: &Model, receiver: Option<Type<'a>>, function: Option<Type<'a>>) -> bool {
    let parameters = function.and_then(Type::as_signature).into_iter().flat_map(|it| it.params());
    receiver
        .into_iter()
        .chain(parameters.map(|it| it.ty))
        .any(|it| model.parameter_source(it).is_some())
}

/// Whether a function or variable has a way to give a tainted value to its user.
fn has_outputs(model: &Model, object: Object<'_>) -> bool {
    let Some(signature) = object.signature().filter(|_| object.is_function()) else { return true };
    let carries = |ty| model.through_numbers != 0 || !super::graph::is_inert(ty);
    let mut inputs = object.receiver().into_iter().chain(signature.params().map(|it| it.ty));
    signature.results().any(|it| carries(it.ty)) || inputs.any(Type::has_nil)
}

/// A function type without the names of its parameters.
pub(super) fn shape(ty: Type<'_>) -> String {
    let Some(signature) = ty.as_signature() else { return String::new() };
    let params = Vec::from_iter(signature.params().map(|it| format!("{:#}", it.ty)));
    let results = Vec::from_iter(signature.results().map(|it| format!("{:#}", it.ty)));
    format!("({}) {}", params.join(", "), results.join(", "))
}
