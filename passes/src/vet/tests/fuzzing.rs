//! Fuzz tests: the target given to `f.Fuzz`, and the seeds given to `f.Add`.

use gosift_engine::prelude::*;

pub(super) fn check<'a>(pass: &mut Pass<'a>, function: FuncDecl<'a>) {
    let calls_of = |name| {
        let is_it = move |node| method_of_f(node) == Some(name);
        let outermost = function.walk(move |node| !is_it(node)).filter(move |&node| is_it(node));
        outermost.filter_map(|node| node.cast::<CallExpr>())
    };
    let mut first_sound = None;
    for target in calls_of("Fuzz").filter_map(|call| call.args().next()) {
        first_sound = first_sound.or(check_target(pass, target));
    }
    let Some(target) = first_sound else { return };
    calls_of("Add").for_each(|seed| check_seed(pass, seed, target));
}

/// The `M` of a call `f.M(...)`, where `f` is a `*testing.F`.
fn method_of_f(node: Node<'_>) -> Option<&str> {
    let selector = node.cast::<CallExpr>()?.fun().cast::<SelectorExpr>()?;
    let is_on_f = selector.operand().is_value() && is_handle(selector.operand().ty()?, "F");
    selector.selector().identifier().filter(|_| is_on_f)
}

fn is_handle(ty: Type<'_>, name: &str) -> bool {
    matches!(ty.kind(), TypeKind::Pointer(base) if base.is_named("testing", name))
}

/// Returns the target's signature if its parameters are sound.
fn check_target<'a>(pass: &mut Pass<'a>, target: Node<'a>) -> Option<Signature<'a>> {
    let ty = target.ty().filter(|ty| !ty.is_incomplete())?;
    let Some(signature) = ty.as_signature() else {
        pass.report(target, format!("a fuzz target must be a function, not {ty}"));
        return None;
    };
    if signature.results().len() > 0 {
        pass.report(target, "a fuzz target cannot have results");
    }
    if signature.params().len() == 0 {
        pass.report(target, "a fuzz target needs a *testing.T and the values to fuzz");
        return None;
    }
    let fields =
        target.cast::<FuncLit>().into_iter().flat_map(|it| it.signature().params().fields());
    let written = fields.flat_map(|it| std::iter::repeat_n(it.ty(), it.names().count().max(1)));
    let places = written.chain(std::iter::repeat(target));
    let mut is_sound = true;
    for (index, (ty, at)) in signature.params().map(|it| it.ty).zip(places).enumerate() {
        let message = match index {
            0 if !is_handle(ty, "T") => format!("a fuzz target takes a *testing.T first, not {ty}"),
            1.. if !can_be_fuzzed(ty) => {
                format!(
                    "{ty} cannot be fuzzed; use string, []byte, bool, or an integer or float type"
                )
            }
            _ => continue,
        };
        pass.report(at, message);
        is_sound = false;
    }
    for node in target.descendants() {
        if let Some(method) = method_of_f(node).filter(|name| !matches!(*name, "Name" | "Failed")) {
            pass.report(
                node,
                format!("a fuzz target must use its *testing.T, and not call F.{method}"),
            );
        }
    }
    is_sound.then_some(signature)
}

fn can_be_fuzzed(ty: Type<'_>) -> bool {
    match ty.kind() {
        TypeKind::Basic(Basic::Uintptr) => false,
        TypeKind::Basic(it) => {
            it.is_integer() || it.is_float() || it.is_string() || it.is_boolean()
        }
        TypeKind::Slice(element) => matches!(element.kind(), TypeKind::Basic(Basic::Uint8)),
        _ => false,
    }
}

fn check_seed<'a>(pass: &mut Pass<'a>, seed: CallExpr<'a>, target: Signature<'a>) {
    let wanted = target.params().skip(1).map(|parameter| parameter.ty);
    let (given, needed) = (seed.args().count(), wanted.len());
    if given != needed {
        pass.report(
            seed,
            format!("the fuzz target takes {needed} values, but this seed has {given}"),
        );
        return;
    }
    let mut mismatches = seed.args().zip(wanted.clone()).filter_map(|(value, wanted)| {
        let ty = value.ty().filter(|ty| !ty.is_incomplete() && *ty != wanted)?;
        Some((value, ty, wanted))
    });
    match (mismatches.next(), mismatches.next()) {
        (None, _) => {}
        (Some((value, ty, wanted)), None) => {
            pass.report(value, format!("the fuzz target takes {wanted} here, not {ty}"));
        }
        _ => {
            let list = wanted.map(|ty| ty.to_string()).collect::<Vec<_>>().join(", ");
            pass.report(seed, format!("this seed does not have the fuzz target's types ({list})"));
        }
    }
}
