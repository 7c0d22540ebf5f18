#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::shared::removal::is_qualified;

/// The `hostport` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("hostport", include_str!("doc.md"))
        .in_group("vet")
        .on_calls_to(&["net.Dial", "net.DialTimeout", "(*net.Dialer).Dial"], run)
}

fn run<'a>(pass: &mut Pass<'a>, dial: CallExpr<'a>) {
    let Some(address) = dial.args().nth(1) else { return };
    let variable = address.used_object().filter(|variable| {
        variable.kind() == ObjectKind::Var && variable.package() == Some(pass.package())
    });
    // As in go vet, the address of DialTimeout counts only in a variable.
    if variable.is_none() && address.next_sibling().is_some() {
        return;
    }
    let value = variable.map_or(Some(address), initial_value);
    let Some(sprintf) = value.and_then(|value| value.cast::<CallExpr>()) else { return };
    let mut args = sprintf.args();
    let (Some(format), Some(host), Some(port), None) =
        (args.next(), args.next(), args.next(), args.next())
    else {
        return;
    };
    let Some(text @ ("%s:%d" | "%s:%s")) = format.constant().and_then(Constant::as_str) else {
        return;
    };
    if !sprintf.callee().is_some_and(|callee| callee.is("fmt", "Sprintf")) {
        return;
    }
    let message = format!("{text:?} does not put an IPv6 host in brackets; use net.JoinHostPort");
    let report = pass.report(format, message);
    if variable.is_some() {
        report.related(address, "the address is dialled here");
    }
    if let Some(fix) = join_host_port(sprintf, format, host, port, text == "%s:%d") {
        report.fix(fix);
    }
}

/// The value of a variable that is declared on its own.
fn initial_value(variable: Object<'_>) -> Option<Node<'_>> {
    let name = variable.definition()?;
    let declaration = name
        .parent()
        .filter(|parent| matches!(parent.kind(), NodeKind::AssignStmt | NodeKind::VarSpec))?;
    let is_alone =
        declaration.child_nodes().filter(|child| child.role() == name.role()).count() == 1;
    declaration.child(Role::Values).filter(|_| is_alone)
}

fn join_host_port<'a>(
    sprintf: CallExpr<'a>,
    format: Node<'a>,
    host: Node<'a>,
    port: Node<'a>,
    is_number: bool,
) -> Option<Fix> {
    let is_string = |node: Node<'_>| {
        node.ty().is_some_and(|ty| matches!(ty.kind(), TypeKind::Basic(Basic::String)))
    };
    if !is_qualified(sprintf) || !is_string(host) || !(is_number || is_string(port)) {
        return None;
    }
    let is_net = |package: Option<Package<'_>>| package.is_some_and(|it| it.path() == "net");
    let file = sprintf.declaration().file();
    let net = file.imports().find(|import| {
        is_net(sprintf.scope().lookup(import.name).and_then(Object::imported_package))
    })?;
    let fix = Fix::new("Use net.JoinHostPort")
        .replace(sprintf.fun(), format!("{}.JoinHostPort", net.name))
        .remove(file.at(Span::new(format.span().start(), host.span().start())));
    // A named constant keeps its name.
    Some(match port.literal().and(port.constant()).and_then(Constant::as_int) {
        _ if !is_number => fix,
        Some(number) => fix.replace(port, format!("\"{number}\"")),
        None => fix
            .replace(port.before(), format!("{}(\"%d\", ", sprintf.fun()))
            .replace(port.after(), ")"),
    })
}
