//! Type names and type literals, interfaces and signatures apart.

use gosift_syntax::ast::{NodeKind, Shape, StructType, TreeNode};
use gosift_syntax::internal::{Name, unquote_string, with_stack};
use rustc_hash::FxHashMap;

use super::{Checker, Code, Node};
use crate::locate::embedded_name;
use crate::ty::{Basic, ChanDir, Field, Member, Ty, TyKind};
use crate::unit::Obj;

impl<'a> Checker<'a> {
    /// Evaluates a type, which may be an interface that can only be a constraint.
    pub(super) fn ty(&mut self, node: Node<'a>) -> Ty {
        let ty = self.type_or_generic(node);
        self.instantiated(node, ty)
    }

    /// Evaluates a type that values can have.
    pub(super) fn value_type(&mut self, node: Node<'a>) -> Ty {
        let ty = self.ty(node);
        self.require_value_type(node, ty);
        ty
    }

    #[inline]
    pub(super) fn require_value_type(&mut self, node: Node<'a>, ty: Ty) {
        let cx = self.cx;
        if !self.resolving
            && matches!(cx.under_kind(ty), TyKind::Interface(interface) if !interface.embeds.is_empty())
            && !cx.type_set(ty).is_basic()
        {
            self.error(
                node,
                Code::InvalidType,
                format!("{} restricts types, so it can only be a constraint", self.show(ty)),
            );
        }
    }

    pub(super) fn type_or_generic(&mut self, node: Node<'a>) -> Ty {
        let ty = match Shape::of(node) {
            Shape::Ident(_) => {
                self.resolve_ident(node).and_then(|obj| self.require_type_name(node, obj))
            }
            Shape::SelectorExpr(selector) => match self.resolve_qualified(selector) {
                Some(obj) => obj.and_then(|obj| self.require_type_name(node, obj)),
                None => self.not_a_type(node, selector.operand()),
            },
            _ => with_stack(|| self.type_literal(node)),
        };
        if ty.is_none() {
            self.salvage(node);
        }
        self.record_type(node, ty.unwrap_or(Ty::INVALID))
    }

    fn require_type_name(&mut self, node: Node<'a>, obj: Obj) -> Option<Ty> {
        self.named_type(obj).or_else(|| {
            self.fail(node, Code::NotAType, format!("{} is not a type", self.text(node)))
        })
    }

    /// An undefined qualifier is the mistake, if there is one.
    fn not_a_type(&mut self, node: Node<'a>, qualifier: Node<'a>) -> Option<Ty> {
        if qualifier.kind() == NodeKind::Ident {
            self.info_mut(qualifier).progress = crate::unit::Progress::Done;
            self.resolve_ident(qualifier)?;
        }
        self.fail(node, Code::NotAType, format!("{} is not a type", self.text(node)))
    }

    pub(super) fn type_literal(&mut self, node: Node<'a>) -> Option<Ty> {
        let kind = match Shape::of(node) {
            Shape::ParenExpr(paren) => return Some(self.ty(paren.operand())),
            Shape::IndexExpr(index) => {
                let generic = self.type_or_generic(index.operand());
                return self.type_instance(index, generic);
            }
            Shape::StarExpr(star) => TyKind::Pointer(self.value_type(star.operand())),
            Shape::SliceType(slice) => TyKind::Slice(self.value_type(slice.element())),
            Shape::ArrayType(array) => {
                let (length, element) =
                    (self.array_length(array.length()), self.value_type(array.element()));
                TyKind::Array(length?, element)
            }
            Shape::MapType(map) => {
                let key = self.value_type(map.key());
                if !self.resolving && !self.cx.is_comparable(key) {
                    self.error(
                        map.key(),
                        Code::InvalidType,
                        format!(
                            "invalid map key type {}: {}",
                            self.show(key),
                            self.why_incomparable(key)
                        ),
                    );
                }
                TyKind::Map(key, self.value_type(map.element()))
            }
            Shape::ChanType(chan) => TyKind::Chan(ChanDir::Both, self.value_type(chan.element())),
            Shape::SendChanType(chan) => {
                TyKind::Chan(ChanDir::Send, self.value_type(chan.element()))
            }
            Shape::RecvChanType(chan) => {
                TyKind::Chan(ChanDir::Receive, self.value_type(chan.element()))
            }
            Shape::FuncType(signature) => {
                TyKind::Func(self.in_scope(node, |checker| checker.signature(signature)))
            }
            Shape::StructType(fields) => return Some(self.struct_type(fields)),
            Shape::InterfaceType(interface) => return Some(self.interface_type(interface)),
            Shape::BadExpr(_) => return None,
            _ => {
                return self.fail(
                    node,
                    Code::NotAType,
                    format!("{} is not a type", self.text(node)),
                );
            }
        };
        Some(self.cx.intern(kind))
    }

