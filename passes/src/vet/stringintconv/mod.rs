#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::types::may_be;

/// The `stringintconv` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("stringintconv", include_str!("doc.md")).in_group("vet").on_call_expr(run)
}

fn run<'a>(pass: &mut Pass<'a>, conversion: CallExpr<'a>) {
    let name = conversion.fun();
    if !name.is_type() || !matches!(name.kind(), NodeKind::Ident | NodeKind::SelectorExpr) {
        return;
    }
    let Some(number) = conversion.args().next() else { return };
    let (Some(from), Some(to)) = (number.ty(), name.ty()) else { return };
    if !may_be(to, |ty| ty.as_basic().is_some_and(Basic::is_string))
        || !may_be(from, |ty| ty.as_basic().is_some_and(is_number))
    {
        return;
    }
    let message = format!("converting {from} to {to} gives one character, not the number's digits");
    let report = pass.report(conversion, message);
    let terms = from.terms().unwrap_or_default();
    if !terms.iter().all(|term| term.ty.as_basic().is_some_and(Basic::is_integer)) {
        return;
    }
    // A method could change what fmt prints.
    if from.method_set().is_empty()
        && !must_be_constant(*conversion)
        && let Some(fix) = format_as_decimal(conversion, number, to)
    {
        report.fix(fix);
    }
    let fits_a_rune =
        |value: Constant<'_>| value.as_int().is_some_and(|it| i32::try_from(it).is_ok());
    if number.constant().is_none_or(fits_a_rune)
        && number.scope().lookup("rune").is_some_and(|rune| rune.package().is_none())
    {
        report.fix(
            Fix::new("Convert it as a rune")
                .replace(number.before(), "rune(")
                .replace(number.after(), ")"),
        );
    }
}

/// Whether it is part of a constant's value, an array's length or an index in a literal.
fn must_be_constant(conversion: Node<'_>) -> bool {
    let constants = std::iter::successors(Some(conversion), TreeNode::parent);
    let Some(whole) = constants.take_while(|node| node.constant().is_some()).last() else {
        return false;
    };
    let is_index = whole.role() == Role::Key && whole != conversion;
    let context = whole.parent().map(|parent| parent.kind());
    is_index || matches!(context, Some(NodeKind::ConstSpec | NodeKind::ArrayType))
}

fn is_number(basic: Basic) -> bool {
    basic.is_integer() && !matches!(basic, Basic::Uint8 | Basic::Int32 | Basic::UntypedRune)
}

fn format_as_decimal<'a>(conversion: CallExpr<'a>, number: Node<'a>, to: Type<'a>) -> Option<Fix> {
    let (file, scope) = (number.declaration().file(), number.scope());
    let is_fmt = |package: Option<Package<'_>>| package.is_some_and(|it| it.path() == "fmt");
    let imported = file.imports().find(|import| {
        is_fmt(import.package)
            && is_fmt(scope.lookup(import.name).and_then(Object::imported_package))
    });
    let mut fix = Fix::new("Format it as a decimal number");
    if imported.is_none() {
        let end = file.package_clause().filter(|_| scope.lookup("fmt").is_none())?.end();
        // Behind any comment on the clause's line, where it can have a line of its own.
        let rest = file.text().get(end..)?.split(|&byte| byte == b'\n').next()?;
        let end = if rest.trim_ascii().starts_with(b"//") {
            end + rest.trim_ascii_end().len()
        } else {
            end
        };
        fix = fix.replace(file.at(Span::new(end, end)), "\n\nimport \"fmt\"");
    }
    let sprint = format!("{}.Sprint", imported.map_or("fmt", |import| import.name));
    Some(match to.kind() {
        TypeKind::Basic(_) => fix.replace(conversion.fun(), sprint),
        _ => fix.replace(number.before(), sprint + "(").replace(number.after(), ")"),
    })
}
