//! Expressions: the dispatch on their kind, and what a context demands of an operand.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{IndexExpr, NodeKind, Role, Shape, StarExpr, TreeNode, TypeAssertExpr};
use gosift_syntax::internal::with_stack;

use super::operand::Operands;
use super::{Checker, Code, Node, Operand};
use crate::constant::{Const, MAX_LITERAL_LENGTH};
use crate::decl::DeclKind;
use crate::ty::{Ty, TyKind};
use crate::unit::{Mode, Obj, Progress};

impl<'a> Checker<'a> {
    /// Evaluates any expression: a value, a tuple, a type, a built-in, generic or not.
    #[inline]
    pub(super) fn evaluate(&mut self, node: Node<'a>) -> Operand<'a> {
        let result = match node.kind() {
            NodeKind::Ident => {
                self.resolve_ident(node).and_then(|obj| self.object_operand(node, obj))
            }
            NodeKind::BasicLit => self.basic_literal(node),
            _ => with_stack(|| self.evaluate_compound(node)),
        };
        self.conclude(node, result)
    }

    #[inline]
    pub(super) fn conclude(&mut self, node: Node<'a>, result: Option<Operand<'a>>) -> Operand<'a> {
        let x = match result {
            Some(x) if x.ty != Ty::INVALID && !x.is_invalid() => Operand { node, ..x },
            _ => {
                self.salvage(node);
                Operand::invalid(node)
            }
        };
        self.record(&x);
        x
    }

    fn evaluate_compound(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        match Shape::of(node) {
            Shape::SelectorExpr(selector) => self.selector(selector),
            Shape::CallExpr(call) => self.call(call),
            Shape::BinaryExpr(binary) => {
                self.binary(node, binary.left(), node.operator()?, binary.right())
            }
            Shape::UnaryExpr(unary) => self.unary(unary),
            Shape::ParenExpr(paren) => self.parenthesized(paren.operand()),
            Shape::IndexExpr(index) => self.index(index),
            Shape::SliceExpr(slice) => self.slice(slice),
            Shape::StarExpr(star) => self.star(star),
            Shape::CompositeLit(literal) => self.composite_literal(literal, None),
            Shape::FuncLit(literal) => Some(self.function_literal(literal)),
            Shape::TypeAssertExpr(assertion) => self.type_assertion(assertion),
            Shape::BadExpr(_) => None,
            _ => Some(Operand::new(node, Mode::Type, self.type_literal(node)?)),
        }
    }

    /// Visits the parts of `node` that an error left unvisited, so that what they use counts as
    /// used and their own errors are found.
    pub(super) fn salvage(&mut self, node: Node<'a>) {
        if self.resolving {
            return;
        }
        for child in node.child_nodes() {
            match child.kind() {
                _ if self.info(child).progress != Progress::Unvisited
                    || child.role() == Role::Selector => {}
                NodeKind::KeyValueExpr => self.salvage(child),
                // It may be a field of the type that we do not know.
                NodeKind::Ident if matches!(child.role(), Role::Key | Role::Targets) => {
                    if let Ok(Obj::Local(local)) = self.find(child.ident_name()) {
                        self.locals[local].used = true;
                    }
                }
                NodeKind::CompositeLit if child.child(Role::Ty).is_none() => {
                    with_stack(|| self.salvage(child))
                }
                NodeKind::Ellipsis => self.salvage(child),
                kind if kind.is_expr() => drop(self.evaluate(child)),
                _ => {}
            }
        }
        self.info_mut(node).progress = Progress::Done;
    }

    /// Evaluates an expression that must be one value.
    #[inline]
    pub(super) fn value(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        let mut x = self.value_or_generic(node)?;
        if self.cx.is_generic(x.ty) {
            self.infer_function_value(&mut x, None);
        }
        x.valid()
    }

    /// Like `value`, but leaves a generic function for its context to instantiate.
    #[inline]
    pub(super) fn value_or_generic(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        let x = self.evaluate(node);
        self.single_value(x)
    }

