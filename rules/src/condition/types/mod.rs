//! Types with holes, as conditions write them: `map[$k][]byte`, `~string | ~[]byte`.

mod matching;

use gosift_engine::prelude::*;

use super::compile::each_alone;
use crate::error::Result;
use crate::pattern::LiteralValue;
use crate::scope::{Holds, Qualifier, Scope, Slot};
use crate::snippet::{self, Hole, Tree};
use crate::stdlib;
pub(super) use matching::may_have_methods;

pub(crate) enum TypePattern {
    Anything,
    /// `$*_` among parameters, results or fields.
    AnyNumber,
    /// The type of a hole's code, or a type that the hole takes on first use.
    Hole(Slot),
    Basic(Basic),
    Error,
    /// Without type arguments, any instance will do.
    Named(Qualifier, String, Vec<TypePattern>),
    Pointer(Box<TypePattern>),
    Slice(Box<TypePattern>),
    Array(Option<u64>, Box<TypePattern>),
    Map(Box<TypePattern>, Box<TypePattern>),
    Chan(ChanDir, Box<TypePattern>),
    /// A variadic parameter is a slice. With `$*_` last, the function may or may not be variadic.
    Func {
        params: Vec<TypePattern>,
        results: Vec<TypePattern>,
        is_variadic: Option<bool>,
    },
    /// The types of its fields.
    Struct(Vec<TypePattern>),
    /// Its methods.
    Interface(Vec<(String, TypePattern)>),
    /// `~T`
    Underlying(Box<TypePattern>),
    Union(Vec<TypePattern>),
}

const BASICS: &[Basic] = &[
    Basic::Bool,
    Basic::Int,
    Basic::Int8,
    Basic::Int16,
    Basic::Int32,
    Basic::Int64,
    Basic::Uint,
    Basic::Uint8,
    Basic::Uint16,
    Basic::Uint32,
    Basic::Uint64,
    Basic::Uintptr,
    Basic::Float32,
    Basic::Float64,
    Basic::Complex64,
    Basic::Complex128,
    Basic::String,
];

impl TypePattern {
    pub(crate) fn compile(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let tree = tree.unparen();
        if let Some(hole) = tree.hole() {
            return Self::hole(hole, tree, scope);
        }
        let mut part = |role| Self::compile(tree.part(role)?, scope).map(Box::new);
        Ok(match (tree.kind, tree.operator) {
            (NodeKind::Ident, _) => Self::unqualified(tree, scope)?,
            (NodeKind::SelectorExpr, _) => Self::qualified(tree, Vec::new(), scope)?,
            (NodeKind::IndexExpr, _) => {
                let args = Self::list(tree.playing(Role::Indices), scope)?;
                Self::qualified(tree.part(Role::Operand)?, args, scope)?
            }
            (NodeKind::StarExpr, _) => Self::Pointer(part(Role::Operand)?),
            (NodeKind::SliceType | NodeKind::Ellipsis, _) => Self::Slice(part(Role::Element)?),
            (NodeKind::ArrayType, _) => {
                Self::Array(array_length(tree.part(Role::Length)?)?, part(Role::Element)?)
            }
            (NodeKind::MapType, _) => Self::Map(part(Role::Key)?, part(Role::Element)?),
            (NodeKind::ChanType, _) => Self::Chan(ChanDir::Both, part(Role::Element)?),
            (NodeKind::SendChanType, _) => Self::Chan(ChanDir::Send, part(Role::Element)?),
            (NodeKind::RecvChanType, _) => Self::Chan(ChanDir::Receive, part(Role::Element)?),
            (NodeKind::FuncType, _) => Self::function(tree, scope)?,
            (NodeKind::StructType, _) => Self::Struct(Self::fields(Some(tree), scope)?),
            (NodeKind::InterfaceType, _) => Self::Interface(Self::methods(tree, scope)?),
            (NodeKind::UnaryExpr, Some(TokenKind::Tilde)) => Self::Underlying(part(Role::Operand)?),
            (NodeKind::BinaryExpr, Some(TokenKind::Or)) => {
                Self::Union(each_alone(&tree.children, scope, Self::compile)?)
            }
            _ => return Err(tree.error("expected a type, written as in Go and without quotes")),
        })
    }

    /// One definite type, which is most often that of a hole.
    pub(crate) fn compile_known(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        if let Some(Hole::One(name) | Hole::Many(name)) = tree.hole() {
            scope.read(name).map_err(|message| tree.error(message))?;
        }
        let bound = scope.bound;
        let pattern = Self::compile(tree, scope)?;
        if scope.bound != bound || !pattern.is_definite() {
            return Err(tree.error(
                "expected one definite type: no ~, |, new holes, or literal structs and interfaces",
            ));
        }
        Ok(pattern)
    }

    /// What a value is assigned or converted to.
    pub(crate) fn compile_target(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        match tree.unparen().kind {
            NodeKind::InterfaceType => Self::compile(tree, scope),
            _ => Self::compile_known(tree, scope).map(Self::with_methods_written_out),
        }
    }

    pub(crate) fn compile_interface(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        match Self::compile_target(tree, scope)? {
            Self::Named(Qualifier { path: Some(path), is_standard: true, .. }, name, _)
                if scope.go <= stdlib::release() && stdlib::interface(&path, &name).is_none() =>
            {
                Err(tree.error(format!("{path}.{name} is not an interface")))
            }
            found @ (Self::Interface(_) | Self::Error | Self::Named(..) | Self::Hole(_)) => {
                Ok(found)
            }
            _ => Err(tree.error("expected an interface")),
        }
    }

