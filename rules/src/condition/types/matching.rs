//! Matching types against type patterns, and making the type that a definite pattern names.

use gosift_engine::prelude::*;
use rustc_hash::FxHashSet;

use super::TypePattern;
use crate::condition::Relation;
use crate::pattern::{Binding, Matcher, Next};
use crate::scope::Qualifier;
use crate::stdlib;

impl<'p, 'a> Matcher<'p, 'a> {
    pub(crate) fn type_matches(
        &mut self,
        pattern: &TypePattern,
        ty: Type<'a>,
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        self.spend(1);
        match (pattern, ty.kind()) {
            (_, TypeKind::Unknown) => false,
            (TypePattern::Anything, _) => next(self),
            (TypePattern::Hole(slot), _) => match self.bindings.get(*slot) {
                Some(binding) => binding.ty() == Some(ty) && next(self),
                None => self.with(*slot, Binding::Type(ty), next),
            },
            (TypePattern::Basic(wanted), TypeKind::Basic(basic)) => *wanted == basic && next(self),
            (TypePattern::Error, _) => ty.is_error() && next(self),
            (TypePattern::Named(package, name, args), TypeKind::Named(named))
                if package.names_type(name, ty) =>
            {
                if args.is_empty() {
                    return next(self);
                }
                self.types_match(args, &Vec::from_iter(named.type_args()), next)
            }
            (TypePattern::Named(package, name, args), _) => {
                args.is_empty() && self.is_alias_for(package, name, ty) && next(self)
            }
            (TypePattern::Pointer(wanted), TypeKind::Pointer(inner))
            | (TypePattern::Slice(wanted), TypeKind::Slice(inner)) => {
                self.type_matches(wanted, inner, next)
            }
            (TypePattern::Array(wanted, element), TypeKind::Array(length, inner)) => {
                wanted.is_none_or(|wanted| wanted == length)
                    && self.type_matches(element, inner, next)
            }
            (TypePattern::Map(key, element), TypeKind::Map(own_key, own_element)) => self
                .type_matches(key, own_key, &mut |this| {
                    this.type_matches(element, own_element, next)
                }),
            (TypePattern::Chan(wanted, element), TypeKind::Chan(direction, inner)) => {
                *wanted == direction && self.type_matches(element, inner, next)
            }
            (TypePattern::Func { params, results, is_variadic }, TypeKind::Func(signature)) => {
                let own_params = Vec::from_iter(signature.params().map(|one| one.ty));
                let own_results = Vec::from_iter(signature.results().map(|one| one.ty));
                is_variadic.is_none_or(|wanted| wanted == signature.is_variadic())
                    && self.types_match(params, &own_params, &mut |this| {
                        this.types_match(results, &own_results, next)
                    })
            }
            (TypePattern::Struct(wanted), TypeKind::Struct(own)) => {
                self.types_match(wanted, &Vec::from_iter(own.fields().filter_map(Object::ty)), next)
            }
            (TypePattern::Interface(methods), TypeKind::Interface(own)) => {
                own.methods().len() == methods.len()
                    && ty.terms().is_none()
                    && self.has_methods(ty, methods, next)
            }
            (TypePattern::Underlying(wanted), _) => {
                ty.core().is_some_and(|core| self.type_matches(wanted, core, next))
            }
            (TypePattern::Union(choices), _) => {
                choices.iter().any(|choice| self.type_matches(choice, ty, next))
            }
            _ => false,
        }
    }

