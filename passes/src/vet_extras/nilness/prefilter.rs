//! One scan of the syntax that spares most functions their SSA form.
//!
//! It may raise a false alarm but must never miss a finding. What is known about a value reaches
//! a later use only through a local variable, and, without `goto` or a loop's post statement, only
//! forwards in the text. So the scan keeps, for each variable, where in the text something could
//! be known about it.

use std::ops::Range;

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

use crate::shared::expressions::end_index;
use crate::shared::locals::local_variable;
use crate::shared::types::is_slice;

/// How many enclosing `&&` and `||` are looked through, so that a long chain costs linear time.
const MAX_CLIMB: usize = 16;

/// Positions are indices of nodes.
#[derive(Default)]
struct Variable {
    /// It may be known to be nil before this position.
    nil_until: usize,
    /// Something may be known about it, so a comparison could have a known outcome.
    has_facts: bool,
    /// It may share its value with another variable.
    is_copied: bool,
    /// Here it holds a value that is new and unknown, whatever the fields above say.
    fresh: Range<usize>,
    /// Here it is not nil.
    guarded: Range<usize>,
}

/// What could be known about the value of an expression.
#[derive(Clone, Copy)]
enum Source<'a> {
    Unknown,
    NotNil,
    Nil,
    /// Whatever is known about this variable.
    Variable(Object<'a>),
}

#[derive(Default)]
struct Scan<'a> {
    variables: FxHashMap<Object<'a>, Variable>,
    /// Some variable may be known to be nil, or to be not nil.
    has_nil: bool,
    has_knowledge: bool,
    /// Control may go backwards in the text to code that has not run yet.
    is_out_of_order: bool,
}

pub(super) fn may_have_finding(function: Node<'_>) -> bool {
    let mut scan = Scan::default();
    let mut nodes = function.walk(|node| node == function || node.kind() != NodeKind::FuncLit);
    nodes.any(|node| scan.may_be_reported(node)) || (scan.is_out_of_order && scan.has_nil)
}

fn is_interface(ty: Option<Type<'_>>) -> bool {
    ty.is_some_and(|ty| ty.as_interface().is_some())
}

/// Gives up on a long chain of slices and conversions by calling it nil.
fn source(mut node: Node<'_>) -> Source<'_> {
    for _ in 0..MAX_CLIMB {
        node = match Shape::of(node) {
            _ if node.is_nil() => return Source::Nil,
            _ if node.category() == Some(Category::Constant) => return Source::NotNil,
            Shape::ParenExpr(paren) => paren.operand(),
            Shape::SliceExpr(slice) if slice.operand().ty().is_some_and(is_slice) => {
                slice.operand()
            }
            Shape::CallExpr(call) if call.fun().is_type() => match call.args().next() {
                Some(value) if keeps_unknown(value.ty(), node.ty()) => value,
                Some(_) if is_interface(node.ty()) => return Source::NotNil,
                _ => return Source::Nil,
            },
            Shape::CallExpr(call)
                if matches!(call.fun().builtin(), Some(Builtin::New | Builtin::Make)) =>
            {
                return Source::NotNil;
            }
            Shape::Ident(_) if let Some(variable) = local_variable(node) => {
                return Source::Variable(variable);
            }
            Shape::Ident(_) | Shape::SelectorExpr(_)
                if node.object().is_some_and(Object::is_function) =>
            {
                return Source::NotNil;
            }
            Shape::IndexExpr(index)
                if index.operand().ty().is_some_and(|ty| ty.as_signature().is_some()) =>
            {
                return Source::NotNil;
            }
            Shape::UnaryExpr(unary) if node.operator() == Some(TokenKind::And) => {
                match unary.operand().unparen().cast::<StarExpr>() {
                    Some(star) => star.operand(),
                    None => return Source::NotNil,
                }
            }
            Shape::CompositeLit(_) | Shape::FuncLit(_) | Shape::SliceExpr(_) => {
                return Source::NotNil;
            }
            _ => return Source::Unknown,
        };
    }
    Source::Nil
}

/// Whether converting an unknown value leaves it unknown. It does unless it makes an interface, or
/// an array from a slice.
fn keeps_unknown<'a>(from: Option<Type<'a>>, to: Option<Type<'a>>) -> bool {
    let is_nil = from.is_some_and(|ty| ty.as_basic() == Some(Basic::UntypedNil));
    let is_string = || to.is_some_and(|ty| ty.as_basic().is_some());
    is_nil
        || if is_interface(to) {
            is_interface(from)
        } else {
            !from.is_some_and(is_slice) || to.is_some_and(is_slice) || is_string()
        }
}

