//! Blocks, and what identifiers denote in them.

use gosift_syntax::ast::{NodeKind, SelectorExpr, TreeNode};
use gosift_syntax::internal::{Name, NodeId};
use rustc_hash::FxHashMap;

use super::{Checker, Code, Node, Operand};
use crate::constant::Const;
use crate::decl::{self, Binding, DeclId, DeclKind, Import, ImportTarget};
use crate::ty::{Cx, Named, Site, Ty, TyKind};
use crate::unit::{Local, LocalId, LocalKind, Mode, Obj, Progress};
use crate::universe;

#[derive(Default)]
pub(super) struct Scopes {
    visible: FxHashMap<Name, LocalId>,
    /// For each declaration in an open scope, the one that it hides.
    hidden: Vec<(Name, Option<LocalId>)>,
    /// The node that opened the innermost scope.
    current: NodeId,
}

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn in_scope<R>(&mut self, node: Node<'_>, work: impl FnOnce(&mut Self) -> R) -> R {
        let (outer, depth) =
            (std::mem::replace(&mut self.scopes.current, node.id()), self.scopes.hidden.len());
        let result = work(self);
        let Scopes { visible, hidden, current } = &mut self.scopes;
        for (name, outer) in hidden.drain(depth..).rev() {
            match outer {
                Some(outer) => visible.insert(name, outer),
                None => visible.remove(&name),
            };
        }
        *current = outer;
        result
    }

    pub(super) fn scope_node(&self) -> NodeId {
        self.scopes.current
    }

    pub(super) fn local(&self, name: Name) -> Option<LocalId> {
        self.scopes.visible.get(&name).copied()
    }

    pub(super) fn local_in_this_scope(&self, name: Name) -> Option<LocalId> {
        self.local(name).filter(|&local| self.locals[local].scope == self.scopes.current)
    }

    /// Declares `ident` in the innermost scope, for the nodes from `visible_from` on.
    pub(super) fn declare(
        &mut self,
        ident: Node<'_>,
        kind: LocalKind,
        ty: Ty,
        visible_from: NodeId,
    ) -> LocalId {
        let name = ident.ident_name();
        let earlier = self.local_in_this_scope(name);
        // A variable whose declaration went wrong is not reported as unused as well.
        let used = name.is_blank() || ty == Ty::INVALID || earlier.is_some();
        let scope = self.scopes.current;
        let local = self.locals.alloc(Local {
            name,
            kind,
            ty,
            value: None,
            node: ident.id(),
            scope,
            visible_from,
            used,
        });
        self.record_definition(ident, Obj::Local(local));
        if let Some(earlier) = earlier {
            let first = self.place(self.tree.node(self.locals[earlier].node));
            self.error_with_first(
                ident,
                first,
                Code::Redeclared,
                format!("{} redeclared in this block", self.cx.text(name)),
            );
        } else if !name.is_blank() {
            let outer = self.scopes.visible.insert(name, local);
            self.scopes.hidden.push((name, outer));
        }
        local
    }

    pub(super) fn report_unused_variables(&mut self) {
        let unused =
            self.locals.values().filter(|local| local.kind == LocalKind::Var && !local.used);
        for node in unused.map(|local| self.tree.node(local.node)).collect::<Vec<_>>() {
            self.error(
                node,
                Code::UnusedVariable,
                format!("declared and not used: {}", self.text(node)),
            );
        }
    }

    fn use_import(&mut self, import: Import) {
        if !self.summary.imports.contains(&import) {
            self.summary.imports.push(import);
        }
    }

    /// What a name denotes here, or else how sure its absence is.
    #[inline]
    pub(super) fn find(&mut self, name: Name) -> Result<Obj, Binding> {
        match self.local(name) {
            Some(local) => Ok(Obj::Local(local)),
            None => self.globals.get(&name).copied().map_or_else(|| self.find_global(name), Ok),
        }
    }

    fn find_global(&mut self, name: Name) -> Result<Obj, Binding> {
        let cx = self.cx;
        let obj = match decl::binding(cx.db, self.unit.file(cx.store), name) {
            _ if name.is_blank() => return Err(Binding::Absent),
            Binding::Decl(decl) => Obj::Decl(decl),
            Binding::Import(import) => {
                self.use_import(import);
                Obj::Import(name, import.target)
            }
            Binding::Dotted(import, decl) => {
                self.use_import(import);
                decl.map(Obj::Decl)
                    .or_else(|| universe::in_unsafe(cx.text(name)))
                    .ok_or(Binding::Absent)?
            }
            absent => universe::predeclared(name, cx.text(name)).ok_or(absent)?,
        };
        self.globals.insert(name, obj);
        Ok(obj)
    }

    /// Resolves an identifier that stands by itself.
    #[inline]
    pub(super) fn resolve_ident(&mut self, ident: Node<'a>) -> Option<Obj> {
        let name = ident.ident_name();
        match self.find(name) {
            Ok(obj) => {
                self.record_use(ident, obj);
                match obj {
                    Obj::Local(local) => self.locals[local].used = true,
                    Obj::Type(Ty::ANY | Ty::COMPARABLE)
                        if !self.require(18, ident, self.cx.text(name)) =>
                    {
                        return None;
                    }
                    _ => {}
                }
                Some(obj)
            }
            Err(Binding::Uncertain) => None,
            Err(_) if name.is_blank() => self.fail(
                ident,
                Code::NotAValue,
                "_ can be assigned to, but is not a value or type",
            ),
            Err(_) => {
                self.fail(ident, Code::Undefined, format!("undefined: {}", self.cx.text(name)))
            }
        }
    }

    /// Resolves `package.Name`. The outer `None` says that the selector is of another kind.
    pub(super) fn resolve_qualified(
        &mut self,
        selector: SelectorExpr<Node<'a>>,
    ) -> Option<Option<Obj>> {
        let (cx, qualifier, member) = (self.cx, selector.operand(), selector.selector().node());
        if qualifier.kind() != NodeKind::Ident {
            return None;
        }
        let target = match self.find(qualifier.ident_name()) {
            Ok(obj @ Obj::Import(_, target)) => {
                self.record_use(qualifier, obj);
                target
            }
            Err(Binding::MaybePackage) => {
                self.info_mut(qualifier).progress = Progress::Done;
                ImportTarget::Unresolved
            }
            _ => return None,
        };
        let name = member.ident_name();
        let obj = match target {
            ImportTarget::C => return Some(self.resolve_in_c(selector)),
            ImportTarget::Unresolved => return Some(None),
            ImportTarget::Unsafe(_) => universe::in_unsafe(cx.text(name)),
            ImportTarget::Package(package) => match decl::member(cx.db, package, name, cx.tests_of)
            {
                Binding::Decl(decl) => Some(Obj::Decl(decl)),
                Binding::Uncertain => return Some(None),
                _ => None,
            },
        };
        let Some(obj) = obj else {
            return Some(self.fail(
                member,
                Code::Undefined,
                format!("undefined: {}", self.text(*selector)),
            ));
        };
        self.record_use(member, obj);
        if !name.is_exported() {
            return Some(self.fail(
                member,
                Code::Unexported,
                format!("package {} does not export {}", self.text(qualifier), cx.text(name)),
            ));
        }
        Some(Some(obj))
    }

    /// The type that `obj` names, if it names one.
    pub(super) fn named_type(&self, obj: Obj) -> Option<Ty> {
        match obj {
            Obj::Type(ty) => Some(ty),
            Obj::Local(local) if self.locals[local].kind == LocalKind::Type => {
                // A local alias has no type until its declaration is through.
                let ty = self.locals[local].ty;
                self.cx.met_local_cycle.update(|met| met || ty == Ty::EMPTY);
                Some(if ty == Ty::EMPTY { Ty::INVALID } else { ty })
            }
            Obj::Decl(decl) => self.cx.declared_type(decl),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn object_operand(&mut self, node: Node<'a>, obj: Obj) -> Option<Operand<'a>> {
        if let Some(ty) = self.named_type(obj) {
            return Some(Operand::new(node, Mode::Type, ty));
        }
        Some(match obj {
            Obj::Local(local) => match &self.locals[local] {
                Local { value: Some(value), ty, .. } => Operand::constant(node, *ty, value.clone()),
                local => Operand::new(node, Mode::Variable, local.ty),
            },
            Obj::Decl(decl) => {
                self.note_reference(decl);
                let resolved = self.cx.resolved(decl);
                match (&resolved.value, decl.data(self.cx.store).kind) {
                    (Some(value), _) => Operand::constant(node, resolved.def.ty, value.clone()),
                    (None, DeclKind::Var) => Operand::new(node, Mode::Variable, resolved.def.ty),
                    (None, _) => Operand::value(node, resolved.def.ty),
                }
            }
            Obj::Builtin(builtin) => Operand::new(node, Mode::Builtin(builtin), Ty::EMPTY),
            Obj::Bool(value) => Operand::constant(node, Ty::UNTYPED_BOOL, Const::Bool(value)),
            Obj::Nil => Operand::value(node, Ty::UNTYPED_NIL),
            Obj::Iota => match self.iota {
                Some(iota) => Operand::constant(node, Ty::UNTYPED_INT, Const::Int(iota)),
                None => {
                    return self.fail(
                        node,
                        Code::NotAValue,
                        "iota has a value only in a constant declaration",
                    );
                }
            },
            _ => {
                return self.fail(
                    node,
                    Code::NotAValue,
                    format!("package {} is used without a selector", self.text(node)),
                );
            }
        })
    }
}

impl Cx<'_> {
    /// The type that a package-level declaration names, if it is that of a type or alias.
    pub(crate) fn declared_type(&self, decl: DeclId) -> Option<Ty> {
        let data = decl.data(self.store);
        let named = |is_generic| Named {
            site: Site::of(decl),
            name: data.name,
            args: Ty::EMPTY,
            is_generic,
        };
        match data.kind {
            DeclKind::Type => Some(
                self.intern(TyKind::Named(named(decl::type_shape(self.db, decl).type_params > 0))),
            ),
            DeclKind::Alias => Some(match self.def_of(decl) {
                def if def.ty == Ty::INVALID => Ty::INVALID,
                def => self.intern(TyKind::Alias(named(def.params != Ty::EMPTY), def.ty)),
            }),
            _ => None,
        }
    }
}
