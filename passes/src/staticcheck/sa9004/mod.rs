#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA9004` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA9004", include_str!("doc.md"))
        .with_alias("untypedsiblings")
        .in_group("staticcheck")
        .on_gen_decl(in_function)
        .on_file(in_file)
}

fn in_function<'a>(pass: &mut Pass<'a>, group: GenDecl<'a>) {
    if group.operator() == Some(TokenKind::Const) {
        check(pass, &Vec::from_iter(group.specs()), |spec| spec.first_child()?.ty(), |spec| spec);
    }
}

/// Each constant of a package is a declaration of its own, so only the file shows a group.
fn in_file<'a>(pass: &mut Pass<'a>, file: File<'a>) {
    for run in file.declarations().split(|it| it.object().kind() != ObjectKind::Const) {
        check(pass, run, |spec| spec.object().ty(), Declaration::node);
    }
}

/// `ty` is cheap, so it picks the specs whose nodes and text are worth a look.
fn check<'a, S: Copy>(
    pass: &mut Pass<'a>,
    specs: &[S],
    ty: fn(S) -> Option<Type<'a>>,
    node: fn(S) -> Node<'a>,
) {
    let is_untyped = |spec: S| ty(spec).and_then(Type::as_basic).is_some_and(Basic::is_untyped);
    for start in (1..specs.len())
        .filter(|&it| is_untyped(specs[it]) && !is_untyped(specs[it - 1]))
        .map(|it| it - 1)
    {
        let Some(first) = with_literal(node(specs[start])) else { continue };
        let Some((name, wanted)) = first.ty().and_then(|name| Some((name, name.ty()?))) else {
            continue;
        };
        if with_literal(node(specs[start + 1])).is_none()
            || start.checked_sub(1).is_some_and(|before| adjoin(node(specs[before]), *first))
        {
            continue;
        }
        let pairs = specs[start..].windows(2).map(|pair| (node(pair[0]), node(pair[1])));
        let others = pairs.take_while(|&(above, spec)| adjoin(above, spec)).map(|(_, spec)| {
            let spec = with_literal(spec).filter(|spec| spec.ty().is_none())?;
            spec.names()
                .next()
                .filter(|name| name.ty().is_some_and(|ty| ty.defaulted().is_convertible_to(wanted)))
        });
        let Some(others) = others.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) else {
            continue;
        };
        let message = format!(
            "only the first constant of this group has the type {name}; the others are untyped"
        );
        pass.report(first, message).related(
            others[0],
            "this one has a value of its own, so it does not take over the type",
        );
    }
}

/// A spec of one constant whose value is a literal, perhaps after a unary operator.
fn with_literal(node: Node<'_>) -> Option<ConstSpec<'_>> {
    let spec = node.cast::<ConstSpec>().filter(|spec| spec.names().count() == 1)?;
    let value = spec.values().next()?;
    let literal = value.cast::<UnaryExpr>().map_or(value, |unary| unary.operand());
    (literal.kind() == NodeKind::BasicLit).then_some(spec)
}

/// Whether two specs stand on consecutive lines of one group.
fn adjoin<'a>(above: Node<'a>, below: Node<'a>) -> bool {
    let text = above.declaration().file().text();
    let gap = text.get(above.span().end()..below.span().start()).unwrap_or_default();
    let mut lines = gap.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    matches!(
        (lines.next(), lines.next(), lines.next()),
        (Some([] | [b'/' | b';', ..]), Some([]), None)
    )
}
