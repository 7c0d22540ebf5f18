//! Signatures, function declarations, receivers and function literals.

use gosift_syntax::ast::{
    BlockStmt, Ellipsis, FieldList, FuncDecl, FuncLit, FuncType, IndexExpr, NodeKind, StarExpr,
    TreeNode,
};
use gosift_syntax::internal::{Name, NodeId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::instantiation::TypeList;
use super::report::count;
use super::{Checker, Code, Node, Operand};
use crate::decl::{Def, Resolved};
use crate::error::Place;
use crate::ty::{Signature, Site, Ty, TyKind};
use crate::unit::{LocalId, LocalKind, Obj};

/// The state of the innermost function being checked.
pub(super) struct Function {
    pub(super) results: Ty,
    pub(super) named_results: SmallVec<[LocalId; 2]>,
    /// The enclosing `for`, `switch` and `select` statements.
    pub(super) breakable: Vec<NodeId>,
    /// Those that some `break` leaves.
    pub(super) broken: FxHashSet<NodeId>,
    pub(super) has_labels: bool,
}

impl Default for Function {
    fn default() -> Self {
        Self {
            results: Ty::EMPTY,
            named_results: SmallVec::new(),
            breakable: Vec::new(),
            broken: FxHashSet::default(),
            has_labels: false,
        }
    }
}

/// A parameter: its name, or its field if it has none.
type Parameters<'a> = SmallVec<[(Node<'a>, Ty); 8]>;

impl<'a> Checker<'a> {
    /// Evaluates a signature, and declares its parameters and results in the current scope.
    pub(super) fn signature(&mut self, node: FuncType<Node<'a>>) -> Signature {
        self.signature_after(node, None)
    }

    fn signature_after(
        &mut self,
        node: FuncType<Node<'a>>,
        receiver: Option<(Node<'a>, Ty)>,
    ) -> Signature {
        let (params, variadic) = self.parameters(node.params());
        let results = node.results().map(|results| self.parameters(results).0).unwrap_or_default();
        if !self.resolving {
            for (list, kind) in [
                (receiver.as_slice(), LocalKind::Receiver),
                (&params, LocalKind::Param),
                (&results, LocalKind::Result),
            ] {
                for &(name, ty) in list {
                    self.declare(name, kind, ty, node.end());
                }
            }
        }
        let names = params
            .iter()
            .chain(&results)
            .map(|(name, _)| (name.kind() == NodeKind::Ident).then(|| name.ident_name()));
        let names =
            if names.clone().any(|name| name.is_some()) { names.collect() } else { Box::default() };
        let tuple = |list: &Parameters<'a>| {
            self.cx.tuple(&list.iter().map(|(_, ty)| *ty).collect::<SmallVec<[Ty; 8]>>())
        };
        Signature { names, ..Signature::plain(tuple(&params), tuple(&results), variadic) }
    }

    fn parameters(&mut self, list: FieldList<Node<'a>>) -> (Parameters<'a>, bool) {
        let (mut parameters, mut variadic) = (Parameters::new(), false);
        for field in list.fields() {
            let ty = match field.ty().cast::<Ellipsis<_>>().and_then(|dots| dots.element()) {
                Some(element) => {
                    variadic = true;
                    let element = self.value_type(element);
                    self.record_type(field.ty(), self.cx.intern(TyKind::Slice(element)))
                }
                None => self.value_type(field.ty()),
            };
            let before = parameters.len();
            parameters.extend(field.names().map(|name| (*name, ty)));
            if parameters.len() == before {
                parameters.push((*field, ty));
            }
        }
        (parameters, variadic)
    }

