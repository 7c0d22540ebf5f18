//! Finding a lock among the parts of a type.

use gosift_engine::prelude::*;
use rustc_hash::FxHashMap;

/// Generic types can nest into exponentially many distinct instances. After this many, the rest are
/// taken to hold no lock.
const MAX_INSTANCES: usize = 10_000;

/// Remembers its answers, and searches a type that many others contain only once.
#[derive(Default)]
pub(super) struct Locks<'a> {
    known: FxHashMap<Type<'a>, Option<Type<'a>>>,
    instances: usize,
    steps: Vec<Step<'a>>,
}

enum Step<'a> {
    Enter(Type<'a>),
    /// Stays on the stack while the parts of this type are searched.
    Leave(Type<'a>),
}

impl<'a> Locks<'a> {
    /// The first lock that a value of type `ty` is, or holds other than by reference.
    pub(super) fn within(&mut self, ty: Type<'a>) -> Option<Type<'a>> {
        self.queue(ty);
        while let Some(step) = self.steps.pop() {
            if let Step::Enter(part) = step
                && let Some(lock) = self.enter(part)
            {
                for step in self.steps.drain(..) {
                    if let Step::Leave(holder) = step {
                        self.known.insert(holder, Some(lock));
                    }
                }
                return Some(lock);
            }
        }
        None
    }

    fn queue(&mut self, ty: Type<'a>) {
        if let TypeKind::Struct(_) | TypeKind::Array(..) | TypeKind::Param(_) =
            ty.underlying().kind()
        {
            self.steps.push(Step::Enter(ty));
        }
    }

    /// The lock that `ty` is or is known to hold. Failing that, it queues the parts.
    fn enter(&mut self, ty: Type<'a>) -> Option<Type<'a>> {
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        self.known.insert(ty, None);
        self.steps.push(Step::Leave(ty));
        if ty.as_named().is_some_and(|named| named.type_args().len() > 0) {
            self.instances += 1;
            if self.instances > MAX_INSTANCES {
                return None;
            }
        }
        match ty.underlying().kind() {
            TypeKind::Struct(_) if is_lock(ty) => return Some(ty),
            TypeKind::Struct(fields) => {
                fields.fields().rev().filter_map(Object::ty).for_each(|field| self.queue(field));
            }
            TypeKind::Array(_, element) if !element.is_type_param() => self.queue(element),
            TypeKind::Param(_) => {
                ty.terms().into_iter().flatten().rev().for_each(|term| self.queue(term.ty));
            }
            _ => {}
        }
        None
    }
}

/// A value that has `Lock` and `Unlock` itself refers to its lock; if only its pointer has them, it
/// is the lock.
fn is_lock<'a>(ty: Type<'a>) -> bool {
    let is_locker = |ty: Type<'a>| {
        ["Lock", "Unlock"].into_iter().all(|name| {
            let signature = ty.method(name).and_then(Object::signature);
            signature.is_some_and(|it| it.params().len() == 0 && it.results().len() == 0)
        })
    };
    ty.member("Lock").is_some() && is_locker(ty.pointer_to()) && !is_locker(ty)
}
