//! Instantiating generic types and functions with known type arguments.

use gosift_syntax::ast::{IndexExpr, NodeKind, Role, TreeNode};
use smallvec::SmallVec;

use super::report::count;
use super::{Checker, Code, Node, Operand};
use crate::decl::type_shape;
use crate::ty::{Flags, Signature, Site, Ty, TyKind, Unsatisfied};
use crate::unit::{Flow, Instance, LocalKind};

pub(super) type TypeList = SmallVec<[Ty; 4]>;

impl<'a> Checker<'a> {
    /// `ty`, unless it is a generic type that lacks its arguments.
    #[inline]
    pub(super) fn instantiated(&mut self, node: Node<'a>, ty: Ty) -> Ty {
        if !self.cx.is_generic(ty) {
            return ty;
        }
        self.error(
            node,
            Code::TypeArguments,
            format!("generic type {} needs type arguments", self.text(node)),
        );
        Ty::INVALID
    }

    fn type_arguments(&mut self, index: IndexExpr<Node<'a>>) -> Option<TypeList> {
        let args: TypeList = index.indices().map(|arg| self.value_type(arg)).collect();
        (!args.contains(&Ty::INVALID)).then_some(args)
    }

    fn count_type_arguments(
        &mut self,
        index: IndexExpr<Node<'a>>,
        have: usize,
        want: usize,
    ) -> Option<()> {
        if have == want {
            return Some(());
        }
        let message = format!(
            "{} takes {}, not {have}",
            self.text(index.operand()),
            count(want, "type argument")
        );
        self.fail(index.indices().nth(want).unwrap_or(*index), Code::TypeArguments, message)
    }

    pub(super) fn type_instance(&mut self, index: IndexExpr<Node<'a>>, generic: Ty) -> Option<Ty> {
        let cx = self.cx;
        let named = match cx.kind(generic) {
            TyKind::Named(named) | TyKind::Alias(named, _) if cx.is_generic(generic) => named,
            _ => {
                return self.fail(
                    index.operand(),
                    Code::TypeArguments,
                    format!("{} is not a generic type", self.show(generic)),
                );
            }
        };
        self.require(18, *index, "instantiating a type");
        let args = self.type_arguments(index)?;
        self.count_type_arguments(index, args.len(), self.arity(named.site) as usize)?;
        let instance = cx.instantiate_type(generic, &args);
        if !self.resolving {
            let def = cx.def(named.site);
            self.verify(*index, def.params, def.constraints, &args);
            self.record_instance(*index, &args, instance);
        }
        Some(instance)
    }

    /// Known without resolving the type, which may be the one being resolved.
    fn arity(&self, site: Site) -> u32 {
        match site.ordinal {
            0 => type_shape(self.cx.db, site.unit).type_params,
            ordinal => self.local_arities.get(&ordinal).copied().unwrap_or(0),
        }
    }

    /// With too few arguments the function stays generic, for its context to infer the rest.
    pub(super) fn function_instance(
        &mut self,
        index: IndexExpr<Node<'a>>,
        generic: &Operand<'a>,
    ) -> Option<Operand<'a>> {
        let signature = self.cx.signature(generic.ty)?;
        if generic.node.kind() == NodeKind::IndexExpr {
            return self.fail(
                *index,
                Code::TypeArguments,
                "type arguments must be given in one list",
            );
        }
        self.require(18, *index, "instantiating a function");
        let args = self.type_arguments(index)?;
        let mut x = Operand::value(*index, generic.ty);
        let wanted = self.cx.list(signature.type_params).len();
        if args.len() >= wanted {
            self.count_type_arguments(index, args.len(), wanted)?;
            self.instantiate_function(&mut x, *index, signature, &args);
        }
        Some(x)
    }

    /// The type arguments written after a function that is still generic.
    pub(super) fn explicit_arguments(&self, function: Node<'a>) -> TypeList {
        let written = function.cast::<IndexExpr<_>>().into_iter().flat_map(|index| index.indices());
        written.map(|arg| self.info(arg).ty).collect()
    }

    /// An inferred argument that fails its constraint is reported at `site`.
    pub(super) fn instantiate_function(
        &mut self,
        x: &mut Operand<'a>,
        site: Node<'a>,
        generic: &Signature,
        args: &[Ty],
    ) {
        x.ty = self.cx.instantiate_signature(generic, args);
        if !self.resolving {
            let has_list = x.node.kind() == NodeKind::IndexExpr;
            self.verify(
                if has_list { x.node } else { site },
                generic.type_params,
                generic.constraints,
                args,
            );
            self.record_instance(x.node, args, x.ty);
            self.info_mut(x.node).ty = x.ty;
        }
    }

    fn verify(&mut self, site: Node<'a>, params: Ty, constraints: Ty, args: &[Ty]) {
        let cx = self.cx;
        let params = cx.list(params);
        let mut written = site.child_nodes().filter(|child| child.role() == Role::Indices);
        for ((&param, &constraint), &arg) in params.iter().zip(cx.list(constraints)).zip(args) {
            let node = written.next().unwrap_or(site);
            let constraint = cx.substitute(constraint, params, args);
            if let Err(why) = cx.satisfies(arg, constraint) {
                let code = if matches!(why, Unsatisfied::NotStrictlyComparable) {
                    Code::TooNew
                } else {
                    Code::UnsatisfiedConstraint
                };
                return self.error(node, code, self.explain(arg, "satisfy", constraint, why));
            }
            self.note_flows(node, param, arg);
        }
    }

    /// Notes which type parameters end up in `param`, for the search for endless instantiation.
    pub(super) fn note_flows(&mut self, node: Node<'a>, param: Ty, arg: Ty) {
        let cx = self.cx;
        if cx.param(param).is_none_or(|param| param.owner.unit.package(cx.store) != cx.package) {
            return;
        }
        let mut sources = TypeList::new();
        cx.walk(cx.store.types.canonical(arg), Flags::PARAM, |part| {
            sources.extend(cx.is_param(part).then_some(part))
        });
        if cx.has(arg, Flags::LOCAL) {
            // A local type is a new one for each instance of the function around it.
            let own = self
                .locals
                .values()
                .filter(|local| local.kind == LocalKind::Type)
                .map(|local| local.ty);
            sources.extend(own.filter(
                |&ty| matches!(cx.kind(ty), TyKind::Param(param) if param.owner.ordinal == 0),
            ));
        }
        for from in sources {
            let flow = Flow { from, to: param, grows: from != cx.unalias(arg), node: node.id() };
            let is_known = |known: &Flow| {
                (known.from, known.to, known.grows) == (flow.from, flow.to, flow.grows)
            };
            if (flow.grows || from != param) && !self.summary.flows.iter().any(is_known) {
                self.summary.flows.push(flow);
            }
        }
    }

    pub(super) fn record_instance(&mut self, mut node: Node<'a>, args: &[Ty], ty: Ty) {
        while let Some(inner) = node.child(Role::Selector).or_else(|| node.child(Role::Operand)) {
            node = inner;
        }
        self.instances.push(Instance { ident: node.id(), args: self.cx.tuple(args), ty });
    }
}
