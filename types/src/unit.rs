//! A checked function or spec: its tree, with the type and meaning of every node.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use gosift_syntax::internal::{FlatTree, Name, NodeId};
use la_arena::{Arena, Idx};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use triomphe::Arc;

use crate::constant::Const;
use crate::db::Db;
use crate::decl::{DeclId, DeclKey, Def, Import, ImportTarget, declaration_syntax};
use crate::error::{ErrorCode, Place, TypeError};
use crate::reads::{Question, Reads, firewall, restored, within};
use crate::ty::{Member, Ty};
use crate::universe::Builtin;
use crate::{Encoder, check, head, query, storable_struct};

/// What an identifier denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obj {
    Decl(DeclId),
    Local(LocalId),
    Member(Member),
    Import(Name, ImportTarget),
    Builtin(Builtin),
    /// A predeclared type, or `unsafe.Pointer`.
    Type(Ty),
    Bool(bool),
    Iota,
    Nil,
}

pub(crate) type LocalId = Idx<Local>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LocalKind {
    Var,
    Receiver,
    Param,
    Result,
    Const,
    Type,
    Label,
}

#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub(crate) name: Name,
    pub(crate) kind: LocalKind,
    pub(crate) ty: Ty,
    pub(crate) value: Option<Const>,
    /// Its identifier, or the field of an unnamed parameter.
    pub(crate) node: NodeId,
    /// The node that opens its scope.
    pub(crate) scope: NodeId,
    /// The first node that can see it.
    pub(crate) visible_from: NodeId,
    pub(crate) used: bool,
}

/// What an expression is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Not an expression, or one whose error has been dealt with.
    Invalid,
    Void,
    Builtin(Builtin),
    Type,
    Constant,
    Variable,
    MapIndex,
    CommaOk,
    Value,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeInfo {
    pub(crate) ty: Ty,
    pub(crate) obj: Option<Obj>,
    /// An index into the unit's `values`, for a constant.
    pub(crate) value: u32,
    pub(crate) mode: Mode,
    /// The identifier declares `obj` rather than using it.
    pub(crate) defines: bool,
    pub(crate) progress: Progress,
}

/// How far the checker has come with a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Unvisited,
    /// Its context may still give it a type.
    Untyped,
    /// Likewise, and that must be an integer type, because it is shifted.
    UntypedShifted,
    Done,
}

impl NodeInfo {
    pub(crate) const BLANK: Self = Self {
        ty: Ty::INVALID,
        obj: None,
        value: 0,
        mode: Mode::Invalid,
        defines: false,
        progress: Progress::Unvisited,
    };
}

/// A use of a generic function or type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance {
    pub(crate) ident: NodeId,
    pub(crate) args: Ty,
    pub(crate) ty: Ty,
}

pub(crate) struct Unit {
    pub(crate) id: DeclId,
    pub(crate) tree: Arc<FlatTree>,
    pub(crate) info: Box<[NodeInfo]>,
    pub(crate) values: Box<[Const]>,
    pub(crate) locals: Arena<Local>,
    pub(crate) local_defs: FxHashMap<u32, Option<Def>>,
    /// Sorted by identifier.
    pub(crate) instances: Box<[Instance]>,
    /// Values assigned or converted to an interface: the node, from and to. Those of a basic type
    /// that become an `any` are left out.
    pub(crate) conversions: Box<[(NodeId, Ty, Ty)]>,
    pub(crate) has_errors: bool,
}

impl Unit {
    /// A tree of which nothing is known.
    pub(crate) fn unchecked(id: DeclId, tree: Arc<FlatTree>) -> Self {
        Self {
            id,
            info: vec![NodeInfo::BLANK; tree.node_count()].into(),
            tree,
            values: Box::default(),
            locals: Arena::default(),
            local_defs: FxHashMap::default(),
            instances: Box::default(),
            conversions: Box::default(),
            has_errors: true,
        }
    }
}

/// A type parameter is used in the argument for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flow {
    pub(crate) from: Ty,
    pub(crate) to: Ty,
    /// The argument is larger than the parameter itself.
    pub(crate) grows: bool,
    pub(crate) node: NodeId,
}

/// What checks of the whole file or package need to know of a unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Summary {
    pub(crate) errors: Vec<TypeError>,
    /// Then `errors` is empty, as they would be echoes, and `imports` may lack some.
    pub(crate) unparsable: bool,
    /// It is defined in terms of itself, which its package reports.
    pub(crate) cyclic: bool,
    pub(crate) imports: Vec<Import>,
    /// The package's variables, constants and functions that it mentions, each with the index of
    /// the declared name whose initializer does; `None` for all names.
    pub(crate) references: Vec<(Option<u32>, DeclId)>,
    pub(crate) other_names: Box<[DeclId]>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) blamed: Vec<DeclId>,
}