impl<'a> Scan<'a> {
    fn may_be_reported(&mut self, node: Node<'a>) -> bool {
        match Shape::of(node) {
            Shape::SelectorExpr(selector) => self.has_nil_at(selector.operand()),
            Shape::StarExpr(star) => self.has_nil_at(star.operand()),
            Shape::IndexExpr(index) => self.has_nil_at(index.operand()),
            Shape::SliceExpr(slice) => self.has_nil_at(slice.operand()),
            Shape::TypeAssertExpr(assertion) => self.has_nil_at(assertion.operand()),
            Shape::UnaryExpr(unary) => {
                node.operator() == Some(TokenKind::Arrow) && self.has_nil_at(unary.operand())
            }
            Shape::SendStmt(send) => self.has_nil_at(send.channel()),
            Shape::CallExpr(call) => self.call_may_fail(call),
            Shape::BinaryExpr(test)
                if matches!(node.operator(), Some(TokenKind::Eq | TokenKind::NotEq)) =>
            {
                self.test_may_be_constant(test)
            }
            Shape::SwitchStmt(switch) => switch.tag().is_some_and(|tag| {
                tag.ty().is_some_and(Type::has_nil)
                    && (switch.init().is_some() || self.has_nil_at(tag))
            }),
            Shape::CaseClause(clause) => clause.values().any(|case| self.has_nil_at(case)),
            Shape::RangeStmt(statement) => {
                statement
                    .key()
                    .into_iter()
                    .chain(statement.value())
                    .for_each(|target| self.note_boxing(target));
                self.has_nil_at(statement.operand())
            }
            _ => {
                self.note_statement(node);
                false
            }
        }
    }

    fn call_may_fail(&self, call: CallExpr<'a>) -> bool {
        let (fun, first) = (call.fun(), call.args().next());
        let may_take_nil = fun.builtin() == Some(Builtin::Panic)
            || (fun.is_type()
                && !is_interface(fun.ty())
                && !keeps_unknown(first.and_then(Node::ty), fun.ty()));
        // The first argument of a method expression is its receiver.
        let takes_receiver = || {
            fun.unparen()
                .cast::<SelectorExpr>()
                .is_some_and(|selector| selector.operand().is_type())
        };
        self.has_nil_at(fun)
            || ((may_take_nil || takes_receiver())
                && first.is_some_and(|first| self.has_nil_at(first)))
    }

    /// Whether the expression may be known to be nil.
    fn has_nil_at(&self, node: Node<'a>) -> bool {
        if !self.has_nil && matches!(node.kind(), NodeKind::Ident | NodeKind::SelectorExpr) {
            return node.is_nil();
        }
        match source(node) {
            Source::Nil => true,
            Source::Variable(variable) => self.variables.get(&variable).is_some_and(|known| {
                let at = node.index();
                let may_be_nil = at < known.nil_until || (known.is_copied && self.has_nil);
                may_be_nil && !known.guarded.contains(&at) && !known.fresh.contains(&at)
            }),
            Source::Unknown | Source::NotNil => false,
        }
    }

    fn test_may_be_constant(&mut self, test: BinaryExpr<'a>) -> bool {
        let (subject, other) = match (test.left(), test.right()) {
            (nil, subject) | (subject, nil) if nil.is_nil() => (subject, nil),
            (left, right) if self.has_nil_at(left) => (right, left),
            (left, right) if self.has_nil_at(right) => (left, right),
            _ => return false,
        };
        match source(subject) {
            Source::Unknown => !keeps_unknown(subject.ty(), other.ty()),
            Source::Variable(variable) if other.is_nil() => self.note_test(variable, test),
            _ => true,
        }
    }

    /// Notes what comparing a variable with nil shows. Returns whether that may be known already.
    fn note_test(&mut self, variable: Object<'a>, test: BinaryExpr<'a>) -> bool {
        let known = self.variables.entry(variable).or_default();
        let is_new = known.fresh.contains(&test.index());
        if !is_new && (known.has_facts || (known.is_copied && self.has_knowledge)) {
            return true;
        }
        (self.has_nil, self.has_knowledge) = (true, true);
        let is_unequal = test.operator() == Some(TokenKind::NotEq);
        let enclosing = |accepts: &dyn Fn(TokenKind) -> bool| {
            let is_link = |node: &Node<'a>| {
                node.kind() == NodeKind::ParenExpr
                    || (node.kind() == NodeKind::BinaryExpr && node.operator().is_some_and(accepts))
            };
            test.ancestors().take(MAX_CLIMB).take_while(is_link).last().unwrap_or(*test)
        };
        let statement_of = |condition: Node<'a>| condition.parent()?.cast::<IfStmt>();

