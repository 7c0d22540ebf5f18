//! The type of a declaration, which is all that its users ever read.
//!
//! Naming a defined type does not resolve it, so the only cycles among these queries are the
//! ones that Go forbids. Every member of such a cycle gets the same answer, whichever was asked
//! first and on whichever thread.

use gosift_syntax::internal::with_stack;

use super::{DeclId, DeclKey};
use crate::constant::Const;
use crate::db::Db;
use crate::reads::{Question, read_clock};
use crate::ty::Ty;
use crate::{check, query};

/// A type with the type parameters that it may mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Def {
    /// The underlying type, the alias's target, the signature, or the type of the value.
    pub(crate) ty: Ty,
    /// A tuple. A method's own come after those of its receiver.
    pub(crate) params: Ty,
    /// A tuple, parallel to `params`.
    pub(crate) constraints: Ty,
}

impl Def {
    pub(crate) const INVALID: Self = Self::plain(Ty::INVALID);

    pub(crate) const fn plain(ty: Ty) -> Self {
        Self { ty, params: Ty::EMPTY, constraints: Ty::EMPTY }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resolved {
    pub(crate) def: Def,
    pub(crate) value: Option<Const>,
    pub(crate) receiver: Option<Ty>,
    /// The unit whose error left this type or value incomplete.
    pub(crate) blame: Option<DeclId>,
    pub(crate) cyclic: bool,
}

impl Resolved {
    pub(crate) fn of(def: Def) -> Self {
        Self { def, value: None, receiver: None, blame: None, cyclic: false }
    }
}

query!(
    /// Re-runs when the header changes, or a name, type or constant that it mentions.
    #[query(key = DeclKey, answers = Question::Type(decl), cycle_result = in_cycle)]
    pub(crate) fn declaration_type(db: &dyn Db, decl: DeclId) -> Resolved {
        read_clock(db);
        with_stack(|| check::resolve(db, decl))
    }
);

fn in_cycle(db: &dyn Db, _: salsa::Id, key: DeclKey) -> Resolved {
    Resolved { blame: Some(key.id(db)), cyclic: true, ..Resolved::of(Def::INVALID) }
}