    pub(super) fn function_literal(&mut self, literal: FuncLit<Node<'a>>) -> Operand<'a> {
        self.in_scope(*literal, |checker| {
            let signature = checker.signature(literal.signature());
            let met_call = checker.met_call;
            checker.function_body(literal.signature(), signature.results, literal.body());
            checker.met_call = met_call;
            let ty = checker
                .record_type(*literal.signature(), checker.cx.intern(TyKind::Func(signature)));
            Operand::value(*literal, ty)
        })
    }

    fn function_body(
        &mut self,
        signature: FuncType<Node<'a>>,
        results: Ty,
        body: BlockStmt<Node<'a>>,
    ) {
        if self.resolving {
            return;
        }
        let names = signature
            .results()
            .into_iter()
            .flat_map(|list| list.fields())
            .flat_map(|field| field.names());
        let named_results = names
            .filter_map(|name| {
                if let Some(Obj::Local(local)) = self.info(*name).obj { Some(local) } else { None }
            })
            .collect();
        let outer = std::mem::replace(
            &mut self.function,
            Function { results, named_results, ..Function::default() },
        );
        self.statements(body.stmts());
        if self.function.has_labels {
            self.check_labels(*body);
        }
        if results != Ty::EMPTY && !self.terminates(*body) {
            self.error_at_close(*body, Code::MissingReturn, "missing return");
        }
        self.function = outer;
    }

    pub(super) fn func_decl(&mut self, decl: FuncDecl<Node<'a>>) -> Resolved {
        let (cx, name) = (self.cx, decl.name().node());
        let (mut params, mut constraints) = (TypeList::new(), TypeList::new());
        let receiver =
            decl.receiver().and_then(|list| self.receiver(list, &mut params, &mut constraints));
        let inherited = params.len();
        let mut is_allowed = true;
        if let Some(list) = decl.type_params() {
            is_allowed = decl.receiver().is_none()
                || self.require(27, *list, "a method with type parameters");
            self.defining = Some(Site::of(self.unit));
            self.type_params(list, Site::of(self.unit), &mut params, &mut constraints);
            self.defining = None;
        }
        let mut signature = self.signature_after(decl.signature(), receiver);
        (signature.type_params, signature.constraints) =
            (cx.tuple(&params[inherited..]), cx.tuple(&constraints[inherited..]));

        if !self.resolving {
            let is_entry = decl.receiver().is_none() && self.is_entry_point(name.ident_name());
            if is_entry
                && [signature.params, signature.results, signature.type_params] != [Ty::EMPTY; 3]
            {
                self.error(
                    name,
                    Code::InvalidDeclaration,
                    format!("func {} must have no parameters and no results", self.text(name)),
                );
            }
            if let Some((_, ty)) = receiver {
                self.check_field_clash(name, ty);
            }
            match decl.body() {
                Some(body) => self.function_body(decl.signature(), signature.results, body),
                None if params.len() > inherited
                    || (is_entry && name.ident_name() == Name::INIT) =>
                {
                    self.error(name, Code::InvalidDeclaration, "missing function body");
                }
                // Whether other code supplies the body is a question for the build.
                None => {}
            }
        }
        let def = Def {
            ty: if is_allowed { cx.intern(TyKind::Func(signature)) } else { Ty::INVALID },
            params: cx.tuple(&params),
            constraints: cx.tuple(&constraints),
        };
        Resolved { receiver: receiver.map(|(_, ty)| ty), ..Resolved::of(def) }
    }

    /// Whether a package-level name is reserved for a function that the runtime calls.
    pub(super) fn is_entry_point(&self, name: Name) -> bool {
        name == Name::INIT || (name == Name::MAIN && self.cx.package.name(self.cx.db) == Name::MAIN)
    }

    /// The receiver's name and type. Its type parameters are declared and added to the lists.
    fn receiver(
        &mut self,
        list: FieldList<Node<'a>>,
        params: &mut TypeList,
        constraints: &mut TypeList,
    ) -> Option<(Node<'a>, Ty)> {
        let Some(field) = list.fields().next() else {
            return self.fail(*list, Code::InvalidReceiver, "method has no receiver");
        };
        if let Some(second) = field.names().nth(1).map(|name| *name).or(field.next_sibling()) {
            self.error(second, Code::InvalidReceiver, "method has more than one receiver");
        }
        let written = field.ty();
        let star = written.unparen().cast::<StarExpr<_>>();
        let base = star.map_or(written, |star| star.operand()).unparen();
        let ty = match base.cast::<IndexExpr<_>>() {
            Some(index) => {
                let mut ty =
                    self.generic_receiver(index, params, constraints).unwrap_or(Ty::INVALID);
                constraints.resize(params.len(), Ty::INVALID);
                for node in std::iter::successors(Some(base), TreeNode::parent)
                    .take_while(|node| node.id() >= written.id())
                {
                    if node.kind() == NodeKind::StarExpr {
                        ty = self.cx.pointer_to(ty);
                    }
                    self.record_type(node, ty);
                }
                ty
            }
            None => self.value_type(written),
        };
        if !self.resolving {
            self.require_receiver_type(base, ty);
        }
        Some((field.names().next().map_or(*field, |name| *name), ty))
    }

    fn generic_receiver(
        &mut self,
        index: IndexExpr<Node<'a>>,
        params: &mut TypeList,
        constraints: &mut TypeList,
    ) -> Option<Ty> {
        let cx = self.cx;
        let generic = self.type_or_generic(index.operand());
        for ident in index.indices() {
            if ident.kind() != NodeKind::Ident {
                self.error(
                    ident,
                    Code::InvalidReceiver,
                    format!("{} is not a name for a type parameter", self.text(ident)),
                );
            }
            self.declare_type_param(ident, Site::of(self.unit), params);
            self.record_type(ident, params[params.len() - 1]);
        }
        let def = match cx.kind(generic) {
            TyKind::Named(named) if named.is_generic => cx.def(named.site),
            TyKind::Alias(named, _) if named.is_generic => {
                return self.fail(
                    index.operand(),
                    Code::InvalidReceiver,
                    "a generic alias cannot have methods",
                );
            }
            _ => {
                return self.fail(
                    index.operand(),
                    Code::TypeArguments,
                    format!("{} is not a generic type", self.show(generic)),
                );
            }
        };
        let declared = cx.list(def.params);
        if declared.len() != params.len() {
            let message = format!(
                "{} has {}, but the receiver names {}",
                self.show(generic),
                count(declared.len(), "type parameter"),
                params.len()
            );
            return self.fail(index.operand(), Code::InvalidReceiver, message);
        }
        constraints.extend(
            cx.list(def.constraints)
                .iter()
                .map(|&constraint| cx.substitute(constraint, declared, params)),
        );
        let instance = cx.instantiate_type(generic, params);
        if !self.resolving {
            for (&own, &declared) in params.iter().zip(declared) {
                self.note_flows(*index, own, declared);
            }
            self.record_instance(*index, params, instance);
        }
        Some(instance)
    }

    fn require_receiver_type(&mut self, node: Node<'a>, ty: Ty) {
        let cx = self.cx;
        let base = if let TyKind::Pointer(base) = cx.kind(cx.unalias(ty)) { *base } else { ty };
        let problem = match (cx.named(base), cx.under_kind(base)) {
            (None, _) if !cx.has_name(base) => "is not a defined type",
            (named, _)
                if named.is_none_or(|named| named.site.unit.package(cx.store) != cx.package) =>
            {
                "is not defined in this package"
            }
            (Some(named), _) if named.args != Ty::EMPTY && node.kind() != NodeKind::IndexExpr => {
                "is an instance of a generic type"
            }
            (_, TyKind::Pointer(_) | TyKind::Basic(crate::ty::Basic::UnsafePointer)) => {
                "is a pointer type"
            }
            (_, TyKind::Interface(_)) => "is an interface",
            _ => return,
        };
        self.error(
            node,
            Code::InvalidReceiver,
            format!("cannot declare a method on {}, which {problem}", self.show(base)),
        );
    }

    fn check_field_clash(&mut self, name: Node<'a>, receiver: Ty) {
        let cx = self.cx;
        let (base, id) =
            (cx.pointee(receiver).unwrap_or(receiver), self.member_name(name.ident_name()));
        if let Some(field) =
            cx.fields(base).iter().find(|field| field.id == id && !id.name.is_blank())
        {
            let message = format!(
                "type {} has both a field and a method named {}",
                self.show(base),
                self.text(name)
            );
            self.error_with_first(
                name,
                Place::Member(field.site.unit, field.site.ordinal),
                Code::Redeclared,
                message,
            );
        }
    }
}
