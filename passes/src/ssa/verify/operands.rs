//! The typing rule of each operation. Types that C makes incomplete satisfy every rule.

use gosift_engine::prelude::*;

use crate::ssa::shapes::{
    each, field_type, holds_array, is, is_numeric, pointee, shape, tuple_part,
};
use crate::ssa::{Const, Function, Op, Timing, Value, Values};

type Verdict = Result<(), &'static str>;

fn require(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}

fn same<'a>(ty: Type<'a>, expected: impl Into<Option<Type<'a>>>) -> bool {
    expected
        .into()
        .is_some_and(|expected| ty == expected || ty.is_incomplete() || expected.is_incomplete())
}

fn is_void(ty: Type<'_>) -> bool {
    matches!(ty.kind(), TypeKind::Tuple(parts) if parts.is_empty())
}

fn is_with_ok<'a>(ty: Type<'a>, first: Option<Type<'a>>, has_ok: bool) -> bool {
    match ty.kind() {
        TypeKind::Tuple(parts) => {
            has_ok
                && matches!(parts[..], [value, ok] if same(value, first) && is(ok, Basic::is_boolean))
        }
        _ => !has_ok && same(ty, first),
    }
}

fn all_same<'a>(values: Values<'_, 'a>, types: impl ExactSizeIterator<Item = Type<'a>>) -> bool {
    values.len() == types.len() && values.zip(types).all(|(value, ty)| same(value.ty(), ty))
}

/// What a channel carries, unless it only goes in the direction `wrong`.
fn carried<'a>(channel: Value<'_, 'a>, wrong: ChanDir) -> Option<Type<'a>> {
    match shape(channel.ty()).kind() {
        TypeKind::Chan(direction, element) if direction != wrong => Some(element),
        _ => None,
    }
}

fn is_opaque(ty: Type<'_>) -> bool {
    ty.is_incomplete()
        && matches!(shape(pointee(ty).unwrap_or(ty)).kind(), TypeKind::Unknown | TypeKind::Param(_))
}