        // `v != nil &&` and `v == nil ||` guard the rest of their chain.
        let chain = enclosing(&|operator| {
            operator == if is_unequal { TokenKind::LogicalAnd } else { TokenKind::LogicalOr }
        });
        let guarded =
            statement_of(chain).filter(|_| is_unequal).map_or(chain, |statement| *statement.body());
        // The code after `if v == nil {...}` can be reached with a `v` that is not nil.
        let condition =
            enclosing(&|operator| matches!(operator, TokenKind::LogicalAnd | TokenKind::LogicalOr));
        let confined = statement_of(condition)
            .filter(|statement| !is_unequal && statement.otherwise().is_none());
        known.nil_until =
            known.nil_until.max(confined.map_or(usize::MAX, |statement| end_index(*statement)));
        known.has_facts = true;
        known.fresh = 0..0;
        known.guarded = end_index(*test)..end_index(guarded);
        false
    }

    fn note_statement(&mut self, node: Node<'a>) {
        match Shape::of(node) {
            Shape::AssignStmt(assignment) => {
                self.note_assignment(node, assignment.targets(), assignment.values())
            }
            Shape::VarSpec(spec) if spec.values().next().is_some() => {
                self.note_assignment(node, spec.names().map(|name| *name), spec.values())
            }
            Shape::VarSpec(spec) => {
                spec.names().for_each(|name| self.note_value(node, *name, Source::Nil))
            }
            Shape::Field(field)
                if field.parent().is_some_and(|list| list.role() == Role::Results) =>
            {
                field.names().for_each(|name| self.note_value(node, *name, Source::Nil));
            }
            Shape::TypeSwitchStmt(switch) if switch.name().is_some() => {
                // In a clause without exactly one type, the variable is a copy of the subject.
                let subject = source(switch.guard().operand());
                let copies = switch.clauses().filter(|clause| clause.values().count() != 1);
                copies
                    .filter_map(|clause| clause.implicit_object())
                    .for_each(|variable| self.note_source(variable, subject));
            }
            Shape::BranchStmt(_) => {
                self.is_out_of_order |= node.operator() == Some(TokenKind::Goto)
            }
            Shape::ForStmt(statement) => {
                let holds_nil = |part: Node<'a>| {
                    part.is_nil()
                        || local_variable(part).and_then(Object::ty).is_some_and(Type::has_nil)
                };
                self.is_out_of_order |= statement.post().is_some_and(|post| {
                    post.descendants()
                        .take(256)
                        .enumerate()
                        .any(|(count, part)| count == 255 || holds_nil(part))
                });
            }
            _ => {}
        }
    }

    fn note_assignment(
        &mut self,
        statement: Node<'a>,
        targets: impl Iterator<Item = Node<'a>>,
        mut values: impl Iterator<Item = Node<'a>>,
    ) {
        let mut last = None;
        for (position, target) in targets.enumerate() {
            last = values.next().or(last);
            let Some(value) = last.filter(|_| target.unparen().kind() == NodeKind::Ident) else {
                continue;
            };
            let (from, is_part) = match value.ty().map(Type::kind) {
                Some(TypeKind::Tuple(parts)) if !value.has_ok() => {
                    (parts.get(position).copied(), true)
                }
                // The recorded pair has the types of the targets, not of the operation.
                Some(TypeKind::Tuple(_)) => (None, true),
                _ => (value.ty(), false),
            };
            let source = match value.unparen().kind() {
                NodeKind::TypeAssertExpr if is_part => Source::Nil,
                _ if !keeps_unknown(from, target.ty()) && is_interface(target.ty()) => {
                    Source::NotNil
                }
                _ if is_part => Source::Unknown,
                _ => source(value),
            };
            self.note_value(statement, target, source);
        }
    }

    /// A range clause may put what it yields into an interface.
    fn note_boxing(&mut self, target: Node<'a>) {
        if let Some(variable) =
            target.unparen().used_object().filter(|variable| is_interface(variable.ty()))
        {
            self.note_source(variable, Source::NotNil);
        }
    }

    fn note_value(&mut self, statement: Node<'a>, target: Node<'a>, source: Source<'a>) {
        let Some(variable) = local_variable(target.unparen())
            .filter(|variable| variable.ty().is_some_and(Type::has_nil))
        else {
            return;
        };
        match (source, self.variables.get_mut(&variable), statement.parent()) {
            (Source::Unknown, Some(known), Some(block)) if statement.role() != Role::Post => {
                let until =
                    if known.fresh.contains(&statement.index()) { known.fresh.end } else { 0 };
                known.fresh = end_index(statement)..end_index(block).max(until);
            }
            _ => self.note_source(variable, source),
        }
    }

    fn note_source(&mut self, variable: Object<'a>, source: Source<'a>) {
        if let Source::Unknown = source {
            return;
        }
        let known = self.variables.entry(variable).or_default();
        (known.fresh, known.guarded) = (0..0, 0..0);
        if let Source::Variable(original) = source {
            known.is_copied = true;
            let original = self.variables.entry(original).or_default();
            (original.is_copied, original.fresh) = (true, 0..0);
            return;
        }
        (known.has_facts, self.has_knowledge) = (true, true);
        if let Source::Nil = source {
            (known.nil_until, self.has_nil) = (usize::MAX, true);
        }
    }
}