    /// A type can implement a standard interface in a program that lacks the interface's package.
    fn with_methods_written_out(self) -> Self {
        let Self::Named(Qualifier { path: Some(path), .. }, name, _) = &self else { return self };
        let mut scope = Scope { home: Some(path.clone()), ..Scope::default() };
        let tree = stdlib::interface(path, name).and_then(|it| snippet::parse_expression(it).ok());
        tree.and_then(|tree| Self::compile(&tree, &mut scope).ok()).unwrap_or(self)
    }

    fn is_definite(&self) -> bool {
        match self {
            Self::Hole(_) | Self::Basic(_) | Self::Error => true,
            Self::Named(package, _, args) => package.path.is_some() && args.is_empty(),
            Self::Pointer(inner) | Self::Slice(inner) | Self::Chan(_, inner) => inner.is_definite(),
            Self::Array(length, element) => length.is_some() && element.is_definite(),
            Self::Map(key, element) => key.is_definite() && element.is_definite(),
            Self::Func { params, results, .. } => {
                params.iter().chain(results).all(Self::is_definite)
            }
            Self::Interface(methods) => methods.is_empty(),
            _ => false,
        }
    }

    fn hole(hole: Hole<'_>, tree: &Tree, scope: &mut Scope) -> Result<Self> {
        match hole {
            Hole::One("_") => Ok(Self::Anything),
            Hole::Many("_") if matches!(tree.role, Role::Fields | Role::Indices) => {
                Ok(Self::AnyNumber)
            }
            Hole::One(name) => match scope.bound_hole(name) {
                Some((_, Holds::List)) => {
                    Err(tree.error(format!("${name} is a list; use all() or any() on it")))
                }
                Some((slot, _)) => Ok(Self::Hole(slot)),
                None => scope.bind(name, Holds::Type, tree).map(Self::Hole),
            },
            _ => Err(tree.error("a type can have the holes $name and $_, and $*_ in a list")),
        }
    }

    fn unqualified(tree: &Tree, scope: &Scope) -> Result<Self> {
        let name = &*tree.text;
        if let Some(&basic) = BASICS.iter().find(|basic| basic.name() == name) {
            return Ok(Self::Basic(basic));
        }
        match (name, &scope.home) {
            ("byte", _) => Ok(Self::Basic(Basic::Uint8)),
            ("rune", _) => Ok(Self::Basic(Basic::Int32)),
            ("error", _) => Ok(Self::Error),
            ("any", _) => Ok(Self::Interface(Vec::new())),
            (_, Some(home)) if name.starts_with(char::is_uppercase) => {
                Ok(Self::named(Qualifier::of_path(home), name, Vec::new()))
            }
            _ => {
                Err(tree
                    .error(format!("{name} is not a predeclared type, so it needs its package")))
            }
        }
    }

    fn qualified(tree: &Tree, args: Vec<Self>, scope: &mut Scope) -> Result<Self> {
        match scope.qualifier(tree)?.zip(tree.child(Role::Selector).and_then(Tree::name)) {
            Some((package, name)) => Ok(Self::named(package, name, args)),
            None => Err(tree.error("expected a type, such as time.Duration")),
        }
    }

    fn named(package: Qualifier, name: &str, args: Vec<Self>) -> Self {
        let path = package.path.as_deref().unwrap_or_default();
        match stdlib::alias_target(path, name) {
            Some((path, name)) => Self::Named(Qualifier::of_path(path), name.to_owned(), args),
            None if (path, name) == ("unsafe", "Pointer") => Self::Basic(Basic::UnsafePointer),
            None => Self::Named(package, name.to_owned(), args),
        }
    }

    fn function(tree: &Tree, scope: &mut Scope) -> Result<Self> {
        let last = tree.part(Role::Params)?.children.last();
        let is_variadic = match last {
            Some(last) if last.is_list_hole() => None,
            _ => Some(
                last.and_then(|it| it.child(Role::Ty))
                    .is_some_and(|ty| ty.kind == NodeKind::Ellipsis),
            ),
        };
        let params = Self::fields(tree.child(Role::Params), scope)?;
        Ok(Self::Func {
            params,
            results: Self::fields(tree.child(Role::Results), scope)?,
            is_variadic,
        })
    }

    /// A type for each name in a list of fields or parameters.
    fn fields(list: Option<&Tree>, scope: &mut Scope) -> Result<Vec<Self>> {
        let types = list.iter().flat_map(|list| &list.children).flat_map(|field| {
            let count = field.playing(Role::Names).count().max(1);
            std::iter::repeat_n(field.child(Role::Ty).unwrap_or(field), count)
        });
        Self::list(types, scope)
    }

    fn list<'t>(trees: impl Iterator<Item = &'t Tree>, scope: &mut Scope) -> Result<Vec<Self>> {
        trees.map(|tree| Self::compile(tree, scope)).collect()
    }

    fn methods(interface: &Tree, scope: &mut Scope) -> Result<Vec<(String, Self)>> {
        let method = |field: &Tree| match field.child(Role::Names).and_then(Tree::name) {
            Some(name) => Ok((name.to_owned(), Self::compile(field.part(Role::Ty)?, scope)?)),
            None => Err(field.error("an interface in a condition can list only methods, by name")),
        };
        interface.children.iter().map(method).collect()
    }
}

/// `None` for any length.
fn array_length(tree: &Tree) -> Result<Option<u64>> {
    if tree.hole() == Some(Hole::One("_")) {
        return Ok(None);
    }
    let literal = tree.operator.filter(|_| tree.kind == NodeKind::BasicLit);
    match literal.and_then(|kind| LiteralValue::of(kind, &tree.text)) {
        Some(LiteralValue::Int(length)) if length <= u64::MAX.into() => Ok(Some(length as u64)),
        _ => Err(tree.error("the length of an array is a number or $_")),
    }
}