pub(super) fn verify<'a>(function: &Function<'a>, value: Value<'_, 'a>) -> Verdict {
    let (op, ty) = (value.op(), value.ty());
    for operand in value.operands() {
        let is_special = matches!(operand.op(), Op::Case { .. } | Op::Range { .. })
            || matches!(operand.ty().kind(), TypeKind::Tuple(_));
        let takes_special = matches!(
            op,
            Op::Extract { .. }
                | Op::Select { .. }
                | Op::Received { .. }
                | Op::Next { .. }
                | Op::Unknown { .. }
        );
        require(takes_special || !is_special, "uses something that is not a single value")?;
    }
    require(ty.as_basic().is_none_or(|basic| !basic.is_untyped()), "is untyped")?;
    let has_only_effect = function.instructions[value.index()].code.successors().is_some()
        || matches!(
            op,
            Op::Store { .. }
                | Op::MapUpdate { .. }
                | Op::Send { .. }
                | Op::Case { .. }
                | Op::Discard { .. }
                | Op::RunDefers
        )
        || matches!(op, Op::Call { timing, .. } | Op::Builtin { timing, .. } if timing != Timing::Now);
    require(!has_only_effect || is_void(ty), "must not have a result")?;
    // Nothing follows from a first operand whose structure is hidden.
    let is_hidden = value.operands().next().is_some_and(|first| is_opaque(first.ty()));
    let fits = match op {
        Op::Phi { mut edges } => edges.all(|edge| same(edge.ty(), ty)),
        Op::Return { results } => all_same(results, result_types(function.node()).into_iter()),
        _ if is_hidden => true,
        Op::Const { value } => is_constant_of(value, ty),
        Op::Param { variable } => same(ty, variable.ty()),
        Op::FreeVar { variable } | Op::Global { variable } => {
            same(ty, variable.ty().map(Type::pointer_to))
        }
        Op::Function { function } => {
            let is_called = |user: Value<'_, 'a>| matches!(user.op(), Op::Call { callee, receiver: Some(_), .. } if callee == value);
            ty.as_signature().is_some()
                && (function.kind() == ObjectKind::Func || value.users().all(is_called))
        }
        Op::Closure { mut bindings } => {
            same(ty, value.node().ty()) && bindings.all(|address| address.ty().pointee().is_some())
        }
        Op::MethodValue { method, receiver } => {
            ty.as_signature().is_some() && is_receiver_of(receiver.ty(), method)
        }
        Op::MethodExpr { .. } => {
            ty.as_signature().is_some_and(|signature| signature.params().len() > 0)
        }
        Op::Unknown { .. } => ty.is_incomplete(),

        Op::Alloc { .. } => ty.pointee().is_some(),
        Op::Load { address } => same(ty, pointee(address.ty())),
        Op::Store { address, value } => same(value.ty(), pointee(address.ty())),
        Op::Field { base, index } => same(ty, field_type(base.ty(), index)),
        Op::FieldAddr { base, index } => same(
            ty,
            pointee(base.ty()).and_then(|base| field_type(base, index)).map(Type::pointer_to),
        ),
        Op::Index { base, index } => {
            is(index.ty(), Basic::is_integer) && has_elements(base.ty(), ty)
        }
        Op::IndexAddr { base, index } => {
            let container = pointee(base.ty()).filter(|&array| holds_array(array));
            let is_reference = container.is_some()
                || each(base.ty(), |ty| {
                    matches!(ty.kind(), TypeKind::Slice(_) | TypeKind::Pointer(_))
                });
            is_reference
                && is(index.ty(), Basic::is_integer)
                && ty
                    .pointee()
                    .is_some_and(|element| has_elements(container.unwrap_or(base.ty()), element))
        }
        Op::Slice { base, low, high, max } => {
            let sliced = pointee(base.ty())
                .map_or(Some(base.ty()), |array| Some(shape(array).element()?.slice_of()));
            let is_sliceable = each(ty, |ty| {
                matches!(ty.kind(), TypeKind::Slice(_) | TypeKind::Basic(Basic::String))
            });
            is_sliceable
                && same(ty, sliced)
                && [low, high, max]
                    .into_iter()
                    .flatten()
                    .all(|bound| is(bound.ty(), Basic::is_integer))
        }
        Op::Lookup { map, key, has_ok } => {
            matches!(shape(map.ty()).kind(), TypeKind::Map(keys, elements) if same(key.ty(), keys) && is_with_ok(ty, Some(elements), has_ok))
        }
        Op::MapUpdate { map, key, value } => {
            matches!(shape(map.ty()).kind(), TypeKind::Map(keys, elements) if same(key.ty(), keys) && same(value.ty(), elements))
        }
        Op::Composite { keys, values } => is_composite_of(keys, values, ty),
        Op::Make { mut sizes } => {
            each(ty, |ty| {
                matches!(ty.kind(), TypeKind::Slice(_) | TypeKind::Map(..) | TypeKind::Chan(..))
            }) && sizes.all(|size| is(size.ty(), Basic::is_integer))
        }

        Op::Unary { operator, operand } => same(ty, operand.ty()) && is_defined_on(operator, ty),
        Op::Binary { left, operator, right } => match operator {
            TokenKind::Shl | TokenKind::Shr => {
                same(ty, left.ty())
                    && is(ty, Basic::is_integer)
                    && is(right.ty(), Basic::is_integer)
            }
            _ if !same(left.ty(), right.ty()) || !is_defined_on(operator, left.ty()) => false,
            _ if operator.is_comparison() => is(ty, Basic::is_boolean),
            _ => same(ty, left.ty()),
        },
        Op::Retype { value } | Op::Convert { value } => {
            let from = value.ty();
            from.is_incomplete()
                || ty.is_incomplete()
                || (from.is_convertible_to(ty)
                    && from.as_interface().is_some() == ty.as_interface().is_some())
        }
        Op::MakeInterface { value } => {
            ty.as_interface().is_some()
                && value.ty().as_interface().is_none()
                && value.ty().is_assignable_to(ty)
        }
        Op::TypeAssert { value, target, has_ok } => {
            value.ty().as_interface().is_some() && is_with_ok(ty, Some(target), has_ok)
        }
        Op::Extract { tuple, index } => same(ty, tuple_part(tuple.ty(), index)),

        Op::Call { callee, receiver, args, timing } => {
            return verify_call(value, callee, receiver, args, timing);
        }
        Op::Builtin { builtin, args, .. } => fits_builtin(builtin, &args, ty),
        Op::Send { channel, value } | Op::Case { channel, send: Some(value) } => {
            same(value.ty(), carried(channel, ChanDir::Receive))
        }
        Op::Case { channel, send: None } => carried(channel, ChanDir::Send).is_some(),
        Op::Receive { channel, has_ok } => is_with_ok(ty, carried(channel, ChanDir::Send), has_ok),
        Op::Received { case } => {
            matches!(case.op(), Op::Case { channel, send: None } if is_opaque(channel.ty()) || is_with_ok(ty, carried(channel, ChanDir::Send), true))
        }
        Op::Range { over } => {
            same(ty, over.ty())
                && each(ty, |ty| {
                    matches!(
                        ty.kind(),
                        TypeKind::Map(..) | TypeKind::Func(_) | TypeKind::Basic(Basic::String)
                    )
                })
        }
        Op::Next { range } => {
            matches!(range.op(), Op::Range { .. })
                && tuple_part(ty, 0).is_some_and(|more| is(more, Basic::is_boolean))
        }

        Op::If { condition } => is(condition.ty(), Basic::is_boolean),
        Op::Select { mut cases, .. } => cases.all(|case| matches!(case.op(), Op::Case { .. })),
        Op::Panic { value } => value.ty().as_interface().is_some(),
        Op::Discard { .. } | Op::RunDefers | Op::Jump | Op::MayRecover | Op::Unreachable => true,
    };
    require(fits, "breaks its typing rule")
}

