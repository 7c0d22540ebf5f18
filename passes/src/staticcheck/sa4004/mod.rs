#![doc = include_str!("doc.md")]

use gosift_engine::prelude::*;

/// The `SA4004` analyzer.
pub(super) fn analyzer() -> Analyzer {
    Analyzer::new("SA4004", include_str!("doc.md"))
        .with_alias("singleiteration")
        .in_group("staticcheck")
        .on_declaration(run)
}

fn run<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) {
    let root = declaration.node();
    let mut jumps = None;
    let loops = root.walk(|node| !matches!(examine(node), Some(Loop::Repeats)));
    for statement in loops {
        if let Some(Loop::EndsIn(exit)) = examine(statement)
            && !jumps.get_or_insert_with(|| Jumps::of(root)).may_repeat(statement)
        {
            pass.report(exit, "this always leaves the loop in its first iteration");
        }
    }
}

enum Loop<'a> {
    /// It makes some decision, and then leaves by this statement whatever that was.
    EndsIn(Node<'a>),
    Repeats,
}

fn label_of(statement: Node<'_>) -> Option<&str> {
    statement.parent()?.cast::<LabeledStmt>()?.label().identifier()
}

/// `None` for other nodes, and for loops that are the usual way to take a first element.
fn examine(node: Node<'_>) -> Option<Loop<'_>> {
    let body = match Shape::of(node) {
        Shape::ForStmt(statement) => statement.body(),
        Shape::RangeStmt(statement) => match statement.operand().ty()?.core()?.kind() {
            TypeKind::Map(..) | TypeKind::Func(_) | TypeKind::Unknown => return None,
            _ => statement.body(),
        },
        _ => return None,
    };
    body.stmts().nth(1)?;
    let (mut exit, mut decides) = (None, false);
    for statement in body.stmts() {
        match Shape::of(statement) {
            Shape::ReturnStmt(_) => exit = Some(statement),
            Shape::BranchStmt(branch)
                if branch.label().is_none_or(|it| it.identifier() == label_of(node)) =>
            {
                if branch.operator() != Some(TokenKind::Break) {
                    return Some(Loop::Repeats);
                }
                exit = Some(statement);
            }
            Shape::IfStmt(_)
            | Shape::ForStmt(_)
            | Shape::RangeStmt(_)
            | Shape::SwitchStmt(_)
            | Shape::SelectStmt(_) => decides = true,
            _ => {}
        }
    }
    Some(exit.filter(|_| decides).map_or(Loop::Repeats, Loop::EndsIn))
}

/// The `continue` and `goto` statements of a declaration, sorted: each as the label that it
/// continues, if it names one, and its index.
struct Jumps<'a>(Vec<(Option<&'a str>, usize)>);

impl<'a> Jumps<'a> {
    fn of(root: Node<'a>) -> Self {
        let jump = |node: Node<'a>| match node.operator()? {
            TokenKind::Goto => Some((None, node.index())),
            TokenKind::Continue => {
                Some((node.first_child().and_then(Node::identifier), node.index()))
            }
            _ => None,
        };
        let mut jumps = Vec::from_iter(root.descendants().filter_map(jump));
        jumps.sort_unstable();
        Self(jumps)
    }

    fn may_repeat(&self, statement: Node<'a>) -> bool {
        let (start, end) = (statement.index(), statement.index() + statement.descendants().len());
        [None, label_of(statement)].into_iter().any(|label| {
            let first = self.0.partition_point(|&jump| jump < (label, start));
            self.0.get(first).is_some_and(|&jump| jump < (label, end))
        })
    }
}