    #[inline]
    pub(super) fn single_value(&mut self, x: Operand<'a>) -> Option<Operand<'a>> {
        match x.mode {
            Mode::Invalid => None,
            Mode::Void => self.reject(&x, Code::NotAValue, "{} used as value"),
            Mode::Builtin(_) => self.reject(&x, Code::NotAValue, "{} can only be called"),
            Mode::Type => self.reject(&x, Code::NotAValue, "{} is not an expression"),
            Mode::Value | Mode::CommaOk if matches!(self.cx.kind(x.ty), TyKind::Tuple(_)) => {
                self.reject(&x, Code::NotAValue, "multiple-value {} in single-value context")
            }
            _ => Some(x),
        }
    }

    /// Evaluates a list of values, or a single call with several results.
    pub(super) fn values(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Operands<'a> {
        let mut operands = Operands::new();
        let mut nodes = nodes.peekable();
        while let Some(node) = nodes.next() {
            let x = self.evaluate(node);
            if x.mode == Mode::Value
                && operands.is_empty()
                && nodes.peek().is_none()
                && let TyKind::Tuple(parts) = self.cx.kind(x.ty)
            {
                let part = |&ty| {
                    if ty == Ty::INVALID {
                        Operand::invalid(node)
                    } else {
                        Operand::value(node, ty)
                    }
                };
                return parts.iter().map(part).collect();
            }
            operands.push(self.single_value(x).unwrap_or_else(|| Operand::invalid(node)));
        }
        operands
    }

    /// Whether only a type is being resolved, and `node` names a function of this package.
    ///
    /// Where any function would give the same result, its signature is then not asked for. That
    /// keeps `func f([unsafe.Sizeof(f)]byte)`, which Go allows, from being a cycle.
    pub(super) fn resolves_around_function(&mut self, node: Node<'a>) -> bool {
        if !self.resolving {
            return false;
        }
        let node = node.unparen();
        let name = node.cast::<IndexExpr<_>>().map_or(node, |instance| instance.operand());
        name.kind() == NodeKind::Ident
            && matches!(self.find(name.ident_name()), Ok(Obj::Decl(decl))
                if decl.data(self.cx.store).kind == DeclKind::Func)
    }

    /// Nothing is inferred through parentheses, so what is inside cannot stay generic.
    fn parenthesized(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        let mut x = self.evaluate(node);
        if x.mode == Mode::Type {
            x.ty = self.instantiated(node, x.ty);
        } else if self.cx.is_generic(x.ty) {
            self.infer_function_value(&mut x, None);
        }
        x.valid()
    }

    fn basic_literal(&mut self, node: Node<'a>) -> Option<Operand<'a>> {
        let (kind, text) = (node.operator()?, node.literal());
        let ty = match kind {
            TokenKind::String => Ty::UNTYPED_STRING,
            TokenKind::Rune => Ty::UNTYPED_RUNE,
            TokenKind::Int => Ty::UNTYPED_INT,
            TokenKind::Float => Ty::UNTYPED_FLOAT,
            _ => Ty::UNTYPED_COMPLEX,
        };
        if !matches!(kind, TokenKind::String | TokenKind::Rune) {
            if text.len() > MAX_LITERAL_LENGTH {
                return self.fail(
                    node,
                    Code::Limit,
                    format!("number is longer than the limit of {MAX_LITERAL_LENGTH} digits"),
                );
            }
            if self.cx.dialect.language < 13 && is_modern_number(kind, text) {
                self.require(13, node, "this form of number");
            }
        }
        self.in_range(Operand::constant(node, ty, Const::of_literal(kind, text)?))
    }

    fn star(&mut self, star: StarExpr<Node<'a>>) -> Option<Operand<'a>> {
        let x = self.evaluate(star.operand());
        if x.mode == Mode::Type {
            let base = self.instantiated(x.node, x.ty);
            self.require_value_type(x.node, base);
            return Some(Operand::new(*star, Mode::Type, self.cx.pointer_to(base)));
        }
        let x = self.single_value(x)?;
        match self.cx.shared_part(x.ty, |kind| {
            if let TyKind::Pointer(base) = kind { Some(*base) } else { None }
        }) {
            Some(base) => Some(Operand::new(*star, Mode::Variable, base)),
            None => self.reject(&x, Code::InvalidOperation, "cannot dereference {}"),
        }
    }

    fn type_assertion(&mut self, assertion: TypeAssertExpr<Node<'a>>) -> Option<Operand<'a>> {
        let x = self.value(assertion.operand());
        let Some(target) = assertion.ty() else {
            return self.fail(
                *assertion,
                Code::InvalidAssertion,
                "use of .(type) outside type switch",
            );
        };
        let ty = self.value_type(target);
        if let Some(x) = x.filter(|_| !self.resolving) {
            self.require_interface(&x)?;
            if let Err(why) = self.cx.may_hold(x.ty, ty) {
                let message = format!(
                    "impossible type assertion: {}",
                    self.explain(ty, "implement", x.ty, why)
                );
                self.error(*assertion, Code::InvalidAssertion, message);
            }
        }
        Some(Operand::new(*assertion, Mode::CommaOk, ty))
    }

    pub(super) fn require_interface(&mut self, x: &Operand<'a>) -> Option<()> {
        match self.cx.under_kind(x.ty) {
            TyKind::Interface(_) | TyKind::Invalid => Some(()),
            TyKind::Param(_) => self.reject(
                x,
                Code::InvalidAssertion,
                "{} is not an interface; convert it to any first",
            ),
            _ => self.reject(x, Code::InvalidAssertion, "{} is not an interface"),
        }
    }
}

/// Whether a number is written in one of the ways that Go 1.13 added.
fn is_modern_number(kind: TokenKind, text: &[u8]) -> bool {
    match text {
        [b'0', b'b' | b'B' | b'o' | b'O', ..] => true,
        [b'0', b'x' | b'X', ..] if kind != TokenKind::Int => true,
        _ => text.contains(&b'_'),
    }
}