fn result_types(function: Node<'_>) -> Vec<Type<'_>> {
    let ty = function.cast::<FuncDecl>().map_or(function, |declaration| *declaration.name()).ty();
    ty.and_then(Type::as_signature)
        .into_iter()
        .flat_map(|signature| signature.results())
        .map(|result| result.ty)
        .collect()
}

fn is_constant_of(value: Const<'_>, ty: Type<'_>) -> bool {
    match value {
        Const::Nil => ty.has_nil() || ty.is_incomplete(),
        Const::Zero => ty.as_basic().is_none() && !ty.has_nil(),
        Const::Bool(_) => is(ty, Basic::is_boolean),
        Const::String(_) => is(ty, Basic::is_string),
        _ if ty.is_type_param() => is(ty, is_numeric),
        Const::Int(_) => is(ty, Basic::is_integer),
        Const::Float(_) => is(ty, Basic::is_float),
        Const::Complex(..) => is(ty, Basic::is_complex),
    }
}

fn has_elements<'a>(container: Type<'a>, element: Type<'a>) -> bool {
    each(container, |ty| match ty.pointee().unwrap_or(ty).underlying().kind() {
        TypeKind::Array(_, own) | TypeKind::Slice(own) => same(element, own),
        TypeKind::Basic(Basic::String) => element.as_basic() == Some(Basic::Uint8),
        _ => false,
    })
}

fn is_composite_of<'a>(mut keys: Values<'_, 'a>, mut values: Values<'_, 'a>, ty: Type<'a>) -> bool {
    match shape(ty).kind() {
        _ if !keys.is_empty() && keys.len() != values.len() => false,
        TypeKind::Struct(fields) if keys.is_empty() => all_same(values, Vec::from_iter(fields.fields().filter_map(Object::ty)).into_iter()),
        TypeKind::Struct(_) => keys.zip(values).all(|(key, value)| {
            matches!(key.constant(), Some(Const::Int(index)) if same(value.ty(), field_type(ty, index as usize)))
        }),
        TypeKind::Array(_, element) | TypeKind::Slice(element) => keys.all(|key| is(key.ty(), Basic::is_integer)) && values.all(|value| same(value.ty(), element)),
        TypeKind::Map(key, element) => keys.len() == values.len() && keys.zip(values).all(|(k, v)| same(k.ty(), key) && same(v.ty(), element)),
        _ => ty.is_incomplete(),
    }
}

