//! Interface types, unions, and lists of type parameters.

use gosift_syntax::TokenKind;
use gosift_syntax::ast::{BinaryExpr, FieldList, InterfaceType, TreeNode, UnaryExpr};
use rustc_hash::FxHashMap;

use super::instantiation::TypeList;
use super::{Checker, Code, Node};
use crate::ty::{Interface, Member, MemberName, Method, Param, Site, Term, Ty, TyKind};
use crate::unit::{LocalKind, Obj};

/// The Go compiler's limit, which keeps the comparisons between terms cheap.
const MAX_TERMS: usize = 100;

impl<'a> Checker<'a> {
    pub(super) fn interface_type(&mut self, node: InterfaceType<Node<'a>>) -> Ty {
        let cx = self.cx;
        let (mut methods, mut embeds) = (Vec::new(), Vec::new());
        let mut seen = FxHashMap::default();
        for field in node.fields() {
            let Some(name) = field.names().next().map(|name| *name) else {
                embeds.push((field.ty(), self.type_element(field.ty())));
                continue;
            };
            let signature = self.ty(field.ty());
            if name.ident_name().is_blank() {
                self.error(name, Code::InvalidType, "a method of an interface needs a name");
            } else if self.require_new_member(name, &mut seen, "method") {
                methods.push((
                    name,
                    Method {
                        id: self.member_name(name.ident_name()),
                        signature,
                        site: self.site(field.ordinal()),
                    },
                ));
            }
        }
        methods.sort_by_key(|(_, method)| cx.text(method.id.name));
        let ty = cx.intern(TyKind::Interface(Interface {
            methods: methods.iter().map(|(_, method)| *method).collect(),
            embeds: embeds.iter().map(|(_, embed)| *embed).collect(),
            implicit: false,
        }));
        if !self.resolving {
            for (index, method) in (0..).zip(&cx.type_set(ty).methods) {
                if let Some(&name) = seen
                    .get(&method.id.name)
                    .filter(|_| method.id == self.member_name(method.id.name))
                {
                    self.record_definition(name, Obj::Member(Member::Abstract(ty, index)));
                }
            }
            self.check_embedded(&methods, &embeds);
        }
        ty
    }

