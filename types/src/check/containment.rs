//! Types that contain themselves.
//!
//! A cycle is reported once, by its first member in source order.

use gosift_syntax::ast::{TreeNode, TypeSpec};
use gosift_syntax::internal::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Code, Node};
use crate::db::Db;
use crate::decl::DeclId;
use crate::graph::shortest_cycle;
use crate::ty::{Cx, Site, Ty, TyKind};
use crate::whole::cycle_error;

fn is_first(db: &dyn Db, cycle: &[DeclId]) -> bool {
    cycle.iter().skip(1).all(|other| cycle[0].source_order(db) < other.source_order(db))
}

impl<'a> Checker<'a> {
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
