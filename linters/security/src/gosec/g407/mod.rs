use gosift_engine::prelude::*;
use gosift_passes::internal::origins::function_of;
use gosift_passes::ssa::{self, Function, Op, Value};

use super::rule::Rule;

const RULE: Rule = Rule::new("G407");

const USERS: [&str; 5] = [
    "(crypto/cipher.AEAD).Seal",
    "crypto/cipher.NewCBCEncrypter",
    "crypto/cipher.NewCFBEncrypter",
    "crypto/cipher.NewCTR",
    "crypto/cipher.NewOFB",
];

pub(super) fn analyzer() -> Analyzer {
    RULE.check(include_str!("doc.md"))
        .requires(ssa::analyzer)
        .on_calls_to(&USERS, direct)
        .on_nodes_where(&[NodeKind::CallExpr], has_fixed_bytes, through_parameter)
}

fn direct<'a>(pass: &mut Pass<'a>, call: CallExpr<'a>) {
    let function = function_of(pass, *call);
    let Some(user) = function.value_of(*call) else { return };
    if let Some((what, is_seen)) = nonce(user).and_then(|nonce| hardcoded(pass, nonce, user, true))
    {
        report(pass, *call, what, is_seen);
    }
}

fn report<'a>(pass: &mut Pass<'a>, call: Node<'a>, what: &str, is_seen: bool) {
    let message = format!("the IV or nonce of this encryption is hardcoded: it is {what}");
    RULE.at(call, message).at_call().beyond_peer(!is_seen).report(pass);
}

fn nonce<'f, 'a>(call: Value<'f, 'a>) -> Option<Value<'f, 'a>> {
    let Op::Call { args, .. } = call.op() else { return None };
    args.get(1).filter(|_| call.callee().is_some_and(|it| USERS.contains(&&*it.full_name())))
}

/// What a buffer is when `user` gets it, if that is always the same, and whether gosec sees that.
fn hardcoded<'a>(
    pass: &mut Pass<'a>,
    buffer: Value<'_, 'a>,
    user: Value<'_, 'a>,
    enters_calls: bool,
) -> Option<(&'static str, bool)> {
    let whole = std::iter::successors(Some(buffer), |value| match value.op() {
        Op::Slice { base, .. } | Op::Load { address: base, .. } => Some(base),
        _ => None,
    });
    let whole = whole.last().filter(|&whole| !is_filled(whole, user))?;
    match whole.op() {
        Op::Const { .. } => Some(("nil", true)),
        Op::Convert { .. } | Op::Composite { .. }
            if whole.operands().all(|it| it.constant().is_some()) =>
        {
            Some(("a constant", true))
        }
        Op::Global { .. } => Some(("a package-level variable", true)),
        Op::Make { sizes, .. } => {
            let is_seen = match sizes.get(0)?.constant() {
                Some(_) => user.callee().is_some_and(|it| !it.is_abstract()),
                None => whole.users().len() == 1,
            };
            Some(("a zeroed buffer", is_seen))
        }
        Op::Alloc { .. } => Some(("a zeroed array", false)),
        Op::Call { .. } if enters_calls => {
            let callee = own_function(pass, whole.callee()?)?;
            let mut returns = callee.values().filter(|it| matches!(it.op(), Op::Return { .. }));
            let only = returns.next().filter(|_| returns.next().is_none())?;
            hardcoded(pass, only.operands().next()?, only, false)
        }
        _ => None,
    }
}

/// Whether anything before `user` may write to a buffer or a part of it.
fn is_filled<'f, 'a>(buffer: Value<'f, 'a>, user: Value<'f, 'a>) -> bool {
    let mut pending = Vec::from_iter(buffer.constant().is_none().then_some(buffer));
    while let Some(part) = pending.pop() {
        for other in part.users().filter(|other| other.index() < user.index()) {
            match other.op() {
                Op::Slice { .. } | Op::Load { .. } => pending.push(other),
                Op::Builtin { builtin: Builtin::Len, .. } => {}
                _ if nonce(other) == Some(part) => {}
                _ => return true,
            }
        }
    }
    false
}

fn own_function<'a>(pass: &mut Pass<'a>, callee: Object<'a>) -> Option<std::rc::Rc<Function<'a>>> {
    let is_own =
        callee.is_function() && !callee.is_abstract() && callee.package() == Some(pass.package());
    let node = callee.declaration().filter(|_| is_own)?.node();
    node.descendants()
        .any(|it| it.ty().is_some_and(is_bytes))
        .then(|| pass.result::<Function>(node))
}

fn is_bytes(ty: Type<'_>) -> bool {
    matches!(ty.kind(), TypeKind::Slice(element) if element.as_basic() == Some(Basic::Uint8))
}

fn is_fixed_bytes(node: Node<'_>) -> bool {
    let mut parts =
        node.child_nodes().filter(|it| matches!(it.role(), Role::Args | Role::Elements));
    node.first_child().is_some_and(|ty| ty.kind() == NodeKind::SliceType)
        && node.ty().is_some_and(is_bytes)
        && parts.all(|it| it.constant().is_some())
}

fn has_fixed_bytes(call: Node<'_>) -> bool {
    call.child_nodes().any(|it| it.role() == Role::Args && is_fixed_bytes(it))
}

fn through_parameter<'a>(pass: &mut Pass<'a>, call: Node<'a>) {
    let Some(callee) = call.callee().and_then(|callee| own_function(pass, callee)) else { return };
    let has_receiver = callee.node().child(Role::Receiver).is_some();
    let parameters = callee
        .values()
        .filter(|it| matches!(it.op(), Op::Param { .. }))
        .skip(usize::from(has_receiver));
    let mut pairs = call.child_nodes().filter(|it| it.role() == Role::Args).zip(parameters);
    let is_nonce = |parameter: Value<'_, 'a>| {
        parameter.users().any(|user| nonce(user) == Some(parameter) && !is_filled(parameter, user))
    };
    if pairs.any(|(argument, parameter)| is_fixed_bytes(argument) && is_nonce(parameter)) {
        report(pass, call, "a constant", true);
    }
}
