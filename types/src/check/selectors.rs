//! Selectors, method values and method expressions.

use gosift_syntax::ast::SelectorExpr;

use super::{Checker, Code, Node, Operand};
use crate::ty::{Found, Lookup, Member, Signature, Ty, TyKind};
use crate::unit::{Mode, Obj};

impl<'a> Checker<'a> {
    pub(super) fn selector(&mut self, selector: SelectorExpr<Node<'a>>) -> Option<Operand<'a>> {
        let (cx, node, member) = (self.cx, *selector, selector.selector().node());
        if let Some(obj) = self.resolve_qualified(selector) {
            let x = self.object_operand(node, obj?)?;
            let is_macro = x.mode == Mode::Variable && self.is_c_macro(obj?);
            return Some(if is_macro { Operand::value(node, x.ty) } else { x });
        }
        let x = self.evaluate(selector.operand());
        if x.mode == Mode::Type {
            let receiver = self.instantiated(x.node, x.ty);
            return self.method_expression(selector, receiver);
        }
        let x = self.single_value(x)?;
        let found = self.find_member(selector, x.ty)?;
        let ty = cx.member_type(found.member);
        if let Member::Field(..) = found.member {
            let is_addressable = x.mode == Mode::Variable || found.indirect;
            return Some(Operand::new(
                node,
                if is_addressable { Mode::Variable } else { Mode::Value },
                ty,
            ));
        }
        if x.mode != Mode::Variable && cx.needs_address(&found) {
            let message = format!(
                "method {} has a pointer receiver, but {} has no address",
                self.text(member),
                self.describe(&x)
            );
            return self.fail(member, Code::MissingMember, message);
        }
        Some(Operand::value(node, ty))
    }

    fn method_expression(
        &mut self,
        selector: SelectorExpr<Node<'a>>,
        receiver: Ty,
    ) -> Option<Operand<'a>> {
        let (cx, member) = (self.cx, selector.selector().node());
        let found = self.find_member(selector, receiver)?;
        if matches!(found.member, Member::Field(..)) {
            return self.fail(
                member,
                Code::MissingMember,
                format!("{} is a field, which a type cannot select", self.text(*selector)),
            );
        }
        if cx.needs_address(&found) {
            let message = format!(
                "method {0} has a pointer receiver; write (*{1}).{0}",
                self.text(member),
                self.show(receiver)
            );
            return self.fail(member, Code::MissingMember, message);
        }
        let method = cx.signature(cx.member_type(found.member))?;
        let params: Vec<Ty> =
            std::iter::once(receiver).chain(cx.list(method.params).iter().copied()).collect();
        let names = if method.names.is_empty() {
            Box::default()
        } else {
            std::iter::once(None).chain(method.names.iter().copied()).collect()
        };
        Some(Operand::value(
            *selector,
            cx.intern(TyKind::Func(Signature { params: cx.tuple(&params), names, ..*method })),
        ))
    }

    #[inline]
    fn find_member(&mut self, selector: SelectorExpr<Node<'a>>, ty: Ty) -> Option<Found> {
        let member = selector.selector().node();
        match self.cx.lookup(ty, self.member_name(member.ident_name())) {
            Lookup::Found(found) => {
                self.record_use(member, Obj::Member(found.member));
                if let Member::Method(method, _) = found.member {
                    self.note_reference(method);
                }
                Some(found)
            }
            Lookup::Unknown => None,
            Lookup::Ambiguous => self.fail(
                member,
                Code::MissingMember,
                format!("ambiguous selector {}", self.text(*selector)),
            ),
            Lookup::Missing => {
                let (code, reason) = self.why_missing(ty, member, "field or method");
                self.fail(member, code, format!("{} undefined ({reason})", self.text(*selector)))
            }
        }
    }

    #[cold]
    pub(super) fn why_missing(&self, ty: Ty, member: Node<'a>, noun: &str) -> (Code, String) {
        let (cx, name, shown) = (self.cx, self.cx.text(member.ident_name()), self.show(ty));
        if cx.pointee(ty).is_some_and(|base| cx.is_interface(base) || cx.is_param(base)) {
            return (
                Code::MissingMember,
                format!(
                    "type {shown} is a pointer, which does not have the methods of what it points to"
                ),
            );
        }
        let own = self.member_name(member.ident_name());
        let mut others = cx
            .member_names(ty)
            .into_iter()
            .filter(|&other| other != own)
            .map(|other| cx.text(other.name));
        match others.find(|other| other.eq_ignore_ascii_case(name)) {
            Some(other) if other == name => {
                (Code::Unexported, format!("type {shown} does not export {name}"))
            }
            Some(other) => (
                Code::MissingMember,
                format!("type {shown} has no {noun} {name}; did you mean {other}?"),
            ),
            None => (Code::MissingMember, format!("type {shown} has no {noun} {name}")),
        }
    }
}
