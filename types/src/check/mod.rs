//! The type checker, in files that follow the chapters of the Go spec.
//!
//! One walk serves two purposes. *Resolving* a declaration finds its type and nothing more: it
//! skips bodies, reports nothing and asks as little as it can about other types. *Checking* a
//! unit walks all of it, and by then every type that it mentions, its own included, can be
//! resolved in full. No check therefore has to be put off until later.
//!
//! An operand that is invalid has had its error, here or elsewhere, and causes no other.

mod assignments;
mod builtins;
mod calls;
mod cgo;
mod comparisons;
mod composite_literals;
mod conversions;
mod declarations;
mod expressions;
mod functions;
mod indexing;
mod inference;
mod instantiation;
mod interfaces;
mod labels;
mod operand;
mod operators;
mod range;
mod report;
mod scopes;
mod selectors;
mod statements;
mod switches;
mod termination;
mod type_expressions;
mod untyped;

use std::cell::Cell;

use gosift_syntax::ast::{Shape, TreeNode};
use gosift_syntax::internal::{FlatNode, FlatTree, Name, NodeId};
use la_arena::Arena;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constant::Const;
use crate::db::Db;
use crate::decl::{
    self, DeclId, DeclKind, Def, Resolved, Syntax, declaration_place, header_syntax,
};
use crate::error::{ErrorCode as Code, Place, TypeError};
use crate::ty::{Cx, Flags, MAX_INSTANCES, MemberName, Site, Ty};
use crate::unit::{Instance, Local, Mode, NodeInfo, Obj, Progress, Summary, Unit};
use functions::Function;
use operand::Operand;
use scopes::Scopes;

type Node<'a> = FlatNode<'a>;

struct Checker<'a> {
    cx: &'a Cx<'a>,
    unit: DeclId,
    tree: &'a FlatTree,
    /// Only a declaration's type is wanted.
    resolving: bool,
    info: Vec<NodeInfo>,
    values: Vec<Const>,
    locals: Arena<Local>,
    instances: Vec<Instance>,
    conversions: Vec<(NodeId, Ty, Ty)>,
    scopes: Scopes,
    /// How many type parameters each local type has, by ordinal.
    local_arities: FxHashMap<u32, u32>,
    /// What names outside the unit have turned out to mean.
    globals: FxHashMap<Name, Obj>,
    summary: Summary,
    referenced: FxHashSet<(Option<u32>, DeclId)>,
    /// The declared name whose initializer is being checked.
    initializing: Option<u32>,
    function: Function,
    iota: Option<i64>,
    /// A call or receive has been evaluated, which keeps `len` of an array from being constant.
    met_call: bool,
    /// Where errors go while a constant repeats the expressions of another.
    error_site: Option<NodeId>,
    /// The type, or the owner of the type parameters, whose definition is being checked.
    defining: Option<Site>,
    /// The message being written mentions an incomplete type.
    tainted: Cell<bool>,
    failed: bool,
    /// A name of package C has been met, which explains an unknown type without any error.
    used_c: bool,
}

/// Finds the type of a declaration, and the value of a constant.
pub(crate) fn resolve(db: &dyn Db, decl: DeclId) -> Resolved {
    let (unit, index) = match decl.data(db.store()).kind {
        DeclKind::Const | DeclKind::Var => {
            let (unit, index) = *declaration_place(db, decl);
            (unit, index as usize)
        }
        _ => (decl, 0),
    };
    let syntax = header_syntax(db, unit);
    let cx = Cx::for_checking(db, unit);
    let mut checker = Checker::new(&cx, unit, &syntax.tree, true);
    let mut resolved = match Shape::of(syntax.tree.root()) {
        // What the parser made of a half-typed header would only mislead its users.
        _ if syntax.tree.has_errors() => Resolved::of(Def::INVALID),
        Shape::FuncDecl(function) => checker.func_decl(function),
        Shape::TypeSpec(spec) => Resolved::of(checker.type_definition(spec, Site::of(unit))),
        Shape::VarSpec(spec) => Resolved::of(Def::plain(checker.var_type_of(spec, index))),
        Shape::ConstSpec(spec) => {
            let (ty, value) = checker.package_constant(spec, &syntax, index);
            Resolved { value: Some(value), ..Resolved::of(Def::plain(ty)) }
        }
        _ => Resolved::of(Def::INVALID),
    };
    let incomplete =
        [resolved.def.ty, resolved.def.constraints].iter().any(|&ty| cx.has(ty, Flags::INVALID));
    if incomplete || resolved.value.as_ref().is_some_and(Const::is_unknown) {
        let inherited = cx
            .blamed
            .borrow()
            .first()
            .copied()
            .filter(|_| !checker.failed && !syntax.tree.has_errors());
        resolved.blame = inherited.or((!checker.used_c).then_some(unit));
    }
    resolved
}

