#![doc = include_str!("doc.md")]

mod locks;

use gosift_engine::prelude::*;

use locks::Locks;

/// The `copylocks` analyzer.
pub fn analyzer() -> Analyzer {
    // One walk for the whole declaration, so that each of its types is searched once.
    Analyzer::new("copylocks", include_str!("doc.md"))
        .in_group("vet")
        .despite_errors()
        .on_declaration(run)
}

fn run<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) {
    let mut copies = Copies { pass, locks: Locks::default() };
    declaration.node().descendants().for_each(|node| copies.visit(node));
}

struct Copies<'p, 'a> {
    pass: &'p mut Pass<'a>,
    locks: Locks<'a>,
}

impl<'a> Copies<'_, 'a> {
    fn visit(&mut self, node: Node<'a>) {
        match Shape::of(node) {
            Shape::AssignStmt(assignment) => {
                let is_reported = self.values(assignment.values(), "the assignment");
                if !is_reported && node.role() == Role::Init {
                    self.loop_variables(assignment);
                }
            }
            Shape::VarSpec(spec) => _ = self.values(spec.values(), "the declaration"),
            Shape::ReturnStmt(leave) => _ = self.values(leave.values(), "returning it"),
            Shape::CompositeLit(literal) => {
                let value =
                    |it: Node<'a>| it.cast::<KeyValueExpr>().map_or(it, |pair| pair.value());
                self.values(literal.elements().map(value), "the literal");
            }
            Shape::CallExpr(call) if !only_measures(call) => {
                _ = self.values(call.args(), "the call")
            }
            Shape::FuncDecl(function) => {
                if let Some(receiver) = function.receiver() {
                    self.fields(receiver, "this receiver");
                }
                self.fields(function.signature().params(), "this parameter");
            }
            Shape::FuncLit(function) => {
                self.fields(function.signature().params(), "this parameter")
            }
            Shape::RangeStmt(range) => self.variables(range.key().into_iter().chain(range.value())),
            _ => {}
        }
    }

    /// Reports at `node` if `ty` holds a lock, and says whether it did.
    fn check(&mut self, node: Node<'a>, ty: Option<Type<'a>>, culprit: &str) -> bool {
        let Some((ty, lock)) = ty.and_then(|ty| Some((ty, self.locks.within(ty)?))) else {
            return false;
        };
        let message = if ty == lock {
            format!("{culprit} copies a lock of type {ty}")
        } else {
            format!("{culprit} copies a lock: {ty} contains {lock}")
        };
        self.pass.report(node, message);
        true
    }

    fn values(&mut self, values: impl Iterator<Item = Node<'a>>, culprit: &str) -> bool {
        values.fold(false, |any, value| self.check(value, copied_type(value), culprit) | any)
    }

    fn fields(&mut self, list: FieldList<'a>, culprit: &str) {
        for ty in list.fields().map(|field| field.ty()).filter(|ty| ty.kind() != NodeKind::Ellipsis)
        {
            self.check(ty, ty.ty(), culprit);
        }
    }

    fn variables(&mut self, variables: impl Iterator<Item = Node<'a>>) {
        for variable in variables.filter(|variable| variable.identifier() != Some("_")) {
            self.check(variable, variable.ty(), "each iteration");
        }
    }

    /// Since Go 1.22 each iteration starts with copies of the variables that a `for` declares.
    fn loop_variables(&mut self, init: AssignStmt<'a>) {
        if init.operator() == Some(TokenKind::Define)
            && init.parent().is_some_and(|parent| parent.kind() == NodeKind::ForStmt)
            && self.pass.file().go_version() >= 22
        {
            self.variables(init.targets());
        }
    }
}

/// The type of a value that may be in use elsewhere. What a literal or a call yields is taken to be
/// new, and a new lock is safe to copy.
fn copied_type(value: Node<'_>) -> Option<Type<'_>> {
    let value = value.unparen();
    match Shape::of(value) {
        Shape::BasicLit(_) | Shape::CompositeLit(_) | Shape::CallExpr(_) => None,
        Shape::StarExpr(star) if star.operand().unparen().kind() == NodeKind::CallExpr => None,
        _ if !value.is_value() => None,
        _ if value.has_ok()
            && let TypeKind::Tuple(pair) = value.ty()?.kind() =>
        {
            pair.first().copied()
        }
        _ => value.ty(),
    }
}

fn only_measures(call: CallExpr<'_>) -> bool {
    use Builtin::{Alignof, Cap, Len, Offsetof, Sizeof};
    matches!(call.fun().unparen().builtin(), Some(Alignof | Cap | Len | Offsetof | Sizeof))
}