struct Checked {
    summary: Summary,
    /// Salsa frees memos only between revisions, which cannot bound a cold run. The bulk of
    /// the result can therefore be released at any time, and is recomputed if asked for again.
    unit: Mutex<Option<Arc<Unit>>>,
}

storable_struct!(Flow { from, to, grows, node });
storable_struct!(Summary {
    errors,
    unparsable,
    cyclic,
    imports,
    references,
    other_names,
    flows,
    blamed
});

query!(
    /// Re-runs when the unit's tokens change, or a name or type that it uses.
    #[query(key = DeclKey, answers = Question::Body(id), no_eq)]
    fn type_check(db: &dyn Db, id: DeclId) -> Checked {
        let (unit, summary) = check_guarded(db, id);
        Checked { summary, unit: Mutex::new(Some(unit)) }
    }
);

query!(
    /// What an earlier process found, while the unit's text and all that it uses are as they were.
    #[query(key = DeclKey, answers = Question::StoredBody(unit))]
    fn stored_check(db: &dyn Db, unit: DeclId) -> Option<Summary> {
        restored(db, Question::Body(unit), |input| input.take())
    }
);

fn restored_summary(db: &dyn Db, unit: DeclId) -> Option<&Summary> {
    let is_stored = db.store().keeps_edges && db.has_stored(Question::Body(unit));
    is_stored.then(|| stored_check(db, unit).as_ref())?
}

/// Whether a check of the unit would come out as the stored one did.
pub fn is_check_restored(db: &dyn Db, unit: DeclId) -> bool {
    restored_summary(db, unit).is_some()
}

fn summary_of(db: &dyn Db, unit: DeclId) -> &Summary {
    restored_summary(db, unit).unwrap_or_else(|| &type_check(db, unit).summary)
}

/// Writes what a later process needs in place of a check, unless the checker itself failed.
pub fn encode_check(db: &dyn Db, unit: DeclId, out: &mut Encoder<'_>) -> bool {
    let summary = summary_of(db, unit);
    out.put(summary);
    summary.errors.iter().all(|error| error.code != ErrorCode::Internal)
}

fn check_guarded(db: &dyn Db, id: DeclId) -> (Arc<Unit>, Summary) {
    let syntax = declaration_syntax(db, id);
    let (unit, summary) = contain_panic(|| check::unit(db, id, &syntax)).unwrap_or_else(|cause| {
        let message =
            format!("gosift failed while checking {}: {cause}", id.local_name(db.store()));
        let unit = Unit::unchecked(id, syntax.tree.clone());
        let errors = vec![TypeError::new(ErrorCode::Internal, Place::Name(id), message)];
        (unit, Summary { errors, unparsable: true, ..Summary::default() })
    });
    (Arc::new(unit), summary)
}

/// Turns a panic into its message. Cancellation also unwinds, and is let through.
pub fn contain_panic<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if payload.is::<salsa::Cancelled>() {
            resume_unwind(payload);
        }
        let text = payload
            .downcast_ref::<&str>()
            .copied()
            .or(payload.downcast_ref::<String>().map(String::as_str));
        text.unwrap_or("a panic without a message").to_owned()
    })
}

pub(crate) fn checked(db: &dyn Db, unit: DeclId) -> Arc<Unit> {
    if unit.is_head(db.store()) {
        return Arc::new(head::checked(db, unit));
    }
    let kept = type_check(db, unit).unit.lock().clone();
    kept.unwrap_or_else(|| {
        let _home = within(db, Question::Body(unit));
        check_guarded(db, unit).0
    })
}

/// Makes sure that a unit's errors are known. A frozen database then frees its tree and types.
pub fn finish(db: &dyn Db, unit: DeclId) {
    let store = db.store();
    let was_checked = |reads: &Reads| reads.has_edges(unit.package(store), Question::Body(unit));
    if !is_check_restored(db, unit)
        || (store.frozen && store.reads.as_ref().is_some_and(was_checked))
    {
        type_check(db, unit).unit.lock().take_if(|_| store.frozen);
    }
}

firewall!(
    /// Changes with the unit's errors, or with which imports and declarations it mentions.
    #[query(key = DeclKey, within = Question::Body(unit))]
    pub(crate) fn check_summary(db: &dyn Db, unit: DeclId) -> Summary {
        summary_of(db, unit).clone()
    }
);