/// Checks a function or spec in full.
pub(crate) fn unit(db: &dyn Db, id: DeclId, syntax: &Syntax) -> (Unit, Summary) {
    let cx = Cx::for_checking(db, id);
    let mut checker = Checker::new(&cx, id, &syntax.tree, false);
    let names: Vec<DeclId> =
        std::iter::once(id).chain(syntax.other_names.iter().copied()).collect();
    checker.package_declaration(syntax, &names);
    checker.report_unused_variables();
    // A member of a cycle has met another, which is blamed; the rest need not be resolved.
    checker.summary.cyclic =
        !cx.blamed.borrow().is_empty() && names.iter().any(|&decl| decl::resolved(db, decl).cyclic);

    let Checker { mut summary, mut instances, conversions, info, values, locals, .. } = checker;
    if cx.instances.get() > MAX_INSTANCES && summary.errors.is_empty() {
        let message =
            format!("declaration needs more generic instances than the limit of {MAX_INSTANCES}");
        summary.errors.push(TypeError::new(Code::Limit, Place::Name(id), message));
    }
    summary.unparsable = syntax.tree.has_errors();
    if summary.unparsable {
        summary.errors.clear();
    }
    summary.other_names = syntax.other_names.clone();
    summary.blamed = cx.blamed.take();
    summary.blamed.retain(|blamed| blamed.package(cx.store) != cx.package);
    instances.sort_by_key(|instance| instance.ident);
    let unit = Unit {
        id,
        tree: syntax.tree.clone(),
        info: info.into(),
        values: values.into(),
        locals,
        local_defs: cx.local_defs.take(),
        instances: instances.into(),
        conversions: conversions.into(),
        has_errors: summary.unparsable || summary.cyclic || !summary.errors.is_empty(),
    };
    (unit, summary)
}

impl<'a> Checker<'a> {
    fn new(cx: &'a Cx<'a>, unit: DeclId, tree: &'a FlatTree, resolving: bool) -> Self {
        Self {
            cx,
            unit,
            tree,
            resolving,
            info: vec![NodeInfo::BLANK; tree.node_count()],
            values: Vec::new(),
            locals: Arena::default(),
            instances: Vec::new(),
            conversions: Vec::new(),
            scopes: Scopes::default(),
            local_arities: FxHashMap::default(),
            globals: FxHashMap::default(),
            summary: Summary::default(),
            referenced: FxHashSet::default(),
            initializing: None,
            function: Function::default(),
            iota: None,
            met_call: false,
            error_site: None,
            defining: None,
            tainted: Cell::new(false),
            failed: false,
            used_c: false,
        }
    }

    #[inline]
    fn info(&self, node: Node<'_>) -> &NodeInfo {
        &self.info[node.id().index()]
    }

    #[inline]
    fn info_mut(&mut self, node: Node<'_>) -> &mut NodeInfo {
        &mut self.info[node.id().index()]
    }

    #[inline]
    fn record(&mut self, x: &Operand<'a>) {
        let value = self.values.len() as u32;
        if x.mode == Mode::Constant {
            self.values.push(x.value.clone());
        }
        let info = self.info_mut(x.node);
        (info.mode, info.ty, info.value) = (x.mode, x.ty, value);
        info.progress = if x.ty.is_untyped() { Progress::Untyped } else { Progress::Done };
    }

    fn record_type(&mut self, node: Node<'a>, ty: Ty) -> Ty {
        self.record(&Operand::new(
            node,
            if ty == Ty::INVALID { Mode::Invalid } else { Mode::Type },
            ty,
        ));
        ty
    }

    #[inline]
    fn record_use(&mut self, ident: Node<'_>, obj: Obj) {
        let info = self.info_mut(ident);
        (info.obj, info.progress) = (Some(obj), Progress::Done);
    }

    fn record_definition(&mut self, ident: Node<'_>, obj: Obj) {
        self.record_use(ident, obj);
        self.info_mut(ident).defines = true;
    }

    /// Notes a mention that may take part in an initialization cycle.
    fn note_reference(&mut self, decl: DeclId) {
        let reference = (self.initializing, decl);
        if !self.resolving
            && decl.package(self.cx.store) == self.cx.package
            && self.referenced.insert(reference)
        {
            self.summary.references.push(reference);
        }
    }

    fn note_conversion(&mut self, x: &Operand<'a>, to: Ty) {
        let is_plain = || x.ty.as_basic().is_some() && self.cx.under(to) == Ty::EMPTY_INTERFACE;
        if self.cx.is_interface(to) && !x.is_nil() && !is_plain() {
            self.conversions.push((x.node.id(), x.ty, to));
        }
    }

    fn member_name(&self, name: Name) -> MemberName {
        MemberName::new(name, self.cx.package)
    }

    fn site(&self, ordinal: u32) -> Site {
        Site { unit: self.unit, ordinal }
    }

    fn is_spread(call: Node<'_>) -> bool {
        call.operator().is_some()
    }
}