    fn types_match(
        &mut self,
        patterns: &[TypePattern],
        types: &[Type<'a>],
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        self.spend(1);
        match (patterns, types) {
            ([], _) => types.is_empty() && next(self),
            ([TypePattern::AnyNumber, rest @ ..], _) => {
                (0..=types.len()).any(|skipped| self.types_match(rest, &types[skipped..], next))
            }
            ([pattern, rest @ ..], [ty, others @ ..]) => {
                self.type_matches(pattern, *ty, &mut |this| this.types_match(rest, others, next))
            }
            (_, []) => false,
        }
    }

    fn has_methods(
        &mut self,
        ty: Type<'a>,
        methods: &[(String, TypePattern)],
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        let Some(((name, wanted), rest)) = methods.split_first() else { return next(self) };
        ty.method(name).and_then(Object::ty).is_some_and(|signature| {
            self.type_matches(wanted, signature, &mut |this| this.has_methods(ty, rest, next))
        })
    }

    /// The standard library's aliases are resolved when a rule is compiled. Others count where the
    /// type is spelled with them, or the file imports their package.
    fn is_alias_for(&self, package: &Qualifier, name: &str, ty: Type<'a>) -> bool {
        let Some(path) = package.path.as_deref().filter(|_| !package.is_standard) else {
            return false;
        };
        let mut imported = self.pass.file().imports().filter_map(|import| import.package);
        ty.alias().is_some_and(|alias| alias.is(path, name))
            || imported.find(|own| own.path() == path).and_then(|own| type_in(own, name))
                == Some(ty)
    }

    pub(crate) fn type_relates(
        &mut self,
        ty: Type<'a>,
        relation: Relation,
        target: &TypePattern,
        next: Next<'_, 'p, 'a>,
    ) -> bool {
        if let TypePattern::Interface(methods) = target {
            let is_nil = ty.as_basic() == Some(Basic::UntypedNil);
            return match relation {
                Relation::Assignable | Relation::Convertible if is_nil => next(self),
                _ => {
                    !is_nil
                        && (methods.is_empty() || may_have_methods(ty))
                        && self.has_methods(ty, methods, next)
                }
            };
        }
        let holds = self.known_type(target).is_some_and(|target| match relation {
            Relation::Assignable => ty.is_assignable_to(target),
            Relation::Convertible => ty.is_convertible_to(target),
            Relation::Implements => target.as_interface().is_some() && ty.implements(target),
        });
        holds && next(self)
    }

    /// `None` if a hole has no type, or the package being analysed does not depend on one that the
    /// pattern names.
    pub(crate) fn known_type(&self, pattern: &TypePattern) -> Option<Type<'a>> {
        // This is by far the commonest case.
        if let TypePattern::Hole(slot) = pattern {
            return self
                .bindings
                .get(*slot)?
                .ty()
                .filter(|ty| !matches!(ty.kind(), TypeKind::Unknown));
        }
        let types = self.pass.types();
        let all = |patterns: &[TypePattern]| {
            patterns.iter().map(|one| self.known_type(one)).collect::<Option<Vec<_>>>()
        };
        let ty = match pattern {
            TypePattern::Basic(basic) => types.basic(*basic),
            TypePattern::Error => types.error(),
            TypePattern::Named(package, name, _) => {
                type_in(dependency(self.pass.package(), package.path.as_ref()?)?, name)?
            }
            TypePattern::Pointer(inner) => self.known_type(inner)?.pointer_to(),
            TypePattern::Slice(inner) => self.known_type(inner)?.slice_of(),
            TypePattern::Array(length, inner) => self.known_type(inner)?.array_of((*length)?),
            TypePattern::Map(key, element) => {
                self.known_type(key)?.map_to(self.known_type(element)?)
            }
            TypePattern::Chan(direction, inner) => self.known_type(inner)?.chan_of(*direction),
            TypePattern::Func { params, results, is_variadic } => {
                types.function(&all(params)?, &all(results)?, (*is_variadic)?)
            }
            TypePattern::Interface(methods) if methods.is_empty() => types.any(),
            _ => return None,
        };
        (!matches!(ty.kind(), TypeKind::Unknown)).then_some(ty)
    }
}

/// A quick test that spares most types the lookup of a method.
pub(crate) fn may_have_methods(ty: Type<'_>) -> bool {
    use TypeKind::{Interface, Named, Param, Pointer, Struct};
    match ty.kind() {
        Pointer(base) => matches!(base.kind(), Named(_) | Struct(_)),
        kind => matches!(kind, Named(_) | Interface(_) | Param(_) | Struct(_)),
    }
}

fn type_in<'a>(package: Package<'a>, name: &str) -> Option<Type<'a>> {
    package.lookup(name).filter(|object| object.kind() == ObjectKind::Type)?.ty()
}

/// Searches breadth first, since the package is usually a direct import.
fn dependency<'a>(start: Package<'a>, path: &str) -> Option<Package<'a>> {
    let is_standard = stdlib::has_package(path);
    let (mut queue, mut seen, mut done) = (vec![start], FxHashSet::default(), 0);
    while let Some(&package) = queue.get(done) {
        if package.path() == path {
            return Some(package);
        }
        if is_standard || !package.is_standard() {
            let imports = package.imports();
            if let Some(&found) = imports.iter().find(|import| import.path() == path) {
                return Some(found);
            }
            queue.extend(imports.into_iter().filter(|&import| seen.insert(import)));
        }
        done += 1;
    }
    None
}
