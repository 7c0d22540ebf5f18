//! Objects: what identifiers denote.

use std::fmt;
use std::hash::{Hash, Hasher};

use gosift_syntax::internal::Name;

use super::{Constant, Cx, Declaration, Location, Node, Package, Signature, Type};
use crate::constant::Const;
use crate::db::PackageId;
use crate::decl::{DeclId, DeclKind};
use crate::error::{Part, Place};
use crate::locate::{declared_names, member_name};
use crate::ty::{Member, Qualify, Site, Ty, TyKind};
use crate::unit::{Local, LocalId, LocalKind, Obj, Unit};
use crate::universe::Builtin;

/// A constant, variable, function, type name, field, label, package name or built-in.
///
/// Objects are equal if one declaration declares them, so a method of `List[int]` equals that
/// of `List[string]`, though their types differ.
#[derive(Clone, Copy)]
pub struct Object<'a> {
    cx: Cx<'a>,
    obj: Obj,
    local: Option<(&'a Unit, &'a Local)>,
}

/// The kinds of [`Object`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ObjectKind {
    /// A constant.
    Const,
    /// A variable of a package or a block.
    Var,
    /// A method's receiver.
    Receiver,
    /// A function's parameter.
    Param,
    /// A function's result.
    Result,
    /// A struct's field.
    Field,
    /// A declared function.
    Func,
    /// A method of a defined type or an interface.
    Method,
    /// The name of a defined type, alias or type parameter.
    Type,
    /// A label.
    Label,
    /// The name of an imported package.
    Package,
    /// A built-in function.
    Builtin,
    /// The predeclared `nil`.
    Nil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Decl(DeclId),
    Local(DeclId, LocalId),
    Member(Site),
    Other(Name, Option<PackageId>),
}

impl Identity {
    pub(crate) fn declaration(self) -> Option<DeclId> {
        match self {
            Self::Decl(decl) | Self::Local(decl, _) | Self::Member(Site { unit: decl, .. }) => {
                Some(decl).filter(|&decl| decl != DeclId::UNIVERSE)
            }
            Self::Other(..) => None,
        }
    }
}

/// Stands for an object where no lifetime can: equal objects have equal keys. A key means nothing
/// outside its host, and the order of keys in a hash map varies from run to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectKey {
    pub(crate) identity: Identity,
    pub(crate) owner: DeclId,
}

impl ObjectKey {
    /// `None` for what no declaration declares: predeclared names and imported packages.
    pub fn of(object: Object<'_>) -> Option<Self> {
        let identity = object.identity();
        Some(Self { identity, owner: identity.declaration()? })
    }
}

impl<'a> Object<'a> {
    pub(super) fn global(cx: Cx<'a>, obj: Obj) -> Self {
        Self { cx, obj, local: None }
    }

    pub(super) fn local(cx: Cx<'a>, unit: &'a Unit, id: LocalId) -> Option<Self> {
        let exists = (id.into_raw().into_u32() as usize) < unit.locals.len();
        exists.then(|| Self { cx, obj: Obj::Local(id), local: Some((unit, &unit.locals[id])) })
    }

    pub(super) fn identity(self) -> Identity {
        match (self.obj, self.local) {
            (Obj::Local(id), Some((unit, _))) => Identity::Local(unit.id, id),
            (Obj::Decl(decl) | Obj::Member(Member::Method(decl, _)), _) => Identity::Decl(decl),
            (Obj::Member(Member::Field(owner, index)), _) => {
                Identity::Member(self.cx.fields(owner)[index as usize].site)
            }
            (Obj::Member(Member::Abstract(owner, index)), _) => {
                Identity::Member(self.cx.abstract_method(owner, index).site)
            }
            (Obj::Import(name, target), _) => Identity::Other(name, target.package()),
            _ => Identity::Other(self.cx.store.names.intern(self.name().as_bytes()), None),
        }
    }