    fn array_length(&mut self, node: Node<'a>) -> Option<u64> {
        if node.kind() == NodeKind::Ellipsis {
            return self.fail(
                node,
                Code::InvalidType,
                "[...] is allowed only in a composite literal",
            );
        }
        let x = self.value(node)?;
        if !x.is_constant() {
            return self.reject(&x, Code::NotConstant, "array length {} must be constant");
        }
        let is_integer = x.ty.is_untyped() || self.cx.is(x.ty, crate::ty::Class::INTEGER);
        match self.represent(&x.value, Basic::Int) {
            Ok(length) if is_integer && !length.is_negative() => {
                length.as_i64().map(i64::unsigned_abs)
            }
            _ => self.reject(
                &x,
                Code::InvalidType,
                "array length {} must be an int that is not negative",
            ),
        }
    }

    fn struct_type(&mut self, node: StructType<Node<'a>>) -> Ty {
        let mut fields = Vec::new();
        let mut idents = Vec::new();
        for field in node.fields() {
            let ty = self.value_type(field.ty());
            let tag: Box<[u8]> = field
                .tag()
                .and_then(|tag| unquote_string(tag.literal()))
                .unwrap_or_default()
                .into();
            let embedded = field.names().next().is_none();
            let names = field
                .names()
                .map(|name| *name)
                .chain(embedded_name(field.ty()).filter(|_| embedded));
            for (ident, ordinal) in names.zip(field.ordinal()..) {
                fields.push(Field {
                    id: self.member_name(ident.ident_name()),
                    ty,
                    embedded,
                    tag: tag.clone(),
                    site: self.site(ordinal),
                });
                idents.push((ident, embedded));
            }
            if embedded && !self.resolving {
                self.require_embeddable(field.ty(), ty);
            }
        }
        let ty = self.cx.intern(TyKind::Struct(fields.into()));
        if !self.resolving {
            let mut seen = FxHashMap::default();
            for (index, (ident, embedded)) in (0..).zip(idents) {
                // The identifier of an embedded field stays on record as a use of its type.
                if !embedded {
                    self.record_definition(ident, Obj::Member(Member::Field(ty, index)));
                }
                self.require_new_member(ident, &mut seen, "field");
            }
        }
        ty
    }

    pub(super) fn require_new_member(
        &mut self,
        ident: Node<'a>,
        seen: &mut FxHashMap<Name, Node<'a>>,
        noun: &str,
    ) -> bool {
        let first = *seen.entry(ident.ident_name()).or_insert(ident);
        let is_new = first.id() == ident.id() || ident.ident_name().is_blank();
        if !is_new {
            self.error_with_first(
                ident,
                self.place(first),
                Code::Redeclared,
                format!("duplicate {noun} {}", self.text(ident)),
            );
        }
        is_new
    }

    fn require_embeddable(&mut self, node: Node<'a>, ty: Ty) {
        let cx = self.cx;
        let (base, is_pointer) = match cx.kind(cx.unalias(ty)) {
            TyKind::Pointer(base) => (*base, true),
            _ => (ty, false),
        };
        let what = match cx.under_kind(base) {
            TyKind::Pointer(_) | TyKind::Basic(Basic::UnsafePointer) => "a named pointer type",
            TyKind::Param(_) => "a type parameter",
            TyKind::Interface(_) if is_pointer => "a pointer to an interface",
            _ => return,
        };
        self.error(node, Code::InvalidType, format!("cannot embed {what}"));
    }
}
