//! Declarations of constants, variables and types, at package level and inside functions.

use gosift_syntax::ast::{ConstSpec, GenDecl, Shape, TreeNode, TypeSpec, VarSpec};
use smallvec::SmallVec;

use super::assignments::Context;
use super::instantiation::TypeList;
use super::{Checker, Code, Node};
use crate::constant::Const;
use crate::decl::{DeclId, Def, Syntax, header_syntax};
use crate::error::{Part, Place, TypeError};
use crate::graph::shortest_cycle;
use crate::locate::declared_names;
use crate::ty::{Class, Containment, Named, Site, Ty, TyKind};
use crate::unit::{LocalKind, Obj};

const VARIABLE_DECLARATION: Context<'static> = Context::In("variable declaration");

impl<'a> Checker<'a> {
    pub(super) fn package_declaration(&mut self, syntax: &Syntax, decls: &[DeclId]) {
        let root = self.tree.root();
        for (name, &decl) in declared_names(root).zip(decls) {
            self.record_definition(name, Obj::Decl(decl));
            if root.kind().is_spec() && self.is_entry_point(name.ident_name()) {
                self.error(
                    name,
                    Code::InvalidDeclaration,
                    format!("{} can only be declared as a function", self.text(name)),
                );
            }
        }
        match Shape::of(root) {
            Shape::FuncDecl(decl) => drop(self.func_decl(decl)),
            Shape::TypeSpec(spec) => _ = self.type_definition(spec, Site::of(self.unit)),
            Shape::VarSpec(spec) => drop(self.var_spec(spec, true)),
            Shape::ConstSpec(spec) => {
                for index in 0..decls.len() {
                    self.initializing = Some(index as u32);
                    self.package_constant(spec, syntax, index);
                }
            }
            _ => {}
        }
    }

    pub(super) fn local_declaration(&mut self, decl: GenDecl<Node<'a>>) {
        let mut repeated = None;
        for (iota, spec) in (0..).zip(decl.specs()) {
            match Shape::of(spec) {
                Shape::VarSpec(spec) => {
                    for (name, (ty, initialized)) in spec.names().zip(self.var_spec(spec, false)) {
                        let local = self.declare(*name, LocalKind::Var, ty, spec.end());
                        self.locals[local].used |= !initialized;
                    }
                }
                Shape::ConstSpec(spec) => {
                    let is_bare = spec.ty().is_none() && spec.values().next().is_none();
                    let source = *repeated.insert(repeated.filter(|_| is_bare).unwrap_or(spec));
                    let constants: Vec<_> = (0..spec.names().count())
                        .map(|index| self.local_constant(spec, source, index, iota))
                        .collect();
                    for (name, (ty, value)) in spec.names().zip(constants) {
                        let local = self.declare(*name, LocalKind::Const, ty, spec.end());
                        self.locals[local].value = Some(value);
                    }
                }
                Shape::TypeSpec(spec) => self.local_type(spec),
                _ => {}
            }
        }
    }

    pub(super) fn package_constant(
        &mut self,
        spec: ConstSpec<Node<'a>>,
        syntax: &Syntax,
        index: usize,
    ) -> (Ty, Const) {
        let iota = i64::from(syntax.iota);
        let Some(repeated) = syntax.repeats else {
            return self.local_constant(spec, spec, index, iota);
        };
        let header = header_syntax(self.cx.db, repeated);
        let mut other = Checker::new(self.cx, repeated, &header.tree, self.resolving);
        let Some(source) =
            header.tree.root().cast::<ConstSpec<_>>().filter(|_| !header.tree.has_errors())
        else {
            return UNKNOWN;
        };
        self.count_constants(spec, source.values().count(), index, None);
        let constant = other.constant(source, index, iota);
        for (_, decl) in other.summary.references {
            self.note_reference(decl);
        }
        self.failed |= other.failed;
        if let Some(name) = spec.names().nth(index) {
            // Only what depends on iota is this constant's own mistake.
            for error in
                other.summary.errors.into_iter().filter(|error| depends_on_value(error.code))
            {
                self.report(TypeError::new(
                    error.code,
                    Place::Node(self.unit, name.id(), Part::Whole),
                    error.message,
                ));
            }
        }
        constant
    }