    /// What kind of object this is.
    #[inline]
    pub fn kind(self) -> ObjectKind {
        match self.obj {
            Obj::Decl(decl) => match decl.data(self.cx.store) {
                data if data.receiver.is_some() => ObjectKind::Method,
                data => match data.kind {
                    DeclKind::Const => ObjectKind::Const,
                    DeclKind::Var => ObjectKind::Var,
                    DeclKind::Type | DeclKind::Alias => ObjectKind::Type,
                    DeclKind::Func => ObjectKind::Func,
                },
            },
            Obj::Local(_) => match self.local.map_or(LocalKind::Var, |(_, local)| local.kind) {
                LocalKind::Var => ObjectKind::Var,
                LocalKind::Receiver => ObjectKind::Receiver,
                LocalKind::Param => ObjectKind::Param,
                LocalKind::Result => ObjectKind::Result,
                LocalKind::Const => ObjectKind::Const,
                LocalKind::Type => ObjectKind::Type,
                LocalKind::Label => ObjectKind::Label,
            },
            Obj::Member(Member::Field(..)) => ObjectKind::Field,
            Obj::Member(_) => ObjectKind::Method,
            Obj::Import(..) => ObjectKind::Package,
            Obj::Builtin(_) => ObjectKind::Builtin,
            Obj::Type(_) => ObjectKind::Type,
            Obj::Bool(_) | Obj::Iota => ObjectKind::Const,
            Obj::Nil => ObjectKind::Nil,
        }
    }

    /// Whether it is a declared function or a method.
    pub fn is_function(self) -> bool {
        matches!(self.kind(), ObjectKind::Func | ObjectKind::Method)
    }

    /// Whether it is a variable, receiver, parameter or result. A field is not.
    pub fn is_variable(self) -> bool {
        matches!(
            self.kind(),
            ObjectKind::Var | ObjectKind::Receiver | ObjectKind::Param | ObjectKind::Result
        )
    }

    /// Whether it is declared in a package's scope. Methods and fields are not.
    pub fn is_package_level(self) -> bool {
        matches!(self.obj, Obj::Decl(decl) if decl.data(self.cx.store).receiver.is_none())
    }

    /// Whether it is a method of an interface or type parameter.
    pub fn is_abstract(self) -> bool {
        matches!(self.obj, Obj::Member(Member::Abstract(..)))
    }

    /// Whether its name starts with a capital letter.
    pub fn is_exported(self) -> bool {
        self.name().starts_with(char::is_uppercase)
    }