fn is_defined_on(operator: TokenKind, ty: Type<'_>) -> bool {
    use TokenKind::*;
    match operator {
        Eq | NotEq => ty.is_comparable() || ty.has_nil() || ty.is_incomplete(),
        Less | LessEq | Greater | GreaterEq => {
            is(ty, |basic| basic.is_integer() || basic.is_float() || basic.is_string())
        }
        Add => is(ty, |basic| is_numeric(basic) || basic.is_string()),
        Sub | Mul | Quo => is(ty, is_numeric),
        Rem | And | Or | Xor | AndNot => is(ty, Basic::is_integer),
        Not => is(ty, Basic::is_boolean),
        _ => false,
    }
}

/// The receiver must be what the method declares, apart from type arguments.
fn is_receiver_of<'a>(ty: Type<'a>, method: Object<'a>) -> bool {
    let name = |ty: Type<'a>| ty.without_pointer().as_named().and_then(Named::object);
    match method.receiver() {
        _ if ty.is_incomplete() => true,
        Some(_) if method.is_abstract() => {
            (ty.as_interface().is_some() || ty.is_type_param()) && ty.method_like(method).is_some()
        }
        Some(declared) => {
            declared.pointee().is_some() == ty.pointee().is_some() && name(declared) == name(ty)
        }
        None => false,
    }
}

fn verify_call<'f, 'a>(
    call: Value<'f, 'a>,
    callee: Value<'f, 'a>,
    receiver: Option<Value<'f, 'a>>,
    args: Values<'f, 'a>,
    timing: Timing,
) -> Verdict {
    let signature =
        shape(callee.ty()).as_signature().ok_or("calls something that is not a function")?;
    let has_right_receiver =
        match (call.callee().filter(|callee| callee.kind() == ObjectKind::Method), receiver) {
            (Some(method), Some(receiver)) => is_receiver_of(receiver.ty(), method),
            (method, receiver) => method.is_none() && receiver.is_none(),
        };
    require(has_right_receiver, "has the wrong receiver")?;
    require(all_same(args, signature.params().map(|param| param.ty)), "has the wrong arguments")?;
    let results = match call.ty().kind() {
        _ if timing != Timing::Now || call.ty().is_incomplete() => return Ok(()),
        TypeKind::Tuple(parts) => parts,
        _ => vec![call.ty()],
    };
    let fits = results.len() == signature.results().len()
        && results.into_iter().zip(signature.results()).all(|(ty, result)| same(ty, result.ty));
    require(fits, "has the wrong results")
}

fn fits_builtin<'a>(builtin: Builtin, args: &Values<'_, 'a>, ty: Type<'a>) -> bool {
    let types = Vec::from_iter(args.clone().map(Value::ty));
    let has_bytes_or = |source: Type<'a>, target: Type<'a>| {
        shape(target).element().is_some_and(|element| has_elements(source, element))
    };
    match (builtin, &types[..]) {
        (Builtin::Append, &[slice, rest]) => same(ty, slice) && has_bytes_or(rest, slice),
        (Builtin::Copy, &[target, source]) => has_bytes_or(source, target),
        (Builtin::Delete, &[map, key]) => {
            matches!(shape(map).kind(), TypeKind::Map(keys, _) if same(key, keys))
        }
        (Builtin::Len | Builtin::Cap, [_]) => is(ty, |basic| basic == Basic::Int),
        (Builtin::Close, &[channel]) => each(channel, |ty| matches!(ty.kind(), TypeKind::Chan(..))),
        (Builtin::Min | Builtin::Max, [_, ..]) => types.iter().all(|&arg| same(arg, ty)),
        (Builtin::Complex, &[real, imaginary]) => {
            same(real, imaginary) && is(ty, Basic::is_complex)
        }
        (Builtin::Real | Builtin::Imag, &[number]) => {
            is(number, Basic::is_complex) && is(ty, Basic::is_float)
        }
        (Builtin::Add | Builtin::Slice | Builtin::String, &[_, length]) => {
            is(length, Basic::is_integer)
        }
        (Builtin::Clear | Builtin::Panic | Builtin::SliceData | Builtin::StringData, [_])
        | (Builtin::Recover | Builtin::Sizeof | Builtin::Alignof | Builtin::Offsetof, [])
        | (Builtin::Print | Builtin::Println, _) => true,
        _ => false,
    }
}