    fn check_embedded(&mut self, own: &[(Node<'a>, Method)], embeds: &[(Node<'a>, Ty)]) {
        let cx = self.cx;
        let mut seen: FxHashMap<MemberName, (Node<'a>, Ty)> =
            own.iter().map(|(name, method)| (method.id, (*name, method.signature))).collect();
        for &(node, embed) in embeds {
            if !cx.is_interface(embed) {
                if cx.under(embed) != Ty::INVALID {
                    self.require(18, node, "an interface element that is not an interface");
                }
                continue;
            }
            for method in &cx.type_set(embed).methods {
                let (first, signature) = *seen.entry(method.id).or_insert((node, method.signature));
                if first.id() == node.id() {
                    continue;
                }
                if cx.identical(signature, method.signature) {
                    self.require(14, node, "embedding a method twice");
                } else {
                    let (name, a, b) = (
                        cx.text(method.id.name),
                        self.show(signature),
                        self.show(method.signature),
                    );
                    self.error_with_first(
                        node,
                        self.place(first),
                        Code::Redeclared,
                        format!("duplicate method {name}, as {a} and as {b}"),
                    );
                }
            }
        }
    }

    /// An embedded type, or a union of terms.
    fn type_element(&mut self, node: Node<'a>) -> Ty {
        let cx = self.cx;
        // A union nests to the left: each of `joins` is the union up to the term of its rank.
        let joins: Vec<_> =
            std::iter::successors(as_union(node), |join| as_union(join.left())).collect();
        let first = joins.last().map_or(node, |join| join.left());
        if joins.len() >= MAX_TERMS {
            self.error(
                node,
                Code::Limit,
                format!("union has more terms than the limit of {MAX_TERMS}"),
            );
        }
        let mut terms = Vec::new();
        let mut ty = Ty::INVALID;
        for (whole, written) in std::iter::once((first, first))
            .chain(joins.iter().rev().map(|join| (**join, join.right())))
        {
            let term = self.term(written);
            if joins.is_empty() && !term.tilde {
                return term.ty;
            }
            if terms.len() < MAX_TERMS {
                if !self.resolving {
                    self.check_term(written, term, &terms);
                }
                terms.push(term);
                ty = cx.intern(TyKind::Union(terms[..].into()));
            }
            if terms.len() > 1 {
                self.record_type(whole, ty);
            }
        }
        ty
    }

    fn term(&mut self, node: Node<'a>) -> Term {
        let operand = as_tilde(node);
        let mut term = Term { tilde: operand.is_some(), ty: self.ty(operand.unwrap_or(node)) };
        if self.cx.is_param(term.ty) {
            self.error(
                node,
                Code::InvalidType,
                "a type parameter cannot be an element of a constraint",
            );
            term.ty = Ty::INVALID;
        }
        if term.tilde {
            self.record_type(node, self.cx.intern(TyKind::Union([term].into())));
        }
        term
    }

    fn check_term(&mut self, node: Node<'a>, term: Term, earlier: &[Term]) {
        let cx = self.cx;
        let overlaps = |other: &&Term| {
            !cx.is_interface(other.ty) && (cx.covers(**other, term) || cx.covers(term, **other))
        };
        let problem = if cx.is_interface(term.ty) {
            match cx.type_set(term.ty) {
                _ if term.tilde => "~ cannot be applied to an interface".to_owned(),
                set if !set.methods.is_empty() => {
                    format!("{} has methods, so it cannot be part of a union", self.show(term.ty))
                }
                set if set.comparable => "comparable cannot be part of a union".to_owned(),
                _ => return,
            }
        } else if term.tilde && !cx.identical(term.ty, cx.under(term.ty)) {
            format!(
                "~ needs an underlying type, and that of {} is {}",
                self.show(term.ty),
                self.show(cx.under(term.ty))
            )
        } else if let Some(other) = earlier.iter().find(overlaps) {
            format!(
                "term {} overlaps {}",
                self.text(node),
                self.show(cx.intern(TyKind::Union([*other].into())))
            )
        } else {
            return;
        };
        self.error(node, Code::InvalidType, problem);
    }

    /// Declares one type parameter in the current scope, and adds it to `params`.
    pub(super) fn declare_type_param(
        &mut self,
        ident: Node<'a>,
        owner: Site,
        params: &mut TypeList,
    ) {
        let ty = self.cx.intern(TyKind::Param(Param {
            owner,
            index: params.len() as u32,
            name: ident.ident_name(),
        }));
        self.declare(ident, LocalKind::Type, ty, self.scope_node());
        params.push(ty);
    }

    /// Declares a list of type parameters, and adds them and their constraints to the lists.
    pub(super) fn type_params(
        &mut self,
        list: FieldList<Node<'a>>,
        owner: Site,
        params: &mut TypeList,
        constraints: &mut TypeList,
    ) {
        self.require(18, list.first_child().unwrap_or(*list), "a type parameter");
        for name in list.fields().flat_map(|field| field.names()) {
            self.declare_type_param(*name, owner, params);
        }
        for field in list.fields() {
            let node = field.ty();
            let mut constraint = self.type_element(node);
            if as_union(node).is_some() || as_tilde(node).is_some() {
                constraint = self.cx.intern(TyKind::Interface(Interface {
                    embeds: [constraint].into(),
                    implicit: true,
                    ..Interface::default()
                }));
            }
            constraints.extend(field.names().map(|_| constraint));
        }
    }
}

fn as_union(node: Node<'_>) -> Option<BinaryExpr<Node<'_>>> {
    node.cast().filter(|_| node.operator() == Some(TokenKind::Or))
}

fn as_tilde(node: Node<'_>) -> Option<Node<'_>> {
    node.cast::<UnaryExpr<_>>()
        .filter(|_| node.operator() == Some(TokenKind::Tilde))
        .map(|tilde| tilde.operand())
}