    /// The constant `index` of `spec`, whose type and expressions are those of `source`.
    fn local_constant(
        &mut self,
        spec: ConstSpec<Node<'a>>,
        source: ConstSpec<Node<'a>>,
        index: usize,
        iota: i64,
    ) -> (Ty, Const) {
        let repeats = spec.id() != source.id();
        self.count_constants(spec, source.values().count(), index, (!repeats).then_some(source));
        let errors = self.summary.errors.len();
        let site =
            spec.names().nth(index).filter(|_| repeats).map(|name| name.id()).or(self.error_site);
        let outer = std::mem::replace(&mut self.error_site, site);
        let constant = self.constant(source, index, iota);
        self.error_site = outer;
        if repeats {
            let own = self.summary.errors.split_off(errors);
            self.summary
                .errors
                .extend(own.into_iter().filter(|error| depends_on_value(error.code)));
        }
        constant
    }

    fn count_constants(
        &mut self,
        spec: ConstSpec<Node<'a>>,
        values: usize,
        index: usize,
        own: Option<ConstSpec<Node<'a>>>,
    ) {
        let names = spec.names().count();
        if index == values
            && let Some(name) = spec.names().nth(index)
        {
            self.error(
                *name,
                Code::CountMismatch,
                format!("constant {} has no value", self.text(*name)),
            );
        } else if index == 0 && values > names {
            let extra = own.and_then(|own| own.values().nth(names)).unwrap_or(*spec);
            self.error(extra, Code::CountMismatch, "more values than constants");
            if let Some(own) = own.filter(|_| !self.resolving) {
                let outer = self.iota.replace(0);
                own.values().skip(names).for_each(|value| drop(self.evaluate(value)));
                self.iota = outer;
            }
        }
    }

    fn constant(&mut self, source: ConstSpec<Node<'a>>, index: usize, iota: i64) -> (Ty, Const) {
        let outer = self.iota.replace(iota);
        let declared = source.ty().map(|node| match self.ty(node) {
            ty if self.cx.is(ty, Class::CONSTANT) => ty,
            ty => self
                .fail(
                    node,
                    Code::InvalidType,
                    format!("a constant cannot have type {}", self.show(ty)),
                )
                .unwrap_or(Ty::INVALID),
        });
        let x = source.values().nth(index).and_then(|node| self.value(node));
        self.iota = outer;
        let x = x.and_then(|x| match declared {
            Some(Ty::INVALID) => None,
            _ if !x.is_constant() => self.reject(&x, Code::NotConstant, "{} is not constant"),
            Some(_) => self.assign(x, declared, Context::In("constant declaration")),
            None => Some(x),
        });
        match x {
            Some(x) => (declared.unwrap_or(x.ty), x.value),
            None => (declared.unwrap_or(Ty::INVALID), Const::Unknown),
        }
    }

    /// The type of each variable, and whether its initialization is free of errors.
    fn var_spec(
        &mut self,
        spec: VarSpec<Node<'a>>,
        at_package_level: bool,
    ) -> SmallVec<[(Ty, bool); 4]> {
        let declared = spec.ty().map(|node| self.value_type(node));
        let targets: SmallVec<[_; 4]> = spec.names().map(|_| declared).collect();
        let types = match spec.values().count() {
            0 => targets,
            count if at_package_level && count == targets.len() && count > 1 => {
                let initialize = |(index, node)| {
                    self.initializing = Some(index);
                    self.initializer(node, declared)
                };
                (0..).zip(spec.values()).map(initialize).collect()
            }
            _ => self.assign_all(*spec, &targets, VARIABLE_DECLARATION),
        };
        types.into_iter().map(|ty| (declared.or(ty).unwrap_or(Ty::INVALID), ty.is_some())).collect()
    }

    fn initializer(&mut self, node: Node<'a>, declared: Option<Ty>) -> Option<Ty> {
        let x = self.value_or_generic(node)?;
        Some(self.assign(x, declared, VARIABLE_DECLARATION)?.ty)
    }

