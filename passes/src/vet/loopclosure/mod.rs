#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

use crate::cfg::call_of;

/// The `loopclosure` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("loopclosure", include_str!("doc.md"))
        .in_group("vet")
        .on_nodes(&[NodeKind::ForStmt, NodeKind::RangeStmt], run)
}

fn run<'a>(pass: &mut Pass<'a>, repeat: Node<'a>) {
    if pass.file().go_version() >= 22 {
        return;
    }
    let (variables, Some(body)) = (updated_variables(repeat), repeat.child(Role::Body)) else {
        return;
    };
    if variables.is_empty() {
        return;
    }
    let late = last_statements(body).into_iter().filter_map(started_function);
    let parallel = body.child_nodes().filter_map(parallel_part).flatten();
    for node in late.chain(parallel).flat_map(Node::descendants) {
        if node.used_object().is_some_and(|object| variables.contains(&object)) {
            let message = format!(
                "all iterations share the variable {node}, which may have \
                 changed by the time this runs"
            );
            pass.report(node, message);
        }
    }
}

fn updated_variables(repeat: Node<'_>) -> Vec<Object<'_>> {
    let updater = repeat.child(Role::Post).unwrap_or(repeat);
    let is_updated = |part: &Node<'_>| match updater.kind() {
        NodeKind::RangeStmt => matches!(part.role(), Role::Key | Role::Value),
        NodeKind::AssignStmt => part.role() == Role::Targets,
        kind => kind == NodeKind::IncDecStmt,
    };
    let names = updater.child_nodes().filter(is_updated).filter(|it| it.kind() == NodeKind::Ident);
    names.filter_map(Node::object).collect()
}

/// The statements that an iteration can end with. After any other, the loop may wait for the
/// function that it started.
fn last_statements(body: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut pending) = (Vec::new(), vec![body]);
    while let Some(node) = pending.pop() {
        match node.kind() {
            NodeKind::BlockStmt if node.role() == Role::Stmts => {}
            NodeKind::BlockStmt | NodeKind::CaseClause | NodeKind::CommClause => {
                pending.extend(node.child_nodes().last().filter(|last| last.role() == Role::Stmts));
            }
            NodeKind::GoStmt | NodeKind::DeferStmt | NodeKind::ExprStmt => found.push(node),
            _ => pending.extend(node.child_nodes().filter(|part| {
                matches!(part.role(), Role::Body | Role::Otherwise | Role::Clauses)
            })),
        }
    }
    found
}

/// The body of the function literal that a statement starts or defers.
fn started_function(statement: Node<'_>) -> Option<Node<'_>> {
    let function = match statement.child(Role::Call) {
        Some(call) => call.cast::<CallExpr>()?.fun(),
        None => {
            method_call(statement, "golang.org/x/sync/errgroup", "Group", "Go")?.args().next()?
        }
    };
    Some(*function.cast::<FuncLit>()?.body())
}

/// The statements of a subtest that surely run after its `t.Parallel()`.
fn parallel_part<'a>(statement: Node<'a>) -> Option<Vec<Node<'a>>> {
    let subtest =
        method_call(statement, "testing", "T", "Run")?.args().nth(1)?.cast::<FuncLit>()?;
    let t = subtest.signature().params().fields().next()?.names().next()?.defined_object()?;
    let mut part: Option<Vec<Node<'a>>> = None;
    for mut statement in subtest.body().stmts() {
        // A jump to a label may come from before the call.
        while let Some(labeled) = statement.cast::<LabeledStmt>() {
            (part, statement) = (None, labeled.stmt());
        }
        if let Some(part) = &mut part {
            part.push(statement);
        } else if let Some(call) = method_call(statement, "testing", "T", "Parallel")
            && call.fun().child(Role::Operand).and_then(Node::used_object) == Some(t)
        {
            part = Some(Vec::new());
        }
    }
    part
}

fn method_call<'a>(statement: Node<'a>, path: &str, ty: &str, name: &str) -> Option<CallExpr<'a>> {
    call_of(statement).filter(|call| call.callee().is_some_and(|it| it.is_method(path, ty, name)))
}