    /// The name; `_` for an unnamed parameter.
    #[inline]
    pub fn name(self) -> &'a str {
        let cx = self.cx;
        cx.text(match self.obj {
            Obj::Decl(decl) | Obj::Member(Member::Method(decl, _)) => decl.data(cx.store).name,
            Obj::Local(_) => self.local.map_or(Name::BLANK, |(_, local)| local.name),
            Obj::Member(Member::Field(owner, index)) => cx.fields(owner)[index as usize].id.name,
            Obj::Member(Member::Abstract(owner, index)) => cx.abstract_method(owner, index).id.name,
            Obj::Import(name, _) => name,
            Obj::Builtin(builtin) => return builtin.name(),
            Obj::Type(ty) => match (cx.kind(ty), ty) {
                (TyKind::Named(named) | TyKind::Alias(named, _), _) => named.name,
                (_, Ty::BYTE) => Name::BYTE,
                (_, Ty::RUNE) => Name::RUNE,
                _ => {
                    return ty
                        .as_basic()
                        .map_or("", |basic| basic.name().trim_start_matches("unsafe."));
                }
            },
            Obj::Bool(value) => {
                if value {
                    Name::TRUE
                } else {
                    Name::FALSE
                }
            }
            Obj::Iota => Name::IOTA,
            Obj::Nil => Name::NIL,
        })
    }

    /// `fmt.Println`, `(*net/http.Client).Do` or `(io.Reader).Read`; the bare name of what is
    /// neither a method nor at package level.
    pub fn full_name(self) -> String {
        match (self.receiver(), self.package()) {
            (Some(receiver), _) => {
                format!("({}).{}", self.cx.print(receiver.ty, Qualify::ByPath), self.name())
            }
            (None, Some(package)) if self.is_package_level() => {
                format!("{}.{}", package.path(), self.name())
            }
            _ => self.name().to_owned(),
        }
    }

    /// Whether it is the package-level object `name` of the package with the import path `path`.
    pub fn is(self, path: &str, name: &str) -> bool {
        self.is_package_level()
            && self.name() == name
            && self.package().is_some_and(|package| package.path() == path)
    }

    /// Whether it is the method `name` that `path.receiver` declares, on a pointer or not.
    pub fn is_method(self, path: &str, receiver: &str, name: &str) -> bool {
        self.name() == name
            && self.receiver().is_some_and(|ty| ty.without_pointer().is_named(path, receiver))
    }

    /// The package that declares it; `None` for the universe, `unsafe` and package names.
    pub fn package(self) -> Option<Package<'a>> {
        Some(Package { cx: self.cx, id: self.declaring()?.package(self.cx.store) })
    }

    fn declaring(self) -> Option<DeclId> {
        match self.obj {
            Obj::Decl(_) | Obj::Local(_) | Obj::Member(_) => self.identity().declaration(),
            _ => None,
        }
    }

    /// The package that a package name stands for; `None` also for `C`.
    pub fn imported_package(self) -> Option<Package<'a>> {
        let Obj::Import(_, target) = self.obj else { return None };
        Some(Package { cx: self.cx, id: target.package()? })
    }

    /// Which built-in function it is.
    pub fn builtin(self) -> Option<Builtin> {
        if let Obj::Builtin(builtin) = self.obj { Some(builtin) } else { None }
    }

    /// Its type; for a type name the type that it names, and for a method its signature without
    /// the receiver. `None` for labels, package names and built-ins.
    pub fn ty(self) -> Option<Type<'a>> {
        let cx = self.cx;
        let ty = match self.obj {
            Obj::Decl(decl) => cx.declared_type(decl).unwrap_or_else(|| cx.def_of(decl).ty),
            Obj::Local(_) => self.local.filter(|(_, local)| local.kind != LocalKind::Label)?.1.ty,
            Obj::Member(member) => cx.member_type(member),
            Obj::Type(ty) => ty,
            Obj::Bool(_) => Ty::UNTYPED_BOOL,
            Obj::Iota => Ty::UNTYPED_INT,
            Obj::Nil => Ty::UNTYPED_NIL,
            Obj::Import(..) | Obj::Builtin(_) => return None,
        };
        Some(Type::new(cx, ty))
    }

    /// The signature of a function or method, or of a variable or field that holds one.
    pub fn signature(self) -> Option<Signature<'a>> {
        self.ty().filter(|_| self.kind() != ObjectKind::Type)?.as_signature()
    }

    /// The receiver's type as the method declares it; for a method of an interface, the defined
    /// type that lists it, or else the interface that it was selected from.
    pub fn receiver(self) -> Option<Type<'a>> {
        let cx = self.cx;
        let ty = match self.obj {
            Obj::Decl(decl) | Obj::Member(Member::Method(decl, _))
                if decl.data(cx.store).receiver.is_some() =>
            {
                cx.resolved(decl).receiver?
            }
            Obj::Member(Member::Abstract(owner, index)) => {
                let site = cx.abstract_method(owner, index).site;
                let lists_it = |&ty: &Ty| matches!(cx.under_kind(ty), TyKind::Interface(own) if own.methods.iter().any(|method| method.site == site));
                if site.unit == DeclId::UNIVERSE {
                    Ty::ERROR
                } else {
                    cx.declared_type(site.unit).filter(lists_it).unwrap_or(owner)
                }
            }
            _ => return None,
        };
        Some(Type::new(cx, ty))
    }

    /// The value of a constant.
    pub fn constant(self) -> Option<Constant<'a>> {
        Constant::new(match self.obj {
            Obj::Decl(decl) if self.kind() == ObjectKind::Const => {
                self.cx.resolved(decl).value.as_ref()?
            }
            Obj::Bool(true) => &Const::Bool(true),
            Obj::Bool(false) => &Const::Bool(false),
            _ => self.local?.1.value.as_ref()?,
        })
    }

    fn field(self) -> Option<(usize, &'a crate::ty::Field)> {
        let Obj::Member(Member::Field(owner, index)) = self.obj else { return None };
        Some((index as usize, &self.cx.fields(owner)[index as usize]))
    }

    /// A field's index in its struct.
    pub fn field_index(self) -> Option<usize> {
        Some(self.field()?.0)
    }

    /// Whether it is an embedded field.
    pub fn is_embedded(self) -> bool {
        self.field().is_some_and(|(_, field)| field.embedded)
    }

    /// The value of a field's tag; empty if there is none.
    pub fn tag(self) -> &'a [u8] {
        self.field().map_or(&[], |(_, field)| &field.tag)
    }

    /// The function or package-level spec in which it is declared.
    pub fn declaration(self) -> Option<Declaration<'a>> {
        Some(Declaration { cx: self.cx, id: self.declaring()?.unit(self.cx.db) })
    }

    /// The identifier that declares it, or the field of an unnamed parameter. This type-checks
    /// the declaration; [`location`](Self::location) does not.
    pub fn definition(self) -> Option<Node<'a>> {
        let root = self.declaration()?.node();
        match self.identity() {
            Identity::Local(..) => Some(Node::new(self.cx, root.unit, self.local?.1.node)),
            Identity::Member(site) => Some(root.at(member_name(&root.unit.tree, site.ordinal)?)),
            _ => declared_names(root.flat())
                .map(|name| root.at(name))
                .find(|name| name.defined_object() == Some(self)),
        }
    }

    /// Where the identifier that declares it stands.
    pub fn location(self) -> Option<Location> {
        let decl = self.declaring()?;
        Some(Location(match (self.identity(), self.local) {
            (_, Some((_, local))) => Place::Node(decl, local.node, Part::Whole),
            (Identity::Member(site), _) => Place::Member(decl, site.ordinal),
            _ => Place::Name(decl),
        }))
    }

    /// The type in which a declared method was found, which for a generic one is an instance.
    pub(super) fn found_in(self) -> Option<Type<'a>> {
        let Obj::Member(Member::Method(_, ty)) = self.obj else { return None };
        Some(Type::new(self.cx, ty))
    }

    pub(super) fn interned_name(self) -> Name {
        self.cx.store.names.intern(self.name().as_bytes())
    }

    pub(super) fn with_parts(self) -> Vec<Self> {
        let mut objects = vec![self];
        let is_defined = |ty: &Type<'_>| ty.alias().is_none();
        if let Some(ty) = Some(self)
            .filter(|own| own.kind() == ObjectKind::Type)
            .and_then(Self::ty)
            .filter(is_defined)
        {
            objects.extend(ty.as_named().into_iter().flat_map(|named| named.methods()));
            let fields = ty.as_struct().into_iter().flat_map(|fields| fields.fields());
            let methods = ty.as_interface().into_iter().flat_map(|one| one.explicit_methods());
            objects.extend(
                fields.chain(methods).filter(|part| part.declaration() == self.declaration()),
            );
        }
        objects
    }

    /// The node that opens the scope of a local object.
    pub fn scope_node(self) -> Option<Node<'a>> {
        self.local.map(|(unit, local)| Node::new(self.cx, unit, local.scope))
    }
}

impl PartialEq for Object<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Object<'_> {}

impl Hash for Object<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Object<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({})", self.kind(), self.full_name())
    }
}