    /// The type of one variable, looking at no other's initializer: `var a, b = 1, a` is valid.
    pub(super) fn var_type_of(&mut self, spec: VarSpec<Node<'a>>, index: usize) -> Ty {
        match (spec.ty(), spec.values().nth(index)) {
            (Some(declared), _) => self.value_type(declared),
            (None, Some(value)) if spec.values().count() == spec.names().count() => {
                self.initializer(value, None).unwrap_or(Ty::INVALID)
            }
            _ => self.var_spec(spec, false).get(index).map_or(Ty::INVALID, |(ty, _)| *ty),
        }
    }

    /// The underlying type of a defined type, or the target of an alias.
    pub(super) fn type_definition(&mut self, spec: TypeSpec<Node<'a>>, site: Site) -> Def {
        let (cx, is_alias) = (self.cx, spec.operator().is_some());
        let (mut params, mut constraints) = (TypeList::new(), TypeList::new());
        if is_alias {
            let (since, feature) = if spec.type_params().is_some() {
                (23, "a generic alias")
            } else {
                (9, "an alias")
            };
            self.require(since, *spec.name(), feature);
        }
        let outer = self.defining.replace(site);
        let mut ty = self.in_scope(*spec, |checker| {
            if let Some(list) = spec.type_params() {
                checker.type_params(list, site, &mut params, &mut constraints);
            }
            checker.ty(spec.ty())
        });
        self.defining = outer;
        if cx.param(ty).is_some_and(|param| !is_alias || param.owner == site) {
            self.error(
                spec.ty(),
                Code::InvalidType,
                "a type cannot be declared as just a type parameter",
            );
            ty = Ty::INVALID;
        }
        Def {
            ty: if is_alias { ty } else { cx.under(ty) },
            params: cx.tuple(&params),
            constraints: cx.tuple(&constraints),
        }
    }

    /// A local type is resolved first and checked second, as one at package level is.
    fn local_type(&mut self, spec: TypeSpec<Node<'a>>) {
        let (cx, name, site) = (self.cx, spec.name().node(), self.site(spec.ordinal()));
        let is_alias = spec.operator().is_some();
        let arity = spec
            .type_params()
            .map_or(0, |list| list.fields().flat_map(|field| field.names()).count());
        self.local_arities.insert(site.ordinal, arity as u32);
        let named = Named { site, name: name.ident_name(), args: Ty::EMPTY, is_generic: arity > 0 };
        let local = self.declare(
            name,
            LocalKind::Type,
            if is_alias { Ty::EMPTY } else { cx.intern(TyKind::Named(named)) },
            name.id(),
        );

        cx.local_defs.borrow_mut().insert(site.ordinal, None);
        cx.met_local_cycle.set(false);
        self.resolving = true;
        let mut def = self.type_definition(spec, site);
        self.resolving = false;
        if cx.met_local_cycle.take() {
            self.error(
                name,
                Code::DeclarationCycle,
                format!(
                    "invalid recursive type {}: it is defined in terms of itself",
                    self.text(name)
                ),
            );
            def.ty = Ty::INVALID;
        }
        cx.local_defs.borrow_mut().insert(site.ordinal, Some(def));
        if is_alias {
            self.locals[local].ty = if def.ty == Ty::INVALID {
                def.ty
            } else {
                cx.intern(TyKind::Alias(named, def.ty))
            };
        }
        // What the first walk declared inside the spec is declared again by the second.
        let first_walk = self.locals.iter_mut().rev().take_while(|(id, _)| *id != local);
        first_walk
            .for_each(|(_, stale)| stale.visible_from = gosift_syntax::internal::NodeId(u32::MAX));
        spec.subtree().skip(2).for_each(|node| *self.info_mut(node) = crate::unit::NodeInfo::BLANK);
        self.type_definition(spec, site);
        // Only local types can lead back to a local type.
        let mut containment = Containment::new(cx);
        let local_parts =
            |site| containment.held_by(site).into_iter().filter(|part| part.ordinal != 0).collect();
        if !is_alias && shortest_cycle(site, local_parts).is_some() {
            self.error(
                name,
                Code::DeclarationCycle,
                format!("invalid recursive type: {} contains itself", self.text(name)),
            );
        }
    }
}

const UNKNOWN: (Ty, Const) = (Ty::INVALID, Const::Unknown);

fn depends_on_value(code: Code) -> bool {
    matches!(
        code,
        Code::Unrepresentable
            | Code::DivisionByZero
            | Code::InvalidIndex
            | Code::InvalidOperation
            | Code::Limit
    )
}
