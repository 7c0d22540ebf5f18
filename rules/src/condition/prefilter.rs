//! Ruling a place out by its conditions, before any matching.
//!
//! A pattern such as `$x == $y` matches nearly wherever it is tried, and its condition nearly
//! never holds. These tests are cheap, bind nothing, and may let through what does not match.

use gosift_engine::prelude::*;

use super::types::{TypePattern, may_have_methods};
use super::{Condition, Relation};
use crate::pattern::{Binding, Located, Places, expression_of, may_be_same_code};
use crate::scope::Slot;

/// A place where a pattern may match.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'p, 'a> {
    pub(crate) places: &'p Places,
    pub(crate) start: Node<'a>,
}

impl<'a> Candidate<'_, 'a> {
    pub(crate) fn may_meet(self, mut condition: &Condition) -> bool {
        if let Condition::Once(inner) = condition {
            condition = inner;
        }
        match condition {
            Condition::All(all) => all.iter().all(|one| self.may_meet(one)),
            Condition::Any(any) => any.iter().any(|one| self.may_meet(one)),

            Condition::Place(test) => test(self.start),
            Condition::Test(slot, test) => self.node_may(*slot, |node| test(expression_of(node))),
            Condition::Same(one, other) => self
                .node_may(*one, |one| self.node_may(*other, |other| may_be_same_code(one, other))),
            Condition::Is(TypePattern::Hole(slot), wanted) => {
                self.type_may(*slot, |ty| may_match(wanted, ty))
            }
            Condition::TypeTest(TypePattern::Hole(slot), tests) => {
                self.type_may(*slot, |ty| tests.iter().any(|test| test(ty)))
            }
            Condition::Relation(
                TypePattern::Hole(slot),
                Relation::Implements,
                TypePattern::Interface(methods),
            ) => self.type_may(*slot, |ty| {
                methods
                    .first()
                    .is_none_or(|(name, _)| may_have_methods(ty) && ty.method(name).is_some())
            }),
            Condition::Compare(one, _, other) => [one, other]
                .iter()
                .filter_map(|value| value.constant_hole())
                .all(|slot| self.is_constant(slot)),
            Condition::Regexp(value, _) => {
                value.constant_hole().is_none_or(|slot| self.is_constant(slot))
            }
            _ => true,
        }
    }

    fn is_constant(self, slot: Slot) -> bool {
        // A name that is being declared has no category, and may be a constant's.
        self.node_may(slot, |node| {
            matches!(expression_of(node).category(), None | Some(Category::Constant))
        })
    }

    #[inline]
    fn node_may(self, slot: Slot, test: impl FnOnce(Node<'a>) -> bool) -> bool {
        match self.places.locate(slot, self.start) {
            Located::Unknown => true,
            Located::Missing => false,
            Located::At(node) => test(node),
        }
    }

    fn type_may(self, slot: Slot, test: impl FnOnce(Type<'a>) -> bool) -> bool {
        self.node_may(slot, |node| Binding::Node(node).ty().is_some_and(test))
    }
}

fn may_match(pattern: &TypePattern, ty: Type<'_>) -> bool {
    may_match_kind(pattern, ty, &ty.kind())
}

fn may_match_kind(pattern: &TypePattern, ty: Type<'_>, kind: &TypeKind<'_>) -> bool {
    match pattern {
        TypePattern::Union(choices) => choices.iter().any(|one| may_match_kind(one, ty, kind)),
        TypePattern::Basic(wanted) => matches!(kind, TypeKind::Basic(basic) if basic == wanted),
        TypePattern::Error => ty.is_error(),
        // Any other package's name may be an alias.
        TypePattern::Named(package, name, _) if package.is_standard => {
            matches!(kind, TypeKind::Named(named) if named.name() == name)
        }
        TypePattern::Pointer(wanted) => {
            matches!(*kind, TypeKind::Pointer(inner) if may_match(wanted, inner))
        }
        TypePattern::Slice(wanted) => {
            matches!(*kind, TypeKind::Slice(inner) if may_match(wanted, inner))
        }
        TypePattern::Map(..) => matches!(kind, TypeKind::Map(..)),
        TypePattern::Underlying(wanted) => ty.core().is_some_and(|core| may_match(wanted, core)),
        _ => true,
    }
}
