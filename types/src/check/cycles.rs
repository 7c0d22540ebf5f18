//! Declarations that are defined in terms of themselves, and types that contain themselves.
//!
//! A cycle is reported once, by its first member in source order.

use std::collections::VecDeque;
use std::hash::Hash;

use gosift_syntax::ast::{NodeKind, Role, TreeNode, TypeSpec};
use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Code, Node};
use crate::db::Db;
use crate::decl::{self, Binding, DeclId, DeclKind};
use crate::error::{Place, TypeError};
use crate::ty::{Cx, Site, Ty, TyKind};

/// The shortest way from `start` back to it, beginning with `start`.
pub(crate) fn shortest_cycle<T: Copy + Eq + Hash>(
    start: T,
    mut successors: impl FnMut(T) -> Vec<T>,
) -> Option<Vec<T>> {
    let mut came_from = FxHashMap::default();
    let mut pending = VecDeque::from([start]);
    while let Some(current) = pending.pop_front() {
        for next in successors(current) {
            if next == start {
                let mut cycle: Vec<T> =
                    std::iter::successors(Some(current), |step| came_from.get(step).copied())
                        .collect();
                cycle.reverse();
                return Some(cycle);
            }
            came_from.entry(next).or_insert_with(|| {
                pending.push_back(next);
                current
            });
        }
    }
    None
}

/// An error at the first of `cycle` that spells out the way round.
pub(crate) fn cycle_error(
    db: &dyn Db,
    code: Code,
    what: &str,
    verb: &str,
    cycle: &[DeclId],
) -> TypeError {
    const SHOWN: usize = 10;
    let name = |decl: &DeclId| decl.local_name(db.store());
    let mut steps: Vec<String> = cycle.iter().skip(1).take(SHOWN).map(name).collect();
    steps.extend((cycle.len() > SHOWN + 1).then(|| "…".to_owned()));
    steps.push(if cycle.len() == 1 { "itself".to_owned() } else { name(&cycle[0]) });
    let message =
        format!("{what}: {} {verb} {}", name(&cycle[0]), steps.join(&format!(", which {verb} ")));
    let related = cycle
        .iter()
        .skip(1)
        .take(SHOWN)
        .map(|decl| (Place::Name(*decl), format!("{} is declared here", name(decl))));
    TypeError { related: related.collect(), ..TypeError::new(code, Place::Name(cycle[0]), message) }
}

fn is_first(db: &dyn Db, cycle: &[DeclId]) -> bool {
    cycle.iter().skip(1).all(|other| cycle[0].source_order(db) < other.source_order(db))
}

impl<'a> Checker<'a> {
    pub(super) fn report_declaration_cycle(&mut self, decl: DeclId) {
        let (db, store) = (self.cx.db, self.cx.store);
        if !decl::resolved(db, decl).cyclic {
            return;
        }
        let cyclic_mentions = |from: DeclId| {
            let header = decl::header_syntax(db, from.unit(db));
            let uses = header.tree.root().subtree().filter(|node| {
                node.kind() == NodeKind::Ident
                    && !matches!(node.role(), Role::Name | Role::Names | Role::Selector)
            });
            let mentioned = uses.filter_map(|ident| {
                match decl::binding(db, from.file(store), ident.ident_name()) {
                    Binding::Decl(decl) => Some(decl),
                    _ => None,
                }
            });
            mentioned.filter(|&decl| decl::resolved(db, decl).cyclic).collect()
        };
        let cycle = shortest_cycle(decl, cyclic_mentions).unwrap_or_else(|| vec![decl]);
        if is_first(db, &cycle) {
            let (code, what) = match decl.data(store).kind {
                DeclKind::Type | DeclKind::Alias => {
                    (Code::DeclarationCycle, "invalid recursive type")
                }
                DeclKind::Var => (Code::InitializationCycle, "initialization cycle"),
                DeclKind::Const | DeclKind::Func => (Code::DeclarationCycle, "declaration cycle"),
            };
            self.report(cycle_error(db, code, what, "refers to", &cycle));
        }
    }

    /// A type that holds a value of itself would have no finite size.
    pub(super) fn check_containment(&mut self, spec: TypeSpec<Node<'a>>, site: Site) {
        if spec.operator().is_some() {
            return;
        }
        let mut containment = Containment { cx: self.cx, contents: FxHashMap::default() };
        let Some(cycle) = shortest_cycle(site, |site| containment.of(site).types) else { return };
        if site.ordinal != 0 {
            let message =
                format!("invalid recursive type: {} contains itself", self.text(*spec.name()));
            return self.error(*spec.name(), Code::DeclarationCycle, message);
        }
        let cycle: Vec<DeclId> = cycle.iter().map(|site| site.unit).collect();
        if is_first(self.cx.db, &cycle) {
            self.report(cycle_error(
                self.cx.db,
                Code::DeclarationCycle,
                "invalid recursive type",
                "contains",
                &cycle,
            ));
        }
    }
}

/// What a declared type holds by value, whatever its type arguments.
#[derive(Clone, Default)]
struct Contents {
    /// Those of the same package; no other can lead back.
    types: Vec<Site>,
    /// The indices of its own type parameters.
    params: Vec<u32>,
}

struct Containment<'a> {
    cx: &'a Cx<'a>,
    contents: FxHashMap<Site, Contents>,
}

impl Containment<'_> {
    fn of(&mut self, site: Site) -> Contents {
        if let Some(known) = self.contents.get(&site) {
            return known.clone();
        }
        self.contents.insert(site, Contents::default());
        let cx = self.cx;
        let mut contents = Contents::default();
        let (mut pending, mut seen) = (vec![cx.def(site).ty], FxHashSet::<Ty>::default());
        while let Some(ty) = pending.pop() {
            match cx.kind(cx.unalias(ty)) {
                _ if ty.as_basic().is_some() || !seen.insert(ty) => {}
                TyKind::Array(_, element) => pending.push(*element),
                TyKind::Struct(fields) => pending.extend(fields.iter().rev().map(|field| field.ty)),
                TyKind::Interface(interface) => pending.extend(&interface.embeds),
                TyKind::Union(terms) => pending.extend(terms.iter().map(|term| term.ty)),
                TyKind::Param(param) if param.owner == site => contents.params.push(param.index),
                TyKind::Named(named) => {
                    if named.site.unit.package(cx.store) == cx.package {
                        contents.types.push(named.site);
                    }
                    if named.args != Ty::EMPTY {
                        let held = with_stack(|| self.of(named.site)).params;
                        pending.extend(
                            held.iter()
                                .filter_map(|&index| cx.list(named.args).get(index as usize)),
                        );
                    }
                }
                _ => {}
            }
        }
        self.contents.insert(site, contents.clone());
        contents
    }
}
