#![doc = include_str!("doc.md")]

mod removal;

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use removal::Stretch;

/// The `unreachable` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("unreachable", include_str!("doc.md"))
        .in_group("vet")
        .despite_errors()
        .on_nodes(&[NodeKind::FuncDecl, NodeKind::FuncLit], run)
}

fn run<'a>(pass: &mut Pass<'a>, function: Node<'a>) {
    // A syntax error can put statements in the wrong block; a type error cannot.
    let declaration = function.declaration();
    let is_garbled = declaration.has_errors() && declaration.type_errors().is_empty();
    if let Some(body) = function.child(Role::Body).filter(|_| !is_garbled) {
        let mut walk = Walk {
            body,
            has_break: false,
            broken_labels: FxHashSet::default(),
            goto_labels: None,
            stretches: Vec::new(),
        };
        walk.list(body);
        for (stretch, fix) in walk.stretches.iter().zip(removal::fixes(function, &walk.stretches)) {
            let report = pass.report(stretch.first, "this statement can never run");
            report.related(stretch.barrier, "control does not get past this");
            if let Some(fix) = fix {
                report.fix(fix);
            }
        }
    }
}

/// Follows the spec's terminating statements, with branch statements added, rather than the
/// control-flow graph: a `break` or `goto` counts even if it cannot run, so that one mistake gives
/// one finding.
struct Walk<'a> {
    body: Node<'a>,
    /// Whether a plain `break` has left the innermost loop, `switch` or `select`.
    has_break: bool,
    broken_labels: FxHashSet<&'a str>,
    goto_labels: Option<FxHashSet<&'a str>>,
    /// In source order.
    stretches: Vec<Stretch<'a>>,
}

impl<'a> Walk<'a> {
    /// Checks the statements of a block or clause, and says whether control gets past the last.
    fn list(&mut self, owner: Node<'a>) -> bool {
        let (mut barrier, mut first_open) = (None, None);
        for statement in owner.child_nodes() {
            if statement.role() != Role::Stmts || statement.kind() == NodeKind::EmptyStmt {
                continue;
            }
            if self.is_goto_target(statement) {
                first_open = None;
            } else {
                if let Some(barrier) = barrier {
                    first_open.get_or_insert(self.stretches.len());
                    self.stretches.push(Stretch { barrier, first: statement, last: statement });
                }
                if let Some(index) = first_open {
                    self.stretches[index].last = statement;
                }
            }
            barrier = (!self.completes(statement)).then_some(statement);
        }
        barrier.is_none()
    }

    fn completes(&mut self, mut statement: Node<'a>) -> bool {
        let mut label = None;
        while let Some(labeled) = statement.cast::<LabeledStmt>() {
            (label, statement) = (labeled.label().identifier(), labeled.stmt());
        }
        match Shape::of(statement) {
            Shape::ExprStmt(it) => it
                .expr()
                .cast::<CallExpr>()
                .is_none_or(|it| it.fun().builtin() != Some(Builtin::Panic)),
            Shape::ReturnStmt(_) => false,
            Shape::BranchStmt(jump) => {
                if jump.operator() == Some(TokenKind::Break) {
                    self.has_break |= jump.label().is_none();
                    self.broken_labels.extend(jump.label().and_then(|label| label.identifier()));
                }
                false
            }
            Shape::BlockStmt(_) => self.list(statement),
            Shape::IfStmt(choice) => self.if_chain(choice),
            Shape::ForStmt(_)
            | Shape::RangeStmt(_)
            | Shape::SwitchStmt(_)
            | Shape::TypeSwitchStmt(_)
            | Shape::SelectStmt(_) => {
                let outer = std::mem::take(&mut self.has_break);
                let ends = self.ends_without_break(statement);
                let has_break = std::mem::replace(&mut self.has_break, outer);
                ends || has_break || label.is_some_and(|label| self.broken_labels.contains(label))
            }
            _ => true,
        }
    }

    fn if_chain(&mut self, mut choice: IfStmt<'a>) -> bool {
        let mut any = false;
        loop {
            any |= self.list(*choice.body());
            let Some(otherwise) = choice.otherwise() else { return true };
            let Some(next) = otherwise.cast() else { return self.list(otherwise) || any };
            choice = next;
        }
    }

    fn ends_without_break(&mut self, statement: Node<'a>) -> bool {
        if let Some(body) = statement.child(Role::Body) {
            self.list(body);
            return statement.cast::<ForStmt>().is_none_or(|it| it.condition().is_some());
        }
        let (mut any, mut takes_a_clause) = (false, statement.kind() == NodeKind::SelectStmt);
        for clause in statement.child_nodes().filter(|child| child.role() == Role::Clauses) {
            any |= self.list(clause);
            takes_a_clause |= clause.operator() == Some(TokenKind::Default);
        }
        any || !takes_a_clause
    }

    fn is_goto_target(&mut self, statement: Node<'a>) -> bool {
        let label = statement.cast::<LabeledStmt>().and_then(|it| it.label().identifier());
        let Some(label) = label else { return false };
        let body = self.body;
        let targets = self.goto_labels.get_or_insert_with(|| {
            let nodes = body.walk(|node| node.kind() != NodeKind::FuncLit);
            let gotos = nodes.filter(|node| node.operator() == Some(TokenKind::Goto));
            gotos.filter_map(|jump| jump.child(Role::Label)?.identifier()).collect()
        });
        targets.contains(label)
    }
}
